"""Turns a global into facts: by its structure, or failing that by the rows of its relaxation."""

from __future__ import annotations

from fzn_solver.budget.steps import paced, spend
from fzn_solver.constraints.definition import Type
from fzn_solver.lp.relaxer import MOST_VALUES, Parts, Sum, added, opposite
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Affine, Global, Ref, Row
from fzn_solver.model.structure import (
    Cell,
    DistinctExcept,
    Maximum,
    Member,
    Membership,
    Operand,
    Packing,
    Structure,
    Tally,
    Tuples,
    constant,
)
from fzn_solver.search.local.expression import UnfitError, gather
from fzn_solver.search.local.facts import ALWAYS, Facts, Guarded
from fzn_solver.standard import TYPE_CHECKING, Any, Callable, Literal, Sequence

if TYPE_CHECKING:
    from fzn_solver.lp.relaxer import MakeSeparator

_MOST_MEMBERS = 2000  # of a set variable
_TRUE = IntSet.between(1, 1)
_MOST_LOADS = 20_000
_LONG = 64  # an array of constants that the model shares between calls


def restate(item: Global, facts: Facts) -> int:
    """Returns about the number of terms that it handled."""
    constraint, guard = item.constraint, item.guard
    signature: tuple[Type, ...] = constraint.signature
    writer = _Writer(facts, [1])
    try:
        arguments = [*map(writer.argument, item.arguments, signature)]
        structures = constraint.structure(*arguments) if constraint.structure else []
        # The rows of these are exact.
        structures = [each for each in structures if not isinstance(each, DistinctExcept | Packing)]
        if not structures and constraint.relax is None:
            raise UnfitError
    except UnfitError:
        facts.lacking += 1
        return 10
    structures = [*map(_simpler, structures)]
    if guard == ALWAYS:
        for each in structures:
            facts.structures += _split(each, facts) if isinstance(each, Tuples) else [each]
    else:
        facts.structures += [Guarded(each, guard, item.is_reified) for each in structures]
    if not structures:
        constraint.relax(writer.under(guard), *arguments)
        if item.is_reified and constraint.relax_negation is not None:
            constraint.relax_negation(writer.under(opposite(guard)), *arguments)
    return 8 + writer.handled[0]


def _simpler(structure: Structure) -> Structure:
    if isinstance(structure, Member) and not structure.item[0]:
        return Membership(structure.truths.get(structure.item[2], constant(0)), _TRUE)
    return structure


def _split(tuples: Tuples, facts: Facts) -> list[Structure]:
    """If its first one or two columns are a key, the others are looked up."""
    xs, cells = tuples
    if not cells or len(xs) < 2:
        return [tuples]
    shape = len(xs), id(cells) if len(cells) >= _LONG else tuple(cells)
    if shape not in facts.keyed:
        facts.keyed[shape] = cells, _as_matrices(cells, len(xs))
    if (found := facts.keyed[shape][1]) is None:
        return [tuples]
    keys, top, left, width, matrices = found
    count = len(xs) - len(matrices)
    row, column = (constant(0), *xs[:count])[-2:]
    lookups = zip(xs[count:], matrices, strict=True)
    return [
        Tuples(xs[:count], keys),
        *[Cell(x, row, column, top, left, width, m) for x, m in lookups],
    ]


def _as_matrices(
    cells: list[int], arity: int
) -> tuple[list[int], int, int, int, list[list[int]]] | None:
    """The keys, the corner and width of their box, and a matrix for each other column."""
    spend(20 * len(cells))
    columns = [cells[at::arity] for at in range(arity)]
    for count in range(1, min(arity, 3)):
        rows, across = ([0] * len(columns[0]), *columns[:count])[-2:]
        top, left = min(rows), min(across)
        width = max(across) - left + 1
        places = [(i - top) * width + j - left for i, j in zip(rows, across, strict=True)]
        size = (max(rows) - top + 1) * width
        if len(set(places)) == len(places) and size <= 4 * len(places):
            given = [dict(zip(places, column, strict=True)) for column in columns[count:]]
            matrices = [[each.get(at, each[places[0]]) for at in range(size)] for each in given]
            keys = [value for key in zip(*columns[:count], strict=True) for value in key]
            return keys, top, left, width, matrices
    return None


class _Writer:
    """A `Relaxer`. Its auxiliary columns are new unknowns, with facts that define them."""

    def __init__(self, facts: Facts, handled: list[int], guard: Operand = ALWAYS) -> None:
        self._facts = facts
        self._guard = guard
        self.handled = handled  # a count of terms, which those under further guards share

    def argument(self, given: Any, kind: Type) -> Any:
        if "float" in kind.element:
            raise UnfitError
        if kind.is_array:
            self.charge(len(given) // 2 if kind.is_variable else min(len(given), 500) // 8)
        if kind.element != "set of int" or not kind.is_variable:
            return given
        return [*map(self._members, given)] if kind.is_array else self._members(given)

    def _members(self, s: Ref | IntSet) -> dict[int, Operand] | IntSet:
        facts = self._facts
        if isinstance(s, IntSet):
            return s
        if s.variable not in facts.sets:
            universe = facts.model.universes[s.variable]
            if universe.size() > _MOST_MEMBERS:
                raise UnfitError
            facts.sets[s.variable] = {value: facts.unknown(0, 1) for value in universe}
            facts.decisions |= {x for _, x, _ in facts.sets[s.variable].values()}
        return facts.sets[s.variable]

    def _row(
        self, parts: Parts, relation: Literal["<=", "="], limit: int, truth: Operand | None = None
    ) -> None:
        terms, offset = gather(parts)
        self.charge(2 + len(terms))
        guard = Affine(*(truth or self._guard))
        self._facts.rows.append(Row(terms, relation, limit - offset, guard, truth is not None))

    def _truth(self, parts: Parts, relation: Literal["<=", "="], limit: int) -> Operand:
        truth = self._facts.unknown(0, 1)
        self._row(parts, relation, limit, truth)
        return truth

    # Rows

    def at_most(self, parts: Parts, limit: int) -> None:
        self._row(parts, "<=", limit)

    def equal(self, parts: Parts, total: int) -> None:
        self._row(parts, "=", total)

    def select(self, x: Operand, cases: Sum) -> None:
        self.equal([(-1, x), *cases], 0)

    def tally(self, tally: Tally) -> None:
        self._facts.structures.append(Guarded(tally, self._guard, False))

    def under(self, truth: Operand) -> _Writer:
        both = truth if self._guard == ALWAYS else self.all_of([[self._guard], [truth]])
        return _Writer(self._facts, self.handled, both)

    # The variables and their tests

    def range(self, x: Operand) -> tuple[int, int]:
        return self._facts.range(x)

    def size(self, x: Operand) -> int:
        lo, hi = self.range(x)
        return hi - lo + 1

    def values(self, x: Operand) -> list[int]:
        a, unknown, b = x
        return sorted([a * value + b for value in self._facts.domain(unknown)]) if a else [b]

    def equals(self, x: Operand, value: int) -> Operand:
        if not x[0]:
            return constant(int(x[2] == value))
        if (x, value) not in self._facts.tests:
            self._facts.tests[x, value] = self._truth([(1, x)], "=", value)
        return self._facts.tests[x, value]

    def cases(self, x: Operand, most: int = MOST_VALUES) -> dict[int, Operand] | None:
        return None if self.size(x) > most else {v: self.equals(x, v) for v in self.values(x)}

    def within(self, x: Operand, values: IntSet) -> list[Operand]:
        truth = self._facts.unknown(0, 1)
        self._facts.structures.append(Guarded(Membership(x, values), truth, True))
        self.charge(5)
        return [truth]

    def loads(self, xs: list[Operand], weights: Sequence[int] = ()) -> dict[int, Sum] | None:
        ends = [end for x in paced(xs) for end in self.range(x)]
        if not xs or max(ends) - min(ends) > _MOST_LOADS:
            return None
        heaviest = sum(map(abs, weights := [*weights] or [1] * len(xs)))
        values = paced(range(min(ends), max(ends) + 1))
        loads = {value: self._facts.unknown(-heaviest, heaviest) for value in values}
        self._facts.structures.append(Tally(xs, weights, {v: (x, x) for v, x in loads.items()}))
        return {value: [(1, load)] for value, load in loads.items()}

    # Auxiliary columns

    def any_of(self, truths: list[Operand]) -> Operand:
        return truths[0] if len(truths) == 1 else self._truth(added(truths, -1), "<=", -1)

    def all_of(self, alternatives: list[list[Operand]]) -> Operand:
        return self._truth(added(map(self.any_of, alternatives), -1), "<=", -len(alternatives))

    def excess(self, parts: Parts, limit: int) -> Operand:
        parts = [*parts]
        terms, offset = gather(parts)
        lo, hi = (end + offset - limit for end in self._facts.reach(terms.items()))
        beyond, excess = self._facts.unknown(lo, hi), self._facts.unknown(0, max(hi, 0))
        _Writer(self._facts, self.handled).equal([*parts, (-1, beyond)], limit)
        self._facts.structures.append(Maximum(excess, [beyond, constant(0)]))
        return excess

    def charge(self, terms: int) -> None:
        self.handled[0] += terms
        spend(20 * terms)

    # What only tightens a relaxation

    def is_guarded(self) -> bool:
        return self._guard != ALWAYS

    def has_room(self, count: int) -> bool:
        return False

    def core(self, x: Operand) -> None:
        return None

    def separate(self, make: MakeSeparator, operands: list[Operand]) -> None:
        pass

    def later(self, write: Callable[[], None]) -> None:
        pass
