"""What can be asked of a model that outlives a solve."""

from __future__ import annotations

from types import MappingProxyType

from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Goal
from fzn_solver.model.model import Solution
from fzn_solver.standard import Literal, Mapping, NamedTuple, Sequence

Value = bool | int | float | IntSet
Relation = Literal["=", "!=", "<=", ">="]


class Assumption(NamedTuple):
    """Of a variable, by its index. A Boolean is 0 or 1."""

    variable: int
    relation: Relation
    value: int | float

    def is_met_by(self, value: float) -> bool:
        if self.relation in ("=", "!="):
            return (value == self.value) == (self.relation == "=")
        return value <= self.value if self.relation == "<=" else value >= self.value


class Question(NamedTuple):
    """The hint has values to try first, by variable. Next come those of the latest solution.

    An `incumbent` is known to satisfy the constraints and the assumptions. A question that
    `is_one_off` goes straight to a solver of its own.
    """

    goal: Goal
    assumptions: Sequence[Assumption] = ()
    hint: Mapping[int, Value] = MappingProxyType({})
    incumbent: Solution | None = None
    is_one_off: bool = False
    resumed: Mapping[int, Value] = MappingProxyType({})  # from the file of a warm start
