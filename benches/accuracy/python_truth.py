#!/usr/bin/env python3
"""Ground truth for name resolution in Python: what ty gives as the definition of each name, attribute and keyword.

    pip install ty
    python_truth.py ROOT > truth.jsonl

The rows are those of typescript_truth.js. A name that is renamed on import, or is defined outside ROOT, gets no row.
ty answers with the bindings that reach a use, so `defs` has the other bindings of that scope or class added.

Kinds: name, keyword, self_member (after `self.` or `cls.`) and member.
"""

from __future__ import annotations

import ast
import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from clients import Lsp, Position, Refused, read_lines, read_text

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
SCOPES = (*FUNCTIONS, ast.ClassDef, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


def tokens(root: Path, file: str) -> Iterator[tuple[Position, str, str | ast.AST]]:
    """Each name with its kind if it is a use, and with its scope if it is a binding."""
    lines, tree = read_lines(root / file), ast.parse(read_text(root / file))

    def at(line: int | None, byte: int | None, more: int = 0) -> Position:
        return Position(file, line or 1, len(lines[(line or 1) - 1].encode()[:byte].decode(errors="ignore")) + 1 + more)

    pending: list[tuple[ast.AST, ast.AST, ast.AST]] = [(tree, tree, tree)]
    while pending:
        node, scope, owner = pending.pop()
        if isinstance(node, ast.Name):
            yield at(node.lineno, node.col_offset), node.id, scope if isinstance(node.ctx, ast.Store) else "name"
        elif isinstance(node, ast.Attribute):
            is_own = getattr(node.value, "id", "") in ("self", "cls")
            kind = owner if is_own and isinstance(node.ctx, ast.Store) else "self_member" if is_own else "member"
            yield at(node.end_lineno, node.end_col_offset, -len(node.attr)), node.attr, kind
        elif isinstance(node, (ast.arg, ast.keyword)) and node.arg:
            yield at(node.lineno, node.col_offset), node.arg, scope if isinstance(node, ast.arg) else "keyword"
        elif isinstance(node, (*FUNCTIONS, ast.ClassDef)):
            yield Position(file, node.lineno, lines[node.lineno - 1].find(f" {node.name}", node.col_offset + 3) + 2), node.name, scope
        inner = (node if isinstance(node, SCOPES) else scope, node if isinstance(node, ast.ClassDef) else owner)
        pending.extend((child, *inner) for child in ast.iter_child_nodes(node))


def main() -> None:
    root = Path(sys.argv[1]).resolve()
    files = sorted(str(path.relative_to(root)) for path in root.rglob("*.py"))
    found = []
    for file in (file for file in files if "/." not in f"/{file}"):
        try:
            found.extend(sorted(tokens(root, file), key=lambda token: token[0]))
        except SyntaxError as error:
            print(f"{file}: {error}", file=sys.stderr)
    bindings = {at: (name, scope) for at, name, scope in found if isinstance(scope, ast.AST)}
    groups = defaultdict(list)
    for at, key in bindings.items():
        groups[key].append(at)
    names = {name for name, _ in groups}
    server = Lsp("ty server", root)
    for at, name, kind in found:
        try:
            spans = server.definition(at) if isinstance(kind, str) and name in names else []
        except Refused:
            continue
        # ty gives the whole of `self.x` for an attribute, and for a call also the function that it runs.
        places = (Position(it.file, it.line, col) for it in spans for col in (it.col, it.end - len(name)))
        keys = dict.fromkeys(bindings[it] for it in places if it in bindings and bindings[it][0] == name)
        if defs := [it._asdict() for key in keys for it in groups[key]]:
            print(json.dumps(at._asdict() | {"name": name, "kind": kind, "defs": defs}))
    server.close()


if __name__ == "__main__":
    main()
