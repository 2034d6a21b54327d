"""What goes on the sheets, and in what order: as `[sheet] contents` lists it, or else as the course does."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import groupby

from planmaker.drawing.canvas.figure import NOTHING
from planmaker.drawing.contents import all_panels
from planmaker.drawing.figures.mechanism.mechanism_panels import positions_panels
from planmaker.drawing.figures.plans.plan_panels import velocity_positions
from planmaker.drawing.layout.measuring import Measurer
from planmaker.drawing.layout.panel_layout import UNPACKED_SHEETS, Layout, Placed
from planmaker.drawing.layout.panels import Panel, PanelMaker, ScaleRule, Tie, analysed, constant
from planmaker.drawing.layout.sheet_breaks import NO_LIMIT, SheetLimit
from planmaker.drawing.layout.size_choices import SET_FILL
from planmaker.plans.solution import Progress, Solution
from planmaker.wording import Fault, Message

_USUAL_LINKS, _USUAL_POSITIONS = 5, 12
"""The largest assignment for which the course sets the number of sheets."""
_FEW_ANALYSED = 2  # the forces of so many positions may share sheets
_MOST_REPEATED_LINKS = 9  # a larger mechanism would be unreadable at the scale of its groups
_A3_FOR_POSITION, _A3_FOR_TURN = 3, 6
_MORE_A3 = {"dynamics": 2, "synthesis": 1}  # for each topic beyond the usual assignment
_MORE_A1_COST = 25.0  # of a second A1 for one topic: more than that of superposed positions a step too small
_OWN_LIMIT_COST = 1.5  # of a sheet past a number that is ours and not the course's
_TOO_ROOMY = 0.66  # a set of one large sheet that is less used than this is better drawn on smaller paper
_MOST_PLANNINGS = 3  # each finds the true sizes of the figures that it chose
_BESIDE_WORTH = 1.0  # in sheets: that of a load's diagram standing beside its stroke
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
    if maker.narrow:
        panels = (part for panel in panels for part in _results_apart(maker, panel))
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
    """Each sheet's placed figures for a few analysed positions, by the best layout.

    If the figures prove too large for the sheets as planned, or a sheet is half empty, the set is planned
    anew with their true sizes, and the best attempt is kept.
    """
    limit, measurer = _sheet_limit(maker, solution, panels), Measurer(maker)
    loads_apart = cache(partial(_loads_apart, maker, solution, panels))
    attempts = []
    for tried in range(_MOST_PLANNINGS):
        layout = _best_layout(measurer, solution, _loads_first(maker, panels), limit)
        if not (maker.room.largest or layout.satisfactory) and loads_apart():
            other = _best_layout(measurer, solution, _loads_first(maker, loads_apart()), limit)
            layout = other if other.cost + _BESIDE_WORTH < layout.cost else layout
        attempts.append((layout, sheets := layout.sheets(progress)))
        if len(sheets) > UNPACKED_SHEETS or (layout.as_planned and (tried or not layout.half_empty)):
            break
    layout, sheets = min(attempts, key=lambda attempt: attempt[0].drawn_cost)
    notices += layout.notices
    if maker.room.large and len(sheets) == 1 and layout.fill < _TOO_ROOMY:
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


def _results_apart(maker: PanelMaker, panel: Panel) -> list[Panel]:
    """A panel; or, if writing would take half a sheet from a polygon, the polygon and then its results."""
    if not (panel.subject.kind == "polygon" and panel.rule and panel.below.marks):
        return [panel]
    if panel.above(panel.rule.start).box.height + panel.below.box.height < maker.room.clear.imag / 2:
        return [panel]
    subject = panel.subject._replace(kind="polygon-results")
    results = Panel(subject, (), constant(panel.below), tie="group", topic=panel.topic, writing=True)
    return [replace(panel, below=NOTHING, others=(), small=None), results]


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


def _best_layout(
    measurer: Measurer, solution: Solution, panels: Sequence[Panel], limit: SheetLimit
) -> Layout:
    """The best layout of these panels, by their estimated sizes.

    The force analysis opens a sheet with the mechanism and acceleration plans of its position, unless all is
    on one sheet, or the paper is too small to repeat them.
    """
    maker = measurer.maker

    def layout(own: Sequence[Panel]) -> Layout:
        """The table of forces goes after the lever, unless on small paper the sheets are better without."""
        ordered = list(_results_last(own))
        first = Layout(maker, ordered, limit, measurer)
        if maker.room.large or ordered == list(own) or first.satisfactory:
            return first
        return min(first, Layout(maker, own, limit, measurer), key=lambda each: each.cost)

    def opened(repeat: bool, with_table: bool = False) -> Layout:
        own = list(_before_forces(maker, panels, solution, repeat, with_table))
        return layout(_by_topic(own) if solution.turn and maker.room.large else own)

    def cost(each: Layout) -> float:
        """The repeated plans are worth something, but not half empty sheets or crowded groups."""
        worthy = each is full and each.readable and each.fill >= SET_FILL
        return each.cost - (_REPEATS_WORTH if worthy else 0.0)

    if solution.turn and maker.room.large:
        return min(opened(repeat=True), opened(repeat=True, with_table=True), key=lambda each: each.cost)
    few_links = solution.structure.moving_links <= _MOST_REPEATED_LINKS
    if maker.narrow or not (few_links and any(panel.subject.kind == "group" for panel in panels)):
        return layout(panels)
    if not solution.turn:
        plain = layout(panels)
        return plain if plain.planned == 1 else min(plain, full := opened(repeat=True), key=cost)
    if (full := opened(repeat=True)).planned <= full.most_sheets and full.readable:
        return full
    return min(full, opened(repeat=False), opened(repeat=False, with_table=True), key=cost)


def _sheet_limit(maker: PanelMaker, solution: Solution, panels: Sequence[Panel]) -> SheetLimit:
    """The course's number of sheets, where it sets one."""
    topics, positions = {panel.topic for panel in panels}, solution.mechanism.positions
    if maker.narrow or (positions and positions.count > 2 * _USUAL_POSITIONS):
        return NO_LIMIT
    if maker.room.largest:
        return SheetLimit(len(topics - {"structure", "synthesis"}), _MORE_A1_COST)
    usual = solution.structure.moving_links <= _USUAL_LINKS and len(analysed(solution)) <= 1
    turns = solution.turn.turns if solution.turn else 1
    if not usual or (positions and positions.count > turns * _USUAL_POSITIONS):
        return NO_LIMIT
    more = sum(_MORE_A3.get(topic, 0) for topic in topics)
    on_a3 = (_A3_FOR_TURN if solution.turn else _A3_FOR_POSITION) + more
    if maker.room.large:
        return SheetLimit(math.ceil(on_a3 * 2 / 3), _OWN_LIMIT_COST)
    return SheetLimit(on_a3, _OWN_LIMIT_COST) if more else SheetLimit(on_a3)


def _loads_apart(maker: PanelMaker, solution: Solution, panels: Sequence[Panel]) -> list[Panel]:
    """The panels with each load's diagram as a figure of its own; none if they have that already."""
    own = [at for at, panel in enumerate(panels) if panel.subject.kind in ("positions", "load")]
    apart = list(positions_panels(replace(maker, loads_apart=True), solution))
    return [*panels[: own[0]], *apart, *panels[own[-1] + 1 :]] if len(apart) > len(own) else []


def _loads_first(maker: PanelMaker, panels: Sequence[Panel]) -> Sequence[Panel]:
    """The panels, with the loads' diagrams moved before the superposed positions.

    On A3 they then stand under the structure, and leave the positions the sheet's whole height.
    """
    kinds = [panel.subject.kind for panel in panels]
    if maker.narrow or maker.room.large or not {"positions", "load"} <= set(kinds):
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
            panel, first = panel if maker.room.large else replace(panel, tie="group"), "none"
        yield panel
