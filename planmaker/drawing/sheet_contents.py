"""What goes on the sheets, and in what order: as `[sheet] contents` lists it, or else as the course does."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from planmaker.drawing.contents import all_panels
from planmaker.drawing.figures.plans.plan_panels import velocity_positions
from planmaker.drawing.layout.measuring import Measurer
from planmaker.drawing.layout.panel_layout import Layout, Placed
from planmaker.drawing.layout.panels import Panel, PanelMaker, ScaleRule, Tie, analysed
from planmaker.drawing.layout.sheet_breaks import NO_LIMIT, SheetLimit
from planmaker.plans.solution import Progress, Solution
from planmaker.wording import Fault, Message

_USUAL_LINKS, _USUAL_POSITIONS = 5, 12
"""The largest assignment for which the course sets the number of sheets."""
_FEW_ANALYSED = 2  # the forces of so many positions may share sheets
_MOST_REPEATED_LINKS = 9  # a larger mechanism would be unreadable at the scale of its groups
_A3_FOR_POSITION, _A3_FOR_TURN = 3, 6
_MORE_A3 = {"dynamics": 2, "synthesis": 1}  # for each topic beyond the usual assignment
_OWN_LIMIT_COST = 1.5  # of a sheet past a number that is ours and not the course's
_TOO_ROOMY = 0.66  # a set of one large sheet that is less used than this is better drawn on smaller paper
_REPEATS_WORTH = 1.2  # in sheets: the repeated plans may add one, if it is well filled


def laid_out(
    maker: PanelMaker, solution: Solution, notices: list[Fault], progress: Progress | None
) -> Iterator[list[Placed]]:
    """Each sheet's figures in their places. What the user should be told is added to `notices`."""
    shown = velocity_positions(solution)
    named = (
        (entry.name, panel)
        for entry, panel in all_panels(maker, solution)
        if panel.subject.kind != "velocity" or panel.subject.position in shown
    )
    if solution.mechanism.sheet.contents:
        return _as_listed(maker, list(named), notices)
    panels: Iterable[Panel] = (panel for _, panel in named)
    if not maker.room.large:
        # A small sheet cannot hold a large group with all that goes with it, and the polygon needs it most.
        untied = (replace(panel, tie="group") if panel.subject.kind == "leads" else panel for panel in panels)
        panels = _put_off(untied, "leads", ("moments", "polygon"))
    if len(analysed(solution)) > _FEW_ANALYSED:
        return _by_position(maker, solution, panels, notices, progress)
    return _as_usual(maker, solution, list(panels), notices, progress)


def _as_usual(
    maker: PanelMaker,
    solution: Solution,
    panels: Sequence[Panel],
    notices: list[Fault],
    progress: Progress | None,
) -> Iterator[list[Placed]]:
    """Each sheet's placed figures for a few analysed positions, by the best layout or a shorter next one."""
    limit = _sheet_limit(maker, solution, panels)
    if not (maker.narrow or maker.room.large):
        panels = _loads_first(panels)
    options = _layouts(maker, solution, panels, limit)
    layout = next(options)
    sheets = layout.sheets(progress)
    # The figures may prove larger than was estimated, and then the next best layout has its turn.
    if (
        len(sheets) > layout.most_sheets
        and (other := next(options, None))
        and len(fewer := other.sheets()) < len(sheets)
    ):
        layout, sheets = other, fewer
    notices += layout.notices
    if maker.room.large and len(sheets) == 1 and layout.fills[0] < _TOO_ROOMY:
        notices.append(solution.mechanism.source.fault("sheet.format", Message("layout.too_roomy")))
    yield from sheets


def _by_position(
    maker: PanelMaker,
    solution: Solution,
    panels: Iterable[Panel],
    notices: list[Fault],
    progress: Progress | None,
) -> Iterator[list[Placed]]:
    """Each position's forces on sheets of their own, so that only one position's figures are in memory."""
    settled: dict[ScaleRule, float] = {}
    count = len(analysed(solution)) + 2
    panels = _before_forces(maker, _results_last(panels), solution, repeat=not maker.narrow)
    last = analysed(solution)[-1].name  # The diagrams of forces, which have no position, go with this one.
    runs = groupby(panels, lambda panel: panel.topic == "forces" and (panel.subject.position or last))
    for done, (forces, run) in enumerate(runs, 1):
        limit = SheetLimit(1) if forces and maker.room.largest else NO_LIMIT
        layout = Layout(maker, _by_topic(list(run)), limit, settled=settled)
        yield from layout.each_sheet()
        settled = settled or layout.settled
        notices += layout.notices
        if progress:
            progress(min(done, count), count)


def _results_last(panels: Iterable[Panel]) -> Iterator[Panel]:
    """The panels, with the table of a position's forces moved after its lever, which checks them."""
    return _put_off(panels, "force-results", ("lever", "lever-equation"))


def _put_off(panels: Iterable[Panel], kind: str, passed: Collection[str]) -> Iterator[Panel]:
    """The panels, with those of one kind moved after those of the `passed` kinds that follow them."""
    waiting: list[Panel] = []
    for panel in panels:
        if panel.subject.kind == kind:
            waiting.append(panel)
            continue
        if panel.subject.kind not in passed:
            yield from waiting
            waiting.clear()
        yield panel
    yield from waiting


def _as_listed(
    maker: PanelMaker, named: Sequence[tuple[str, Panel]], notices: list[Fault]
) -> Iterator[list[Placed]]:
    """Each sheet's placed figures as `sheet.contents` lists them, with notices of absence or overflow."""
    mechanism, measurer = maker.style.mechanism, Measurer(maker)
    lists = mechanism.sheet.contents
    settled: dict[ScaleRule, float] = {}
    for name in dict.fromkeys(name for names in lists for name in names):
        if not any(name == own for own, _ in named):
            notices.append(mechanism.source.fault("sheet.contents", Message("layout.absent", name=name)))
    for number, names in enumerate(lists, 1):
        panels = [panel for name in names for own, panel in named if own == name]
        layout = Layout(maker, [replace(panel) for panel in panels], SheetLimit(1), measurer, settled)
        sheets = layout.sheets()
        yield from sheets
        settled = layout.settled
        notices += layout.notices
        if sheets[1:]:
            message = Message("layout.overflow", number=number, count=len(sheets))
            notices.append(mechanism.source.fault("sheet.contents", message))


def _layouts(
    maker: PanelMaker, solution: Solution, panels: Sequence[Panel], limit: SheetLimit
) -> Iterator[Layout]:
    """The layouts to try for these panels.

    The best first. The force analysis opens a sheet with the mechanism and acceleration plans of its
    position, unless all is on one sheet, or the paper is too small to repeat them."""
    measurer = Measurer(maker)

    def layout(own: Sequence[Panel]) -> Layout:
        """The table of forces goes after the lever, unless on small paper the sheets are better without."""
        ordered = list(_results_last(own))
        first = Layout(maker, ordered, limit, measurer)
        if maker.room.large or ordered == list(own) or first.satisfactory:
            return first
        return min(first, Layout(maker, own, limit, measurer), key=lambda each: each.cost)

    repeated = list(_before_forces(maker, panels, solution))
    if solution.turn and maker.room.large:
        tabled = list(_before_forces(maker, panels, solution, with_table=True))
        yield min((layout(_by_topic(each)) for each in (repeated, tabled)), key=lambda each: each.cost)
    elif (
        maker.narrow
        or solution.structure.moving_links > _MOST_REPEATED_LINKS
        or not any(panel.subject.kind == "group" for panel in panels)
    ):
        yield layout(panels)
    elif solution.turn:
        if (full := layout(repeated)).planned <= full.most_sheets:
            yield full
        yield layout(list(_before_forces(maker, panels, solution, repeat=False)))
    else:
        plain = layout(panels)
        if plain.planned > 1:
            full = layout(repeated)
            if full.planned <= full.most_sheets and full.cost < plain.cost + _REPEATS_WORTH:
                yield full
        yield plain


def _sheet_limit(maker: PanelMaker, solution: Solution, panels: Sequence[Panel]) -> SheetLimit:
    """The course's number of sheets, where it sets one."""
    topics, positions = {panel.topic for panel in panels}, solution.mechanism.positions
    if maker.narrow or (positions and positions.count > 2 * _USUAL_POSITIONS):
        return NO_LIMIT
    if maker.room.largest:
        return SheetLimit(len(topics - {"structure", "synthesis"}))
    usual = solution.structure.moving_links <= _USUAL_LINKS and len(analysed(solution)) <= 1
    turns = solution.turn.turns if solution.turn else 1
    if not usual or (positions and positions.count > turns * _USUAL_POSITIONS):
        return NO_LIMIT
    more = sum(_MORE_A3.get(topic, 0) for topic in topics)
    on_a3 = (_A3_FOR_TURN if solution.turn else _A3_FOR_POSITION) + more
    if maker.room.large:
        return SheetLimit(math.ceil(on_a3 * 2 / 3), _OWN_LIMIT_COST)
    return SheetLimit(on_a3, _OWN_LIMIT_COST) if more else SheetLimit(on_a3)


def _loads_first(panels: Sequence[Panel]) -> Sequence[Panel]:
    """The panels, with the loads' diagrams moved before the superposed positions.

    On A3 they then stand under the structure, and leave the positions the sheet's whole height.
    """
    kinds = [panel.subject.kind for panel in panels]
    if "positions" not in kinds or "load" not in kinds:
        return panels
    at, count = kinds.index("positions"), kinds.count("load")
    loads, rest = panels[at + 1 : at + 1 + count], panels[at + 1 + count :]
    return [*panels[:at], *loads, replace(panels[at], tie="near"), *rest]


def _by_topic(panels: Sequence[Panel]) -> list[Panel]:
    """The panels, tied so that the dynamics and the forces each begin a new sheet."""
    found: list[Panel] = []
    for topic, (first, *rest) in groupby(panels, lambda panel: panel.topic):
        found += [replace(first, tie="sheet") if topic in ("dynamics", "forces") else first, *rest]
    return found


def _before_forces(
    maker: PanelMaker,
    panels: Iterable[Panel],
    solution: Solution,
    repeat: bool = True,
    with_table: bool = False,
) -> Iterator[Panel]:
    """The panels, with the mechanism plan (and if `repeat` the acceleration plan) before a position's forces.

    A turn's mechanism plan is only there, since the figure of its positions has already shown it.
    So may be the table of that position, since the sheet of kinematics has the tables of all positions.
    """
    kinds = ["mechanism", "acceleration"] if repeat else ["mechanism"]
    moved = (["mechanism", "results"] if with_table else ["mechanism"]) if solution.turn else []
    loaded = {position.name for position in analysed(solution) if position.construction.forces}
    waiting: dict[str, list[Panel]] = {}
    first: Tie = "sheet" if repeat else "none"
    for panel in panels:
        kind, position = panel.subject[:2]
        if kind in (*kinds, *moved) and position in loaded:
            tie: Tie = "sequel" if kind == "results" else "pair"
            waiting.setdefault(position, []).append(replace(panel, topic="forces", cell=None, tie=tie))
            if kind in moved:
                continue
        if panel.topic == "forces" and (plans := waiting.pop(position, None)):
            mechanism, *others = plans
            yield replace(mechanism, rule=mechanism.rule and replace(mechanism.rule), tie=first)
            yield from others
            panel, first = panel if maker.room.large else replace(panel, tie="pair"), "none"
        yield panel
