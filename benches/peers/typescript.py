#!/usr/bin/env python3
"""Sets xstitch beside its TypeScript peers on one corpus.

Indexing is compared with tree-sitter-stack-graphs-typescript, and the time from starting a language
server to its first references answer with typescript-language-server. Every run starts with no index.

    cargo install --features cli tree-sitter-stack-graphs-typescript
    npm install --global typescript typescript-language-server
    benches/peers/typescript.py target/release/xstitch CORPUS internal/Observable.ts:15:14
"""

from __future__ import annotations

import argparse
import json
import os
import resource
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "accuracy"))
from clients import Lsp, Position

# Without a config the peer's server would search only the open file and its imports.
TSCONFIG = {"compilerOptions": {"target": "esnext", "module": "preserve", "allowJs": True, "noEmit": True}}


class Sample(NamedTuple):
    seconds: float
    note: str


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def index(command: list[str], root: Path, cache: Path) -> Sample:
    cpu, start = cpu_seconds(), time.perf_counter()
    done = subprocess.run(command, cwd=root, capture_output=True, text=True, check=True)
    seconds = time.perf_counter() - start
    size = sum(path.stat().st_size for path in cache.rglob("*") if path.is_file())
    failed = sum(": failed" in line for line in (done.stdout + done.stderr).splitlines())
    return Sample(seconds, f"{cpu_seconds() - cpu:.2f} s of CPU, {size / 1e6:.1f} MB, {failed} files failed")


def first_references(command: str, root: Path, at: Position) -> Sample:
    """A server may answer from the open file alone while it loads, so this waits for other files."""
    start = time.perf_counter()
    server = Lsp(command, root)
    try:
        while time.perf_counter() - start < 120:
            found = server.references(at)
            if any(span.file != at.file for span in found):
                return Sample(time.perf_counter() - start, f"{len(found)} references")
            time.sleep(0.02)
    finally:
        server.close()
    raise SystemExit(f"{command}: {at} has no reference in another file")


def compare(title: str, contenders: dict[str, Callable[[], Sample]], cache: Path, runs: int) -> None:
    print(title)
    medians = []
    for name, measure in contenders.items():
        samples = []
        for _ in range(runs):
            shutil.rmtree(cache, ignore_errors=True)
            cache.mkdir()
            samples.append(measure())
        medians.append(statistics.median(sample.seconds for sample in samples))
        print(f"  {name:38}{medians[-1]:8.3f} s {medians[-1] / medians[0]:7.1f}x   {samples[-1].note}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("xstitch", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("target", help="FILE:LINE:COL of a name that other files use")
    parser.add_argument("--stack-graphs", default="tree-sitter-stack-graphs-typescript", metavar="BINARY")
    parser.add_argument("--server", default="typescript-language-server", metavar="BINARY")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    for binary in (args.xstitch, args.stack_graphs, args.server):
        if not shutil.which(binary):
            parser.error(f"{binary} is not an executable; --help says how to install the peers")
    file, line, col = args.target.rsplit(":", 2)
    at, ours = Position(file, int(line), int(col)), str(args.xstitch.resolve())

    with tempfile.TemporaryDirectory() as scratch:
        root, cache = Path(scratch).resolve() / "corpus", Path(scratch) / "cache"
        shutil.copytree(args.corpus, root)
        if not (root / "tsconfig.json").exists():
            (root / "tsconfig.json").write_text(json.dumps(TSCONFIG))
        os.environ["XDG_CACHE_HOME"] = str(cache)
        theirs = [args.stack_graphs, "index", "--database", str(cache / "peer.db"), "."]
        indexers = {
            "xstitch": lambda: index([ours, "index", "--project", "."], root, cache),
            "tree-sitter-stack-graphs-typescript": lambda: index(theirs, root, cache),
        }
        compare("Full index", indexers, cache, args.runs)
        servers = {
            "xstitch": lambda: first_references(shlex.join([ours, "lsp"]), root, at),
            "typescript-language-server": lambda: first_references(shlex.join([args.server, "--stdio"]), root, at),
        }
        compare("From start to the first references", servers, cache, args.runs)


if __name__ == "__main__":
    main()
