"""A set variable: a literal for each element, and a cardinality once somebody asks for it."""

from __future__ import annotations

from fzn_solver.budget.steps import announce, paced
from fzn_solver.constraints.definition import FALSE, TRUE
from fzn_solver.lp.relaxer import MOST_TERMS, Members
from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import Operand, constant
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

LARGEST_UNIVERSE = 2**20
MOST_ELEMENTS = 2**24  # in all the universes of a model


class SetVar:
    """A constant has no literals, so it may be of any size: never enumerate its `universe`."""

    __slots__ = ("is_constant", "members", "size", "universe")

    def __init__(self, universe: IntSet, members: dict[int, int], is_constant: bool) -> None:
        self.universe = universe
        self.members = members  # ascending
        self.is_constant = is_constant
        self.size: int | None = None  # the variable that counts the members

    @classmethod
    def declare(cls, p: Poster, universe: IntSet) -> SetVar:
        return cls(universe, {value: p.new_lit() for value in universe}, False)

    @classmethod
    def constant(cls, members: IntSet) -> SetVar:
        return cls(members, {}, True)

    def lit(self, value: int) -> int:
        """The literal that says that `value` is a member."""
        if self.is_constant:
            return TRUE if value in self.universe else FALSE
        return self.members.get(value, FALSE)

    def value(self, p: Poster) -> IntSet:
        """The certain members, which are all of them in a solution."""
        if self.is_constant:
            return self.universe
        return IntSet.of([value for value, lit in self.members.items() if p.is_true(lit)])


def landmarks(*sets: SetVar) -> list[int]:
    """Ascending values that stand for all integers: each possible member of a variable, and the
    start of each stretch in between on which none of the constants changes."""
    values: set[int] = set()
    for s in sets:
        values.update(paced(s.members))
        for lo, hi in paced(s.universe.ranges):
            values.update((lo, hi + 1))
    return sorted(values)


def aligned(*sets: SetVar) -> list[tuple[int, ...]]:
    """The literals of all the sets, at each landmark that one of them may contain."""
    values = landmarks(*sets)
    rows = zip(*[map(s.lit, values) for s in sets], strict=True)
    announce(8 * len(sets) * len(values))
    return [row for row in rows if any(paced(row))]


def truth_of(s: Members, value: int) -> Operand:
    """That the value is a member, for a linear row."""
    return s.get(value, constant(0)) if isinstance(s, dict) else constant(int(value in s))


def aligned_truths(*sets: Members) -> list[list[Operand]]:
    """The truths of all the sets, at each possible member of a variable among them."""
    values = sorted({value for s in sets if isinstance(s, dict) for value in s})
    if len(values) * len(sets) > MOST_TERMS:
        return []
    return [[truth_of(s, value) for s in sets] for value in paced(values)]
