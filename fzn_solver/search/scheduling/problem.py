"""An `Instance` as flat arrays, with time running forwards or backwards."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import announce, spend
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, Keyed, Value, floor_div, vector
from cython.cimports.fzn_solver.search.scheduling.records import (
    FlatArc,
    FlatMode,
    FlatPiece,
    FlatResource,
    FlatUse,
    Stretch,
)

from fzn_solver.search.scheduling.instance import FAR, Arc, Claim, Facility, Instance, Mode, Piece
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Callable


class Problem:
    """Modes are numbered through all tasks. In the mirror image a start is negated."""

    if TYPE_CHECKING:
        first_mode: vector[Index]  # by task, and one more
        modes: vector[FlatMode]
        uses: vector[FlatUse]
        resources: vector[FlatResource]
        reserved: vector[vector[Stretch]]  # by resource
        setups: vector[Value]
        pauses: vector[Stretch]
        predecessors: vector[vector[FlatArc]]  # these three by task
        successors: vector[vector[FlatArc]]
        back_arcs: vector[vector[FlatArc]]  # to earlier tasks that must not be too much earlier
        lags: vector[Value]
        pieces: vector[vector[FlatPiece]]  # by task
        spendings: vector[Keyed]  # an amount and its budget
        budgets: vector[Value]
        budget_weights: vector[float]  # what turns an excess into time
        spenders: vector[vector[Index]]  # by budget
        masses: vector[float]  # by task: its part of the least work of all
        flexible: vector[Index]  # the tasks with a choice of modes
        costly: vector[Index]  # those with pieces
        ideals: vector[Keyed]  # the cheapest end of each task that can be too early
        jobs: vector[vector[Index]]  # those with several tasks
        setup: Callable[[Index, Index, Index], Value]  # on a machine, between two slots
        mode_count: Callable[[Index], Index]

    def __init__(self, instance: Instance, is_mirrored: bool = False) -> None:
        self.count = len(instance.tasks)
        slots: list[dict[Claim, int]] = [{} for _ in instance.resources]
        for number, task in enumerate(instance.tasks):
            self.first_mode.push_back(self.modes.size())
            if len(task.modes) > 1:
                self.flexible.push_back(number)
            for mode in task.modes:
                self._add_mode(mode, is_mirrored)
                self._add_uses(number, mode, instance.resources, slots, is_mirrored)
        self.first_mode.push_back(self.modes.size())
        for resource, claims in zip(instance.resources, slots, strict=True):
            self._add_resource(resource, claims, is_mirrored)
        self._add_masses()
        self._add_arcs(instance, is_mirrored)
        self._add_costs(instance)
        if is_mirrored:
            self.ideals.clear()
        self._add_budgets(instance)
        for job in instance.jobs():
            if 1 < len(job) <= self.count // 2:
                self.jobs.emplace_back()
                for member in job:
                    self.jobs.back().push_back(member)

    def _add_mode(self, mode: Mode, is_mirrored: bool) -> None:
        spend(100 + 10 * len(mode.pauses))
        flat = cython.address(self.modes.emplace_back())
        flat.release, flat.deadline = _oriented(mode.release, mode.deadline, is_mirrored)
        begin = min([use.offset for use in mode.uses], default=0)
        flat.begin, flat.end = _oriented(begin, mode.span, is_mirrored)
        flat.cost = mode.cost
        flat.first_pause = self.pauses.size()
        flat.end_pause = self._add_pauses(mode.pauses, is_mirrored)
        flat.end_closed = self._add_pauses(mode.closed, is_mirrored)
        flat.period, flat.phase = mode.period, _oriented(0, mode.period - 1, is_mirrored)[0]
        flat.first_spending = self.spendings.size()
        for budget, amount in mode.spending.items():
            self.spendings.push_back(Keyed(amount, budget))
        flat.end_spending = self.spendings.size()

    def _add_pauses(self, ranges: list[tuple[int, int]], is_mirrored: bool) -> int:
        """Merges them, and gives their end."""
        first: Index = self.pauses.size()
        for lo, hi in sorted([_oriented(lo, hi, is_mirrored) for lo, hi in ranges]):
            if self.pauses.size() > first and lo <= self.pauses.back().end:
                self.pauses.back().end = max(self.pauses.back().end, hi + 1)
            else:
                self.pauses.push_back(Stretch(lo, hi + 1, 0))
        return self.pauses.size()

    def _add_uses(
        self,
        task: Index,
        mode: Mode,
        resources: list[Facility],
        slots: list[dict[Claim, int]],
        is_mirrored: bool,
    ) -> None:
        owner = cython.address(self.modes.back())
        owner.first_use = owner.end_machine = self.uses.size()
        for is_machine in (True, False):
            for resource, offset, length, demand in mode.uses:
                if resources[resource].is_machine == is_machine:
                    use = cython.address(self.uses.emplace_back())
                    use.begin, use.end = _oriented(offset, offset + length, is_mirrored)
                    use.demand, use.task, use.resource = demand, task, resource
                    use.slot = slots[resource].setdefault((mode, offset), len(slots[resource]))
                    owner.work += length * demand / resources[resource].capacity
                    owner.end_machine += is_machine
        owner.end_use = self.uses.size()

    def _add_resource(self, resource: Facility, slots: dict[Claim, int], is_mirrored: bool) -> None:
        flat = cython.address(self.resources.emplace_back())
        flat.capacity, flat.first_setup, flat.slots = resource.capacity, self.setups.size(), 0
        if resource.setups:
            self.has_setups = True
            flat.slots = len(slots)
            announce(8 * len(slots) ** 2)
            self.setups.resize(flat.first_setup + len(slots) ** 2)
        for before, times in resource.setups.items():
            spend(5 * len(times))
            row: Value = slots[before]
            for after, time in times.items():
                column: Value = slots[after]
                at = column * flat.slots + row if is_mirrored else row * flat.slots + column
                self.setups[flat.first_setup + at] = time
                flat.longest_setup = max(flat.longest_setup, self.setups[flat.first_setup + at])
        self.reserved.emplace_back()
        for begin, end, demand in resource.reserved:
            begin, end = _oriented(begin, end, is_mirrored)
            self.reserved.back().push_back(Stretch(begin, end, demand))

    def _add_masses(self) -> None:
        ranges = [range(self.first_mode[at], self.first_mode[at + 1]) for at in range(self.count)]
        works = [min([self.modes[mode].work for mode in modes]) for modes in ranges]
        total = sum(works) or 1
        for work in works:
            self.masses.push_back(work / total)

    def _add_arcs(self, instance: Instance, is_mirrored: bool) -> None:
        self.predecessors.resize(self.count)
        self.successors.resize(self.count)
        self.back_arcs.resize(self.count)
        self.has_back_arcs = bool(instance.back_arcs)
        for arc in instance.arcs:
            self._view(arc, not is_mirrored, self.successors.data())
            self._view(arc, is_mirrored, self.predecessors.data())
            self._add_lags(arc)
        for arc in instance.back_arcs:
            self._view(arc, not is_mirrored, self.back_arcs.data())
            self._add_lags(arc)

    def _view(
        self, arc: Any, is_from_before: cython.bint, arcs: cython.pointer[vector[FlatArc]]
    ) -> cython.void:
        """Lists the arc at one of its ends. Its lags are the next to be added."""
        width = len(arc.lags[0])
        ends = [(arc.before, width * (len(arc.lags) > 1)), (arc.after, int(width > 1))]
        task: Index
        (task, own_stride), (other, other_stride) = ends if is_from_before else ends[::-1]
        flat = cython.address(arcs[task].emplace_back())
        flat.other, flat.own_stride, flat.other_stride = other, own_stride, other_stride
        skipped = own_stride * self.first_mode[task] + other_stride * self.first_mode[other]
        flat.base = self.lags.size() - skipped

    def _add_lags(self, arc: Arc) -> None:
        for row in arc.lags:
            spend(50 + len(row))
            for lag in row:
                self.lags.push_back(lag)

    def _add_costs(self, instance: Instance) -> None:
        self.pieces.resize(self.count)
        slopes = []
        for number, task in enumerate(instance.tasks):
            for curve in task.curves:
                self._add_curve(number, curve)
            if task.curves:
                self.costly.push_back(number)
                self._add_ideal(number)
                slopes.append(sum([_steepness(curve) for curve in task.curves]))
        lengths = [use.length for mode in instance.modes() for use in mode.uses]
        costs = [[mode.cost for mode in task.modes] for task in instance.tasks]
        self.mean_length = max(_mean(lengths), 1)
        self.mean_slope = _mean(slopes)
        self.mean_saving = _mean([max(each) - min(each) for each in costs if len(each) > 1])
        self.makespan = NONE
        if self.costly.size() == 1 and self.pieces[self.costly[0]].size() == 1:
            self.makespan = self.costly[0] if self.pieces[self.costly[0]][0].slope > 0 else NONE
        curves = [curve for task in instance.tasks for curve in task.curves]
        self.is_convex_sum = self.makespan == NONE and bool(curves) and all(map(_rises, curves))

    def _add_ideal(self, task: Index) -> None:
        ends = sorted([piece.time for piece in self.pieces[task]])
        costs = [self.cost_at(task, end) for end in ends]
        if min(costs) < costs[0]:
            self.ideals.push_back(Keyed(ends[costs.index(min(costs))], task))

    def _add_curve(self, task: Index, curve: list[Piece]) -> None:
        edges = [-4 * FAR, *[piece.time for piece in curve[1:]], 4 * FAR]
        for at, piece in enumerate(curve):
            flat = cython.address(self.pieces[task].emplace_back())
            flat.since, flat.until = edges[at], edges[at + 1]
            flat.time, flat.value, flat.slope = piece

    def _add_budgets(self, instance: Instance) -> None:
        amounts: list[list[int]] = [[] for _ in instance.budgets]
        self.spenders.resize(len(instance.budgets))
        for number, task in enumerate(instance.tasks):
            for budget in sorted({budget for mode in task.modes for budget in mode.spending}):
                self.spenders[budget].push_back(number)
                amounts[budget].append(max([mode.spending.get(budget, 0) for mode in task.modes]))
        for limit, most in zip(instance.budgets, amounts, strict=True):
            self.budgets.push_back(limit)
            self.budget_weights.push_back(self.mean_length / max(_mean(most), 1))

    def after_pauses(self, mode: cython.pointer[FlatMode], start: Value) -> Value:
        """The first start from this one that the mode's calendar allows."""
        while mode.first_pause < mode.end_closed:
            start = self._skip(mode.first_pause, mode.end_pause, start)
            if not mode.period:
                break
            time = start - mode.period * floor_div(start - mode.phase, mode.period)
            wait = self._skip(mode.end_pause, mode.end_closed, time) - time
            if not wait:
                break
            start += wait
        return start

    def _skip(self, first: Index, end: Index, time: Value) -> Value:
        last = end
        while first < last:
            middle = (first + last) >> 1
            if self.pauses[middle].end <= time:
                first = middle + 1
            else:
                last = middle
        return self.pauses[first].end if first < end and self.pauses[first].begin <= time else time

    def cost_at(self, task: Index, end: Value) -> cython.double:
        cost: cython.double = 0
        for at in range(self.pieces[task].size()):
            piece = cython.address(self.pieces[task][at])
            if piece.since <= end < piece.until:
                cost += piece.value + piece.slope * (end - piece.time)
        return cost

    def slope_at(self, task: Index, end: Value) -> cython.double:
        slope: cython.double = 0
        for at in range(self.pieces[task].size()):
            piece = cython.address(self.pieces[task][at])
            if piece.since <= end < piece.until:
                slope += piece.slope
        return slope


def _oriented(lo: int, hi: int, is_mirrored: bool) -> tuple[int, int]:
    return (-hi, -lo) if is_mirrored else (lo, hi)


def _mean(values: list[float] | list[int]) -> float:
    return sum(values) / max(len(values), 1)


def _rises(curve: list[Piece]) -> bool:
    """Whether it is convex and never falls."""
    slopes = [0, *[piece.slope for piece in curve]]
    return slopes == sorted(slopes)


def _steepness(curve: list[Piece]) -> float:
    """A jump, as for a late job, is spread over the whole of the time before it."""
    if curve[-1].slope:
        return abs(curve[-1].slope)
    return abs(curve[-1].value - curve[0].value) / max(curve[-1].time - curve[0].time, 1)
