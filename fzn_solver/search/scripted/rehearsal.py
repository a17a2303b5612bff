"""What a script makes of a restart's values by itself, without the problem that it steers.

The search's own engine cannot tell. With its nogoods and its bound on the objective it may refute a
restart before a counter has moved on, or infer `complete()` only because all else is refuted.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.records import FIXPOINT

from fzn_solver.constraints.arguments import Signature
from fzn_solver.constraints.builtins.on_restart import Script, indices_of
from fzn_solver.model.model import Model
from fzn_solver.presolve.pipeline import prepare
from fzn_solver.search.branching.restarts import FOREVER
from fzn_solver.search.scripted.binding import Binding, Setting
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Collection


class Rehearsal:
    """An engine that never searches, of the constraints that name none of `left_out`."""

    def __init__(
        self, model: Model, signatures: list[Signature], script: Script, left_out: Collection[int]
    ) -> None:
        places = [at for at in range(model.constraint_count) if _avoids(model, at, left_out)]
        kept = script.variables()
        normal = prepare(model.keeping(places), [signatures[at] for at in places], kept=kept)
        self._space = Workspace(normal)
        self._markers = script.markers
        self.binding = Binding(self._space, kept)

    def play(self, settings: list[Setting]) -> bool:
        """Propagates them as far as a conflict. True if `complete()` follows before that: a script
        may well call it and leave a neighbourhood in force that has no solution."""
        engine = self._space.engine
        engine.backtrack(0)
        if not _is_consistent(engine):
            return False
        is_called = self._is_marked()
        for x, bound in self.binding.bounds(settings):
            lo, hi = engine.bounds(x)
            if bound > hi:
                break
            if bound > lo:
                engine.decide(x, bound)
                if not _is_consistent(engine):
                    break
                is_called = self._is_marked()
        return is_called

    def _is_marked(self) -> bool:
        return any(map(self.binding.value, self._markers))


@cython.cfunc
@cython.exceptval(-1)
def _is_consistent(engine: Engine) -> cython.bint:
    return engine.propagate(FOREVER) == FIXPOINT


def _avoids(model: Model, at: int, left_out: Collection[int]) -> bool:
    return not any(
        index in left_out
        for argument in model.constraint(at)[1]
        for index in indices_of(argument if isinstance(argument, list) else [argument])
    )
