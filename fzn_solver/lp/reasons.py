"""Keeps what the relaxation has inferred on this branch, and explains it when asked.

All the premises of a proof imply its conclusions. Dropping some needs no exact arithmetic, only
that what is spare is never overrated, nor what a premise is worth underrated.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.reals import least_real, ordinal, real
from cython.cimports.fzn_solver.engine.records import Var
from cython.cimports.fzn_solver.lp.records import INFINITY, Conclusion, Premise, Proof
from cython.cimports.fzn_solver.native import Index, Keyed, Value, narrow, sort, vector, wide

from fzn_solver.standard import TYPE_CHECKING

_CAUTION = cython.declare(cython.double, 1e-8)  # far more than the rounding errors here


class Reasons:
    """For each proof: `open` it, give its premises and conclusions, and `apply` it."""

    if TYPE_CHECKING:
        proofs: vector[Proof]  # the first is empty
        premises: vector[Premise]
        conclusions: vector[Conclusion]
        order: vector[Keyed]
        ordered: vector[Premise]

    def __init__(self) -> None:
        self.proofs.push_back(Proof(0, 0, True))
        self.depth = 0  # the last proof that is still in use
        self.explained = 0  # the one that gave the last reason

    def open(self, d: Domains) -> cython.void:
        if d.events.empty():
            self.depth = 0
        self.proofs.resize(self.depth + 1)
        self.premises.resize(self.proofs.back().premises)
        self.conclusions.resize(self.proofs.back().conclusions)

    def rest_on(
        self, d: Domains, x: Var, slope: cython.double, is_float: cython.bint
    ) -> cython.void:
        """The lower bound of a term whose coefficient is at most `slope`."""
        lb, root = d.lb(x), d.root_lb(x)
        if lb > root:
            rise = least_real(lb) - least_real(root) if is_float else _distance(root, lb)
            self.premises.push_back(Premise(slope, slope * rise, lb, x, is_float))

    def insist_on(self, x: Var, bound: Value) -> cython.void:
        self.premises.push_back(Premise(INFINITY, INFINITY, bound, x, False))

    def conclude(
        self,
        x: Var,
        bound: Value,
        slope: cython.double,
        spare: cython.double,
        is_float: cython.bint,
    ) -> cython.void:
        self.conclusions.push_back(Conclusion(slope, spare, bound, x, self.depth + 1, is_float))

    def apply(self, d: Domains) -> cython.bint:
        first = self.proofs.back().conclusions
        if first < self.conclusions.size():
            self.proofs.push_back(Proof(self.premises.size(), self.conclusions.size(), False))
            d.store(cython.address(self.depth), self.depth + 1)
        for at in range(first, self.conclusions.size()):
            if not d.set_ub(self.conclusions[at].var, self.conclusions[at].bound, d.lazy(at)):
                return False
        return True

    def explain(self, d: Domains, payload: Index, bound: Value) -> cython.void:
        """Why the conclusion's variable is at most `bound`."""
        conclusion = self.conclusions[payload]
        self.explained = conclusion.proof
        proof = cython.address(self.proofs[conclusion.proof])
        start = self.proofs[conclusion.proof - 1].premises
        if not proof.is_sorted:
            self._sort(start, proof.premises)
            proof.is_sorted = True
        beyond = _distance(conclusion.bound, bound)
        if conclusion.is_float:
            beyond = real(bound) - real(conclusion.bound)
        spare = min(conclusion.spare + conclusion.slope * max(beyond, 0.0), 1e300) * (1 - _CAUTION)
        for at in range(start, proof.premises):
            premise = self.premises[at]
            if premise.var == conclusion.var and premise.slope < INFINITY:
                continue
            if premise.rise < spare:
                spare -= premise.rise
            elif premise.is_float and spare > 0:
                weakest = ordinal(real(premise.bound) - spare / premise.slope) + 3
                d.because_ge(premise.var, min(premise.bound, weakest))
                spare = 0
            elif premise.slope < spare:
                steps = cython.cast(Value, min(spare / premise.slope, 1e18))
                d.because_ge(premise.var, narrow(wide(premise.bound) - steps))
                spare = 0
            else:
                d.because_ge(premise.var, premise.bound)

    def _sort(self, start: Index, end: Index) -> cython.void:
        """Small ones first, so that as many as possible are dropped."""
        self.order.clear()
        self.ordered.clear()
        for at in range(start, end):
            self.order.push_back(Keyed(ordinal(self.premises[at].rise), at))
        sort(self.order.begin(), self.order.end())
        for each in self.order:
            self.ordered.push_back(self.premises[each.index])
        for at in range(start, end):
            self.premises[at] = self.ordered[at - start]


@cython.cfunc
@cython.inline
def _distance(lo: Value, hi: Value) -> cython.double:
    return cython.cast(cython.double, wide(hi) - lo)
