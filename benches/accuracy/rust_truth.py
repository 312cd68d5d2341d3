#!/usr/bin/env python3
"""Ground truth for name resolution in Rust: what rust-analyzer gives as the definition of each name that it highlights.

    rustup component add rust-analyzer rust-src
    rust_truth.py ROOT > truth.jsonl

The rows are those of typescript_truth.js, and a row's kind is rust-analyzer's type for the token. All features
are on, and no build script or procedural macro is run. Declarations, documentation, code that `cfg` turns off
and names defined outside ROOT get no row. RUST_ANALYZER names another binary.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from clients import Position, Refused, RustAnalyzer, read_lines

KINDS = {
    "method": "method", "property": "field", "function": "function", "const": "constant", "static": "constant",
    "struct": "type", "enum": "type", "union": "type", "interface": "type", "typeAlias": "type", "enumMember": "variant",
    "variable": "local", "parameter": "local", "typeParameter": "generic", "macro": "macro",
}


def names(server: RustAnalyzer, file: str) -> Iterator[tuple[Position, str, str]]:
    """Each use of a name in `file`, with its text and its kind."""
    document = {"textDocument": server.cursor(Position(file, 1, 1))["textDocument"]}
    data = (server.request("textDocument/semanticTokens/full", document) or {}).get("data", [])
    lines, line, start = read_lines(server.root / file), 0, 0
    for at in range(0, len(data), 5):
        down, right, length, kind, bits = data[at : at + 5]
        line, start = line + down, right if down else start + right
        modifiers = {name for bit, name in enumerate(server.legend["tokenModifiers"]) if bits >> bit & 1}
        units = lines[line].encode("utf-16-le")
        before, text = (part.decode("utf-16-le") for part in (units[: 2 * start], units[2 * start : 2 * (start + length)]))
        own = KINDS.get(server.legend["tokenTypes"][kind])
        if own and text.isidentifier() and not modifiers & {"declaration", "documentation", "injected", "library"}:
            yield Position(file, line + 1, len(before) + 1), text, own


def inactive(server: RustAnalyzer, file: str) -> list[range]:
    """The lines that `cfg` turns off, where rust-analyzer only guesses."""
    document = {"textDocument": server.cursor(Position(file, 1, 1))["textDocument"]}
    found = server.request("textDocument/diagnostic", document)["items"]
    return [range(it["range"]["start"]["line"] + 1, it["range"]["end"]["line"] + 2) for it in found if it.get("code") == "inactive-code"]


def rows(server: RustAnalyzer, file: str) -> Iterator[dict[str, Any]]:
    off = inactive(server, file)
    for at, name, kind in list(names(server, file)):
        if any(at.line in lines for lines in off):
            continue
        spans = server.definition(at)
        # From the member of an `impl`, rust-analyzer goes to the trait's, and from a derived one to the derive.
        defs = [it for it in spans if not it.file.startswith("..") and not it.covers(at)
                and read_lines(server.root / it.file)[it.line - 1][it.col - 1 :].startswith(name)]
        if defs and len(defs) == len(spans):
            yield at._asdict() | {"name": name, "kind": kind, "defs": [{"file": it.file, "line": it.line, "col": it.col} for it in defs]}


def main() -> None:
    root = Path(sys.argv[1]).resolve()
    subprocess.run(["cargo", "fetch", "--quiet"], cwd=root, check=True)
    files = sorted(str(path.relative_to(root)) for path in root.rglob("*.rs") if "target" not in path.relative_to(root).parts)
    server = RustAnalyzer(os.environ.get("RUST_ANALYZER", "rust-analyzer"), root)
    while not server.is_quiet:
        time.sleep(0.2)
        server.request("rust-analyzer/analyzerStatus", {})
    for file in filter(lambda file: (root / file).stat().st_size, files):
        try:
            sys.stdout.writelines(f"{json.dumps(row)}\n" for row in rows(server, file))
        except Refused as error:
            print(f"{file}: {error}", file=sys.stderr)
    server.close()


if __name__ == "__main__":
    main()
