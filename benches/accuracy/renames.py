#!/usr/bin/env python3
"""Makes seeded random renames in a copy of a corpus, has the compiler judge them, and undoes them.

Each rename gets a name of its own, so they are independent and one compiler run judges them all.
Needs escript, cargo, pyright, solcjs or tsc on the PATH. Exits with 1 if the compiler has anything new to say,
if renaming back does not restore every byte, or if a tenth or more are refused.
"""

import argparse
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from renames_compilers import problems


@dataclass
class Rename:
    kind: str
    file: str
    line: int
    col: int
    old: str
    new: str
    # Two samples can be of one family, so the token may have been renamed already.
    current: str

    def follow(self, change: dict[str, Any], name: str) -> None:
        """Keeps the position on its token through one file's edits, which bring in `name`."""
        if change["file"] != self.file:
            return
        shift = 0
        for edit in (edit for edit in change["edits"] if edit["line"] == self.line):
            if edit["end_col"] <= self.col:
                shift += len(edit["new_text"]) - (edit["end_col"] - edit["col"])
            elif edit["col"] <= self.col:
                # A shorthand has become two names.
                shift += edit["col"] - self.col + max(edit["new_text"].find(name), 0)
                self.current = name
        self.file, self.col = change.get("new_file", self.file), self.col + shift


def sample(truth: Path, count: int, seed: int, kinds: str) -> list[Rename]:
    """One use each of `count` different definitions, taking the truth's kinds in turn."""
    rng = random.Random(seed)
    by_kind: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    with truth.open() as rows:
        for text in rows:
            row = json.loads(text)
            if row["defs"] and row["kind"].startswith(kinds):
                by_kind[row["kind"]][str(row["defs"][0])].append(text)
    queues = [rng.sample(list(uses.items()), min(count, len(uses))) for _, uses in sorted(by_kind.items())]
    chosen: dict[str, Rename] = {}
    while len(chosen) < count and any(queues):
        for definition, uses in (queue.pop() for queue in queues if queue):
            row = json.loads(rng.choice(uses))
            old = Path(row["name"]).name if row["kind"] == "header" else row["name"]
            new = re.sub(r"(\.hrl)?$", rf"_zq{len(chosen)}x\1", old, count=1)
            if len(chosen) < count:
                chosen.setdefault(definition, Rename(row["kind"], row["file"], row["line"], row["col"], old, new, old))
    return list(chosen.values())


class Copy:
    """A copy of the corpus, with positions in it that are kept up to date."""

    def __init__(self, xstitch: str, root: Path, renames: list[Rename]) -> None:
        self.xstitch, self.root, self.renames = xstitch, root, renames

    def rename(self, rename: Rename, name: str) -> tuple[bool, str]:
        """Whether it was done, and what xstitch said."""
        target = f"{self.root / rename.file}:{rename.line}:{rename.col}"
        options = ["--write", "--format", "json", "--project", str(self.root), "--db", f"{self.root}.db"]
        run = subprocess.run([self.xstitch, "rename", *options, "--", target, name], capture_output=True, text=True, check=False)
        if run.returncode not in (0, 2):
            raise SystemExit(f"rename {target} {name} ended with {run.returncode}: {run.stderr}")
        for change in map(json.loads, run.stdout.splitlines()):
            for other in self.renames:
                other.follow(change, name)
        return run.returncode == 0, run.stderr.strip()


def contents(root: Path) -> dict[Path, bytes]:
    found = {}
    for folder, inner, names in os.walk(root):
        inner[:] = [name for name in inner if name != "node_modules"]
        paths = (Path(folder, name) for name in names)
        found.update({path.relative_to(root): path.read_bytes() for path in paths if path.is_file()})
    return found


def copy_of(root: Path, place: Path) -> Path:
    """Installed packages are never edited, so they are linked and not copied."""

    def copy(source: str, target: str) -> None:
        if "node_modules" in Path(source).parts and os.stat(source).st_dev == place.parent.stat().st_dev:
            os.link(source, target)
        else:
            shutil.copy2(source, target)

    return Path(shutil.copytree(root, place, symlinks=True, copy_function=copy))


def shortened(text: bytes) -> bytes:
    """`{a: a}` and `{a}` become the same when one half is renamed, so both come back as `{a}`."""
    return re.sub(rb"\b(\w+): ((?:ref )?(?:mut )?\1)\b", rb"\2", text)


def new_problems(before: list[str], after: list[str]) -> list[str]:
    def key(problem: str) -> str:
        return re.sub(r"_zq\d+x|'", "", problem.split("\t")[0])

    known = Counter(map(key, before))
    found = []
    for problem in after:
        known[key(problem)] -= 1
        if known[key(problem)] < 0:
            found.append(problem)
    return found


def baseline(root: Path, suffix: str, cache: Path | None) -> list[str]:
    if cache and cache.exists():
        return cache.read_text().splitlines()
    found = problems(root, suffix)
    if cache:
        cache.write_text("".join(f"{problem}\n" for problem in found))
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path, help="the corpus, which is not changed")
    parser.add_argument("truth", type=Path, help="its names, in the format that benches/truth.rs reads")
    parser.add_argument("--xstitch", default="xstitch")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--baseline", type=Path, help="a file to keep the compiler's report on the corpus in")
    parser.add_argument("--kinds", default="", help="sample only the kinds that start with this, such as `member`")
    args = parser.parse_args()

    renames = sample(args.truth, args.count, args.seed, args.kinds)
    suffix = Path(renames[0].file).suffix
    with tempfile.TemporaryDirectory() as scratch:
        copy = Copy(args.xstitch, copy_of(args.root, Path(scratch, "corpus")), renames)
        before = baseline(copy.root, suffix, args.baseline)
        done = []
        for rename in renames:
            rename.old = rename.current
            is_done, said = copy.rename(rename, rename.new)
            if is_done:
                done.append(rename)
            else:
                print(f"refused {rename.file}:{rename.line}:{rename.col} {rename.old}: {said}", flush=True)
        broken = new_problems(before, problems(copy.root, suffix))
        for problem in broken:
            print(f"new problem {problem}")
        for rename in reversed(done):
            is_done, said = copy.rename(rename, rename.old)
            if not is_done:
                print(f"not renamed back {rename.file}:{rename.line}:{rename.col} {rename.new}: {said}")
        original, restored = contents(args.root), contents(copy.root)
    differing = sorted(path for path in original.keys() | restored.keys() if original.get(path) != restored.get(path))
    for path in list(differing):
        if path in original and path in restored and shortened(original[path]) == shortened(restored[path]):
            print(f"restored but for a shorthand {path}")
            differing.remove(path)
        else:
            pairs = zip(original.get(path, b"").splitlines(), restored.get(path, b"").splitlines(), strict=False)
            print(f"not restored {path}", *next((pair for pair in pairs if shortened(pair[0]) != shortened(pair[1])), ()))
    refused = len(renames) - len(done)
    print(", ".join(f"{kind} {count}" for kind, count in sorted(Counter(rename.kind for rename in done).items())))
    print(f"{len(renames)} renames: {refused} refused, {len(broken)} new problems, {len(differing)} files not restored")
    return int(bool(broken or differing or refused * 10 >= len(renames)))


if __name__ == "__main__":
    sys.exit(main())
