"""The cheapest flow through a network is at most `cost` (van Hoeve et al. §4.2; Régin §2.3).

Each variable is a terminal, with one arc, a choice, for each value or interval that it may take.
A choice goes if the cheapest residual cycle through it costs more than the slack, which is domain
consistent. Few choices need a search of their own: the reduced cost, a cycle through the sink or
a component of free arcs settles most, and the rest share one search for each component.

Reasons come from duality. Whatever the domains, an assignment costs at least the present flow
plus the reduced costs of its choices, so only absent choices of negative reduced cost matter.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.components import Components
from cython.cimports.fzn_solver.algorithms.min_cost_flow import MinCostFlow, unreached
from cython.cimports.fzn_solver.budget.steps import gives_up, is_stopped, spend
from cython.cimports.fzn_solver.constraints.reasons import MOST_HOLES, is_too_wide, remove_values
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import (
    EXPENSIVE,
    NONE,
    Priority,
    Reason,
    Var,
    run_length,
    run_start,
)
from cython.cimports.fzn_solver.native import Index, Keyed, Value, Wide, narrow, sort, vector, wide


@cython.final
@cython.cclass
class CostFilter(Propagator):
    flow: MinCostFlow
    components: Components
    cost: Var
    offset: Wide
    greatest_regret: Wide  # no choice raises the least cost by more
    # By variable, which is also its node. The sink is the next node.
    xs: vector[Var]
    starts: vector[Index]  # of its choices
    # When its arcs were last read. Backtracking restores only the first, and so shows.
    trailed_readings: vector[Value]
    readings: vector[Value]
    clock: Value
    # By choice
    owners: vector[Index]
    arcs: vector[Index]
    firsts: vector[Value]
    lasts: vector[Value]
    is_adjoining: vector[cython.char]  # no value lies between it and the one before
    is_gone: vector[cython.char]  # at the root
    # Scratch
    gains: vector[Wide]  # by choice: what it might save if it came back
    to_sink: vector[Wide]
    suspects: vector[Keyed]
    doomed: vector[Index]

    def __init__(
        self,
        flow: MinCostFlow,
        xs: list[Var],
        choices: list[list[tuple[int, int, int]]],
        cost: Var,
        offset: Wide,
        greatest_regret: int | None,
    ) -> None:
        """The choices of a variable ascend, and are each a first value, a last and an arc."""
        self.flow = flow
        self.components = Components()
        self.cost = cost
        self.offset = offset
        self.greatest_regret = unreached()
        if greatest_regret is not None:
            self.greatest_regret = greatest_regret
        self.starts.push_back(0)
        for x in xs:
            for first, last, arc in choices[self.xs.size()]:
                spend(5)
                self.owners.push_back(self.xs.size())
                self.firsts.push_back(first)
                self.lasts.push_back(last)
                self.arcs.push_back(arc)
            self.xs.push_back(x)
            self.starts.push_back(self.arcs.size())
        self.trailed_readings.assign(self.xs.size(), 0)
        self.readings.assign(self.xs.size(), NONE)
        self.is_adjoining.assign(self.arcs.size(), False)
        self.is_gone.assign(self.arcs.size(), False)
        self.gains.resize(self.arcs.size())
        self.idempotent = len({x >> 1 for x in xs} | {cost >> 1}) > len(xs)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_ub(self.cost)
        for at in range(self.xs.size()):
            d.watch_domain(self.xs[at], at)
            for choice in range(self.starts[at] + 1, self.starts[at + 1]):
                if d.next_value(self.xs[at], self.lasts[choice - 1]) >= self.firsts[choice]:
                    self.is_adjoining[choice] = True
        for choice in range(self.arcs.size()):
            if wide(self.lasts[choice]) - self.firsts[choice] > MOST_HOLES:
                self.idempotent = False
        d.subscriptions += self.arcs.size()  # a run takes time by the arc
        return EXPENSIVE

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        why = self.refute(d)
        if why != NONE:
            return d.fail(why)
        if is_stopped(0):
            return True
        least: Wide = self.flow.total + self.offset
        if least > d.lb(self.cost):
            self._because_cheaper_absent(d, 0, 0, NONE)
            if not d.set_lb(self.cost, narrow(least), d.reason()):
                return False
        slack: Wide = d.ub(self.cost) - least
        if slack >= self.greatest_regret:
            return True
        return self._prune_by_reduced_cost(d, slack) and self._prune_by_cycles(d, slack)

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        self._read_domains(d)
        if not self.flow.repair():
            self._because_cut(d)
            return d.reason()
        if is_stopped(0):
            return NONE
        self.flow.centre(self.xs.size())
        overrun: Wide = self.flow.total + self.offset - d.ub(self.cost)
        if overrun <= 0:
            return NONE
        spare = self._because_cheaper_absent(d, 0, overrun - 1, NONE)
        d.because_le(self.cost, narrow(d.ub(self.cost) + spare))
        return d.reason()

    @cython.cfunc
    def _read_domains(self, d: Domains) -> cython.void:
        for at in self.changed:
            self.readings[at] = NONE
        self.clock += 1
        for at in range(self.xs.size()):
            if self.fresh or self.readings[at] != self.trailed_readings[at]:
                self._read_domain(d, at)
                self.readings[at] = self.clock
                d.store(cython.address(self.trailed_readings[at]), self.clock)

    @cython.cfunc
    def _read_domain(self, d: Domains, at: Index) -> cython.void:
        for choice in range(self.starts[at], self.starts[at + 1]):
            if self.is_gone[choice]:
                continue
            arc = self.arcs[choice]
            if not self._is_possible(d, self.xs[at], choice):
                self.is_gone[choice] = d.level == 0
                if self.flow.is_open(arc):
                    self.flow.close(arc)
            elif not self.flow.is_open(arc):
                self.flow.open(arc)
        self.flow.refit(at)

    @cython.cfunc
    def _is_possible(self, d: Domains, x: Var, choice: Index) -> cython.bint:
        if self.firsts[choice] == self.lasts[choice]:
            return d.contains(x, self.firsts[choice])
        return d.next_value(x, self.firsts[choice] - 1) <= min(self.lasts[choice], d.ub(x))

    # Pruning

    @cython.cfunc
    def _prune_by_reduced_cost(self, d: Domains, slack: Wide) -> cython.bint:
        """The other unused choices become suspects."""
        self.doomed.clear()
        self.suspects.clear()
        cheapest = unreached()
        for choice in range(self.arcs.size()):
            arc = self.arcs[choice]
            if not self.flow.is_open(arc) or self.flow.rooms[arc ^ 1]:
                continue
            price = self.flow.reduced_cost(arc)
            if price > slack:
                self.doomed.push_back(choice)
                cheapest = min(cheapest, price)
            else:
                self.suspects.push_back(Keyed(0, choice))
        return self._remove_doomed(d, slack, 0, cheapest - slack - 1)

    @cython.cfunc
    def _prune_by_cycles(self, d: Domains, slack: Wide) -> cython.bint:
        flow = self.flow
        if slack > 0 and not self.suspects.empty():
            self._acquit_through_sink(slack)
        if not self.suspects.empty():
            self._acquit_within_components()
        at: Index = 0
        while at < self.suspects.size():
            if gives_up(self.arcs.size()):
                return True
            component = self.suspects[at].key
            flow.measure(flow.heads[self.arcs[self.suspects[at].index]], slack, False)
            self.doomed.clear()
            cheapest = slack
            while at < self.suspects.size() and self.suspects[at].key == component:
                arc = self.arcs[self.suspects[at].index]
                price = flow.reduced_cost(arc)
                if price + flow.distances[flow.tail(arc)] > slack:
                    self.doomed.push_back(self.suspects[at].index)
                    cheapest = min(cheapest, price)
                at += 1
            if not self._remove_doomed(d, slack, slack + 1 - cheapest, 0):
                return False
        return True

    @cython.cfunc
    def _acquit_through_sink(self, slack: Wide) -> cython.void:
        """Where only the sink's arcs have costs, any cycle that costs something goes this way."""
        flow = self.flow
        flow.measure(self.xs.size(), slack, True)
        self.to_sink = flow.distances
        flow.measure(self.xs.size(), slack, False)
        kept: Index = 0
        for at in range(self.suspects.size()):
            arc = self.arcs[self.suspects[at].index]
            way_back: Wide = self.to_sink[flow.heads[arc]] + flow.distances[flow.tail(arc)]
            if flow.reduced_cost(arc) + way_back > slack:
                self.suspects[kept] = self.suspects[at]
                kept += 1
        self.suspects.resize(kept)

    @cython.cfunc
    def _acquit_within_components(self) -> cython.void:
        """Those that remain are sorted by the component that they lead to."""
        flow = self.flow
        graph = self.components
        graph.clear()
        for node in range(flow.leaving.size()):
            for arc in flow.leaving[node]:
                if flow.rooms[arc] and flow.reduced_cost(arc) == 0:
                    graph.add_arc(flow.heads[arc])
            graph.end_node()
        graph.find()
        kept: Index = 0
        for at in range(self.suspects.size()):
            choice = self.suspects[at].index
            component = graph.component_of[flow.heads[self.arcs[choice]]]
            if component != graph.component_of[flow.tail(self.arcs[choice])]:
                self.suspects[kept] = Keyed(component, choice)
                kept += 1
        self.suspects.resize(kept)
        sort(self.suspects.begin(), self.suspects.end())

    @cython.cfunc
    def _remove_doomed(self, d: Domains, slack: Wide, reach: Wide, spare: Wide) -> cython.bint:
        if self.doomed.empty():
            return True
        # A variable's other values are beside the point once it is supposed to take this one.
        only = self.owners[self.doomed[0]]
        if only != self.owners[self.doomed.back()]:
            only = NONE
        spare = self._because_cheaper_absent(d, reach, spare, only)
        d.because_le(self.cost, narrow(self.flow.total + self.offset + slack + spare))
        why = d.reason()
        for choice in self.doomed:
            self.readings[self.owners[choice]] = NONE
            if not self._remove(d, choice, why):
                return False
        return True

    @cython.cfunc
    def _remove(self, d: Domains, choice: Index, why: Reason) -> cython.bint:
        x = self.xs[self.owners[choice]]
        first = self.firsts[choice]
        last = self.lasts[choice]
        if first == last:
            return d.remove(x, first, why)
        if first <= d.root_lb(x):
            return d.set_lb(x, last + 1, why)
        if last >= d.root_ub(x):
            return d.set_ub(x, first - 1, why)
        if is_too_wide(d, x, first, last):
            if not self._step_over(d, x, first, last, why):
                return False
            return self._step_over(d, x ^ 1, -last, -first, why)
        return remove_values(d, x, first, last, why)

    @cython.cfunc
    def _step_over(self, d: Domains, x: Var, first: Value, last: Value, why: Reason) -> cython.bint:
        """Move a lower bound out of an interval that `why`, an eager reason, rules out."""
        if not first <= d.lb(x) <= last:
            return True
        start = run_start(why)
        for at in range(start, start + run_length(why)):
            d.because_ge(d.premises[at].var, d.premises[at].value)
        d.because_ge(x, first)
        return d.set_lb(x, last + 1, d.reason())

    # Reasons

    @cython.cfunc
    def _because_cut(self, d: Domains) -> cython.void:
        """The absent choices that would let supply out of the nodes where it is stuck."""
        flow = self.flow
        for at in range(self.xs.size()):
            for choice in range(self.starts[at], self.starts[at + 1]):
                arc = self.arcs[choice]
                self.gains[choice] = 0
                if flow.distances[flow.tail(arc)] < unreached() == flow.distances[flow.heads[arc]]:
                    self.gains[choice] = 1
            self._because_gainful(d, at)

    @cython.cfunc
    def _because_cheaper_absent(self, d: Domains, reach: Wide, spare: Wide, skipped: Index) -> Wide:
        """Name the absent choices that could lower the bound by more than `spare` in all, and
        return what is left of it. Each potential counts as raised by its node's distance in the
        last search, up to `reach`: that turns a cycle's cost into a reduced cost."""
        flow = self.flow
        for at in range(self.xs.size()):
            if at == skipped:
                continue
            greatest: Wide = 0
            for choice in range(self.starts[at], self.starts[at + 1]):
                arc = self.arcs[choice]
                gain: Wide = 0
                if not flow.is_open(arc) and not self._is_history(d, choice):
                    gain = min(flow.distances[flow.heads[arc]], reach) - flow.reduced_cost(arc)
                    gain -= min(flow.distances[flow.tail(arc)], reach)
                self.gains[choice] = gain
                greatest = max(greatest, gain)
            if greatest <= spare:
                spare -= greatest
            else:
                self._because_gainful(d, at)
        return spare

    @cython.cfunc
    def _because_gainful(self, d: Domains, at: Index) -> cython.void:
        """Name a variable's choices that have a gain: as its value, or else in runs."""
        x = self.xs[at]
        end = self.starts[at + 1]
        if d.is_fixed(x) and self._needs_value(d, at):
            d.because_fixed(x)
            return
        choice = self.starts[at]
        while choice < end:
            first = choice
            choice += 1
            if self.gains[first] <= 0:
                continue
            while choice < end and self.is_adjoining[choice] and self.gains[choice] > 0:
                choice += 1
            d.because_outside(x, self.firsts[first], self.lasts[choice - 1])

    @cython.cfunc
    def _needs_value(self, d: Domains, at: Index) -> cython.bint:
        """Whether all choices but one, a single value, have a gain or never come back."""
        harmless: Index = 0
        for choice in range(self.starts[at], self.starts[at + 1]):
            if self.gains[choice] <= 0 and not self._is_history(d, choice):
                harmless += 1 if self.firsts[choice] == self.lasts[choice] else 2
        return harmless == 1

    @cython.cfunc
    def _is_history(self, d: Domains, choice: Index) -> cython.bint:
        """What goes at the root needs no premise once that level's fixpoint is over."""
        return self.is_gone[choice] != 0 and d.level > 0
