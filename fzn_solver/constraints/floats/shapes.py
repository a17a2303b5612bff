"""What a nonlinear constraint is, for those who relax it."""

from __future__ import annotations

from fzn_solver.standard import NamedTuple

# PRODUCT is of two operands. POWER has a fixed exponent, and the others are exp, ln, sin and cos.
PRODUCT, POWER, EXPONENTIAL, LOGARITHM, SINE, COSINE = range(6)


class Shape(NamedTuple):
    """result = outer * f(inner * operand), or outer times the product of the operands."""

    kind: int
    exponent: float = 1.0
    outer: float = 1.0
    inner: float = 1.0


class Graph(NamedTuple):
    """Over signed floats. It holds in every solution, up to rounding."""

    shape: Shape
    operands: tuple[int, ...]
    result: int
