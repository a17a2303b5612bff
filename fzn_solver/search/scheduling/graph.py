"""The disjunctive graph: each machine takes its tasks in the order of the list.

Cumulative resources and maximum lags are ignored. Most moves are drawn from a critical path: within
a block, as in N7 (Zhang, Li, Guan and Rao, 2007), or to the best-looking place on another machine
(after Mastrolilli and Gambardella, 2000). Only the heads that a move disturbs are recomputed, and
that ends as soon as the move is bound to fail.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, Keyed, vector
from cython.cimports.fzn_solver.search.scheduling.problem import Problem
from cython.cimports.fzn_solver.search.scheduling.sequences import Sequences

_PATH_USES = cython.declare(Index, 8)  # moves that are drawn from one critical path
_OFF_PATH = cython.declare(Index, 30)  # the percentage of moves that only seek lighter loads


@cython.final
@cython.cclass
class DisjunctiveGraph(Sequences):
    path: vector[Keyed]  # backwards in time: each task, keyed by the machine that it waits for
    path_uses: Index

    def __init__(self, problem: Problem, seed: int) -> None:
        super().__init__(problem, seed)

    @cython.cfunc
    def attempt(self, limit: cython.double) -> cython.bint:
        self.effort += 15
        if self.path_uses <= 0 or self.is_changed:
            self._trace_path()
        self.path_uses -= 1
        self._draw_move()
        return not self.moved.empty() and self.settle(limit)

    @cython.cfunc
    def _draw_move(self) -> cython.void:
        problem = self.problem
        if not problem.ideals.empty() and not self.draw(3):
            task = self.change_delay()
            self.lift(task)
            self.drop(task)
            return
        # In a sum, only a jump into a gap avoids delaying many jobs. A change of machine is one.
        may_jump: cython.bint = problem.has_setups or (
            problem.is_convex_sum and problem.flexible.empty()
        )
        has_slack_moves: cython.bint = (
            may_jump or not problem.flexible.empty() or not problem.ideals.empty()
        )
        if self.path.empty() or (has_slack_moves and self.draw(100) < _OFF_PATH):
            self._reassign(self.draw(problem.count))
            return
        at = self.draw(self.path.size())
        task = self.path[at].index
        if (problem.mode_count(task) > 1 or may_jump) and self.draw(2):
            self._reassign(task)
        elif self.path[at].key != NONE:
            self._reorder_block(at)

    # The critical path

    @cython.cfunc
    def _trace_path(self) -> cython.void:
        self.path.clear()
        self.path_uses, self.is_changed = _PATH_USES, False
        task = self._draw_target()
        while task != NONE:
            self.path.push_back(Keyed(NONE, task))
            task = self._blocker(task)
        self.effort += 4 * self.path.size()

    @cython.cfunc
    def _draw_target(self) -> Index:
        """A task that is late, or else one that would cost less if it were earlier."""
        problem = self.problem
        if self.totals.lateness > 0:
            first = self.draw(problem.count)
            for at in range(problem.count):
                task = self.order[(first + at) % problem.count]
                self.effort += 1
                if self.start[task] > self.mode_of(task).deadline:
                    return task
        for _ in range(min(problem.costly.size(), 20)):
            task = problem.costly[self.draw(problem.costly.size())]
            end, mode = self.start[task] + self.mode_of(task).end, self.mode_of(task)
            if problem.cost_at(task, end) > problem.cost_at(task, mode.release + mode.end):
                return task
        return NONE

    @cython.cfunc
    def _blocker(self, task: Index) -> Index:
        """Any of the tasks that hold this one up; if a machine does, the path's end says which."""
        mode = self.mode_of(task)
        latest, blocker = max(mode.release, self.delays[task] - mode.end) + 1, NONE
        ties: Index = 0
        for arc in self.problem.predecessors[task]:
            time = self.start[arc.other] + self.lag(task, cython.address(arc))
            ties = 1 if time > latest else ties + (time == latest)
            if time >= latest and (ties == 1 or not self.draw(ties)):
                latest, blocker = time, arc.other
        for use in range(mode.first_use, mode.end_machine):
            time = self.machine_time(use)
            ties = 1 if time > latest else ties + (time == latest)
            if time >= latest and (ties == 1 or not self.draw(ties)):
                latest, blocker = time, self.problem.uses[self.previous[use]].task
                self.path.back().key = self.problem.uses[use].resource
        return blocker

    @cython.cfunc
    def _reorder_block(self, at: Index) -> cython.void:
        """Without set-ups, only a change at one end of the block can shorten the path."""
        machine = self.path[at].key
        last, first = at, at + 1
        while last > 0 and self.path[last - 1].key == machine:
            last -= 1
        while self.path[first].key == machine:
            first += 1
        later, earlier = at, at + 1
        if self.problem.makespan == NONE or self.problem.has_setups or not self.draw(8):
            earlier += self.draw(1 + self.draw(first - at))
        elif self.draw(2):
            earlier = first
        else:
            later = last
        task, other = self.path[later].index, self.path[earlier].index
        if self.draw(2):
            task, other = other, task
        self.lift(task)
        self.shift(task, self.position[other])
        self.drop(task)

    # Reassignment

    @cython.cfunc
    def _reassign(self, task: Index) -> cython.void:
        """To another mode, or to another place on its machine."""
        problem = self.problem
        is_flexible: cython.bint = problem.mode_count(task) > 1
        if not is_flexible and self.mode_of(task).first_use == self.mode_of(task).end_machine:
            return
        self.lift(task)
        if is_flexible and (not problem.has_setups or self.draw(3)):
            self.set_mode(task, self.other_mode(task))
        mode = self.mode_of(task)
        if mode.first_use < mode.end_machine:
            before = self._best_place(task, mode.first_use)
            machine = self.problem.uses[mode.first_use].resource
            after = self.firsts[machine] if before == NONE else self.next[before]
            if before != NONE and self.position_of(before) > self.position[task]:
                self.shift(task, self.position_of(before))
            elif after != NONE and self.position_of(after) < self.position[task]:
                self.shift(task, self.position_of(after))
        self.drop(task)

    @cython.cfunc
    def _best_place(self, task: Index, use: Index) -> Index:
        """The use to follow: where the task delays others least, give or take some noise."""
        problem = self.problem
        own = cython.address(problem.uses[use])
        ready = self.ready_time(task)
        due = self.due_time(task)
        best, before, after = NONE, NONE, self.firsts[own.resource]
        least: cython.double = 1e300
        while True:
            start, latest = ready, due
            if before != NONE:
                start = max(start, self.start[problem.uses[before].task] + self.gap(before, use))
            if after != NONE:
                latest = min(
                    latest, self.latest_start(problem.uses[after].task) - self.gap(use, after)
                )
            score: cython.double = max(start - latest, 0) + self.added_setup(before, use, after)
            if score < least:
                score += problem.mean_length * self.draw(1024) / 1024
                if score < least:
                    best, least = before, score
            self.effort += 2
            if after == NONE or start - due > least:
                return best
            before, after = after, self.next[after]
