"""What a branching strategy is, and the two that put others together."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import NONE, ZERO, Bound, Var
from cython.cimports.fzn_solver.native import Bits, Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING


class Experience:
    """What branchers can draw on: the best solution, failures, impacts and random numbers."""

    if TYPE_CHECKING:
        best: vector[Value]  # these three by unsigned variable
        failures: vector[Value]
        impacts: vector[float]  # kept by an `ImpactMeter`

    def __init__(self, seed: int) -> None:
        self.conflicts = 0
        self.state: Bits = seed % 2**64

    def remember_solution(self, d: Domains) -> cython.void:
        count: Index = d.states.size()
        self.best.resize(count // 2)
        for x in range(0, count, 2):
            self.best[x >> 1] = d.lb(x)

    def count_failure(self, d: Domains, involved: cython.pointer[vector[Bound]]) -> cython.void:
        self.conflicts += 1
        self.failures.resize(d.equalities.size())
        for bound in involved[0]:
            owner = d.equalities[bound.var >> 1].var
            self.failures[(bound.var if owner == ZERO else owner) >> 1] += 1

    def has_solution(self) -> bool:
        return not self.best.empty()

    def knows(self, x: Var) -> cython.bint:
        return x >> 1 < self.best.size()

    def best_value(self, x: Var) -> Value:
        """0 for a variable that is newer than the best solution."""
        value: Value = self.best[x >> 1] if self.knows(x) else 0
        return -value if x & 1 else value

    def value_in_best(self, x: Var) -> int:
        return self.best_value(x)

    def failures_of(self, x: Var) -> Value:
        return self.failures[x >> 1] if x >> 1 < self.failures.size() else 0

    def impact_of(self, x: Var) -> Value:
        """In units of 2^-52."""
        impact: cython.double = self.impacts[x >> 1] if x >> 1 < self.impacts.size() else 0.0
        return cython.cast(Value, impact * 2.0**52)

    def random_below(self, count: Value) -> Value:
        """SplitMix64."""
        self.state += cython.cast(Bits, 0x9E3779B97F4A7C15)
        bits: Bits = self.state
        bits = (bits ^ bits >> 30) * cython.cast(Bits, 0xBF58476D1CE4E5B9)
        bits = (bits ^ bits >> 27) * cython.cast(Bits, 0x94D049BB133111EB)
        return (bits ^ bits >> 31) % cython.cast(Bits, count)


class Brancher:
    """Whatever a brancher must forget on backtracking, it keeps in trailed cells."""

    def choose(self, d: Domains) -> Bound:
        """An open bound to decide next; its variable is NONE if there is nothing left to do."""
        return Bound(NONE, 0)


def towards(d: Domains, x: Var, value: Value) -> Bound:
    """A step that brings an open variable to `value`, or as near as its domain allows."""
    value = max(d.lb(x), min(value, d.ub(x)))
    lit = d.find_eq(x, value)
    if lit != NONE and d.is_open(lit):
        return d.atoms[lit]
    return Bound(x, value) if value > d.lb(x) else Bound(x ^ 1, -value)


@cython.final
@cython.cclass
class Sequence(Brancher):
    """Each brancher in turn. One of `phases` that has finished is passed over until
    backtracking; `fallbacks` are always asked, because a conflict can give them new work."""

    parts: list[Brancher]
    pointers: vector[cython.p_void]
    phases: Index
    current: Value

    def __init__(self, phases: list[Brancher], fallbacks: list[Brancher]) -> None:
        self.parts = phases + fallbacks
        self.phases = len(phases)
        for part in self.parts:
            self.pointers.push_back(cython.cast(cython.p_void, part))
        self.current = 0

    @cython.cfunc
    def choose(self, d: Domains) -> Bound:
        count: Index = self.pointers.size()
        for at in range(self.current, count):
            choice = cython.cast(Brancher, self.pointers[at]).choose(d)
            if choice.var != NONE:
                if min(at, self.phases) > self.current:
                    d.store(cython.address(self.current), min(at, self.phases))
                return choice
        return Bound(NONE, 0)


@cython.final
@cython.cclass
class Completion(Brancher):
    """Fixes every variable but `floats`, those given first: to its value in the best solution,
    otherwise as near to zero as it gets. The signed variable `objective` comes last, and is made
    as large as it can be."""

    first: vector[Var]
    is_float: vector[cython.char]  # by unsigned variable
    objective: Var
    experience: Experience
    done: Value

    def __init__(
        self, first: list[Var], objective: Var, floats: list[Var], experience: Experience
    ) -> None:
        for x in first:
            self.first.push_back(x)
        self.is_float.resize((max(floats, default=0) >> 1) + 1)
        for x in floats:
            self.is_float[x >> 1] = True
        self.objective = NONE if self._is_float(objective) else objective
        self.experience = experience
        self.done = 0

    @cython.cfunc
    def _is_float(self, x: Var) -> cython.bint:
        return x >> 1 < self.is_float.size() and self.is_float[x >> 1] != 0

    @cython.cfunc
    def choose(self, d: Domains) -> Bound:
        given: Index = self.first.size()
        count: Index = d.equalities.size()
        for at in range(self.done, given + count):
            x: Var = self.first[at] if at < given else 2 * (at - given)
            if d.is_fixed(x) or d.equalities[x >> 1].var != ZERO or x >> 1 == self.objective >> 1:
                continue
            if self._is_float(x):
                continue
            if at > self.done:
                d.store(cython.address(self.done), at)
            return towards(d, x, self.experience.best_value(x))
        if self.objective != NONE and not d.is_fixed(self.objective):
            return Bound(self.objective, d.ub(self.objective))
        return Bound(NONE, 0)
