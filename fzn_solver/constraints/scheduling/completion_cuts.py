"""Completion-time cuts: the tasks of a set cannot all start early.

Their energy is earliest if it fills the resource from their first release on, which bounds the mean
of their midpoints, weighted by energy. For one machine that is from Queyranne (1993). For each
release the most violated set is a prefix, by midpoint, of the tasks that are released no sooner
(Goemans 1996). Those alone converge slowly, so the first turn takes the prefixes by Smith's rule,
with reduced costs as the weights.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.reals import ordinal
from cython.cimports.fzn_solver.lp.operands import Operands
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.separation import Separator
from cython.cimports.fzn_solver.native import Index, Keyed, Value, ceil_div, sort, vector

from fzn_solver.model.structure import Operand

_FARTHEST = cython.declare(cython.double, 2.0**40)
_MOST_RELEASES = cython.declare(Index, 40)  # that are tried in one turn
_MOST_CUTS = cython.declare(Index, 40)  # of one turn, about
_FIRST_TERMS = cython.declare(Index, 50_000)  # in the cuts of the first turn, about
_LEAST_DELAY = cython.declare(cython.double, 1e-3)  # that a cut asks of the mean start


@cython.final
@cython.cclass
class CompletionCuts(Separator):
    """The operands are the starts and then the capacity. Each task has a positive least duration
    and demand, and all their energy is below 2^31."""

    operands: Operands
    durations: vector[Value]
    energies: vector[Value]
    capacity: Value
    turns: Index
    order: vector[Keyed]  # by midpoint, or by Smith's rule
    releases: vector[cython.double]
    prefix: vector[Index]
    delays: vector[cython.double]  # of the mean start, that each part of the prefix asks for

    def __init__(self, sizes: list[tuple[int, int]], lp: Programme, xs: list[Operand]) -> None:
        self.operands = Operands(lp, xs)
        for duration, demand in sizes:
            self.durations.push_back(duration)
            self.energies.push_back(duration * demand)

    @cython.cfunc
    def separate(self, lp: Programme) -> cython.void:
        capacity = self.operands.most(self.durations.size())
        if not 0 < capacity < _FARTHEST or self.operands.is_sated():
            return
        self.capacity = cython.cast(Value, capacity)
        self._sort_tasks()
        self.turns += 1
        count: Index = self.releases.size()
        tried: Index = min(count, _MOST_RELEASES)
        for step in range(tried):
            release = self.releases[
                step * count // tried + (step > 0) * self.turns % (count // tried)
            ]
            self._measure_prefixes(release)
            parts = max(_MOST_CUTS // tried, 2)
            if self.turns == 1 and step == 0:
                parts = 2 * _FIRST_TERMS // self.order.size()
            self._cut_prefixes(release, min(parts, self.prefix.size()))
        lp.effort += self.durations.size() * (8 + tried)

    @cython.cfunc
    def _sort_tasks(self) -> cython.void:
        self.order.clear()
        self.releases.clear()
        for task in range(self.durations.size()):
            if abs(release := self.operands.least(task)) < _FARTHEST:
                rank = self.operands.value(task) + 0.5 * self.durations[task]
                if not self.turns:
                    rank = -self.operands.reduced_cost(task) / self.energies[task]
                self.order.push_back(Keyed(ordinal(rank), task))
                self.releases.push_back(release)
        sort(self.order.begin(), self.order.end())
        sort(self.releases.begin(), self.releases.end())
        kept: Index = 0
        for release in self.releases:
            if not kept or release > self.releases[kept - 1]:
                self.releases[kept] = release
                kept += 1
        self.releases.resize(kept)

    @cython.cfunc
    def _measure_prefixes(self, release: cython.double) -> cython.void:
        self.prefix.clear()
        self.delays.clear()
        energy: cython.double = 0
        moment: cython.double = 0
        for each in self.order:
            task = each.index
            if self.operands.least(task) >= release:
                midpoint = self.operands.value(task) + 0.5 * self.durations[task]
                energy += self.energies[task]
                moment += self.energies[task] * (midpoint - release)
                self.prefix.push_back(task)
                self.delays.push_back(0.5 * energy / self.capacity - moment / energy)

    @cython.cfunc
    def _cut_prefixes(self, release: cython.double, parts: Index) -> cython.void:
        """The most violated one in each of so many ranges of lengths."""
        count: Index = self.prefix.size()
        for part in range(parts):
            best: Index = part * count // parts
            end: Index = (part + 1) * count // parts
            for at in range(best, end):
                best = at if self.delays[at] > self.delays[best] else best
            if best > 0 and self.delays[best] > _LEAST_DELAY:
                self._cut(release, best + 1)

    @cython.cfunc
    def _cut(self, release: cython.double, length: Index) -> cython.void:
        energy: Value = 0
        own_moment: Value = 0  # twice that of the midpoints about their starts
        for at in range(length):
            task = self.prefix[at]
            energy += self.energies[task]
            own_moment += self.energies[task] * self.durations[task]
            self.operands.add(-self.energies[task], task)
        self.operands.add_constant(release * energy)
        self.operands.add_constant(
            ceil_div(ceil_div(energy * energy, self.capacity) - own_moment, 2)
        )
        self.operands.offer()
