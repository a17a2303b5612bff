"""Permutation schedules of a flow shop: every machine takes the jobs in the same order.

They are nearly as good as any, and far fewer. Some models allow no others.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.native import Index, Keyed, sort, vector
from cython.cimports.fzn_solver.search.scheduling.problem import Problem
from cython.cimports.fzn_solver.search.scheduling.sequences import Sequences


@cython.final
@cython.cclass
class Permutation(Sequences):
    """The list has the jobs one after another. They are all of one size."""

    size: Index
    block: vector[Index]

    def __init__(self, problem: Problem, seed: int) -> None:
        super().__init__(problem, seed)
        self.size = problem.jobs[0].size()

    @cython.cfunc
    def sort_by_time(self) -> cython.void:
        jobs = cython.address(self.problem.jobs)
        self.ranking.clear()
        for job in range(jobs.size()):
            self.ranking.push_back(Keyed(self.start[jobs[0][job][0]], job))
        sort(self.ranking.begin(), self.ranking.end())
        self.block.assign(self.problem.count, jobs.size())
        for rank in range(jobs.size()):
            for task in jobs[0][self.ranking[rank].index]:
                self.block[task] = rank
        self.ranking.clear()
        for at in range(self.problem.count):
            self.ranking.push_back(Keyed(self.block[self.order[at]], at))
        self.sort_by_ranking()

    @cython.cfunc
    def attempt(self, limit: cython.double) -> cython.bint:
        count: Index = self.problem.jobs.size()
        source = self.draw(count)
        target = (source + 1 + self.draw(1 + self.draw(count - 1))) % count
        if self.draw(2):
            source, target = target, source
        self._move(source, target)
        if not self.draw(3):
            self._move(target + (1 if source > target else -1), source)
        return self.settle(limit)

    @cython.cfunc
    def _move(self, source: Index, target: Index) -> cython.void:
        size = self.size
        step: Index = 1 if target > source else -1
        self.block.clear()
        for at in range(source * size, (source + 1) * size):
            self.block.push_back(self.order[at])
            self.lift(self.order[at])
        while source != target:
            for at in range(source * size, (source + 1) * size):
                self._put(self.order[at + step * size], at)
            source += step
        for at in range(size):
            self._put(self.block[at], target * size + at)
        for task in self.block:
            self.drop(task)

    @cython.cfunc
    def _put(self, task: Index, at: Index) -> cython.void:
        self.order[at], self.position[task] = task, at
        self.touch(at, at)
