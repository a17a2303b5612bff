"""Turns what an engine knows into bytes that another engine of the same model can take in.

Variables that exist after loading are numbered alike everywhere. Later ones are private, so a
literal `x = v` travels as its variable and value, and a nogood on any other stays at home.
"""

from __future__ import annotations

import cython
import cython.cimports.fzn_solver.parallel.system as system
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import (
    FALSE,
    IMPORTED,
    NONE,
    ZERO,
    Bound,
    Lit,
    Var,
    is_negated,
    number_of,
)
from cython.cimports.fzn_solver.model.model import Solution
from cython.cimports.fzn_solver.native import Bits, Index, Value, vector
from cython.cimports.fzn_solver.search.search import Search

# A nogood is a run of triples (relation, variable, value), and the last relation has _LAST added.
_AT_LEAST = cython.declare(Value, 0)
_EQUAL = cython.declare(Value, 1)
_UNEQUAL = cython.declare(Value, 2)
_LAST = cython.declare(Value, 4)
_LONGEST_BATCH = cython.declare(Index, 3 << 14)


@cython.final
@cython.cclass
class Exchange:
    """Made straight after loading. Nothing is ever said of the variables in `private`."""

    search: Search
    d: Domains
    count: Index  # of the unsigned variables that every worker has
    is_private: vector[cython.char]
    told: vector[Value]  # by variable: the root bound that the others know
    numbers: vector[Value]
    lits: vector[Lit]
    visible: vector[Var]
    imported = cython.declare(Value, visibility="readonly")

    def __init__(self, search: Search, private: list[Var], visible: list[Var]) -> None:
        self.search = search
        self.d = search.engine.d
        self.count = self.d.equalities.size()
        self.is_private.resize(self.count)
        for x in private:
            self.is_private[number_of(x)] = True
        for x in visible:
            self.visible.push_back(x)
        for x in range(2 * self.count):
            self.told.push_back(self.d.root_lb(x))
        self.imported = 0

    def fingerprint(self) -> int:
        """Before any search: equal for engines that have loaded alike."""
        digest: Bits = self.count
        for x in range(2 * self.count):
            digest = digest * 1_000_003 + self.told[x]
            digest = digest * 1_000_003 + self.d.equalities[number_of(x)].var
        return digest

    def reseed(self, seed: int) -> None:
        self.search.experience.state = seed % 2**64

    def visible_values(self) -> bytes:
        """Of the solution that the engine holds."""
        self.numbers.clear()
        for x in self.visible:
            self.numbers.push_back(self.d.lb(x))
        return _pack(cython.address(self.numbers), self.numbers.size())

    def phases(self) -> bytes:
        """The engine's last solution, as far as the others can follow it."""
        best = cython.address(self.search.experience.best)
        known: Index = best.size()
        return _pack(best, min(self.count, known))

    def adopt_phases(self, phases: bytes) -> None:
        d = self.d
        best = cython.address(self.search.experience.best)
        _unpack(phases, cython.address(self.numbers))
        given: Index = self.numbers.size()
        best.resize(d.equalities.size())
        for at in range(best.size()):
            equality = d.equalities[at]
            if at < given:
                best[0][at] = self.numbers[at]
            elif equality.var != ZERO:
                best[0][at] = self.search.experience.best_value(equality.var) == equality.value
            else:
                best[0][at] = max(d.root_lb(2 * at), min(best[0][at], d.root_ub(2 * at)))

    def export_facts(self) -> bytes:
        """The root bounds and short nogoods since the last call. It may be called at any depth."""
        d = self.d
        self.numbers.clear()
        count: Index = 2 * d.equalities.size()
        for x in range(self.told.size(), count):
            self.told.push_back(-is_negated(x))  # of the new variables, only Booleans matter
        for x in range(count):
            if d.root_lb(x) > self.told[x] and self.numbers.size() < _LONGEST_BATCH:
                self.told[x] = d.root_lb(x)
                if self._write(Bound(x ^ 1, 1 - self.told[x])):
                    self.numbers[self.numbers.size() - 3] += _LAST
        start: Index = self.numbers.size()
        is_shared: cython.bint = True
        for bound in self.search.analyser.exports:
            if bound.var != NONE:
                is_shared = is_shared and self._write(bound)
                continue
            if is_shared and start < self.numbers.size() <= _LONGEST_BATCH:
                self.numbers[self.numbers.size() - 3] += _LAST
                start = self.numbers.size()
            self.numbers.resize(start)
            is_shared = True
        self.drop_nogoods()
        return _pack(cython.address(self.numbers), start)

    def drop_nogoods(self) -> None:
        self.search.analyser.exports.clear()

    @cython.cfunc
    def _is_shared(self, x: Var) -> cython.bint:
        return number_of(x) < self.count and not self.is_private[number_of(x)]

    @cython.cfunc
    def _write(self, bound: Bound) -> cython.bint:
        relation = _AT_LEAST
        if not self._is_shared(bound.var):
            relation = _UNEQUAL if is_negated(bound.var) else _EQUAL
            bound = self.d.equalities[number_of(bound.var)]
            if bound.var == ZERO or not self._is_shared(bound.var):
                return False
        self.numbers.push_back(relation)
        self.numbers.push_back(bound.var)
        self.numbers.push_back(bound.value)
        return True

    def import_facts(self, facts: bytes) -> None:
        """At the root."""
        d, engine = self.d, self.search.engine
        _unpack(facts, cython.address(self.numbers))
        engine.follow_up(True)
        self.lits.clear()
        for at in range(0, self.numbers.size(), 3):
            if engine.failed:
                return
            relation = self.numbers[at]
            x: Var = self.numbers[at + 1]
            value = self.numbers[at + 2]
            if relation == _AT_LEAST + _LAST and self.lits.empty():
                self.told[x ^ 1] = max(self.told[x ^ 1], 1 - value)
                self.imported += value <= d.ub(x)
                engine.require(x ^ 1, 1 - value, IMPORTED)
                continue
            if relation & ~_LAST == _AT_LEAST:
                self.lits.push_back(d.disposable_lit(x, value) ^ 1)
            else:
                self.lits.push_back(d.eq_lit(x, value) ^ (relation & _EQUAL))
            if relation & _LAST:
                self._learn(d)
                self.lits.clear()

    @cython.cfunc
    def _learn(self, d: Domains) -> cython.void:
        """Adds `lits` as a clause that may be deleted like any learnt one."""
        lits = cython.address(self.lits)
        if not self.search.engine.clauses.simplify(lits):
            return
        self.imported += 1
        count: Index = lits.size()
        if count > 1:
            self.search.learnts.add(lits, min(count, 5), IMPORTED)
        else:
            unit = d.atoms[lits[0][0] if count else FALSE]
            self.search.engine.require(unit.var, unit.value, IMPORTED)


def values_as_bytes(solution: Solution) -> bytes:
    return _pack(cython.address(solution.values), solution.values.size())


def solution_with(values: bytes) -> Solution:
    solution: Solution = Solution([])
    _unpack(values, cython.address(solution.values))
    return solution


@cython.cfunc
def _pack(numbers: cython.pointer[vector[Value]], count: cython.Py_ssize_t) -> bytes:
    return system.bytes_of(cython.cast(cython.pointer[cython.char], numbers.data()), 8 * count)


@cython.cfunc
def _unpack(packed: bytes, numbers: cython.pointer[vector[Value]]) -> None:
    numbers.resize(len(packed) >> 3)
    if not numbers.empty():
        system.memcpy(numbers.data(), system.characters(packed), 8 * numbers.size())
