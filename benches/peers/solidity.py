#!/usr/bin/env python3
"""Set a cold `xstitch refs` beside solc producing the AST of the same corpus.

    solidity.py XSTITCH CORPUS TARGET... --solc PATH

PATH is a native solc binary, or the folder of the npm package `solc`. A language server built on
solc needs that AST before it can answer. solc is asked for nothing else, and each `refs` starts
with no index. The corpus must compile as one unit, with no remappings.
"""

from __future__ import annotations

import argparse
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

SOLC_JS = "process.stdout.write(require(process.argv[1]).compile(require('fs').readFileSync(0, 'utf8')))"


class Run(NamedTuple):
    wall: float
    cpu: float
    output: bytes


def timed(command: list[str], folder: Path, given: bytes = b"") -> Run:
    def cpu() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start, cpu_before = time.perf_counter(), cpu()
    done = subprocess.run(command, cwd=folder, input=given, capture_output=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command[0]} ended with status {done.returncode}: {done.stderr.decode(errors='replace')}")
    return Run(time.perf_counter() - start, cpu() - cpu_before, done.stdout)


def solc_ast(solc: Path, corpus: Path) -> Run:
    paths = sorted(path.relative_to(corpus) for path in corpus.rglob("*.sol") if path.is_file())
    request = {
        "language": "Solidity",
        "sources": {path.as_posix(): {"content": (corpus / path).read_text()} for path in paths},
        "settings": {"outputSelection": {"*": {"": ["ast"]}}},
    }
    command = ["node", "-e", SOLC_JS, str(solc)] if solc.is_dir() else [str(solc), "--standard-json"]
    run = timed(command, corpus, json.dumps(request).encode())
    errors = [error for error in json.loads(run.output).get("errors", []) if error["severity"] == "error"]
    if errors:
        sys.exit(f"solc cannot compile the corpus: {errors[0]['formattedMessage']}")
    return run


def cold_refs(xstitch: Path, corpus: Path, target: str) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        index = os.path.join(scratch, "index.db")
        return timed([str(xstitch), "refs", target, "--project", str(corpus), "--db", index], corpus)


def medians(runs: list[Run]) -> tuple[float, float]:
    return statistics.median(run.wall for run in runs), statistics.median(run.cpu for run in runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("xstitch", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("targets", nargs="+", metavar="target", help="a name or a position, as `refs` takes it")
    parser.add_argument("--solc", type=Path, required=True, metavar="PATH")
    parser.add_argument("--runs", type=int, default=5, help="the median of this many is shown")
    args = parser.parse_args()
    xstitch, corpus, solc = args.xstitch.resolve(), args.corpus.resolve(), args.solc.resolve()

    solc_wall, solc_cpu = medians([solc_ast(solc, corpus) for _ in range(args.runs)])
    print(f"{'':40}{'results':>8}{'wall ms':>10}{'CPU ms':>10}{'solc / this, wall':>20}{'CPU':>8}")
    print(f"{'solc-js' if solc.is_dir() else 'solc':48}{1000 * solc_wall:10.0f}{1000 * solc_cpu:10.0f}")
    for target in args.targets:
        runs = [cold_refs(xstitch, corpus, target) for _ in range(args.runs)]
        wall, cpu = medians(runs)
        print(f"{'refs ' + target:40}{len(runs[0].output.splitlines()):8}{1000 * wall:10.0f}{1000 * cpu:10.0f}"
              f"{solc_wall / wall:19.1f}x{solc_cpu / cpu:7.1f}x")


if __name__ == "__main__":
    main()
