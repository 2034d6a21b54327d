"""The note while it is being written: its blocks, and the numbers of all that is numbered."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.layout.panels import Panel, Subject, Topic
from planmaker.drawing.text.ruled_tables import Table as SheetTable
from planmaker.drawing.text.ruled_tables import TableEntry
from planmaker.model import Rows as LoadRows
from planmaker.note.document import (
    Atom,
    Block,
    Formula,
    Fraction,
    Heading,
    Legend,
    Math,
    Numbered,
    Paragraph,
    Picture,
    Table,
    Words,
    formula_reference,
    formulas,
    listed,
    minus_if,
    printable,
    reference,
    sign,
    text,
)
from planmaker.note.page_figures import Figures
from planmaker.note.sentences import Argument, Sentences, prose, sentences
from planmaker.note.steps.step_context import StepContext
from planmaker.plans.scene import Scene
from planmaker.plans.solution import Position, Solution

Rows = Sequence[Sequence[Words]]


class NoteBuilder:
    def __init__(self, texts: Sentences, solution: Solution, figures: Figures) -> None:
        self.texts = texts
        self.solution = solution
        self.mechanism = solution.mechanism
        self.figures = figures
        self.scene = Scene(solution.mechanism, solution.structure, solution.positions[0].state)
        self.blocks: list[Block] = []
        self._sections: list[int] = []
        own = (" ".join(entry.split()) for entry in solution.mechanism.sources)
        self.sources = [*dict.fromkeys(filter(None, own))]
        """The file's own sources, then the standard works in the order they are cited."""
        self.findings: list[Words] = []
        """Sentences that the sections leave for the conclusion."""
        self.peaks: list[Words] = []
        """Those on the greatest values of the cycle."""
        self.lever_verdicts: set[str] = set()
        """What the checks by the lever came to."""
        self.load_tables: dict[LoadRows, Words] = {}
        """The number of the table that shows each load's rows."""
        self._contexts: dict[str, StepContext] = {}
        self._counts: Counter[Numbered] = Counter()
        self._explained: set[str] = set()

    def add(self, *blocks: Block) -> None:
        """Adds blocks. A formula gets its number, and a legend of the symbols that are new in it."""
        for block in blocks:
            if isinstance(block, Formula):
                self._add_formula(block)
                continue
            if isinstance(block, Paragraph):
                self._new_meanings(_atoms(block.words))  # A sentence explains the symbols that it brings in.
                block = replace(block, words=_with_ends_tied(tuple(map(_with_dash_tied, block.words))))
            self.blocks.append(block)

    def formula(self, *rows: Math, system: bool = False) -> Words:
        """Adds a block of formulas, and returns the words `(7)` that refer to it."""
        self.add(formulas(*rows, system=system))
        return self.last_formula

    def paragraph(self, *parts: Words) -> None:
        """Adds a paragraph of those sentences that are not empty, if there are any."""
        if any(parts):
            self.add(sentences(*parts))

    def work(self, key: str, /, *rows: Math, **arguments: Argument) -> None:
        """Adds the sentence `key`, and the formulas that it leads to, if any."""
        self.add(self.texts.tell(key, **arguments), *([formulas(*rows)] if rows else []))

    @property
    def last_formula(self) -> Words:
        """The words `(7)` that refer to the latest numbered formula."""
        return formula_reference(str(self._counts["formula"]))

    def cite(self, *keys: str) -> Words:
        """The words `[1, 3]` for works such as `sources.artobolevsky`, which are added to the sources."""
        works = [self.texts.plain(key) for key in keys]
        self.sources += [work for work in dict.fromkeys(works) if work not in self.sources]
        return source_reference(sorted({self.sources.index(work) + 1 for work in works}))

    def _next(self, what: Numbered) -> Words:
        """Counts one more table, figure or formula, and returns its number."""
        self._counts[what] += 1
        return reference(what, str(self._counts[what]))

    def _add_formula(self, formula: Formula) -> None:
        """Adds a formula, numbered unless it only states values, with a legend of its new symbols."""
        atoms = tuple(each for row in formula.rows for each in _atoms(row))
        meanings = self._new_meanings(atoms)
        if not all(map(_only_states, formula.rows)):
            formula = replace(formula, number=self._next("formula")[0].span.text)
        if not meanings:
            self.blocks.append(formula)
        else:
            *rows, last = formula.rows
            stops = [";"] * (len(meanings) - 1) + ["."]
            lines = [(*meaning, *text(stop)) for meaning, stop in zip(meanings, stops, strict=True)]
            lines[0] = self.texts.say("note.where", meaning=lines[0])
            self.blocks.append(replace(formula, rows=(*rows, (*last[:-1], *sign(",")))))
            self.blocks.append(Legend(tuple(map(_with_ends_tied, lines))))
        if any(each.spare for each in atoms):
            self.tell("note.spare_figures")

    def _new_meanings(self, atoms: Words) -> list[Words]:
        """Each symbol that is met here for the first time, with its meaning. It then counts as explained.

        The symbol that opens a formula is left out, since the sentence before it has named it.
        """
        found = []
        for start, first in enumerate(atoms):
            for symbol, key, meaning in self.texts.meanings.get(first.span, ()):
                if key not in self._explained and atoms[start : start + len(symbol)] == symbol:
                    self._explained.add(key)
                    found += [(*symbol, *text("\u00a0— "), *meaning)] if start else []
        return found

    def sheet_table(self, table: SheetTable, turned: bool = False) -> Rows:
        """The note's rows for a sheet's table of one position, each value spelled as the text has it."""

        def respelled(entry: TableEntry) -> TableEntry:
            return replace(entry, words=tuple(replace(s, text=spell(s.text)) for s in entry.words))

        spell = self.texts.spelling.respelled
        return rows_of([table[0], *([*map(respelled, row)] for row in table[1:])], turned)

    def tell(self, key: str, /, **arguments: Argument) -> None:
        """Adds the wording `key` as a paragraph."""
        self.add(self.texts.tell(key, **arguments))

    @property
    def plan_subject(self) -> Subject:
        """The subject (panel's name) of the mechanism plan, or of the superposed positions."""
        first = self.solution.positions[0]
        return Subject("positions") if self.solution.turn else Subject("mechanism", first.name)

    @property
    def length_scale(self) -> float:
        """The scale, in m per mm, of the mechanism plan or of the superposed positions."""
        return self.figures.scale(self.plan_subject, complex(self.solution.positions[0].state.size))

    def step_context(self, position: Position) -> StepContext:
        """A position's `StepContext`. It is made only once, so that a distance is measured once."""
        if position.name not in self._contexts:
            subject = Subject("mechanism", position.name)
            scale = self.figures.scale(subject) if subject in self.figures.panels else self.length_scale
            context = StepContext(self.texts, self.solution, position, scale, self.table_blocks)
            self._contexts[position.name] = context
        return self._contexts[position.name]

    def when(self, position: Position) -> str:
        """The words ` in position 5`; empty if the note has only one position."""
        return self.texts.plain("note.in_position", name=position.name) if self.solution.turn else ""

    def heading(self, level: int, title: str, numbered: bool = True) -> None:
        """Adds a heading, with the next section number of its level if it is `numbered`."""
        if numbered:
            *outer, last = [*self._sections, 0][:level]
            self._sections = [*outer, last + 1]
        self.add(Heading(level, ".".join(map(str, self._sections)) if numbered else "", printable(title)))

    def table(self, key: str, rows: Rows, prose: tuple[int, ...] = (), **arguments: Argument) -> Words:
        """Adds the sentence `key`, which refers to the table, and the table under `key_caption`.

        Returns the table's number, for later references.
        """
        self.add(*self.table_blocks(key, rows, prose, **arguments))
        return reference("table", str(self._counts["table"]))

    def table_blocks(
        self, key: str, rows: Rows, prose: tuple[int, ...] = (), **arguments: Argument
    ) -> list[Block]:
        """The sentence `key` and its newly numbered table, as blocks that are not yet added."""
        texts, number = self.texts, self._next("table")
        said = texts.tell(key, number=number, **arguments)
        caption = texts.say("note.table", number=number, title=texts.say(f"{key}_caption", **arguments))
        continued = texts.say("note.table_continued", number=number)
        return [said, Table(caption, tuple(map(tuple, rows)), continued, prose)]

    def picture(self, figure: Figure, key: str, **arguments: Argument) -> None:
        """Adds the sentence `key`, and under `key_caption` a figure that is drawn for the note alone."""
        number, texts = self._next("figure"), self.texts
        self.tell(key, where=texts.say("note.in_figure", number=number), **arguments)
        title = texts.say(f"{key}_caption", **arguments)
        self.add(Picture(figure, texts.say("note.figure", number=number, title=title)))

    def figure(
        self,
        subject: Subject,
        key: str,
        factor: Callable[[float], Words] | None = None,
        **arguments: Argument,
    ) -> None:
        """Adds the sentence `key`, which says `where` a sheet's figure is, and the note's copy of it.

        `factor` words a scale factor that the panel does not state itself.
        """
        texts, panel = self.texts, self.figures.panels.get(subject)
        fitted, sheet = panel and self.figures.fitted(panel), self.figures.sheet(subject)
        if not (panel and fitted):
            if sheet:
                self.tell(key, where=texts.say("note.on_sheet", sheet=str(sheet)), **arguments)
            return
        if panel.rule and panel.rule.stated:
            factor = partial(texts.scale, panel.rule.measure)
        number, other = self._next("figure"), self.figures.sheet_scale(subject)
        title = prose(panel.title) or texts.say(f"{key}_caption", **arguments)
        if factor:
            title = texts.say("note.at_scale", title=title, own=factor(fitted.scale))
        said, theirs = "note.in_figure_and_sheet" if sheet else "note.in_figure", Words()
        if factor and other and other != fitted.scale:
            said, theirs = "note.in_figure_rescaled", factor(other)
        where = texts.say(said, number=number, sheet=str(sheet), scale=theirs)
        self.tell(key, where=where, **arguments)
        self.add(Picture(fitted.figure, texts.say("note.figure", number=number, title=title), fitted.turned))

    def closing_figures(self, topic: Topic, prelude: Callable[[Panel], None]) -> None:
        """Adds the figures on a topic whose entries in `CONTENTS` have sentences, each after its own.

        `prelude` first adds whatever else leads up to a figure.
        """
        subsection = None
        for entry, panel in self.figures.listed:
            if not (entry.sentences and panel.title and panel.topic == topic):
                continue
            if entry.subsection and entry.subsection != subsection:
                subsection = entry.subsection
                self.heading(2, self.texts.plain(subsection))
                self.tell(f"{subsection}_method")
            prelude(panel)
            self.figure(panel.subject, entry.sentences[panel.subject.kind])


def source_reference(numbers: Iterable[int]) -> Words:
    """The words `[1, 3]` that refer to sources by their numbers; none if there are no numbers."""
    references = listed(reference("source", str(number)) for number in numbers)
    return references and (*text("["), *references, *text("]"))


def _with_dash_tied(piece: Atom) -> Atom:
    """The atom with an unbreakable space before each dash, since no line may begin with one."""
    if " —" not in piece.span.text:
        return piece
    return replace(piece, span=replace(piece.span, text=piece.span.text.replace(" —", "\u00a0—")))


def _with_ends_tied(words: Words) -> Words:
    """Ties a symbol that ends a clause to the word before it, so that no line begins with it."""
    tied, gap = list(words), None
    for index, piece in enumerate(words):
        if piece.kind == "name":
            continue
        if gap is not None and index > gap + 1 and piece.span.text[:1] in ".,;:":
            tied[gap] = text(f"{tied[gap].span.text[:-1]}\u00a0")[0]
        gap = index if piece.kind == "text" and re.search(r"\w $", piece.span.text) else None
    return tuple(tied)


def _atoms(row: Math) -> Words:
    """A formula's atoms in reading order, without squares, so that ω² is found as ω."""
    atoms: list[Atom] = []
    for piece in row:
        if isinstance(piece, Fraction):
            atoms += [*piece.top, *piece.bottom]
        else:
            atoms.append(piece if isinstance(piece, Atom) else piece.name)
    opened = (i for i, each in enumerate(atoms) if each.span.text == "(" and _is_segment(atoms[i : i + 4]))
    letters = {index + step for index in opened for step in (1, 2)}
    atoms = [each for index, each in enumerate(atoms) if index not in letters]
    return tuple(replace(a, span=replace(a.span, sup="")) if a.span.sup == "2" else a for a in atoms)


def _is_segment(atoms: Sequence[Atom]) -> bool:
    """Whether the atoms begin with a plan's segment, such as (n₁a), whose letters are no quantities."""
    return [a.kind if a.kind == "name" else a.span.text for a in atoms[:4]] == ["(", "name", "name", ")"]


def _only_states(row: Math) -> bool:
    """Whether a line only states a value, as `R₁₂ = R₂₁ = 5 Н` does, and so takes no number."""
    return all(isinstance(piece, Atom) and piece.span.text not in ("+", "−", "·", "/", "→") for piece in row)


def rows_of(table: SheetTable, turned: bool = False) -> Rows:
    """A table of the sheets, with a minus for a clockwise sense; `turned` makes its columns rows."""
    rows = [[(*minus_if(entry.sense < 0), *prose(entry.words)) for entry in row] for row in table]
    return list(zip(*rows, strict=True)) if turned else rows


def without_repeats(rows: Rows) -> Rows:
    """Joins the rows that are equal in every position, under a heading such as `ω₂, ω₃, рад/с`."""
    headings: dict[tuple[Words, ...], list[Words]] = {}
    for (symbol, *unit), *cells in rows:
        headings.setdefault((tuple(unit), *cells), []).append((symbol,))
    return [[(*listed(symbols), *unit), *cells] for (unit, *cells), symbols in headings.items()]
