"""What concerns one task alone: where its times lie from its start, and when it may start."""

from __future__ import annotations

from fzn_solver.model.normal import NormalModel
from fzn_solver.model.structure import Element
from fzn_solver.search.scheduling.instance import FAR, Mode
from fzn_solver.search.scheduling.reading.allowance import Allowance
from fzn_solver.search.scheduling.reading.evaluation import Evaluator
from fzn_solver.search.scheduling.reading.rules import ORIGIN, Difference, Rule
from fzn_solver.standard import deque


def set_offsets(evaluator: Evaluator, task: int, roots: dict[Mode, int], ties: list[Rule]) -> None:
    """A time that no equation reaches from a mode's root, as of an absent copy, has none. An
    equation with an open term, such as a duration that only the end defines, comes last."""
    links: dict[Mode, dict[int, list[Difference]]] = {mode: {} for mode in roots}
    for rule in ties:
        tie = rule.differences[0]
        evaluator.allowance.take(len(roots) // 2)
        for mode in evaluator.bound_modes(rule, task):
            links[mode].setdefault(tie.earlier, []).append(tie)
    for mode, root in roots.items():
        mode.offsets[root] = 0
        pending = deque(links[mode].get(root, ()))
        vague: list[Difference] = []
        while pending or vague:
            is_last_resort = not pending
            tie = vague.pop() if is_last_resort else pending.popleft()
            unknown = tie.extras.keys() - mode.values.keys()
            if unknown and not is_last_resort:
                vague.append(tie)
            elif tie.later not in mode.offsets:
                mode.offsets[tie.later] = mode.offsets[tie.earlier] + evaluator.lag(tie, mode, mode)
                pending += links[mode].get(tie.later, ())
            elif len(unknown) == 1:
                _solve(tie, mode, unknown.pop())


def _solve(tie: Difference, mode: Mode, unknown: int) -> None:
    rest = tie.limit + mode.offsets[tie.later] - mode.offsets[tie.earlier]
    rest -= sum(weight * mode.values[x] for x, weight in tie.extras.items() if x != unknown)
    mode.values[unknown] = rest // tie.extras[unknown]


def apply_domains(model: NormalModel, mode: Mode, allowance: Allowance) -> None:
    for point, offset in mode.offsets.items():
        ranges, (lo, hi) = model.domain(point).ranges, model.bounds(point)
        allowance.take(1 + len(ranges) // 4)
        mode.release = max(mode.release, lo - offset)
        mode.deadline = min(mode.deadline, hi - offset)
        for at in range(1, len(ranges)):
            mode.pauses.append((ranges[at - 1][1] + 1 - offset, ranges[at][0] - 1 - offset))


def apply_rule(evaluator: Evaluator, task: int, rule: Rule) -> None:
    """Of a rule that compares a task with constants: it forbids a range of starts."""
    for mode in evaluator.bound_modes(rule, task):
        evaluator.allowance.take(1)
        lo, hi = -FAR, FAR
        for difference in rule.differences:
            point = max(difference.earlier, difference.later)
            if point not in mode.offsets:
                break
            lo, hi = _refuted(difference, evaluator.lag(difference, mode, mode), mode, lo, hi)
        else:
            # Propagation has allowed the mode. An equation that does not is about an absent value.
            if not rule.is_equation or lo > mode.release or hi < mode.deadline:
                _forbid(mode, lo, hi)


def _refuted(difference: Difference, lag: int, mode: Mode, lo: int, hi: int) -> tuple[int, int]:
    if difference.later == ORIGIN:
        return max(lo, 1 - lag - mode.offsets[difference.earlier]), hi
    return lo, min(hi, lag - 1 - mode.offsets[difference.later])


def apply_calendar(modes: list[Mode], lookup: Element, allowance: Allowance) -> None:
    """Of a table that a time indexes: a mode starts only where the table has its value."""
    (scale, index, shift), point = lookup.result, lookup.selector[1]
    for mode in modes:
        if point in mode.offsets and (not scale or index in mode.values):
            allowance.take(len(lookup.items) // 20)
            wanted = scale * mode.values.get(index, 0) + shift
            for start, item in enumerate(lookup.items, lookup.first - mode.offsets[point]):
                if not item[0] and item[2] != wanted:
                    joins = bool(mode.pauses) and mode.pauses[-1][1] == start - 1
                    mode.pauses.append((mode.pauses.pop()[0] if joins else start, start))


def _forbid(mode: Mode, lo: int, hi: int) -> None:
    if lo <= mode.release and hi < mode.deadline:
        mode.release = max(mode.release, hi + 1)
    elif hi >= mode.deadline:
        mode.deadline = min(mode.deadline, max(lo, mode.release) - 1)
    elif lo <= hi:
        mode.pauses.append((lo, hi))
