"""The annotation that carries an earlier run's solution to the workers."""

from __future__ import annotations

from fzn_solver.model.items import Annotation, Goal, Ref
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.model.question import Value

RESUMING = "warm_start_from_solution"


def resumed(goal: Goal) -> list[tuple[Ref, Value]]:
    """The values that `writing.resuming` has put there."""
    match goal.annotations:
        case (Annotation(name, (list(terms), list(values))), *_) if name == RESUMING:
            return [*zip(terms, values, strict=False)]
    return []
