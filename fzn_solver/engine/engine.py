"""Propagation to a fixpoint: clauses first, then value literals, then propagators by priority.

Every inference has a reason: lazy clause generation (Ohrimenko, Stuckey and Codish, 2009).

Bounds that creep over a wide domain are left short of their fixpoint, for the search to decide. The
propagators that are still queued then are the *backlog*, which every later fixpoint takes up again.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget import steps
from cython.cimports.fzn_solver.engine.clauses import Clauses
from cython.cimports.fzn_solver.engine.cycles import break_cycle
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.log import Log
from cython.cimports.fzn_solver.engine.meter import Meter, is_metered, meter_of
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.reasons import Explainer
from cython.cimports.fzn_solver.engine.records import (
    CHANNEL,
    CHEAP,
    CONFLICT,
    DECISION,
    EXPENSIVE,
    FIXPOINT,
    GUARD_TAG,
    IDLE,
    NONE,
    NOW,
    PAUSED,
    QUEUED,
    RETIRED,
    WEIGHT_TAG,
    ZERO,
    Bound,
    Lit,
    Owner,
    Slot,
    Status,
    Subscription,
    Var,
    fact,
    is_negated,
    kind_of,
    lazy_reason,
    number_of,
)
from cython.cimports.fzn_solver.engine.reification import test_guard
from cython.cimports.fzn_solver.native import Index, Keyed, Value, narrow, vector, wide

from fzn_solver.standard import TYPE_CHECKING

# The number of runs in one fixpoint after which a cycle is first suspected.
_SUSPICIOUS = cython.declare(Value, 256)
# And the runs for each propagator, on average, after which bounds are taken to be creeping.
_CREEPING = cython.declare(Value, 32)
# A step is tiny if it would take more than this many to cross what is left of the domain.
_TINY = cython.declare(Value, 1024)
# A level with so many events creeps no further: the analysis of a chain takes quadratic time.
_LONG_LEVEL = cython.declare(Index, 500)
# The work of the search for a cycle, which recurs at each node while bounds creep.
_TRACING = cython.declare(Value, 2000)
_WORK_PER_RUN = cython.declare(Value, 8)
_NEVER = cython.declare(Value, 1 << 62)


class Engine:
    if TYPE_CHECKING:
        queues: list[vector[Index]]
        fronts: list[Index]
        owners: vector[Owner]  # by propagator
        retired: vector[Keyed]  # by level; last at a level, the complements of its backlog

    def __init__(self) -> None:
        self.d = Domains()
        self.log = Log(self.d)
        self.clauses = Clauses(self.d, self.log)
        self.explainer = Explainer(self.d, self.clauses)
        self.propagators: list[Propagator] = []
        self.failed = False  # at the root
        self.is_halted = False  # for good: the caller has said stop, and a filter may have given up
        self.propagations = 0
        self.effort = 0
        # Propagators without subscriptions, which run in this order when all others are done.
        self.precloser = self.closer = NONE
        self.head = 0  # the first event not yet announced
        self.muted = NONE  # an idempotent propagator, and the end of its own events
        self.muted_until = 0

    def work(self) -> Value:
        """A repeatable stand-in for time, in units of roughly ten nanoseconds."""
        return self.effort + self.clauses.visits

    def bounds(self, x: Var) -> tuple[int, int]:
        return self.d.lb(x), self.d.ub(x)

    def root_bounds(self, x: Var) -> tuple[int, int]:
        return self.d.root_lb(x), self.d.root_ub(x)

    def owner_of(self, propagator: Index) -> Owner:
        return self.owners[propagator]

    def definer_of(self, x: Var) -> Owner:
        return self.d.definers[number_of(x)]

    def add(self, propagator: Propagator, guard: Lit) -> cython.void:
        """Post `guard -> propagator`, at the root."""
        d = self.d
        if self.failed or d.is_false(guard):
            return
        self.propagators.append(propagator)
        self.owners.push_back(d.owner)
        d.running = d.slots.size()
        d.slots.push_back(Slot(cython.cast(cython.p_void, propagator), 0, 0, guard, 0, 0, IDLE))
        d.subscriptions = 0
        priority = propagator.attach(d)
        d.slot().priority = priority
        d.slot().cost = min(2 + (d.subscriptions << priority) // 8, 0xFFFF)
        d.watch_lit(guard, GUARD_TAG)
        propagator.fresh = True
        self._enqueue(d.running)

    def add_clause(self, lits: cython.pointer[vector[Lit]]) -> cython.void:
        if not self.failed:
            self.follow_up(self.clauses.add(lits))

    def impose(self, x: Var, bound: Value, justification: Owner) -> cython.bint:
        """The way in for a bound that is neither decided nor inferred. False on a conflict."""
        if self.log.is_heard and bound > self.d.lb(x):
            self.log.learn([(x, bound)], justification)
        return self.d.set_lb(x, bound, fact(justification))

    def require(self, x: Var, bound: Value, justification: Owner) -> cython.void:
        """Make x >= bound a fact, at the root."""
        self.follow_up(self.impose(x, bound, justification))

    def follow_up(self, consistent: cython.bint) -> cython.void:
        """Follow up a change at the root, so that whatever is posted next sees settled domains."""
        if self.failed or not consistent or not self._settle(self.d):
            self.failed = True
        self._commit_root()

    def _commit_root(self) -> cython.void:
        if self.log.is_heard and (self.failed or not self.d.events.empty()):
            self.log.commit()
        self.d.commit_root()
        if not _has_backlog(self):
            self.retired.clear()
        self.head = self.muted_until = 0

    def consult(self, choice: Bound) -> cython.bint:
        """Lets the filters that put off pruning catch up on the variable of a decision to come.
        True if they pruned, which leaves the choice out of date."""
        d = self.d
        wish = d.equalities[number_of(choice.var)]
        x: Var = choice.var if wish.var == ZERO else wish.var
        if d.is_boolean(x):
            return False
        events: Index = d.events.size()
        for subscription in d.info(x).on_decision:
            index = d.running = subscription.propagator
            d.lazy_base = lazy_reason(index, True)
            cython.cast(Propagator, d.slots[index].propagator).refresh(d, subscription.tag, wish)
            if d.events.size() > events:
                if self.log.is_heard:
                    self.log.infer(index, events, True)
                return True
        return False

    def decide(self, x: Var, bound: Value) -> cython.void:
        self.d.open_level()
        self.d.set_lb(x, bound, DECISION)

    def backtrack(self, level: Index) -> cython.void:
        if level >= self.d.level:
            return
        if is_metered(self.log):
            meter_of(self.log).begin_undoing(level)
        self._clear_queues()
        while not self.retired.empty() and self.retired.back().key > level:
            if self.retired.back().index >= 0:
                self.d.slots[self.retired.back().index].activity = IDLE
            self.retired.pop_back()
        if _has_backlog(self):
            _requeue_backlog(self)
        self.d.backtrack(level)
        self.head = self.d.events.size()
        self.muted_until = 0
        if is_metered(self.log):
            meter_of(self.log).leave()

    def propagate(self, work_limit: Value) -> Status:
        """Run until nothing changes, a conflict arises, `work()` passes the limit, or it halts."""
        d = self.d
        runs: Value = 0
        suspicious: Value = _SUSPICIOUS + d.slots.size() // 4  # large models have long fixpoints
        creeping: Value = _CREEPING * d.slots.size()
        swept: Value = _NEVER  # the runs by which all that waited at event `unswept` have run
        unswept: Index = self.head
        if is_metered(self.log):
            meter_of(self.log).begin_settling(self.head)
        if _has_backlog(self):
            _forget_backlog(self)
            suspicious, creeping = _SUSPICIOUS, 0
            if d.level and d.events.size() - d.levels.back().events > _LONG_LEVEL:
                swept = _promote_waiting(self)
        if d.level == 0:
            creeping = max(creeping, _patience(self.work()) // _WORK_PER_RUN)
        preclosed: Index = NONE  # the events that each closer has seen
        closed: Index = NONE
        while not self.failed and not self.is_halted and self._settle(d):
            paused: cython.bint = runs > _SUSPICIOUS and self.work() > work_limit
            if runs >= swept and not _are_steps_tiny(d, unswept):
                swept = _NEVER
            index: Index = NONE if paused or runs >= swept else self._dequeue()
            if index == NONE and not paused and preclosed != d.events.size():
                index, preclosed = self.precloser, d.events.size()
            if index == NONE and not paused and closed != d.events.size():
                index, closed = self.closer, d.events.size()
            if index == NONE:
                if runs >= swept:
                    _note_backlog(self)
                if is_metered(self.log):
                    meter_of(self.log).leave()
                if d.level == 0:
                    self._commit_root()
                return PAUSED if paused else FIXPOINT
            if not (_run_heard(self, d, index) if self.log.is_heard else self._run(d, index)):
                break
            runs += 1
            if runs == suspicious and not self.is_halted:
                suspicious *= 2
                if not break_cycle(d):
                    break
                if runs > creeping:
                    self.effort += _TRACING
                    swept, unswept = runs + _promote_waiting(self), self.head
        if is_metered(self.log):
            meter_of(self.log).end_settling(not self.is_halted and not self.failed)
        if self.is_halted and not self.failed:
            return PAUSED  # even at a conflict, whose reason may be incomplete
        self.failed |= d.level == 0
        if self.failed and self.log.is_heard:
            self.log.commit()
        return CONFLICT

    def propagate_cheaply(self, dearest: Index, most_runs: Index) -> cython.bint:
        """Skips the propagators that cost more, so the level is fit only to be undone. False on a
        conflict."""
        d = self.d
        if is_metered(self.log):
            meter_of(self.log).begin_settling(self.head)
        for _ in range(most_runs):
            if not self._settle(d):
                return False
            index = self._dequeue()
            while index != NONE and d.slots[index].cost > dearest:
                cython.cast(Propagator, d.slots[index].propagator).changed.clear()
                index = self._dequeue()
            if index == NONE:
                break
            if not (_run_heard(self, d, index) if self.log.is_heard else self._run(d, index)):
                return False
        return True

    def _settle(self, d: Domains) -> cython.bint:
        while self.head < d.events.size():
            if not d.assigned.empty() and not self.clauses.propagate():
                return False
            end: Index = d.events.size()
            self.effort += 2 * (end - self.head)
            start = self.head
            self.head = end
            for event in range(start, end):
                if not _is_silent(d, event) and not self._announce(d, event):
                    self.head = event + 1
                    return False
        return True

    def _announce(self, d: Domains, event: Index) -> cython.bint:
        x = d.events[event].var
        if d.is_boolean(x):
            if not d.on_lb[x].empty():
                self._wake(d, cython.address(d.on_lb[x]), event, 1)
            owner = d.equalities[number_of(x)].var
            if owner == ZERO or kind_of(d.events[event].why) == CHANNEL:
                return True
            if is_negated(x):
                self._wake(d, cython.address(d.info(owner).on_hole), event, 0)
            return d.channel_equality(x)
        old = d.events[event].old
        d.moment = event + 1
        new = d.lb(x) if d.states[x].event == event else _reached(d, event)
        fixed: cython.bint = new == d.ub(x) and new == d.past_ub(x)
        d.moment = NOW
        self._wake(d, cython.address(d.on_lb[x]), event, narrow(wide(new) - old))
        if fixed:
            self._wake(d, cython.address(d.info(x).on_fix), event, 0)
        return d.info(x).values.empty() or d.channel_bound(x, old)

    def _wake(
        self,
        d: Domains,
        subscriptions: cython.pointer[vector[Subscription]],
        event: Index,
        rise: Value,
    ) -> cython.void:
        muted = self.muted if event < self.muted_until else NONE
        self.effort += subscriptions.size()
        slots = d.slots.data()
        truth = d.truth.data()
        for subscription in subscriptions[0]:
            slot = slots + subscription.propagator
            guard = truth[slot.guard]
            if guard < 0:
                continue
            if subscription.tag == WEIGHT_TAG:
                slack = slot.slack - subscription.weight * rise
                d.store(cython.address(slot.slack), slack)
                if slack >= (slot.threshold if guard else 0):
                    continue
            elif subscription.tag == GUARD_TAG:
                if not guard:
                    continue
                cython.cast(Propagator, slot.propagator).fresh = True
            elif subscription.propagator == muted:
                continue
            elif subscription.tag >= 0 and slot.activity != RETIRED:
                tag: Index = subscription.tag
                cython.cast(Propagator, slot.propagator).changed.push_back(tag)
            if slot.activity == IDLE:
                self._enqueue(subscription.propagator)

    def _enqueue(self, index: Index) -> cython.void:
        slot = cython.address(self.d.slots[index])
        slot.activity = QUEUED
        self.queues[slot.priority].push_back(index)

    def _dequeue(self) -> Index:
        for priority in range(EXPENSIVE + 1):
            queue = cython.address(self.queues[priority])
            if not queue.empty():
                index: Index = queue[0][self.fronts[priority]]
                self.fronts[priority] += 1
                if self.fronts[priority] == queue.size():
                    self.fronts[priority] = 0
                    queue.clear()
                self.d.slots[index].activity = IDLE
                return index
        return NONE

    def _clear_queues(self) -> cython.void:
        index = self._dequeue()
        while index != NONE:
            cython.cast(Propagator, self.d.slots[index].propagator).changed.clear()
            index = self._dequeue()

    def _run(self, d: Domains, index: Index) -> cython.bint:
        slot = cython.address(d.slots[index])
        propagator = cython.cast(Propagator, slot.propagator)
        consistent: cython.bint = True
        d.running = index
        d.lazy_base = lazy_reason(index, d.is_true(slot.guard))
        d.retiring = False
        if d.is_true(slot.guard):
            d.guard = d.atoms[slot.guard]
            consistent = propagator.propagate(d)
            d.guard = Bound(ZERO, 0)
            self.muted = index if propagator.idempotent else NONE
            self.muted_until = d.events.size()
        elif d.is_open(slot.guard):
            test_guard(self.explainer, propagator, slot.guard)
        d.premises.resize(d.sealed)
        propagator.changed.clear()
        propagator.fresh = False
        if d.retiring:
            slot.activity = RETIRED
            entry = cython.address(self.retired.emplace_back())
            entry.key = d.level
            entry.index = index
        self.propagations += 1
        self.effort += slot.cost + d.surcharge
        d.surcharge = 0
        if slot.priority != CHEAP or slot.cost > 2 or steps.last_answer:
            # The cost is a guess, so this is generous.
            self.is_halted |= steps.is_stopped((slot.cost + 4) << 2 * slot.priority)
        return consistent


@cython.cfunc
def _run_heard(engine: Engine, d: Domains, index: Index) -> cython.bint:
    first_event: Index = d.events.size()
    meter: Meter | None = meter_of(engine.log) if is_metered(engine.log) else None
    if meter is not None:
        meter.begin_run(index, index in (engine.precloser, engine.closer))
    consistent = engine._run(d, index)
    if meter is not None:
        meter.end_run(first_event, consistent)
    if len(engine.log.listeners) > (meter is not None) and not engine.is_halted:
        engine.log.infer(index, first_event, consistent)
    return consistent


@cython.cfunc
def _reached(d: Domains, event: Index) -> Value:
    """The bound at `d.moment`. Nogoods learnt from creeping raise one bound many times in a row,
    and a walk back from the last of those, for each of them, would take quadratic time."""
    for later in range(event + 1, min(event + 5, d.events.size())):
        if d.events[later].previous == event:
            return d.events[later].old
    return d.past_lb(d.events[event].var)


@cython.cfunc
def _promote_waiting(engine: Engine) -> Index:
    """Cheap propagators that keep waking each other would starve a dearer one that can end it.
    Gives the number of those that wait."""
    for priority in range(1, EXPENSIVE + 1):
        queue = cython.address(engine.queues[priority])
        for at in range(engine.fronts[priority], queue.size()):
            engine.queues[0].push_back(queue[0][at])
        engine.fronts[priority] = 0
        queue.clear()
    return engine.queues[0].size() - engine.fronts[0]


@cython.cfunc
def _patience(work: Value) -> Value:
    """Steps at the root are kept, and may be the best way on, as in trial division. So they may go
    on through the first half of each doubling of the work. Gives what is left of that."""
    power: Value = 1
    while 2 * power <= work:
        power *= 2
    return power + power // 2 - work


@cython.cfunc
def _are_steps_tiny(d: Domains, first: Index) -> cython.bint:
    """If so, whatever these events woke has an open variable, and a decision is yet to come."""
    for event in range(first, d.events.size()):
        x = d.events[event].var
        if (wide(d.lb(x)) - d.events[event].old) * _TINY >= wide(d.ub(x)) - d.lb(x):
            return False
    return True


@cython.cfunc
@cython.inline
def _has_backlog(engine: Engine) -> cython.bint:
    return not engine.retired.empty() and engine.retired.back().index < 0


@cython.cfunc
def _note_backlog(engine: Engine) -> cython.void:
    """It stays queued. The note is for when the search comes back to this level."""
    for priority in range(EXPENSIVE + 1):
        queue = cython.address(engine.queues[priority])
        for at in range(engine.fronts[priority], queue.size()):
            engine.retired.push_back(Keyed(engine.d.level, ~queue[0][at]))


@cython.cfunc
def _forget_backlog(engine: Engine) -> cython.void:
    """That of this level, which is about to run."""
    while _has_backlog(engine) and engine.retired.back().key == engine.d.level:
        engine.retired.pop_back()


@cython.cfunc
def _requeue_backlog(engine: Engine) -> cython.void:
    level = engine.retired.back().key
    for at in range(engine.retired.size() - 1, -1, -1):
        entry = engine.retired[at]
        if entry.index >= 0 or entry.key != level:
            break
        slot = cython.address(engine.d.slots[~entry.index])
        if slot.activity == IDLE:
            cython.cast(Propagator, slot.propagator).fresh = True  # its changes are forgotten
            engine._enqueue(~entry.index)


@cython.cfunc
@cython.inline
def _is_silent(d: Domains, event: Index) -> cython.bint:
    """Most events are value literals that a bound has passed, and that no propagator watches."""
    x = d.events[event].var
    return kind_of(d.events[event].why) == CHANNEL and d.is_boolean(x) and d.on_lb[x].empty()
