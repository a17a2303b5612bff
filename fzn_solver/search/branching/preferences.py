"""Values to try first: a warm start, or the part of a solution that a neighbourhood keeps.

They are decisions like any other, so a wrong one is learnt from and the search stays complete.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import NONE, Bound, Var
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.branching.brancher import Brancher, Experience, towards


@cython.final
@cython.cclass
class Preferences(Brancher):
    """A value that has left its variable's domain is passed over."""

    wishes: vector[Bound]
    done: Value
    has_had_turn = cython.declare(cython.bint, visibility="readonly")

    def __init__(self, wishes: list[tuple[Var, Value]]) -> None:
        for x, value in wishes:
            self.wishes.push_back(Bound(x, value))
        self.done = 0

    @cython.cfunc
    def choose(self, d: Domains) -> Bound:
        self.has_had_turn = True
        count: Index = self.wishes.size()
        for at in range(self.done, count):
            wish = self.wishes[at]
            if not d.is_fixed(wish.var) and d.contains(wish.var, wish.value):
                if at > self.done:
                    d.store(cython.address(self.done), at)
                return towards(d, wish.var, wish.value)
        if count > self.done:
            d.store(cython.address(self.done), count)
        return Bound(NONE, 0)


def part_of_best(xs: list[Var], percent: Value, experience: Experience) -> Preferences:
    """Prefers, each with this probability, the values of `xs` in the best solution."""
    kept = Preferences([])
    for x in xs:
        if experience.knows(x) and experience.random_below(100) < percent:
            kept.wishes.push_back(Bound(x, experience.best_value(x)))
    return kept


def whole_of_best(count: Index, experience: Experience) -> Preferences:
    """Prefers the values in the best solution for the first `count` of the engine's variables."""
    whole = Preferences([])
    for x in range(0, 2 * count, 2):
        whole.wishes.push_back(Bound(x, experience.best_value(x)))
    return whole
