"""What a request says, checked for its shape. A request that the page could not have sent is a 400."""

import binascii
from base64 import b64decode
from collections.abc import Collection
from typing import Any, TypeVar

from flask import abort

from planmaker.reading import limits
from planmaker.web.edits.value_edits import Change
from planmaker.wording import Language

T = TypeVar("T")
Word = TypeVar("Word", bound=str)

_MOST_CHANGES = 200
_DEEPEST = 6


def checked(value: Any, kind: type[T]) -> T:
    """The value, if it is of exactly this type; otherwise the request ends with status 400."""
    return value if type(value) is kind else abort(400)


def _pair(value: Any) -> list[Any]:
    """The value, if it is a list of two."""
    return items if len(items := checked(value, list)) == 2 else abort(400)


def _number(value: Any) -> float:
    """The value as a float; status 400 unless it is a number within the limits."""
    return float(value) if type(value) in (int, float) and abs(value) < limits.LARGEST else abort(400)


def _string(value: Any) -> str:
    """The value as a string, with `?` for half a surrogate pair, which cannot be written to a file."""
    return checked(value, str).encode("utf-8", "replace").decode()


def _value(value: Any, depth: int = 0) -> Any:
    """A value fit for the text: flags, numbers and strings, nested not too deep; otherwise status 400."""
    if isinstance(value, list | dict) and depth >= _DEEPEST:
        abort(400)
    match value:
        case list():
            return [_value(item, depth + 1) for item in value]
        case dict():
            return {_string(key): _value(item, depth + 1) for key, item in value.items()}
        case int() | float() if not isinstance(value, bool):
            return value if _number(value) else 0
    return value if isinstance(value, bool) else _string(value)


class RequestFields:
    """Typed getters over the JSON body of a request."""

    def __init__(self, body: object, language: Language) -> None:
        self.language: Language = language
        self._body: dict[str, Any] = checked(body, dict)

    def has(self, key: str) -> bool:
        """Whether the request has a value other than null under this key."""
        return self._body.get(key) is not None

    def string(self, key: str) -> str:
        return _string(self._body.get(key))

    def optional(self, key: str) -> str | None:
        """A string, or None if the key is absent."""
        return self.string(key) if self.has(key) else None

    def number(self, key: str) -> float:
        return _number(self._body.get(key))

    def flag(self, key: str) -> bool:
        """Whether the value is `true`."""
        return self._body.get(key) is True

    def word(self, key: str, words: Collection[Word]) -> Word:
        """A string that must be one of `words`."""
        return next((word for word in words if word == self._body.get(key)), None) or abort(400)

    def part(self, key: str) -> "RequestFields":
        """The fields of a nested object; none if the key is absent."""
        return RequestFields(self._body.get(key, {}), self.language)

    def parts(self, key: str, most: int) -> list["RequestFields"]:
        """The fields of each object of a list of at most `most`."""
        return [RequestFields(item, self.language) for item in self._items(key, most)]

    def names(self, key: str, most: int) -> list[str]:
        """A list of at most `most` strings."""
        return [_string(item) for item in self._items(key, most)]

    def _items(self, key: str, most: int) -> list[Any]:
        """The list under a key; status 400 if it is no list or has more than `most` items."""
        items = checked(self._body.get(key), list)
        return items if len(items) <= most else abort(400)

    def strings(self, key: str) -> dict[str, str]:
        """An object whose values are all strings."""
        return {_string(name): _string(value) for name, value in self.part(key)._body.items()}

    def wholes(self, key: str) -> list[int]:
        """A list of links' numbers."""
        return [checked(item, int) for item in checked(self._body.get(key), list)[: limits.LINKS]]

    def pairs(self, key: str) -> dict[str, complex]:
        """An object whose values are `[x, y]`, each as a complex number."""
        found = self.part(key)._body.items()
        return {_string(name): complex(*map(_number, _pair(pair))) for name, pair in found}

    def data(self, key: str) -> bytes:
        """The bytes of a string in base 64."""
        try:
            return b64decode(self.string(key).encode(), validate=True)
        except binascii.Error:
            abort(400)

    def changes(self, key: str) -> list[Change]:
        """A list of `[place, value]`, the edits that a form asks for."""
        found: list[Change] = []
        for steps, value in map(_pair, self._items(key, _MOST_CHANGES)):
            if not 0 < len(checked(steps, list)) <= _DEEPEST:
                abort(400)
            place = tuple(step if type(step) is int and step >= 0 else _string(step) for step in steps)
            found.append((place, None if value is None else _value(value)))
        return found

    @property
    def text(self) -> str:
        """The text of the mechanism file."""
        return self.string("text")
