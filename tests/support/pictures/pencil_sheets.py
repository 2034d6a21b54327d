"""Sheets as students draw them by hand: on many papers, with many pens, and with all that surrounds a plan.

Nothing here is shared with the reader of photos. Places are in mm, x right and y down.
"""

import cmath
import math
import random
from dataclasses import dataclass, field
from itertools import combinations, pairwise

import cv2
import numpy as np

from planmaker.plans.steps import Similarity

PIXELS_PER_MM = 6
SIZES = {
    "framed A4": 210 + 297j,
    "framed A3": 420 + 297j,
    "plain A4": 210 + 297j,
    "plain A5": 148 + 210j,
    "squared": 165 + 205j,
    "squared A4": 203 + 288j,
    "graph": 297 + 210j,
    "lined": 170 + 205j,
}
PENS = {
    "hard pencil": ((125, 125, 128), 0.3),
    "soft pencil": ((70, 70, 74), 0.5),
    "ballpoint": ((35, 45, 140), 0.35),
    "liner": ((25, 25, 25), 0.45),
}
_FONTS = (cv2.FONT_HERSHEY_SIMPLEX, cv2.FONT_HERSHEY_SCRIPT_SIMPLEX, cv2.FONT_ITALIC)
_FORMULAS = (
    "Vb = w1*lab = 1,32 m/s",
    "an = V*V/l = 4,18",
    "w2 = Vcb/lbc",
    "Variant 7, gr. MT-21",
    "e2 = 31,5",
)


@dataclass
class PencilSheet:
    paper: str
    pen: str
    chance: random.Random
    poles: list = field(default_factory=list)

    def __post_init__(self):
        self.size, chance = SIZES[self.paper], self.chance
        self.ink = np.zeros(
            (int(self.size.imag * PIXELS_PER_MM), int(self.size.real * PIXELS_PER_MM)), np.uint8
        )
        self.colour, self.width = PENS[self.pen]
        self.wobble, self.letter = chance.uniform(0.03, 0.22), chance.uniform(2.8, 4.8)
        self.heads = chance.choice(["open", "open", "filled", "filled", "none"])
        self.head_size, self.head_angle = chance.uniform(2.3, 4.2), chance.uniform(0.17, 0.38)
        self.dots = chance.choice(["dot", "ring"] if self.heads == "none" else ["dot", "", "", ""])
        self.overshoot, self.font = chance.choice([0, 4, 7, 14]), chance.choice(_FONTS)
        self.has_sides, self.has_totals = chance.random() < 0.5, chance.random() < 0.8
        self.room = [6 + 8j, self.size - 6 - 6j]
        if self.paper.startswith("framed"):
            self._frame()

    def _frame(self):
        low, high = 20 + 5j, self.size - 5 - 5j
        corners = [low, complex(high.real, low.imag), high, complex(low.real, high.imag), low]
        block = high - 185 - 40j
        for start, end in (*pairwise(corners), (block, block + 185), (block, block + 40j)):
            self.line(start, end, 1.6)
        for row in range(5, 40, 5):
            self.line(block + 1j * row, block + 65 + 1j * row, 0.7)
        for column in (7, 17, 40, 55, 65, 135):
            self.line(block + column, block + column + 40j, 1.2)
        self.text("TMM 07.02", block + 75 + 12j)
        self.room = [low + 3 + 3j, high - 3 - 42j]

    def _stroke(self, points, weight, pressure):
        pixels = np.rint(np.array([[at.real, at.imag] for at in points]) * PIXELS_PER_MM * 16).astype(
            np.int32
        )
        thickness = max(1, round(self.width * weight * PIXELS_PER_MM - 0.6))
        cv2.polylines(self.ink, [pixels], False, int(255 * pressure), thickness, cv2.LINE_AA, 4)

    def line(self, start, end, weight=1.0, pressure=1.0):
        chance = self.chance
        start, end = (at + complex(chance.gauss(0, 0.1), chance.gauss(0, 0.1)) for at in (start, end))
        shares = np.linspace(0, 1, 12)
        bow = sum(chance.gauss(0, self.wobble / n) * np.sin(n * math.pi * shares) for n in (1, 2, 3))
        aside = 1j * (end - start) / max(abs(end - start), 30)
        self._stroke(start + (end - start) * shares + aside * bow, weight, pressure * chance.uniform(0.8, 1))

    def arrow(self, start, end):
        self.line(start, end)
        size = min(self.head_size * self.chance.uniform(0.85, 1.15), 0.7 * abs(end - start))
        if self.heads == "none" or size < 1:
            return
        back = size * (start - end) / abs(end - start)
        barbs = [
            end + back * cmath.rect(1, side * self.head_angle * self.chance.uniform(0.8, 1.2))
            for side in (1, -1)
        ]
        for share in np.linspace(0, 1, 9 if self.heads == "filled" else 2):
            self._stroke([end, barbs[0] + share * (barbs[1] - barbs[0])], 0.9, 0.9)

    def ring(self, centre, radius, weight=0.8):
        self._stroke(centre + radius * np.exp(1j * np.linspace(0, 2 * math.pi, 40)), weight, 0.9)

    def text(self, words, at):
        for letter in words:
            height = self.letter * self.chance.uniform(0.9, 1.1) * PIXELS_PER_MM
            scale = cv2.getFontScaleFromHeight(self.font & 7, int(height), 1)
            place = (
                round(at.real * PIXELS_PER_MM),
                round((at.imag + self.chance.gauss(0, 0.2)) * PIXELS_PER_MM),
            )
            cv2.putText(self.ink, letter, place, self.font, scale, 215, 1, cv2.LINE_AA)
            at += 0.72 * self.letter

    def plan(self, plan, scale, pole):
        """Draws a `Plan` at a scale, and gives the places of its points."""
        chance = self.chance
        places = {node: pole + at.conjugate() / scale for node, at in plan.nodes.items()}
        sought = [
            route.terms[-1]
            for step in plan.steps
            if getattr(step, "method", "") == "cross"
            for route in step.routes
        ]
        for term in sought if self.overshoot else ():
            start, end = places[term.start], places[term.end]
            along = (end - start) / abs(end - start) if abs(end - start) > 0.1 else term.direction.conjugate()
            self.line(start, end + along * chance.uniform(0.4, 1) * self.overshoot, 0.6, 0.7)
        for start, end in dict.fromkeys((places[tail], places[tip]) for tail, tip in self._vectors(plan)):
            if abs(end - start) > 0.3:
                self.arrow(start, end)
        middle, labelled = sum(places.values()) / len(places), []
        for node, at in places.items():
            if self.dots:
                self.ring(at, *((0.3, 1.5) if self.dots == "dot" else (0.75, 0.6)))
            if all(abs(at - other) > 1 for other in labelled):
                labelled.append(at)
                away = cmath.rect(1.2 * self.letter, cmath.phase(at - middle) + chance.gauss(0, 0.6))
                self.text(node.name, at + away + self.letter * (0.4j - 0.35 * len(node.name)))
        self.poles.append(pole)
        return {node.name: at for node, at in places.items()}

    def _vectors(self, plan):
        """Some students draw the sides of each similar triangle; some leave out the sum of aⁿ and aτ."""
        for arrow in plan.arrows:
            if self.has_totals or plan.kind == "velocity" or arrow.role != "relative":
                yield arrow.tail, arrow.tip
        for step in plan.steps if self.has_sides else ():
            if isinstance(step, Similarity) and not step.in_line:
                yield from ((corner.node, step.found.node) for corner in (step.first, step.second))

    def rub_out(self, places):
        """Faint traces of an earlier attempt, from some of these places. Drawn before the plan itself."""
        for start in self.chance.sample(places, 2):
            end = start + cmath.rect(self.chance.uniform(20, 55), self.chance.uniform(0, 7))
            self.line(start, end, 1.5, self.chance.uniform(0.08, 0.2))

    def mechanism(self, mechanism, state, low, size):
        points = {name: point.position.conjugate() for name, point in state.points.items()}
        scale, shift = fitted(list(points.values()), low, size)
        places = {name: shift + at / scale for name, at in points.items()}
        for link in mechanism.links.values():
            for first, second in combinations(link.points, 2) if link.number else ():
                self.line(places[first], places[second], 1.3)
        is_bare = self.chance.random() < 0.3
        for name, at in places.items():
            self.text(name, at + 2 - 2j)
            if is_bare:
                continue
            self.ring(at, 1)
            if name in mechanism.links[0].points:
                self._stroke([at, at + 3 + 5j, at - 3 + 5j, at], 1, 0.9)
                for step in range(-3, 4):
                    self._stroke([at + step + 5j, at + step - 1.5 + 7j], 0.6, 0.8)

    def clutter(self, low, size):
        """Sums, a table, or a polygon of forces."""
        chance, kind = self.chance, self.chance.choice(["sums", "table", "polygon"])
        if kind == "polygon":
            count = chance.randint(3, 6)
            corners = [
                low + complex(chance.random() * size.real, chance.random() * size.imag) for _ in range(count)
            ]
            for number, (start, end) in enumerate(pairwise([*corners, corners[0]])):
                self.arrow(start, end)
                self.text(f"R{number}", (start + end) / 2 + 2)
            return
        rows = range(0, int(min(size.imag, 36)), 9)
        for row in rows:
            self.text(
                chance.choice(_FORMULAS)[: int(size.real / 0.75 / self.letter)], low + 1 + 1j * (row + 7)
            )
            if kind == "table":
                self.line(low + 1j * row, low + size.real + 1j * row)
        for share in (0, 0.4, 0.7, 1) if kind == "table" else ():
            self.line(low + share * size.real, low + share * size.real + 1j * rows[-1])

    def pixels(self):
        """The sheet in colour, under an even light."""
        chance, grain = self.chance, np.random.default_rng(self.chance.getrandbits(32))
        paper = np.empty((*self.ink.shape, 3), np.uint8)
        paper[:] = [chance.randint(240, 252), chance.randint(238, 248), chance.randint(226, 246)]
        ruling = chance.choice([(160, 190, 225), (185, 175, 215), (190, 195, 198), (175, 210, 220)])
        if self.paper == "graph":
            ruling = chance.choice([(240, 170, 110), (130, 190, 220)])
            self._rule(paper, 1, tuple((each + 2 * 243) // 3 for each in ruling))
        if self.paper.startswith(("squared", "graph")):
            self._rule(paper, 5, ruling)
        if self.paper == "lined":
            paper[:: 8 * PIXELS_PER_MM] = ruling
        if self.paper in ("squared", "lined"):
            paper[:, -20 * PIXELS_PER_MM : 2 - 20 * PIXELS_PER_MM] = 230, 130, 140
        cover = self.ink * np.float32(1 / 255)
        if "pencil" in self.pen:
            cover *= cv2.resize(
                grain.uniform(0.6, 1, np.array(cover.shape) // 3).astype(np.float32), cover.shape[::-1]
            )
        return cv2.blendLinear(paper, np.minimum(paper, np.array(self.colour, np.uint8)), 1 - cover, cover)

    def _rule(self, paper, step, colour):
        paper[:: step * PIXELS_PER_MM] = colour
        paper[:, :: step * PIXELS_PER_MM] = colour


def fitted(points, low, size):
    """The scale at which points fill a box, and the place of their origin."""
    xs, ys = [at.real for at in points], [at.imag for at in points]
    scale = max((max(xs) - min(xs)) / size.real, (max(ys) - min(ys)) / size.imag)
    return scale, low + size / 2 - complex(max(xs) + min(xs), max(ys) + min(ys)) / 2 / scale
