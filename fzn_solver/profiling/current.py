"""The profiler of this thread's solve. Without one, nothing else of this package is needed."""

from __future__ import annotations

from fzn_solver.standard import TYPE_CHECKING, ContextVar

if TYPE_CHECKING:
    from fzn_solver.model.model import Model
    from fzn_solver.profiling.profiler import Profiler

current_profiler: ContextVar[Profiler | None] = ContextVar("current_profiler", default=None)


def note_model(model: Model) -> None:
    """The first is the user's, and any other a copy."""
    if (profiler := current_profiler.get()) is not None:
        profiler.open_accounts(model)


def note_solution(gain: float = 0) -> None:
    if (profiler := current_profiler.get()) is not None:
        profiler.credit(solutions=1, objective=gain)


def note_presolve() -> None:
    if (profiler := current_profiler.get()) is not None:
        profiler.begin_presolve()


def note_tactic(name: str) -> None:
    """The time from now on is this one's."""
    if (profiler := current_profiler.get()) is not None:
        profiler.begin_turn(name)
