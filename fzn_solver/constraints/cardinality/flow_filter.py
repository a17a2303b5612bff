"""global_cardinality at domain strength by flow (Régin §4.3), and its disentailment test.

The flow puts each variable in a cell, within the quotas. It is kept across backtracking, and
repaired by one augmenting path, at O(edges), for each variable or unit of quota that was lost.

Every inference rests on a cut: some variables are confined to a set of cells, and use up either
the upper quotas inside it (a Hall set) or all that the lower quotas outside it (an unstable set)
can spare. Reasons are lazy, and name that cut (Downing, Feydy and Stuckey, "Explaining Flow-Based
Propagation").
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.components import Components
from cython.cimports.fzn_solver.algorithms.matching import Matching
from cython.cimports.fzn_solver.budget.steps import gives_up, is_stopped
from cython.cimports.fzn_solver.constraints.cardinality.cells import Cells
from cython.cimports.fzn_solver.constraints.reasons import (
    is_too_wide,
    lazy_triple,
    noted_triple,
    remove_values,
)
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import EXPENSIVE, NONE, ZERO, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector


@cython.cclass
class FlowTest(Propagator):
    """Fails when there is no flow, and never prunes (Fages and Soliman §3.5)."""

    cells: Cells
    flow: Matching  # from places in `xs` to cells
    demands: vector[Index]  # by cell
    visited: vector[Index]  # the nodes that the latest search reached
    is_visited: vector[cython.char]  # by node: the cells, then the sink
    exits: vector[Keyed]  # by cell: the variable that would leave it, and the cell it would enter
    met: vector[Index]  # scratch: the cells of one variable
    excluded: vector[Keyed]  # scratch for `explain`: the first and last cells of runs

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self.flow = Matching(cells.xs.size(), cells.count)
        self.demands.resize(cells.count)
        self.is_visited.resize(cells.count + 1)
        self.exits.resize(cells.count)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for at in range(self.cells.xs.size()):
            d.watch_domain(self.cells.xs[at], at)
        self.cells.watch_quotas(d)
        return EXPENSIVE

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        why = self.refute(d)
        return why == NONE or d.fail(why)

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        self._drop_lost_flow(d)
        flow = self.flow
        for at in range(flow.mates.size() if flow.size < flow.mates.size() else 0):
            if is_stopped(1):
                return NONE
            if flow.mates[at] == NONE and not self._place(d, at):
                return lazy_triple(d, self._note_cut(d, True, NONE, at), ZERO, 0)
        for cell in range(self.cells.count):
            if is_stopped(0):
                return NONE
            if not self._fill(d, cell, self.demands[cell]):
                return lazy_triple(d, self._note_cut(d, False, NONE, NONE), ZERO, 0)
        return NONE

    @cython.final
    @cython.cfunc
    def _drop_lost_flow(self, d: Domains) -> cython.void:
        cells = self.cells
        if self.fresh:
            self.changed.clear()
            for at in range(cells.xs.size()):
                self.changed.push_back(at)
        for at in self.changed:
            mate = self.flow.mates[at]
            if mate != NONE and not cells.meets(d, cells.xs[at], mate):
                self.flow.unmatch(at)
        for cell in range(cells.count):
            self.demands[cell] = cells.demand(d, cell)
            self.flow.set_capacity(cell, cells.capacity(d, cell))

    @cython.final
    @cython.cfunc
    def _forget_visits(self) -> cython.void:
        for node in self.visited:
            self.is_visited[node] = False
        self.visited.clear()

    @cython.final
    @cython.cfunc
    def _visit(self, node: Index) -> cython.void:
        if not self.is_visited[node]:
            self.is_visited[node] = True
            self.visited.push_back(node)

    @cython.final
    @cython.cfunc
    def _place(self, d: Domains, start: Index) -> cython.bint:
        """Find room for a variable. If there is none, the cells visited are a Hall set."""
        cells = self.cells
        self._forget_visits()
        self.flow.search_from(start)
        while (at := self.flow.next_left()) != NONE:
            cells.list_met(d, cells.xs[at], cython.address(self.met))
            if is_stopped(self.met.size()):
                return True
            for cell in self.met:
                if self.is_visited[cell]:
                    continue
                if self.flow.offer(cell):
                    return True
                self._visit(cell)
        return False

    @cython.final
    @cython.cfunc
    def _fill(self, d: Domains, cell: Index, load: Index) -> cython.bint:
        """Bring a cell up to a load. If that fails, those visited are outside an unstable set."""
        while self.flow.loads[cell] < load:
            if gives_up(self.cells.xs.size()):
                return True
            if not self._draw_variables(d, cell, load):
                self.visited.clear()
                for other in range(self.cells.count):
                    self.is_visited[other] = not self.is_visited[other]
                    if self.is_visited[other]:
                        self.visited.push_back(other)
                return False
        return True

    @cython.final
    @cython.cfunc
    def _draw_variables(self, d: Domains, goal: Index, load: Index) -> cython.bint:
        """Search backwards for cells that can spare a variable, and tell if one was found."""
        cells = self.cells
        flow = self.flow
        before = flow.loads[goal]
        self._forget_visits()
        self._visit(goal)
        rank: Index = 0
        while rank < self.visited.size() and flow.loads[goal] == before:
            if gives_up(cells.xs.size()):
                return True
            cell = self.visited[rank]
            rank += 1
            for at in range(cells.xs.size()):
                source = flow.mates[at]
                if self.is_visited[source] or not cells.meets(d, cells.xs[at], cell):
                    continue
                self.exits[source] = Keyed(cell, at)
                if flow.loads[source] <= self.demands[source]:
                    self._visit(source)
                    continue
                self._shift(source, goal)
                if cell != goal or flow.loads[goal] == load:  # a longer path serves only once
                    break
        return flow.loads[goal] > before

    @cython.final
    @cython.cfunc
    def _shift(self, cell: Index, goal: Index) -> cython.void:
        while cell != goal:
            step = self.exits[cell]
            cell = step.key
            self.flow.match(step.index, cell)

    @cython.final
    @cython.cfunc
    def _note_cut(self, d: Domains, is_hall: cython.bint, pruned: Index, extra: Index) -> Index:
        """The variables of the visited cells, and `extra`, are confined to those cells. The quota
        of the cell `pruned` is the conclusion, and so no premise."""
        cut = d.note(is_hall)
        d.note(pruned)
        d.note(self.visited.size())
        for node in self.visited:
            d.note(node)
        for node in self.visited:
            at = self.flow.first_mates[node] if node < self.cells.count else NONE
            while at != NONE:
                d.note(at)
                at = self.flow.next_mates[at]
        d.note(extra)
        d.note(NONE)
        return cut

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        """The notes are a cut, and one more premise: source >= least."""
        cut, source, least = noted_triple(d, payload)
        d.because_ge(source, least)
        first_member: Index = cut + 3 + d.noted(cut + 2)
        self._forget_visits()
        for place in range(cut + 3, first_member):
            self._visit(d.noted(place))
        self._because_quotas(d, d.noted(cut) != 0, d.noted(cut + 1))
        self._list_excluded()
        while d.noted(first_member) != NONE:
            self._because_confined(d, self.cells.xs[d.noted(first_member)])
            first_member += 1

    @cython.final
    @cython.cfunc
    def _because_quotas(self, d: Domains, is_hall: cython.bint, pruned: Index) -> cython.void:
        cells = self.cells
        for cell in range(cells.count):
            if cell == pruned:
                continue
            if is_hall and self.is_visited[cell]:
                d.because_le(cells.most[cell], cells.capacity(d, cell))
            elif not is_hall and not self.is_visited[cell] and cells.demand(d, cell) > 0:
                d.because_ge(cells.least[cell], cells.demand(d, cell))

    @cython.final
    @cython.cfunc
    def _list_excluded(self) -> cython.void:
        self.excluded.clear()
        start: Index = 0
        for cell in range(self.cells.count + 1):
            if cell == self.cells.count or self.is_visited[cell]:
                if start < cell:
                    self.excluded.push_back(Keyed(start, cell - 1))
                start = cell + 1

    @cython.final
    @cython.cfunc
    def _because_confined(self, d: Domains, x: Var) -> cython.void:
        cells = self.cells
        if self.visited.size() == 1 and cells.first(self.visited[0]) == cells.last(self.visited[0]):
            if d.past_lb(x) == d.past_ub(x):
                d.because_fixed(x)
                return
        for run in self.excluded:
            d.because_outside(x, cells.first(run.key), cells.last(run.index))


@cython.final
@cython.cclass
class FlowFilter(FlowTest):
    """The residual graph has an arc between two cells if a variable could move along it. The sink
    has arcs from the cells with room, and to those that can spare a variable. A move is possible
    only within a strongly connected component.

    The bounds of a count are the least and the greatest load that some flow gives its cell.
    """

    graph: Components
    tails: vector[Index]  # by cell: where its latest arc came from
    cuts: vector[Index]  # by component: the noted cut of all that it reaches, or NONE

    def __init__(self, cells: Cells) -> None:
        super().__init__(cells)
        self.graph = Components()

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        if not FlowTest.propagate(self, d):
            return False
        if is_stopped(0):
            return True
        self._build_graph(d)
        if is_stopped(0):
            return True
        self.graph.find()
        if self.graph.count > 1 and not self._prune_variables(d):
            return False
        for cell in range(self.cells.count):
            if not d.is_fixed(self.cells.most[cell]):
                if is_stopped(self.cells.xs.size()):
                    return True
                if not self._lower_count(d, cell) or not self._raise_count(d, cell):
                    return False
        return True

    @cython.cfunc
    def _build_graph(self, d: Domains) -> cython.void:
        cells = self.cells
        flow = self.flow
        self.graph.clear()
        self.tails.assign(cells.count, NONE)
        for cell in range(cells.count):
            at = flow.first_mates[cell]
            while at != NONE:
                if not d.is_fixed(cells.xs[at]):
                    if gives_up(cells.count):
                        return
                    self._add_moves(d, cells.xs[at], cell)
                at = flow.next_mates[at]
            if flow.loads[cell] < flow.capacities[cell]:
                self.graph.add_arc(cells.count)
            self.graph.end_node()
        for cell in range(cells.count):
            if flow.loads[cell] > self.demands[cell]:
                self.graph.add_arc(cell)
        self.graph.end_node()

    @cython.cfunc
    def _add_moves(self, d: Domains, x: Var, cell: Index) -> cython.void:
        self.cells.list_met(d, x, cython.address(self.met))
        for head in self.met:
            if self.tails[head] != cell:
                self.tails[head] = cell
                self.graph.heads.push_back(head)

    @cython.cfunc
    def _prune_variables(self, d: Domains) -> cython.bint:
        self.cuts.assign(self.graph.count, NONE)
        for cell in range(self.cells.count):
            at = self.flow.first_mates[cell] if self._has_exit(cell) else NONE
            while at != NONE:
                if gives_up(self.cells.count):
                    return True
                if not self._confine(d, self.cells.xs[at], self.graph.component_of[cell]):
                    return False
                at = self.flow.next_mates[at]
        return True

    @cython.cfunc
    def _has_exit(self, cell: Index) -> cython.bint:
        """Whether an arc leads from it to a cell of another component."""
        graph = self.graph
        home = graph.component_of[cell]
        for arc in range(graph.first_arcs[cell], graph.first_arcs[cell + 1]):
            head = graph.heads[arc]
            if graph.component_of[head] != home and head != self.cells.count:
                return True
        return False

    @cython.cfunc
    def _confine(self, d: Domains, x: Var, component: Index) -> cython.bint:
        self.cells.list_met(d, x, cython.address(self.met))
        for cell in self.met:
            if self.graph.component_of[cell] != component and not self._leave(d, x, cell):
                return False
        return True

    @cython.cfunc
    def _cut_from(self, d: Domains, cell: Index) -> Index:
        graph = self.graph
        component = graph.component_of[cell]
        if self.cuts[component] == NONE:
            self._forget_visits()
            self._visit(cell)
            rank: Index = 0
            while rank < self.visited.size():
                node = self.visited[rank]
                rank += 1
                for arc in range(graph.first_arcs[node], graph.first_arcs[node + 1]):
                    self._visit(graph.heads[arc])
            is_hall: cython.bint = not self.is_visited[self.cells.count]
            self.cuts[component] = self._note_cut(d, is_hall, NONE, NONE)
        return self.cuts[component]

    @cython.cfunc
    def _leave(self, d: Domains, x: Var, cell: Index) -> cython.bint:
        cut = self._cut_from(d, cell)
        lo = self.cells.first(cell)
        hi = self.cells.last(cell)
        if lo < hi:
            if d.lb(x) >= lo:
                return d.set_lb(x, hi + 1, lazy_triple(d, cut, x, lo))
            if d.ub(x) <= hi:
                return d.set_ub(x, lo - 1, lazy_triple(d, cut, x ^ 1, -hi))
            if is_too_wide(d, x, lo, hi):
                return True  # it goes once a bound enters it
        return remove_values(d, x, lo, hi, lazy_triple(d, cut, ZERO, 0))

    @cython.cfunc
    def _lower_count(self, d: Domains, cell: Index) -> cython.bint:
        if self._fill(d, cell, self.flow.capacities[cell]):
            return True
        why = lazy_triple(d, self._note_cut(d, False, cell, NONE), ZERO, 0)
        return d.set_ub(self.cells.least[cell], self.flow.loads[cell], why)

    @cython.cfunc
    def _raise_count(self, d: Domains, cell: Index) -> cython.bint:
        flow = self.flow
        capacity = flow.capacities[cell]
        why: Reason = NONE
        while why == NONE and flow.loads[cell] > self.demands[cell] and not is_stopped(1):
            at = flow.first_mates[cell]
            flow.unmatch(at)
            flow.set_capacity(cell, flow.loads[cell])
            if not self._place(d, at):
                why = lazy_triple(d, self._note_cut(d, True, cell, at), ZERO, 0)
                flow.match(at, cell)
        flow.set_capacity(cell, capacity)
        return why == NONE or d.set_lb(self.cells.most[cell], flow.loads[cell], why)
