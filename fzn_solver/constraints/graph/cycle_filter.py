"""The number of cycles of a permutation, in O(arcs) for a run.

Fixed arcs form closed cycles and open paths; a node on its own is a path.

At least: each strong component holds a cycle. If n allows no more, no path may close before it
fills its component. The reason is that no arc leaves the first few components for a later one.

At most: a path makes a cycle if it can close on itself, and otherwise half of one. If n needs all
that, the former close and the latter pair off. The reason is the paths, and which cannot close.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.components import Components
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.constraints.reasons import lazy_triple, noted_triple
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import COSTLY, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector


@cython.final
@cython.cclass
class CycleFilter(Propagator):
    """A payload is the place of four notes: the place of the nodes' ranks, the number of ranks,
    and the start and end of a path that may not close, or NONE for the bound of n.

    Ranks number the closed cycles and then the other components, so that no arc leads upwards."""

    n: Var
    xs: vector[Var]
    first: Value
    successors: vector[Index]  # by node; NONE while open
    is_entered: vector[cython.char]  # by node: by a fixed arc
    path_of: vector[Index]  # by node; NONE on a closed cycle
    starts: vector[Index]  # by path
    ends: vector[Index]
    ranks: vector[Index]  # by node
    closed: Index  # the number of closed cycles
    unclosable: vector[Index]  # the paths that cannot close on themselves
    graph: Components  # of the paths
    noted_ranks: Index  # their place, once this run has noted them

    def __init__(self, n: Var, xs: list[Var], first: Value) -> None:
        self.n = n
        for x in xs:
            self.xs.push_back(x)
        self.first = first
        self.successors.resize(self.xs.size())
        self.graph = Components()

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_bounds(self.n)
        for x in self.xs:
            d.watch_domain(x)
        return COSTLY

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        if not self._survey(d):
            return True
        least = self._least()
        most = self._most()
        if least > d.lb(self.n) and not d.set_lb(self.n, least, self._separated(d, NONE)):
            return False
        if most < d.ub(self.n):
            self._because_paths(d)
            if not d.set_ub(self.n, most, d.reason()):
                return False
        if d.lb(self.n) == most and self.unclosable.size() % 2 == 0 and not self._close_early(d):
            return False
        return d.ub(self.n) > least or self._keep_open(d)

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        if not self._survey(d):
            return NONE
        least = self._least()
        most = self._most()
        if d.next_value(self.n, least - 1) <= min(most, d.ub(self.n)):
            return NONE
        lo: Value = 1
        hi: Value = self.xs.size()
        if d.lb(self.n) < least:
            lo = min(least, max(d.ub(self.n), 0) + 1)
            self._because_separated(d, self._note_ranks(d), lo - 1)
        if d.ub(self.n) > most:
            hi = most
            self._because_paths(d)
        d.because_outside(self.n, lo, hi)
        return d.reason()

    @cython.cfunc
    def _least(self) -> Index:
        return self.closed + self.graph.count

    @cython.cfunc
    def _most(self) -> Index:
        paths: Index = self.starts.size()
        halves: Index = self.unclosable.size()
        return self.closed + paths - (halves + 1) // 2

    # Paths and components

    @cython.cfunc
    def _survey(self, d: Domains) -> cython.bint:
        """False if two fixed arcs enter one node, which is for all_different to reject."""
        count: Index = self.xs.size()
        self.noted_ranks = NONE
        self.is_entered.assign(count, False)
        for node in range(count):
            self.successors[node] = NONE
            if d.is_fixed(self.xs[node]):
                # Out of range, it would have made the guard false.
                head: Index = d.lb(self.xs[node]) - self.first
                if self.is_entered[head]:
                    return False
                self.successors[node] = head
                self.is_entered[head] = True
        self._find_paths(d)
        self._rank_cycles()
        self._rank_paths(d)
        return True

    @cython.cfunc
    def _find_paths(self, d: Domains) -> cython.void:
        self.path_of.assign(self.xs.size(), NONE)
        self.starts.clear()
        self.ends.clear()
        self.unclosable.clear()
        for start in range(self.xs.size()):
            if self.is_entered[start]:
                continue
            path: Index = self.starts.size()
            node: Index = start
            self.path_of[node] = path
            while self.successors[node] != NONE:
                node = self.successors[node]
                self.path_of[node] = path
            self.starts.push_back(start)
            self.ends.push_back(node)
            if not self._may_follow(d, path, path):
                self.unclosable.push_back(path)

    @cython.cfunc
    def _may_follow(self, d: Domains, path: Index, following: Index) -> cython.bint:
        return d.contains(self.xs[self.ends[path]], self.first + self.starts[following])

    @cython.cfunc
    def _rank_cycles(self) -> cython.void:
        self.ranks.assign(self.xs.size(), NONE)
        self.closed = 0
        for start in range(self.xs.size()):
            if self.path_of[start] == NONE and self.ranks[start] == NONE:
                node: Index = start
                while self.ranks[node] == NONE:
                    self.ranks[node] = self.closed
                    node = self.successors[node]
                self.closed += 1

    @cython.cfunc
    def _rank_paths(self, d: Domains) -> cython.void:
        count: Index = self.xs.size()
        last = self.first + count - 1  # under an open guard, a domain may reach beyond the nodes
        self.graph.clear()
        for end in self.ends:
            x = self.xs[end]
            value = d.next_value(x, self.first - 1)
            while value <= min(d.ub(x), last):
                if self.path_of[value - self.first] != NONE:
                    self.graph.add_arc(self.path_of[value - self.first])
                value = d.next_value(x, value)
            self.graph.end_node()
        self.graph.find()
        for node in range(self.xs.size()):
            if self.path_of[node] != NONE:
                self.ranks[node] = self.closed + self.graph.component_of[self.path_of[node]]

    # As many cycles as can be

    @cython.cfunc
    def _close_early(self, d: Domains) -> cython.bint:
        """Each path that can close on itself does."""
        why: Reason = NONE
        for path in range(self.starts.size()):
            x = self.xs[self.ends[path]]
            if not self._may_follow(d, path, path) or d.is_fixed(x):
                continue
            if why == NONE:
                self._because_tight(d)
                why = d.reason()
            if not d.fix(x, self.first + self.starts[path], why):
                return False
        return self._pair_off(d)

    @cython.cfunc
    def _pair_off(self, d: Domains) -> cython.bint:
        """Of the others, one may follow another only if it can also lead back."""
        for path in self.unclosable:
            if gives_up(self.unclosable.size()):
                return True
            for other in self.unclosable:
                if self._may_follow(d, other, path) and not self._may_follow(d, path, other):
                    self._because_tight(d)
                    d.because_absent(self.xs[self.ends[path]], self.first + self.starts[other])
                    x = self.xs[self.ends[other]]
                    if not d.remove(x, self.first + self.starts[path], d.reason()):
                        return False
        return True

    @cython.cfunc
    def _because_tight(self, d: Domains) -> cython.void:
        self._because_paths(d)
        d.because_ge(self.n, self._most())

    @cython.cfunc
    def _because_paths(self, d: Domains) -> cython.void:
        for node in range(self.xs.size()):
            if self.successors[node] != NONE:
                d.because_fixed(self.xs[node])
        for path in self.unclosable:
            d.because_absent(self.xs[self.ends[path]], self.first + self.starts[path])

    # As few cycles as can be

    @cython.cfunc
    def _keep_open(self, d: Domains) -> cython.bint:
        for path in range(self.starts.size()):
            component = self.graph.component_of[path]
            paths = self.graph.starts[component + 1] - self.graph.starts[component]
            if paths > 1 and self._may_follow(d, path, path):
                x = self.xs[self.ends[path]]
                if not d.remove(x, self.first + self.starts[path], self._separated(d, path)):
                    return False
        return True

    @cython.cfunc
    def _note_ranks(self, d: Domains) -> Index:
        if self.noted_ranks == NONE:
            self.noted_ranks = d.note(self.ranks[0])
            for node in range(1, self.xs.size()):
                d.note(self.ranks[node])
        return self.noted_ranks

    @cython.cfunc
    def _separated(self, d: Domains, path: Index) -> Reason:
        start: Index = NONE if path == NONE else self.starts[path]
        why = lazy_triple(d, self._note_ranks(d), self._least(), start)
        d.note(NONE if path == NONE else self.ends[path])
        return why

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        ranks, least, node = noted_triple(d, payload)
        end = d.noted(payload + 3)
        if node == NONE:
            self._because_separated(d, ranks, max(bound, 1) - 1)
            return
        self._because_separated(d, ranks, least - 1)
        d.because_le(self.n, least)
        while node != end:
            d.because_fixed(self.xs[node])
            node = d.past_lb(self.xs[node]) - self.first

    @cython.cfunc
    def _because_separated(self, d: Domains, ranks: Index, cuts: Value) -> cython.void:
        """No arc leads upwards from the first `cuts` ranks."""
        for node in range(self.xs.size()):
            x = self.xs[node]
            rank = d.noted(ranks + node)
            if rank >= cuts:
                continue
            if d.past_lb(x) == d.past_ub(x):
                d.because_fixed(x)
                continue
            lowest: Value = max(d.root_lb(x), self.first) - self.first
            highest: Value = min(d.root_ub(x), self.first + self.xs.size() - 1) - self.first
            for head in range(lowest, highest + 1):
                if d.noted(ranks + head) > rank:
                    d.because_absent(x, self.first + head)
