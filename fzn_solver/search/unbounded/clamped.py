"""A search of the clamped model, whose refutations hold over all the integers."""

from __future__ import annotations

from fzn_solver.constraints.arguments import Signature
from fzn_solver.constraints.definition import Span
from fzn_solver.loading.clamping import Clamping
from fzn_solver.model.model import Model
from fzn_solver.presolve.ranges import NARROW, Edges
from fzn_solver.search.unbounded.lemmas import Lemmas
from fzn_solver.search.workspace import Workspace

_MOST_LEMMAS = 1000  # rounds of them; one that names a value of a wide variable gains little


class Clamped:
    def __init__(
        self,
        model: Model,
        signatures: list[Signature],
        spans: dict[int, Span],
        reach: int = NARROW,
        check_reasons: bool = False,
    ) -> None:
        self._clamping = clamping = Clamping(model, signatures, spans, reach)
        self.space = Workspace(clamping.model, 0, check_reasons, post_more=clamping.post)
        self._lemmas = Lemmas(self.space, clamping)
        self._rounds = 0
        if not self.space.engine.failed and self._lemmas.linear() is not None:
            self.space.poster.fail()

    def at_least(self, x: int, bound: int) -> int:
        """The literal that the true value of a signed variable implies by reaching the bound."""
        edges = self._clamping.edges
        return self.space.poster.ge(x, min(bound, edges.get(x, bound)))

    def escapes(self, index: int, edges: Edges) -> list[int]:
        """One of these literals is true if the variable lies beyond those edges."""
        x = self.space.variables.var(index)
        ends = edges.hi, edges.lo and -edges.lo
        return [self.at_least(x ^ sign, end + 1) for sign, end in enumerate(ends) if end]

    def inside(self) -> list[tuple[int, int]]:
        """Bounds under which nothing is saturated."""
        return [(x ^ 1, 1 - edge) for x, edge in self._clamping.edges.items()]

    def is_saturated(self, index: int | None = None) -> bool:
        """In the solution that is held: this variable, or any."""
        saturated = {x >> 1 for x in self._lemmas.saturated()}
        return (
            bool(saturated) if index is None else self.space.variables.var(index) >> 1 in saturated
        )

    def reject(self) -> bool:
        """Tries to show that the solution held stands for no real one, and if so excludes it."""
        self._rounds += 1
        if self._rounds > _MOST_LEMMAS or not self.is_saturated():
            return False
        nogoods = self._lemmas.find()
        p = self.space.poster
        for lits, bounds in nogoods:
            self.space.search.assume([])
            p.clause([lit ^ 1 for lit in lits] + [p.le(x, bound - 1) for x, bound in bounds])
        return bool(nogoods)
