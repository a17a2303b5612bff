"""What a constraint can tell the search about itself, whichever way the model spells it.

An operand is `(scale, variable, offset)`: an `Affine` over the model's variables, or the same over
whatever a reader has put in their place. A constraint passes on the operands that it is given.
"""

from typing import NamedTuple

from fzn_solver.model.intset import IntSet

Operand = tuple[int, int, int]


def constant(value: int) -> Operand:
    return 0, 0, value


def negative(x: Operand) -> Operand:
    return -x[0], x[1], -x[2]


class Element(NamedTuple):
    """A definition by choice: the result is the selected item."""

    result: Operand
    selector: Operand
    first: int  # the selector's value for the first item
    items: list[Operand]


class Maximum(NamedTuple):
    result: Operand
    items: list[Operand]


class Product(NamedTuple):
    result: Operand
    left: Operand
    right: Operand


class Membership(NamedTuple):
    item: Operand
    values: IntSet


class Distinct(NamedTuple):
    items: list[Operand]


class Tally(NamedTuple):
    """The weight of the items that take a value lies between that value's two limits."""

    items: list[Operand]
    weights: list[int]
    limits: dict[int, tuple[Operand, Operand]]


class Tour(NamedTuple):
    """The successors, numbered from `first`, form one cycle."""

    successors: list[Operand]
    first: int
    may_skip: bool = False  # a node that is its own successor


class Resource(NamedTuple):
    """Tasks that compete for something while they run."""

    starts: list[Operand]
    durations: list[Operand]


Structure = Element | Maximum | Product | Membership | Distinct | Tally | Tour | Resource
