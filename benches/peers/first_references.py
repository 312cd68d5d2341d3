#!/usr/bin/env python3
"""Sets xstitch beside another server: the time from the start to the first whole answer, and the peak memory.

xstitch starts with no index. rust-analyzer runs no build script and no procedural macro, which makes it quicker,
and the project's dependencies are downloaded beforehand.

    benches/peers/first_references.py target/release/xstitch DIR/django django/urls/base.py:28:5 --server 'ty server'

all.sh installs the peers and runs this for each.
"""

from __future__ import annotations

import argparse
import json
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "accuracy"))
from clients import Lsp, Position, Refused, RustAnalyzer

# Without a config, TypeScript would search only the open file and its imports.
TSCONFIG = {"compilerOptions": {"target": "esnext", "module": "preserve", "strict": True, "noEmit": True}}


class Sample(NamedTuple):
    seconds: float
    mib: int
    found: int


def first_references(command: str, root: Path, at: Position) -> Sample:
    """A server answers with nothing, or with an error, until it has loaded the project."""
    start = time.perf_counter()
    server = (RustAnalyzer if "rust-analyzer" in command else Lsp)(command, root)
    found = 0
    while not found and time.perf_counter() - start < 300:
        try:
            found = len(server.references(at))
        except Refused:
            pass
        time.sleep(0 if found else 0.02)
    seconds = time.perf_counter() - start
    mib = server.close()
    if not found:
        raise SystemExit(f"{command}: {at} has no reference")
    return Sample(seconds, mib or 0, found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("xstitch", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("targets", nargs="+", metavar="FILE:LINE:COL")
    parser.add_argument("--server", default="rust-analyzer", metavar="COMMAND")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    root = args.corpus.resolve()
    if (root / "Cargo.toml").exists():
        subprocess.run(["cargo", "fetch", "--quiet"], cwd=root, check=True)
    commands = {"xstitch": shlex.join([str(args.xstitch.resolve()), "lsp"]), Path(shlex.split(args.server)[0]).name: args.server}

    with tempfile.TemporaryDirectory() as scratch:
        cache = Path(scratch) / "cache"
        os.environ["XDG_CACHE_HOME"] = str(cache)
        if "tsc" in commands and not (root / "tsconfig.json").exists():
            root = Path(shutil.copytree(root, Path(scratch).resolve() / "corpus"))
            (root / "tsconfig.json").write_text(json.dumps(TSCONFIG))
        for target in args.targets:
            file, line, col = target.rsplit(":", 2)
            samples: dict[str, list[Sample]] = {name: [] for name in commands}
            # They take turns, so that a busy spell of the machine slows both.
            for name, command in list(commands.items()) * args.runs:
                shutil.rmtree(cache, ignore_errors=True)
                samples[name].append(first_references(command, root, Position(file, int(line), int(col))))
            seconds = [statistics.median(sample.seconds for sample in own) for own in samples.values()]
            print(f"{target}: xstitch takes {seconds[0] / seconds[1]:.2f} times as long")
            for (name, own), median in zip(samples.items(), seconds, strict=True):
                mib = statistics.median(sample.mib for sample in own)
                print(f"  {name:14}{median:7.2f} s {mib:6.0f} MiB {own[-1].found:6} references")


if __name__ == "__main__":
    main()
