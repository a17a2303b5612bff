"""Strong components of the possible arcs, with cuts as reasons, in O(arcs) for each run.

Take out a root, which is a node that the tour needs. What is left of the tour is a path, and it
passes the components in descending order. So:

- a component that the root cannot reach, or that cannot reach the root, is left out;
- no arc jumps over a component with a needed node, the root being both highest and lowest;
- if a component with a needed node has only one way out, the tour takes it.

These are the rules of `scc` in Francis and Stuckey, "Explaining circuit propagation", stated on
components instead of the subtrees of one search. Each run takes another root, and so finds the
nodes that separate the graph.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.components import Components
from cython.cimports.fzn_solver.constraints.reasons import (
    kind_of,
    lazy_triple,
    noted_triple,
    packed,
    place_of,
)
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.pacing import Pace
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import EXPENSIVE, NONE, Lit, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

# The rules, as noted for `explain`.
_NO_WAY_OUT = cython.declare(Index, 0)
_NO_WAY_IN = cython.declare(Index, 1)
_JUMP = cython.declare(Index, 2)
_JUMP_FROM_ROOT = cython.declare(Index, 3)
_JUMP_TO_ROOT = cython.declare(Index, 4)
_ONLY_EXIT = cython.declare(Index, 5)

# The sides of a cut: no arc leads from a tail to a head.
_TAIL = cython.declare(Index, 0)
_HEAD = cython.declare(Index, 1)
_NEITHER = cython.declare(Index, 2)


@cython.final
@cython.cclass
class CutFilter(Propagator):
    """A reason notes a snapshot, a component packed with a rule, and a literal.
    A snapshot is the place of the noted root, which a label for each node follows."""

    xs: vector[Var]
    first: Value
    loops: vector[Lit]  # by node: it is left out
    # The arcs that leave a node are those from first_arcs[node] to first_arcs[node + 1].
    first_arcs: vector[Index]
    heads: vector[Index]
    lits: vector[Lit]
    pace: Pace
    root: Index
    components: Components
    # By component:
    needed: vector[Index]  # one of its nodes that the tour needs, or NONE
    reached: vector[cython.char]  # from the root
    returns: vector[cython.char]  # to the root
    sides: vector[cython.char]  # by node

    def __init__(self, xs: list[Var], first: Value, loops: list[Lit], pace: Pace) -> None:
        for node in range(len(xs)):
            self.xs.push_back(xs[node])
            self.loops.push_back(loops[node])
        self.first = first
        self.pace = pace
        self.components = Components()

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        count: Index = self.xs.size()
        self.first_arcs.push_back(0)
        for tail in range(count):
            x = self.xs[tail]
            value = d.next_value(x, self.first - 1)
            while value <= min(d.ub(x), self.first + count - 1):
                if value != self.first + tail:
                    self.heads.push_back(value - self.first)
                    self.lits.push_back(d.eq_lit(x, value))
                value = d.next_value(x, value)
            self.first_arcs.push_back(self.heads.size())
            d.watch_domain(x)
        self.sides.resize(count)
        return EXPENSIVE

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        d.slot().cost = 2
        if not self.pace.admits(d) or not self._choose_root(d):
            return True
        d.slot().cost = min(4 * self.xs.size() + self.lits.size() // 4, 0xFFFF)
        events: Index = d.events.size()
        self._find_components(d)
        consistent: cython.bint = self._leave_out_stranded(d)
        if consistent and d.events.size() == events:
            consistent = self._follow_the_order(d)
        return self.pace.judge(d, consistent)

    @cython.cfunc
    def _choose_root(self, d: Domains) -> cython.bint:
        """The next needed node whose successor is open: it stands for the path that ends there."""
        for _ in range(self.xs.size()):
            self.root = self.root + 1 if self.root + 1 < self.xs.size() else 0
            if d.is_false(self.loops[self.root]) and not d.is_fixed(self.xs[self.root]):
                return True
        return False

    @cython.cfunc
    def _find_components(self, d: Domains) -> cython.void:
        """Without the arcs into it, the root is a component of its own."""
        graph = self.components
        graph.clear()
        for tail in range(self.xs.size()):
            for arc in range(self.first_arcs[tail], self.first_arcs[tail + 1]):
                if not d.is_false(self.lits[arc]) and self.heads[arc] != self.root:
                    graph.heads.push_back(self.heads[arc])
            graph.end_node()
        graph.find()
        self.needed.assign(graph.count, NONE)
        self.reached.assign(graph.count, False)
        self.returns.assign(graph.count, False)
        self.reached[graph.component_of[self.root]] = True
        self.returns[graph.component_of[self.root]] = True
        for tail in graph.members:
            own = graph.component_of[tail]
            if d.is_false(self.loops[tail]) and tail != self.root:
                self.needed[own] = tail
            if d.contains(self.xs[tail], self.first + self.root):
                self.returns[own] = True
            arc = graph.first_arcs[tail]
            while not self.returns[own] and arc < graph.first_arcs[tail + 1]:
                self.returns[own] = self.returns[graph.component_of[graph.heads[arc]]]
                arc += 1
        for place in range(self.xs.size() - 1, -1, -1):
            tail = graph.members[place]
            if self.reached[graph.component_of[tail]]:
                for arc in range(graph.first_arcs[tail], graph.first_arcs[tail + 1]):
                    self.reached[graph.component_of[graph.heads[arc]]] = True

    @cython.cfunc
    def _leave_out_stranded(self, d: Domains) -> cython.bint:
        """Going from the sinks up, and from the sources down, a failure has the smallest cut."""
        graph = self.components
        count: Index = self.xs.size()
        for rule in range(_NO_WAY_OUT, _NO_WAY_IN + 1):
            connected = self.returns.data() if rule == _NO_WAY_OUT else self.reached.data()
            snapshot: Index = NONE
            for place in range(count):
                node = graph.members[place if rule == _NO_WAY_OUT else count - 1 - place]
                own = graph.component_of[node]
                if connected[own] or d.is_true(self.loops[node]):
                    continue
                if snapshot == NONE:
                    snapshot = d.note(self.root)
                    for component in graph.component_of:
                        d.note(NONE if connected[component] else component)
                if not d.set_lit(self.loops[node], _noted(d, snapshot, rule, own, NONE)):
                    return False
        return True

    @cython.cfunc
    def _follow_the_order(self, d: Domains) -> cython.bint:
        graph = self.components
        snapshot = d.note(self.root)
        for component in graph.component_of:
            d.note(component)
        lowest: Index = NONE  # of the components with a needed node
        below: Index = NONE  # the highest of them so far
        for own in range(graph.count):
            if own == graph.component_of[self.root]:
                continue
            if below != NONE and not self._forbid_jumps(d, snapshot, own, below, lowest):
                return False
            if self.needed[own] != NONE:
                if not self._take_only_exit(d, snapshot, own):
                    return False
                lowest = own if lowest == NONE else lowest
                below = own
        for arc in range(self.first_arcs[self.root], self.first_arcs[self.root + 1]):
            if graph.component_of[self.heads[arc]] < below:
                if not self._forbid(d, arc, snapshot, _JUMP_FROM_ROOT, below):
                    return False
        return True

    @cython.cfunc
    def _forbid_jumps(
        self, d: Domains, snapshot: Index, own: Index, below: Index, lowest: Index
    ) -> cython.bint:
        graph = self.components
        for place in range(graph.starts[own], graph.starts[own + 1]):
            tail = graph.members[place]
            for arc in range(self.first_arcs[tail], self.first_arcs[tail + 1]):
                if self.heads[arc] == self.root:
                    if not self._forbid(d, arc, snapshot, _JUMP_TO_ROOT, lowest):
                        return False
                elif graph.component_of[self.heads[arc]] < below:
                    if not self._forbid(d, arc, snapshot, _JUMP, below):
                        return False
        return True

    @cython.cfunc
    def _forbid(
        self, d: Domains, arc: Index, snapshot: Index, rule: Index, jumped: Index
    ) -> cython.bint:
        if d.is_false(self.lits[arc]):
            return True
        needed = self.loops[self.needed[jumped]] ^ 1
        return d.set_lit(self.lits[arc] ^ 1, _noted(d, snapshot, rule, jumped, needed))

    @cython.cfunc
    def _take_only_exit(self, d: Domains, snapshot: Index, own: Index) -> cython.bint:
        graph = self.components
        if graph.starts[own + 1] - graph.starts[own] == 1:
            return True  # the domain of its successor says as much
        only: Index = NONE
        for place in range(graph.starts[own], graph.starts[own + 1]):
            tail = graph.members[place]
            for arc in range(self.first_arcs[tail], self.first_arcs[tail + 1]):
                if not d.is_false(self.lits[arc]) and graph.component_of[self.heads[arc]] != own:
                    if only != NONE:
                        return True
                    only = arc
        why = _noted(d, snapshot, _ONLY_EXIT, own, self.loops[self.needed[own]] ^ 1)
        d.note(only)
        return d.fail(why) if only == NONE else d.set_lit(self.lits[only], why)

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        """The rule of the only exit has one more note: that arc."""
        snapshot, code, needed = noted_triple(d, payload)
        component, rule = place_of(code), kind_of(code)
        if rule == _NO_WAY_OUT:
            self._mark(d, snapshot, 0, component, _TAIL)
            self._because_cut(d, NONE)
        elif rule == _NO_WAY_IN:
            self._mark(d, snapshot, component, self.xs.size(), _HEAD)
            self._because_cut(d, NONE)
        elif rule == _ONLY_EXIT:
            self._mark(d, snapshot, component, component, _TAIL)
            self._because_cut(d, d.noted(payload + 3))
        else:
            if rule != _JUMP_TO_ROOT:
                self._because_last_before_root(d, snapshot, component - 1)
            if rule != _JUMP_FROM_ROOT:
                self._because_last_before_root(d, snapshot, component)
        if rule != _NO_WAY_OUT and rule != _NO_WAY_IN:
            d.because(needed)
        d.because(self.loops[d.noted(snapshot)] ^ 1)

    @cython.cfunc
    def _because_last_before_root(self, d: Domains, snapshot: Index, highest: Index) -> cython.void:
        """The tour can leave the components up to `highest` only for the root."""
        self._mark(d, snapshot, 0, highest, _TAIL)
        self.sides[d.noted(snapshot)] = _NEITHER
        self._because_cut(d, NONE)

    @cython.cfunc
    def _mark(self, d: Domains, snapshot: Index, lo: Index, hi: Index, side: Index) -> cython.void:
        """Put the nodes with labels in lo..hi on one side, and the rest on the other."""
        for node in range(self.xs.size()):
            self.sides[node] = side if lo <= d.noted(snapshot + 1 + node) <= hi else side ^ 1

    @cython.cfunc
    def _because_cut(self, d: Domains, spared: Index) -> cython.void:
        for tail in range(self.xs.size()):
            if self.sides[tail] != _TAIL:
                continue
            is_left_out = d.was_true(self.loops[tail])
            for arc in range(self.first_arcs[tail], self.first_arcs[tail + 1]):
                if self.sides[self.heads[arc]] == _HEAD and arc != spared:
                    if is_left_out:
                        d.because(self.loops[tail])
                        break
                    d.because(self.lits[arc] ^ 1)


@cython.cfunc
def _noted(d: Domains, snapshot: Index, rule: Index, component: Index, needed: Lit) -> Reason:
    return lazy_triple(d, snapshot, packed(component, rule), needed)
