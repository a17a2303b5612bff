"""Simulated annealing (Kirkpatrick et al. 1983) on the cost plus the weighted violation.

Neighbourhoods get time by the change that their accepted moves bring, after Hustin (1988). The
weights oscillate so that the search keeps returning to solutions: all fall while it is on one, and
rise while it is not, those of the violated constraints fastest.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.floats.libm import exp
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.local.graph import InvariantGraph
from cython.cimports.fzn_solver.search.local.moves import Moves
from cython.cimports.fzn_solver.search.local.shapes import CROSS_ALL, RELABEL, RIGID
from cython.cimports.fzn_solver.search.local.snapshot import Snapshot

_BATCH = cython.declare(Index, 64)  # moves between two adjustments of the weights
_ROUND = cython.declare(Index, 2048)  # and between two adjustments of the odds
_LOTS = cython.declare(Index, 1024)
_FADING = cython.declare(cython.double, 0.95)  # of what a neighbourhood did, in a round
_SPARE = cython.declare(cython.double, 0.08)  # of the time, which all neighbourhoods share
_MOST_GAIN = cython.declare(cython.double, 3)  # in temperatures
_FLAT_GAIN = cython.declare(cython.double, 0.01)
_MENDING_GAIN = cython.declare(cython.double, 0.1)  # the part that counts when it lowers a penalty
_SWING = cython.declare(cython.double, 1.015)  # of the pressure, in a batch
_GROWTH = cython.declare(cython.double, 1.03)  # of one violated node's weight, likewise
_MOST_ADRIFT = cython.declare(Index, 200)  # batches without a solution, after which it goes back
_STEEP = cython.declare(cython.double, 16)  # temperatures, beyond which no rise is accepted


@cython.final
@cython.cclass
class Annealer:
    """The graph's assignment and weights are its own until `begin` is called again."""

    best = cython.declare(Snapshot, visibility="readonly")
    fewest = cython.declare(Index, visibility="readonly")  # violated nodes, in the best assignment
    lowest = cython.declare(Value, visibility="readonly")  # its cost
    # Of the last run: the mean cost, and the mean and the least rise in cost that was tried.
    mean_cost = cython.declare(cython.double, visibility="readonly")
    mean_rise = cython.declare(cython.double, visibility="readonly")
    least_rise = cython.declare(cython.double, visibility="readonly")
    climbs = cython.declare(Value, visibility="readonly")  # its moves that were accepted uphill
    graph: InvariantGraph
    moves: Moves
    has_cost: cython.bint
    temperature: cython.double
    pressure: cython.double  # multiplies all weights
    rises: Value
    anchor: Snapshot  # the last solution
    anchor_pressure: cython.double
    adrift: Index  # batches since then
    is_anchored: cython.bint
    # By neighbourhood, with a fading memory.
    calls: vector[cython.double]
    ticks: vector[cython.double]
    gains: vector[cython.double]
    lots: vector[Index]  # neighbourhoods, each as often as it is to be drawn
    steps: Value

    def __init__(self, graph: InvariantGraph, moves: Moves) -> None:
        self.graph, self.moves = graph, moves
        count: Index = moves.neighbourhoods.size()
        self.calls.assign(count, 1.0)
        self.ticks.assign(count, 1000.0)
        self.gains.assign(count, 1.0)
        self._deal()

    def begin(self, has_cost: bool, pressure: float) -> None:
        """Without a cost it seeks only a solution, under a constant pressure. With one, it
        never adds to the violation of the rigid constraints, which would be hard to mend."""
        graph = self.graph
        self.has_cost, self.pressure, self.anchor_pressure = has_cost, pressure, pressure
        for node in range(graph.nodes.size()):
            graph.nodes[node].weight = graph.units[node]
            graph.nodes[node].is_strict = has_cost and self.moves.ranks[node] == RIGID
        graph.ticks += 4 * graph.nodes.size()
        self.best, self.anchor = Snapshot(graph), Snapshot(graph)
        self.fewest, self.lowest = graph.violated.size(), graph.nodes[graph.objective].sum
        self.adrift, self.is_anchored = 0, graph.violated.empty()

    def run(self, ticks: Value, temperature: cython.double) -> None:
        graph = self.graph
        end: Value = graph.ticks + ticks
        self.temperature = temperature
        self.mean_cost = self.mean_rise = self.least_rise = 0
        self.rises = self.climbs = 0
        first: Value = self.steps
        while graph.ticks < end and (self.has_cost or self.fewest):
            before = graph.ticks
            self._step()
            spend((graph.ticks - before) >> 3)
            self.mean_cost += graph.nodes[graph.objective].sum
            self.steps += 1
            if self.steps % _BATCH == 0:
                self._reweigh()
            if self.steps % _ROUND == 0:
                self._deal()
        self.mean_cost /= max(self.steps - first, 1)
        self.mean_rise /= max(self.rises, 1)

    @cython.cfunc
    def _step(self) -> cython.void:
        graph = self.graph
        before = graph.ticks
        which = self.lots[graph.below(_LOTS)]
        if self.moves.make(which) and self._accepts(which):
            self._commit()
        else:
            graph.undo()
        self.calls[which] += 1
        self.ticks[which] += graph.ticks - before

    @cython.cfunc
    def _accepts(self, which: Index) -> cython.bint:
        graph = self.graph
        objective = cython.address(graph.nodes[graph.objective])
        rise: cython.double = objective.sum - objective.kept_sum if self.has_cost else 0
        if rise > 0:
            self.least_rise = min(self.least_rise, rise) if self.rises else rise
            self.mean_rise += rise
            self.rises += 1
        if graph.breach:
            return graph.breach < 0
        change = (rise + self.pressure * graph.penalty) / self.temperature
        if change > _STEEP or (change > 0 and graph.below(1 << 30) > exp(-change) * (1 << 30)):
            return False
        self.climbs += rise > 0 and change > 0
        self._credit(which, change)
        return True

    @cython.cfunc
    def _credit(self, which: Index, change: cython.double) -> cython.void:
        """Breaking a constraint to mend it again is no progress, nor is following a symmetry."""
        gain = min(abs(change), _MOST_GAIN)
        shape = self.moves.neighbourhoods[which].shape
        if shape != RELABEL and shape != CROSS_ALL:
            gain += _FLAT_GAIN
        if self.graph.penalty <= 0:
            self.gains[which] += gain * _MENDING_GAIN if self.graph.penalty else gain

    @cython.cfunc
    def _commit(self) -> cython.void:
        graph = self.graph
        self.best.note_move()
        self.anchor.note_move()
        graph.commit()
        graph.ticks += 20
        count: Index = graph.violated.size()
        cost = graph.nodes[graph.objective].sum
        if not count:
            self.anchor.save()
            self.adrift, self.anchor_pressure, self.is_anchored = 0, self.pressure, True
        if count < self.fewest or (count == self.fewest and cost < self.lowest):
            self.fewest, self.lowest = count, cost
            self.best.save()

    @cython.cfunc
    def _reweigh(self) -> cython.void:
        graph = self.graph
        if graph.violated.empty():
            self.pressure = max(self.pressure / _SWING, self.temperature)
            return
        node = cython.address(graph.nodes[graph.violated[graph.below(graph.violated.size())]])
        node.weight = min(node.weight * _GROWTH, 1e50)
        if not self.has_cost:
            return
        self.pressure = min(self.pressure * _SWING, 1e100)
        self.adrift += 1
        if self.is_anchored and self.adrift > _MOST_ADRIFT:
            self.pressure = self.anchor_pressure
            self.anchor.restore()
            self._commit()

    @cython.cfunc
    def _deal(self) -> cython.void:
        """Time goes by the square of the rate of gains, but for a little that keeps all in view."""
        count: Index = self.calls.size()
        odds: vector[cython.double] = vector[cython.double]()
        rates: cython.double = 1e-100
        total: cython.double = 0
        for at in range(count):
            rates += (self.gains[at] / self.ticks[at]) ** 2
        for at in range(count):
            share = (self.gains[at] / self.ticks[at]) ** 2 / rates + _SPARE / count
            total += share * self.calls[at] / self.ticks[at]
            odds.push_back(total)
            self.calls[at] = _FADING * self.calls[at] + 0.01
            self.ticks[at] = _FADING * self.ticks[at] + 10
            self.gains[at] *= _FADING
        self.lots.clear()
        offset: cython.double = self.graph.below(1000) / 1000.0  # gives the rarest their chance
        for at in range(count):
            while (self.lots.size() + offset) * total < odds[at] * _LOTS:
                self.lots.push_back(at)
        self.lots.resize(_LOTS, count - 1)
        self.graph.ticks += _LOTS + 30 * count
