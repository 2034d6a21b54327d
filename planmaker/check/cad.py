"""A student's plans, read from a DXF.

The points are found from the drawing alone: its lines, marks and letters. Of the solution only the names
are used, and which of them the method joins by a vector; never where a point ought to be. The crank pin's
vector, which is given, is the one exception: it tells apart plans of several unnamed positions, and sets
the scale of a plan that states none.
"""

import cmath
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import median

from planmaker.check.answers import Answers
from planmaker.check.cad_figures import Figure, figures_in
from planmaker.check.cad_file import read_document, say
from planmaker.check.cad_ink import Ink, spaces
from planmaker.check.cad_net import SNAP, Label, Net, distance, gap
from planmaker.check.cad_text import joined
from planmaker.check.cad_words import names_in, pole_of
from planmaker.drawing.rates import shown_nodes
from planmaker.drawing.style import LABEL_MM
from planmaker.geometry import Box
from planmaker.model import Mechanism, Scales
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import Equations, Plan
from planmaker.plans.symbols import POLE, Node, PlanKind
from planmaker.reading.faults import placed, refusal, shown
from planmaker.wording import Fault, Message, Refusal

KINDS: tuple[PlanKind, ...] = ("velocity", "acceleration")
_LETTERS_MM = 1.2, 14.0
"""With labels outside these heights, the drawing's unit is not the millimetre of paper."""
_MOST_LABELS = 1500
_DRIFT = 3.2
"""How far from its lines' end a point's letter may have been left, in heights of a label."""


def read_dxf(data: bytes, name: str, solution: Solution, position: str | None = None) -> Answers:
    """The plans of one position: the one named, else that of the acceleration plan, else an analysed one."""
    try:
        document = read_document(data)
        reasons = []
        for ink in spaces(document):
            sheet = _sheet(ink, solution.mechanism)
            if sheet and (answers := _answers(sheet, document.unit_mm, solution, position, name)):
                return answers
            reasons.append("no_points" if sheet else "no_pole" if ink.runs else "no_text")
        raise refusal(say(min(reasons)))
    except Refusal as error:
        raise Refusal(*placed(error, name, None)) from None
    except (ValueError, ArithmeticError):
        raise refusal(say("damaged"), name) from None


@dataclass(frozen=True)
class _Sheet:
    net: Net
    figures: Sequence[Figure]
    lost: Sequence[Label]
    unit: float
    """The height of a label, in the drawing's units."""


def _sheet(drawn: Ink, mechanism: Mechanism) -> _Sheet | None:
    """None if no pole is lettered."""
    notation = mechanism.notation
    drawn.runs = joined(drawn.runs)
    poles = [run for run in drawn.runs if any(pole_of(n, notation) for n in names_in(run.text, notation))]
    if not poles:
        return None
    unit, origin, ink = median(run.height for run in poles), poles[0].at, Ink()
    ink.add(drawn, lambda point: (point - origin) / unit)
    labels, texts = [], []
    for run in ink.runs:
        if names := names_in(run.text, notation):
            labels.append(Label(names, run, any(pole_of(name, notation) for name in names)))
        else:
            texts.append(run)
    if len(labels) > _MOST_LABELS:
        raise refusal(say("too_dense"))
    net = Net(ink, labels, texts)
    return _Sheet(net, *figures_in(net, ink, texts, notation), unit)


def _answers(
    sheet: _Sheet, unit_mm: float, solution: Solution, wanted: str | None, file: str
) -> Answers | None:
    plans = [figure for figure in sheet.figures if figure.subject in KINDS]
    position = _position(plans, solution, wanted)
    sizes = (sheet.unit, sheet.unit * unit_mm)
    paper = next((size for size in sizes if _LETTERS_MM[0] <= size <= _LETTERS_MM[1]), None)
    points: dict[str, dict[str, complex]] = {}
    scales: dict[str, float] = {}
    notices: list[Message] = []
    for kind in KINDS:
        plan, title = getattr(position.construction, kind), say(kind)
        drawn = [figure for figure in plans if figure.subject == kind]
        own = [f for f in drawn if not (solution.turn and f.position) or f.position == _typed(position.name)]
        readings = [_Reading(sheet, figure, plan, solution.mechanism) for figure in own]
        readings = [reading for reading in readings if reading.moving]
        if not readings:
            notices += [say("no_plan", plan=title)] * any(plan.nodes.values())
            continue
        reading = min(readings, key=lambda reading: reading.rank)
        found = {
            node: (at - reading.figure.pole) * (paper or LABEL_MM) for node, at in reading.points.items()
        }
        pin = _pin(plan, found)
        if reading.figure.scale and paper:
            scales[kind] = reading.figure.scale
        elif pin:
            scales[kind] = abs(plan.nodes[pin] / found[pin])
            notices.append(say("scale_from_crank", plan=title, point=pin.name, scale=scales[kind]))
        else:
            raise refusal(say("no_scale", plan=title))
        points[kind] = {node.name: at for node, at in found.items()}
        notices += reading.notices(title)
        if drawn[1:]:
            key = "other_positions" if solution.turn else "other_plans"
            notices.append(say(key, plan=title, count=len(drawn), name=position.name))
    if not points:
        return None
    named = position.name if solution.turn else None
    faults = tuple(Fault(notice, file) for notice in notices)
    return Answers(Scales(**scales), points=points, position=named, notices=faults, file=file)


def _typed(name: str) -> str:
    return name.replace("′", "'").replace("″", "''")


def _position(plans: Sequence[Figure], solution: Solution, wanted: str | None) -> Position:
    if not solution.turn:
        return solution.positions[0]
    by_name = {_typed(position.name): position for position in solution.positions}
    if wanted is not None:
        if _typed(wanted) not in by_name:
            raise refusal(say("no_position", name=shown(wanted), names=list(by_name)))
        return by_name[_typed(wanted)]

    def merit(position: Position) -> tuple[bool, ...]:
        own = {figure.subject for figure in plans if figure.position == _typed(position.name)}
        unnamed = {figure.subject for figure in plans if not figure.position} if position.analysed else set()
        return "acceleration" in own, "acceleration" in unnamed, bool(own | unnamed), position.analysed

    return max(solution.positions, key=merit)


def _pin(plan: Plan, found: Mapping[Node, complex]) -> Node | None:
    """The point of a driving link that is drawn farthest from the pole."""
    driven = {link for stage in plan.stages if stage.group.role == "driving" for link in stage.group.links}
    tips = [a.tip for a in plan.arrows if a.link in driven and plan.nodes[a.tip] and found.get(a.tip)]
    return max(tips, key=lambda node: (node.role == "image", abs(found[node])), default=None)


@dataclass
class _Reading:
    """A figure's letters as the points of a plan."""

    sheet: _Sheet
    figure: Figure
    plan: Plan
    mechanism: Mechanism
    points: dict[Node, complex] = field(default_factory=dict)
    unknown: list[str] = field(default_factory=list)
    twice: list[Node] = field(default_factory=list)
    drifted: list[Node] = field(default_factory=list)

    def __post_init__(self) -> None:
        names, places = self._names(), dict[Node, list[tuple[bool, complex]]]()
        bends = [
            (name, at) for name, at in self.figure.points if name[0] == "n" and not _is_image(names.get(name))
        ]
        renumbered = any(name not in names for name, _ in bends)
        for name, at in self.figure.points:
            small = name[0].lower() + name[1:]
            node = names.get(small) or names.get(small.removesuffix(self.figure.position))
            if renumbered and (name, at) in bends:
                continue
            if node:
                places.setdefault(node, []).append((name[0].isupper(), at))
            elif name[0].islower() and not pole_of(name, self.mechanism.notation):
                self.unknown.append(name)
        for node, options in places.items():
            first, *others = [at for capital, at in options if capital == min(c for c, _ in options)]
            if all(abs(other - first) < 3 * SNAP for other in others):
                self.points[node] = first
            else:
                self.twice.append(node)
        for name, at in bends if renumbered else ():
            self._place_bend(name, at)
        self._follow_lines()

    @property
    def moving(self) -> int:
        return sum(abs(at - self.figure.pole) > SNAP for at in self.points.values())

    @property
    def rank(self) -> tuple[bool, bool, bool, int, float]:
        """Of several plans, the lowest is checked."""
        found = {node: at - self.figure.pole for node, at in self.points.items()}
        pin = _pin(self.plan, found)
        off = abs(cmath.phase(found[pin] / self.plan.nodes[pin])) if pin else 4.0
        most = max(
            len(figure.points) for figure in self.sheet.figures if figure.subject == self.figure.subject
        )
        return 2 * len(self.figure.points) < most, not self.figure.position, off > 0.06, -self.moving, off

    def _names(self) -> dict[str, Node]:
        """Each point under all its usual names: b also as b₂, and n₂ also as n with its vector's index."""
        names: dict[str, Node] = {}
        for spot, node in self.plan.images.items():
            for number, link in self.mechanism.links.items():
                if spot.link is None and spot.point in link.points:
                    names[f"{node.name}{number}"] = node
        for arrow in self.plan.arrows:
            if arrow.tip.role == "bend":
                names[arrow.tip.letter[0] + "".join(map(str, arrow.symbol.spots))] = arrow.tip
        return names | {_typed(node.name): node for node in self.plan.nodes if node != POLE}

    def _ties(self, node: Node) -> list[complex]:
        """Where the points are that the method joins to this one by a vector."""
        known = {POLE: self.figure.pole, **self.points}
        pairs = [way for a in self.plan.arrows for way in ((a.tail, a.tip), (a.tip, a.tail))]
        others = dict.fromkeys(other for own, other in pairs if own == node and other in known)
        ties = [known[other] for other in others]
        return [tie for index, tie in enumerate(ties) if all(abs(tie - t) > SNAP for t in ties[:index])]

    def _place_bend(self, name: str, at: complex) -> None:
        """Points n that are not numbered by their links are told by the points that they are joined to."""
        lines = self.sheet.net.lines
        through = [lines.all[index] for index in lines.through(at)]
        free = [node for node in self.plan.nodes if node.role == "bend" and node.letter[0] == "n"]
        joins = {
            node: sum(any(distance(tie, line) < SNAP for line in through) for tie in self._ties(node))
            for node in free
            if node not in self.points
        }
        best = [node for node, count in joins.items() if count > 1]
        if len(best) == 1:
            self.points[best[0]] = at
        else:
            self.unknown.append(name)

    def _follow_lines(self) -> None:
        """Where a point's vectors end beside its letter and dot instead of on them, the vectors count."""
        net = self.sheet.net
        crossed = {s.target for s in self.plan.steps if isinstance(s, Equations) and s.method == "cross"}
        named = [self.figure.pole, *(at for _, at in self.figure.points)]
        for node, at in list(self.points.items()):
            ties = [tie for tie in self._ties(node) if abs(tie - at) > SNAP]
            if abs(at - self.figure.pole) < SNAP:
                continue
            fans = [list(net.lines.leaving(tie).values()) for tie in ties]
            ends = [end for fan in fans for end in fan if abs(end - at) < _DRIFT]
            ends = [end for end in ends if all(abs(end - other) > SNAP for other in named)]

            def support(place: complex, fans: list[list[complex]] = fans) -> int:
                return sum(any(abs(end - place) < SNAP for end in fan) for fan in fans)

            best = max(ends, key=lambda end: (support(end), -abs(end - at)), default=at)
            lone = support(best) == 1 and (node in crossed or node.role == "bend")
            overshoot = lone and any(distance(at, (tie, best)) < SNAP for tie in ties)
            if support(best) > support(at) and not overshoot:
                self.points[node] = best
                self.drifted.append(node)

    def notices(self, title: Message) -> Iterator[Message]:
        drawn = [node for node in shown_nodes(self.plan) if self.plan.nodes[node] and node not in self.twice]
        placed_there = [self.plan.nodes[node] for node in self.points]
        missing = [
            node
            for node in drawn
            if node not in self.points and (node.role == "image" or self.plan.nodes[node] not in placed_there)
        ]
        box: Box = self.figure.box
        near = [label for label in self.sheet.lost if gap(box, label.run.box.centre) < 2]
        lists = {
            "missing": [node.name for node in missing],
            "twice": [node.name for node in self.twice],
            "drifted": [node.name for node in self.drifted],
            "unknown": self.unknown,
            "adrift": [name for label in near for name in label.names if name[0].islower()],
        }
        for key, names in lists.items():
            if names:
                yield say(key, plan=title, names=list(dict.fromkeys(names))[:30])


def _is_image(node: Node | None) -> bool:
    return node is not None and node.role == "image"
