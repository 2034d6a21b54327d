"""Rewrites TOML as people type it into TOML as the standard has it.

The scanner walks the text once, a statement at a time, and copies it. What is valid is copied as it
stands. What is not, but can mean only one thing, is mended: a value without quotes or in Word's quotes
becomes a string with exactly the same characters, and semicolons between items become commas. It never
interprets a value; `tomllib` does, from the copy. On the way it notes the line of every key. A statement
that cannot be mended is reported, and the walk goes on at the next one.
"""

import json
import re
import tomllib
from bisect import bisect_left
from collections.abc import Collection

from planmaker.reading import limits
from planmaker.reading.faults import placed, refusal, say, shown
from planmaker.reading.syntax.spelling import INVISIBLE, SOFT_HYPHEN, folded
from planmaker.wording import Fault, Refusal

Address = tuple[str | int, ...]
"""The keys and indices that lead to a value."""

_BLANK = rf"(?:[^\S\n]|(?!{SOFT_HYPHEN}[0-9])[{INVISIBLE}])"
"""A soft hyphen before a digit stays with the number, since it may have been a minus."""
_SPACES = re.compile(rf"{_BLANK}*+")
_COMMENT = re.compile(r"(?:#[^\n]*)?")
_REST = re.compile(r"[^\n]*\n?")
_CONTROL = re.compile("[\0-\x08\x0a-\x1f\x7f]")
_ONE_LINE_STRING = r""""(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'"""
_STRING = re.compile(r'"""(?:[^"\\]|\\[\s\S]|"(?!""))*+"{3,5}|' + rf"'''[\s\S]*?'{{3,5}}|{_ONE_LINE_STRING}")
_QUOTED_KEY = re.compile(_ONE_LINE_STRING)
_WORD = r"""(?:[^\s=.,;:#"'\[\]{}]|(?<=\w)'|(?<=\d),(?=\d))++"""
_HEADER_WORD = re.compile(_WORD)
_KEY_WORDS = re.compile(rf"{_WORD}(?:[^\S\n]++{_WORD})*+")
_STRICT_KEY = re.compile("[A-Za-z0-9_-]+")
_STRICT_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,15})(?:\.[0-9]+)?")
_NEXT_STATEMENT = re.compile(r"[^\n=\[\]{}]+=|\s*+\[+[^\W\d][^\n,;]*\]")
_CLOSING_QUOTES = dict.fromkeys('"“”„‟″', '"“”‟″') | dict.fromkeys("'‘’‚", "'‘’") | {"«": "»"}
_ANOTHER_KEY = re.compile(r"""["”»'][\s,;]*+\w++\s*+=""")

_SEMICOLON_AHEAD = re.compile(rf"""(?:[^;=#"'\[\]{{}}]|#[^\n]*+|{_STRING.pattern})*+;""")
_BARE_IN_LINE = re.compile(r"[^#\n]*")
_BARE_IN_LIST = re.compile(r"[^,;=#\n\[\]{}]*")
_BARE_BETWEEN_SEMICOLONS = re.compile(r"[^;=#\n\[\]{}]*")
_BARE_IN_BRACES = re.compile(r"(?:[^,;=#\n\[\]{}]|,(?=[0-9])(?![\w-]*+\s*+[=.]))*+")
_LINE_ENDS = re.compile(rf"{_BLANK}*+(?:[#\n]|\Z)")
_ITEM_ENDS = re.compile(rf"{_BLANK}*+(?:[#\n,;\]}}]|\Z)")


class Scanner:
    """Scans on construction. `lists` names the tables that may repeat: for them `[x]` means `[[x]]`."""

    def __init__(self, text: str, file: str, lists: Collection[str]) -> None:
        self.copy: list[str] = []
        self.origins: list[int] = []
        """For each line of the copy, the line of the text at which its statement begins."""
        self.lines: dict[Address, int] = {}
        self.unquoted: dict[Address, str] = {}
        """Each value that had no quotes, letter for letter."""
        self.comments: dict[Address, str] = {}
        """The comment at the end of a key's line, without its `#`."""
        self.faults: list[Fault] = []
        self.unreadable: set[Address] = set()
        """Keys whose values could not be read."""
        self.damaged: set[Address] = set()
        """Tables in which a line could not be read."""
        self.tables_uncertain = False
        """Whether a header was unreadable or the scan gave up, so that keys may be in the wrong tables."""

        self._text, self._file, self._lists = text, file, lists
        self._at = 0
        self._line_breaks = [found.start() for found in re.finditer("\n", text)]
        self._table: Address = ()
        self._defined: set[Address] = set()
        self._counts: dict[Address, int] = {}
        self._moved_comments: list[str] = []
        while self._at < len(text) and len(self.faults) <= limits.FAULTS:
            line = self._line()
            self.copy.append(self._statement())
            self.origins += [line] * self.copy[-1].count("\n")
        self.tables_uncertain |= self._at < len(text)

    def _statement(self) -> str:
        """Reads one statement and returns its copy; a blank line for one that is unreadable."""
        start, indent = self._at, self._spaces()
        if _LINE_ENDS.match(self._text, self._at):
            return indent + self._line_end()
        header = self._next_is("[")
        try:
            copy = self._header() + self._line_end() if header else self._key_and_value(len(indent))
            return indent + copy
        except Refusal as error:
            self.damaged.add(self._table)
            line = self._give_up_line(start, error)
            if header or ("]" in line and "=" not in line):
                self.tables_uncertain, self._table = True, (start,)
            return "\n"

    def _header(self) -> str:
        """Reads `[table]` or `[[table]]`, makes it the current table, and returns its copy."""
        typed = shown(self._text[self._at : self._at + 100].partition("\n")[0])
        repeats = self._skip("[[") or not self._skip("[")
        parts, key = self._key(_HEADER_WORD)
        is_closed = parts and self._skip("]]" if repeats else "]")
        if not (is_closed and _LINE_ENDS.match(self._text, self._at)):
            raise refusal(say("bad_header", text=typed))
        address: Address = ()
        for part in parts[:-1]:
            address += (part,)
            self.lines.setdefault(address, self._line())
            address += (self._counts[address] - 1,) if address in self._counts else ()
        address += (parts[-1],)
        if len(parts) == 1 and folded(parts[0]) in self._lists:
            repeats |= address in self._counts or address not in self.lines
        if repeats:
            self.lines.setdefault(address, self._line())
            self._counts[address] = self._counts.get(address, 0) + 1
            address += (self._counts[address] - 1,)
        self._define(address, typed)
        self._table = address
        return f"[[{key}]]" if repeats else f"[{key}]"

    def _key_and_value(self, indent: int) -> str:
        """Reads `key = value` and returns its copy, with an empty string for an unreadable value."""
        start = self._at
        address, key = self._key_and_equals(self._table, "no_equals")
        opens = self._next_is("[{")
        self._moved_comments.clear()
        try:
            value, end = self._value(address, _BARE_IN_LINE, 0), self._line_end()
        except Refusal as error:
            self.unreadable.add(address)
            self._give_up_line(start, error)
            while opens and self._at < len(self._text) and not self._starts_statement(indent):
                self._take(_REST)
            return f'{key}""\n'
        self.comments[address] = end.strip().lstrip("#").strip()
        return "".join(f"{comment}\n" for comment in self._moved_comments) + key + value + end

    def _starts_statement(self, indent: int) -> bool:
        """Whether the next line is a new statement, and not the rest of a broken list."""
        deeper = self._text[self._at : self._at + indent + 1].isspace()
        return not deeper and bool(_NEXT_STATEMENT.match(self._text, self._at))

    def _key_and_equals(self, table: Address, fault_key: str) -> tuple[Address, str]:
        """Reads `key =`: the address of its value, and its copy."""
        start = self._at
        parts, key = self._key(_KEY_WORDS)
        if not parts or not self._skip("="):
            raise refusal(say(fault_key, text=shown(self._text[start : start + 100].partition("\n")[0])))
        for count in range(1, len(parts)):
            self.lines.setdefault((*table, *parts[:count]), self._line())
        self._define((*table, *parts), shown(".".join(parts)))
        return (*table, *parts), f"{key}={self._spaces()}"

    def _key(self, word: re.Pattern[str]) -> tuple[list[str], str]:
        """Reads a dotted key: its parts, and it as valid TOML. In `[link 1]` the space counts as a dot."""
        parts: list[str] = []
        copy = self._spaces()
        while len(parts) < limits.NESTING:
            if quoted := self._take(_QUOTED_KEY):
                if not _is_toml(quoted):
                    return [], ""
                parts.append(tomllib.loads(f"v={quoted}")["v"])
                copy += quoted
            elif bare := self._take(word).strip(INVISIBLE):
                parts.append(bare)
                copy += bare if _STRICT_KEY.fullmatch(bare) else _quoted(bare)
            else:
                return [], ""
            gap = self._spaces()
            if self._skip("."):
                copy += f"{gap}.{self._spaces()}"
            elif gap and word.match(self._text, self._at):
                copy += "."
            else:
                return parts, copy + gap
        raise refusal(say("too_deep", limit=limits.NESTING))

    def _define(self, address: Address, name: str) -> None:
        """Notes the line of a key or a table, and refuses one that is there already."""
        if address in self._defined:
            raise refusal(say("twice", key=name, line=self.lines[address]))
        self._defined.add(address)
        self.lines[address] = self._line()

    def _value(self, address: Address, bare: re.Pattern[str], depth: int) -> str:
        """Reads a value and returns its copy. `bare` matches as far as one without quotes may run."""
        if depth > limits.NESTING:
            raise refusal(say("too_deep", limit=limits.NESTING))
        self.lines.setdefault(address, self._line())
        if self._next_is("["):
            return self._list(address, depth + 1)
        if self._next_is("{"):
            return self._braces(address, depth + 1)
        if self._next_is(_CLOSING_QUOTES) and (string := self._string(_ITEM_ENDS if depth else _LINE_ENDS)):
            return string
        taken = self._take(bare)
        typed = taken.rstrip().rstrip(INVISIBLE).rstrip()
        self._at -= len(taken) - len(typed)
        if not typed:
            raise refusal(say("bad_brackets" if depth else "no_value"))
        self.unquoted[address] = typed
        return typed if _is_toml(typed) else _quoted(typed)

    def _string(self, ends: re.Pattern[str]) -> str:
        """Reads a quoted value as a TOML string; empty if the quotes are part of it: `«Урал» и др.`"""
        start, opening = self._at, self._text[self._at]
        strict = self._take(_STRING)
        if strict and _is_toml(strict):
            if ends.match(self._text, self._at):
                return strict
            if ends is _ITEM_ENDS:
                raise refusal(say("bad_brackets"))
        self._at = start
        closing = _CLOSING_QUOTES[opening]
        inside = rf"[^\n{closing}]*" if ends is _ITEM_ENDS else r"[^\n]*?"
        loose = re.compile(rf".({inside})[{closing}](?={ends.pattern})").match(self._text, start)
        if loose and not _ANOTHER_KEY.search(loose[1]) and not re.match("[^«“]*[»”]", loose[1]):
            self._at = loose.end()
            return _quoted(loose[1])
        if ends is _ITEM_ENDS or opening in "\"'":
            raise refusal(say("bad_quotes"))
        return ""

    def _list(self, address: Address, depth: int) -> str:
        """Reads `[…]`. If semicolons separate the items, commas are decimal; otherwise commas separate."""
        self._at += 1
        semicolons = _SEMICOLON_AHEAD.match(self._text, self._at)
        bare = _BARE_BETWEEN_SEMICOLONS if semicolons else _BARE_IN_LIST
        copy, count = "[" + self._gap(), 0
        while not self._skip("]"):
            if re.fullmatch("[0-9],0[0-9]", self._text[self._at - 2 : self._at + 2]):
                raise refusal(say("commas_in_list"))
            copy += self._value((*address, count), bare, depth) + self._gap()
            count += 1
            if self._skip(",") or self._skip(";"):
                copy += "," + self._gap()
            elif not self._next_is("]"):
                raise refusal(say("bad_brackets"))
        return copy + "]"

    def _braces(self, address: Address, depth: int) -> str:
        """Reads `{…}` and returns its copy, on one line."""
        self._at += 1
        copy = "{" + self._gap_in_braces()
        while not self._skip("}"):
            inner, key = self._key_and_equals(address, "bad_brackets")
            copy += key + self._value(inner, _BARE_IN_BRACES, depth) + self._gap_in_braces()
            if self._skip(",") or self._skip(";"):
                gap = self._gap_in_braces()
                copy += gap if self._next_is("}") else f",{gap}"
            elif not self._next_is("}"):
                raise refusal(say("bad_brackets"))
        return copy + "}"

    def _gap(self) -> str:
        """Reads the spaces, comments and line ends between the items of a list."""
        copy = self._spaces() + self._comment()
        while self._skip("\n"):
            copy += "\n" + self._spaces() + self._comment()
        return copy

    def _gap_in_braces(self) -> str:
        """Reads a gap in `{…}`. TOML wants braces on one line, so its comments move above the statement."""
        gap = self._gap()
        self._moved_comments += re.findall("#.*", gap)
        return " " if "\n" in gap else gap

    def _line_end(self) -> str:
        """Reads the spaces and the comment that may end a line, and refuses anything else."""
        copy = self._spaces() + self._comment()
        if self._at == len(self._text):
            return copy
        if not self._skip("\n"):
            raise refusal(say("after_value", text=shown(self._take(_REST).strip())))
        return copy + "\n"

    def _spaces(self) -> str:
        """Reads blanks; the unusual ones come back as plain spaces."""
        return re.sub("[^ \t]", " ", self._take(_SPACES))

    def _comment(self) -> str:
        """Reads a comment, if one is next; control characters come back as spaces."""
        return _CONTROL.sub(" ", self._take(_COMMENT))

    def _take(self, pattern: re.Pattern[str]) -> str:
        """Reads what the pattern matches here, which may be nothing."""
        found = pattern.match(self._text, self._at)
        self._at = found.end() if found else self._at
        return found[0] if found else ""

    def _next_is(self, letters: Collection[str]) -> bool:
        """Whether the next character is one of these. It is not read."""
        return self._at < len(self._text) and self._text[self._at] in letters

    def _skip(self, sign: str) -> bool:
        """Reads the sign if it is next, and says whether it was."""
        if found := self._text.startswith(sign, self._at):
            self._at += len(sign)
        return found

    def _line(self) -> int:
        """The number of the line that is being read, from 1."""
        return bisect_left(self._line_breaks, self._at) + 1

    def _give_up_line(self, start: int, error: Refusal) -> str:
        """Records a refusal at the line of the character `start`, and reads from there to that line's end."""
        self._at = start
        self.faults += placed(error, self._file, self._line())
        return self._take(_REST)


def _is_toml(value: str) -> bool:
    """Whether a value is valid TOML as it stands."""
    if _STRICT_NUMBER.fullmatch(value):
        return True
    try:
        tomllib.loads(f"v={value}")
    except ValueError:
        return False
    return True


def _quoted(text: str) -> str:
    """A text as a TOML string."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
