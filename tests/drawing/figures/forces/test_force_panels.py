"""The sizes of the force analysis's figures, and the arithmetic that is written with them."""

import math
import re
from pathlib import Path

import pytest

from planmaker.drawing.canvas.marks import Line, Solid
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.forces.force_panels import force_panels
from planmaker.drawing.figures.forces.lever_equation import lever_words
from planmaker.drawing.figures.forces.loaded_group import lead_links, loaded_group_figure, overlaid
from planmaker.drawing.figures.forces.stage_writing import lead_writing, stage_writing
from planmaker.drawing.layout.measuring import forms
from planmaker.drawing.layout.size_choices import coarsest_scale, finest_scale
from planmaker.drawing.sheet_set import compose
from planmaker.geometry import unit
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import load, parse
from planmaker.wording import plain
from tests.support.drawing.linkage_marks import tagged
from tests.support.printed.figure_reader import text_in
from tests.support.random_mechanisms import DYADS, HIGHER, random_mechanism
from tests.support.turns import maker_for, solved


def analysed(solution):
    return next(position for position in solution.positions if position.analysed)


def panels_of(name):
    solution = solved(name)
    return list(force_panels(maker_for(solution), solution, analysed(solution)))


def written(solution, with_leads=True):
    """The paragraphs in English, and the tables as rows of text."""
    style = Style(solution.mechanism, "en")
    stages = analysed(solution).construction.forces
    items = [item for stage in stages for part in stage_writing(style, stage) for item in part]
    items += (
        [item for stage in stages for item in lead_writing(style, stage, lead_links(stage))]
        if with_leads
        else []
    )
    text = " ".join(" ".join(plain(item) for item in items if not isinstance(item, list)).split())
    tables = [[[plain(cell.words) for cell in row] for row in t] for t in items if isinstance(t, list)]
    return text, tables


@pytest.mark.parametrize("name", ["class-three", "slider-crank", "shaper", "compressor"])
def test_a_crank_or_a_lead_on_a_later_sheet_cannot_be_drawn_far_larger_than_its_group(name):
    *groups, crank = (panel for panel in panels_of(name) if panel.subject.kind in ("group", "leads"))
    chief = max((panel for panel in groups if panel.subject.kind == "group"), key=lambda p: abs(p.extent))
    for panel in (crank, *(panel for panel in groups if panel.subject.kind == "leads")):
        assert finest_scale(panel.rule) >= chief.rule.start / 2 or plain(panel.title).endswith("enlarged")


def test_a_crank_too_short_for_its_groups_scale_is_enlarged_and_says_so():
    solution = solve(load("samples/machines/jaw-crusher.toml"))
    panels = force_panels(maker_for(solution, "A1"), solution, analysed(solution))
    *groups, crank = (panel for panel in panels if panel.subject.kind == "group")
    assert 28 <= 0.06 / coarsest_scale(crank.rule) <= 72 and plain(crank.title).endswith("enlarged")
    assert all(abs(group.extent) / coarsest_scale(group.rule) > 170 for group in groups)
    assert not any("enlarged" in plain(group.title) for group in groups)


def test_a_needle_of_a_polygon_is_long_on_a_large_sheet():
    solution = solve(load("samples/machines/slotter.toml"))
    panels = force_panels(maker_for(solution, "A1"), solution, analysed(solution))
    needle = next(panel for panel in panels if panel.subject.kind == "polygon")
    assert abs(needle.extent) / needle.rule.readable > 125


def test_a_crank_s_large_triangle_does_not_keep_the_groups_polygons_small():
    drawing = compose(solve(load("samples/machines/compressor-two-stage.toml")), "A1", "ru")
    first, second, crank = (
        scale for subject, scale in sorted(drawing.scales.items()) if subject.kind == "polygon"
    )
    assert first == second < crank


def test_a_short_rod_on_a_long_ram_is_not_shrunk_to_a_knot():
    scheme = panels_of("shaper")[0]
    assert 0.2 / coarsest_scale(scheme.rule, abs(scheme.extent)) >= 18


def test_a_class_three_group_is_never_small_and_no_polygon_is_tiny_or_huge():
    for panel in panels_of("class-three"):
        size = abs(panel.extent)
        if panel.subject[:3] == ("group", "0", 0):
            assert size / panel.rule.readable > 150
        if panel.subject.kind == "polygon":
            assert size / panel.rule.readable > 70 and size / panel.rule.finest < 215


@pytest.mark.parametrize("source", ["six-bar", "shaper", "class-three", "press", "scotch-yoke", 1, 3, 4])
def test_a_calculator_gives_each_worked_result(source):
    is_sample = isinstance(source, str)
    solution = solved(source) if is_sample else solve(parse(random_mechanism(source, pool=(*DYADS, *HIGHER))))
    lines = re.findall(r"= ([\d(−][\d.+−·/() ]*) = ([\d.]+) (?:N|m)", written(solution)[0])
    assert len(lines) > 3
    for numbers, result in lines:
        fourth_figure = 10.0 ** (math.floor(math.log10(float(result))) - 3)
        calculated = eval(numbers.replace("−", "-").replace("·", "*"))
        assert abs(round((calculated - float(result)) / fourth_figure)) <= 1


def test_a_guide_s_reaction_is_written_with_its_arm_as_the_figure_shows_it():
    text, _ = written(solved("tangent"))
    assert "Where the reaction R12 acts: ΣM_A(2) = −R12·h_R12 + M_i2 = 0, whence M12 = R12·h_R12 = " in text
    assert "h_R12 = M12/R12 = 0.00001882 m" in text


def test_an_inner_pair_s_moment_is_not_turned_into_an_arm_that_no_figure_shows():
    text, _ = written(solved("rocking-cylinder"))
    assert re.search(r"whence M(23|32) = ", text) and not re.search(r"h_R(23|32)", text)


def test_the_writing_follows_the_order_of_solution():
    solution = solved("scotch-yoke")
    parts = stage_writing(Style(solution.mechanism, "en"), analysed(solution).construction.forces[0])
    loads, yoke, block = (" ".join(" ".join(map(plain, part)).split()) for part in parts)
    assert "G3 = m3·g" in loads and "R" not in loads
    assert yoke.startswith("From the polygon: R23 = 764.2 N; R03 = 158.6 N")
    assert block.index("R12 = 782.8 N") < block.index("reduced to the point B") < block.index("R12·h_R12")


@pytest.mark.parametrize("paper", ["A4", "A3", "A2", "A1"])
def test_every_form_of_the_writing_works_out_the_loads_and_puts_numbers_in(paper):
    solution = solved("v-engine")
    panels = force_panels(maker_for(solution, paper), solution, analysed(solution))
    first = next(panel for panel in panels if panel.subject.kind == "moments")
    for form in (form for squeeze in range(3) for form in forms(first, squeeze)):
        text = text_in(form.draw(1.0).marks)
        assert re.search(r"G_\{\d\} = m_\{\d\}·g = [\d.]+·9.81", text) and re.search(r"\)/0\.\d+ = ", text)


@pytest.mark.parametrize(("true_speed", "said"), [("false", "mean speed"), ("true", "from the dynamics")])
def test_a_machine_s_crank_says_whether_it_has_the_acceleration_of_the_dynamics(true_speed, said):
    source = Path("samples/machines/pump.toml").read_text("utf-8")
    solution = solve(parse(source.replace("[dynamics]", f"[dynamics]\ntrue_speed = {true_speed}")))
    panels = force_panels(maker_for(solution, "A1"), solution, analysed(solution))
    *groups, crank = (text_in(p.draw(1.0).marks) for p in panels if p.subject.kind == "moments")
    assert said in " ".join(crank.split()) and ("M_{i1}" in crank) == (true_speed == "true")
    assert not any("dynamics" in text for text in groups)


def test_a_reaction_with_no_tangential_part_is_said_to_lie_on_its_line():
    text, _ = written(solved("shaper"))
    assert re.search(r"Link 2 has no load along its guide, so R12 ⊥", text)


def test_the_reactions_of_solved_groups_and_a_cylinder_s_force_are_introduced():
    assert "From the groups before: R43 = R34 = 955.6 N." in written(solved("six-bar"))[0]
    assert "acts on link 2 along its guide" in written(solved("hydraulic-boom"))[0]
    assert "internal" not in written(solved("slider-drive"))[0]


@pytest.mark.parametrize(("scale", "own"), [(0.01, 0.004), (0.005, None)])
def test_a_rod_too_short_for_its_loads_is_enlarged_under_its_own_scale_factor(scale, own):
    solution = solve(load("samples/machines/shaper-swinging-slot.toml"))
    position = analysed(solution)
    stage = position.construction.forces[0]
    figure = loaded_group_figure(Style(solution.mechanism, "en"), solution, position, stage, scale)
    assert re.findall(r"μ_\{l\} = ([\d.]+)", text_in(figure.marks)) == ([str(own)] if own else [])
    for arm in (arm for arm in stage.arms if arm.force.symbol.name in ("G4", "R05")):
        first, second = (head.points[0] for head in tagged(figure, Solid, name=arm.symbol.name))
        drawn_at = own if own and arm.force.link == 4 else scale
        assert abs(first - second) * drawn_at == pytest.approx(arm.length)


def test_two_blocks_on_one_pin_are_drawn_apart():
    solution = solved("tangent")
    position = analysed(solution)
    assert overlaid(solution, position, position.construction.forces[0])


def test_a_given_moment_is_stated():
    assert re.search(r"Given load: M_c = [\d.]+ N·m", written(solved("class-three"))[0])


def test_a_polygon_that_would_be_one_line_is_a_table_of_projections_that_sum_to_zero():
    text, (table,) = written(solved("hydraulic-boom"))
    assert "shrinks to a segment" in text
    assert len([panel for panel in panels_of("hydraulic-boom") if panel.subject.kind == "polygon"]) == 1
    for _, *cells in table[1:]:
        numbers = [float(cell.replace("−", "-")) for cell in cells]
        assert abs(sum(numbers)) <= 1.5 < 1000 < max(numbers)


def test_the_lever_s_table_has_both_results_with_their_sense():
    solution = solved("six-bar")
    lever = analysed(solution).construction.lever
    _, (_, by_groups, by_lever, gap) = lever_words(
        Style(solution.mechanism, "en"), lever, 0.01
    ).comparison_table
    assert (plain(by_groups.words), by_groups.sense, by_lever.sense) == ("32.39", -1, -1)
    assert float(plain(by_lever.words)) == pytest.approx(32.39, abs=0.03) and float(plain(gap.words)) < 0.1


def test_each_force_is_multiplied_by_the_arm_that_bears_its_own_name():
    terms = re.findall(r"(\w+)·h_(\w+)", written(solved("class-three-slider"))[0])
    assert len(terms) > 5 and all(force.replace("_", "") == arm for force, arm in terms)


def test_a_sum_is_not_called_one_of_only_two_forces():
    assert "Two forces act on link 5" not in written(solved("class-four"))[0]


def test_the_writing_names_its_group_its_special_point_and_the_figure_of_its_leads():
    text, _ = written(solved("class-three"), with_leads=False)
    assert text.startswith("The working for group 2, 3, 4, 5.")
    assert "The special point Z1 is where the lines BE and DG meet." in text
    assert re.search(r"Links 2, 4, 5 are shown and worked apart: \S+ = 2.307 N", text)
    leads = [panel for panel in panels_of("class-three") if panel.subject.kind == "leads"]
    assert len(leads) == 3 and "G2 = m2" not in text
    for panel in leads:
        link = re.search(r"\d", plain(panel.title))[0]
        for form in forms(panel):
            working = text_in(form.below.marks + form.aside(1.0).marks)
            assert working.count("whence") == 1 and f"G_{{{link}}} = m_{{{link}}}·g" in working


def test_a_detail_is_named_after_its_vertices_and_small_forces_outside_it_have_a_leader():
    polygon = [panel for panel in panels_of("press") if panel.subject.kind == "polygon"][1]
    text = text_in(polygon.draw(100.0).marks)
    assert text.count("a…d") == 2 and len(re.findall(r"G_\{3\}, F_\{i3\}", text)) == 2


def test_a_result_of_moments_that_all_but_cancel_is_given_roughly():
    text, _ = written(solve(load("samples/machines/shaper-yoke.toml")))
    numbers, result = re.search(r"R05·h_R05 = (\S[\d.+−·/() ]*) ≈ ([\d.]+) N", text).groups()
    assert max(len(each.replace(".", "").lstrip("0")) for each in re.findall(r"[\d.]+", numbers)) == 5
    calculated = eval(numbers.replace("−", "-").replace("·", "*"))
    assert round(calculated, len(result) - 2) == float(result)
    arm = re.search(r"h_R05 = M05/R05 ≈ ([\d.]+) m", text)[1]
    assert round(float(result) / 500, len(arm) - 2) == pytest.approx(float(arm), abs=1e-5)


def test_a_bare_slider_has_no_scale_factor_and_the_minus_of_its_force_is_explained():
    *_, slider, _, _, results = panels_of("slider-drive")
    assert slider.subject.kind == "group" and slider.rule is None
    assert "minus" in text_in(results.below.marks)


def test_a_circular_guide_s_reaction_is_said_to_act_at_its_centre():
    assert written(solved("curved-guide"))[0].count("passes through its centre O3") == 2


def test_a_rod_that_lies_on_its_ram_is_drawn_apart_with_the_reaction_between_them():
    solution = solved("shaper")
    position = analysed(solution)
    assert not any(overlaid(solution, position, stage) for stage in position.construction.forces)
    solution = solve(load("compressor"), 0)
    position = analysed(solution)
    stage = next(stage for stage in position.construction.forces if stage.group.links == (2, 3))
    figure = loaded_group_figure(Style(solution.mechanism, "en"), solution, position, stage, 0.004)
    arrows = {m.tag.name: m for m in figure.marks if isinstance(m, Line) and m.tag and m.head_mm}
    assert arrows["R32"].start.imag - arrows["R23"].start.imag > 20
    on_rod, on_ram = (unit(arrows[name].end - arrows[name].start) for name in ("R32", "R23"))
    exact = next(r.force for r in position.equilibrium.reactions if r.pair.links == (2, 3))
    assert (on_ram, on_rod) == pytest.approx((unit(exact), -unit(exact)))


@pytest.mark.parametrize(("angle", "side"), [(0, -1j), (90, 0j)])
def test_a_slider_is_drawn_apart_where_its_opposed_loads_run_along_the_rod(angle, side):
    mechanism = load("compressor")
    solution = solve(mechanism, angle)
    position = analysed(solution)
    sides = {overlaid(solution, position, stage) for stage in position.construction.forces}
    assert sides - {0j} == {side} - {0j}


def test_a_crank_on_a_sheet_without_its_groups_is_not_drawn_huge():
    drawing = compose(solved("six-bar-turn"), "A2", "ru")
    crank = max(subject for subject in drawing.scales if subject.kind == "group")
    assert 0.1 / drawing.scales[crank] <= 110
