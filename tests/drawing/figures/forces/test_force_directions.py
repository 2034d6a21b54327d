"""Every arrow of a force, on every figure of every sample, points the way of that force."""

from dataclasses import replace
from pathlib import Path

import pytest

from planmaker.drawing.canvas.marks import Line
from planmaker.drawing.figures.forces.force_panels import force_panels
from planmaker.drawing.figures.forces.lever_panels import lever_panels
from planmaker.geometry import cross, unit
from planmaker.plans.forces.polygon_order import summed
from planmaker.plans.solution import solve
from planmaker.plans.symbols import Symbol
from planmaker.reading.mechanism_file import load
from tests.support.turns import maker_for

SAMPLES = Path(__file__).parents[4] / "samples"


def at_one_position(path):
    mechanism = load(path)
    sheet = replace(mechanism.sheet, extras=("lever",))
    solution = solve(replace(mechanism, positions=None, dynamics=None, sheet=sheet))
    return solution, solution.positions[0]


def true_vectors(position):
    """By name. Whole reactions are the analytic ones; a normal part is the whole less the tangential."""
    built = position.construction
    found = {s: v for s, v in built.values.items() if s.measure == "force" and s.kind != "FM"}
    found |= {
        force.symbol: force.vector for ram in built.supports for force in ram.forces if force.symbol.part
    }
    found |= {Symbol("R", r.pair.links): r.force for r in position.equilibrium.reactions if r.determinate}
    found = {s.reversed: -v for s, v in found.items() if s.kind == "R"} | found
    for symbol, across in list(found.items()):
        whole = found.get(symbol._replace(part=""))
        if symbol.part == "t" and whole is not None:
            found[symbol._replace(part="n")] = whole - across
    polygons = (summed(polygon) for stage in built.forces for polygon in stage.polygons)
    found |= {total.symbol: sum(f.vector for f in loads) for each in polygons for total, loads in each.sums}
    found |= {f.symbol: f.vector for f in (built.lever.loads if built.lever else ()) if f.couple}
    return {symbol.name: vector for symbol, vector in found.items()}


def arrows(solution, position):
    """Each panel's kind, with each of its arrows."""
    maker = maker_for(solution)
    for panel in (*force_panels(maker, solution, position), *lever_panels(maker, solution, position)):
        for mark in panel.draw(panel.rule.start).marks if panel.rule else ():
            if isinstance(mark, Line) and mark.head_mm and mark.tag:
                yield panel.subject.kind, mark


@pytest.mark.parametrize("path", sorted(SAMPLES.rglob("*.toml")), ids=lambda path: path.stem)
def test_each_arrow_has_its_force_s_direction(path):
    solution, position = at_one_position(path)
    if not position.construction.forces:
        assert not solution.mechanism.loaded or position.equilibrium.folded
        return
    vectors, checked = true_vectors(position), 0
    for kind, arrow in arrows(solution, position):
        name = arrow.tag.name
        if kind == "lever" and name.startswith("Fb"):
            true = position.construction.lever.balancing.vector * (-1 if "′" in name else 1)
        else:
            true = vectors[name]
        assert unit(arrow.end - arrow.start) == pytest.approx(unit(true), abs=1e-4), (kind, name)
        checked += 1
    assert checked > 3


def test_a_rod_s_normal_reaction_lies_along_the_rod_when_it_is_drawn_apart():
    solution, position = at_one_position(SAMPLES / "class-four.toml")
    drawn = {arrow.tag.name: arrow for kind, arrow in arrows(solution, position) if kind == "leads"}
    for name, ends in (("Rn43", "BC"), ("Rn45", "GE")):
        first, second = (position.state.points[end].position for end in ends)
        assert cross(unit(second - first), unit(drawn[name].end - drawn[name].start)) == pytest.approx(
            0, abs=1e-9
        )
