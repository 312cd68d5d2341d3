#!/usr/bin/env python3
"""Puts the same `def` questions to xstitch and to the upstream command line, with the same rules.

Also times a first `def` beside upstream's index and query, and compares the sizes of the two databases.
Exits with 1 if an answer differs without xstitch having said that it may be incomplete.
"""

import argparse
import json
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from published import EXTENSIONS, MANIFEST, crates, describe

Place = tuple[str, int, int]
COLD_RUNS = 9


class Tools:
    def __init__(self, args: argparse.Namespace, scratch: Path) -> None:
        self.root: Path = args.root.resolve()
        self.scratch, self.upstream_binary = scratch, args.upstream or build_upstream()
        self.environment = os.environ | {"UPSTREAM_LANGUAGE": args.language, "NO_COLOR": "1"}
        self.environment["XDG_CACHE_HOME"] = str(scratch / "cache")
        language = describe(args.language, crates(), scratch)
        self.command = [args.xstitch, "--language", str(language), "--project", str(self.root), "--format", "json"]

    def xstitch(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        command = [*self.command, "--db", str(self.scratch / "xstitch.db"), *arguments]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, check=False)

    def upstream(self, *arguments: str, timeout: float | None = None) -> str:
        return subprocess.run([self.upstream_binary, *arguments], cwd=self.scratch, env=self.environment,
                              capture_output=True, text=True, timeout=timeout, check=False).stdout

    def target(self, place: Place) -> str:
        return f"{self.root / place[0]}:{place[1]}:{place[2]}"

    def ours(self, place: Place) -> tuple[set[Place], bool]:
        """The definitions, and whether the answer claims to be complete."""
        run = self.xstitch("def", self.target(place))
        rows = map(json.loads, run.stdout.splitlines())
        return {(row["file"], row["line"], row["col"]) for row in rows}, "incomplete" not in run.stderr

    def theirs(self, places: list[Place]) -> dict[Place, set[Place]]:
        """A place is left out if its file is not indexed, or if upstream takes over a minute."""
        try:
            printed = self.upstream("query", "definition", *map(self.target, places), timeout=60 + len(places))
        except subprocess.TimeoutExpired:
            half = len(places) // 2
            return self.theirs(places[:half]) | self.theirs(places[half:]) if half else {}
        answers: dict[Place, set[Place]] = {}
        for block in re.split(r"(?m)^(?=/\S+:\d+:\d+: \S)", printed)[1:]:
            asked, *_ = self.places_in(block)
            if re.match(r"\S+ found", block):
                parts = re.split(r"queried reference\n.*\n", block)[1:]
                answers[asked] = {place for part in parts for place in self.places_in(part)}
        return answers

    def places_in(self, text: str) -> list[Place]:
        found = re.findall(rf"(?m)^ *{re.escape(str(self.root))}/(\S+):(\d+):(\d+):", text)
        return [(file, int(line), int(col)) for file, line, col in found]

    def size(self, name: str) -> int:
        return sum(path.stat().st_size for path in self.scratch.glob(f"{name}*"))


def build_upstream() -> str:
    target = MANIFEST.parents[2] / "target/upstream"
    subprocess.run(["cargo", "build", "--release", "--manifest-path", MANIFEST, "--target-dir", target], check=True)
    return str(target / "release/upstream")


def sample(tools: Tools, extension: str, count: int, seed: int) -> list[Place]:
    """References in ASCII files, where the two count columns alike: a few from each of many files."""
    rng, chosen = random.Random(seed), list[Place]()
    files = sorted(path for path in tools.root.rglob(f"*.{extension}") if path.read_bytes().isascii())
    for path in rng.sample(files, len(files)):
        nodes = json.loads(tools.xstitch("graph", str(path)).stdout or '{"nodes": []}')["nodes"]
        places = sorted({tuple(node["position"]) for node in nodes if node["is_reference"]})
        for line, col in rng.sample(places, min(len(places), max(20, 2 * count // len(files)))):
            chosen.append((str(path.relative_to(tools.root)), line, col))
        if len(chosen) >= count:
            break
    return chosen[:count]


def cold_times(tools: Tools, places: list[Place]) -> list[float]:
    """With no index. The first run has to compile the grammar and read the rules too."""
    shutil.rmtree(tools.scratch / "cache")
    times = []
    for place in places:
        tools.xstitch("clean")
        start = time.perf_counter()
        tools.ours(place)
        times.append(time.perf_counter() - start)
    return times


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language", choices=EXTENSIONS)
    parser.add_argument("root", type=Path, help="a project in that language")
    parser.add_argument("--xstitch", default="xstitch")
    parser.add_argument("--upstream", help="the binary of this folder's package, if it is built already")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        tools = Tools(args, Path(scratch))
        places = sample(tools, EXTENSIONS[args.language], args.count, args.seed)
        start = time.perf_counter()
        tools.upstream("index", "--max-file-time", "60", str(tools.root))
        tools.theirs(places[:1])
        upstream_time = time.perf_counter() - start
        first, *cold = cold_times(tools, random.Random(args.seed).sample(places, min(COLD_RUNS + 1, len(places))))
        print(f"upstream's index and query: {upstream_time:.1f} s")
        for name, seconds in (("first ever", first), ("median", statistics.median(cold)), ("worst", max(cold))):
            print(f"cold def, {name}: {seconds:.2f} s, {upstream_time / seconds:.0f} times sooner")
        tools.xstitch("index")
        ours, theirs = tools.size("xstitch.db"), tools.size("upstream.sqlite")
        print(f"index: {ours >> 20} MiB against {theirs >> 20} MiB, {theirs / ours:.0f} times smaller", flush=True)

        answers = {k: v for at in range(0, len(places), 50) for k, v in tools.theirs(places[at : at + 50]).items()}
        different = owned_up = 0
        for place, expected in sorted(answers.items()):
            found, is_complete = tools.ours(place)
            # Where a reference that leads nowhere is a definition too, xstitch gives that.
            if found != expected and (expected or found != {place}):
                different, owned_up = different + is_complete, owned_up + (not is_complete)
                print(f"{tools.target(place)}: lacks {sorted(expected - found)[:3]}, adds {sorted(found - expected)[:3]}")
    resolved = sum(map(bool, answers.values()))
    print(f"{len(answers)} of {len(places)} answered by upstream, {resolved} with a definition")
    print(f"{different} differ, and {owned_up} more that say they may be incomplete")
    return int(bool(different))


if __name__ == "__main__":
    sys.exit(main())
