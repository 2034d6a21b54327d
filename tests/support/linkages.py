"""Linkages from samples and from short texts."""

from planmaker.motion.linkage import Linkage
from planmaker.reading.mechanism import parse
from planmaker.resources import SAMPLES
from planmaker.structure.assur import analyse


def sample_text(name: str) -> str:
    return (SAMPLES / f"{name}.toml").read_text(encoding="utf-8")


def linkage_of(text: str) -> Linkage:
    mechanism = parse(text)
    return Linkage(mechanism, analyse(mechanism))


def four_bar(crank: float, rod: float, rocker: float, frame: float, angle: float, more: str = "") -> str:
    return f"""
        [frame]
        A = [0, 0]
        D = [{frame}, 0]
        [link.1]
        AB = {crank}
        [link.2]
        BC = {rod}
        [link.3]
        DC = {rocker}
        [[drive]]
        link = 1
        angle = {angle}
        omega = 10
        {more}
    """
