"""Puts a mistake into words: what went wrong, and which step to do again."""

import math
from collections.abc import Sequence

from planmaker.check.answers.claims import Claim
from planmaker.check.answers.entry_words import say
from planmaker.check.inference.findings import Finding
from planmaker.check.mistakes.suspects import UNEXPLAINED, Suspect
from planmaker.check.replay.construction_index import StepPlace
from planmaker.plans.solution import Position
from planmaker.plans.steps import Balance, Equations, Polygon, Product, Similarity, Total
from planmaker.plans.symbols import POLE, Bearing, Node, PlanKind, Speller, Spot, Symbol
from planmaker.structure.groups import Group
from planmaker.wording import Message, Phrase, joined, phrase


def label(speller: Speller, claim: Claim) -> Phrase:
    """A claim as a sheet would write it, but with no index on the pole."""
    target = claim.target
    if target.nodes:
        plan: PlanKind = "acceleration" if target.place.phase else "velocity"
        letters = [speller.node(node, plan) for node in target.nodes]
        return phrase(
            *(span.text if node == POLE else span for node, span in zip(target.nodes, letters, strict=True))
        )
    assert target.symbol
    return phrase(speller.symbol(target.symbol))


def mistake_message(speller: Speller, finding: Finding, claims: Sequence[Claim], followed: bool) -> Phrase:
    """A phrase on what went wrong and what to redo. With `followed`, the work gives the values before it."""
    suspect, claim = finding.suspect, claims[finding.wrong[0]]
    if suspect.cause == UNEXPLAINED:
        step = _step(speller, claim.target.place)
        key = "unexplained" if followed else "unexplained_or_before"
        message = say(key, what=say(f"what_{claim.form}", name=label(speller, claim)), step=step)
    else:
        message = _cause(speller, suspect, claim)
    parts = [message]
    if finding.rivals:
        rivals = [say("rival", cause=title(each), subject=_subject(speller, each)) for each in finding.rivals]
        listed = joined("; ", [rival.phrase(speller.language) for rival in rivals])
        parts.append(say("perhaps" if suspect.cause == UNEXPLAINED else "or_else", rivals=listed))
    return joined(" ", [part.phrase(speller.language) for part in parts])


def position_message(position: Position, numbered: bool) -> Message:
    """The message that names a position: by its first drive's angle or travel, and its number if any."""
    drive = position.state.drives[0]
    value = drive.position * 1000 if drive.slides else round(math.degrees(drive.position), 2) % 360
    place = say("drive_travel" if drive.slides else "drive_angle", link=drive.link, value=value)
    return say("numbered_position", name=position.name, place=place) if numbered else place


def title(suspect: Suspect) -> Message:
    """A suspect's cause in a few words."""
    return say(f"title_{suspect.cause}")


def _subject(speller: Speller, suspect: Suspect) -> object:
    """What a mistake is made in, as the sheets write it: a quantity, a point or a whole plan."""
    if "plan" in suspect.arguments:
        return say(f"plan_{suspect.place.plan}")
    return _spelt(speller, suspect.subject)


def _cause(speller: Speller, suspect: Suspect, claim: Claim) -> Message:
    """The explanation of a known mistake that first shows in this claim."""
    arguments = {name: _spelt(speller, value) for name, value in suspect.arguments.items()}
    arguments |= {"on": say(f"on_{suspect.place.plan}"), "scale": speller.scale(suspect.place.plan)}
    return say(
        f"cause_{suspect.wording}",
        subject=_subject(speller, suspect),
        name=label(speller, claim),
        **arguments,
    )


def _spelt(speller: Speller, value: object) -> object:
    """A message's argument, with its symbols, points and groups spelt as on the sheets."""
    match value:
        case Symbol():
            return speller.symbol(value)
        case Spot():
            return speller.point(value)
        case Bearing():
            return speller.bearing(value)
        case Group():
            return speller.group(value.name)
        case ("velocity" | "acceleration" as plan, Node() as node):
            return speller.node(node, plan)
        case (Claim(), Claim()):
            return [label(speller, claim) for claim in value]
        case list():
            return [_spelt(speller, item) for item in value]
        case tuple():
            return tuple(_spelt(speller, item) for item in value)
    return value


def _step(speller: Speller, place: StepPlace) -> Message:
    """The advice on how to do one step of the construction again."""
    step, on = place.step, say(f"on_{place.plan}")
    plan: PlanKind = "acceleration" if place.phase else "velocity"
    match step:
        case Equations():
            bearings = [term.bearing for route in step.routes for term in route.terms if not term.known]
            lines = [speller.bearing(bearing) for bearing in bearings if bearing]
            point = speller.node(step.target, plan)
            if step.method == "cross" and len(lines) == 2:
                return say("step_cross", point=point, on=on, first=lines[0], second=lines[1])
            return say("step_lay", point=point, on=on)
        case Similarity():
            return say("step_similarity", point=speller.node(step.found.node, plan), on=on, link=step.link)
        case Product() if step.factors:
            factors = [speller.symbol(factor.symbol) for factor, _ in step.factors]
            return say("step_formula", result=speller.symbol(step.result.symbol), factors=factors)
        case Product() | Total():
            return say("step_value", result=speller.symbol(step.result.symbol))
        case Balance() if step.about:
            return say("step_moments", point=speller.point(step.about), links=_links(step.links))
        case Balance():
            return say("step_projection", links=_links(step.links))
        case Polygon():
            return say("step_polygon", links=_links(step.links))
    return say(f"step_group_{place.plan}", group=speller.group(place.group.name))


def _links(links: tuple[int, ...]) -> Message:
    """Words for some links: “of link 2”, “of links 2, 3”."""
    return say("of_links" if len(links) > 1 else "of_link", links=sorted(links))
