"""What a linear propagator offers to `--check-reasons`: rows, and how to add them up.

Such a propagator has a method `certificate`, which answers for the reason that it gave last.
"""

from __future__ import annotations

from fzn_solver.standard import TYPE_CHECKING, Collection, Mapping, NamedTuple

if TYPE_CHECKING:
    from fractions import Fraction


class Summand(NamedTuple):
    """`multiplier` times: guard -> sum(a * x for x, a in terms) <= limit, or <, or =.

    A normal double stands for the shortest decimal that rounds to it."""

    multiplier: Fraction | float
    terms: Mapping[int, float]
    limit: float
    guard: int
    is_equation: bool = False
    is_strict: bool = False


class Certificate(NamedTuple):
    summands: list[Summand]
    floats: Collection[int] = ()  # the unsigned variables that are not integers
    is_closing: bool = False  # the rows bound the objective, and a gain of rounding errors is none
