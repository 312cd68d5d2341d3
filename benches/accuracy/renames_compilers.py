"""What each language's own compiler has to say about a folder, as `FILE:LINE: TEXT` lines."""

import json
import os
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
TSC_OPTIONS = "--target esnext --module preserve --moduleResolution bundler --jsx preserve --strict"


def erlang_report(root: Path) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        command = ["escript", str(HERE / "renames_compile.escript"), str(root), scratch]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()


def with_label(lines: list[str], label: str) -> list[str]:
    return [line.removeprefix(f"{label} ") for line in lines if line.startswith(f"{label} ")]


def solidity(root: Path) -> list[str]:
    """solc's whole analysis, without code generation. Version pragmas are taken out."""
    texts = {
        str(path.relative_to(root)): re.sub(rb"pragma solidity[^;\n]*;", b"", path.read_bytes())
        for path in sorted(root.rglob("*.sol"))
    }
    request = {
        "language": "Solidity",
        "sources": {name: {"content": text.decode()} for name, text in texts.items()},
        "settings": {"outputSelection": {"*": {"*": ["abi"]}}},
    }
    # solcjs loses input and output on pipes.
    with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile("w+") as taken:
        json.dump(request, given)
        given.seek(0)
        subprocess.run(["solcjs", "--standard-json"], stdin=given, stdout=taken, check=True)
        taken.seek(0)
        output = taken.read()
    problems = []
    for error in json.loads(output[output.index("{") :]).get("errors", []):
        place = error.get("sourceLocation", {"file": "", "start": 0})
        line = texts.get(place["file"], b"")[: max(place["start"], 0)].count(b"\n") + 1
        problems.append(f"{place['file']}:{line}: {error['type']} {error['message'].splitlines()[0]}")
    return problems


def typescript(root: Path) -> list[str]:
    """Only the code of each diagnostic is kept, since tsc shortens and reorders the names in its text."""
    files = [str(path.relative_to(root)) for path in sorted(root.rglob("*.ts*")) if path.suffix in (".ts", ".tsx")]
    arguments = ["-p", "."] if (root / "tsconfig.json").exists() else [*TSC_OPTIONS.split(), *files]
    command = ["tsc", "--noEmit", "--pretty", "false", *arguments]
    run = subprocess.run(command, cwd=root, check=False, stdout=subprocess.PIPE, text=True)
    found = re.findall(r"^(\S.*?)\((\d+),\d+\): \w+ (TS\d+): (.*)", run.stdout, re.MULTILINE)
    if run.returncode != 0 and not found:
        raise SystemExit(f"tsc failed: {run.stdout}")
    return [f"{file}:{line}: {code}\t{text}" for file, line, code, text in found]


def rust(root: Path) -> list[str]:
    """The errors of every target with all features. Warnings are left out, since the new names keep no convention."""
    command = ["cargo", "check", "--workspace", "--all-targets", "--all-features", "--keep-going", "--message-format", "short"]
    # The copy must hold nothing but sources, so that it can be compared byte for byte.
    target = os.environ.get("CARGO_TARGET_DIR", str(root.parent / "target"))
    run = subprocess.run(command, cwd=root, env=os.environ | {"CARGO_TARGET_DIR": target}, check=False,
                         stderr=subprocess.PIPE, text=True)
    found = re.findall(r"^(\S+?):(\d+):\d+: (error(?:\[\w+\])?): (.*)", run.stderr, re.MULTILINE)
    if run.returncode != 0 and not found:
        raise SystemExit(f"cargo failed: {run.stderr}")
    return [f"{file}:{line}: {code}\t{text}" for file, line, code, text in found]


def python(root: Path) -> list[str]:
    """Pyright's errors, and the tests that fail if PYTEST holds a command that runs them."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    run = subprocess.run(["pyright", "--outputjson", "."], cwd=root, env=environment, check=False, stdout=subprocess.PIPE, text=True)
    errors = [it for it in json.loads(run.stdout)["generalDiagnostics"] if it["severity"] == "error"]
    found = [f"{os.path.relpath(it['file'], root)}:{it['range']['start']['line'] + 1}: {it.get('rule')}\t{it['message']!r}" for it in errors]
    if command := os.environ.get("PYTEST"):
        options = ["-q", "-p", "no:cacheprovider", "--tb=no", "-rfE"]
        run = subprocess.run(shlex.split(command) + options, cwd=root, env=environment, check=False, stdout=subprocess.PIPE, text=True)
        found += [line.replace(" - ", "\t", 1) for line in run.stdout.splitlines() if line.startswith(("FAILED", "ERROR"))]
        found += [f"pytest ended with {run.returncode}"]
    return found


def problems(root: Path, suffix: str) -> list[str]:
    """What follows a tab in a line is for the reader, and is not compared."""
    if suffix in (".erl", ".hrl"):
        return with_label(erlang_report(root), "problem")
    return {".sol": solidity, ".py": python, ".rs": rust}.get(suffix, typescript)(root)
