"""Reads a scheduling problem from the constraints of a model, never from its names.

The result may lack constraints, or be stricter in rare corners. It only guides the engine.
"""

from __future__ import annotations

import gc
from random import Random

from fzn_solver.budget.steps import paced
from fzn_solver.model.incidence import Incidence
from fzn_solver.presolve.objective import unfold_objective
from fzn_solver.search.scheduling.census import Census
from fzn_solver.search.scheduling.instance import Instance, Mode, Task
from fzn_solver.search.scheduling.reading import windows
from fzn_solver.search.scheduling.reading.allowance import Allowance, TooIntricateError
from fzn_solver.search.scheduling.reading.budgets import Budgets
from fzn_solver.search.scheduling.reading.calendars import add_shifts, periods_of
from fzn_solver.search.scheduling.reading.choices import assuming, choices_of, modes_of
from fzn_solver.search.scheduling.reading.costs import add_costs, add_curve
from fzn_solver.search.scheduling.reading.definitions import Definitions
from fzn_solver.search.scheduling.reading.evaluation import Evaluator
from fzn_solver.search.scheduling.reading.precedences import add_arcs, arc_of
from fzn_solver.search.scheduling.reading.probe import Probe
from fzn_solver.search.scheduling.reading.resources import add_disjunctions, add_resources, lanes_of
from fzn_solver.search.scheduling.reading.rules import ORIGIN, Difference, Resolver, Rule
from fzn_solver.search.scheduling.reading.statements import Statements
from fzn_solver.search.scheduling.reading.timeline import Slot, Timeline
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import NamedTuple

_SAMPLE = 40  # conditional precedences that show whether they come in disjunctions


class Reading(NamedTuple):
    instance: Instance
    choices: list[list[int]]  # by task, the variables that tell its modes apart
    weights: dict[int, int]  # of the objective


def recognise(space: Workspace, census: Census) -> Reading | None:
    """The root must be settled."""
    precedences = census.precedences
    incidence = Incidence(space.model)
    statements = Statements(space.model, incidence)
    if not _has_disjunctions(statements, precedences):
        if not census.starts:
            return None
        precedences = []
    ordered = [x for _, *xs in precedences for x in xs]
    was_collecting = gc.isenabled()
    gc.disable()  # reading makes many objects and no cycles, and collection would double its time
    try:
        return _Reader(space, incidence, statements, ordered, census.tasks).read()
    except TooIntricateError:
        return None
    finally:
        space.engine.backtrack(0)
        if was_collecting:
            gc.enable()


def _has_disjunctions(statements: Statements, precedences: list[tuple[int, int, int]]) -> bool:
    """Routes and packings have such rows too, and must not pay for a whole reading."""
    resolver = Resolver(statements, {x: 0 for _, *xs in paced(precedences) for x in xs}, set())
    sample = Random(0).sample(precedences, min(len(precedences), _SAMPLE))
    rules = resolver.rules([row for place, _, _ in sample for row in statements.at(place)])
    return any(len(rule.differences) == 2 for rule in rules)


class _Reader:
    def __init__(
        self,
        space: Workspace,
        incidence: Incidence,
        statements: Statements,
        ordered: list[int],
        tasks: int,
    ) -> None:
        self._model = space.model
        self._incidence = incidence
        self._definitions = Definitions(space.model, statements)
        self._allowance = Allowance(tasks)
        self._probe = Probe(space.engine, space.variables, self._allowance)
        timeline = Timeline(space.model, statements, self._definitions, ordered, self._probe)
        self._timeline = timeline
        self._resolver = Resolver(statements, timeline.task_of, timeline.amounts)
        self._rules = list(self._resolver.rules([x for xs in timeline.rows.values() for x in xs]))
        self._rules += self._rules_of_maxima()

    def _rules_of_maxima(self) -> list[Rule]:
        times = self._timeline.task_of
        return [
            Rule((), (Difference(index if scale else ORIGIN, result[1], {}, -offset),))
            for result, items in self._timeline.maxima
            for scale, index, offset in items
            if result[1] in times and (not scale or index in times)
        ]

    def read(self) -> Reading | None:
        model, timeline = self._model, self._timeline
        if not timeline.points:
            return None
        cost = unfold_objective(model, self._incidence)
        choices = choices_of(timeline, self._definitions, self._rules)
        probe, allowance = self._probe, self._allowance
        allowance.allow_disjunctions(sum(len(rule.differences) > 1 for rule in self._rules))
        probe.report_too(sorted({*cost.weights}.union(*choices)))
        modes = modes_of(probe, choices)
        if not all(modes):
            return None
        instance = Instance([Task(each) for each in modes])
        evaluator = Evaluator(model, self._definitions, modes, allowance)
        self._add_times(instance, evaluator)
        if not instance.size():
            return None
        for task, period in periods_of(model, timeline.task_of).items():
            for mode in modes[task]:
                with assuming(probe, mode, choices[task]):
                    add_shifts(probe, mode, period)
        owners = {
            index: task
            for task, indices in [*enumerate(evaluator.attributes), *enumerate(choices)]
            for index in sorted(indices)
            if index not in timeline.task_of
        }
        budgets = Budgets(instance, model, owners)
        budgets.add_rows(self._incidence, self._resolver.resolved | timeline.rows.keys())
        budgets.add_counts()
        budgets.add_ties(choices)
        rest = add_costs(instance, cost, timeline.task_of, owners)
        self._add_curves(instance, probe, choices, rest)
        return Reading(instance, choices, cost.weights) if instance.is_in_range() else None

    def _add_curves(
        self, instance: Instance, probe: Probe, choices: list[list[int]], rest: dict[int, int]
    ) -> None:
        """The terms of the objective that are left over count as their least."""
        neighbours: dict[int, set[int]] = {}
        for _, differences, _ in paced(self._rules if rest else []):
            earlier, later, extras, _ = differences[0]
            for point in {earlier, later} - {ORIGIN}:
                neighbours.setdefault(self._timeline.task_of[point], set()).update(extras)
        for number, task in paced(enumerate(instance.tasks)):
            if rest:
                mode = min(task.modes, key=lambda mode: (not mode.uses, mode.span))
                with assuming(probe, mode, choices[number]):
                    add_curve(task, mode, probe, rest, neighbours.get(number, set()))
        instance.base_cost += sum(w * probe.bounds(x)[w < 0] for x, w in rest.items())

    def _add_times(self, instance: Instance, evaluator: Evaluator) -> None:
        task_of = {**self._timeline.task_of, ORIGIN: ORIGIN}
        ties: list[list[Rule]] = [[] for _ in instance.tasks]
        limits: list[tuple[int, Rule]] = []
        precedences: list[Rule] = []
        disjunctions: list[Rule] = []
        for rule in paced(self._rules):
            one, other = task_of[rule.differences[0].earlier], task_of[rule.differences[0].later]
            if one == other:
                ties[one] += [rule] * rule.is_equation
            elif ORIGIN in (one, other):
                limits.append((max(one, other), rule))
            else:
                (precedences if len(rule.differences) == 1 else disjunctions).append(rule)
        self._add_windows(instance, evaluator, ties, limits)
        add_resources(instance, evaluator, self._timeline)
        arcs = [arc_of(instance, evaluator, task_of, rule) for rule in precedences]
        add_arcs(instance, [arc for arc in arcs if arc is not None])
        add_disjunctions(instance, evaluator, task_of, disjunctions)

    def _add_windows(
        self,
        instance: Instance,
        evaluator: Evaluator,
        ties: list[list[Rule]],
        limits: list[tuple[int, Rule]],
    ) -> None:
        timeline = self._timeline
        slots: list[list[Slot]] = [[] for _ in instance.tasks]
        for slot in timeline.slots:
            if slot.start[0]:
                slots[timeline.task_of[slot.start[1]]].append(slot)
        for number, task in paced(enumerate(instance.tasks)):
            roots = {
                mode: self._root(evaluator, number, slots[number], mode) for mode in task.modes
            }
            windows.set_offsets(evaluator, number, roots, ties[number])
            for mode in task.modes:
                windows.apply_domains(self._model, mode, evaluator.allowance)
        for number, rule in paced(limits):
            windows.apply_rule(evaluator, number, rule)
        for lookup in self._definitions.elements:
            scale, index, _ = lookup.selector
            if scale == 1 and index in timeline.task_of:
                windows.apply_calendar(
                    instance.tasks[timeline.task_of[index]].modes, lookup, evaluator.allowance
                )

    def _root(self, evaluator: Evaluator, task: int, slots: list[Slot], mode: Mode) -> int:
        """The time that counts as the start: one at which the mode takes a resource."""
        points = self._timeline.points[task]
        for slot in slots if len(points) > 1 else ():
            if lanes_of(evaluator, self._timeline, slot, mode):
                return slot.start[1]
        starts = {slot.start[1] for slot in slots if slot.presence[0]}
        return min(points, key=lambda point: (point in starts, point))
