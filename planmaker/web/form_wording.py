"""Rewords a message about the file for someone who sees only the forms.

templates/wording/form_messages.toml has the page's own version of each message that names keys of the
file and can be provoked from the forms. It is keyed by the message that it replaces.
"""

import re

from planmaker.reading.keys import KEYS
from planmaker.resources import template
from planmaker.wording import Language, Message, textbook_symbol

_FREE_NAMES = ("given", "find", "frame", "assembly")
"""The tables whose keys are the user's own names."""


def in_form_words(message: Message, place: str, language: Language) -> Message:
    """The message, with the fields' labels in place of the file's keys. `place` is the fault's."""
    arguments = {
        name: in_form_words(value, place, language) if isinstance(value, Message) else value
        for name, value in message.arguments.items()
    }
    if isinstance(key := arguments.get("key"), str):
        arguments["key"] = _label(key, place.split("."), language)
    replaced = message.key in template("wording/form_messages")
    return Message(f"form_messages.{message.key}" if replaced else message.key, **arguments)


def in_greek(text: str) -> str:
    """The text with the Greek letters that it spells out: `lambda*l3` is `λ*l3`."""

    def letter(word: re.Match[str]) -> str:
        """The Greek letter that a word spells out; any other word unchanged."""
        symbol = textbook_symbol(word[0])
        return symbol.text if symbol and not symbol.text.isascii() else word[0]

    return re.sub("[A-Za-z]{2,}", letter, text)


def _label(typed: str, place: list[str], language: Language) -> str:
    """The label of the field for a key; a point, a length or a name stays as it is."""
    if place[0] in _FREE_NAMES:
        return typed
    name = next((part for part in reversed(place) if not part.isdecimal()), "")
    tables = [*(part for part in reversed(place[:-1]) if part in KEYS), "profile", "point", "top"]
    for wanted in (typed, name):
        if key := next((KEYS[table][wanted] for table in tables if wanted in KEYS[table]), None):
            return key.label[language]
    return typed
