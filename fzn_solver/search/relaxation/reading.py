"""Restates the model's rows and the structure of its globals over columns."""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.lp.relaxer import Relaxer, added
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Affine, Global, Ref, Row
from fzn_solver.model.structure import Distinct, Element, Maximum, Membership, Product, Tally, Tour
from fzn_solver.search.relaxation.columns import (
    ALWAYS,
    NEVER,
    Columns,
    Terms,
    View,
    gather,
    opposite,
)
from fzn_solver.search.relaxation.facts import Fact, Linear, Relaxable
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Any, Sequence

WORK_PER_TERM = 100  # of handling one in Python
_TERMS_PER_COLUMN = 4  # naming one takes as long
_ENDLESS = 2**200
_MOST_MEMBERS = 2000  # of a set variable
_MOST_VALUES = 20_000  # of an all_different

# A sum with its offset, a range, and whether the sum is to be inside it.
Relation = tuple[Terms, int, int, int, bool]


def _relax_tally(rows: Relaxer, tally: Tally) -> None:
    rows.tally(tally)


class Reading:
    """Goes through the model, or the items at some places, a slice at a time, at the root."""

    def __init__(self, space: Workspace, places: Sequence[int] | None = None) -> None:
        self._space = space
        self._places = range(space.model.item_count) if places is None else places
        self._next = self._next_lemma = 0
        self._operands: dict[int, View] = {}
        self._sets: dict[int, dict[int, View]] = {}
        self._handled = 0
        self.columns = Columns(space.poster)
        self.facts: list[Fact] = []

    def advance(self, work: int) -> bool:
        """True once all is read."""
        model, lemmas = self._space.model, self._space.lemmas
        self._handled = 0
        while self._next_lemma < len(lemmas) and self._handled * WORK_PER_TERM < work:
            self._read_row(lemmas[self._next_lemma])
            self._next_lemma += 1
        while self._next < len(self._places) and self._handled * WORK_PER_TERM < work:
            place = self._places[self._next]
            if (row := model.row(place)) is not None:
                self._read_row(row)
            elif (constraint := model.constraint_at(place)) is not None:
                self._handled += 1
                if constraint.structure or constraint.relax:
                    self._read_global(model.global_at(place))
            self._next += 1
        self._space.search.charge(self._handled * WORK_PER_TERM)
        return self._next_lemma == len(lemmas) and self._next == len(self._places)

    def _read_row(self, row: Row) -> None:
        self._handled += 8 + 3 * len(row.terms) // 4
        known = self._operands
        views = [known.get(index) or self._column(index) for index in paced(row.terms)]
        terms, offset = gather([*zip(row.terms.values(), views, strict=True)])
        least = -_ENDLESS if row.relation == "<=" else row.limit
        relation = terms, offset, least, row.limit, row.relation != "!="
        guard = ALWAYS if row.guard == ALWAYS else self._convert(row.guard)
        self._relate(relation, guard, row.is_reified)

    def _read_global(self, item: Global) -> None:
        constraint, guard = item.constraint, self._convert(item.guard)
        if (arguments := self._arguments(item)) is None:
            return
        for structure in constraint.structure(*arguments) if constraint.structure else ():
            if isinstance(structure, Membership):
                if relation := self._membership(*structure):
                    self._relate(relation, guard, item.is_reified)
                continue
            fact = self._distinguish(structure) if isinstance(structure, Distinct) else structure
            if isinstance(fact, Element | Maximum | Product | Tally | Tour) and guard == ALWAYS:
                self.facts.append(fact)
            elif isinstance(fact, Tally) and guard != NEVER:
                self.facts.append(Relaxable(_relax_tally, [fact], guard))
        if constraint.relax is not None and guard != NEVER:
            self.facts.append(Relaxable(constraint.relax, arguments, guard))
        if constraint.relax_negation is not None and item.is_reified and guard != ALWAYS:
            self.facts.append(Relaxable(constraint.relax_negation, arguments, opposite(guard)))

    def _arguments(self, item: Global) -> list[Any] | None:
        """Over columns; None if a set is too large for that."""
        arguments = []
        self._handled += 20
        for argument, kind in zip(item.arguments, item.constraint.signature, strict=True):
            members = argument if kind.is_array else [argument]
            self._handled += len(members) if kind.is_variable else len(members) // 8
            if kind.is_variable and kind.element == "set of int":
                members = [*map(self._members, members)]
                if None in members:
                    return None
                arguments.append(members if kind.is_array else members[0])
            else:
                arguments.append(self._convert(argument) if kind.is_variable else argument)
        return arguments

    def _members(self, s: Ref | IntSet) -> dict[int, View] | IntSet | None:
        if isinstance(s, IntSet):
            return s
        if s.variable not in self._sets:
            lits = self._space.variables.sets[s.variable].members
            if len(lits) > _MOST_MEMBERS:
                return None
            self._handled += _TERMS_PER_COLUMN * len(lits)
            truths = map(self.columns.of_literal, lits.values())
            self._sets[s.variable] = dict(zip(lits, truths, strict=True))
        return self._sets[s.variable]

    def _convert(self, argument: Any) -> Any:
        if type(argument) is list:
            return [*map(self._convert, paced(argument))]
        if type(argument) is not Affine:
            return argument
        scale, index, offset = argument
        if not scale:
            return 0, 0, offset
        a, column, b = self._operands.get(index) or self._column(index)
        return scale * a, column, scale * b + offset

    def _column(self, index: int) -> View:
        """Of a variable that is met for the first time."""
        self._handled += _TERMS_PER_COLUMN
        variables = self._space.variables
        if variables.model.type_of(index) == "bool":
            view = self.columns.of_literal(variables.lit(2 * index))
        else:
            view = self.columns.of_variable(variables.var(index))
        self._operands[index] = view
        return view

    def _membership(self, x: View, members: IntSet) -> Relation | None:
        if len(members.ranges) == 1:
            return *gather([(1, x)]), *members.ranges[0], True
        if (truths := self.columns.within(x, members)) is None:
            return None
        self._handled += len(truths)
        return *gather(added(truths)), 1, 1, True

    def _distinguish(self, distinct: Distinct) -> Tally | None:
        xs = distinct.items
        ranges = [self.columns.range(x) for x in paced(xs)]
        first = min([lo for lo, _ in ranges], default=0)
        last = max([hi for _, hi in ranges], default=0)
        if last - first >= _MOST_VALUES:
            return None
        limits = (ALWAYS if last - first + 1 == len(xs) else NEVER), ALWAYS
        self._handled += (last - first) // 16
        return Tally(xs, [1] * len(xs), dict.fromkeys(range(first, last + 1), limits))

    def _relate(self, relation: Relation, guard: View, is_reified: bool) -> None:
        terms, offset, lo, hi, is_inside = relation
        if guard == NEVER and not is_reified:
            return
        if not guard[0]:
            is_inside, guard, is_reified = is_inside == (guard == ALWAYS), ALWAYS, False
        least, most = self.columns.reach(terms)
        lo, hi = max(lo - offset, least), min(hi - offset, most)
        if guard == ALWAYS and (lo > hi or (lo, hi) == (least, most)):
            return
        if guard != ALWAYS and (truth := self._as_test(terms, lo, hi, least, most)):
            truth = truth if is_inside else opposite(truth)
            if truth == guard:
                return
            terms, offset = gather([(1, truth)])
            lo = hi = 1 - offset
            is_inside = True
        self.facts.append(Linear(terms, lo, hi, is_inside, guard, is_reified))

    def _as_test(
        self, terms: dict[int, int], lo: int, hi: int, least: int, most: int
    ) -> View | None:
        """The truth of `lo <= sum <= hi`, if one column can stand for it."""
        if len(terms) != 1:
            return None
        [(column, a)] = terms.items()
        x = (1 if a > 0 else -1), column, 0
        first, last = -(-lo // abs(a)), hi // abs(a)
        if first == last:
            return self.columns.equals(x, first)
        if hi == most:
            return self.columns.at_least(x, first)
        return opposite(self.columns.at_least(x, last + 1)) if lo == least else None
