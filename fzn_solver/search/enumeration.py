"""Lists each assignment of the visible variables once, in bounded memory.

Nothing blocks a solution that has been seen. Instead a path of assumptions over the visible
variables is walked as a depth-first search would (after Gebser, Kaufmann and Schaub, "Solution
enumeration for projected Boolean search problems"), so learnt clauses stay true of the model and
may be deleted.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import NONE, NOW, Bound, Var
from cython.cimports.fzn_solver.native import Index, vector
from cython.cimports.fzn_solver.search.search import Search


@cython.final
@cython.cclass
class Enumeration:
    search: Search
    visible: vector[Var]
    is_visible: vector[cython.char]  # by unsigned variable
    is_last_branch: vector[cython.char]  # by assumption: its negation has been explored

    def __init__(self, search: Search, visible: list[Var], cube: list[tuple[Var, int]]) -> None:
        self.search = search
        search.assume(cube)
        self.is_last_branch.assign(len(cube), True)
        self.is_visible.resize(search.engine.d.equalities.size())
        for x in visible:
            if not self.is_visible[x >> 1] and not search.engine.d.is_fixed(x):
                self.is_visible[x >> 1] = True
                self.visible.push_back(x)

    def pass_solution(self) -> bool:
        """Move on from the solution that the engine holds; False if nothing is left."""
        d = self.search.engine.d
        level: Index = self.search.assumptions.size()
        while level < d.level:
            decided = d.events[d.levels[level].events].var
            if not self._is_seen(decided) and not self._is_seen(d.equalities[decided >> 1].var):
                self._pin_the_rest(d, level)
                break
            d.moment = d.levels[level].events + 1
            self._extend(Bound(decided, d.past_lb(decided)))
            d.moment = NOW
            level += 1
        return self._next_branch(level)

    def pass_refutation(self) -> bool:
        """Move on from an assumption that has turned out false; False if nothing is left."""
        level = self.search.engine.d.level
        self.search.assumptions.resize(level + 1)
        self.is_last_branch.resize(level + 1)
        return self._next_branch(level)

    @cython.cfunc
    def _is_seen(self, x: Var) -> cython.bint:
        return x >> 1 < self.is_visible.size() and self.is_visible[x >> 1] != 0

    @cython.cfunc
    def _extend(self, bound: Bound) -> cython.void:
        self.search.assumptions.push_back(bound)
        self.is_last_branch.push_back(False)

    @cython.cfunc
    def _pin_the_rest(self, d: Domains, level: Index) -> cython.void:
        """A hidden variable was decided after `level`: assume the later visible values instead."""
        for x in self.visible:
            for side in range(x & ~1, (x | 1) + 1):
                event = d.states[side].event
                if event != NONE and d.events[event].level > level:
                    self._extend(Bound(side, d.lb(side)))

    @cython.cfunc
    def _next_branch(self, agreeing_levels: Index) -> cython.bint:
        path = cython.address(self.search.assumptions)
        while not path.empty() and self.is_last_branch.back():
            path.pop_back()
            self.is_last_branch.pop_back()
        if path.empty():
            return False
        last: Index = path.size()
        last -= 1
        opposite = Bound(path[0][last].var ^ 1, 1 - path[0][last].value)
        # Stepping through a wide domain must not lengthen the path.
        if last and self.is_last_branch[last - 1] and path[0][last - 1].var == opposite.var:
            opposite.value = max(opposite.value, path[0][last - 1].value)
            path.pop_back()
            self.is_last_branch.pop_back()
            last -= 1
        path[0][last] = opposite
        self.is_last_branch[last] = True
        self.search.engine.backtrack(min(last, agreeing_levels))
        return True
