"""The construction one step at a time: the sheets' own figures and scales, with the note's own words.

A step that takes several lines on paper is cut into strokes, one for each vector laid off and each line
of action drawn, so that a student can follow with a ruler. Its last stroke shows the whole step.
"""

from collections.abc import Iterable, Iterator

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.dynamics.dynamics_panels import energy_figure
from planmaker.drawing.figures.dynamics.sheet_columns import headed_flywheel
from planmaker.drawing.layout.panels import Subject
from planmaker.drawing.sheet_set import Drawing
from planmaker.geometry import dot
from planmaker.jobs.options import Options
from planmaker.note.builder import NoteBuilder
from planmaker.note.page_figures import Figures
from planmaker.note.sections.dynamics.dynamics_section import STEPS, dynamics_context
from planmaker.note.sentences import Sentences
from planmaker.note.steps.step_texts import Explanation, explain, explain_stage
from planmaker.note.writers.html import blocks_html
from planmaker.plans.forces.polygon_order import summed
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import (
    Balance,
    CoriolisRule,
    Equations,
    Plan,
    Polygon,
    Product,
    Similarity,
    SpecialPoint,
    Step,
    Total,
)
from planmaker.plans.symbols import Bearing
from planmaker.web import replies
from planmaker.web.replies import Json, spans, spot
from planmaker.web.solved_text import SolvedText
from planmaker.wording import Language, Phrase, decimals, phrase

PARTS = ("velocity", "acceleration", "dynamics", "forces")
_FLYWHEEL_MM = 180 + 150j
_OVERSHOOT_MM = 10.0
_SHORTEST_DRAWN_MM = 0.05


def steps(solved: SolvedText, language: Language, name: str | None, part: str) -> Json:
    """The JSON of one `part` of the construction, step by step, with its figures.

    `name` is one of the analysed positions, by default the first. Without loads there are no forces.
    """
    analysed = [each for each in solved.solution.positions if each.analysed] or solved.solution.positions[:1]
    position = next((each for each in analysed if each.name == name), analysed[0])
    built, style = position.construction, Style(solved.mechanism, language)
    present = {"dynamics": solved.dynamics, "forces": built.forces}
    parts = [each for each in PARTS if present.get(each, True)]
    part = part if part in parts else parts[0]
    guide = _StepList(solved.solution, style, position, solved.drawing(Options(language=language)))
    own = {"dynamics": guide.dynamics, "forces": guide.forces}
    found = list(own[part]() if part in own else guide.plan(getattr(built, part)))
    return {
        "positions": [each.name for each in analysed],
        "position": position.name,
        "parts": parts,
        "part": part,
        "steps": found,
        "figures": guide.figures,
        "readings": replies.readings(style, built.values.items()),
    }


class _StepList:
    """Lists the steps of one position, and gathers the `figures` to which they refer by index."""

    def __init__(self, solution: Solution, style: Style, position: Position, drawing: Drawing) -> None:
        self.solution, self.style, self.position, self.drawing = solution, style, position, drawing
        self.figures: list[Json] = []

    def _add(self, figure: Figure) -> int:
        """Adds a figure to `figures`, and returns its index."""
        self.figures.append(replies.picture(figure.marks, figure.box.grown(3)))
        return len(self.figures) - 1

    def _figure(self, *subjects: Subject) -> int | None:
        """Adds the figure of the first of these subjects that the sheets have, and returns its index."""
        return next((self._add(figure) for figure in map(self.drawing.figures.get, subjects) if figure), None)

    def dynamics(self) -> Iterator[Json]:
        """The JSON of each step of the flywheel's calculation, beside its graphs."""
        style, solution = self.style, self.solution
        note = NoteBuilder(Sentences(style), solution, Figures(style, solution, self.drawing))
        context = dynamics_context(note, self.position)
        graphs, names = context.graphs, context.names
        moments = graphs.moments()
        shown = {
            "moment": (names.moment, [moments]),
            "work": (names.energy, [graphs.works(), moments]),
            "inertia": (names.inertia, [graphs.inertia()]),
            "constant": (names.constant_inertia, [energy_figure(graphs), graphs.energy()]),
            "flywheel": (names.flywheel, [headed_flywheel(graphs, _FLYWHEEL_MM)]),
            "speed": (names.omega, [graphs.omega(), graphs.epsilon()]),
        }
        for index, step in enumerate(STEPS):
            written, (symbol, figures) = len(note.blocks), shown[step.name]
            step.write(context)
            drawn, beside, *_ = [*(self._add(figure) for figure in figures if figure.marks), None, None]
            html = blocks_html(note.blocks[written:])
            words: Json = {"group": "", "title": spans(symbol), "name": "", "html": html}
            yield words | _shown(index, beside, drawn, [], ())

    def plan(self, plan: Plan) -> Iterator[Json]:
        """The JSON of each step of a velocity or an acceleration plan."""
        name = self.position.name
        subject = Subject(plan.kind, name)
        beside = self._figure(Subject("mechanism", name), Subject("positions"))
        drawn, scale = self._figure(subject), self.drawing.scales.get(subject, 1.0)
        told = explain(self.solution, self.position, plan.kind, scale, self.style.language)
        for index, each in enumerate(told):
            step = each.step
            strokes = list(self._equation_strokes(plan, step, scale)) if isinstance(step, Equations) else []
            links = [arrow.link for arrow in plan.arrows if arrow.step == index]
            yield self._words(each) | _shown(index, beside, drawn, strokes, links)

    def forces(self) -> Iterator[Json]:
        """The JSON of each step of the force analysis, group by group."""
        name = self.position.name
        for number, stage in enumerate(self.position.construction.forces):
            subjects = [Subject("polygon", name, number, part) for part in range(len(stage.polygons))]
            scales = [self.drawing.scales.get(subject, 1.0) for subject in subjects]
            beside = self._figure(Subject("group", name, number))
            polygons = iter(zip([self._figure(subject) for subject in subjects], scales, strict=True))
            told = explain_stage(self.solution, self.position, stage, scales, self.style.language)
            for index, each in enumerate(told):
                drawn, strokes, links = None, list[Json](), tuple[int, ...]()
                if isinstance(each.step, Polygon):
                    drawn, scale = next(polygons)
                    strokes = list(self._polygon_strokes(summed(each.step), scale))
                if isinstance(each.step, Polygon | Balance):
                    links = each.step.links
                yield self._words(each) | _shown(index, beside, drawn, strokes, links)

    def _words(self, told: Explanation) -> Json:
        """The JSON of a step's group, title and explanation, with the name that tags its marks."""
        (title, name), group = self._found(told.step), self.style.speller.group(told.group.name)
        return {"group": group, "title": spans(title), "name": name, "html": blocks_html(told.blocks)}

    def _found(self, step: Step) -> tuple[Phrase, str]:
        """The symbol of what a step finds, and the name that tags its marks in the figures."""
        match step:
            case Product() | Total():
                symbol = step.result.symbol
            case Equations() | Similarity() | CoriolisRule():
                symbol = step.symbol
            case Balance():
                symbol = step.unknown.load.symbol
            case SpecialPoint():
                return phrase(self.style.speller.point(step.name)), step.name
            case _:
                key = "web.step_polygon" if isinstance(step, Polygon) else "web.step_system"
                return self.style.say(key), ""
        drawn = isinstance(step, Equations | Similarity | CoriolisRule)
        return phrase(self.style.speller.symbol(symbol, bar=drawn)), symbol.name

    def _equation_strokes(self, plan: Plan, step: Equations, scale: float) -> Iterator[Json]:
        """An instruction for each line drawn to solve a vector equation; none for one that only closes."""
        if step.method == "close":
            return
        speller, target = self.style.speller, plan.nodes[step.target] / scale
        for term in (term for route in step.routes for term in route.terms):
            start, length = speller.node(term.start, plan.kind), abs(term.vector) / scale
            symbol, way = speller.symbol(term.symbol, bar=True), self._way(term.bearing)
            if not term.known:
                words = self.style.say("web.stroke_line", start=start, symbol=symbol, way=way)
                yield _ray(words, plan.nodes[term.start] / scale, term.direction, target)
            elif length > _SHORTEST_DRAWN_MM:
                key = "web.stroke_back" if term.subtracted else "web.stroke_vector"
                words = self.style.say(key, start=start, symbol=symbol, way=way, length=self._mm(length))
                yield {"words": spans(words), "names": [term.symbol.name, term.end.name]}
        key = "web.stroke_crossing" if step.method == "cross" else "web.stroke_end"
        if step.method == "cross" or sum(len(route.terms) for route in step.routes) > 1:
            point, length = speller.node(step.target, plan.kind), abs(target)
            yield {"words": spans(self.style.say(key, point=point, length=self._mm(length))), "names": []}

    def _polygon_strokes(self, polygon: Polygon, scale: float) -> Iterator[Json]:
        """An instruction for each line of a force polygon: known sides, lines of action, then the closing."""
        speller = self.style.speller
        for side in polygon.sides:
            symbol, length = speller.symbol(side.force.symbol, bar=True), side.force.magnitude / scale
            if side.known and length > _SHORTEST_DRAWN_MM:
                words = self.style.say("web.stroke_force", symbol=symbol, length=self._mm(length))
                yield {"words": spans(words), "names": [side.force.symbol.name]}
        unknown = [side for side in polygon.sides if not side.known]
        keys = ("web.stroke_first", "web.stroke_last") if unknown[1:] else ()
        for side, key in zip(unknown, keys, strict=False):
            force, symbol = side.force, speller.symbol(side.force.symbol, bar=True)
            words = self.style.say(key, symbol=symbol, way=self._way(force.bearing))
            yield _ray(words, side.tail / scale, force.direction, (side.tail + force.vector) / scale)
        yield {"words": spans(self.style.say("web.stroke_closing")), "names": []}

    def _way(self, bearing: Bearing | None) -> Phrase:
        """A term's direction in brackets, such as (⊥BC); empty if it has none."""
        return phrase(" (", self.style.speller.bearing(bearing), ")") if bearing else ()

    def _mm(self, length: float) -> str:
        """A length on paper as text, to a tenth of a millimetre."""
        return decimals(length, self.style.language, 1)


def _shown(
    index: int, beside: int | None, drawn: int | None, strokes: list[Json], links: Iterable[int]
) -> Json:
    """The JSON of what a step shows: its two figures, its strokes if it has several, and its links."""
    lines = {"strokes": strokes if len(strokes) > 1 else [], "links": sorted(set(links))}
    return {"index": index, "beside": beside, "drawn": drawn, **lines}


def _ray(words: Phrase, start: complex, direction: complex, end: complex) -> Json:
    """The stroke of a line of action, drawn a little past the two points that it will join."""
    beyond = _OVERSHOOT_MM * (direction if dot(direction, end - start) >= 0 else -direction)
    return {"words": spans(words), "names": [], "ray": [spot(start - beyond), spot(end + beyond)]}
