"""`set_search`: choose a set, then include or exclude one of its undecided elements.

To the choices of `int_search`, the undecided elements are the set's domain.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import NONE, Bound, Lit
from cython.cimports.fzn_solver.native import Index, Value, Wide, narrow, vector, wide
from cython.cimports.fzn_solver.search.branching.brancher import Brancher, Experience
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

from fzn_solver.search.branching.selection import CRITERIA
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.sets.variable import SetVar

_MIN = cython.declare(Index, 0)
_MAX = cython.declare(Index, 1)
_MIDDLE = cython.declare(Index, 2)
_MEDIAN = cython.declare(Index, 3)
_RANDOM = cython.declare(Index, 4)
_EITHER_END = cython.declare(Index, 5)

# The element, and whether it is excluded first. A split drops its half an element at a time.
_CHOICES = {
    "indomain": (_MIN, False),
    "indomain_min": (_MIN, False),
    "indomain_max": (_MAX, False),
    "indomain_middle": (_MIDDLE, False),
    "indomain_median": (_MEDIAN, False),
    "indomain_random": (_RANDOM, False),
    "indomain_split": (_MAX, True),
    "indomain_reverse_split": (_MIN, True),
    "indomain_split_random": (_EITHER_END, True),
    "indomain_interval": (_MAX, True),
    "outdomain_min": (_MIN, True),
    "outdomain_max": (_MAX, True),
    "outdomain_median": (_MEDIAN, True),
    "outdomain_random": (_RANDOM, True),
}


def set_brancher(
    sets: list[SetVar], criterion: str, choice: str, experience: Experience
) -> Brancher:
    members = [s.members for s in dict.fromkeys(sets) if s.members]
    return SetLabelling(members, criterion, choice, experience)


@cython.final
@cython.cclass
class SetLabelling(Brancher):
    experience: Experience
    criterion: Index
    pivot: Index
    excludes: Index
    # By place: the elements of one set after another.
    lits: vector[Lit]
    values: vector[Value]
    owners: vector[Index]  # by unsigned variable, the set; made at the first count
    # By set.
    starts: vector[Index]
    degrees: vector[Value]
    failures: vector[Value]
    impacts: vector[Value]  # the greatest among the elements that were undecided when weighed
    conflicts_seen: Value
    level_weighed: Index
    # These are trailed. The undecided elements of a set lie from its first to its last place.
    firsts: vector[Value]
    lasts: vector[Value]
    undecided: vector[Value]
    events_read: Value
    fixed: Value

    def __init__(
        self, sets: list[dict[int, int]], criterion: str, choice: str, experience: Experience
    ) -> None:
        self.experience = experience
        self.criterion = CRITERIA[criterion]
        self.pivot, self.excludes = _CHOICES[choice]
        for members in sets:
            self.starts.push_back(self.lits.size())
            self.firsts.push_back(self.lits.size())
            for value, lit in members.items():
                self.values.push_back(value)
                self.lits.push_back(lit)
            self.lasts.push_back(self.lits.size() - 1)
        self.starts.push_back(self.lits.size())
        self.undecided.resize(len(sets))
        self.degrees.resize(len(sets))
        self.failures.resize(len(sets))
        self.impacts.resize(len(sets))
        self.conflicts_seen = self.events_read = NONE
        self.fixed = 0

    @cython.cfunc
    def choose(self, d: Domains) -> Bound:
        count: Index = self.firsts.size()
        chosen: Index = self.fixed
        while chosen < count and not self._trim(d, chosen):
            chosen += 1
        if chosen > self.fixed:
            d.store(cython.address(self.fixed), chosen)
        if chosen == count:
            return Bound(NONE, 0)
        if self.criterion != INPUT_ORDER:
            chosen = self._select(d)
        return d.atoms[self.lits[self._element(d, chosen)] ^ self.excludes]

    @cython.cfunc
    def _trim(self, d: Domains, s: Index) -> cython.bint:
        """Move the ends of a set to undecided elements; tell if it has any."""
        first = self.firsts[s]
        last = self.lasts[s]
        while first <= last and not d.is_open(self.lits[first]):
            first += 1
        while first < last and not d.is_open(self.lits[last]):
            last -= 1
        if first > self.firsts[s]:
            d.store(cython.address(self.firsts[s]), first)
        if last < self.lasts[s]:
            d.store(cython.address(self.lasts[s]), last)
        return first <= last

    # The variable choice

    @cython.cfunc
    def _select(self, d: Domains) -> Index:
        self._count_undecided(d)
        is_stale: cython.bint = self.conflicts_seen != self.experience.conflicts
        if self.criterion == IMPACT:  # backtracking without a conflict reopens elements too
            is_stale |= d.level <= self.level_weighed
        if self.criterion >= OCCURRENCE and is_stale:
            self._weigh(d)
        best: Index = NONE
        least: Value = 0
        for s in range(self.fixed, self.firsts.size()):
            if self._trim(d, s):
                key = self._key(d, s)
                if best == NONE or key < least:
                    best = s
                    least = key
        return best

    @cython.cfunc
    def _key(self, d: Domains, s: Index) -> Value:
        first = self.firsts[s]
        if self.criterion == FIRST_FAIL:
            return self.undecided[s]
        if self.criterion == ANTI_FIRST_FAIL:
            return -self.undecided[s]
        if self.criterion == SMALLEST:
            return self.values[first]
        if self.criterion == LARGEST:
            return ~self.values[self.lasts[s]]
        if self.criterion == SMALLEST_LARGEST:
            return self.values[self.lasts[s]]
        if self.criterion == LARGEST_SMALLEST:
            return ~self.values[first]
        if self.criterion == OCCURRENCE:
            return -self.degrees[s]
        if self.criterion == MOST_CONSTRAINED:
            return (self.undecided[s] << 40) - self.degrees[s]
        if self.criterion == MAX_REGRET:
            second = self._next_open(d, min(first + 1, self.lasts[s]))
            return narrow(wide(self.values[first]) - self.values[second])
        if self.criterion == DOM_W_DEG:
            return (self.undecided[s] << 40) // (1 + self.degrees[s] + self.failures[s])
        if self.criterion == IMPACT:
            return -self.impacts[s]
        return self.experience.random_below(1 << 30) if self.criterion == RANDOM_ORDER else 0

    @cython.cfunc
    def _count_undecided(self, d: Domains) -> cython.void:
        """From the events since the last choice if possible, so that a dive is not quadratic."""
        end: Index = d.events.size()
        if self.events_read == NONE:
            self._recount(d)
        else:
            known: Index = self.owners.size()
            for event in range(self.events_read, end):
                x: Index = d.events[event].var >> 1
                if x < known and self.owners[x] != NONE:
                    cell = cython.address(self.undecided[self.owners[x]])
                    d.store(cell, cell[0] - 1)
        if d.level:  # events at the root are forgotten, and cannot be read later
            d.store(cython.address(self.events_read), end)

    @cython.cfunc
    def _recount(self, d: Domains) -> cython.void:
        self.owners.resize(d.equalities.size(), NONE)
        for s in range(self.firsts.size()):
            count: Value = 0
            for place in range(self.starts[s], self.starts[s + 1]):
                self.owners[d.atoms[self.lits[place]].var >> 1] = s
                if d.is_open(self.lits[place]):
                    count += 1
            d.store(cython.address(self.undecided[s]), count)

    @cython.cfunc
    def _weigh(self, d: Domains) -> cython.void:
        self.conflicts_seen, self.level_weighed = self.experience.conflicts, d.level
        for s in range(self.firsts.size()):
            self.degrees[s] = self.failures[s] = self.impacts[s] = 0
            for place in range(self.starts[s], self.starts[s + 1]):
                x = d.atoms[self.lits[place]].var
                self.degrees[s] += d.degree(x)
                self.failures[s] += self.experience.failures_of(x)
                if self.criterion == IMPACT and not d.is_fixed(x):
                    self.impacts[s] = max(self.impacts[s], self.experience.impact_of(x))

    # The value choice

    @cython.cfunc
    def _element(self, d: Domains, s: Index) -> Value:
        first = self.firsts[s]
        last = self.lasts[s]
        if self.pivot == _MIN:
            return first
        if self.pivot == _MAX:
            return last
        if self.pivot == _EITHER_END:
            return first if self.experience.random_below(2) else last
        if self.pivot == _MIDDLE:
            return self._nearest_to_mean(d, first, last)
        if self.pivot == _MEDIAN:
            return self._median(d, first, last)
        while True:
            place = first + self.experience.random_below(last - first + 1)
            if d.is_open(self.lits[place]):
                return place

    @cython.cfunc
    def _next_open(self, d: Domains, place: Value) -> Value:
        while not d.is_open(self.lits[place]):
            place += 1
        return place

    @cython.cfunc
    def _median(self, d: Domains, first: Value, last: Value) -> Value:
        while True:
            last -= 1
            while last > first and not d.is_open(self.lits[last]):
                last -= 1
            if last <= first:
                return first
            first = self._next_open(d, first + 1)

    @cython.cfunc
    def _nearest_to_mean(self, d: Domains, first: Value, last: Value) -> Value:
        twice_mean: Wide = wide(self.values[first]) + self.values[last]
        while first < last:
            following = self._next_open(d, first + 1)
            if wide(self.values[first]) + self.values[following] >= twice_mean:
                break
            first = following
        return first
