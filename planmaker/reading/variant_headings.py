"""The headings of a table of variants: which column names the variants, which give values, which remark."""

import re
from collections.abc import Collection, Mapping, Sequence

from planmaker.frozen import frozen
from planmaker.reading.faults import shown, together
from planmaker.reading.syntax.formulas import find_name
from planmaker.reading.syntax.spelling import advice, folded, nearest, plain_signs
from planmaker.reading.syntax.table_files import Row
from planmaker.reading.syntax.units import find_unit
from planmaker.wording import Fault, Message, messages_of

say = messages_of("batch")
WORDS_FOR_VARIANT = tuple(map(folded, ("вариант", "вар", "в", "variant", "var", "v", "№", "no", "n")))

_HEADING = re.compile(r"([^\s,(\[]+?)\s*(?:,\s*(.+)|[(\[](.+)[)\]]|(?<=\s)(?:в\s+)?(\S.*)|([°º˚⁰%]))")
_LONGEST_HEADING = 100
_SUBJECTS = {
    "variant": r"((№|номер|no\.?) ?)?(вар(иант\w*|\.|\b)|variant|var\b)",
    "count": r"(№|#|n[oº°]?\.?|номер|number|п/п)( ?п/?п)?$",
    "person": r"ф\.? ?и\.? ?о\b|фамили|студент|имя\b|(sur|full )?name|student",
    "record": r"групп|шифр|курс\b|дата|срок|оценк|балл|(№ ?|номер )?(зач[её]т|групп|студ)"
    r"|group|date|grade|id$",
    "footnote": r"прим(еч\w*|\.)|замечани|комментари|указани|где\b|составил"
    r"|notes?\b|remarks?\b|comment",
    "total": r"(итого|всего|сумма|среднее|total|sum|average)\W*$",
    "unit": r"ед(\.|\b|иниц)|размерност|units?\b",
    "description": r"параметр|наименовани|название|величин|parameter|quantity|description",
}
"""How a heading about each subject begins."""
_NOT_VALUES = ("variant", "count", "person", "record", "footnote")


@frozen
class Headings:
    """What each column of a table of variants holds. Columns are counted from 0."""

    name: int
    """The column of the variants' names."""
    given: Mapping[int, tuple[str, str]]
    """The name in `[given]`, and the heading's unit if it has one."""
    remarks: Mapping[int, str]
    unused: Sequence[str]
    """The headings of those remarks that hold numbers, and so may have been meant as values."""


def is_about(heading: str, *subjects: str) -> bool:
    """Whether a heading begins as one about any of these `_SUBJECTS` does."""
    return any(re.match(_SUBJECTS[subject], heading, re.IGNORECASE) for subject in subjects)


def is_number(cell: str) -> bool:
    """Whether a cell is a number, with or without a unit."""
    found = re.fullmatch(r"[-+]? ?[.,]?[0-9][-0-9.,/*^eE+ ]*(.*)", plain_signs(cell[:_LONGEST_HEADING]))
    return bool(found and (not found[1] or find_unit(found[1])))


def words_of(text: str) -> list[str]:
    """A text's words and numbers, for comparing: `Вар07` gives `вар` and `7`."""
    found = re.findall(r"[0-9]+|[^\W\d_]+", folded(text.removesuffix(".0")))
    return [word.lstrip("0") or "0" for word in found]


def unit_in(description: str) -> str:
    """The unit that ends a description such as `Длина кривошипа, мм`; empty if there is none."""
    tail = re.split(r",| [(\[]", description)[1:]
    return next((unit for each in tail[-1:] if find_unit(unit := each.strip(" )]"))), "")


def given_in(heading: str, known: Collection[str]) -> tuple[str, str] | None:
    """The name and the unit in a heading such as `l1`, `l1, мм` or `Длина кривошипа l1, мм`."""
    heading = heading[:_LONGEST_HEADING]
    starts = [0, *(gap.end() for gap in re.finditer(r"(?<=[^\W\d]{3}),? +", heading))]
    for start in starts[:1] if is_about(heading, *_NOT_VALUES) else starts:
        found = _HEADING.fullmatch(heading[start:])
        typed, unit = (found[1], found[found.lastindex or 0]) if found else (heading[start:], "")
        name = find_name(typed, known)
        # After words, «в» is a preposition, «м» a unit, and a capital B a point: none stands for a name.
        if start and (plain_signs(typed) != name or find_unit(heading[start:])):
            continue
        if name and (not unit or find_unit(unit)):
            return name, unit
    return None


def read_headings(header: Row, body: Sequence[Row], known: Collection[str], file: str) -> Headings:
    """What each column holds: the variants' names, a value of `[given]`, or a remark.

    Refuses a name that is given twice, values with no heading, and a likely misspelling.
    """
    cells, faults = header.cells, list[Message]()
    filled = [[row.cells[at] for row in body if row.cells[at]] for at in range(len(cells))]
    numeric = [2 * sum(map(is_number, column)) > len(column) for column in filled]
    given = {at: found for at, cell in enumerate(cells) if (found := given_in(cell, known))}
    names = [name for name, _ in given.values()]
    if 0 in given and is_about(cells[0], "count") and names.count(given[0][0]) > 1:
        names.remove(given.pop(0)[0])
    faults += [say("column_twice", name=name) for name in dict.fromkeys(names) if names.count(name) > 1]
    others = [at for at in range(len(cells)) if at not in given]
    # Past the first column, a bare n is more likely a speed than a count.
    plain = [
        at for at in others if is_about(cells[at], *_NOT_VALUES) and not (at and cells[at] in ("n", "N"))
    ]
    slips = {at: near for at in others if at not in plain and (near := _meant(cells[at], known, names))}
    slips = {at: near for at, near in slips.items() if numeric[at] or len(cells[at].split()) == 1}
    faults += [
        say("unknown_column", name=shown(cells[at]), advice=advice(near, known)) for at, near in slips.items()
    ]
    candidates = [
        *(at for subject in ("variant", "count") for at in others if is_about(cells[at], subject)),
        *(at for at in others if at == 0 or is_about(cells[at], "person")),
    ]
    if not candidates:
        faults.append(say("no_names", name=shown(cells[0])))
    rest = [at for at in others if at not in candidates[:1] and (cells[at] or filled[at])]
    faults += [say("no_heading", number=at + 1) for at in rest if not cells[at] and numeric[at]]
    if faults:
        raise together(Fault(message, file, header.number) for message in faults)
    remarks = {
        at: cells[at] if cells[at] and cells.count(cells[at]) == 1 else f"{cells[at]} ({at + 1})".strip()
        for at in rest
    }
    unused = [shown(cells[at]) for at in rest if at not in plain and (numeric[at] or _is_symbol(cells[at]))]
    return Headings(candidates[0], given, remarks, unused)


def _is_symbol(heading: str) -> bool:
    """Whether a heading starts with a quantity's letters, as `l3, мм` does, and not with a word."""
    return bool(re.match(r"[^\W\d]{1,2}(\b|[_\d])", heading))


def _meant(heading: str, known: Collection[str], supplied: Collection[str]) -> str | None:
    """The name of `[given]` that a heading likely misspells: a near one, or an absent one a letter away."""
    typed = re.split(r"[,(\[]", heading)[0].strip()
    typed = next(
        (word for word in typed.split()[-1:] if re.match("[A-Za-z]", word) and _is_symbol(word)), typed
    )
    absent = (name for name in known if name not in supplied and _one_slip_apart(folded(typed), folded(name)))
    return (nearest(typed, known) or next(absent, None)) if typed else None


def _one_slip_apart(typed: str, name: str) -> bool:
    """Whether one letter is added, lost or changed, or two have changed places."""

    def shortened(text: str) -> set[str]:
        """The text itself, and each text that has one letter fewer."""
        return {text, *(text[:at] + text[at + 1 :] for at in range(len(text)))}

    return bool(shortened(typed) & shortened(name))
