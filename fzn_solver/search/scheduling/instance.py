"""A scheduling problem, free of the way in which a model spelt it.

It is multi-mode RCPSP with time lags, set-up times and calendars. A makespan or a tardiness is a
task that uses nothing, follows the tasks that bound it, and has a cost for its start.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from fzn_solver.standard import NamedTuple

FAR = 1 << 56  # beyond any time, and small enough to be added to itself
NO_LAG = -4 * FAR


class Use(NamedTuple):
    resource: int
    offset: int  # from the start of the task
    length: int
    demand: int = 1


@dataclass(eq=False)
class Mode:
    """One way of doing a task. An absent task has a mode that uses nothing."""

    values: dict[int, int]  # of the model's variables that it fixes
    offsets: dict[int, int] = field(default_factory=dict)  # of time variables, from the start
    uses: list[Use] = field(default_factory=list)
    release: int = -FAR
    deadline: int = FAR  # the latest start
    pauses: list[tuple[int, int]] = field(default_factory=list)  # ranges of forbidden starts
    period: int = 0
    closed: list[tuple[int, int]] = field(default_factory=list)  # likewise, modulo the period
    cost: int = 0
    spending: dict[int, int] = field(default_factory=dict)  # by budget

    @property
    def root(self) -> int:
        """The time variable that is the start."""
        return next(iter(self.offsets))

    @property
    def span(self) -> int:
        return max((use.offset + use.length for use in self.uses), default=0)


class Piece(NamedTuple):
    """From `time` until the next piece, a cost of `value + slope * (end - time)`."""

    time: int
    value: int
    slope: float


@dataclass
class Task:
    modes: list[Mode]
    curves: list[list[Piece]] = field(default_factory=list)  # a first piece also extends leftwards


class Arc(NamedTuple):
    """start[before] + lag <= start[after]"""

    before: int
    after: int
    lags: list[list[int]]  # by the two modes; one row or column stands for all


Claim = tuple[Mode, int]  # a mode, and the offset at which it uses a machine


@dataclass
class Facility:
    """A renewable resource. A machine serves one task at a time."""

    capacity: int = 1
    is_machine: bool = True
    setups: dict[Claim, dict[Claim, int]] = field(
        default_factory=dict
    )  # also if others lie between
    reserved: list[tuple[int, int, int]] = field(default_factory=list)  # begin, end and demand


@dataclass
class Instance:
    tasks: list[Task]
    resources: list[Facility] = field(default_factory=list)
    arcs: list[Arc] = field(default_factory=list)  # without a cycle
    back_arcs: list[Arc] = field(default_factory=list)  # those that close one: maximum lags
    budgets: list[int] = field(default_factory=list)  # the most that all modes together may spend
    base_cost: int = 0

    def modes(self) -> list[Mode]:
        return [mode for task in self.tasks for mode in task.modes]

    def size(self) -> int:
        """The tasks that can use a resource."""
        return sum(any(mode.uses for mode in task.modes) for task in self.tasks)

    def jobs(self) -> list[list[int]]:
        """The tasks that precedences connect, makespans and the like aside, each in their order."""
        leaders = {arc.before for arc in self.arcs}
        groups = {
            number: [number]
            for number, task in enumerate(self.tasks)
            if number in leaders or any(mode.uses for mode in task.modes)
        }
        for before, after, _ in self.arcs:
            if after in groups and groups[before] is not groups[after]:
                small, large = sorted((groups[before], groups[after]), key=len)
                large += small
                groups.update(dict.fromkeys(small, large))
        ranks = {arc.after: rank for rank, arc in enumerate(self.arcs)}
        distinct = {id(group): group for group in groups.values()}.values()
        return [sorted(group, key=lambda task: ranks.get(task, -1)) for group in distinct]

    def has_costs(self) -> bool:
        return any(
            task.curves or len({mode.cost for mode in task.modes}) > 1 for task in self.tasks
        )

    def is_in_range(self) -> bool:
        """Whether no start, load or spending can overflow."""
        modes = self.modes()
        lags = [lag for arc in self.arcs + self.back_arcs for row in arc.lags for lag in row]
        steps = [abs(lag) for lag in lags if lag != NO_LAG]
        steps += [abs(use.offset) + use.length for mode in modes for use in mode.uses]
        steps += [max(row.values()) for each in self.resources for row in each.setups.values()]
        steps += [mode.period for mode in modes]
        steps += [use.demand for mode in modes for use in mode.uses]
        steps += [amount for mode in modes for amount in mode.spending.values()]
        sizes = [abs(time) for mode in modes for time in (mode.release, *mode.offsets.values())]
        sizes += [abs(time) for mode in modes for pause in mode.pauses for time in pause]
        sizes += [abs(x) for each in self.resources for part in each.reserved for x in part]
        sizes += [abs(x) for x in self.budgets] + [each.capacity for each in self.resources]
        sizes += [-mode.deadline for mode in modes]
        return max(sizes) + 64 * len(self.tasks) * max(steps, default=0) < FAR // 16

    def describe(self) -> str:
        modes, tasks = self.modes(), self.tasks
        machines = [each for each in self.resources if each.is_machine]
        counts = {
            "tasks": self.size(),
            "modes": sum(len(task.modes) for task in tasks if len(task.modes) > 1),
            "precedences": len(self.arcs),
            "maximum lags": len(self.back_arcs),
            "machines": len(machines),
            "with set-up times": sum(bool(each.setups) for each in machines),
            "cumulative resources": len(self.resources) - len(machines),
            "modes with pauses": sum(bool(mode.pauses or mode.closed) for mode in modes),
            "budgets": len(self.budgets),
            "costs of time": sum(len(task.curves) for task in tasks),
            "costs of modes": sum(len({mode.cost for mode in task.modes}) > 1 for task in tasks),
        }
        return ", ".join(f"{count} {what}" for what, count in counts.items() if count)


class Schedule(NamedTuple):
    """Of two schedules, the lesser is the better."""

    violation: float
    cost: float
    modes: list[int]  # each numbered within its task
    starts: list[int]
