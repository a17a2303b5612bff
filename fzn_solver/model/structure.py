"""What a constraint can tell the search about itself, whichever way the model spells it.

An operand is `(scale, variable, offset)`: an `Affine` over the model's variables, or the same over
whatever a reader has put in their place. A constraint passes on the operands that it is given.
"""

from __future__ import annotations

from fzn_solver.model.intset import IntSet
from fzn_solver.standard import NamedTuple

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


class Cell(NamedTuple):
    """The result is an item of a matrix, which is listed row by row."""

    result: Operand
    row: Operand
    column: Operand
    top: int  # the number of the first row
    left: int
    width: int
    items: list[Operand] | list[int]  # lookups in one long table of constants share the list


class Maximum(NamedTuple):
    result: Operand
    items: list[Operand]


class Product(NamedTuple):
    result: Operand
    left: Operand
    right: Operand


class Quotient(NamedTuple):
    """Rounded towards zero."""

    result: Operand
    dividend: Operand
    divisor: Operand


class Remainder(NamedTuple):
    result: Operand
    dividend: Operand
    divisor: Operand


class Power(NamedTuple):
    result: Operand
    base: Operand
    exponent: Operand


class Automaton(NamedTuple):
    """It accepts the word, and the result is the weight of the moves that it makes. A state has a
    row of `width` moves, for the letters from `first` up. States count from 1, and 0 fails."""

    result: Operand
    word: list[Operand]
    first: int
    width: int
    moves: list[int]
    start: int
    finals: IntSet
    weights: list[int] | None


class Tuples(NamedTuple):
    """The items equal one row of a matrix, which is listed row by row."""

    items: list[Operand]
    cells: list[int]


class Precedence(NamedTuple):
    """Each value of the chain occurs only after the one before it. No chain means 1, 2, 3..."""

    chain: list[int] | None
    items: list[Operand]


class Member(NamedTuple):
    """The item is in a set variable, which is given by the truth of each member."""

    item: Operand
    truths: dict[int, Operand]


class Membership(NamedTuple):
    item: Operand
    values: IntSet


class Distinct(NamedTuple):
    items: list[Operand]


class DistinctExcept(NamedTuple):
    """Only the exempt values may repeat."""

    items: list[Operand]
    exempt: IntSet


class Inverse(NamedTuple):
    """Two permutations that undo each other. Each is numbered from its `first`."""

    xs: list[Operand]
    x_first: int
    ys: list[Operand]
    y_first: int


class ValueCount(NamedTuple):
    """The number of values that the items take lies between the limits."""

    items: list[Operand]
    least: Operand
    most: Operand


class Tally(NamedTuple):
    """The weight of the items that take a value lies between that value's two limits."""

    items: list[Operand]
    weights: list[int]
    limits: dict[int, tuple[Operand, Operand]]


class Packing(NamedTuple):
    """The weight of the items that take any one value is within the capacity."""

    items: list[Operand]
    weights: list[int]
    capacity: int


class Tour(NamedTuple):
    """The successors, numbered from `first`, form one cycle."""

    successors: list[Operand]
    first: int
    may_skip: bool = False  # a node that is its own successor


class Resource(NamedTuple):
    """Tasks that compete for something while they run. With no `demands` they only compete."""

    starts: list[Operand]
    durations: list[Operand]
    demands: list[Operand] | None = None
    capacity: Operand = (0, 0, 1)
    presences: list[Operand] | None = None  # none if all are present
    machines: list[Operand] | None = None  # if given, only the tasks on `machine` count
    machine: int = 0
    is_strict: bool = False  # a task without duration cannot lie inside another


class Apart(NamedTuple):
    """Boxes that do not overlap. Both lists run through the axes of each box in turn."""

    axes: int
    origins: list[Operand]
    sizes: list[Operand]
    is_strict: bool  # a box without volume cannot lie inside another


Structure = (
    Element
    | Cell
    | Maximum
    | Product
    | Quotient
    | Remainder
    | Power
    | Automaton
    | Tuples
    | Precedence
    | Member
    | Membership
    | Distinct
    | DistinctExcept
    | Inverse
    | ValueCount
    | Tally
    | Packing
    | Tour
    | Resource
    | Apart
)
