"""The filters of disjunctive that reason on sets of tasks, each in O(n log n) on a theta tree:
detectable precedences, overload checking and edge finding (Vilím, "Global Constraints in
Scheduling").

A reason names the critical tasks: the fewest, by latest earliest start, that reach the bound.
An optional task is never counted against the others, and is absent if it is pushed too far.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.sorting import sort_again
from cython.cimports.fzn_solver.algorithms.theta_tree import ThetaTree
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.constraints.scheduling.tasks import Tasks
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.pacing import Pace
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import COSTLY, EXPENSIVE, NONE, Priority, Reason
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector

# The times by which tasks are ordered.
_EST = cython.declare(Index, 0)
_LST = cython.declare(Index, 1)
_ECT = cython.declare(Index, 2)
_LCT = cython.declare(Index, 3)


@cython.cclass
class Sequencing(Propagator):
    tasks: Tasks
    pace: Pace
    tree: ThetaTree
    orders: vector[vector[Keyed]]  # four for each direction of time
    by_est: cython.pointer[vector[Keyed]]  # the leaves
    leaves: vector[Index]  # by task
    is_white: vector[cython.char]  # by task
    critical: vector[Index]

    def __init__(self, tasks: Tasks, pace: Pace) -> None:
        self.pace = pace
        self.tasks = tasks
        self.tree = ThetaTree()
        self.leaves.resize(tasks.count)
        self.orders.resize(8)
        for order in range(8):
            for at in range(tasks.count):
                self.orders[order].push_back(Keyed(0, at))

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        return not self.pace.admits(d) or self.pace.judge(d, self._filter(d))

    @cython.final
    @cython.cfunc
    def _filter(self, d: Domains) -> cython.bint:
        for sign in range(2):
            self.tasks.read(d, sign)
            self.by_est = self._sorted(_EST)
            for leaf in range(self.tasks.count):
                self.leaves[self.by_est[0][leaf].index] = leaf
            self.tree.reset(self.tasks.count)
            self.is_white.assign(self.tasks.count, False)
            if not self._delay_tasks(d):
                return False
        return True

    @cython.cfunc
    def _delay_tasks(self, d: Domains) -> cython.bint:
        return True

    @cython.final
    @cython.cfunc
    def _sorted(self, time: Index) -> cython.pointer[vector[Keyed]]:
        order = cython.address(self.orders[4 * self.tasks.sign + time])
        is_latest: cython.bint = time in (_LST, _LCT)
        is_completion: cython.bint = time in (_ECT, _LCT)
        for rank in range(self.tasks.count):
            at = order[0][rank].index
            start: Value = self.tasks.lst[at] if is_latest else self.tasks.est[at]
            order[0][rank].key = start + self.tasks.length[at] if is_completion else start
        sort_again(order)
        return order

    @cython.final
    @cython.cfunc
    def _put(self, at: Index) -> cython.void:
        self.tree.put(self.leaves[at], self.tasks.est[at], self.tasks.length[at])
        self.is_white[at] = True

    @cython.final
    @cython.cfunc
    def _remove(self, at: Index) -> cython.void:
        self.tree.remove(self.leaves[at])
        self.is_white[at] = False

    @cython.final
    @cython.cfunc
    def _find_critical(self, time: Value) -> Value:
        """White tasks that cannot all be done before `time`, and a start from which that holds."""
        leaf = self.tree.first_critical(time)
        est = self.by_est[0][leaf].key
        self.critical.clear()
        while self.critical.empty() or time > est:
            at = self.by_est[0][leaf].index
            leaf += 1
            if self.is_white[at]:
                self.critical.push_back(at)
                time -= self.tasks.length[at]
        return time

    @cython.final
    @cython.cfunc
    def _because_takes_time(self, d: Domains, at: Index) -> cython.void:
        self.tasks.because_length(d, at)
        if d.is_true(self.tasks.presences[at]):
            d.because(self.tasks.presences[at])

    @cython.final
    @cython.cfunc
    def _useful_start(self, d: Domains, at: Index) -> Value:
        """Where following the white tasks would put the task; its `est` if that tells nothing."""
        start = min(self.tree.completion(), self.tasks.lst[at] + 1)
        if start > self.tasks.lst[at] or d.is_true(self.tasks.presences[at]):
            return max(start, self.tasks.est[at])
        return self.tasks.est[at]

    @cython.final
    @cython.cfunc
    def _follow_white(self, d: Domains, at: Index, start: Value, lst: Value) -> cython.bint:
        """The premises so far put the task after any that starts by `lst`, as the white do."""
        est = self._find_critical(start)
        is_present = d.is_true(self.tasks.presences[at])
        is_pair: cython.bint = is_present and self.critical.size() == 1
        for other in self.critical:
            self._because_takes_time(d, other)
            self.tasks.because_starts_by(d, other, lst)
            if not is_pair:
                self.tasks.because_starts_from(d, other, est)
        if not is_present:
            return self._exclude(d, at, start - 1)
        why: Reason = self._following(d, at, self.critical[0]) if is_pair else d.reason()
        return self.tasks.delay(d, at, start, why)

    @cython.final
    @cython.cfunc
    def _following(self, d: Domains, at: Index, other: Index) -> Reason:
        sign = self.tasks.sign
        return d.following(
            self.tasks.starts[other] ^ sign, self.tasks.length[at if sign else other]
        )

    @cython.final
    @cython.cfunc
    def _exclude(self, d: Domains, at: Index, lst: Value) -> cython.bint:
        self.tasks.because_starts_by(d, at, lst)
        return d.set_lit(self.tasks.presences[at] ^ 1, d.reason())


@cython.final
@cython.cclass
class DetectablePrecedences(Sequencing):
    """A task follows all those whose latest start comes before its earliest completion.
    This alone enforces the constraint."""

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        self.tasks.watch(d, False)
        return COSTLY

    @cython.cfunc
    def _delay_tasks(self, d: Domains) -> cython.bint:
        by_lst = self._sorted(_LST)
        by_ect = self._sorted(_ECT)
        detected: Index = 0
        for item in by_ect[0]:
            while detected < self.tasks.count and by_lst[0][detected].key < item.key:
                if d.is_true(self.tasks.presences[by_lst[0][detected].index]):
                    self._put(by_lst[0][detected].index)
                detected += 1
            if gives_up(self.tasks.count):
                return True
            if not d.is_false(self.tasks.presences[item.index]) and not self._delay(d, item.index):
                return False
        return True

    @cython.cfunc
    def _delay(self, d: Domains, at: Index) -> cython.bint:
        was_white = self.is_white[at]
        if self.tree.completion() <= (self.tasks.ect(at) if was_white else self.tasks.est[at]):
            return True  # as for every task that is fixed
        if was_white:
            self._remove(at)
        start = self._useful_start(d, at)
        if start > self.tasks.est[at]:
            self._because_takes_time(d, at)
            self.tasks.because_starts_from(d, at, self.tasks.est[at])
            if not self._follow_white(d, at, start, self.tasks.ect(at) - 1):
                return False
        if was_white:
            self._put(at)
        return True


@cython.final
@cython.cclass
class EdgeFinding(Sequencing):
    """The white tasks are those due by some deadline, and must fit before it. A grey task that
    does not fit in with them ends after the deadline, and so follows them all."""

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        self.tasks.watch(d, False)
        return EXPENSIVE

    @cython.cfunc
    def _delay_tasks(self, d: Domains) -> cython.bint:
        for at in range(self.tasks.count):
            if d.is_true(self.tasks.presences[at]):
                self._put(at)
            elif d.is_open(self.tasks.presences[at]):
                self._put_grey(at)
        by_lct = self._sorted(_LCT)
        for rank in range(self.tasks.count - 1, -1, -1):
            deadline = by_lct[0][rank].key
            if self.tree.completion() > deadline:
                self._because_overload(d, NONE, deadline)
                return d.fail(d.reason())
            while self.tree.grey_completion() > deadline:
                grey = self.by_est[0][self.tree.responsible_grey()].index
                if gives_up(self.tasks.count):
                    return True
                if not self._put_last(d, grey, deadline):
                    return False
            if self.is_white[by_lct[0][rank].index]:
                self._put_grey(by_lct[0][rank].index)
        return True

    @cython.cfunc
    def _put_grey(self, at: Index) -> cython.void:
        self.tree.put_grey(self.leaves[at], self.tasks.est[at], self.tasks.length[at])
        self.is_white[at] = False

    @cython.cfunc
    def _put_last(self, d: Domains, at: Index, deadline: Value) -> cython.bint:
        start = self._useful_start(d, at)
        is_due: cython.bint = self.tasks.lct(at) <= deadline
        if not is_due and start == self.tasks.est[at]:
            self._remove(at)
            return True
        self._put(at)
        self._because_overload(d, at, deadline)
        self._remove(at)
        if is_due:
            return self._exclude(d, at, deadline - self.tasks.length[at])
        return self._follow_white(d, at, start, deadline)

    @cython.cfunc
    def _because_overload(self, d: Domains, late: Index, deadline: Value) -> cython.void:
        """The white tasks overrun the deadline, which all but the `late` one must meet."""
        est = self._find_critical(deadline + 1)
        for at in self.critical:
            self._because_takes_time(d, at)
            self.tasks.because_starts_from(d, at, est)
            if at != late:
                self.tasks.because_starts_by(d, at, deadline - self.tasks.length[at])
