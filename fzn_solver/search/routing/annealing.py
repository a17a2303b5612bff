"""Simulated annealing on routes, in rounds that each start from the best and last twice as long.

The temperature follows the size of the worsenings that moves propose, and the penalty on a rule
rises while that is broken and falls while all hold. So nothing depends on the model's units.
"""

from __future__ import annotations

from math import inf

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.branching.brancher import Experience
from cython.cimports.fzn_solver.search.routing.moves import Moves
from cython.cimports.fzn_solver.search.routing.network import Network
from cython.cimports.fzn_solver.search.routing.records import exp, log
from cython.cimports.fzn_solver.search.routing.routes import Routes

from fzn_solver.search.routing.problem import Problem, Tours

_FIRST_ROUND = cython.declare(Value, 10)  # moves for each customer
_HEAT = cython.declare(cython.double, 0.3)  # at the start of a round, in typical worsenings
_REHEAT = cython.declare(cython.double, 6)  # times that, after a round in vain
_COOLING = cython.declare(cython.double, 3.5)  # the logarithm of its fall over a round
_STARTS = cython.declare(Index, 12)
_LARGEST_RUIN = cython.declare(Index, 16)
_RECONNECTIONS = cython.declare(Index, 8)  # that are looked at for one move
_REVIEW = cython.declare(Value, 32)  # moves between two adjustments of the penalties
_RAISE = cython.declare(cython.double, 1.2)
_EASE = cython.declare(cython.double, 0.9)
_RANGE = cython.declare(cython.double, 1e4)  # of a penalty, either way from its first value


@cython.final
@cython.cclass
class Annealer:
    routes = cython.declare(Routes, visibility="readonly")
    moves: Moves
    # The objective, but for its offset, of the best feasible routes.
    record = cython.declare(cython.double, visibility="readonly")
    best: vector[vector[Index]]
    elapsed: Value
    duration: Value
    period: Value  # of cooling; the duration, unless the round is one of fresh starts
    worsening: float
    first_penalty: float
    value: float
    has_options: cython.bint
    heat: float
    former_record: float

    def __init__(self, problem: Problem, experience: Experience) -> None:
        network: Network = Network(problem)
        self.routes = Routes(network)
        self.moves = Moves(self.routes, experience)
        self.record = self.former_record = inf
        self.has_options = bool(problem.optional)
        self.heat = _HEAT
        self.duration = self.period = _FIRST_ROUND * network.customers.size()
        self.worsening = self._typical_cost()
        self.first_penalty = 4 * self.worsening
        self.routes.penalties.assign(self.routes.penalties.size(), self.first_penalty)
        self.routes.assess()
        self.moves.waiting = network.customers
        self.moves.recreate()
        self._accept()

    @cython.cfunc
    def _typical_cost(self) -> float:
        network = self.routes.network
        total: float = 0
        for place in network.customers:
            total += abs(network.costs[0][place * network.side + network.neighbours[place].back()])
        return total / network.customers.size() or 1.0

    def best_tours(self) -> Tours:
        return [
            [self.best[route][rank] for rank in range(1, self.best[route].size() - 1)]
            for route in range(self.best.size())
        ]

    def load(self, tours: Tours) -> None:
        self.routes.load(tours)
        self._accept()

    def waive_broken_rules(self) -> None:
        """For when the routes are known to be a solution, so that those rules must be misread."""
        routes = self.routes
        routes.assess()
        for rule in range(routes.penalties.size()):
            if routes.excesses[rule] > 0:
                routes.penalties[rule] = 0
        routes.assess()
        self._accept()

    def run(self, work: Value, changes: Value) -> bool:
        """Stops at the end of a round, or at feasible routes after so many changes, which it
        tells."""
        routes = self.routes
        end: Value = routes.work + work
        while routes.work < end and self.elapsed < self.duration:
            before: Value = routes.work
            if self.period < self.duration and self.elapsed % self.period == 0:
                self._start_afresh()
            changes -= self._move()
            self.elapsed += 1
            if self.elapsed % _REVIEW == 0:
                self._review_penalties()
            spend(routes.work - before)
            if changes <= 0:
                routes.assess()
                if routes.is_feasible():
                    return True
        return False

    def is_round_over(self) -> bool:
        return self.elapsed >= self.duration

    def begin_round(self) -> None:
        self.elapsed, self.duration = 0, 2 * self.duration
        is_stuck: cython.bint = self.record >= self.former_record and self.heat == _HEAT
        self.heat = _HEAT * (_REHEAT if is_stuck else 1)
        self.former_record = self.record
        # No heat moves a tour to another region's prizes.
        self.period = self.duration // (_STARTS if is_stuck and self.has_options else 1) + 1

    def _start_afresh(self) -> None:
        routes, network = self.routes, self.routes.network
        routes.load([[]] * routes.stops.size())
        seed = self._seed()
        if network.is_optional[seed]:
            self.moves.insert(seed, True)
        self.moves.waiting = network.neighbours[seed]
        for place in network.customers:
            if not network.is_optional[place]:
                self.moves.waiting.push_back(place)
        self.moves.recreate()
        self._accept()

    @cython.ccall
    def allowance(self) -> float:
        """A worsening that is accepted, drawn by the Metropolis rule."""
        progress: float = self.elapsed % self.period / cython.cast(cython.double, self.period)
        fall: float = _COOLING + log(self.heat / _HEAT)
        temperature: float = self.heat * self.worsening * exp(-fall * progress)
        return -temperature * log((1 + self.moves.below(1 << 20)) / 1048576.0)

    @cython.cfunc
    def _move(self) -> cython.bint:
        """Whether the value has changed."""
        routes, moves = self.routes, self.moves
        allowance: float = self.allowance()
        is_ruined: cython.bint = moves.below(8) > 0 or not self._reconnect(allowance)
        if is_ruined:
            moves.ruin(self._seed(), 1 + moves.below(_LARGEST_RUIN))
            if self.has_options and moves.below(2):  # what is saved there may be spent elsewhere
                moves.ruin(self._seed(), 1 + moves.below(_LARGEST_RUIN // 2))
            moves.recreate()
        else:
            routes.assess()
        routes.work += 30
        rise: float = routes.guided_cost() + routes.penalty() - self.value
        if is_ruined and rise > 0 and routes.is_feasible():
            self.worsening *= 1.01 if rise > self.worsening else 0.98  # a running quantile
        if rise > allowance:
            routes.roll_back()
            return False
        self._accept()
        return rise != 0

    @cython.cfunc
    def _seed(self) -> Index:
        moves = self.moves
        return moves.network.customers[moves.below(moves.network.customers.size())]

    @cython.cfunc
    def _reconnect(self, allowance: float) -> cython.bint:
        """Half of the time a ruin follows, to mend what the new legs have spoilt."""
        moves = self.moves
        is_mended: cython.bint = moves.below(2) == 0
        for attempt in range(_RECONNECTIONS):
            place = self._seed()
            if (attempt == 0 and moves.below(4) == 0 and moves.exchange_vehicles(place)) or (
                moves.reconnect(place, allowance + is_mended * self.worsening)
            ):
                if is_mended:
                    moves.ruin(place, 1 + moves.below(_LARGEST_RUIN))
                    moves.recreate()
                return True
        return False

    @cython.cfunc
    def _accept(self) -> cython.void:
        routes = self.routes
        routes.commit()
        self.value = routes.guided_cost() + routes.penalty()
        if routes.is_feasible() and routes.objective() < self.record:
            self.record = routes.objective()
            self.best = routes.stops

    @cython.cfunc
    def _review_penalties(self) -> cython.void:
        routes = self.routes
        routes.assess()
        is_feasible: cython.bint = routes.is_feasible()
        for rule in range(routes.penalties.size()):
            penalty: float = routes.penalties[rule]
            if routes.excesses[rule] > 0:
                routes.penalties[rule] = min(penalty * _RAISE, self.first_penalty * _RANGE)
            elif is_feasible and penalty:
                routes.penalties[rule] = max(penalty * _EASE, self.first_penalty / _RANGE)
        routes.assess()
        self.value = routes.guided_cost() + routes.penalty()
