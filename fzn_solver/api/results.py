"""What Python callers get back. It is plain data, and holds on to nothing of the solver."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from types import FrameType
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from fzn_solver.profiling.profile import Profile
from fzn_solver.solver.status import Status

_ATTRIBUTE = "_fzn_solver_result"


class SolverWarning(UserWarning):
    """What `fzn-pysolver` would write to standard error as a warning."""


def warn(message: str) -> None:
    """The warning names the caller's line."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("fzn_solver."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, SolverWarning, stacklevel=level)


class Solution(dict[str, Any]):
    """The value of each output, by its name. `objective` is None unless the model optimises.
    `objectives` has the values of all the goals of a hierarchy or a front."""

    __slots__ = ("objective", "objectives")

    def __init__(
        self,
        values: Mapping[str, Any],
        objective: float | None = None,
        objectives: tuple[float, ...] = (),
    ) -> None:
        super().__init__(values)
        self.objective, self.objectives = objective, objectives

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, (dict(self), self.objective, self.objectives)


class _Scored(Protocol):
    objective: float | None


if TYPE_CHECKING:  # before Python 3.13, only type checkers know defaults
    import typing_extensions

    S = typing_extensions.TypeVar("S", bound=_Scored, default=Solution)
else:
    S = TypeVar("S")


@dataclass(frozen=True)
class Conflict:
    """Constraints that cannot all hold, given the domains of the variables."""

    constraints: list[tuple[str, str]]  # the predicate of each, and its names and place
    is_minimal: bool
    # The same by constraint item: its `name`, `place`, `text` and `instances`
    items: list[dict[str, Any]] = field(default_factory=list, compare=False)


@dataclass(frozen=True)
class Progress:
    """What `on_progress` is told."""

    seconds: float  # since the call
    objective: float | None  # of the best solution
    bound: float | None  # that no solution can beat
    solutions: int


@dataclass(frozen=True)
class Result(Generic[S]):
    """The outcome of a solve. When optimising, the last solution is the best."""

    status: Status = Status.UNKNOWN
    objective: float | None = None
    solutions: list[S] = field(default_factory=list)
    statistics: dict[str, int | float] = field(default_factory=dict)
    conflict: Conflict | None = None  # with `explain`
    core: list[Any] | None = None  # assumptions that cannot all hold; of a file, their names
    profile: Profile | None = None  # with `profile`

    @staticmethod
    def of(error: BaseException) -> Result[Any]:
        """What a solve had found when it raised this, be it an error or `KeyboardInterrupt`."""
        result: Result[Any] = vars(error).get(_ATTRIBUTE, Result())
        return result


def attach(result: Result[Any], error: BaseException) -> None:
    """Wrapping the exception instead would change how Python and the caller treat it."""
    vars(error)[_ATTRIBUTE] = result
