"""The results as the JSON of `solve --json`: SI units, full precision, vectors as [x, y]."""

import math
from cmath import phase
from typing import Any

import numpy as np

from planmaker.dynamics.steady_running import SteadyRunning
from planmaker.model import FRAME
from planmaker.motion.state import Equilibrium, Reaction, State
from planmaker.motion.turn import Turn
from planmaker.structure.groups import Structure

FORMAT = 1


def structure_entry(structure: Structure) -> dict[str, Any]:
    """The JSON of the structure: counts, formula and groups, with the redundant links listed apart."""
    return {
        "moving_links": structure.moving_links,
        "lower_pairs": len(structure.pairs),
        "mobility": structure.mobility,
        "class": structure.rank,
        "formula": structure.formula,
        "chebyshev": structure.chebyshev,
        "redundant_constraints": structure.redundant,
        "redundant_links": [link for g in structure.groups if g.role == "redundant" for link in g.links],
        "groups": [
            {"name": g.name, "links": list(g.links), "class": g.rank, "order": g.order, "kind": g.kind}
            for g in structure.groups
            if g.role != "redundant"
        ],
    }


def position_entry(name: str, state: State, equilibrium: Equilibrium | None) -> dict[str, Any]:
    """The JSON of one position's motion, with its reactions and balancing loads if there are loads."""
    links = {str(number): link for number, link in sorted(state.links.items()) if number != FRAME}
    slides = {str(number): slide for number, slide in sorted(state.slides.items())}
    vectors = "position", "velocity", "acceleration"
    entry: dict[str, Any] = {
        "name": name,
        "points": {name: {key: _xy(getattr(p, key)) for key in vectors} for name, p in state.points.items()},
        "links": {n: {"omega": link.omega + 0.0, "epsilon": link.epsilon + 0.0} for n, link in links.items()},
        "slides": {
            n: {"v": s.v + 0.0, "a": s.a + 0.0, "coriolis": _xy(s.coriolis)} for n, s in slides.items()
        },
        "angles": {n: math.degrees(phase(link.axis)) % 360 for n, link in links.items()},
        "travels": {n: slide.s + 0.0 for n, slide in slides.items()},
    }
    if equilibrium:
        entry["reactions"] = [_reaction(reaction, equilibrium.folded) for reaction in equilibrium.reactions]
        entry["balancing"] = {str(link): value + 0.0 for link, value in equilibrium.balancing.items()}
        if equilibrium.balancing_force is not None:
            entry["balancing_force"] = _xy(equilibrium.balancing_force)
    return entry


def turn_entry(turn: Turn, slides: bool) -> dict[str, Any]:
    """The JSON of the drive's range, its positions and the stroke; in degrees, or metres if it `slides`."""
    shown = float if slides else math.degrees
    entry: dict[str, Any] = {
        "full": turn.travel.full,
        "turns": turn.turns,
        "range": [shown(turn.travel.low), shown(turn.travel.high)],
        "drive": {one.name: shown(one.position) for one in turn.positions},
    }
    if stroke := turn.stroke:
        entry |= {"link": stroke.gauge.link, "point": turn.output}
        entry |= stroke.reported
        way = stroke.gauge.direction
        sense = math.copysign(1, stroke.rise)
        entry["working_direction"] = sense if way is None else _xy(sense * way)
        if stroke.working_angle and stroke.idle_angle and stroke.ratio:
            angles = {"working_angle": stroke.working_angle, "idle_angle": stroke.idle_angle}
            entry |= {key: math.degrees(angle) for key, angle in angles.items()} | {"ratio": stroke.ratio}
    return entry


def dynamics_entry(running: SteadyRunning) -> dict[str, Any]:
    """The JSON of the steady running and the flywheel.

    Inertias are reduced to the crank, but for that in `wheel`. Counter-clockwise is positive.
    """
    fastest, slowest = running.extremes
    entry: dict[str, Any] = {
        "method": running.asked.method,
        "moment": running.cycle.sense * running.moment + 0.0,
        "power": running.power,
        "inertia": running.needed,
        "flywheel": running.flywheel_inertia,
        "inertia_wittenbauer": running.inertia_by(running.wittenbauer),
        "inertia_mertsalov": running.inertia_by(running.mertsalov),
        "omega_max": fastest.omega,
        "omega_min": slowest.omega,
        "delta": running.delta,
    }
    if flywheel := running.flywheel:
        entry["wheel"] = {"inertia": flywheel.inertia, "omega": flywheel.omega} | {
            wheel.shape: {key: getattr(wheel, key) for key in ("diameter", "inner_diameter", "width", "mass")}
            for wheel in (flywheel.disc, flywheel.rim)
        }
    return entry


def reduced_entries(running: SteadyRunning, states: list[State]) -> list[dict[str, float]]:
    """What `[dynamics]` adds to each position. Moments and rates are counter-clockwise positive."""
    values = running.at(np.array([state.drives[0].position for state in states]))
    sense = running.cycle.sense
    columns = {
        "reduced_inertia": values.reduced.inertia,
        "reduced_moment": sense * values.reduced.moment,
        "energy_change": values.work,
        "true_omega": sense * values.omega,
        "true_epsilon": sense * values.epsilon,
    }
    return [{key: row.item(index) + 0.0 for key, row in columns.items()} for index in range(len(states))]


def _reaction(reaction: Reaction, folded: bool) -> dict[str, Any]:
    """The JSON of a pair's reaction. One that statics cannot decide has null in place of its numbers."""
    pair, (by, on) = reaction.pair, reaction.pair.links
    entry = {"pair": "hinge" if pair.slider is None else "slide", "at": pair.point, "by": by, "on": on}
    if folded or not reaction.determinate:
        return entry | {"force": None, "moment": None, "indeterminate": True}
    solved = {**entry, "force": _xy(reaction.force), "moment": reaction.moment + 0.0}
    supports = [{"at": point, "force": _xy(force)} for point, force in reaction.supports]
    return {**solved, "supports": supports} if supports else solved


def _xy(vector: complex) -> list[float]:
    """A vector as the list [x, y]. Adding 0.0 turns a negative zero into a plain one."""
    return [vector.real + 0.0, vector.imag + 0.0]
