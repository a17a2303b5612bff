"""The sessions in which a `Problem` answers a question."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from numbers import Integral, Real
from typing import Any, TypeAlias

from fzn_solver.api.assignment import Assignment
from fzn_solver.api.results import Result
from fzn_solver.api.session import Session, report, warn
from fzn_solver.api.stock import Stock
from fzn_solver.model.intset import IntSet
from fzn_solver.model.model import Solution
from fzn_solver.model.question import Assumption, Question, Relation, Value
from fzn_solver.modelling.expressions import (
    Comparison,
    Condition,
    Expression,
    Logical,
    SetVariable,
    Variable,
    logical,
    set_of,
)
from fzn_solver.options import Options
from fzn_solver.solver.choice import needs_series
from fzn_solver.solver.incremental import Layer
from fzn_solver.solver.solving import Solving
from fzn_solver.solver.supports import Supports

Assumed: TypeAlias = "Logical | Iterable[Logical] | Mapping[Any, Any]"
Hint: TypeAlias = Mapping[Any, Any] | Result[Any] | None

# By the relation of x + c to 0: an assumption's, and what its value has more than -c.
_RELATIONS: dict[Any, tuple[Relation, int]] = {
    operator.eq: ("=", 0),
    operator.ne: ("!=", 0),
    operator.le: ("<=", 0),
    operator.lt: ("<=", -1),
    operator.ge: (">=", 0),
    operator.gt: (">=", 1),
}


class _Core(list[Any]):
    """`==` on conditions makes another, so `in` goes by identity."""

    def __contains__(self, condition: object) -> bool:
        return any(condition is member for member in self)


class Inquiry(Session[Assignment]):
    def __init__(
        self, stock: Stock, assume: Assumed, hint: Hint, options: Options, is_streamed: bool
    ) -> None:
        stock.require_idle()
        self._stock = stock
        self._assumed = _listed(stock, assume)
        conditions, values = [*map(logical, self._assumed)], dict(_hinted(stock, hint))
        self._layer = Layer()
        assumptions = stock.flatten_apart(self._layer, self._assumptions, conditions)
        self._question = Question(stock.goal, assumptions, values)
        predicates = tuple(stock.flattener.predicates.values())
        super().__init__(options.replace(predicates=predicates), is_streamed)
        stock.session = self

    def _assumptions(self, conditions: list[Condition]) -> list[Assumption]:
        return [self._assumption(condition) for condition in conditions]

    def _assumption(self, condition: Condition) -> Assumption:
        """One on a single integer leaves the model as it is."""
        flattener = self._stock.flattener
        if isinstance(condition, Comparison) and condition.sum.count == 1:
            ((weight, x),), constant = condition.sum.terms(), condition.sum.constant
            if isinstance(x, Variable) and x._kind != "float" and weight == 1:
                relation, step = _RELATIONS[condition.relation]
                if type(constant) is int and abs(constant) < 2**62:
                    return Assumption(flattener.own(x).variable, relation, step - constant)
        truth, sign = flattener.literal(condition)
        return Assumption(truth.variable, "=", int(sign))

    def _load(self, options: Options) -> Solving:
        base, question = self._stock.base, self._question
        if not needs_series(question.goal, options):
            return base.ask(question, options, warn, self.budget, report)
        from fzn_solver.solver.objectives.kinds import series_of

        return series_of(base, question, options, warn, self.budget, report)

    def _presenter(self, solver: Solving) -> Callable[[Solution], Assignment]:
        owner, named = self._stock.flattener, self._stock.named
        return lambda found: Assignment(found, solver.objectives_of(found), owner, named)

    def _core_of(self, solver: Solving, members: list[int]) -> list[Any]:
        if not self._assumed:  # so they are the model's own
            return [*map(solver.model.variable_name, members)]
        return _Core(self._assumed[at] for at in members)

    def _finish(self) -> None:
        try:
            super()._finish()
        finally:
            if self._stock.session is self:
                self._stock.session = None
                self._stock.base.drop(self._layer)


class Survey(Inquiry):
    def __init__(
        self, stock: Stock, variables: Iterable[Any], assume: Assumed, options: Options
    ) -> None:
        self._variables = [*_leaves(variables)]
        for x in self._variables:
            if not isinstance(x, Variable) or x._kind == "float":
                raise TypeError(f"`possible_values` takes integer and Boolean variables, not {x!r}")
        self._indices = [stock.flattener.own(x).variable for x in self._variables]
        self._supports: Supports | None = None
        super().__init__(stock, assume, None, options, is_streamed=False)

    def _load(self, options: Options) -> Solving:
        base, assumptions = self._stock.base, self._question.assumptions
        self._supports = Supports(base, self._indices, assumptions, options, warn, self.budget)
        return self._supports

    def values(self) -> dict[Variable, list[int]]:
        self.advance()
        if self._supports is None or not self._supports.is_complete:
            raise TimeoutError("the search stopped with some values still in doubt")
        found = self._supports.values
        return {
            x: [*map(bool if x._kind == "bool" else int, sorted(found[x._ref.variable]))]
            for x in self._variables
        }


def _leaves(item: Any) -> Iterator[Any]:
    if isinstance(item, Iterable) and not isinstance(item, str):
        for member in item:
            yield from _leaves(member)
    else:
        yield item


def _pairs(stock: Stock, values: Mapping[Any, Any]) -> Iterator[tuple[Any, Any]]:
    """A key is a variable or a name. None leaves a variable out."""

    def matched(key: Any, value: Any) -> Iterator[tuple[Any, Any]]:
        if not isinstance(key, list | tuple):
            yield from [(key, value)] * (value is not None)
        elif not isinstance(value, Iterable) or len(members := [*value]) != len(key):
            raise ValueError(f"{key!r} needs a list of {len(key)} values, not {value!r}")
        else:
            for pair in zip(key, members, strict=True):
                yield from matched(*pair)

    for key, value in values.items():
        yield from matched(stock.variable_named(key) if isinstance(key, str) else key, value)


def _listed(stock: Stock, assume: Assumed) -> list[Any]:
    if isinstance(assume, Mapping):
        return [x == value for x, value in _pairs(stock, assume)]
    return [*assume] if isinstance(assume, Iterable) else [assume]


def _hinted(stock: Stock, hint: Hint) -> Iterator[tuple[int, Value]]:
    if isinstance(hint, Result):
        hint = hint.solutions[-1] if hint.solutions else None
    if isinstance(hint, Assignment) and hint._owner is stock.flattener:
        own = [x for x in range(len(hint._found)) if not stock.model.is_defined(x)]
        yield from [(index, hint._found.value(stock.model, index)) for index in own]
        return
    if hint is not None and not isinstance(hint, Mapping):
        raise TypeError("a hint is a mapping from variables or names to values, or a result")
    if hasattr(hint, "objective"):  # a solution of some other model, of which what fits is taken
        hint = {name: value for name, value in (hint or {}).items() if name in stock.named}
    for x, value in _pairs(stock, hint or {}):
        if isinstance(x, SetVariable):
            members = set_of(value)
            assert isinstance(members, IntSet)
            yield stock.flattener.own(x).variable, members
        elif isinstance(x, Variable):
            is_float = x._kind == "float"
            if not issubclass(type(value), Real if is_float else Integral):
                raise TypeError(f"the hint for `{x}` must be of type {x._kind}, not {value!r}")
            number = float(value) if is_float else int(value)
            if x.lo <= number <= x.hi:
                yield stock.flattener.own(x).variable, number
        elif isinstance(x, Expression) or not isinstance(x, IntSet):
            raise TypeError(f"only a variable can have a hint, not {x!r}")
