"""Folds, dead points, limited cranks, redundant links and the choice of assembly."""

import cmath
import math
from pathlib import Path

import numpy as np
import pytest

from planmaker.motion.linkage import assemblies
from planmaker.motion.statics import equilibrium
from planmaker.wording import Refusal
from tests.support.linkages import four_bar, linkage_of, sample_text

pytestmark = pytest.mark.filterwarnings("error")
REFUSED = Path(__file__).parents[1] / "data" / "refused"
NEAR_FOLDS = np.array(
    [fold + side * 10.0**-power for fold in (0, math.pi) for side in (-1, 0, 1) for power in range(1, 10)]
)
ANGLES = np.concatenate([np.radians(np.arange(-360, 721)), NEAR_FOLDS])


def refusal(text):
    with pytest.raises(Refusal) as caught:
        linkage_of(text).state()
    assert caught.value.text("ru") != caught.value.text("en")
    return caught.value.text("en")


@pytest.mark.parametrize("angle", [60, 240, 0, 180, 0.001, 179.9, 360])
def test_parallelogram_stays_one(angle):
    linkage = linkage_of(four_bar(0.1, 0.3, 0.1, 0.3, angle, "epsilon = 7"))
    assert linkage.travel.full
    assert linkage.state().links[3].omega == pytest.approx(10)
    motion = linkage.motion(ANGLES)
    assert motion.points["C"].position == pytest.approx(motion.points["B"].position + 0.3, abs=1e-10)
    assert motion.links[3].omega == pytest.approx(10, abs=1e-8)
    assert motion.links[3].epsilon == pytest.approx(7, abs=1e-5)
    assert not motion.links[2].omega.any()
    assert not motion.links[2].epsilon.any()


def test_crossed_parallelogram_stays_crossed():
    linkage = linkage_of(four_bar(0.1, 0.3, 0.1, 0.3, 60, '[assembly]\nC = "below"'))
    expected = -10 * (0.3**2 - 0.1**2) / (0.3**2 + 0.1**2 - 2 * 0.3 * 0.1 * np.cos(ANGLES))
    assert linkage.motion(ANGLES).links[3].omega == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("angle", [50, 0])
def test_kite_turns_its_follower_once_in_two_turns(angle):
    linkage = linkage_of(four_bar(0.1, 0.25, 0.25, 0.1, angle, '[assembly]\nC = "right"'))
    half = ANGLES / 2
    expected = np.exp(1j * half) * (0.1 * np.cos(half) + np.sqrt(0.25**2 - (0.1 * np.sin(half)) ** 2))
    assert linkage.motion(ANGLES).points["C"].position == pytest.approx(expected, abs=1e-9)
    assert linkage.state(0.0).links[3].omega == pytest.approx(5 * (1 + 0.1 / 0.25))


@pytest.mark.parametrize("angle", [30, 90, 120])
def test_slider_passes_the_pivot_when_crank_and_rod_are_equal(angle):
    text = (
        sample_text("slider-crank")
        .replace("260", "70")
        .replace(", offset = -25", "")
        .replace('B = "right"', "")
    )
    linkage = linkage_of(text.replace("125", str(angle)).replace("rpm = 480", "omega = 1"))
    places = ANGLES + math.pi / 2
    assert linkage.motion(places).points["B"].acceleration == pytest.approx(-0.14 * np.cos(places), abs=1e-8)


def test_pin_passes_through_the_slotted_links_pivot():
    linkage = linkage_of(
        sample_text("shaper").replace("O1A = 0.12", "O1A = 0.35").partition("[link.4]")[0]
        + "[[drive]]\nlink = 1\nangle = 20\nomega = 4"
    )
    assert linkage.motion(ANGLES - math.pi / 2).links[3].omega == pytest.approx(2)


def test_a_group_on_a_folding_one_folds_with_it():
    more = '[link.4]\nCE = 0.2\n[link.5]\nGE = 0.1\n[assembly]\nC = "above"\nE = "above"'
    text = four_bar(0.1, 0.3, 0.1, 0.3, 60, more).replace("[frame]", "[frame]\nG = [0.5, 0]")
    assert linkage_of(text).motion(ANGLES).links[5].epsilon == pytest.approx(0, abs=1e-4)


def test_a_group_with_no_closed_form_goes_through_its_fold():
    text = four_bar(0.1, 0.3, 0.1, 0.3, 60).replace("BC = 0.3", 'pivot = "B"')
    text += '[link.4]\nslides = { point = "C", on = 2, through = "B" }\n[[drive]]\nlink = 4\ns = 0.3\nv = 0'
    motion = linkage_of(text).motion(ANGLES)
    assert motion.links[3].omega == pytest.approx(10, abs=1e-7)
    assert motion.links[3].epsilon == pytest.approx(0, abs=1e-4)


def test_a_fold_is_a_dead_point_when_another_drive_breaks_it():
    text = four_bar(0.1, 0.3, 0.1, 0.3, 0).replace("D = [0.3, 0]", "")
    text += '[link.4]\nslides = { point = "D", through = "A" }\n[[drive]]\nlink = 4\ns = 0.3\nv = 1'
    assert "rates are unbounded" in refusal(text)


def test_folded_chain_has_a_balancing_moment_but_no_reactions():
    linkage = linkage_of(four_bar(0.1, 0.3, 0.1, 0.3, 0, "[[load]]\nlink = 3\nmoment = -5"))
    found = equilibrium(linkage, linkage.state())
    assert found.folded
    assert found.balancing[1] == pytest.approx(5)
    assert not any(reaction.determinate for reaction in found.reactions)


def test_dead_point_is_refused_by_name():
    message = refusal((REFUSED / "dead-point.toml").read_text(encoding="utf-8"))
    assert "II(2,3)" in message
    assert "at 90°: its rates are unbounded" in message


def test_chain_that_cannot_close_says_by_how_much_and_where_it_does():
    message = refusal((REFUSED / "cannot-reach.toml").read_text(encoding="utf-8"))
    frame = complex(260, -30)
    gap = abs(frame - cmath.rect(80, math.radians(170))) - 265
    assert f"II(2,3) cannot close with link 1 at 170°: the gap is {gap:.2f} mm" in message
    near, far = (
        math.degrees(math.acos((80**2 + abs(frame) ** 2 - span**2) / (160 * abs(frame))))
        for span in (215, 265)
    )
    middle = math.degrees(cmath.phase(frame))
    for low, high in ((middle + near, middle + far), (middle - far, middle - near)):
        assert (
            f"from {math.ceil(low * 10) / 10:g}° to {math.floor(high * 10) / 10:g}°".replace("-", "−")
            in message
        )


def test_higher_group_that_cannot_close_is_named():
    message = refusal(sample_text("class-three").replace("[380, 200]", "[900, 200]"))
    assert "III(2,3,4,5) cannot close" in message
    assert "No position" in message


def test_higher_group_closes_where_it_is_said_to():
    text = sample_text("class-four").replace("OA = 10", "OA = 40")
    assert "drive from −121.1° to 121.1°." in refusal(text.replace("angle = 100", "angle = 180"))
    linkage_of(text.replace("angle = 100", "angle = 121.1")).state()
    assert "cannot close" in refusal(text.replace("angle = 100", "angle = 121.2"))


def test_limited_crank_has_its_true_range():
    linkage = linkage_of(four_bar(0.3, 0.3, 0.2, 0.4, 60))
    assert (linkage.travel.low, linkage.travel.high) == pytest.approx((-math.pi / 2, math.pi / 2))
    assert (
        linkage.state(math.radians(330)).points["C"]
        == linkage.state(math.radians(330) - math.tau).points["C"]
    )
    with pytest.raises(Refusal, match="only from −90° to 90°"):
        linkage.state(math.radians(120))
    with pytest.raises(Refusal, match="unbounded"):
        linkage.state(math.pi / 2)


def test_parallel_guides_end_the_travel():
    linkage = linkage_of(sample_text("tangent"))
    assert (linkage.travel.low, linkage.travel.high) == pytest.approx((-math.pi / 2, math.pi / 2))
    assert "unbounded" in refusal(sample_text("tangent").replace("angle = 32", "angle = 90"))


def test_crank_at_rest():
    linkage = linkage_of(sample_text("slider-crank").replace("rpm = 480", "omega = 0\nepsilon = 5"))
    state = linkage.state()
    assert not any(point.velocity for point in state.points.values())
    assert state.points["B"].acceleration
    assert equilibrium(linkage, state).loads[0].force == 0


@pytest.mark.parametrize("angle", [60, 0, 250])
def test_redundant_link_chooses_the_assembly_and_goes_round(angle):
    text = (
        sample_text("double-parallelogram")
        .partition("[assembly]")[0]
        .replace("angle = 60", f"angle = {angle}")
    )
    linkage = linkage_of(text)
    assert linkage.state().links[3].omega == pytest.approx(10)
    assert not linkage.notices
    motion = linkage.motion(ANGLES)
    assert motion.points["G"].acceleration == pytest.approx(motion.points["F"].acceleration, abs=1e-6)


def test_redundant_parallelogram_moved_through_its_coupler():
    linkage = linkage_of("""
        [frame]
        O = [-0.3, 0.1]
        K = [0, 0]
        L = [0.2, 0]
        M = [0.1, -0.05]
        [link.1]
        OA = 0.03
        [link.2]
        BC = 0.2
        D = { on = "BC", at = 0.1, offset = -0.05 }
        E = { on = "BC", at = -0.05 }
        [link.3]
        KB = 0.1
        [link.4]
        LC = 0.1
        [link.5]
        MD = 0.1
        [link.6]
        AE = 0.25
        [[drive]]
        link = 1
        angle = 90
        omega = 5
        [assembly]
        B = "above"
    """)
    assert linkage.structure.formula == "I(0,1) → III(2,3,4,6)"
    assert linkage.travel.full
    assert not linkage.motion(ANGLES).links[2].omega.any()


def test_angle_passed_on_by_a_guide():
    text = sample_text("rocking-cylinder").replace("link = 1\nangle = 110", "link = 2\nangle = -10")
    state = linkage_of(text).state()
    assert (state.links[3].omega, state.links[3].axis) == pytest.approx(
        (25, cmath.rect(1, math.radians(-10)))
    )


def test_statics_leaves_redundant_reactions_open():
    text = sample_text("double-parallelogram").replace("[frame]", "[frame]\nK = [0, 0]")
    text += '[link.5]\nBH = 300\n[link.6]\nslides = { point = "H", through = "K" }\n'
    linkage = linkage_of(text + '[[load]]\nlink = 6\nat = "H"\nforce = 100\ndirection = 180')
    state = linkage.state()
    found = equilibrium(linkage, state)
    assert found.balancing[1] * 10 == pytest.approx(100 * state.points["H"].velocity.real)
    assert {r.pair.links for r in found.reactions if r.determinate} == {(2, 5), (5, 6), (0, 6)}


def test_locked_chains_are_refused():
    text = sample_text("double-parallelogram")
    assert "does not fit, by 10 mm" in refusal(text.replace("FG = 250", "FG = 260"))
    diagonal = text.replace('"CB", at = 70', '"CB", at = 140').replace("angle = 60", "angle = 90")
    assert "keeps the drives from moving" in refusal(
        diagonal.replace("FG = 250", f"FG = {math.hypot(250, 70)}")
    )
    two_drives = four_bar(0.1, 0.3, 0.1, 0.3, 60, "[[drive]]\nlink = 3\nangle = 60\nomega = 10")
    assert "W = 3·3 − 2·4 = 1, and the number of drives is 2" in refusal(two_drives)


def test_open_choice_gets_a_notice_with_the_line_for_the_other():
    linkage = linkage_of(four_bar(0.1, 0.3, 0.25, 0.35, 60))
    assert linkage.state().points["C"].position.imag > 0
    assert [notice.text("en").rpartition(": ")[2] for notice in linkage.notices] == ['C = "below"']


def test_slider_ahead_on_its_guide_wins_without_a_notice():
    text = sample_text("slider-crank").replace('B = "right"', "").replace("angle = 0", "angle = 180")
    linkage = linkage_of(text)
    assert linkage.state().points["B"].position.real < 0
    assert not linkage.notices


def test_coordinates_on_a_later_group_choose_an_earlier_one():
    six_bar = linkage_of(sample_text("six-bar"))
    for one in assemblies(six_bar.mechanism, six_bar.structure):
        wanted = one.state.points["F"].position
        text = sample_text("six-bar").replace('C = "above"', "").replace('"right"', f"[{wanted.real}, 0]")
        assert linkage_of(text).state().points["C"].position == pytest.approx(one.state.points["C"].position)


def test_unhinted_choice_is_taken_back_when_a_later_group_cannot_close():
    text = sample_text("six-bar").replace("angle = 0 }", "angle = 0, offset = -0.15 }")
    linkage = linkage_of(text.replace('C = "above"', ""))
    assert linkage.state().points["C"].position.imag < 0
    assert not linkage.notices
    assert 'Another assembly does close at this position; for it, write under [assembly]: C = "' in refusal(
        text
    )


def test_all_six_assemblies_of_a_class_three_group_are_found():
    # Six is the most that a triad can have.
    linkage = linkage_of("""
        [frame]
        O = [-1, 0]
        C = [15.91, 0]
        D = [0, 10]
        [link.1]
        OA = 1
        [link.2]
        AE = 14.98
        [link.3]
        EF = 17.04
        FG = 16.54
        EG = 20.84
        G = "left of EF"
        [link.4]
        CF = 15.38
        [link.5]
        DG = 12
        [[drive]]
        link = 1
        angle = 0
        omega = 1
    """)
    assert len(assemblies(linkage.mechanism, linkage.structure)) == 6
