"""The variable choices of `int_search`: the open variable with the least key, earliest first.

A few variables are scanned. Many are kept in a tournament tree on the trail, which is brought up
to date from the events since the last choice, so that a dive is not quadratic.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import NONE, Var
from cython.cimports.fzn_solver.native import Index, Value, narrow, vector, wide
from cython.cimports.fzn_solver.search.branching.brancher import Experience
from cython.cimports.fzn_solver.search.codes import (
    ANTI_FIRST_FAIL,
    DOM_W_DEG,
    FIRST_FAIL,
    IMPACT,
    INPUT_ORDER,
    LARGEST,
    LARGEST_SMALLEST,
    MAX_REGRET,
    MOST_CONSTRAINED,
    OCCURRENCE,
    RANDOM_ORDER,
    SMALLEST,
    SMALLEST_LARGEST,
)

from fzn_solver.standard import TYPE_CHECKING

CRITERIA = {
    "input_order": INPUT_ORDER,
    "first_fail": FIRST_FAIL,
    "anti_first_fail": ANTI_FIRST_FAIL,
    "smallest": SMALLEST,
    "largest": LARGEST,
    "smallest_largest": SMALLEST_LARGEST,
    "largest_smallest": LARGEST_SMALLEST,
    "occurrence": OCCURRENCE,
    "most_constrained": MOST_CONSTRAINED,
    "max_regret": MAX_REGRET,
    "dom_w_deg": DOM_W_DEG,
    "impact": IMPACT,
    "random_order": RANDOM_ORDER,
}

_FEW = cython.declare(Index, 48)
_FIXED_KEY = cython.declare(Value, 0x7FFFFFFFFFFFFFFF)


class Selection:
    if TYPE_CHECKING:
        xs: vector[Var]
        keys: vector[Value]
        winners: vector[Value]  # the tree: node i has children 2i and 2i + 1; leaves come last
        places: vector[Index]  # by unsigned variable, from `lowest`

    def __init__(self, xs: list[Var], criterion: str, experience: Experience) -> None:
        for x in dict.fromkeys(xs):
            self.xs.push_back(x)
        self.criterion = CRITERIA[criterion]
        self.experience = experience
        self.fixed = 0  # these three are trailed
        self.events_read = NONE
        self.conflicts_seen = 0
        count: Index = self.xs.size()
        if count > _FEW and self.criterion != INPUT_ORDER:
            self.lowest = min(xs) >> 1
            self.places.assign((max(xs) >> 1) - self.lowest + 1, NONE)
            self.keys.assign(count, _FIXED_KEY)
            self.winners.resize(2 * count)
            for place in range(count):
                self.places[(self.xs[place] >> 1) - self.lowest] = place
                self.winners[count + place] = place
            for node in range(count - 1, 0, -1):
                self.winners[node] = self._play(node)

    def select(self, d: Domains) -> Var:
        fixed: Index = self.fixed
        while fixed < self.xs.size() and d.is_fixed(self.xs[fixed]):
            fixed += 1
        if fixed > self.fixed:
            d.store(cython.address(self.fixed), fixed)
        if fixed == self.xs.size():
            return NONE
        if self.criterion == INPUT_ORDER:
            return self.xs[fixed]
        return self._scan(d) if self.keys.empty() else self._consult_tournament(d)

    def _key(self, d: Domains, x: Var) -> Value:
        return _FIXED_KEY if d.is_fixed(x) else self.rank(d, x)

    def rank(self, d: Domains, x: Var) -> Value:
        """The key of any variable, even a fixed one. `input_order` has none."""
        if self.criterion == SMALLEST:
            return d.lb(x)
        if self.criterion == LARGEST:
            return -d.ub(x)
        if self.criterion == SMALLEST_LARGEST:
            return min(d.ub(x), _FIXED_KEY - 1)
        if self.criterion == LARGEST_SMALLEST:
            return min(-d.lb(x), _FIXED_KEY - 1)
        if self.criterion == OCCURRENCE:
            return -d.degree(x)
        if self.criterion == MAX_REGRET:
            return 0 if d.is_fixed(x) else narrow(wide(d.lb(x)) - d.next_value(x, d.lb(x)))
        if self.criterion == IMPACT:
            return -self.experience.impact_of(x)
        if self.criterion == RANDOM_ORDER:
            return self.experience.random_below(1 << 30)
        size = min(d.size(x), _FIXED_KEY - 1)
        if self.criterion == FIRST_FAIL:
            return size
        if self.criterion == ANTI_FIRST_FAIL:
            return -size
        size = min(size, _FIXED_KEY >> 24) << 23
        if self.criterion == MOST_CONSTRAINED:
            return size - d.degree(x)
        return size // (1 + d.degree(x) + self.experience.failures_of(x))

    def _scan(self, d: Domains) -> Var:
        best: Var = NONE
        least = _FIXED_KEY
        for place in range(self.fixed, self.xs.size()):
            key = self._key(d, self.xs[place])
            if key < least:
                best = self.xs[place]
                least = key
        return best

    def _consult_tournament(self, d: Domains) -> Var:
        count: Index = self.xs.size()
        end: Index = d.events.size()
        is_stale: cython.bint = self.events_read == NONE or end - self.events_read > 4 * count
        if self.criterion >= DOM_W_DEG and self.conflicts_seen != self.experience.conflicts:
            d.store(cython.address(self.conflicts_seen), self.experience.conflicts)
            is_stale = True
        if is_stale:
            for place in range(count):
                self._update(d, place)
        else:
            for event in range(self.events_read, end):
                x = d.events[event].var
                self._notice(d, x)
                self._notice(d, d.equalities[x >> 1].var)
        if d.level:  # events at the root are forgotten, and cannot be read later
            d.store(cython.address(self.events_read), end)
        return self.xs[self.winners[1]]

    def _notice(self, d: Domains, x: Var) -> cython.void:
        at: Index = (x >> 1) - self.lowest
        if 0 <= at < self.places.size() and self.places[at] != NONE:
            self._update(d, self.places[at])

    def _update(self, d: Domains, place: Index) -> cython.void:
        key = self._key(d, self.xs[place])
        if key == self.keys[place]:
            return
        d.store(cython.address(self.keys[place]), key)
        node: Index = (self.xs.size() + place) >> 1
        while node:
            winner = self._play(node)
            if winner != self.winners[node]:
                d.store(cython.address(self.winners[node]), winner)
            elif winner != place:
                return
            node >>= 1

    def _play(self, node: Index) -> Value:
        a = min(self.winners[2 * node], self.winners[2 * node + 1])
        b = max(self.winners[2 * node], self.winners[2 * node + 1])
        return a if self.keys[a] <= self.keys[b] else b
