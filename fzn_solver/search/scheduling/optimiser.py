"""Constructs a schedule, and anneals it in ever longer rounds.

The disjunctive graph is the quickest to search, but only the serial scheme knows all constraints,
so it is the *judge* through which every schedule passes. The plan that gained most gets the next
long round.
"""

from __future__ import annotations

from math import inf

from fzn_solver.search.scheduling.annealing import Round
from fzn_solver.search.scheduling.graph import DisjunctiveGraph
from fzn_solver.search.scheduling.instance import Instance, Schedule
from fzn_solver.search.scheduling.permutation import Permutation
from fzn_solver.search.scheduling.plan import Plan
from fzn_solver.search.scheduling.priorities import affordable_modes, priority_rules
from fzn_solver.search.scheduling.problem import Problem
from fzn_solver.search.scheduling.serial import JobList, SerialScheme
from fzn_solver.standard import Iterator, deque

_STEP = 2_000_000  # work between two reports
_FIRST_ROUND = 10_000  # work for each task
_OPENING = 10  # times as long is the first round for a sum over jobs
_HEAT_OF_JOBS = 5.0
_GROWTH = 1.7
_RUNNER_UP = 0.15  # the part of a round that each other plan gets
# Temperatures are in the cost of a delay by one task. In a sum, such a delay is felt many times.
_HEAT_OF_MAKESPAN, _HEAT_OF_SUM = 0.2, 1.5
_LEAST_HEAT, _MOST_HEAT = 0.005, 50.0
_COOLING = 7  # within a round
_LOAD_WEIGHTS = (16, 4, 0.5)  # against that of the makespan; the next follows a round in vain


class Optimiser:
    def __init__(self, instance: Instance, seed: int) -> None:
        problem = Problem(instance)
        mirror = SerialScheme(Problem(instance, is_mirrored=True), seed)
        serial = SerialScheme(problem, seed, mirror)
        self._plans: list[Plan] = [serial]
        self._judges: list[Plan] = [serial]  # the first is in office
        if _suits_graph(instance):
            is_exact = all(each.is_machine for each in instance.resources)
            self._plans.insert(0 if is_exact else 1, DisjunctiveGraph(problem, seed))
            if is_exact and _is_flow_shop(instance):
                self._plans.insert(0, Permutation(problem, seed))
                self._judges.append(self._plans[0])
        delay = problem.mean_length * problem.mean_slope + problem.mean_saving
        self._unit = delay or problem.mean_length
        self._penalty = 3 * self._unit / problem.mean_length
        for plan in self._plans:
            plan.penalty = 10 * self._penalty
        self._load_weights = deque(each * problem.mean_slope for each in _LOAD_WEIGHTS)
        heat = _HEAT_OF_MAKESPAN if problem.makespan >= 0 else _HEAT_OF_SUM
        self._heat = dict.fromkeys(self._plans, heat)
        modes = affordable_modes(instance)
        self.best = min(serial.construct(modes, ranks) for ranks in priority_rules(instance))
        self.latest = self.best  # where the last round ended
        self._job_list = JobList(problem, seed)
        self._is_opening = _suits_job_list(instance)
        self._length = float(_FIRST_ROUND * len(instance.tasks))
        self._steps = self._rounds()

    def effort(self) -> int:
        return sum(plan.effort for plan in self._plans) + self._job_list.effort

    def advance(self) -> None:
        next(self._steps)

    def offer(self, modes: list[int], starts: list[int]) -> Schedule:
        judge = self._judges[0]
        judge.load(modes, starts)
        schedule = judge.schedule()
        if schedule[:2] <= self.best[:2]:
            self.best = schedule
        return schedule

    def note_rejection(self) -> None:
        """Of the best schedule by the model, which may allow only permutation schedules."""
        if len(self._judges) > 1:
            self._judges.reverse()
            rejected, self.best = self.best, self.best._replace(violation=inf)
            self.offer(rejected.modes, rejected.starts)
            self._steps = self._rounds()

    def _rounds(self) -> Iterator[None]:
        if self._is_opening:
            yield from self._open()
        while True:
            gains = dict.fromkeys(self._plans, (0.0, 0.0))
            plans = self._judges[:1] if isinstance(self._judges[0], Permutation) else self._plans
            for plan in plans:
                before = self.best
                part = 1 if plan is plans[0] else _RUNNER_UP
                yield from self._round(plan, int(self._length * part), self.best)
                gains[plan] = before.violation - self.best.violation, before.cost - self.best.cost
            if not any(map(any, gains.values())):
                self._load_weights.rotate(-1)
            self._plans.sort(key=gains.__getitem__, reverse=True)
            self._length *= _GROWTH

    def _open(self) -> Iterator[None]:
        """Orders the jobs. From there, each plan has an equal chance to take the lead."""
        self._is_opening = False
        self._heat[self._job_list] = _HEAT_OF_JOBS
        self._length *= _OPENING
        yield from self._round(self._job_list, int(self._length), self.best)
        origin, results = self.best, {}
        for plan in self._plans:
            yield from self._round(plan, int(self._length / 2), origin)
            results[plan] = self.latest[:2]
        self._plans.sort(key=results.__getitem__)

    def _round(self, plan: Plan, length: int, source: Schedule) -> Iterator[None]:
        """A round that ends worse than it began was too hot."""
        plan.load_weight = self._load_weights[0]
        plan.load(source.modes, source.starts)
        origin = reported = plan.schedule()
        hot = self._heat[plan] * self._unit
        annealing = Round(plan, hot, hot / _COOLING, length, self._penalty)
        while not annealing.is_over():
            found = annealing.advance(_STEP)
            if found[:2] < reported[:2]:
                reported = found
                if plan is self._judges[0]:
                    self.best = min(self.best, found)
                else:
                    self.offer(found.modes, found.starts)
            yield
        last = plan.schedule()
        self.latest = self.offer(last.modes, last.starts)
        heat = self._heat[plan] * (0.5 if last[:2] > origin[:2] else 1.5)
        self._heat[plan] = max(_LEAST_HEAT, min(heat, _MOST_HEAT))


def _suits_graph(instance: Instance) -> bool:
    """Every task takes a machine, or nothing; and none takes one twice."""
    for mode in instance.modes():
        machines = [
            use.resource for use in mode.uses if instance.resources[use.resource].is_machine
        ]
        if len(set(machines)) < max(len(machines), bool(mode.uses)):
            return False
    return not instance.back_arcs


def _suits_job_list(instance: Instance) -> bool:
    """The cost is a sum, and most tasks belong to jobs of which none is half of them."""
    count = len(instance.tasks)
    sizes = [len(job) for job in instance.jobs() if 1 < len(job) <= count // 2]
    is_sum = sum(bool(task.curves) for task in instance.tasks) > 1
    return is_sum and len(sizes) > 2 and 2 * sum(sizes) > count


def _is_flow_shop(instance: Instance) -> bool:
    """Several jobs have one route, which has no machine twice."""
    if any(len(task.modes) > 1 for task in instance.tasks):
        return False
    jobs = [[instance.tasks[task].modes[0] for task in job] for job in instance.jobs()]
    routes = {tuple(tuple(use.resource for use in mode.uses) for mode in job) for job in jobs}
    machines = [machine for step in min(routes) for machine in step]
    is_one_route = len(routes) == 1 and len(set(machines)) == len(machines)
    return is_one_route and len(jobs) > 1 and len(jobs[0]) > 1
