"""The separator of all nonlinear terms.

It also takes tangents at the last local optimum, the anchor. For a convex problem those alone prove
it optimal (Duran and Grossmann, Math. Programming, 1986).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.separation import Separator
from cython.cimports.fzn_solver.native import Index, vector
from cython.cimports.fzn_solver.search.relaxation.nonlinear.term import Term

from fzn_solver.standard import TYPE_CHECKING, Sequence

_PROGRESS = cython.declare(cython.double, 0.03)  # of the gap at a node, in one round
_PATIENCE = cython.declare(Index, 2)  # rounds in a row that make less
_TOLERANCE = 1e-9  # of the simplex: the errors of many tangents must add up to less than the gap


class Envelopes(Separator):
    if TYPE_CHECKING:
        anchor: vector[float]  # by column; empty before there is one

    def __init__(self, lp: Programme, terms: list[Term]) -> None:
        lp.simplex.primal_tolerance = _TOLERANCE
        self.is_essential = True
        self.terms = terms
        self.level = self.events = NONE  # the node of the last round
        self.last_bound, self.stalls = 0.0, 0

    def set_anchor(self, values: Sequence[float]) -> None:
        self.anchor.clear()
        for value in values:
            self.anchor.push_back(value)

    def separate(self, lp: Programme) -> cython.void:
        if self._is_tailing_off(lp):
            return
        for at in range(len(self.terms)):
            term: Term = self.terms[at]
            term.cut(lp)
            if not self.anchor.empty():
                term.cut_at(lp, self.anchor.data())

    def _is_tailing_off(self, lp: Programme) -> cython.bint:
        """Whether the last rounds at this node have done so little that branching will do more."""
        d = lp.d
        if d is None or d.level == 0:
            return False
        is_same: cython.bint = d.level == self.level and d.events.size() == self.events
        has_gained: cython.bint = False
        if lp.goal != NONE:
            goal = cython.address(lp.pool.columns[lp.goal])
            gap = lp.bound - (goal.lo if lp.sense > 0 else -goal.hi)
            has_gained = self.last_bound - lp.bound > _PROGRESS * gap
        self.stalls = self.stalls + 1 if is_same and not has_gained else 0
        self.level, self.events, self.last_bound = d.level, d.events.size(), lp.bound
        return self.stalls >= _PATIENCE

    def blame(self, lp: Programme, scores: cython.pointer[cython.double]) -> cython.void:
        for at in range(len(self.terms)):
            cython.cast(Term, self.terms[at]).blame(lp, scores)
        lp.effort += 2 * len(self.terms)
