"""all_equal(xs): the variables take one value.

The bounds follow each other, in O(n) for each run. Where few values are common to all, clauses
pass each hole round a ring, which is domain consistent. The disentailment test sleeps on a common
value; its reason is the gaps that it leapt in search of another.

The negation is domain consistent: it sleeps until one variable is open and the rest are equal.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, LINEAR, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.model.terms import DOMAIN_STRENGTH
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.constraints.definition import VARS, Constraint
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import Operand

_FEW_VALUES = cython.declare(Value, 256)
_MOST_VALUES = cython.declare(Value, 10_000)
_FEW_PAIRS = cython.declare(Index, 6)  # variables


def are_all_equal(values: list[int]) -> bool:
    return len(set(values)) <= 1


def post_all_equal(p: Poster, repeated: list[Var]) -> None:
    xs: list[Var] = list(dict.fromkeys(repeated))
    if len(xs) < 2:
        return
    highs = _high_literals(p, xs)
    if 0 < len(highs) <= _FEW_PAIRS:
        for high in highs:
            for other in highs:
                p.clause([high ^ 1, other])
        return
    narrowest: Var = min(xs, key=p.size)
    if p.size(narrowest) <= (_MOST_VALUES if p.strength == DOMAIN_STRENGTH else _FEW_VALUES):
        _share_holes(p, xs, p.values(narrowest))
    p.add(AllEqual(xs))


def relax_all_equal(rows: Relaxer, xs: list[Operand]) -> None:
    for x in xs[1:]:
        rows.equal([(1, x), (-1, xs[0])], 0)


def post_not_all_equal(p: Poster, repeated: list[Var]) -> None:
    xs: list[Var] = list(dict.fromkeys(repeated))
    if len(xs) < 2:
        p.fail()
    elif highs := _high_literals(p, xs):
        p.clause(highs)
        p.clause([high ^ 1 for high in highs])
    else:
        p.add(NotAllEqual(xs))


@cython.cfunc
def _high_literals(p: Poster, xs: list[Var]) -> list[int]:
    """If only two neighbouring values are in play, who takes the higher one."""
    lo: int = min(map(p.lb, xs))
    hi: int = max(map(p.ub, xs))
    return [p.ge(x, hi) for x in xs] if hi == lo + 1 else []


@cython.cfunc
def _share_holes(p: Poster, xs: list[Var], common: list[int]) -> None:
    for x in xs:
        common = [value for value in common if p.contains(x, value)]
    for at, x in enumerate(xs):
        p.restrict(x, IntSet.of(common))
        for value in common:
            p.clause([p.eq(x, value) ^ 1, p.eq(xs[at - 1], value)])


@cython.final
@cython.cclass
class AllEqual(Propagator):
    xs: vector[Var]
    common: Value

    def __init__(self, xs: list[Var]) -> None:
        for x in xs:
            self.xs.push_back(x)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.xs:
            if d.is_true(d.slot().guard):
                d.watch_bounds(x)
            else:
                d.watch_domain(x)
        return CHEAP if self.xs.size() <= 3 else LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        for sign in range(2):
            leader = self._highest(d, sign)
            why: Reason = NONE
            for x in self.xs:
                if d.lb(x ^ sign) < d.lb(leader):
                    why = d.following(leader, 0) if why == NONE else why
                    if not d.set_lb(x ^ sign, d.lb(leader), why):
                        return False
        return True

    @cython.cfunc
    def _highest(self, d: Domains, sign: Index) -> Var:
        leader = self.xs[0] ^ sign
        for x in self.xs:
            if d.lb(x ^ sign) > d.lb(leader):
                leader = x ^ sign
        return leader

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        if self._lacking(d, self.common) == NONE:
            return NONE
        leader = self._highest(d, 0)
        lowest = self._highest(d, 1) ^ 1
        value = d.lb(leader)
        if value > d.ub(lowest):
            d.because_ge(leader, d.ub(lowest) + 1)
            d.because_ub(lowest)
            return d.reason()
        d.because_lb(leader)
        while value <= d.ub(lowest):
            if gives_up(self.xs.size()):
                return NONE
            x = self._lacking(d, value)
            if x == NONE:
                self.common = value
                d.discard_premises()
                return NONE
            beyond = min(d.next_value(x, value), d.ub(lowest) + 1)
            d.because_outside(x, value, beyond - 1)
            value = beyond
        d.because_ub(lowest)
        return d.reason()

    @cython.cfunc
    def _lacking(self, d: Domains, value: Value) -> Var:
        for x in self.xs:
            if not d.contains(x, value):
                return x
        return NONE


@cython.final
@cython.cclass
class NotAllEqual(Propagator):
    xs: vector[Var]  # reordered so that whichever two ended the last scan come first

    def __init__(self, xs: list[Var]) -> None:
        for x in xs:
            self.xs.push_back(x)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.xs:
            d.watch_fixed(x)
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        if not self._rest_are_equal(d) or not d.contains(self.xs[0], d.lb(self.xs[1])):
            return True
        return d.remove(self.xs[0], d.lb(self.xs[1]), self._because_fixed(d, 1))

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        if not d.is_fixed(self.xs[0]) or not self._rest_are_equal(d):
            return NONE
        if not d.is_fixed(self.xs[0]) or d.lb(self.xs[0]) != d.lb(self.xs[1]):
            return NONE
        return self._because_fixed(d, 0)

    @cython.cfunc
    def _rest_are_equal(self, d: Domains) -> cython.bint:
        """Are all but the first fixed to one value, once an open variable has been put first?"""
        for at in range(1, self.xs.size()):
            if not d.is_fixed(self.xs[at]) and d.is_fixed(self.xs[0]):
                self._swap(0, at)
            if not d.is_fixed(self.xs[at]):
                self._swap(1, at)
                return False
            if d.lb(self.xs[at]) != d.lb(self.xs[1]):
                self._swap(2, at)
                return False
        return True

    @cython.cfunc
    def _swap(self, a: Index, b: Index) -> cython.void:
        self.xs[a], self.xs[b] = self.xs[b], self.xs[a]

    @cython.cfunc
    def _because_fixed(self, d: Domains, start: Index) -> Reason:
        for at in range(start, self.xs.size()):
            d.because_fixed(self.xs[at])
        return d.reason()


ALL_EQUAL = Constraint(
    "fzn_all_equal_int",
    (VARS,),
    are_all_equal,
    post_all_equal,
    post_not_all_equal,
    survives_clamping=True,
    relax=relax_all_equal,
    is_tight=True,
    interchangeable=(0,),
    nominal=0,
)

CONSTRAINTS = [ALL_EQUAL]
