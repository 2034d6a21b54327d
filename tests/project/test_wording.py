"""Every wording key can be said in both languages, and none is unused or missing."""

import ast
import re
from pathlib import Path
from string import Formatter

import pytest

from planmaker.resources import TEMPLATES, sample_paths, template
from planmaker.wording import LANGUAGES, Message

PACKAGE = Path(__file__).parents[2] / "planmaker"
WORDING = {path.stem: template(f"wording/{path.stem}") for path in sorted(TEMPLATES.glob("wording/*.toml"))}
KEYS = {f"{area}.{name}": texts for area, table in WORDING.items() for name, texts in table.items()}
SOURCES = [*PACKAGE.rglob("*.py"), PACKAGE.parent / "tools" / "specimens.py"]
NODES = [node for path in SOURCES for node in ast.walk(ast.parse(path.read_text("utf-8")))]
SCRIPTS = "".join(path.read_text("utf-8") for path in PACKAGE.rglob("*.js"))
KEY = re.compile(rf"({'|'.join(WORDING)})\.[\w-]+")
HOLE = "\0"


def fields(text):
    return {field for _, field, _, _ in Formatter().parse(text) if field is not None}


def python_strings():
    """The string constants, but not the pieces of f-strings."""
    pieces = {part for node in NODES if isinstance(node, ast.JoinedStr) for part in node.values}
    constants = [node.value for node in NODES if isinstance(node, ast.Constant) and node not in pieces]
    return {value for value in constants if isinstance(value, str)}


def python_templates():
    """The f-strings, with HOLE for each value put in."""
    return {
        "".join(part.value if isinstance(part, ast.Constant) else HOLE for part in node.values)
        for node in NODES
        if isinstance(node, ast.JoinedStr)
    }


def pattern_of(text):
    return re.compile("(.*)".join(map(re.escape, text.split(HOLE))))


@pytest.mark.parametrize("area", WORDING)
def test_every_key_is_said_in_both_languages_with_all_its_arguments(area):
    for name, texts in WORDING[area].items():
        assert texts.keys() == set(LANGUAGES), name
        assert fields(texts["ru"]) == fields(texts["en"]), name
        arguments = {field: f"<{field}>" for field in fields(texts["ru"])}
        assert all(map(str.isidentifier, arguments)), name
        for language in LANGUAGES:
            said = Message(f"{area}.{name}", **arguments).text(language)
            assert said == texts[language].format(**arguments), name
        assert bool(texts["ru"].strip()) == bool(texts["en"].strip()), name


def test_every_key_that_the_code_names_exists():
    files = re.compile(r".*\.(toml|csv|xlsx|pdf|dxf|txt|json)")
    named = {text for text in python_strings() if KEY.fullmatch(text) and not files.fullmatch(text)}
    assert len(named) > 300
    assert named - KEYS.keys() == set()


def test_every_key_that_the_code_puts_together_has_a_match():
    built = [text for text in python_templates() if KEY.fullmatch(text.replace(HOLE, "x"))]
    assert len(built) > 50
    assert [text for text in built if not any(map(pattern_of(text).fullmatch, KEYS))] == []


def test_every_call_gives_the_arguments_that_its_wording_needs():
    key_places = {"Message": 0, "say": 0, "tell": 0, "plain": 0, "fault": 1}
    calls = [
        (key.value, {keyword.arg for keyword in node.keywords})
        for node in NODES
        if isinstance(node, ast.Call)
        if (place := key_places.get(getattr(node.func, "id", getattr(node.func, "attr", "")))) is not None
        for key in node.args[place : place + 1]
        if isinstance(key, ast.Constant) and key.value in KEYS
    ]
    assert len(calls) > 200
    assert [key for key, given in calls if None not in given and fields(KEYS[key]["en"]) - given] == []


def test_no_key_is_unused():
    """A key is used if the code spells it, with or without its area, or can make it from words it has."""
    strings = python_strings() | set(re.findall(r'"([\w-]+)"', SCRIPTS))
    templates = python_templates() | {
        re.sub(r"\$\{.*?\}", HOLE, text) for text in re.findall(r"say\([^`\n]*`([^`]*)`", SCRIPTS)
    }
    patterns = [pattern_of(text) for text in templates if re.fullmatch(rf"[\w.{HOLE}-]*", text)]
    data = "".join(path.read_text("utf-8") for path in TEMPLATES.glob("*.toml"))
    words = {text.lstrip("-").replace("-", "_") for text in strings} | strings
    words |= {*sample_paths(), *re.findall(r'"(\w+)"', data), *"12345", ""}
    words |= set(re.findall(r"(\w+): \w+View\b", SCRIPTS))

    def can_be_made(text, depth=3):
        return text in words or (
            depth > 0
            and any(
                all(part != text and can_be_made(part, depth - 1) for part in match.groups())
                for pattern in patterns
                if (match := pattern.fullmatch(text))
            )
        )

    def is_used(key):
        """`NAME_2` is another way to say `NAME`, and `NAME_caption` goes with it."""
        base = re.sub(r"_(\d|caption)$", "", key)
        if base != key and base in KEYS:
            return is_used(base)
        return can_be_made(key) or can_be_made(key.partition(".")[2])

    assert [key for key in KEYS if not is_used(key)] == []
