"""The angle between the force that drives a link and the velocity of the pin at which it acts.

The links are massless and the only load is on the driven link, so its group's equilibrium gives the
force's line: along a connecting rod, across a slot, or through an Assur point.
"""

import numpy as np

from planmaker.model import FRAME
from planmaker.motion.solvers.bodies import Joint, Values, crosses, dots, joint_of
from planmaker.motion.state import Numbers
from planmaker.structure.groups import Group
from planmaker.synthesis.trial_motion import TrialMotion

_Wrench = tuple[Values, Values]
"""A force, and its moment about the origin."""


def pressure_angles(motion: TrialMotion, link: int) -> Numbers | None:
    """A link's pressure angle at each position, 0 to π/2. None unless it is a follower on the frame."""
    chain, bodies = motion.chain, motion.bodies
    group = chain.groups[chain.group_index[link]]
    joints = [joint_of(chain.mechanism, pair) for pair in group.pairs]
    own = [joint for joint in joints if link in (joint.first.link, joint.second.link)]
    support = next((joint for joint in own if joint.ends(link)[1].link == FRAME), None)
    if group.role != "assur" or support is None or link in group.driven:
        return None
    fixed = support.ends(link)[1]
    load: _Wrench = (fixed.direction, 0.0) if support.straight else (0j, 1.0)
    with np.errstate(all="ignore"):
        forces = _forces(motion, group, joints, link, load)
        driving = max((joint for joint in own if joint != support), key=lambda j: np.nanmean(abs(forces[j])))
        pin = _pin(driving, joints, link)
        way = fixed.direction if support.straight else 1j * (bodies[pin[0]].at(pin[1]).position - fixed.point)
        angles = np.arctan2(abs(crosses(way, forces[driving])), abs(dots(way, forces[driving])))
    return np.broadcast_to(angles, motion.positions.shape)


def _pin(driving: Joint, joints: list[Joint], link: int) -> tuple[int, complex]:
    """The link and local point of the hinge that the force passes: the pair's own, or its block's."""
    other = driving.ends(link)[1]
    ends = (end for joint in (driving, *joints) if not joint.straight for end in joint[:2])
    end = next((end for end in ends if end.link == other.link), driving.second)
    return end.link, end.point


def _forces(
    motion: TrialMotion, group: Group, joints: list[Joint], link: int, load: _Wrench
) -> dict[Joint, Values]:
    """The force in each of the group's pairs under a load on one link."""
    columns = [(joint, wrench) for joint in joints for wrench in _unit_reactions(motion, group, joint)]
    entries = [((joint.first.link, joint.second.link), wrench) for joint, wrench in columns]
    for drive in motion.chain.mechanism.drives:
        if drive.link in group.driven and not drive.slides:
            entries.append(((FRAME, drive.link), (0j, 1.0)))
    matrix = np.zeros((len(motion.positions), 3 * len(group.links), len(entries) + 1))
    for column, (ends, (force, moment)) in enumerate([*entries, ((FRAME, link), load)]):
        for sign, body in zip((-1, 1), ends, strict=True):
            if body in group.links:
                for row, part in enumerate((force.real, force.imag, moment), 3 * group.links.index(body)):
                    matrix[:, row, column] = sign * part
    matrix = np.nan_to_num(matrix, posinf=0, neginf=0)
    try:
        amounts = np.linalg.solve(matrix[..., :-1], matrix[..., -1:])[..., 0]
    except np.linalg.LinAlgError:
        amounts = (np.linalg.pinv(matrix[..., :-1]) @ matrix[..., -1:])[..., 0]
    forces: dict[Joint, Values] = dict.fromkeys(joints, 0j)
    for column, (joint, (force, _)) in enumerate(columns):
        forces[joint] = forces[joint] + amounts[:, column] * force
    return forces


def _unit_reactions(motion: TrialMotion, group: Group, joint: Joint) -> list[_Wrench]:
    """The unit forces and couples that a pair can transmit; a driven slide also pushes along its guide."""
    point = motion.bodies[joint.second.link].at(joint.second.point).position
    along = motion.bodies[joint.first.link].axis * joint.first.direction
    driven = (joint.straight or joint.radius is not None) and joint.second.link in group.driven
    ways = [1j * along] if joint.straight and not driven else [along, 1j * along]
    couples: list[_Wrench] = [(0j, 1.0)] if joint.straight or driven else []
    return [(way, crosses(point, way)) for way in ways] + couples
