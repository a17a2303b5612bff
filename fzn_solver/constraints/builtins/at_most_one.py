"""At most one of the literals is true. Presolve finds these; FlatZinc has no name for them.

A true literal makes the others false, and is their whole reason. That is domain consistent, and
takes linear time. A few literals get a binary clause for each pair instead.
"""

from __future__ import annotations

from itertools import combinations

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, Lit, Priority
from cython.cimports.fzn_solver.native import Index, vector

from fzn_solver.constraints.definition import LITS, Constraint

_MOST_PAIRED = 6


def post_at_most_one(p: Poster, lits: list[Lit]) -> None:
    if len(lits) > _MOST_PAIRED:
        p.add(AtMostOne(lits))
        return
    for a, b in combinations(lits, 2):
        p.clause([a ^ 1, b ^ 1])


@cython.final
@cython.cclass
class AtMostOne(Propagator):
    lits: vector[Lit]

    def __init__(self, lits: list[Lit]) -> None:
        for lit in lits:
            self.lits.push_back(lit)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for at in range(self.lits.size()):
            d.watch_lit(self.lits[at], at)
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        for at in range(self.lits.size() if self.fresh else self.changed.size()):
            place: Index = at if self.fresh else self.changed[at]
            if d.is_true(self.lits[place]):
                return self._exclude_others(d, place)
        return True

    @cython.cfunc
    def _exclude_others(self, d: Domains, chosen: Index) -> cython.bint:
        d.because(self.lits[chosen])
        why = d.reason()
        for at in range(self.lits.size()):
            if (
                at != chosen
                and not d.is_false(self.lits[at])
                and not d.imply(self.lits[at] ^ 1, why)
            ):
                return False
        d.retire()
        return True


AT_MOST_ONE = Constraint("pysolver_at_most_one", (LITS,), lambda xs: sum(xs) <= 1, post_at_most_one)
