"""The position of the first maximum, domain consistent in O(n) for each run.

The leader has the best lower bound; a position that cannot beat it is no candidate. The favourite
is the candidate with the best upper bound; whoever is no candidate must stay below it. A lone
candidate must beat the leader. Of equal values the earlier is the better.
See Gange and Stuckey, "The Argmax Constraint".
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import LINEAR, NONE, Lit, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector


@cython.cfunc
@cython.inline
def _margin(winner: Index, loser: Index) -> Value:
    """By how much the winner must exceed the loser."""
    return 1 if loser < winner else 0


@cython.final
@cython.cclass
class FirstMaximum(Propagator):
    """A payload is the position whose upper bound fell."""

    xs: vector[Var]
    chosen: vector[Lit]

    def __init__(self, xs: list[Var], chosen: list[Lit]) -> None:
        for at in range(len(xs)):
            self.xs.push_back(xs[at])
            self.chosen.push_back(chosen[at])

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for at in range(self.xs.size()):
            d.watch_bounds(self.xs[at])
            d.watch_lit(self.chosen[at] ^ 1)
            d.watch_lit(self.chosen[at])
        return LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        leader = self._leader(d)
        for at in range(self.xs.size()):
            if not d.is_false(self.chosen[at]) and self._is_beaten(d, at, leader):
                floor = d.ub(self.xs[at]) + 1 - _margin(at, leader)
                d.because_ub(self.xs[at])
                d.because_ge(self.xs[leader], floor)
                if not d.set_lit(self.chosen[at] ^ 1, d.reason()):
                    return False
        favourite = self._favourite(d)  # only now, because the index may be one of `xs`
        if favourite == NONE:
            return True  # the domain of the index is about to be found empty
        if d.is_true(self.chosen[favourite]):
            return self._enforce_win(d, favourite, leader)
        ceiling = d.ub(self.xs[favourite])
        for at in range(self.xs.size()):
            if d.is_false(self.chosen[at]):
                if not d.set_ub(self.xs[at], ceiling - _margin(favourite, at), d.lazy(at)):
                    return False
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        leader = self._leader(d)
        for at in range(self.xs.size()):
            if not d.is_false(self.chosen[at]) and not self._is_beaten(d, at, leader):
                return NONE
        floor = d.lb(self.xs[leader])
        d.because_lb(self.xs[leader])
        for at in range(self.xs.size()):
            if d.is_false(self.chosen[at]):
                d.because(self.chosen[at] ^ 1)
            else:
                d.because_le(self.xs[at], floor - 1 + _margin(at, leader))
        return d.reason()

    @cython.cfunc
    def _leader(self, d: Domains) -> Index:
        leader: Index = 0
        for at in range(1, self.xs.size()):
            if d.lb(self.xs[at]) > d.lb(self.xs[leader]):
                leader = at
        return leader

    @cython.cfunc
    def _favourite(self, d: Domains) -> Index:
        favourite: Index = NONE
        for at in range(self.xs.size()):
            if d.is_false(self.chosen[at]):
                continue
            if favourite == NONE or d.ub(self.xs[at]) > d.ub(self.xs[favourite]):
                favourite = at
        return favourite

    @cython.cfunc
    def _is_beaten(self, d: Domains, at: Index, leader: Index) -> cython.bint:
        return d.ub(self.xs[at]) < d.lb(self.xs[leader]) + _margin(at, leader)

    @cython.cfunc
    def _enforce_win(self, d: Domains, winner: Index, leader: Index) -> cython.bint:
        x = self.xs[winner]
        if not self._exceed(d, winner, x, self.xs[leader], _margin(winner, leader)):
            return False
        for at in range(self.xs.size()):
            if not self._exceed(d, winner, self.xs[at] ^ 1, x ^ 1, _margin(winner, at)):
                return False
        return True

    @cython.cfunc
    def _exceed(self, d: Domains, winner: Index, x: Var, y: Var, margin: Value) -> cython.bint:
        if d.lb(x) >= d.lb(y) + margin:
            return True
        d.because(self.chosen[winner])
        return d.set_lb(x, d.lb(y) + margin, d.following(y, margin))

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        """Each position is no candidate, or could win only over a value within the bound."""
        for at in range(self.xs.size()):
            ceiling = -bound + _margin(at, payload)
            if d.root_ub(self.xs[at]) <= ceiling:
                continue
            if d.was_true(self.chosen[at] ^ 1):
                d.because(self.chosen[at] ^ 1)
            else:
                d.because_le(self.xs[at], ceiling)
