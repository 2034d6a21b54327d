"""Random chains against finite differences, their own dimensions, and the equilibrium of every link."""

import cmath
import math
from dataclasses import replace

import numpy as np
import pytest

from planmaker.geometry import cross, dot
from planmaker.motion.linkage import Linkage, assemblies
from planmaker.motion.statics import equilibria, equilibrium
from tests.support.linkages import linkage_of
from tests.support.power import power_residual
from tests.support.random_mechanisms import DRIVEN, DYADS, HIGHER, random_mechanism

pytestmark = pytest.mark.filterwarnings("error")
CASES = [(seed, None) for seed in range(40)]
CASES += [(seed, (form, DYADS[seed])) for seed, form in enumerate(HIGHER + DRIVEN[:1])]
CASES += [(seed, (DYADS[seed], form)) for seed, form in enumerate(HIGHER)]
CASES += [(seed, ("RRR", form, DYADS[seed])) for seed, form in enumerate(DRIVEN)]


@pytest.fixture(scope="module", params=CASES, ids=str)
def linkage(request):
    return linkage_of(random_mechanism(*request.param))


def later(linkage, time):
    """The state after a time, assembled afresh, so that it owes nothing to the rates under test."""
    drives = tuple(
        replace(drive, position=drive.position + time * (drive.rate + time * drive.acceleration / 2))
        for drive in linkage.mechanism.drives
    )
    return Linkage(replace(linkage.mechanism, drives=drives), linkage.structure).state()


def test_links_are_rigid_and_stay_on_their_guides(linkage):
    state = linkage.state()
    for number, link in linkage.mechanism.links.items():
        for name, local in link.points.items():
            assert state.links[number].place(local) == pytest.approx(state.points[name].position, abs=1e-10)
        if slide := link.slide:
            guide, moving = state.links[slide.on], state.slides[number]
            if slide.radius:
                expected = slide.origin + cmath.rect(slide.radius, moving.s / slide.radius)
            else:
                expected = slide.origin + slide.direction * moving.s
            assert guide.place(expected) == pytest.approx(state.points[slide.point].position, abs=1e-10)
            assert state.links[number].axis == pytest.approx(moving.direction * cmath.rect(1, slide.tilt))


def test_rates_agree_with_finite_differences(linkage):
    step = 1e-5
    before, now, after = later(linkage, -step), linkage.state(), later(linkage, step)

    def check(first, middle, last, velocity, acceleration):
        assert (last - first) / (2 * step) == pytest.approx(velocity, rel=1e-5, abs=1e-5)
        assert (last - 2 * middle + first) / step**2 == pytest.approx(acceleration, rel=1e-4, abs=2e-3)

    for name, point in now.points.items():
        check(
            *(state.points[name].position for state in (before, now, after)),
            point.velocity,
            point.acceleration,
        )
    for number, link in now.links.items():
        angles = (cmath.phase(state.links[number].axis / link.axis) for state in (before, now, after))
        check(*angles, link.omega, link.epsilon)
    for number, slide in now.slides.items():
        check(*(state.slides[number].s for state in (before, now, after)), slide.v, slide.a)


def test_every_link_is_in_equilibrium(linkage):
    mechanism, state = linkage.mechanism, linkage.state()
    found = equilibrium(linkage, state)
    totals = {number: np.zeros(3) for number in mechanism.links}

    def add(link, point, force, moment=0.0):
        arm = state.points[point].position if point else 0j
        totals[link] += force.real, force.imag, cross(arm, force) + moment

    for number, link in mechanism.links.items():
        if link.mass:
            add(number, link.centre, -link.mass * (state.points[link.centre].acceleration + 9.81j))
        add(number, None, 0j, -link.inertia * state.links[number].epsilon)
    for load in found.loads:
        add(load.link, load.at, load.force or 0j, load.moment or 0.0)
    for reaction in found.reactions:
        pair = reaction.pair
        add(pair.links[1], pair.point, reaction.force, reaction.moment)
        add(pair.links[0], pair.point, -reaction.force, -reaction.moment)
        if pair.slider and not mechanism.links[pair.slider].slide.radius:
            assert dot(reaction.force, state.slides[pair.slider].direction) == pytest.approx(0, abs=1e-7)
    for drive in mechanism.drives:
        if drive.slides:
            slide = mechanism.links[drive.link].slide
            force = found.balancing[drive.link] * state.slides[drive.link].direction
            add(drive.link, slide.point, force)
            add(slide.on, slide.point, -force)
        else:
            add(drive.link, None, 0j, found.balancing[drive.link])
    del totals[0]
    assert np.abs(list(totals.values())).max() < 1e-6
    assert power_residual(linkage, state, found) < 1e-9


def test_moving_the_drive_gives_what_assembling_there_does(linkage):
    drive = linkage.mechanism.drives[0]
    moved = replace(drive, position=drive.position + 0.01)
    there = Linkage(
        replace(linkage.mechanism, drives=(moved, *linkage.mechanism.drives[1:])), linkage.structure
    )
    motion = linkage.motion(np.array([drive.position, moved.position]))
    for name, point in there.state().points.items():
        assert motion.at(1).points[name].acceleration == pytest.approx(point.acceleration, abs=1e-6)
    expected = equilibrium(there, there.state()).balancing[drive.link]
    assert equilibria(linkage, motion).balancing[drive.link][1] == pytest.approx(expected, abs=1e-6)


def test_travel_is_smooth_and_ends_where_a_group_stops(linkage):
    travel = linkage.travel
    if travel.full:
        places = np.linspace(travel.low, travel.low + linkage.path.period, 1441)
    else:
        places = np.linspace(travel.low, travel.high, 1441)[20:-20]
        for end, inward in ((travel.low, 1), (travel.high, -1)):
            margins = linkage.path.pose(np.array([end + 1e-8 * inward])).margins
            assert min(map(np.min, margins)) < 1e-4
    for link in linkage.analogues(places).links.values():
        turned = np.angle(link.axis[1:] / link.axis[:-1])
        assert np.abs(turned - np.diff(places) * (link.omega[1:] + link.omega[:-1]) / 2).max() < math.radians(
            3
        )


@pytest.mark.parametrize("case", CASES[:25] + CASES[40:43], ids=str)
def test_each_assembly_is_selected_by_its_lines(case):
    text = random_mechanism(*case, loaded=False)
    linkage = linkage_of(text)
    found = assemblies(linkage.mechanism, linkage.structure)
    assert [one.chosen for one in found].count(True) == 1
    for one in found:
        again = linkage_of(text.partition("[assembly]")[0] + "\n".join(["[assembly]", *one.lines]))
        assert not again.notices
        for name, point in again.state().points.items():
            assert point.position == pytest.approx(one.state.points[name].position, abs=1e-9)
