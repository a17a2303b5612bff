"""`priority_search`: a variable choice picks one of several searches, which runs until it is done.

After Feydy, Goldwaser, Schutt, Stuckey and Young, "Priority Search with MiniZinc" (ModRef 2017).
A selector stands for its search even when it is fixed. Each pick scans the searches that are left.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import NONE, Bound, Var
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.branching.brancher import Brancher, Experience
from cython.cimports.fzn_solver.search.branching.selection import Selection
from cython.cimports.fzn_solver.search.codes import DOM_W_DEG, INPUT_ORDER


@cython.final
@cython.cclass
class PrioritySearch(Brancher):
    selectors: vector[Var]
    searches: list[Brancher]
    pointers: vector[cython.p_void]
    ranking: Selection
    opening: Index  # the last pick at the root
    # These are trailed.
    is_done: vector[Value]
    first: Value  # all before it are done
    current: Value

    def __init__(
        self, selectors: list[Var], searches: list[Brancher], criterion: str, experience: Experience
    ) -> None:
        self.searches = searches
        for x in selectors:
            self.selectors.push_back(x)
        for search in searches:
            self.pointers.push_back(cython.cast(cython.p_void, search))
        self.ranking = Selection([], criterion, experience)
        self.is_done.resize(len(searches))
        self.first = 0
        self.current = self.opening = NONE

    @cython.cfunc
    def choose(self, d: Domains) -> Bound:
        at: Index = self.opening if self.current == NONE and d.level == 1 else self.current
        if at == NONE:
            at = self._pick(d)
        while at != NONE:
            choice = cython.cast(Brancher, self.pointers[at]).choose(d)
            if choice.var != NONE:
                self._stay_with(d, at)
                return choice
            d.store(cython.address(self.is_done[at]), True)
            at = self._pick(d)
        return Bound(NONE, 0)

    @cython.cfunc
    def _stay_with(self, d: Domains, at: Index) -> cython.void:
        """The root is never undone, and a choice that learns or draws must be free to open each
        restart differently. So its pick there is stored only on the next level."""
        if not d.level and self.ranking.criterion >= DOM_W_DEG:
            self.opening = at
        elif at != self.current:
            d.store(cython.address(self.current), at)

    @cython.cfunc
    def _pick(self, d: Domains) -> Index:
        count: Index = self.selectors.size()
        best: Index = self.first
        while best < count and self.is_done[best]:
            best += 1
        if best > self.first:
            d.store(cython.address(self.first), best)
        if best == count:
            return NONE
        if self.ranking.criterion == INPUT_ORDER:
            return best
        least = self.ranking.rank(d, self.selectors[best])
        for at in range(best + 1, count):
            if not self.is_done[at]:
                key = self.ranking.rank(d, self.selectors[at])
                if key < least:
                    best, least = at, key
        return best
