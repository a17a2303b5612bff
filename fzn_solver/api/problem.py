"""`Problem`: a model that is built and changed from Python, and solved again and again."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from math import inf
from numbers import Integral, Real
from types import MappingProxyType
from typing import Any, Self, Unpack

from fzn_solver.api.asking import Assumed, Hint, Inquiry
from fzn_solver.api.assignment import Assignment
from fzn_solver.api.calls import Stream
from fzn_solver.api.keywords import FilePath, Keywords, options_of
from fzn_solver.api.results import Result
from fzn_solver.api.stock import Aim, Stock
from fzn_solver.model.intset import IntSet
from fzn_solver.model.model import Model
from fzn_solver.model.source import Source
from fzn_solver.modelling.expressions import (
    BoolVariable,
    Condition,
    Expression,
    Function,
    Junction,
    Logical,
    Numeric,
    SetVariable,
    Variable,
    element,
    numeric,
    set_of,
)
from fzn_solver.plugins.writing import Predicate


class Problem:
    """Variables, constraints and an objective. What one solve learns serves the next.

    A problem belongs to one thread at a time.
    """

    def __init__(self) -> None:
        model = Model()
        model.source = Source("<problem>")
        self._stock = Stock(model)

    @classmethod
    def read(cls, model: FilePath, *data: FilePath | Mapping[str, Any]) -> Self:
        """Loads FlatZinc, or has MiniZinc compile a model with data from files or mappings."""
        from fzn_solver.api.reading import read_model

        problem = cls()
        problem._stock = Stock(read_model(model, data))
        return problem

    # Variables

    @property
    def variables(self) -> Mapping[str, Any]:
        """Those that have names. An array is a nested list, and counts from 0."""
        return MappingProxyType(self._stock.named)

    def __getitem__(self, name: str) -> Any:
        return self._stock.variable_named(name)

    def int_var(self, lo: int | None, hi: int | None, name: str = "") -> Variable:
        """From `lo` to `hi`, both included. None is no bound."""
        least, most = _range(lo, hi, Integral, "an integer")
        return self._stock.declared(name, self._stock.flattener.new_integer, least, most)

    def float_var(self, lo: float | None, hi: float | None, name: str = "") -> Variable:
        least, most = map(float, _range(lo, hi, Real, "a number"))
        return self._stock.declared(name, self._stock.flattener.new_float, least, most)

    def bool_var(self, name: str = "") -> BoolVariable:
        return self._stock.declared(name, self._stock.flattener.new_boolean)

    def set_var(self, universe: Iterable[int], name: str = "") -> SetVariable:
        """A subset of the universe."""
        members = set_of(universe)
        if not isinstance(members, IntSet):
            raise TypeError("a universe is fixed; write `problem.add(s <= other)` for a subset")
        return self._stock.declared(name, self._stock.flattener.new_set, members)

    # Expressions that no operator gives

    @staticmethod
    def all(conditions: Iterable[Logical]) -> Condition:
        return Junction.of(True, conditions)

    @staticmethod
    def any(conditions: Iterable[Logical]) -> Condition:
        return Junction.of(False, conditions)

    @staticmethod
    def min(values: Iterable[Numeric]) -> Expression:
        return Function(min, _numbers(values, "min"))

    @staticmethod
    def max(values: Iterable[Numeric]) -> Expression:
        return Function(max, _numbers(values, "max"))

    @staticmethod
    def element(array: Iterable[Any], *indices: Numeric) -> Expression:
        """`array[i]`, or `array[i][j]` of a matrix. It is undefined at a negative index."""
        if len(indices) not in (1, 2):
            raise TypeError("write `element(array, i)` or `element(matrix, i, j)`")
        if len(indices) == 1:
            return Function(element, _numbers(array, "element"), numeric(indices[0]))
        rows = [_numbers(row, "element") for row in array]
        if len({*map(len, rows)}) != 1:
            raise ValueError("a matrix needs rows, all of one length")
        return Function(element, rows, *map(numeric, indices))

    @staticmethod
    def holds(constraint: str | Predicate, *arguments: Any, first: int | None = None) -> Condition:
        """A global constraint by its MiniZinc name, or a plugin's predicate, as a condition.

        Where values are places in an array, as in `circuit`, they count from `first`, or else 0.
        """
        from fzn_solver.modelling.globals import global_named

        return global_named(constraint, arguments, first)

    # Changes

    def add(self, *conditions: Logical | Iterable[Logical], name: str = "") -> None:
        """The name appears in explanations."""
        self._stock.add(conditions, name)

    def post(
        self, constraint: str | Predicate, *arguments: Any, first: int | None = None, name: str = ""
    ) -> None:
        """Adds `holds(constraint, *arguments)`."""
        self._stock.add([self.holds(constraint, *arguments, first=first)], name)

    def minimize(self, objective: Numeric, *later: Numeric) -> None:
        """Each later objective breaks the ties of those before. Negate one to maximise it."""
        self._stock.aim(Aim([(-1, numeric(each)) for each in (objective, *later)]))

    def maximize(self, objective: Numeric, *later: Numeric) -> None:
        """As `minimize`."""
        self._stock.aim(Aim([(1, numeric(each)) for each in (objective, *later)]))

    def pareto(self, *, minimize: Iterable[Numeric] = (), maximize: Iterable[Numeric] = ()) -> None:
        """A solve then gives a solution for each point of the front. Its `objectives` have those
        to minimise first."""
        if not isinstance(minimize, Iterable) or not isinstance(maximize, Iterable):
            raise TypeError("`pareto` takes lists, as in `pareto(minimize=[x], maximize=[y])`")
        objectives = [(-1, numeric(x)) for x in minimize] + [(1, numeric(x)) for x in maximize]
        if not objectives:
            raise ValueError("`pareto` needs at least one objective")
        self._stock.aim(Aim(objectives, is_front=True))

    def satisfy(self) -> None:
        """Drops the objectives."""
        self._stock.aim(Aim([]))

    @contextmanager
    def scope(self) -> Iterator[None]:
        """Takes back the constraints and the objective of the block. Its variables stay."""
        self._stock.push()
        try:
            yield
        finally:
            self._stock.pop()

    # Questions

    def solve(
        self, *, assume: Assumed = (), hint: Hint = None, **keywords: Unpack[Keywords]
    ) -> Result[Assignment]:
        """As `fzn_solver.solve`. If the conditions to `assume` leave no solution, the result's
        `core` has some that suffice for that. A `hint` has values to try first."""
        inquiry = Inquiry(self._stock, assume, hint, options_of(keywords), is_streamed=False)
        inquiry.advance()
        return inquiry.result()

    def stream(
        self, *, assume: Assumed = (), hint: Hint = None, **keywords: Unpack[Keywords]
    ) -> Stream[Assignment]:
        """As `fzn_solver.stream`. The problem cannot change until the stream ends or is closed."""
        options = options_of({"intermediate": True, **keywords})
        return Stream(Inquiry(self._stock, assume, hint, options, is_streamed=True))

    def possible_values(
        self, variables: Iterable[Variable], *, assume: Assumed = (), **keywords: Unpack[Keywords]
    ) -> dict[Variable, list[int]]:
        """The values that each integer or Boolean takes in some solution, optimal or not.

        Raises `TimeoutError` if a limit leaves some in doubt.
        """
        from fzn_solver.api.asking import Survey

        return Survey(self._stock, variables, assume, options_of(keywords)).values()


def _range(lo: object, hi: object, kind: type, wording: str) -> tuple[Any, Any]:
    ends: list[Any] = [-inf if lo is None else lo, inf if hi is None else hi]
    for at, end in enumerate(ends):
        if type(end) is int:
            continue
        if isinstance(end, kind) and end == end:
            ends[at] = int(ends[at]) if kind is Integral else float(ends[at])
        elif not isinstance(end, float) or abs(end) != inf:
            raise TypeError(f"a bound must be {wording} or None, not {end!r}")
    if ends[0] > ends[1] or ends[0] == inf or ends[1] == -inf:
        raise ValueError(f"no value lies between {lo} and {hi}; the lower bound comes first")
    return ends[0], ends[1]


def _numbers(values: Iterable[Numeric], function: str) -> list[Numeric]:
    if not isinstance(values, Iterable):
        raise TypeError(f"`{function}` takes a list, as in `{function}([x, y])`")
    numbers = [*map(numeric, values)]
    if not numbers:
        raise ValueError(f"`{function}` needs at least one value")
    return numbers
