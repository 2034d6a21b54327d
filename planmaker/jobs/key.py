"""The teacher's key: each variant's givens and results, as numbers in SI units."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import field
from typing import TYPE_CHECKING

from planmaker.frozen import frozen
from planmaker.model import Mechanism
from planmaker.output.spreadsheet import Cell, Page, xlsx_bytes
from planmaker.plans.symbols import Speller
from planmaker.reading.variants import Variant, say
from planmaker.wording import Language, Message, Refusal, plain

if TYPE_CHECKING:
    from planmaker.plans.solution import Position, Solution

KEY = "key.xlsx"
_RESULTS = ("velocity", "acceleration", "force", "omega", "epsilon", "moment")

Cells = Mapping[str, Cell]
"""A row's cells, by column heading."""


@frozen
class KeyRow:
    name: str
    given: Cells
    outcome: str
    folder: str = ""
    results: Cells = field(default_factory=dict)
    """Of the first position that is analysed."""
    turn: Sequence[Cells] = ()
    """Of every position, where there are several."""
    remarks: Cells = field(default_factory=dict)
    """The table's columns of names and remarks."""


def turn_warning(solution: "Solution") -> Message | None:
    """A warning that the first drive's link, a crank by its pair, cannot go round; None if it can."""
    from planmaker.motion.refusals import range_words

    chain, travel = solution.linkage.chain, solution.linkage.travel
    if travel.full or chain.drive.slides or chain.drive.limits:
        return None
    return say("no_full_turn", link=chain.drive.link, range=range_words(chain, travel.low, travel.high))


def solved_row(variant: Variant, solution: "Solution", done: Message, language: Language) -> KeyRow:
    """The row of a variant that was solved. Its outcome is `done`, with any warning about the crank."""
    outcome = "; ".join(each.text(language) for each in (done, turn_warning(solution)) if each)
    results, turn = results_of(solution, language)
    return KeyRow(variant.name, solution.mechanism.given, outcome, "", results, turn, variant.remarks)


def failed_row(
    variant: Variant, refusal: Refusal, reader: Callable[[Mapping[str, str]], Mechanism], language: Language
) -> KeyRow:
    """The row of a variant that was refused, with its givens as numbers if `reader` can read them."""
    reason = " ".join(fault.message.text(language) for fault in refusal.faults)
    given: Cells = variant.given
    with suppress(Refusal):
        given = reader(variant.given).given
    return KeyRow(variant.name, given, say("failed", reason=reason).text(language), remarks=variant.remarks)


def results_of(solution: "Solution", language: Language) -> tuple[Cells, list[Cells]]:
    """The key's cells for the first analysed position, and for each position if there is a turn."""
    from planmaker.plans.implied_rates import with_every_rate

    positions = with_every_rate(solution.positions)
    rows: list[Cells] = [dict(_entries(solution, position, language)) for position in positions]
    first = next((row for row, each in zip(rows, solution.positions, strict=True) if each.analysed), rows[0])
    if stroke := solution.turn and solution.turn.stroke:
        [(name, length)] = stroke.reported.items()
        first = {Message(f"workbook.{name}").text(language): length, **first}
    found = {
        Message("synthesis.found_name", name=name).text(language): each.value
        for name, each in solution.mechanism.found.items()
    }
    first = {**found, **first}
    if solution.dynamics:
        from planmaker.note.dynamics_cells import dynamics_summary

        first = {**dynamics_summary(solution.dynamics, language), **first}
    return first, rows if solution.turn else []


def _entries(solution: "Solution", position: "Position", language: Language) -> Iterator[tuple[str, Cell]]:
    """A position's results for the key, vectors as magnitudes, without reactions that statics leaves open."""
    speller, balance = Speller(solution.mechanism, language), position.equilibrium
    loose = [set(each.pair.links) for each in balance.reactions if not each.determinate] if balance else []
    if solution.turn:
        yield Message("workbook.position").text(language), position.name
    if solution.dynamics:
        from planmaker.drawing.canvas.style import Style
        from planmaker.note.dynamics_cells import dynamics_columns

        place = [position.state.drives[0].position]
        columns = dynamics_columns(Style(solution.mechanism, language), solution.dynamics, place)
        yield from ((heading, value) for heading, (value,) in columns.items())
    for symbol, value in position.construction.values.items():
        if symbol.measure in _RESULTS and not (symbol.kind in ("R", "MR") and set(symbol.index) in loose):
            heading = f"{plain((speller.symbol(symbol),))}, {symbol.unit.text(language)}"
            yield heading, value.real if symbol.turns else abs(value)


def key_bytes(rows: Sequence[KeyRow], given: Sequence[str], language: Language) -> bytes:
    """The key as XLSX. Left of its column of outcomes, the first page can be read as a table of variants."""

    def page(name: str, front: Sequence[str], lines: Sequence[tuple[Sequence[Cell], Cells]]) -> Page:
        """A worksheet with the `front` columns, then a column for each heading that any line has."""
        headings = list(dict.fromkeys(heading for _, cells in lines for heading in cells))
        body = [[*first, *(cells.get(heading) for heading in headings)] for first, cells in lines]
        return Page(say(name).text(language), [[*front, *headings], *body])

    variant, outcome, folder = (
        say(f"column_{key}").text(language) for key in ("variant", "outcome", "folder")
    )
    remarks = list(dict.fromkeys(heading for row in rows for heading in row.remarks))
    front = [variant, *remarks, *given, outcome, folder]
    lines = []
    for row in rows:
        stated = [*(row.remarks.get(each) or None for each in remarks), *map(row.given.get, given)]
        lines.append(([row.name, *stated, row.outcome, row.folder or None], row.results))
    pages = [page("page_key", front, lines)]
    if turns := [([row.name], cells) for row in rows for cells in row.turn]:
        pages.append(page("page_positions", [variant], turns))
    return xlsx_bytes(pages)
