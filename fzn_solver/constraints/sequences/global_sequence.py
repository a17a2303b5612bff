"""global_sequence: `cover[j]` occurs `lower[j]..upper[j]` times, and each `width` neighbours hold
`least..most` members of `values` (Régin §2.3).

The cardinality constraint and the sliding sum keep their own filters and strengths. Running totals
of the members join them: a window is the difference of two totals, and the last total is shared
out among the counts. So a quota that the rest of the sequence has no room for fails early, and
the totals give learning something to name. The negation is that one of the two parts fails.
"""

from __future__ import annotations

from fzn_solver.constraints.builtins.linear import LINEAR_EQ, LINEAR_LE
from fzn_solver.constraints.cardinality.covers import quota_tally
from fzn_solver.constraints.cardinality.global_cardinality import (
    GLOBAL_CARDINALITY,
    GLOBAL_CARDINALITY_LOW_UP,
)
from fzn_solver.constraints.counting.among import memberships
from fzn_solver.constraints.counting.sliding_sum import SLIDING_SUM
from fzn_solver.constraints.definition import INT, INTS, SET, VARS, Constraint, require
from fzn_solver.constraints.sequences.limits import Limit, checked_limit, limits_by_value
from fzn_solver.lp.relaxer import MOST_TERMS, Relaxer, added
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster
    from fzn_solver.model.intset import IntSet

_MOST_VALUES = 1000  # a larger domain is not searched for values outside the cover


def is_sequence(
    taken: list[int],
    values: IntSet,
    width: int,
    least: int,
    most: int,
    cover: list[int],
    lower: list[int],
    upper: list[int],
) -> bool:
    members = [value in values for value in taken]
    windows = [sum(members[at : at + width]) for at in range(len(taken) - width + 1)]
    return all(least <= window <= most for window in windows) and all(
        lo <= taken.count(value) <= hi for value, lo, hi in zip(cover, lower, upper, strict=True)
    )


def post_sequence(
    p: Poster,
    xs: list[int],
    values: IntSet,
    width: int,
    least: int,
    most: int,
    cover: list[int],
    lower: list[int],
    upper: list[int],
) -> None:
    least, most = _window_limit(width, least, most)
    quotas = limits_by_value(cover, lower, upper)
    flags = _flags(p, xs, values)
    p.post(SLIDING_SUM, least, most, width, flags)
    if p.is_guarded():  # the counts below are free while the guard is open, and refute little
        p.post(GLOBAL_CARDINALITY_LOW_UP, xs, cover, lower, upper)
    counts = {value: p.new_var(0, len(xs)) for value in cover}
    for value, quota in quotas.items():
        p.bound(counts[value], *quota)
    p.unguarded().post(GLOBAL_CARDINALITY, xs, cover, list(counts.values()))
    if width <= len(xs) and least <= most and not p.engine.failed:
        total = _post_totals(p, flags, width, least, most)
        needed = _share_out(p, xs, values, total, counts, quotas)
        room = _room(len(xs), width, least, most)
        if max(needed.least, room.least) > min(needed.most, room.most):
            p.fail()  # refutes a guard before it bounds the counts


def post_broken_sequence(
    p: Poster,
    xs: list[int],
    values: IntSet,
    width: int,
    least: int,
    most: int,
    cover: list[int],
    lower: list[int],
    upper: list[int],
) -> None:
    limits_by_value(cover, lower, upper)
    windows = p.reify(SLIDING_SUM, *_window_limit(width, least, most), width, _flags(p, xs, values))
    p.clause([windows ^ 1, p.reify(GLOBAL_CARDINALITY_LOW_UP, xs, cover, lower, upper) ^ 1])


def relax_sequence(
    rows: Relaxer,
    xs: list[Operand],
    values: IntSet,
    width: int,
    least: int,
    most: int,
    *quotas: Any,
) -> None:
    rows.tally(quota_tally(xs, *quotas))
    flags = [truths for x in xs if (truths := rows.within(x, values)) is not None]
    if len(flags) == len(xs) and width * sum(map(len, flags)) <= MOST_TERMS:
        for start in range(len(xs) - width + 1):
            window = [truth for truths in flags[start : start + width] for truth in truths]
            rows.at_most(added(window), most)
            rows.at_most(added(window, -1), -least)


def _window_limit(width: int, least: int, most: int) -> Limit:
    require(width > 0, f"the width of a window, {width}, is not positive")
    return checked_limit(least, most)._replace(most=min(most, width))


def _flags(p: Poster, xs: list[int], values: IntSet) -> list[int]:
    return [p.as_var(lit) for lit in memberships(p, xs, values)]


def _room(length: int, width: int, least: int, most: int) -> Limit:
    """How many members the windows allow among the first `length` variables."""
    windows, rest = divmod(length, width)
    return Limit(windows * least + max(0, least - (width - rest)), windows * most + min(most, rest))


def _post_totals(p: Poster, flags: list[int], width: int, least: int, most: int) -> int:
    """Returns the last total."""
    totals = [p.new_var(0, length) for length in range(len(flags) + 1)]
    for length, total in enumerate(totals):
        p.bound(total, *_room(length, width, least, most))
    for at, flag in enumerate(flags):
        p.unguarded().post(LINEAR_EQ, [1, 1, -1], [totals[at], flag, totals[at + 1]], 0)
    for before, after in zip(totals, totals[width:], strict=False):
        if most < width:
            p.post(LINEAR_LE, [-1, 1], [before, after], most)
        if least > 0:
            p.post(LINEAR_LE, [1, -1], [before, after], -least)
    return totals[-1]


def _share_out(
    p: Poster,
    xs: list[int],
    values: IntSet,
    total: int,
    counts: dict[int, int],
    quotas: dict[int, Limit],
) -> Limit:
    """The members' counts add up to the total, and the others' to the rest, unless a value
    outside the cover can take a share. Returns the totals that the quotas allow."""
    open_sides = _uncovered_sides(p, xs, values, set(counts))
    shares = []
    for is_member, share, offset in ((True, total, 0), (False, total ^ 1, len(xs))):
        side = [value for value in counts if (value in values) == is_member]
        is_closed = is_member not in open_sides
        terms = [*[counts[value] for value in side], share ^ 1]
        p.unguarded().post(LINEAR_EQ if is_closed else LINEAR_LE, [1] * len(terms), terms, offset)
        most = sum(quotas[value].most for value in side) if is_closed else len(xs)
        shares.append(Limit(sum(quotas[value].least for value in side), most))
    members, others = shares
    needed = Limit(
        max(members.least, len(xs) - others.most), min(members.most, len(xs) - others.least)
    )
    p.bound(total, *needed)
    return needed


def _uncovered_sides(p: Poster, xs: list[int], values: IntSet, cover: set[int]) -> set[bool]:
    """For the values outside the cover that may be taken: whether they are members."""
    if any(p.size(x) > _MOST_VALUES for x in xs):
        return {False, True}
    return {value in values for value in {value for x in xs for value in p.values(x)} - cover}


CONSTRAINTS = [
    Constraint(
        "pysolver_global_sequence",
        (VARS, SET, INT, INT, INT, INTS, INTS, INTS),
        is_sequence,
        post_sequence,
        post_broken_sequence,
        relax=relax_sequence,
    )
]
