"""Constructs a schedule, and anneals it in ever longer rounds.

The disjunctive graph is the quicker to search, and the serial scheme alone knows all constraints.
So every schedule passes through the latter, and whichever gained more gets the next long round.
"""

from __future__ import annotations

import os
from collections.abc import Iterator

from fzn_solver.search.scheduling.annealing import Round
from fzn_solver.search.scheduling.graph import DisjunctiveGraph
from fzn_solver.search.scheduling.instance import Instance, Schedule
from fzn_solver.search.scheduling.plan import Plan
from fzn_solver.search.scheduling.priorities import priority_rules
from fzn_solver.search.scheduling.problem import Problem
from fzn_solver.search.scheduling.serial import SerialScheme

E = lambda name, default: float(os.environ.get(name, default))
_STEP = 2_000_000  # work between two reports
_FIRST_ROUND = E("F", 20_000)  # work for each task
_GROWTH = E("GR", 1.6)
_RUNNER_UP = 0.1  # the part of a round that the other plan gets
_HOT = E("HOT", 0.1)  # in the cost of delaying by one mean task
_COOLING = E("COOL", 10)
_LOAD_WEIGHT = E("LW", 1)


class Optimiser:
    def __init__(self, instance: Instance, seed: int) -> None:
        self._instance = instance
        problem = Problem(instance)
        mirror = SerialScheme(Problem(instance, is_mirrored=True), seed)
        self._serial = SerialScheme(problem, seed, mirror)
        self._plans: list[Plan] = [self._serial]
        if _suits_graph(instance):
            is_exact = all(each.is_machine for each in instance.resources)
            self._plans.insert(0 if is_exact else 1, DisjunctiveGraph(problem, seed))
        self._unit = problem.mean_length * problem.mean_slope + problem.mean_saving
        self._unit = self._unit or problem.mean_length
        self._penalty = 3 * self._unit / problem.mean_length
        for plan in self._plans:
            plan.penalty = 10 * self._penalty
            plan.load_weight = _LOAD_WEIGHT * problem.mean_slope
        self._heat = dict.fromkeys(self._plans, _HOT)
        self.best = min(map(self._construct, priority_rules(instance)))
        self.latest = self.best  # the best of the last round
        self._steps = self._rounds()

    def effort(self) -> int:
        return sum(plan.effort for plan in self._plans)

    def advance(self) -> None:
        next(self._steps)

    def offer(self, modes: list[int], starts: list[int]) -> Schedule:
        self._serial.load(modes, starts)
        schedule = self._serial.schedule()
        if schedule[:2] <= self.best[:2]:
            self.best = schedule
        return schedule

    def _construct(self, priorities: list[int]) -> Schedule:
        self._serial.construct(priorities)
        return self._serial.schedule()

    def _rounds(self) -> Iterator[None]:
        length = _FIRST_ROUND * len(self._instance.tasks)
        while True:
            gains = {}
            for plan, part in zip(self._plans, (1, _RUNNER_UP), strict=False):
                before = self.best
                yield from self._round(plan, int(length * part))
                gains[plan] = before.violation - self.best.violation, before.cost - self.best.cost
            self._plans.sort(key=gains.__getitem__, reverse=True)
            length *= _GROWTH

    def _round(self, plan: Plan, length: int) -> Iterator[None]:
        origin = reported = self.best
        plan.load(origin.modes, origin.starts)
        hot = self._heat[plan] * self._unit
        annealing = Round(plan, hot, hot / _COOLING, length, self._penalty)
        while not annealing.is_over():
            found = annealing.advance(_STEP)
            if found[:2] < reported[:2]:
                reported = found
                if plan is self._serial:
                    self.best = min(self.best, found)
                else:
                    self.offer(found.modes, found.starts)
            yield
        last = plan.schedule()
        self.latest = self.offer(last.modes, last.starts)
        if os.environ.get("DBG"):
            print(
                "%",
                type(plan).__name__,
                length // 10**6,
                round(self._heat[plan], 4),
                origin[:2],
                reported[:2],
                last[:2],
                self.best[:2],
                flush=True,
            )


def _suits_graph(instance: Instance) -> bool:
    """Every task takes a machine, or nothing; and none takes one twice."""
    for mode in instance.modes():
        machines = [
            use.resource for use in mode.uses if instance.resources[use.resource].is_machine
        ]
        if len(set(machines)) < max(len(machines), bool(mode.uses)):
            return False
    return not instance.back_arcs
