"""Imports run one way, only the top layers talk to the user, and every message has both languages."""

import ast
import re
import tomllib
from pathlib import Path
from string import Formatter

import pytest

ROOT = Path(__file__).parents[2]
LAYERS = (
    "geometry resources wording model reading structure motion plans drawing output note check jobs web cli"
)
RANK = {layer: rank for rank, layer in enumerate(LAYERS.split())}
MODULES = sorted(path for path in (ROOT / "planmaker").rglob("*.py") if not path.name.startswith("__"))
WORDING = {
    p.stem: tomllib.loads(p.read_text("utf-8")) for p in sorted((ROOT / "templates/wording").glob("*.toml"))
}


def nodes(path):
    return ast.walk(ast.parse(path.read_text("utf-8")))


def layer_of(path):
    return path.relative_to(ROOT / "planmaker").parts[0].removesuffix(".py")


def imported_layers(path):
    for node in nodes(path):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            for alias in node.names:
                package, *rest = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                if package == "planmaker":
                    yield rest[0] if rest and rest[0] in RANK else "jobs"


def test_imports_run_one_way():
    upward = [
        (str(path.relative_to(ROOT)), layer)
        for path in MODULES
        for layer in imported_layers(path)
        if RANK[layer] > RANK[layer_of(path)]
    ]
    assert upward == []


def test_only_the_command_line_prints():
    printing = {
        layer_of(path)
        for path in MODULES
        for node in nodes(path)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("print", "input")
    }
    assert printing == {"cli"}


@pytest.mark.parametrize("area", WORDING)
def test_every_message_has_both_languages_with_the_same_arguments(area):
    for key, texts in WORDING[area].items():
        ru, en = (
            {field for _, field, _, _ in Formatter().parse(texts[lang]) if field} for lang in ("ru", "en")
        )
        assert ru == en, key


def test_every_message_that_the_code_names_exists():
    key = re.compile(rf"({'|'.join(WORDING)})\.([a-z_0-9]+)")
    named = {
        match.groups()
        for path in MODULES
        for node in nodes(path)
        if isinstance(node, ast.Call) and node.args and isinstance(node.args[0], ast.Constant)
        if (match := key.fullmatch(str(node.args[0].value)))
    }
    assert len(named) > 50
    assert {(area, name) for area, name in named if name not in WORDING[area]} == set()
