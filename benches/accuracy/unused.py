#!/usr/bin/env python3
"""Compares `xstitch unused --doubtful` with xref on some applications of an Erlang corpus.

Calls count from anywhere in the corpus. Exits with 1 if a function that xref sees called is
reported, or if fewer than 95% of the uncalled ones that are no entry points are.
"""

import argparse
import json
import re
import subprocess
import sys
from pathlib import Path

from renames_compilers import erlang_report, with_label


def read(path: Path) -> str:
    return re.sub(r"(?m)^\s*%.*", "", path.read_text(errors="replace"))


def is_entry_point(function: str, modules: dict[str, Path]) -> bool:
    """The documented rules, applied to the text and so independently of xstitch."""
    module, signature = function.split(":", 1)
    name, arity = signature.rsplit("/", 1)
    text, word = read(modules[module]), re.escape(name)
    behaviours = re.findall(r"(?m)^-behaviou?r\((\w+)\)", text)
    return bool(
        name in ("start_link", "module_info", "behaviour_info", "parse_transform")
        or re.fullmatch(r"system_(continue|terminate|code_change|get_state|replace_state)|.*_test_?", name)
        or re.search(rf"(?m)^-(on_load|nifs)\([^.]*\b{word}/{arity}", text)
        or re.search(rf"(?m)^{word}\([^.]*erlang:nif_error", text)
        or ("gen_statem" in behaviours and arity == "3")
        or any(re.search(rf"-callback\s+{word}\(", read(modules[other])) for other in behaviours if other in modules)
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path)
    parser.add_argument("applications", nargs="+", help="folders of the root; a version may be left off")
    parser.add_argument("--xstitch", default="xstitch")
    parser.add_argument("--xref", type=Path, help="a file to keep xref's report on the corpus in")
    args = parser.parse_args()

    report = args.xref.read_text().splitlines() if args.xref and args.xref.exists() else erlang_report(args.root)
    if args.xref:
        args.xref.write_text("\n".join(report))
    folders = [path for path in args.root.iterdir() if {path.name, path.name.split("-")[0]} & {*args.applications}]
    modules = {path.stem: path for path in args.root.rglob("*.erl")}
    asked = {path.stem for folder in folders for path in folder.rglob("*.erl")}
    command = [args.xstitch, "unused", "--doubtful", "--format", "json", "--project", str(args.root), *map(str, folders)]
    run = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if run.returncode > 1:
        return 2
    rows = [row for row in map(json.loads, run.stdout.splitlines()) if row["kind"] == "function"]
    reported, safe = {row["symbol"] for row in rows}, {row["symbol"] for row in rows if "reason" not in row}
    uncalled = [function for function in with_label(report, "uncalled") if function.split(":")[0] in asked]
    # xref has not read the modules that do not compile, so it cannot judge what they call.
    compiled = {line.split()[1].split(":")[0].strip("'") for line in report if not line.startswith("problem")}
    unread = "".join(read(path) for name, path in modules.items() if name not in compiled)
    uncalled = [function for function in uncalled if function.rsplit("/", 1)[0] + "(" not in unread]
    expected = {function for function in uncalled if not is_entry_point(function, modules)}
    wrong, missed = reported.intersection(with_label(report, "called")), expected - reported
    for label, functions in (("called but reported", wrong), ("missed", missed)):
        for function in sorted(functions):
            print(label, function)
    recall = 1 - len(missed) / max(len(expected), 1)
    print(f"{len(reported)} reported, {len(wrong)} of them called; found {recall:.1%} of xref's {len(expected)}")
    print(f"{len(safe)} of them with no doubt, which is {len(safe & expected) / max(len(expected), 1):.1%} of xref's")
    return int(bool(wrong) or recall < 0.95)


if __name__ == "__main__":
    sys.exit(main())
