"""What the page's forms are made of. The page draws these and knows no key of the mechanism file."""

import re
from collections.abc import Iterable, Sequence

from planmaker.model import METRES
from planmaker.reading.fields import FLAGS, find_word
from planmaker.reading.keys import Key
from planmaker.web.edits.text_values import Place, TextValues, dotted, key_at, keys_at, strings_in
from planmaker.web.edits.value_edits import Change
from planmaker.web.form_wording import in_greek
from planmaker.web.forms.form_facts import FormFacts
from planmaker.web.replies import Json, spans
from planmaker.wording import Language, Message, Phrase, Span

_PLAIN_NUMBER = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?")
_SHAPING_TABLES = ("frame", "link", "drive", "find", "condition", "units")
_NOT_SHAPING = re.compile(r"(mass|weight|inertia|added|gyration|centre|rpm|omega|epsilon|sense).*")
"""The keys and fields of those tables that move no point."""
_LIKELY_METRES = 0.001, 10.0
"""A bare length outside these is probably metres typed as millimetres, or the reverse."""

Option = tuple[str, str]
"""A value of a drop-down list, and its label."""
Choice = tuple[str, str, Sequence[Change]]
"""The same, with the changes that choosing it makes."""


def as_options(values: Iterable[object]) -> list[Option]:
    """Options that are labelled with their own values."""
    return [(str(value), str(value)) for value in values]


class Form(TextValues):
    """Builds fields from the values of a text. `facts` are those of its mechanism, if that assembles."""

    def __init__(self, text: str, language: Language, facts: FormFacts | None = None) -> None:
        super().__init__(text)
        self.language, self.facts, self._shaping = language, facts or FormFacts(), self._shaping_names()
        self.step = float(f"{0.05 / METRES[self.units]:.1g}")
        """The size that a newly added point, radius or bore starts with, in the file's unit."""

    def say(self, key: str, /, **arguments: object) -> str:
        """Words in the form's language. A key with no area before a dot is one of wording/web.toml."""
        return Message(key if "." in key else f"web.{key}", **arguments).text(self.language)

    def typed(self, place: Place) -> str:
        """The value at a place as it was typed, a list's items joined by commas; empty if there is none."""
        value = self.at(place)
        if isinstance(value, list):
            return ", ".join(item for item in value if isinstance(item, str))
        return value if isinstance(value, str) else ""

    def shown(self, place: Place, unit: str = "") -> str:
        """A value's text. A plain number gets the language's decimal sign, and `unit` after it."""
        typed = self.typed(place)
        return self.decimal(typed) + unit if _PLAIN_NUMBER.fullmatch(typed) else typed

    def decimal(self, typed: str) -> str:
        """A plain number with the language's decimal sign; anything else unchanged."""
        return typed.replace(".", ",") if self.language == "ru" and _PLAIN_NUMBER.fullmatch(typed) else typed

    def _shaping_names(self) -> list[str]:
        """The names of `[given]` on which the places of the points depend, directly or through others."""
        stated = [pair for table in _SHAPING_TABLES for pair in strings_in(self.values.get(table))]
        texts = [text for place, text in stated if not any(_NOT_SHAPING.fullmatch(str(key)) for key in place)]
        names = self.names_used(texts)
        for name in names:
            names += [more for more in self.names_used(self.at(("given", name))) if more not in names]
        return names

    def _shapes(self, place: Place) -> bool:
        """Whether a change of this field can stop the mechanism from assembling."""
        if place[0] == "given":
            return place[-1] in self._shaping
        return place[0] in _SHAPING_TABLES and not _NOT_SHAPING.fullmatch(str(place[-1]))

    def points_of(self, link: str) -> list[str]:
        """The points of the link with this typed number; none if there is no such link."""
        return next((names for number, names in self.points.items() if str(number) == link), [])

    def subjects(self, points: Iterable[str], links: Iterable[int]) -> list[tuple[str | int, str]]:
        """Points and links as the options of one list."""
        labelled = [(point, self.say("point_named", name=point)) for point in points]
        return [*labelled, *((link, self.say("link", number=link)) for link in sorted(links))]

    def _field(self, kind: str, place: Place, label: str | Phrase | None = None, measure: str = "") -> Json:
        """The JSON common to every field. A declared key brings its own label, measure and width."""
        key = key_at(place)
        if label is None:
            assert key
            letter, _, index = key.symbol.partition("_")
            label = (Span(letter, index),) if letter else key.label[self.language]
        measure = key.measure if key and kind == "number" else measure
        own_units = {"length": f"web.unit_{self.units}", "angle": "web.unit_degree"}
        unit = Message(own_units.get(measure, f"units.{measure}"))
        suffix = () if measure in ("", "share") else (", ", unit.phrase(self.language))
        field: Json = {"kind": kind, "key": dotted(place), "place": place, "label": spans(label, *suffix)}
        field |= {"value": self.typed(place), "shapes": self._shapes(place)}
        return field | ({"columns": key.columns} if key and key.columns else {})

    def default(self, place: Place) -> str | None:
        """The text of a key's default, shown where the file leaves it out; None if it has none."""
        key = key_at(place)
        return key.default[self.language] if key and key.default else None

    def declared(self, table: Place, row: str) -> list[Json]:
        """The fields of the table's keys that templates/keys.toml puts on this row."""
        keys = keys_at(table).values()
        return [field for key in keys if key.row == row for field in self._by_type((*table, key.name), key)]

    def _by_type(self, place: Place, key: Key) -> list[Json]:
        """The field that suits a key's declared type; for a list of words, a tick for each word."""
        match key.type:
            case "number" | "positive" | "not_negative" | "whole":
                return [self.number(place)]
            case "word" | "side":
                return [self.choice(place)]
            case "flag":
                return [self.flag(place)]
            case "words":
                return [self._word_tick(place, key, word) for word in key.words]
        return [self.text(place)]

    def _word_tick(self, place: Place, key: Key, word: str) -> Json:
        """The tick that puts one word into a key's list of words, or takes it out."""
        chosen = {each for each in key.words if each in self.typed(place).lower()}
        toggled = [each for each in key.words if each in chosen ^ {word}]
        label = key.words[word].label[self.language]
        return self.tick((*place, word), label, word in chosen, (place, toggled or None))

    def words(self, key: Key) -> list[Option]:
        """The values that a key may take, each with its label."""
        return [(value, word.label[self.language]) for value, word in key.words.items()]

    def number(self, place: Place, label: str | Phrase | None = None, measure: str = "") -> Json:
        """A field for a number. A key with a default may be left empty, which removes it."""
        value = {"value": self.shown(place), "hint": self.default(place)}
        key = key_at(place)
        slip = self._unit_slip(place) if (key.measure if key else measure) == "length" else None
        return self._field("number", place, label, measure) | value | ({"slip": slip} if slip else {})

    def _unit_slip(self, place: Place) -> Json | None:
        """For a bare length that seems a thousand times off, the words and the button that fix it."""
        typed, (least, most) = self.typed(place), _LIKELY_METRES
        if not _PLAIN_NUMBER.fullmatch(typed):
            return None
        metres = abs(float(typed.replace(",", "."))) * METRES[self.units]
        if self.units == "m" and metres > most:
            size, meant = "large", self.say("unit_mm")
        elif self.units == "mm" and 0 < metres < least:
            size, meant = "small", self.say("unit_m")
        else:
            return None
        as_read = self.shown(place, " " + self.say(f"unit_{self.units}"))
        return {
            "words": self.say(f"unusually_{size}", value=as_read),
            "label": self.say("change_to", value=self.shown(place, f" {meant}")),
            "changes": [(place, f"{typed} {meant}")],
        }

    def word(self, place: Place, label: str | None = None, hint: str = "") -> Json:
        """A narrow text field; unlike `number`, it keeps a typed comma."""
        return self._field("word", place, label) | {"hint": hint}

    def text(self, place: Place, label: str | None = None) -> Json:
        """A text field as wide as the form."""
        return self._field("text", place, label) | {"hint": ""}

    def named_numbers(self, table: str, title: str) -> Json:
        """The row of `[given]` or `[find]`: a field for each name, and one that adds a name."""
        fields = [
            self.number((table, name), name) | {"remove": [((table, name), None)]}
            for name in self.table(table)
        ]
        new = self._field("given", (table, ""), self.say("new_given")) | {"hint": self.say("given_hint")}
        return self.row((table,), [*fields, new], title)

    def name(self, owner: Place, point: str) -> Json:
        """A field that shows a point's name, and renames the point when it is changed."""
        return self._field("name", (*owner, "name", point), self.say("point")) | {"value": point}

    def switch(self, place: Place, value: str, options: Iterable[Choice], label: str | None = None) -> Json:
        """A drop-down list whose options make any changes. A `value` that is none of them is added to it."""
        listed = [{"value": each, "label": words, "changes": changes} for each, words, changes in options]
        chosen = find_word(value, [str(option["value"]) for option in listed])
        if chosen is None:
            listed.append({"value": value, "label": value or "—", "changes": []})
        found = {"value": value if chosen is None else chosen, "options": listed}
        return self._field("choice", place, label) | found

    def choice(self, place: Place, options: Sequence[Option] | None = None, label: str | None = None) -> Json:
        """A drop-down field of the values for one key, by default its declared words.

        If the key's default is not among them, it is offered as the empty option, which removes the key.
        """
        if options is None:
            options = self.words(keys_at(place[:-1])[str(place[-1])])
        default = self.default(place) or ""
        if default and default not in dict(options):
            options, default = [("", default), *options], ""
        listed = [(value, words, [(place, value or None)]) for value, words in options]
        return self.switch(place, self.typed(place) or default, listed, label)

    def tick(self, place: Place, label: str | None, on: bool, *changes: Change) -> Json:
        """A check box. Clicking it makes the `changes`."""
        return self._field("tick", place, label) | {"value": on, "changes": changes}

    def presence(self, place: Place, name: str, label: str, initial: object) -> Json:
        """A tick that is on while the text has the key at `place`. Ticking it writes `initial` there."""
        present = self.at(place) is not None
        return self.tick((*place, name), label, present, (place, None if present else initial))

    def flag(self, place: Place) -> Json:
        """A check box for a true-or-false key. Set back to its default, the key leaves the file."""
        key = key_at(place)
        usual = key.default["en"] if key and key.default else "false"
        word = find_word(self.typed(place), FLAGS) or usual
        return self.tick(place, None, word == "true", (place, word != "true" if word == usual else None))

    def row(self, place: Place, fields: list[Json], title: str = "", remove: Sequence[Change] = ()) -> Json:
        """A group of fields. With `remove` it has a cross, which makes those changes."""
        return {"key": dotted(place), "title": title, "fields": fields, "remove": remove}

    def button(self, key: str, *changes: Change) -> Json:
        """A button that makes the changes, labelled with the wording under `key`."""
        return {"key": key.rpartition(".")[2], "label": self.say(key), "changes": changes}

    def section(
        self, key: str, title: str, summary: str, rows: list[Json], *buttons: Json, note: str = ""
    ) -> Json:
        """A part of the tree that folds; `summary` stands beside its title."""
        heading = {"key": key, "title": title, "summary": summary if key == "title" else in_greek(summary)}
        return {**heading, "rows": rows, "buttons": buttons, "note": note}
