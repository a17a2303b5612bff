"""What the separators offer to `--check-reasons`: each step on the way to a cut.

A step starts from rows of the pool, or from the results of earlier steps, and holds within the
bounds that the columns have at the root.
"""

from __future__ import annotations

from fzn_solver.standard import Callable, NamedTuple


class Linear(NamedTuple):
    """`sum(a * column for column, a in terms) <= limit`, or `=`."""

    terms: dict[int, float]
    limit: float
    is_equation: bool = False


Summands = list[tuple[int, Linear]]  # each with its multiplier


class Sum(NamedTuple):
    """The `divisor` times the result follows from the summands, up to rounding an integer down."""

    summands: Summands
    result: Linear
    divisor: float = 1


class Saturation(NamedTuple):
    """The result follows from the premise, for each value of a binary column."""

    premise: Linear
    column: int
    result: Linear


class Part(NamedTuple):
    """An integer from zero up: the slack of a row of integers, or of a column's bound."""

    slack_of: Linear
    weight: int
    gain: int


class Rounding(NamedTuple):
    """The summands give a knapsack: the parts weigh at most its `capacity` and some overflow. The
    result says that they gain at most the `limit` and that overflow. Without a `divisor` it is
    a cover."""

    summands: Summands
    parts: list[Part]
    capacity: int
    limit: int
    divisor: int
    result: Linear


class Clique(NamedTuple):
    """Any two literals of the result, both true, would violate one of the rows."""

    rows: list[Linear]
    result: Linear


Step = Sum | Saturation | Rounding | Clique
Box = Callable[[int], tuple[float, float, bool]]  # a column's bounds, and whether it is a float
Witness = Callable[[Step, Box], None]
