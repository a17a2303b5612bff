"""Some path leads from the root to the sink: domain consistency on a layered graph.

Each node watches one live arc out and one in, and each symbol one of its arcs. A node that finds
no other dies, which is all that is trailed. A run costs the arcs of what died in it. A reason is
a cut, found by walking only the nodes that were dead at the time (Gange, Stuckey and Szymanek,
"MDD propagators with explanation").
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.extensional.symbol_filter import ArcFilter
from cython.cimports.fzn_solver.constraints.reasons import lazy_pair, noted_pair
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import LINEAR, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.extensional.graph import Graph

# The sides of a node. An arc leaves `ends[2 * arc + _OUT]` and enters `ends[2 * arc + _IN]`.
_OUT = cython.declare(Index, 0)
_IN = cython.declare(Index, 1)


@cython.final
@cython.cclass
class PathFilter(ArcFilter):
    """A bundle is the arcs on one side of a node, at `2 * node + side`, or those of a symbol."""

    members: vector[Index]
    first_members: vector[Index]  # by bundle, and one beyond
    watches: vector[Index]  # by bundle: a place in `members`
    watched: vector[Index]  # by bundle: the arc at that place
    symbol_bundles: Index  # the first of them
    deaths: vector[Value]  # by node: 0, or twice the time plus the side that ran out of arcs
    clock: Value
    dying: vector[Index]  # bundles whose arcs have yet to be withdrawn
    doubted: vector[Index]  # symbols that lost their watched arc
    visits: vector[Value]  # by node: the last explanation that reached it
    explanations: Value
    frontier: vector[Index]
    next_frontier: vector[Index]

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self.symbol_bundles = 2 * (self.sink + 1)
        self.deaths.resize(self.sink + 1)
        self.visits.resize(self.sink + 1)
        self._sort_into_bundles()

    @cython.cfunc
    def _sort_into_bundles(self) -> cython.void:
        bundles: Index = self.symbol_bundles + self.lits.size()
        self.first_members.resize(bundles + 1)
        for arc in range(self.labels.size()):
            for role in range(3):
                self.first_members[self._bundle(arc, role)] += 1
        for bundle in range(bundles):
            self.first_members[bundle + 1] += self.first_members[bundle]
        self.members.resize(self.first_members[bundles])
        self.watches.resize(bundles)
        self.watched.resize(bundles)
        for arc in range(self.labels.size()):
            for role in range(3):
                bundle = self._bundle(arc, role)
                self.first_members[bundle] -= 1
                self.members[self.first_members[bundle]] = arc
                self.watches[bundle] = self.first_members[bundle]
                self.watched[bundle] = arc

    @cython.cfunc
    @cython.inline
    def _bundle(self, arc: Index, role: Index) -> Index:
        """An arc is in three bundles: one for each side, and its symbol's."""
        if role < 2:
            return 2 * self.ends[2 * arc + role] + role
        return self.symbol_bundles + self.labels[arc]

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        self.watch_symbols(d)
        return LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        why = self.refute(d)
        if why != NONE:
            return d.fail(why)
        if self.fresh:
            self.doubted.swap(self.changed)
        for symbol in self.doubted:
            lit = self.lits[symbol]
            if not d.is_false(lit) and not self._rewatch(d, self.symbol_bundles + symbol):
                if not d.set_lit(lit ^ 1, lazy_pair(d, symbol, self.clock)):
                    return False
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        if self.fresh:
            self.suspect_all()
        self.dying.clear()
        self.doubted.clear()
        for symbol in self.changed:
            if d.is_false(self.lits[symbol]):
                self.dying.push_back(self.symbol_bundles + symbol)
        while not self.dying.empty() and not self.deaths[0]:
            bundle = self.dying.back()
            self.dying.pop_back()
            for place in range(self.first_members[bundle], self.first_members[bundle + 1]):
                self._withdraw(d, self.members[place])
        return lazy_pair(d, NONE, self.clock) if self.deaths[0] else NONE

    @cython.cfunc
    @cython.inline
    def _withdraw(self, d: Domains, arc: Index) -> cython.void:
        for side in range(2):
            node = self.ends[2 * arc + side]
            bundle = 2 * node + side
            if self.watched[bundle] == arc and not self.deaths[node]:
                if not self._rewatch(d, bundle):
                    self.clock += 1
                    d.store(cython.address(self.deaths[node]), 2 * self.clock + side)
                    self.dying.push_back(bundle ^ 1)
        if self.watched[self.symbol_bundles + self.labels[arc]] == arc:
            self.doubted.push_back(self.labels[arc])

    @cython.cfunc
    def _rewatch(self, d: Domains, bundle: Index) -> cython.bint:
        start = self.first_members[bundle]
        end = self.first_members[bundle + 1]
        place = self.watches[bundle]
        for _ in range(start, end):
            arc = self.members[place]
            if not (
                self.deaths[self.ends[2 * arc]]
                or self.deaths[self.ends[2 * arc + 1]]
                or d.is_false(self.lits[self.labels[arc]])
            ):
                self.watches[bundle] = place
                self.watched[bundle] = arc
                return True
            place = place + 1 if place + 1 < end else start
        return False

    # Reasons

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        """The deaths up to the noted time stand for as long as the inference does."""
        symbol, time = noted_pair(d, payload)
        self.explanations += 1
        if symbol == NONE:
            self._visit(0)
            self._cut(d, 0, _OUT, time)
            return
        start = self.first_members[self.symbol_bundles + symbol]
        end = self.first_members[self.symbol_bundles + symbol + 1]
        for place in range(start, end):
            arc = self.members[place]
            if not self._was_dead(self.ends[2 * arc], _IN, time):
                self._visit(self.ends[2 * arc + 1])
        self._cut(d, self.layers[symbol] + 1, _OUT, time)
        for place in range(start, end):
            arc = self.members[place]
            if self.visits[self.ends[2 * arc + 1]] != self.explanations:
                self._visit(self.ends[2 * arc])
        self._cut(d, self.layers[symbol] - 1, _IN, time)

    @cython.cfunc
    def _cut(self, d: Domains, layer: Index, side: Index, time: Value) -> cython.void:
        """Say why the visited nodes have no way on: blame the symbols of the arcs that leave the
        dead region, and follow the other arcs into it."""
        while not self.next_frontier.empty():
            self.frontier.swap(self.next_frontier)
            self.next_frontier.clear()
            for sweep in range(2):
                for node in self.frontier:
                    bundle = 2 * node + side
                    for place in range(self.first_members[bundle], self.first_members[bundle + 1]):
                        arc = self.members[place]
                        if self.blamed[self.labels[arc]]:
                            continue
                        far = self.ends[2 * arc + 1 - side]
                        if sweep:
                            self._visit(far)
                        elif not self._was_dead(far, side, time):
                            self.blamed[self.labels[arc]] = True
            self.because_blamed(d, layer)
            layer += 1 if side == _OUT else -1

    @cython.cfunc
    @cython.inline
    def _was_dead(self, node: Index, side: Index, time: Value) -> cython.bint:
        death = self.deaths[node]
        return death != 0 and death & 1 == side and death >> 1 <= time

    @cython.cfunc
    @cython.inline
    def _visit(self, node: Index) -> cython.void:
        if self.visits[node] != self.explanations:
            self.visits[node] = self.explanations
            self.next_frontier.push_back(node)
