"""global_cardinality: each value of the cover occurs as often as its count, or its bounds, say.

A closed constraint admits no other value. With n variables, m values and e pairs of the two:

value    a sum of value literals for each value            O(e)      here
bounds   Hall intervals, unstable sets (Quimper et al. §4)  O(n + m)  interval_filter.py
domain   the sums, and a flow (Régin §4.3)                 O(e)      flow_filter.py

The default is the sums, with the bounds filter if the quotas are tight.
Under a guard, the want of a flow refutes it. The negation counts into fresh variables, one of
which must miss its quota (Fages and Soliman §3.5).
"""

from __future__ import annotations

from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import Lit, Var
from cython.cimports.fzn_solver.model.terms import (
    BOUNDS_STRENGTH,
    DEFAULT_STRENGTH,
    DOMAIN_STRENGTH,
    VALUE_STRENGTH,
)

from fzn_solver.constraints.builtins.comparison import INT_EQ, INT_NE, SET_IN
from fzn_solver.constraints.builtins.linear import LINEAR_EQ, LINEAR_LE
from fzn_solver.constraints.cardinality.cells import Cells
from fzn_solver.constraints.cardinality.flow_filter import FlowFilter, FlowTest
from fzn_solver.constraints.cardinality.interval_filter import IntervalFilter
from fzn_solver.constraints.cardinality.tally_filter import TallyFilter
from fzn_solver.constraints.definition import INTS, VARS, Constraint, Span, require
from fzn_solver.constraints.packing.fixed_loads import FIXED_LOADS, is_vast
from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import Operand, Tally, constant
from fzn_solver.standard import TYPE_CHECKING, Any, bisect_left, bisect_right, partial

if TYPE_CHECKING:
    # By ascending value: the variables that its occurrences are at least, and at most.
    Quotas = dict[int, tuple[int, int]]

# Beyond this many pairs of a variable and a value, no literals are made unless asked for.
_MOST_PAIRS = 500_000
_MOST_REINFORCED = 3000  # variables: with more, a pass over all at each decision is too dear
_FEW_VALUES = 256


def has_counts(values: list[int], cover: list[int], counts: list[int]) -> bool:
    return is_within_bounds(values, cover, counts, counts)


def is_within_bounds(
    values: list[int], cover: list[int], lower: list[int], upper: list[int]
) -> bool:
    occurrences: dict[int, int] = {}
    for value in values:
        occurrences[value] = occurrences.get(value, 0) + 1
    for value, least, most in zip(cover, lower, upper, strict=True):
        if not least <= occurrences.get(value, 0) <= most:
            return False
    return True


# Posting


def post_counts(
    p: Poster, xs: list[Var], cover: list[int], counts: list[Var], closed: bool = False
) -> None:
    _require_one_each(cover, counts, "counts")
    firsts: dict[int, int] = {}
    for value, count in zip(cover, counts, strict=True):
        p.bound(count, 0, len(xs))
        if firsts.setdefault(value, count) != count:
            p.post(INT_EQ, firsts[value], count)
    distinct = list(firsts.values())
    p.post(LINEAR_LE, [1] * len(distinct), distinct, len(xs))
    p.post(LINEAR_LE, [-1] * len(distinct), distinct, -_count_covered(p, xs, cover, closed))
    _post_quotas(p, xs, {value: (firsts[value], firsts[value]) for value in sorted(firsts)}, closed)


def post_bounds(
    p: Poster,
    xs: list[Var],
    cover: list[int],
    lower: list[int],
    upper: list[int],
    closed: bool = False,
    is_plus: bool = False,
) -> None:
    ranges = _merged_ranges(len(xs), cover, lower, upper)
    # What one value lacks or has too much of, the others must be able to make up for.
    spare = len(xs) - sum([least for least, _ in ranges.values()])
    room = sum([most for _, most in ranges.values()]) - _count_covered(p, xs, cover, closed)
    if spare < 0 or room < 0 or any(least > most for least, most in ranges.values()):
        p.fail()
        return
    quotas = {
        value: (p.constant(max(least, most - room)), p.constant(min(most, least + spare)))
        for value, (least, most) in sorted(ranges.items())
    }
    _post_quotas(p, xs, quotas, closed, is_plus)


def _require_one_each(cover: list[int], entries: list[int], what: str) -> None:
    complaint = f"the cover has {len(cover)} values, but there are {len(entries)} {what}"
    require(len(cover) == len(entries), complaint)


def _merged_ranges(
    size: int, cover: list[int], lower: list[int], upper: list[int]
) -> dict[int, tuple[int, int]]:
    _require_one_each(cover, lower, "lower bounds")
    _require_one_each(cover, upper, "upper bounds")
    ranges: dict[int, tuple[int, int]] = {}
    for value, least, most in zip(cover, lower, upper, strict=True):
        lo, hi = ranges.get(value, (0, size))
        ranges[value] = (max(lo, least), min(hi, most))
    return ranges


def _count_covered(p: Poster, xs: list[Var], cover: list[int], closed: bool) -> int:
    """A number of variables that are sure to take a value of the cover."""
    if closed:
        return len(xs)
    members = set(cover)
    values = sorted(members)
    covered: int = 0
    for x in xs:
        start, end = _places_within(p, x, values)
        size = p.size(x)
        if end - start > p.ub(x) - p.lb(x):
            covered += 1
        elif size <= min(end - start, _FEW_VALUES):
            covered += members.issuperset(p.values(x))
    return covered


def _places_within(p: Poster, x: Var, values: list[int]) -> tuple[int, int]:
    return bisect_left(values, p.lb(x)), bisect_right(values, p.ub(x))


def _post_quotas(
    p: Poster, xs: list[Var], quotas: Quotas, closed: bool, is_plus: bool = False
) -> None:
    if not xs or p.engine.failed:
        return
    if not is_plus and is_vast(p, len(xs), len(quotas)) and _post_as_packing(p, xs, quotas):
        return
    binding = [value for value, quota in quotas.items() if _is_binding(p, quota, len(xs))]
    places = [_places_within(p, x, binding) for x in xs]
    is_large = sum([end - start for start, end in places]) > _MOST_PAIRS
    strength = BOUNDS_STRENGTH if is_plus else p.strength
    if strength == DEFAULT_STRENGTH and is_large:
        strength, is_plus = BOUNDS_STRENGTH, True
    if closed:
        allowed = IntSet.of(quotas)
        # The bounds filter keeps out of the gaps by itself, where holes would be too many.
        if strength != BOUNDS_STRENGTH or len(xs) * len(allowed.ranges) <= _MOST_PAIRS:
            for x in xs:
                p.post(SET_IN, x, allowed)
    if not binding and not closed:
        return
    if len(binding) == 1 and not closed:  # counting one value misses nothing
        _post_sums(p, xs, binding, quotas)
        return
    cells = Cells(p, xs, quotas, closed)
    if strength == BOUNDS_STRENGTH:
        p.add(IntervalFilter(cells))
        if is_plus or [most for _, most in quotas.values() if not p.is_fixed(most)]:
            p.add(TallyFilter(cells, is_plus))
        return
    if strength == VALUE_STRENGTH or not is_large:
        _post_sums(p, xs, binding, quotas)
    if strength == DOMAIN_STRENGTH:
        if is_large:  # bounds go first, or the flow would make a literal for each value they drop
            p.add(IntervalFilter(cells))
        p.add(FlowFilter(cells))
    elif strength == DEFAULT_STRENGTH:
        if len(binding) > 1 and len(xs) <= _MOST_REINFORCED and _is_tight(p, xs, quotas, closed):
            p.add(IntervalFilter(cells))
        if p.is_guarded():
            p.add(FlowTest(cells))


def _post_as_packing(p: Poster, xs: list[Var], quotas: Quotas) -> bool:
    """False unless the cover is an interval that holds all the domains."""
    first, last = min(quotas), max(quotas)
    if last - first >= len(quotas) or min(map(p.lb, xs)) < first or max(map(p.ub, xs)) > last:
        return False
    counts = [
        least if least == most else p.new_var(p.lb(least), p.ub(most))
        for least, most in quotas.values()
    ]
    p.post(FIXED_LOADS, counts, first, xs, [1] * len(xs))
    p.post(LINEAR_EQ, [1] * len(counts), counts, len(xs))
    return True


def _is_tight(p: Poster, xs: list[Var], quotas: Quotas, closed: bool) -> bool:
    """Unstable sets and Hall intervals that learning would miss need quotas with little slack."""
    if 2 * sum([max(0, p.lb(least)) for least, _ in quotas.values()]) >= len(xs):
        return True
    capacity = sum([min(len(xs), p.ub(most)) for _, most in quotas.values()])
    return capacity < 2 * _count_covered(p, xs, list(quotas), closed)


def _is_binding(p: Poster, quota: tuple[int, int], size: int) -> bool:
    return p.ub(quota[0]) > 0 or p.lb(quota[1]) < size


def _post_sums(p: Poster, xs: list[Var], values: list[int], quotas: Quotas) -> None:
    takers: list[list[int]] = [[] for _ in values]
    for x in xs:
        start, end = _places_within(p, x, values)
        p.encode(x, 2 * (end - start))
        for at in range(start, end):
            lit: Lit = p.eq(x, values[at])
            if not p.is_false(lit):
                takers[at].append(p.as_var(lit))
    for value, flags in zip(values, takers, strict=True):
        least, most = quotas[value]
        p.post(LINEAR_LE, [1] * len(flags) + [-1], [*flags, most], 0)
        p.post(LINEAR_LE, [-1] * len(flags) + [1], [*flags, least], 0)


# Negation


def post_other_counts(
    p: Poster, xs: list[Var], cover: list[int], counts: list[Var], closed: bool = False
) -> None:
    _require_one_each(cover, counts, "counts")
    actual = _fresh_counts(p, xs, cover)
    misses = [p.reify(INT_NE, actual[value], counts[at]) for at, value in enumerate(cover)]
    p.clause(misses + _strays(p, xs, cover, closed))


def post_beyond_bounds(
    p: Poster,
    xs: list[Var],
    cover: list[int],
    lower: list[int],
    upper: list[int],
    closed: bool = False,
) -> None:
    ranges = _merged_ranges(len(xs), cover, lower, upper)
    binding = [value for value in ranges if ranges[value] != (0, len(xs))]
    misses = []
    for value, count in _fresh_counts(p, xs, binding).items():
        least, most = ranges[value]
        misses += [p.le(count, least - 1), p.ge(count, most + 1)]
    p.clause(misses + _strays(p, xs, cover, closed))


def _fresh_counts(p: Poster, xs: list[Var], cover: list[int]) -> dict[int, int]:
    counts = {value: p.new_var(0, len(xs)) for value in dict.fromkeys(cover)}
    root = p.unguarded()
    if root.strength == DOMAIN_STRENGTH:  # a flow has little to add while the counts are free
        root.strength = DEFAULT_STRENGTH
    root.post(GLOBAL_CARDINALITY, xs, list(counts), list(counts.values()))
    return counts


def _strays(p: Poster, xs: list[Var], cover: list[int], closed: bool) -> list[int]:
    """The literals for a variable breaking a closed cover."""
    allowed = IntSet.of(cover)
    return [p.reify(SET_IN, x, allowed) ^ 1 for x in xs] if closed else []


# The table


def count_spans(xs: list[Span], cover: list[int], counts: list[Span]) -> None:
    for count in counts:
        count.supply(0, len(xs))


def _tally(
    xs: list[Operand], cover: list[int], lower: list[Operand], upper: list[Operand]
) -> Tally:
    return Tally(xs, [1] * len(xs), dict(zip(cover, zip(lower, upper, strict=False), strict=False)))


def _closed(constraint: Constraint) -> Constraint:
    opened: Any = constraint

    def meaning(values: list[int], cover: list[int], *quotas: list[int]) -> bool:
        return bool(set(values) <= set(cover) and constraint.meaning(values, cover, *quotas))

    def spans(xs: list[Span], cover: list[int], *quotas: Any) -> None:
        lo, hi = min(cover, default=0), max(cover, default=0)
        for x in xs:
            x.supply(lo, hi)
        if constraint.bounds is not None:
            constraint.bounds(xs, cover, *quotas)

    post, negation = partial(opened.post, closed=True), partial(opened.negation, closed=True)
    name = constraint.name + "_closed"
    return constraint._replace(
        name=name, meaning=meaning, post=post, negation=negation, bounds=spans
    )


GLOBAL_CARDINALITY = Constraint(
    "fzn_global_cardinality",
    (VARS, INTS, VARS),
    has_counts,
    post_counts,
    post_other_counts,
    bounds=count_spans,
    structure=lambda xs, cover, counts: [_tally(xs, cover, counts, counts)],
    is_tight=True,
    interchangeable=(0,),
)
GLOBAL_CARDINALITY_LOW_UP = Constraint(
    "fzn_global_cardinality_low_up",
    (VARS, INTS, INTS, INTS),
    is_within_bounds,
    post_bounds,
    post_beyond_bounds,
    structure=lambda xs, cover, *limits: [
        _tally(xs, cover, *[[*map(constant, ends)] for ends in limits])
    ],
    is_tight=True,
    interchangeable=(0,),
)
GLOBAL_CARDINALITY_CLOSED = _closed(GLOBAL_CARDINALITY)
GLOBAL_CARDINALITY_LOW_UP_CLOSED = _closed(GLOBAL_CARDINALITY_LOW_UP)

CONSTRAINTS = [
    GLOBAL_CARDINALITY,
    GLOBAL_CARDINALITY_LOW_UP,
    GLOBAL_CARDINALITY_CLOSED,
    GLOBAL_CARDINALITY_LOW_UP_CLOSED,
    GLOBAL_CARDINALITY_LOW_UP._replace(
        name="pysolver_global_cardinality_bc_plus", post=partial(post_bounds, is_plus=True)
    ),
]
