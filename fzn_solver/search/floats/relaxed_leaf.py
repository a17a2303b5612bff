"""What the relaxation's propagator knows of a leaf, which costs far less than to solve it anew."""

from __future__ import annotations

from fzn_solver.lp.vertex import float_values
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.engine.engine import Engine
    from fzn_solver.lp.propagator import LpPropagator
    from fzn_solver.search.floats.points import Point

_MOST_RUNS = 20  # in a row, of a simplex that does not finish


class RelaxedLeaf:
    def __init__(self, engine: Engine, propagator: LpPropagator) -> None:
        self._engine = engine
        self._propagator = propagator
        self._runs = 0

    def calls_for_a_run(self) -> bool:
        """Whether the propagator has not done with this leaf. If so, it runs at the next node."""
        propagator = self._propagator
        is_done = propagator.is_current and not propagator.lp.is_unfinished
        self._runs = self._runs + 1 if propagator.is_current and not is_done else 0
        if is_done or self._runs > _MOST_RUNS or self._engine.closer < 0:
            return False
        return propagator.end_rest()

    def has_point(self) -> bool:
        return self._propagator.is_current and self._propagator.lp.has_point

    def point(self) -> Point:
        """It meets the rows as nearly as the simplex can tell, and is not checked."""
        return float_values(self._propagator.lp)

    def rounding_error(self) -> float:
        """With a point: by how much the propagator's bound passes the objective there."""
        return self._propagator.rounding_error()
