"""Restates a model's constraints as facts. Each fact follows from its constraint; a constraint
that has no translation is left out."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.registry import POSTED, REIFIED, forms_named
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Ref
from fzn_solver.search.relaxation.columns import (
    ALWAYS,
    NEVER,
    Columns,
    View,
    constant,
    gather,
    negative,
    opposite,
)
from fzn_solver.search.relaxation.facts import Element, Fact, Linear, Maximum, Product, Tally, Tour
from fzn_solver.search.relaxation.origins import literal_of
from fzn_solver.search.workspace import Workspace

WORK_PER_TERM = 100  # of handling one in Python
_ENDLESS = 2**200
_MOST_MEMBERS = 64  # of a set with gaps
_MOST_VALUES = 20_000  # of an all_different

Parts = list[tuple[int, View]]
Relation = tuple[Parts, int, int, bool]  # a sum, a range, and whether the sum is to be inside it


def _difference(lo: int, hi: int, is_inside: bool = True) -> Callable[..., Relation]:
    return lambda x, y: ([(1, x), (-1, y)], lo, hi, is_inside)


def _weighted(lo: int, is_inside: bool = True) -> Callable[..., Relation]:
    def relation(weights: list[int], xs: list[View], limit: int | View) -> Relation:
        total = constant(limit) if isinstance(limit, int) else limit
        return [*zip(weights, xs, strict=False), (-1, total)], lo, 0, is_inside

    return relation


def _at_least(count: int, truths: Iterable[View]) -> Relation:
    return [(1, truth) for truth in truths], count, _ENDLESS, True


def _for_both(**relations: Callable[..., Relation]) -> dict[str, Callable[..., Relation]]:
    return {f"{kind}_{name}": each for name, each in relations.items() for kind in ("int", "bool")}


_RELATIONS: dict[str, Callable[..., Relation]] = {
    **_for_both(lin_le=_weighted(-_ENDLESS), lin_eq=_weighted(0), lin_ne=_weighted(0, False)),
    **_for_both(eq=_difference(0, 0), ne=_difference(0, 0, False)),
    **_for_both(le=_difference(-_ENDLESS, 0), lt=_difference(-_ENDLESS, -1)),
    **_for_both(ge=_difference(0, _ENDLESS), gt=_difference(1, _ENDLESS)),
    "bool2int": _difference(0, 0),
    "bool_not": lambda a, b: ([(1, a), (1, b)], 1, 1, True),
    "bool_xor": lambda a, b: ([(1, a), (1, b)], 1, 1, True),
    "bool_or": lambda a, b: _at_least(1, [a, b]),
    "bool_and": lambda a, b: _at_least(2, [a, b]),
    "array_bool_or": lambda truths: _at_least(1, truths),
    "array_bool_and": lambda truths: _at_least(len(truths), truths),
    "bool_clause": lambda pros, cons: _at_least(1, [*pros, *map(opposite, cons)]),
    "int_plus": lambda x, y, z: ([(1, x), (1, y), (-1, z)], 0, 0, True),
    "int_minus": lambda x, y, z: ([(1, x), (-1, y), (-1, z)], 0, 0, True),
    "int_negate": lambda x, y: ([(1, x), (1, y)], 0, 0, True),
}


def _element(selector: View, first: int, items: list[Any], result: View) -> Element:
    views = [item if isinstance(item, tuple) else constant(int(item)) for item in paced(items)]
    return Element(result, selector, first, views)


def _minimum(result: View, items: list[View]) -> Maximum:
    return Maximum(negative(result), [negative(item) for item in items])


def _counts(xs: list[View], cover: list[int], lower: list[View], upper: list[View]) -> Tally:
    limits = dict(zip(cover, zip(lower, upper, strict=False), strict=False))
    return Tally(xs, [1] * len(xs), limits)


def _fixed_counts(xs: list[View], cover: list[int], lower: list[int], upper: list[int]) -> Tally:
    return _counts(xs, cover, [*map(constant, lower)], [*map(constant, upper)])


def _count(is_lower: bool, is_upper: bool) -> Callable[..., Tally]:
    def tally(xs: list[View], value: View, n: View) -> Tally:
        cover = [] if value[0] else [value[2]]
        return _counts(xs, cover, [n if is_lower else NEVER], [n if is_upper else (0, 0, len(xs))])

    return tally


_ELEMENTS = ("int", "bool", "var_int", "var_bool")
_FACTS: dict[str, Callable[..., Fact]] = {
    **{f"pysolver_{kind}_element": _element for kind in _ELEMENTS},
    **{f"array_{kind}_element": lambda i, xs, y: _element(i, 1, xs, y) for kind in _ELEMENTS},
    "array_int_maximum": Maximum,
    "array_int_minimum": _minimum,
    "int_max": lambda x, y, z: Maximum(z, [x, y]),
    "int_min": lambda x, y, z: _minimum(z, [x, y]),
    "int_abs": lambda x, y: Maximum(y, [x, negative(x)]),
    "int_times": lambda x, y, z: Product(z, x, y),
    "fzn_global_cardinality": lambda xs, cover, ns: _counts(xs, cover, ns, ns),
    "fzn_global_cardinality_closed": lambda xs, cover, ns: _counts(xs, cover, ns, ns),
    "fzn_global_cardinality_low_up": _fixed_counts,
    "fzn_global_cardinality_low_up_closed": _fixed_counts,
    "fzn_count_eq": _count(True, True),
    "fzn_count_leq": _count(True, False),
    "fzn_count_geq": _count(False, True),
    "pysolver_bin_packing_load": lambda loads, first, bins, sizes: Tally(
        bins, sizes, {at: (load, load) for at, load in enumerate(loads, first)}
    ),
    "pysolver_bin_packing_capa": lambda rooms, first, bins, sizes: Tally(
        bins, sizes, {at: (NEVER, constant(room)) for at, room in enumerate(rooms, first)}
    ),
}
# The places of the arguments whose members all differ.
_DISTINCT = {
    "fzn_all_different_int": [0],
    "pysolver_inverse": [0, 2],
    "pysolver_circuit": [0],
    "pysolver_subcircuit": [0],
}


def is_readable(name: str) -> bool:
    stem = name.removesuffix("_reif").removesuffix("_imp")
    return stem in _RELATIONS or stem == "set_in" or name in _FACTS or name in _DISTINCT


class Reading:
    """Goes through the model a slice at a time, at the root."""

    def __init__(self, space: Workspace) -> None:
        self._space = space
        self._next = 0
        self._operands: dict[int, View] = {}
        self._handled = 0
        self.columns = Columns(space.poster)
        self.facts: list[Fact] = []

    def advance(self, work: int) -> bool:
        """True once all is read."""
        model = self._space.model
        self._handled = 0
        while self._next < model.constraint_count and self._handled * WORK_PER_TERM < work:
            self._handled += 1
            if is_readable(model.constraint_name(self._next)):
                self._read(*model.constraint(self._next))
            self._next += 1
        self._space.search.charge(self._handled * WORK_PER_TERM)
        return self._next == model.constraint_count

    def _read(self, name: str, terms: list[Any]) -> None:
        form = forms_named(name)[len(terms)]
        self._handled += 3 + sum([len(term) for term in terms if type(term) is list])
        arguments = [
            self._convert(term) if kind.is_variable and kind.element != "set of int" else term
            for term, kind in zip(terms, form.signature, strict=True)
        ]
        guard = ALWAYS if form.context == POSTED else arguments.pop()
        constraint = form.constraint
        if constraint.name in _RELATIONS:
            # A connective with its result, reified in turn, has one argument more.
            relation = _RELATIONS[constraint.name]
            if len(arguments) == relation.__code__.co_argcount:
                self._relate(relation(*arguments), guard, form.context == REIFIED)
        elif constraint.name == "set_in":
            if membership := self._membership(*arguments):
                self._relate(membership, guard, form.context == REIFIED)
        elif name in _FACTS:
            self.facts.append(_FACTS[name](*arguments))
        else:
            for place in _DISTINCT[name]:
                self._distinguish(arguments[place])
            if name == "pysolver_circuit":
                self.facts.append(Tour(*arguments))

    def _convert(self, term: Any) -> Any:
        if type(term) is list:
            return [self._convert(member) for member in paced(term)]
        if type(term) is not Ref:
            return constant(int(term))
        index, space = term.variable, self._space
        if index not in self._operands:
            if space.model.type_of(index) == "bool":
                lit = literal_of(space.variables, index)
                self._operands[index] = self.columns.of_literal(lit)
            else:
                self._operands[index] = self.columns.of_variable(space.variables.var(index))
        return self._operands[index]

    def _membership(self, x: View, members: object) -> Relation | None:
        if not isinstance(members, IntSet):
            return None
        if len(members.ranges) == 1:
            return [(1, x)], *members.ranges[0], True
        if members.size() > _MOST_MEMBERS:
            return None
        return [(1, self.columns.equals(x, value)) for value in members], 1, 1, True

    def _distinguish(self, xs: list[View]) -> None:
        ranges = [self.columns.range(x) for x in paced(xs)]
        first = min([lo for lo, _ in ranges], default=0)
        last = max([hi for _, hi in ranges], default=0)
        if last - first < _MOST_VALUES:
            limits = (ALWAYS if last - first + 1 == len(xs) else NEVER), ALWAYS
            self._handled += (last - first) // 16
            self.facts.append(
                Tally(xs, [1] * len(xs), dict.fromkeys(range(first, last + 1), limits))
            )

    def _relate(self, relation: Relation, guard: View, is_reified: bool) -> None:
        parts, lo, hi, is_inside = relation
        if guard == NEVER and not is_reified:
            return
        if not guard[0]:
            is_inside, guard, is_reified = is_inside == (guard == ALWAYS), ALWAYS, False
        terms, offset = gather(parts)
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
