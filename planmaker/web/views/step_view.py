"""The construction one step at a time: the sheets' own figures and scales, with the note's own words.

A step that takes several lines on paper is cut into strokes, one for each vector laid off and each line
of action drawn, so that a student can follow with a ruler. Its last stroke shows the whole step.
"""

from collections.abc import Iterator, Sequence

from planmaker.drawing.canvas.style import Style
from planmaker.drawing.layout.panels import Subject
from planmaker.drawing.sheet_set import Drawing
from planmaker.geometry import dot
from planmaker.jobs.options import Options
from planmaker.note.steps.step_texts import Explanation, explain, explain_stage
from planmaker.note.writers.html import blocks_html
from planmaker.plans.forces.polygon_order import summed
from planmaker.plans.solution import Position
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
from planmaker.web.views.dynamics_steps import dynamics_steps
from planmaker.wording import Language, Phrase, decimals, phrase

PARTS = ("velocity", "acceleration", "dynamics", "forces")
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
    guide = _StepList(solved, style, position, solved.drawing(Options(language=language)))
    if part == "dynamics":
        found, guide.figures = dynamics_steps(style, solved.solution, position, guide.drawing)
    else:
        found = list(guide.forces() if part == "forces" else guide.plan(getattr(built, part)))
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
    def __init__(self, solved: SolvedText, style: Style, position: Position, drawing: Drawing) -> None:
        self.solved, self.style, self.position, self.drawing = solved, style, position, drawing
        self.figures: list[Json] = []

    def _figure(self, *subjects: Subject) -> int | None:
        """Adds to `figures` the first of these subjects that the sheets have, and returns its index."""
        for subject in subjects:
            if figure := self.drawing.figures.get(subject):
                self.figures.append(replies.picture(figure.marks, figure.box.grown(3)))
                return len(self.figures) - 1
        return None

    def plan(self, plan: Plan) -> Iterator[Json]:
        """The JSON of each step of a velocity or an acceleration plan."""
        name = self.position.name
        subject = Subject(plan.kind, name)
        beside = self._figure(Subject("mechanism", name), Subject("positions"))
        drawn, scale = self._figure(subject), self.drawing.scales.get(subject, 1.0)
        told = explain(self.solved.solution, self.position, plan.kind, scale, self.style.language)
        for index, each in enumerate(told):
            step = each.step
            strokes = list(self._equation_strokes(plan, step, scale)) if isinstance(step, Equations) else []
            links = [arrow.link for arrow in plan.arrows if arrow.step == index]
            yield self._entry(each, index, beside, drawn, strokes, links)

    def forces(self) -> Iterator[Json]:
        """The JSON of each step of the force analysis, group by group."""
        name = self.position.name
        for number, stage in enumerate(self.position.construction.forces):
            subjects = [Subject("polygon", name, number, part) for part in range(len(stage.polygons))]
            scales = [self.drawing.scales.get(subject, 1.0) for subject in subjects]
            beside = self._figure(Subject("group", name, number))
            polygons = iter(zip([self._figure(subject) for subject in subjects], scales, strict=True))
            told = explain_stage(self.solved.solution, self.position, stage, scales, self.style.language)
            for index, each in enumerate(told):
                drawn, strokes, links = None, list[Json](), tuple[int, ...]()
                if isinstance(each.step, Polygon):
                    drawn, scale = next(polygons)
                    strokes = list(self._polygon_strokes(summed(each.step), scale))
                if isinstance(each.step, Polygon | Balance):
                    links = each.step.links
                yield self._entry(each, index, beside, drawn, strokes, links)

    def _entry(
        self,
        told: Explanation,
        index: int,
        beside: int | None,
        drawn: int | None,
        strokes: list[Json],
        links: Sequence[int],
    ) -> Json:
        """The JSON of one step: its title, explanation, figures by index, pen strokes and links."""
        title, name = self._found(told.step)
        return {
            "group": self.style.speller.group(told.group.name),
            "title": spans(title),
            "name": name,
            "html": blocks_html(told.blocks),
            "index": index,
            "beside": beside,
            "drawn": drawn,
            "strokes": strokes if len(strokes) > 1 else [],
            "links": sorted(set(links)),
        }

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
                return self.style.say(
                    "web.step_polygon" if isinstance(step, Polygon) else "web.step_system"
                ), ""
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
        for side, key in (
            zip(unknown, ("web.stroke_first", "web.stroke_last"), strict=False) if unknown[1:] else ()
        ):
            force, ends = side.force, [side.tail / scale, (side.tail + side.force.vector) / scale]
            words = self.style.say(
                key, symbol=speller.symbol(force.symbol, bar=True), way=self._way(force.bearing)
            )
            yield _ray(words, ends[0], force.direction, ends[1])
        yield {"words": spans(self.style.say("web.stroke_closing")), "names": []}

    def _way(self, bearing: Bearing | None) -> Phrase:
        """A term's direction in brackets, such as (⊥BC); empty if it has none."""
        return phrase(" (", self.style.speller.bearing(bearing), ")") if bearing else ()

    def _mm(self, length: float) -> str:
        """A length on paper as text, to a tenth of a millimetre."""
        return decimals(length, self.style.language, 1)


def _ray(words: Phrase, start: complex, direction: complex, end: complex) -> Json:
    """A line of action, a little past the two points that it will join."""
    beyond = _OVERSHOOT_MM * (direction if dot(direction, end - start) >= 0 else -direction)
    return {"words": spans(words), "names": [], "ray": [spot(start - beyond), spot(end + beyond)]}
