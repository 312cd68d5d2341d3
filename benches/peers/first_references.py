#!/usr/bin/env python3
"""Sets xstitch beside another server: the time from the start to the first whole answer, and the peak memory.

xstitch starts with no index. rust-analyzer runs no build script and no procedural macro, which makes it quicker,
and the project's dependencies are downloaded beforehand.

    rustup component add rust-analyzer rust-src
    benches/peers/first_references.py target/release/xstitch DIR/regex src/util/search.rs:102:12
    pip install ty
    benches/peers/first_references.py target/release/xstitch DIR/django django/urls/base.py:28:5 --server 'ty server'
"""

from __future__ import annotations

import argparse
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
        for target in args.targets:
            file, line, col = target.rsplit(":", 2)
            print(target)
            ours = None
            for name, command in commands.items():
                samples = []
                for _ in range(args.runs):
                    shutil.rmtree(cache, ignore_errors=True)
                    samples.append(first_references(command, root, Position(file, int(line), int(col))))
                seconds = statistics.median(sample.seconds for sample in samples)
                mib = max(statistics.median(sample.mib for sample in samples), 1)
                ours = ours or (seconds, mib)
                print(f"  {name:14}{seconds:7.2f} s {seconds / ours[0]:5.1f}x {mib:6.0f} MiB {mib / ours[1]:5.1f}x"
                      f"   {samples[-1].found} references")


if __name__ == "__main__":
    main()
