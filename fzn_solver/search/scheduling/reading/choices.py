"""The modes of each task: the ways of fixing the variables on which its time and uses depend."""

from __future__ import annotations

from contextlib import contextmanager

from fzn_solver.budget.steps import paced, spend
from fzn_solver.search.scheduling.instance import Mode
from fzn_solver.search.scheduling.reading.definitions import Definitions
from fzn_solver.search.scheduling.reading.probe import Probe
from fzn_solver.search.scheduling.reading.rules import ORIGIN, Rule
from fzn_solver.search.scheduling.reading.timeline import Timeline
from fzn_solver.standard import Iterable, Iterator

_MOST_MODES = 64  # of one task
_ALL_MODES = 100_000
_MOST_CHOICES = 200
_DEEPEST = 4


def choices_of(timeline: Timeline, definitions: Definitions, rules: list[Rule]) -> list[list[int]]:
    """By task, with a variable's inputs before it. A variable of the rules belongs to the one task
    that all its rules have in common. A task without resources or rivals chooses nothing."""
    task_of = {**timeline.task_of, ORIGIN: ORIGIN}
    own: dict[int, list[int]] = {}
    for slot in timeline.slots:
        if slot.start[0]:
            own.setdefault(task_of[slot.start[1]], []).extend(x[1] for x in slot[:1:-1] if x[0])
    common: dict[int, set[int]] = {}
    for excuses, differences, is_equation in paced(rules):
        if task_of[differences[0].earlier] == task_of[differences[0].later]:
            if excuses or not is_equation:
                continue
        tasks = {task_of[differences[0].earlier], task_of[differences[0].later]} - {ORIGIN}
        if len(differences) == len(tasks) == 2:
            own.update((task, []) for task in tasks if task not in own)
        for terms in [each.terms for each in excuses] + [each.extras for each in differences]:
            for index in terms or ():
                common[index] = common.get(index, tasks) & tasks
    pending = [index for index, tasks in common.items() if len(tasks) == 2]
    for index in pending:
        spend(50)
        for source in definitions.inputs(index):
            pending += [source] * (source not in common)
            common[source] = common.get(source, common[index]) & common[index]
    for index, tasks in common.items():
        is_narrow = timeline.width(index) < _MOST_MODES or definitions.inputs(index)
        if len(tasks) == 1 and min(tasks) in own and is_narrow:
            own[min(tasks)].append(index)
    derived = _derived_extents(rules)
    return [
        _with_inputs([x for x in own.get(task, ()) if x not in derived], timeline, definitions)
        for task in paced(range(len(timeline.points)))
    ]


def _derived_extents(rules: list[Rule]) -> set[int]:
    """With `d = e - s` and `e = s + p` in each mode, `d` follows, though not by propagation."""
    ties = [rule.differences[0] for rule in paced(rules) if rule.is_equation]
    by_mode = {tie[:2] for tie in ties if not tie.extras}
    return {x for tie in ties if tie[:2] in by_mode and len(tie.extras) == 1 for x in tie.extras}


def _with_inputs(indices: Iterable[int], timeline: Timeline, definitions: Definitions) -> list[int]:
    found: dict[int, None] = {}

    def add(index: int, depth: int) -> None:
        if index not in found and index not in timeline.task_of and timeline.width(index):
            inputs = definitions.inputs(index) if depth < _DEEPEST else []
            if timeline.task_of.keys().isdisjoint(inputs):
                for source in inputs:
                    add(source, depth + 1)
            found[index] = None

    for index in indices:
        add(index, 0)
    return sorted(found, key=lambda index: timeline.width(index) > _MOST_MODES)[:_MOST_CHOICES]


def modes_of(probe: Probe, choices: list[list[int]]) -> list[list[Mode]]:
    """Also drops the choices that always follow from earlier ones."""
    most = max(2, min(_MOST_MODES, _ALL_MODES // len(choices)))
    modes = []
    for indices in paced(choices):
        leaves = _Enumeration(probe, indices, most)
        modes.append([Mode(values) for values in leaves.found])
        indices[:] = [index for index in indices if index in leaves.branched]
    return modes


@contextmanager
def assuming(probe: Probe, mode: Mode, choices: list[int]) -> Iterator[None]:
    for index in choices:
        probe.assume(index, mode.values[index])
    yield
    for _ in choices:
        probe.retract()


class _Enumeration:
    """Depth first. A variable with more values than there may be modes takes only its least."""

    def __init__(self, probe: Probe, indices: list[int], most: int) -> None:
        self._probe = probe
        self._indices = indices
        self._most = most
        self._failures_left = 4 * most
        self.found: list[dict[int, int]] = []
        self.branched: set[int] = set()
        self._branch(0)

    def _branch(self, first: int) -> None:
        probe = self._probe
        for at in range(first, len(self._indices)):
            options = probe.options(self._indices[at], _MOST_MODES + 1)
            if len(options) > 1:
                break
        else:
            self.found.append(probe.fixed() | {x: probe.bounds(x)[0] for x in self._indices})
            return
        self.branched.add(self._indices[at])
        count = len(self.found)
        for value in options:
            has_enough = len(options) > _MOST_MODES and len(self.found) > count
            if has_enough or len(self.found) >= self._most or not self._failures_left:
                return
            if probe.assume(self._indices[at], value):
                self._branch(at + 1)
            else:
                self._failures_left -= 1
            probe.retract()
