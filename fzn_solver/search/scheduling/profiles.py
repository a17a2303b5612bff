"""What is booked on each resource, and where a task still fits.

A schedule grows at its end, so every search starts from there. Memory follows the tasks, not the
horizon.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.scheduling.problem import Problem
from cython.cimports.fzn_solver.search.scheduling.records import FlatMode, FlatUse, Stretch

from fzn_solver.search.scheduling.instance import FAR
from fzn_solver.standard import TYPE_CHECKING

_EVER = cython.declare(Value, 8 * FAR)


class Profiles:
    """A machine's line has a stretch for each task, whose amount is its slot. A cumulative's
    stretches cover all time, and have its load. A machine's first stretch is such a blank."""

    if TYPE_CHECKING:
        lines: vector[vector[Stretch]]
        blank: vector[vector[Stretch]]

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.steps = 0
        self.lines.resize(problem.resources.size())
        for resource in range(problem.resources.size()):
            self.lines[resource].push_back(Stretch(-_EVER, _EVER, 0))
            for stretch in problem.reserved[resource]:
                self._load(resource, stretch.begin, stretch.end, stretch.amount)
        self.blank = self.lines

    def clear(self) -> cython.void:
        self.lines = self.blank
        self.steps += 4 * self.lines.size()

    def take_effort(self) -> Value:
        effort, self.steps = self.steps // 6, 0
        return effort

    def fit(self, mode: cython.pointer[FlatMode], start: Value) -> Value:
        """The first start from this one that suits the calendar and every resource."""
        problem = self.problem
        start = problem.after_pauses(mode, start)
        at, count = mode.first_use, mode.end_use - mode.first_use
        agreed: Index = 0
        while agreed < count:
            use = cython.address(problem.uses[at])
            if at < mode.end_machine:
                later = self._fit_machine(use, start + use.begin) - use.begin
            else:
                later = self._fit_cumulative(use, start + use.begin) - use.begin
            agreed += 1
            if later > start:
                start = problem.after_pauses(mode, later)
                agreed = start == later and not problem.resources[use.resource].longest_setup
            at = at + 1 if at + 1 < mode.end_use else mode.first_use
            self.steps += 10
        return start

    def _fit_machine(self, use: cython.pointer[FlatUse], begin: Value) -> Value:
        problem, line = self.problem, self.lines[use.resource].data()
        size, length = self.lines[use.resource].size(), use.end - use.begin
        longest = problem.resources[use.resource].longest_setup
        at = size
        while at > 1 and line[at - 1].end + longest > begin:
            at -= 1
        self.steps += 2 * (size - at)
        while at < size and line[at].begin < begin + length + longest:
            slot: Index = line[at].amount
            if line[at].begin < begin + length + problem.setup(use.resource, use.slot, slot):
                begin = max(begin, line[at].end + problem.setup(use.resource, slot, use.slot))
            at += 1
        return begin

    def _fit_cumulative(self, use: cython.pointer[FlatUse], begin: Value) -> Value:
        line, length = self.lines[use.resource].data(), use.end - use.begin
        room = self.problem.resources[use.resource].capacity - use.demand
        last = self.lines[use.resource].size() - 1
        at = last
        while line[at].begin > begin:
            at -= 1
        self.steps += 2 * (last - at)
        while at < last and line[at].begin < begin + length:
            if line[at].amount > room:
                begin = line[at].end
            at += 1
        return begin

    def book(self, mode: cython.pointer[FlatMode], start: Value) -> cython.void:
        for at in range(mode.first_use, mode.end_use):
            use = cython.address(self.problem.uses[at])
            begin, end = start + use.begin, start + use.end
            if at < mode.end_machine:
                line = cython.address(self.lines[use.resource])
                rank = self._rank(use.resource, begin, end)
                line.insert(line.begin() + (rank + 1), Stretch(begin, end, use.slot))
            else:
                self._load(use.resource, begin, end, use.demand)

    def cancel(self, mode: cython.pointer[FlatMode], start: Value) -> cython.void:
        """Of the latest booking that still stands."""
        for at in range(mode.first_use, mode.end_use):
            use = cython.address(self.problem.uses[at])
            begin, end = start + use.begin, start + use.end
            if at < mode.end_machine:
                line = cython.address(self.lines[use.resource])
                line.erase(line.begin() + self._rank(use.resource, begin, end))
            else:
                self._load(use.resource, begin, end, -use.demand)

    def _rank(self, resource: Index, begin: Value, end: Value) -> Index:
        """The last stretch of a machine that does not come after this one."""
        line, last = self.lines[resource].data(), self.lines[resource].size() - 1
        at = last
        while at and (line[at].begin > begin or line[at].end > end):
            at -= 1
        self.steps += 10 + 2 * (last - at)
        return at

    def _load(self, resource: Index, begin: Value, end: Value, demand: Value) -> cython.void:
        line = cython.address(self.lines[resource])
        after = self._split(line, line.size() - 1, end)
        size = line.size()
        first = self._split(line, after, begin)
        for at in range(first, after + line.size() - size):
            line[0][at].amount += demand
        self.steps += 25 + 2 * (size - first)

    def _split(self, line: cython.pointer[vector[Stretch]], at: Index, time: Value) -> Index:
        """Gives the stretch, no later than `at` was, that now begins at this time."""
        while line[0][at].begin > time:
            at -= 1
        if line[0][at].begin == time:
            return at
        line.insert(line.begin() + (at + 1), Stretch(time, line[0][at].end, line[0][at].amount))
        line[0][at].end = time
        return at + 1

    def setup_time(self) -> cython.double:
        """Between neighbours, on all machines."""
        total: cython.double = 0
        for resource in range(self.lines.size()):
            if self.problem.resources[resource].longest_setup:
                line = self.lines[resource].data()
                for at in range(2, self.lines[resource].size()):
                    total += self.problem.setup(resource, line[at - 1].amount, line[at].amount)
        return total
