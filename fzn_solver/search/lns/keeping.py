"""Holds on to the part of the best solution that a neighbourhood does not free."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import (
    CHEAP,
    DECISION,
    FIXPOINT,
    NONE,
    Priority,
    Var,
)
from cython.cimports.fzn_solver.native import Index, Keyed, Value, narrow, sort, vector, wide
from cython.cimports.fzn_solver.search.branching.brancher import Experience
from cython.cimports.fzn_solver.search.lns.scope import Scope
from cython.cimports.fzn_solver.search.search import Search

_SETBACKS = cython.declare(Index, 2)
_SHAKES = cython.declare(Index, 4)
_LONGEST_FIXPOINT = cython.declare(Value, 5_000_000)


@cython.ccall
def impose(search: Search, x: Var, bound: Value) -> cython.bint:
    """Decide x >= bound and propagate; if that fails, take it back."""
    engine, d = search.engine, search.engine.d
    if bound <= d.lb(x) or bound > d.ub(x):
        return bound <= d.lb(x)
    engine.decide(x, bound)
    engine.effort += 10
    if engine.propagate(engine.work() + _LONGEST_FIXPOINT) == FIXPOINT:
        return True
    engine.backtrack(d.level - 1)
    return False


def shake(search: Search, scope: Scope) -> bool:
    """Make some freed variable differ from its value in the best solution."""
    d, experience = search.engine.d, search.experience
    freed: vector[Var] = vector[Var]()
    for place in range(scope.xs.size()):
        if scope.is_free[place] and not d.is_fixed(scope.xs[place]):
            freed.push_back(scope.xs[place])
    for _ in range(min(_SHAKES, cython.cast(Index, freed.size()))):
        x: Var = freed[experience.random_below(freed.size())]
        x ^= experience.random_below(2)  # apart, since C++ orders two draws as it likes
        value = experience.best_value(x)
        lit = d.find_eq(x, value)
        if lit != NONE:
            if impose(search, d.atoms[lit ^ 1].var, d.atoms[lit ^ 1].value):
                return True
        elif impose(search, x, value + 1) or impose(search, x ^ 1, 1 - value):
            return True
    return False


def keep_values(search: Search, scope: Scope) -> None:
    kept: vector[Var] = vector[Var]()
    for place in range(scope.xs.size()):
        if not scope.is_free[place]:
            kept.push_back(scope.xs[place])
    _keep(search, cython.address(kept))


@cython.cfunc
def _keep(search: Search, kept: cython.pointer[vector[Var]]) -> cython.void:
    """Fixes the variables in random order, passing over those whose value is gone.

    Half of what is left goes at once, since each fixpoint costs. The demand on the objective can
    make a batch fail, and then it is halved; after a few single setbacks the rest stay free.
    """
    for last in range(kept.size()):
        at = search.experience.random_below(last + 1)
        kept[0][last], kept[0][at] = kept[0][at], kept[0][last]
    count: Index = kept.size()
    done: Index = 0
    batch: Index = count
    setbacks: Index = 0
    while done < count and setbacks <= _SETBACKS:
        batch = min(batch, (count - done + 1) // 2)
        if _fix_to_best(search, kept.data() + done, batch):
            done += batch
        elif batch > 1:
            batch = (batch + 2) // 4
        else:
            done += 1
            setbacks += 1


@cython.cfunc
def _fix_to_best(search: Search, xs: cython.pointer[Var], count: Index) -> cython.bint:
    """On one level, which is taken back if it fails."""
    engine, d = search.engine, search.engine.d
    d.open_level()
    for at in range(count):
        value = search.experience.best_value(xs[at])
        if d.contains(xs[at], value):
            d.set_lb(xs[at], value, DECISION)
            d.set_ub(xs[at], value, DECISION)
    engine.effort += 10 + count
    if engine.propagate(engine.work() + _LONGEST_FIXPOINT) == FIXPOINT:
        return True
    engine.backtrack(d.level - 1)
    return False


@cython.final
@cython.cclass
class KeptOrder(Propagator):
    """Tasks that shared a resource and did not overlap in the best solution stay in that order, and
    on that resource.

    Unlike their start times, this lets the kept tasks move up when the freed ones make room. The
    arcs are not part of the model, so they are set only while the search is confined.
    """

    starts: vector[Var]
    durations: vector[Var]
    uses: vector[Keyed]  # a variable, with its value if the task is on the resource
    resource_ends: vector[Index]  # the tasks of one resource are consecutive
    switch: Var
    successors: vector[vector[Index]]
    predecessors: vector[vector[Index]]
    is_on: cython.bint

    def __init__(self, resources: list[list[tuple[Var, Var, Var, Value]]], switch: Var) -> None:
        """A task is a start, a duration, and a variable with the value that puts it on the
        resource. `switch` falls when the order is set."""
        for tasks in resources:
            for start, duration, x, value in tasks:
                self.uses.push_back(Keyed(value, x))
                self.starts.push_back(start)
                self.durations.push_back(duration)
            self.resource_ends.push_back(self.starts.size())
        self.switch = switch
        self.successors.resize(self.starts.size())
        self.predecessors.resize(self.starts.size())
        self.is_on = False

    def keep(self, search: Search, scope: Scope) -> None:
        freed = {scope.xs[place] for place in range(scope.xs.size()) if scope.is_free[place]}
        best = scope.experience
        modes: vector[Var] = vector[Var]()
        ranking: vector[Keyed] = vector[Keyed]()
        first: Index = 0
        for end in self.resource_ends:
            ranking.clear()
            for task in range(first, end):
                self.successors[task].clear()
                self.predecessors[task].clear()
                x: Var = self.uses[task].index
                is_here: cython.bint = best.best_value(x) == self.uses[task].key
                is_real: cython.bint = is_here and best.best_value(self.durations[task]) > 0
                if is_real and self.starts[task] not in freed:
                    ranking.push_back(Keyed(best.best_value(self.starts[task]), task))
                    if not search.engine.d.is_fixed(x):
                        modes.push_back(x)
            sort(ranking.begin(), ranking.end())
            self._link(cython.address(ranking), best)
            first = end
        _keep(search, cython.address(modes))
        self.is_on = True

    def release(self) -> None:
        self.is_on = False

    @cython.cfunc
    def _link(self, ranking: cython.pointer[vector[Keyed]], experience: Experience) -> cython.void:
        """Each task precedes those that start after its end, up to the first end among them."""
        count: Index = ranking.size()
        for at in range(count):
            task = ranking[0][at].index
            end = wide(ranking[0][at].key) + experience.best_value(self.durations[task])
            horizon = wide(ranking[0][count - 1].key) + 1
            for later in range(at + 1, count):
                start = ranking[0][later].key
                other = ranking[0][later].index
                if start >= horizon:
                    break
                if start >= end:
                    self.successors[task].push_back(other)
                    self.predecessors[other].push_back(task)
                    duration = experience.best_value(self.durations[other])
                    horizon = min(horizon, wide(start) + duration)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for task in range(self.starts.size()):
            d.watch_bounds(self.starts[task], task)
            d.watch_lb(self.durations[task], task)
        d.watch_ub(self.switch, self.starts.size())
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        count: Index = self.starts.size()
        if not self.is_on:
            return True
        for changed in self.changed:
            for task in range(0 if changed == count else changed, min(changed + 1, count)):
                for other in self.successors[task]:
                    if not self._separate(d, task, other):
                        return False
                for other in self.predecessors[task]:
                    if not self._separate(d, other, task):
                        return False
        return True

    @cython.cfunc
    def _separate(self, d: Domains, earlier: Index, later: Index) -> cython.bint:
        gap = d.lb(self.durations[earlier])
        return self._push(d, self.starts[earlier], self.starts[later], earlier, gap) and self._push(
            d, self.starts[later] ^ 1, self.starts[earlier] ^ 1, earlier, gap
        )

    @cython.cfunc
    def _push(self, d: Domains, source: Var, target: Var, task: Index, gap: Value) -> cython.bint:
        bound = narrow(wide(d.lb(source)) + gap)
        if bound <= d.lb(target):
            return True
        d.because_ge(self.durations[task], gap)
        return d.set_lb(target, bound, d.following(source, gap))
