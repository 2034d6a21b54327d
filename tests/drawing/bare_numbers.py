"""Finds the unexplained floats in planmaker/drawing/.

A float is explained if it is given a name in a module or a class, with a comment on its line or a docstring
under it. No explanation is needed for 0, ½, 1 and 2, or for a tolerance of round-off.
"""

import ast
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

DRAWING = Path(__file__).parents[2] / "planmaker" / "drawing"
_PLAIN = (0.5, 1, 2)
_ROUND_OFF = 1e-5


def bare_floats(source: str) -> list[tuple[int, float]]:
    """The line and the size of each unexplained float, imaginary ones such as `1.3j` included."""
    tree = ast.parse(source)
    explained = {node for statement in _explained(tree, source.split("\n")) for node in ast.walk(statement)}
    found = [
        (node.lineno, abs(node.value))
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and isinstance(node.value, float | complex)
        if node not in explained
    ]
    return sorted((line, size) for line, size in found if size > _ROUND_OFF and size not in _PLAIN)


def _explained(tree: ast.Module, lines: list[str]) -> Iterator[ast.stmt]:
    for scope in ast.walk(tree):
        if isinstance(scope, ast.Module | ast.ClassDef):
            for statement, following in pairwise([*scope.body, ast.Pass()]):
                described = isinstance(following, ast.Expr) or "  # " in lines[statement.lineno - 1]
                if described and isinstance(statement, ast.Assign | ast.AnnAssign):
                    yield statement


def unexplained(folder: Path = DRAWING) -> list[str]:
    """Each as `file:line: size`."""
    return [
        f"{path.relative_to(folder).as_posix()}:{line}: {size}"
        for path in sorted(folder.rglob("*.py"))
        for line, size in bare_floats(path.read_text("utf-8"))
    ]
