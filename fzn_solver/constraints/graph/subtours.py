"""No path of fixed arcs may close while it leaves out a node that the tour needs.

Paths are joined at their ends in O(1) for each fixed arc. Where nodes may be left out, a run
also counts the needed ones, in O(n). The reason is the path, and one needed node beside it.
These are `check` and `prevent` in Francis and Stuckey, "Explaining circuit propagation".
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.reasons import lazy_pair, noted_pair
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import (
    FALSE,
    LINEAR,
    NONE,
    NOW,
    Lit,
    Priority,
    Reason,
    Var,
)
from cython.cimports.fzn_solver.native import Index, Value, vector


@cython.final
@cython.cclass
class SubtourFilter(Propagator):
    """A reason notes the start of a path, and its number of arcs."""

    xs: vector[Var]
    first: Value
    loops: vector[Lit]  # by node: it is left out
    may_skip: cython.bint
    # Trailed. Each end of a path knows the other; a node that is no such end has NONE.
    start_of: vector[Value]
    end_of: vector[Value]
    sizes: vector[Value]  # by start: the nodes on the path
    cycle: Value  # the start of a path that has closed, or NONE
    grown: vector[Index]  # the starts of the paths that this run extended
    on_path: vector[cython.char]

    def __init__(self, xs: list[Var], first: Value, loops: list[Lit]) -> None:
        self.first = first
        self.cycle = NONE
        for node in range(len(xs)):
            self.xs.push_back(xs[node])
            self.loops.push_back(loops[node])
            self.may_skip |= self.loops.back() != FALSE
            self.start_of.push_back(node)
            self.end_of.push_back(node)
            self.sizes.push_back(1)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for node in range(self.xs.size()):
            d.watch_fixed(self.xs[node], node)
            d.watch_lit(self.loops[node] ^ 1)
        return LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        self._join_new_arcs(d)
        needed = self._count_needed(d)
        if self.cycle != NONE:
            if self.sizes[self.cycle] < needed:
                return d.fail(lazy_pair(d, self.cycle, self.sizes[self.cycle]))
            return self._leave_out_the_rest(d)
        if self.fresh or self.may_skip:
            self.grown.clear()
            for node in range(self.xs.size()):
                self.grown.push_back(node)
        for start in self.grown:
            if self.end_of[start] != NONE and 1 < self.sizes[start] < needed:
                x = self.xs[self.end_of[start]]
                if d.contains(x, self.first + start):
                    why = lazy_pair(d, start, self.sizes[start] - 1)
                    if not d.remove(x, self.first + start, why):
                        return False
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        self._join_new_arcs(d)
        if self.cycle == NONE or self.sizes[self.cycle] >= self._count_needed(d):
            return NONE
        return lazy_pair(d, self.cycle, self.sizes[self.cycle])

    @cython.cfunc
    def _join_new_arcs(self, d: Domains) -> cython.void:
        self.grown.clear()
        if self.fresh:
            self.changed.clear()
            for node in range(self.xs.size()):
                if d.is_fixed(self.xs[node]):
                    self.changed.push_back(node)
        for tail in self.changed:
            head = self._successor(d, tail)
            # A second arc into one node is for all_different to reject.
            if head != tail and self.start_of[tail] != NONE and self.end_of[head] != NONE:
                self._join(d, tail, head)

    @cython.cfunc
    def _join(self, d: Domains, tail: Index, head: Index) -> cython.void:
        start = self.start_of[tail]
        end = self.end_of[head]
        d.store(cython.address(self.start_of[tail]), NONE)
        d.store(cython.address(self.end_of[head]), NONE)
        if start == head:
            d.store(cython.address(self.cycle), start)
            return
        d.store(cython.address(self.start_of[end]), start)
        d.store(cython.address(self.end_of[start]), end)
        d.store(cython.address(self.sizes[start]), self.sizes[start] + self.sizes[head])
        self.grown.push_back(start)

    @cython.cfunc
    def _successor(self, d: Domains, node: Index) -> Index:
        """Clauses keep the successors in range, or else make the guard false, before any run."""
        return d.lb(self.xs[node]) - self.first

    @cython.cfunc
    def _count_needed(self, d: Domains) -> Index:
        if not self.may_skip:
            return self.xs.size()
        needed: Index = 0
        for loop in self.loops:
            needed += d.is_false(loop)
        return needed

    @cython.cfunc
    def _leave_out_the_rest(self, d: Domains) -> cython.bint:
        self._because_path(d, self.cycle, self.sizes[self.cycle])
        why = d.reason()
        for node in range(self.xs.size()):
            if not self.on_path[node] and not d.set_lit(self.loops[node], why):
                return False
        d.retire()
        return True

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        start, arcs = noted_pair(d, payload)
        self._because_path(d, start, arcs)
        if not self.may_skip:
            return
        witness: Lit = NONE
        earliest: Index = NOW
        for node in range(self.xs.size()):
            needed = self.loops[node] ^ 1
            if not self.on_path[node] and d.was_true(needed):
                event = d.event_of(d.atoms[needed].var, d.atoms[needed].value)
                if event < earliest:
                    witness = needed
                    earliest = event
        d.because(witness)

    @cython.cfunc
    def _because_path(self, d: Domains, node: Index, arcs: Index) -> cython.void:
        self.on_path.assign(self.xs.size(), False)
        self.on_path[node] = True
        for _ in range(arcs):
            d.because_fixed(self.xs[node])
            node = self._successor(d, node)
            self.on_path[node] = True
