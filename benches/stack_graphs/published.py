#!/usr/bin/env python3
"""Fetches the published stack-graphs rules for Java, JavaScript and Python, and runs their own tests with xstitch.

Nothing is built but the grammars. With --keep, the language files are left in that folder for everyday use.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

MANIFEST = Path(__file__).resolve().parent / "Cargo.toml"
EXTENSIONS = {"java": "java", "javascript": "js", "python": "py"}


def crates() -> dict[str, Path]:
    """The folder of each crate, which Cargo downloads if need be."""
    command = ["cargo", "metadata", "--quiet", "--format-version", "1", "--manifest-path", str(MANIFEST)]
    packages = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)["packages"]
    return {package["name"]: Path(package["manifest_path"]).parent for package in packages}


def describe(language: str, folders: dict[str, Path], into: Path) -> Path:
    rules, extension = folders[f"tree-sitter-stack-graphs-{language}"], EXTENSIONS[language]
    settings = {
        "name": language,
        "extensions": [extension],
        "grammar": str(folders[f"tree-sitter-{language}"]),
        "rules": [str(rules / "src/stack-graphs.tsg")],
        "builtins": str(rules / f"src/builtins.{extension}"),
        "dialect": "stack-graphs",
    }
    path = into / f"{language}.toml"
    path.write_text("".join(f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in settings.items()))
    return path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--xstitch", default="xstitch")
    parser.add_argument("--keep", type=Path, metavar="DIR")
    args = parser.parse_args()

    folders, status = crates(), 0
    with tempfile.TemporaryDirectory() as scratch:
        into: Path = args.keep or Path(scratch)
        into.mkdir(parents=True, exist_ok=True)
        for language in EXTENSIONS:
            print(f"{language}: ", end="", flush=True)
            tests = folders[f"tree-sitter-stack-graphs-{language}"] / "test"
            command = [args.xstitch, "test", "--language", str(describe(language, folders, into)), str(tests)]
            status |= subprocess.run(command, check=False).returncode
    return status


if __name__ == "__main__":
    sys.exit(main())
