"""Hooks through which the checker changes a construction while it is being run.

The construction passes everything that it finds through a Hand, and goes on from what it gets back.
This one changes nothing. The checker's subclasses put in a student's values, or one mistake.
"""

from typing import TypeVar

from planmaker.geometry import Ray
from planmaker.plans.steps import Couple, Force
from planmaker.plans.symbols import Symbol

Value = TypeVar("Value", complex, float)
Acting = TypeVar("Acting", Force, Couple)


class Hand:
    def found(self, symbol: Symbol, value: Value) -> Value:
        """Hook for a quantity just found (a vector, or a signed ω, ε or moment); by default unchanged."""
        return value

    def origin(self, symbol: Symbol, point: complex) -> complex:
        """Hook for the plan's point from which an equation's terms are laid off; by default unchanged.

        `symbol` is the equation's last term.
        """
        return point

    def line(self, symbol: Symbol, line: Ray) -> Ray:
        """Hook for the line on the plan of a term known in direction only; by default unchanged."""
        return line

    def similar(self, symbol: Symbol, shape: complex) -> complex:
        """Hook for a further point's place on a link with known points at 0 and 1; by default unchanged."""
        return shape

    def in_moments(self, links: tuple[int, ...], loads: list[Acting]) -> list[Acting]:
        """Hook for the known forces, then the couples, of these links' scalar equation; by default all."""
        return loads

    def in_polygon(self, links: tuple[int, ...], forces: list[Force]) -> list[Force]:
        """Hook for the sides of these links' polygon, in order; by default unchanged. Unknowns must stay."""
        return forces

    def passed(self, force: Force) -> Force:
        """Hook for a later group's reaction, already reversed, on an earlier link; by default unchanged."""
        return force
