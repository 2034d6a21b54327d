"""The figure and the note's section: what is printed, worked out again, gives what was found."""

import math
import re
from functools import cache

import pytest

from planmaker.drawing.canvas.marks import Arc, Line
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.mechanism.synthesis_figure import synthesis_panels
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import Formula, Paragraph, Table, flat
from planmaker.note.page_figures import Figures
from planmaker.note.sections.synthesis.synthesis_section import write_synthesis
from planmaker.note.sentences import Sentences
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import parse
from planmaker.synthesis.derivation import derive
from planmaker.synthesis.loop_equations import Loops
from planmaker.synthesis.outcome import outcome_of
from planmaker.synthesis.textbook_formulas import PREMISES
from planmaker.synthesis.worked_formula import computed
from tests.support.random_mechanisms import DYADS, random_mechanism
from tests.support.synthesis.standard_problems import DERIVED, GENERAL
from tests.support.turns import maker_for

PROBLEMS = DERIVED | GENERAL
IN_DEGREES = {
    "sin": lambda x: math.sin(math.radians(x)),
    "cos": lambda x: math.cos(math.radians(x)),
    "tan": lambda x: math.tan(math.radians(x)),
    "cot": lambda x: 1 / math.tan(math.radians(x)),
    "arcsin": lambda x: math.degrees(math.asin(x)),
    "arccos": lambda x: math.degrees(math.acos(x)),
    "sqrt": math.sqrt,
}


@cache
def solution_of(name):
    return solve(parse(PROBLEMS[name]), 30)


@cache
def section(name, language="en"):
    solution = solution_of(name)
    texts = Sentences(Style(solution.mechanism, language))
    figures = Figures.__new__(Figures)
    figures.panels = {}  # The text is the same without the figures, which are slow to draw.
    note = NoteBuilder(texts, solution, figures)
    write_synthesis(note)
    return note.blocks


def by_calculator(printed):
    text = re.sub(r"\|(.*)\|", r"abs(\1)", printed.translate(str.maketrans("−·", "-*", "°")))
    text = re.sub(r"(sin|cos)\^\{2\}(\([^()]*\))", r"\1\2**2", text.replace("√", "sqrt"))
    text = re.sub(r"(sin|cos) ([\d.]+)", r"\1(\2)", text).replace("^{2}", "**2")
    return eval(text, dict(IN_DEGREES))


@pytest.mark.parametrize("name", DERIVED)
def test_the_formulas_give_the_found_lengths_from_the_given_ones_alone(name):
    solution = solution_of(name)
    derivation = derive(solution.linkage, outcome_of(solution.linkage))
    assert derivation.complete
    values = {quantity: derivation.values[quantity] for quantity in derivation.given}
    for step in derivation.steps:
        values[step.result] = computed(step.formula, values)
        for equation in PREMISES.get(step.reason, ()):
            left, right = (computed(side, derivation.values) for side in equation.split(" = "))
            assert left == pytest.approx(right)
    for unknown, found in solution.mechanism.found.items():
        if found.measure == "length":
            assert values[unknown] == pytest.approx(found.value, rel=1e-7)


@pytest.mark.parametrize("name", DERIVED)
def test_each_printed_line_recomputes_from_its_printed_numbers(name):
    rows = [flat(row) for block in section(name) if isinstance(block, Formula) for row in block.rows]
    worked = [row.split(" = ")[-2:] for row in rows if row.count(" = ") == 3]
    assert worked
    for numbers, result in worked:
        assert by_calculator(numbers) == pytest.approx(
            float(re.match(r"[−\d.]+", result)[0].replace("−", "-")), 1.5e-3
        )


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_loops_are_written_only_where_there_is_no_derivation(name):
    systems = [block for block in section(name) if isinstance(block, Formula) and block.system]
    assert len(systems) == (name in GENERAL)


@pytest.mark.parametrize("language", ["ru", "en"])
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_section_ends_with_its_checks(name, language):
    blocks = section(name, language)
    table = [block for block in blocks if isinstance(block, Table)][-1]
    assert len(table.rows) == 1 + len(solution_of(name).mechanism.found)
    assert all(flat(required) == flat(obtained) for _, required, obtained in table.rows[1:])
    after = " ".join(
        flat(block.words) for block in blocks[blocks.index(table) :] if isinstance(block, Paragraph)
    )
    assert re.search("это звено — кривошип.*[Уу]гол давления|is a crank.*pressure angle", after)


def test_the_greatest_pressure_angle_of_an_offset_slider():
    found = {name: each.value for name, each in solution_of("offset").mechanism.found.items()}
    angle = math.degrees(math.asin((found["r"] + 0.09) / found["l"]))
    said, formula = section("offset")[-3:-1]
    assert "greatest at φ_{1} = 270°" in flat(said.words)
    assert flat(formula.rows[0]).endswith(f" = {angle:.2f}°.")


@pytest.mark.parametrize("seed", range(16))
def test_the_loop_equations_of_any_mechanism_hold(seed):
    solution = solve(parse(random_mechanism(seed, pool=(*DYADS, "III-slider", "cylinder"), loaded=False)))
    loops = Loops(solution.mechanism, solution.structure, solution.mechanism.links)
    assert len(loops.equations) == 2 * (len(solution.structure.pairs) - solution.structure.moving_links)
    values = loops.constants | loops.variables_at(solution.positions[0].state)
    for left, right in loops.equations:
        assert computed(left, values) == pytest.approx(computed(right, values), abs=1e-6)


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("offset", {"H": 0.27, "e": 0.09, "θ": 180 / 11}),
        ("swinging-slot", {"H": 0.5, "ψ": 36, "θ": 36}),
        ("rotating-slot", {"H": 0.3, "θ": 60}),
        ("rocker-ratio", {"ψ": 45, "θ": 180 / 11}),
        ("central", {"H": 0.3}),
    ],
)
def test_the_dimensions_on_the_figure_measure_what_they_say(name, sizes):
    solution, scale = solution_of(name), 0.004
    [panel] = synthesis_panels(maker_for(solution), solution)
    marks = [mark for mark in panel.draw(scale).marks if mark.tag and mark.tag.name in ("H", "e", "ψ", "θ")]
    assert {mark.tag.name for mark in marks} == set(sizes)
    for symbol, size in sizes.items():
        own = [mark for mark in marks if mark.tag.name == symbol]
        if symbol in "ψθ":
            arcs = [mark for mark in own if isinstance(mark, Arc)]
            assert math.degrees(max(a.end for a in arcs) - min(a.start for a in arcs)) == pytest.approx(size)
        else:
            assert max(abs(m.end - m.start) for m in own if isinstance(m, Line)) * scale == pytest.approx(
                size
            )
