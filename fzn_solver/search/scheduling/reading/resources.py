"""The resources that globals state, and the machines and set-ups that disjunctions amount to."""

from __future__ import annotations

from fzn_solver.budget.steps import paced, spend
from fzn_solver.model.structure import Resource, negative
from fzn_solver.search.scheduling.instance import Claim, Facility, Instance, Mode, Use
from fzn_solver.search.scheduling.reading.allowance import Allowance
from fzn_solver.search.scheduling.reading.evaluation import Evaluator
from fzn_solver.search.scheduling.reading.precedences import relatives
from fzn_solver.search.scheduling.reading.rules import Rule
from fzn_solver.search.scheduling.reading.timeline import Slot, Timeline
from fzn_solver.standard import Iterator, Mapping

_MOST_LANES = 64  # that one task takes
_NEARLY_ALL = 0.7  # MiniZinc drops the disjunctions that the windows settle

Gaps = dict[Claim, dict[Claim, int]]  # the least time from one claim to a later rival


def lanes_of(evaluator: Evaluator, timeline: Timeline, slot: Slot, mode: Mode) -> range:
    """Those that a mode takes; none if it is absent."""
    constraint = timeline.constraints[slot.constraint]
    evaluator.allowance.take(2)
    duration, demand, presence, lane, lanes = (evaluator.least(x, mode.values) for x in slot[2:])
    is_elsewhere = isinstance(constraint, Resource) and lane != 0
    is_felt = presence and demand > 0 and (duration > 0 or constraint.is_strict)
    return range(lane, lane + min(lanes, _MOST_LANES)) if is_felt and not is_elsewhere else range(0)


def add_resources(instance: Instance, evaluator: Evaluator, timeline: Timeline) -> None:
    numbers: dict[tuple[int, int], int] = {}
    for slot in paced(timeline.slots):
        constraint = timeline.constraints[slot.constraint]
        scale, point, time = slot.start
        for mode in instance.tasks[timeline.task_of[point]].modes if scale else [Mode({})]:
            for lane in lanes_of(evaluator, timeline, slot, mode):
                number = numbers.setdefault((slot.constraint, lane), len(numbers))
                if number == len(instance.resources):
                    limit = constraint.capacity if isinstance(constraint, Resource) else (0, 0, 1)
                    instance.resources.append(Facility(-evaluator.least(negative(limit), {})))
                length, demand = (evaluator.least(x, mode.values) for x in slot[2:4])
                if not scale:
                    instance.resources[number].reserved.append((time, time + length, demand))
                elif point in mode.offsets:
                    mode.uses.append(Use(number, mode.offsets[point], length, demand))
    _classify(instance, evaluator.allowance)


def _classify(instance: Instance, allowance: Allowance) -> None:
    """A resource that never has room for two is a machine, and what it reserves is a pause."""
    users: list[list[tuple[Mode, Use]]] = [[] for _ in instance.resources]
    for mode in instance.modes():
        for use in mode.uses:
            users[use.resource].append((mode, use))
    for resource, uses in zip(instance.resources, users, strict=True):
        demands = sorted(use.demand for _, use in uses)
        resource.is_machine = len(demands) < 2 or demands[0] + demands[1] > resource.capacity
        for mode, use in uses:
            allowance.take(len(resource.reserved) // 4)
            if use.demand > resource.capacity:  # so that the mode is always in violation
                mode.deadline = mode.release - 1
            if resource.is_machine:
                mode.pauses += [
                    (begin - use.offset - use.length + 1, end - use.offset - 1)
                    for begin, end, demand in resource.reserved
                    if demand + use.demand > resource.capacity and end - begin + use.length > 1
                ]
        if resource.is_machine:
            resource.reserved = []


def add_disjunctions(
    instance: Instance, evaluator: Evaluator, task_of: Mapping[int, int], rules: list[Rule]
) -> None:
    gaps: Gaps = {}
    for rule in rules:
        onward, back = rule.differences
        pairs = evaluator.bound_pairs(rule, task_of[back.later], task_of[onward.later])
        spend(100 + 50 * len(pairs))
        for one, other in pairs:
            try:
                first, second = (one, one.offsets[back.later]), (other, other.offsets[onward.later])
                there = one.offsets[onward.earlier] - first[1] + evaluator.lag(onward, one, other)
                here = other.offsets[back.earlier] - second[1] + evaluator.lag(back, other, one)
            except KeyError:
                continue
            if there + here > 1 and not _is_absorbed(instance, first, second, there, here):
                _widen(gaps, first, second, there)
                _widen(gaps, second, first, here)
    _join_machines(instance, gaps, evaluator.allowance)
    for clique in _cliques(instance, gaps, evaluator.allowance) if gaps else ():
        _add_machine(instance, clique, gaps)


def _join_machines(instance: Instance, gaps: Gaps, allowance: Allowance) -> None:
    """A rival of nearly all that a machine does, such as its maintenance, takes that machine."""
    users: dict[int, dict[Claim, int]] = {}  # by machine, with the length of each
    for mode in instance.modes():
        for use in mode.uses:
            if instance.resources[use.resource].is_machine:
                users.setdefault(use.resource, {})[mode, use.offset] = use.length
    for claim in [claim for claim in gaps if not claim[0].uses] if users else ():
        for number, lengths in users.items():
            allowance.take(1 + len(lengths) // 10)
            rivals = [other for other in lengths if other in gaps[claim]]
            if len(rivals) >= _NEARLY_ALL * len(lengths):
                length = min(gaps[claim][other] for other in rivals)
                claim[0].uses.append(Use(number, claim[1], length))
                lengths[claim] = length
                for other in rivals:
                    there, here = gaps[claim].pop(other), gaps[other].pop(claim)
                    _is_absorbed(instance, claim, other, there, here)
    for claim in [claim for claim, row in gaps.items() if not row]:
        del gaps[claim]


def _widen(gaps: Gaps, before: Claim, after: Claim, gap: int) -> None:
    row = gaps.setdefault(before, {})
    row[after] = max(row.get(after, 0), gap)


def _is_absorbed(instance: Instance, first: Claim, second: Claim, there: int, here: int) -> bool:
    """Whether a resource keeps the two apart, if need be with set-up times."""
    for one in first[0].uses:
        for other in second[0].uses:
            if one.resource == other.resource and (one.offset, other.offset) == (
                first[1],
                second[1],
            ):
                resource = instance.resources[one.resource]
                if resource.is_machine:
                    if there > one.length:
                        _widen(resource.setups, first, second, there - one.length)
                    if here > other.length:
                        _widen(resource.setups, second, first, here - other.length)
                    return True
                is_too_much = one.demand + other.demand > resource.capacity
                if is_too_much and there <= one.length and here <= other.length:
                    return True
    return False


def _cliques(instance: Instance, gaps: Gaps, allowance: Allowance) -> Iterator[list[Claim]]:
    """A greedy cover of the rivalries. Claims that can never meet may share a machine too."""
    claims = list(gaps)
    allowance.take(len(claims) ** 2 // 2000)  # for sets of bits
    bits = {claim: 1 << at for at, claim in enumerate(claims)}
    uncovered = [sum(map(bits.__getitem__, gaps[claim])) for claim in paced(claims)]
    apart = _never_meeting(instance, gaps)
    welcome = [rivals | others for rivals, others in zip(uncovered, apart, strict=True)]
    for seed in range(len(claims)):
        while uncovered[seed]:
            members, candidates, wanted = [seed], welcome[seed] & ~(1 << seed), uncovered[seed]
            while choice := candidates & wanted:
                member = (choice & -choice).bit_length() - 1
                members.append(member)
                candidates &= welcome[member] & ~(1 << member)
                wanted |= uncovered[member]
            allowance.take(len(members) * (2 + len(members) // 20))
            covered = sum(1 << member for member in members)
            for member in members:
                uncovered[member] &= ~covered
            yield [claims[member] for member in members]


def _never_meeting(instance: Instance, gaps: Gaps) -> list[int]:
    """By claim, as bits: those whose order the precedences or the windows settle."""
    tasks = {mode: number for number, task in enumerate(instance.tasks) for mode in task.modes}
    bits = [0] * len(instance.tasks)
    for at, (mode, _) in paced(enumerate(gaps)):
        bits[tasks[mode]] |= 1 << at
    kin = relatives(instance, bits)
    opens = [mode.release + offset for mode, offset in gaps]
    closes = [claim[0].deadline + claim[1] + min(row.values()) for claim, row in gaps.items()]
    found = [kin[tasks[mode]] for mode, _ in gaps]
    for times, limits in ((opens, closes), ([-t for t in closes], [-t for t in opens])):
        later, ranking = 0, sorted(range(len(times)), key=times.__getitem__)
        for at in sorted(range(len(times)), key=limits.__getitem__, reverse=True):
            while ranking and times[ranking[-1]] >= limits[at]:
                later |= 1 << ranking.pop()
            found[at] |= later
    return found


def _add_machine(instance: Instance, clique: list[Claim], gaps: Gaps) -> None:
    machine, members = Facility(), set(clique)
    for claim in clique:
        spend(5 * len(clique))
        row = {other: gaps[claim][other] for other in members.intersection(gaps[claim])}
        length = min(row.values())
        claim[0].uses.append(Use(len(instance.resources), claim[1], length))
        if setups := {other: gap - length for other, gap in row.items() if gap > length}:
            machine.setups[claim] = setups
    instance.resources.append(machine)
