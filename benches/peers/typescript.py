#!/usr/bin/env python3
"""Sets xstitch's full index beside that of tree-sitter-stack-graphs-typescript. Every run starts with no index.

    cargo install --features cli tree-sitter-stack-graphs-typescript
    benches/peers/typescript.py target/release/xstitch CORPUS
"""

from __future__ import annotations

import argparse
import os
import resource
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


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
    parser.add_argument("--stack-graphs", default="tree-sitter-stack-graphs-typescript", metavar="BINARY")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    for binary in (args.xstitch, args.stack_graphs):
        if not shutil.which(binary):
            parser.error(f"{binary} is not an executable; --help says how to install the peer")
    ours = str(args.xstitch.resolve())

    with tempfile.TemporaryDirectory() as scratch:
        root, cache = args.corpus.resolve(), Path(scratch) / "cache"
        os.environ["XDG_CACHE_HOME"] = str(cache)
        theirs = [args.stack_graphs, "index", "--database", str(cache / "peer.db"), "."]
        indexers = {
            "xstitch": lambda: index([ours, "index", "--project", "."], root, cache),
            "tree-sitter-stack-graphs-typescript": lambda: index(theirs, root, cache),
        }
        compare("Full index", indexers, cache, args.runs)


if __name__ == "__main__":
    main()
