"""What the `relax` part of a constraint writes its rows with.

A *truth* is an operand with the values 0 and 1.
"""

from __future__ import annotations

from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import Operand, Tally
from fzn_solver.standard import TYPE_CHECKING, Callable, Iterable, Protocol, Sequence

if TYPE_CHECKING:
    from fzn_solver.lp.programme import Programme
    from fzn_solver.lp.separation import Separator

MakeSeparator = Callable[["Programme", list[Operand]], "Separator"]
Parts = Iterable[tuple[int, Operand]]  # a weighted sum
Sum = list[tuple[int, Operand]]
Members = IntSet | dict[int, Operand]  # of a constant set, or the truth of each of a variable's

MOST_VALUES = 500  # of a variable that gets a column for each
MOST_TERMS = 50_000  # in the rows of one constraint


def added(xs: Iterable[Operand], weight: int = 1) -> Sum:
    return [(weight, x) for x in xs]


def scaled(parts: Parts, factor: int) -> Sum:
    return [(factor * weight, x) for weight, x in parts]


def opposite(truth: Operand) -> Operand:
    return -truth[0], truth[1], 1 - truth[2]


def has_no_rows(rows: Relaxer, *arguments: object) -> None:
    """The `relax` part of a global whose rows are posted beside it."""


class Relaxer(Protocol):
    """Every row must hold in every solution of the constraint. It is written as if there were no
    guard: under one it becomes a big-M row."""

    # Rows

    def at_most(self, parts: Parts, limit: int) -> None: ...

    def equal(self, parts: Parts, total: int) -> None: ...

    def select(self, x: Operand, cases: Sum) -> None:
        """x is the weight of the one truth that holds. The tests of x are tied to these too."""

    def tally(self, tally: Tally) -> None: ...

    def under(self, truth: Operand) -> Relaxer:
        """For rows that hold only where the truth does."""

    # Cuts

    def is_guarded(self) -> bool: ...

    def separate(self, make: MakeSeparator, operands: list[Operand]) -> None:
        """For a constraint without a guard. If the relaxation is built, `make` gets the operands
        over its columns, and the separator's cuts must hold in every solution."""

    # The variables and their tests

    def range(self, x: Operand) -> tuple[int, int]: ...

    def size(self, x: Operand) -> int:
        """At least the number of its values."""

    def values(self, x: Operand) -> list[int]:
        """For an operand whose size the caller has checked."""

    def equals(self, x: Operand, value: int) -> Operand: ...

    def cases(self, x: Operand, most: int = MOST_VALUES) -> dict[int, Operand] | None:
        """The truth of x = v for each of its values, unless there are too many."""

    def core(self, x: Operand) -> dict[int, Operand] | None:
        """The same for only its cheapest values, if it is a successor in a very large tour. It then
        has no `cases`."""

    def within(self, x: Operand, values: IntSet) -> list[Operand] | None:
        """Truths that add up to that of `x in values`, unless it takes too many."""

    def loads(self, xs: list[Operand], weights: Sequence[int] = ()) -> dict[int, Sum] | None:
        """For each value, the number or weight of those that take it, unless there are too many."""

    # Auxiliary columns, which are functions of the others whatever the guard

    def any_of(self, truths: list[Operand]) -> Operand: ...

    def excess(self, parts: Parts, limit: int) -> Operand:
        """max(0, sum - limit), for a sum of truths. The rows bound it only from below."""

    def all_of(self, alternatives: list[list[Operand]]) -> Operand:
        """The truth that one holds in each list. Its rows are left to the caller."""

    def has_room(self, count: int) -> bool:
        """Whether an extended formulation with so many auxiliary columns is worth having."""

    # Looking at the other constraints

    def later(self, write: Callable[[], None]) -> None:
        """Calls it once the other rows are written. It may name no new column."""

    def ceilings(self, sums: list[Sum]) -> tuple[int, list[Sum]]:
        """A constant, and sums over one column each, that none of these exceeds. For `later`."""

    def charge(self, terms: int) -> None:
        """For work that leads to no row."""
