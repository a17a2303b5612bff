"""How a constraint is described to the solver."""

from __future__ import annotations

from fzn_solver.standard import TYPE_CHECKING, Any, Callable, Literal, NamedTuple

if TYPE_CHECKING:
    from fzn_solver.model.structure import Structure

FALSE, TRUE = 0, 1  # the engine's constant literals, for modules that are not compiled

_LARGEST = 2**63 - 1
_WORTH_KNOWING = 2**128


class ArgumentError(Exception):
    """Arguments of the right types that make no sense. The loader adds the place."""


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise ArgumentError(complaint)


class Type(NamedTuple):
    """An argument type. Posting receives a `Var` for a `var int` or `var float`, a `Lit` for a
    `var bool` and a `SetVar` for a `var set of int`; a meaning receives their values, 0 or 1 for
    a Boolean. Sets are `IntSet`s and arrays are lists, which may be shared and so must not be
    changed."""

    element: str  # "int", "bool", "float", "set of int" or "set of float"
    is_variable: bool = False
    is_array: bool = False

    def __str__(self) -> str:
        return "array of " * self.is_array + "var " * self.is_variable + self.element


INT = Type("int")
BOOL = Type("bool")
SET = Type("set of int")
VAR = Type("int", is_variable=True)
LIT = Type("bool", is_variable=True)
INTS = Type("int", is_array=True)
BOOLS = Type("bool", is_array=True)
SETS = Type("set of int", is_array=True)
VARS = Type("int", is_variable=True, is_array=True)
LITS = Type("bool", is_variable=True, is_array=True)
SETVAR = Type("set of int", is_variable=True)
SETVARS = Type("set of int", is_variable=True, is_array=True)
FLOAT = Type("float")
FLOATS = Type("float", is_array=True)
FLOAT_SET = Type("set of float")
FVAR = Type("float", is_variable=True)
FVARS = Type("float", is_variable=True, is_array=True)


class Span:
    """What is known of an integer before posting: None stands for no bound."""

    __slots__ = ("hi", "lo")

    def __init__(self, lo: int | None, hi: int | None) -> None:
        self.lo = lo
        self.hi = hi

    def supply(self, lo: int | None, hi: int | None) -> None:
        """Fill in the bounds that are missing."""
        if self.lo is None and lo is not None and abs(lo) < _WORTH_KNOWING:
            self.lo = lo
        if self.hi is None and hi is not None and abs(hi) < _WORTH_KNOWING:
            self.hi = hi

    @classmethod
    def written(cls, lo: int, hi: int) -> Span:
        """Of a range in the input, where the largest integer may have been `infinity`."""
        return cls(None if lo <= -_LARGEST < hi else lo, None if lo < _LARGEST <= hi else hi)


SOME_INTEGER = object()


class Linear(NamedTuple):
    """sum(coefficients * terms) `relation` limit. The terms are whatever the arguments were."""

    coefficients: list[Any]
    terms: list[Any]
    relation: Literal["<=", "=", "!=", "<"]
    limit: Any


class Clause(NamedTuple):
    """Some, or all, of the arguments and their members are true; false if their sign is -1."""

    signs: tuple[int, ...]
    is_conjunction: bool = False


class Constraint(NamedTuple):
    """A constraint in all its contexts: FlatZinc's `name`, `name_reif` and `name_imp`."""

    name: str
    signature: tuple[Type, ...]
    # Whether fixed arguments satisfy it; None if floats are too near the border to tell. This
    # shares no code with the filter.
    meaning: Callable[..., bool | None]
    # Both take a `Poster`, whose guard they must respect, and then the arguments.
    post: Callable[..., None]
    negation: Callable[..., None] | None = None
    # Like `post`, but returns an equivalent literal where one needs no propagator, else NONE.
    literal: Callable[..., int] | None = None
    # Takes a `Span` for each number and the universe of each set variable, and supplies the
    # missing bounds of integers that the others imply.
    bounds: Callable[..., None] | None = None
    # FlatZinc also writes the reified form without a suffix, as in `array_bool_or(xs, r)`.
    is_connective: bool = False
    # `post` and `negation` need only a `Builder`, and their parts join the normalised model.
    is_composite: bool = False
    goes_first: bool = False  # others look through it when they are posted
    # With one of these two it is a row or a clause of the normalised model, and not a global.
    linear: Callable[..., Linear] | None = None  # takes the arguments
    clause: Clause | None = None
    # Takes the normalised model and the arguments, of which one is a view that the engine cannot
    # hold. It may give an equivalent constraint, with its arguments, that does without.
    simplify: Callable[..., tuple[Constraint, list[Any]] | None] | None = None
    # Takes the arguments, each variable as an `Operand`. The kinds that it gives do not vary.
    structure: Callable[..., list[Structure]] | None = None
    # Takes a `Relaxer` and such arguments, a set variable as its `Members`. A tally or a tour gets
    # its rows from its structure.
    relax: Callable[..., None] | None = None
    relax_negation: Callable[..., None] | None = None  # likewise, where it does not hold
    is_tight: bool = False  # its rows lose little
    # The places of arrays that can be reordered alike, or of arguments that can change places.
    interchangeable: tuple[int, ...] = ()
    nominal: int | None = None  # the place of an array whose values can be renamed
    # Of a piecewise linear one: takes the arguments, and gives equivalent clauses of linear
    # constraints, or None. An equation that stands alone may have the term `SOME_INTEGER`.
    pieces: Callable[..., list[list[Linear]] | None] | None = None
    # Clamping moves each integer beyond -edge..edge to the nearer end; constants are far smaller.
    survives_clamping: bool = False
    multiplies: bool = False  # its variables by its constants, unlike most globals
    # If it does not: takes a poster, the edge and the arguments, and posts what does still hold.
    clamped: Callable[..., None] | None = None
