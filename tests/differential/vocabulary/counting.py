"""Globals about how often values occur."""

from collections import Counter
from itertools import combinations

from differential.vocabulary.entries import Open, OpenBool, distinct, measured, predicate, present

AT_MOST = int.__le__


def values(d):
    return [d.values()]


def kinds(xs):
    return len(set(xs))


# Distinct values

predicate("all_different", lambda d: [d.different()], distinct, "wide")
predicate(
    "all_different_opt",
    lambda d: [d.optional(d.different())],
    lambda xs: distinct(present(xs)),
    call="all_different",
)
predicate("all_different_except_0", values, lambda xs: distinct([x for x in xs if x]), "wide")
predicate(
    "all_different_except",
    lambda d: (d.values(), d.constant_set()),
    lambda xs, exempt: distinct([x for x in xs if x not in exempt]),
    "wide",
)
predicate("all_equal", lambda d: [d.values(1) * d.length()], lambda xs: kinds(xs) == 1, "wide")
predicate(
    "min_distance",
    lambda d: (
        [Open(x + (k := d.randint(1, 2)) * at) for at, x in enumerate(sorted(d.values()))],
        k - d.choice((0, 0, 0, 1)),
    ),
    lambda xs, k: all(abs(x - y) >= k for x, y in combinations(xs, 2)),
    "wide",
)
measured("nvalue", values, kinds, traits="wide", call="nvalue({1}, {0})")
measured("at_least_nvalue", values, kinds, int.__ge__, "wide", call="at_least_nvalue({1}, {0})")
measured("at_most_nvalue", values, kinds, AT_MOST, "wide", call="at_most_nvalue({1}, {0})")
measured("soft_all_different_var", values, lambda xs: len(xs) - kinds(xs), AT_MOST, "wide")
measured(
    "soft_all_different_dec",
    values,
    lambda xs: sum(x == y for x, y in combinations(xs, 2)),
    AT_MOST,
    "wide",
)
measured(
    "all_different_sum",
    lambda d: (xs := d.different(), d.numbers(len(xs), -3, 4)),
    lambda xs, weights: sum(map(int.__mul__, xs, weights)) if distinct(xs) else None,
    AT_MOST,
)

# Counts. In `count_leq(xs, value, n)` it is `n` that is at most the count.

for suffix, relation in {
    "eq": int.__eq__,
    "neq": int.__ne__,
    "leq": int.__ge__,
    "lt": int.__gt__,
    "geq": int.__le__,
    "gt": int.__lt__,
}.items():
    name = f"count_{suffix}"
    measured(
        name, lambda d: (d.values(), *d.values(1)), lambda xs, y: xs.count(y), relation, "wide"
    )
    measured(
        f"{name}_bool",
        lambda d: (d.flags(), OpenBool(d.chance(0.5))),
        lambda xs, y: xs.count(y),
        relation,
        call=name,
    )

measured(
    "among",
    lambda d: (d.values(), d.constant_set()),
    lambda xs, chosen: sum(x in chosen for x in xs),
    traits="wide",
    call="among({2}, {0}, {1})",
)
predicate("member", lambda d: (d.values(), *d.values(1)), lambda xs, y: y in xs, "wide")
predicate("member_bool", lambda d: (d.flags(), *d.flags(1)), lambda xs, y: y in xs, call="member")

# Cardinality


def draw_counts(d, is_optional=False, may_repeat=True):
    xs = d.optional(d.values()) if is_optional else d.values()
    cover = d.cover(xs)
    if may_repeat and d.chance(0.15):
        cover.append(d.choice(cover))
    return xs, cover, [Open(xs.count(value)) for value in cover]


def draw_quotas(d, is_optional=False, error=0):
    xs, cover, counts = draw_counts(d, is_optional, may_repeat=False)
    counts = [max(0, count + d.randint(-error, error)) for count in counts]
    lows = [max(0, count - d.choice((0, 0, 1, 2))) for count in counts]
    return xs, cover, lows, [count + d.choice((0, 0, 1, 2)) for count in counts]


def has_counts(xs, cover, counts):
    return [xs.count(value) for value in cover] == counts


def shortage_and_excess(xs, cover, lows, highs):
    counts = [xs.count(value) for value in cover]
    return (
        sum(max(0, low - count) for low, count in zip(lows, counts, strict=True)),
        sum(max(0, count - high) for high, count in zip(highs, counts, strict=True)),
    )


def meets_quotas(xs, cover, lows, highs):
    return shortage_and_excess(xs, cover, lows, highs) == (0, 0)


def is_covered(xs, cover):
    return set(present(xs)) <= set(cover)


def assignment_cost(xs, cover, lows, highs, weights):
    if is_covered(xs, cover) and meets_quotas(xs, cover, lows, highs):
        return sum(row[cover.index(x)] for x, row in zip(xs, weights, strict=True))
    return None


def draw_costs(d):
    xs, cover, lows, highs = draw_quotas(d)
    return xs, cover, lows, highs, [d.numbers(len(cover), -3, 6) for _ in xs]


for suffix, is_optional, traits in (("", False, "wide"), ("_opt", True, "")):
    predicate(
        f"counts{suffix}",
        lambda d, is_optional=is_optional: draw_counts(d, is_optional),
        has_counts,
        traits,
        call="global_cardinality",
    )
    predicate(
        f"closed_counts{suffix}",
        lambda d, is_optional=is_optional: draw_counts(d, is_optional),
        lambda xs, cover, counts: is_covered(xs, cover) and has_counts(xs, cover, counts),
        traits,
        call="global_cardinality_closed",
    )
    predicate(
        f"quotas{suffix}",
        lambda d, is_optional=is_optional: draw_quotas(d, is_optional),
        meets_quotas,
        traits,
        call="global_cardinality",
    )
    predicate(
        f"closed_quotas{suffix}",
        lambda d, is_optional=is_optional: draw_quotas(d, is_optional),
        lambda xs, cover, low, high: is_covered(xs, cover) and meets_quotas(xs, cover, low, high),
        traits,
        call="global_cardinality_closed",
    )

predicate("pysolver_global_cardinality_bc_plus", draw_quotas, meets_quotas, "wide ours")
predicate(
    "distribute",
    lambda d: ((xs := d.values()), (cover := d.values(2)), [Open(xs.count(v)) for v in cover]),
    has_counts,
    "wide",
    call="distribute({2}, {1}, {0})",
)
for suffix, combine in {"var": max, "val": sum}.items():
    measured(
        f"soft_global_cardinality_{suffix}",
        lambda d: draw_quotas(d, error=2),
        lambda *args, combine=combine: combine(shortage_and_excess(*args)),
        AT_MOST,
        "wide",
        call=f"soft_global_cardinality_{suffix}({{}}, {{}}, {{}}, {{}}, {{}})",
    )
measured("cost_global_cardinality", draw_costs, assignment_cost, AT_MOST, "wide")

predicate(
    "same",
    lambda d: (xs := d.values(), d.sample(xs, len(xs))),
    lambda xs, ys: sorted(xs) == sorted(ys),
    "wide",
)
measured(
    "soft_same",
    lambda d: (xs := d.values(), d.values(len(xs))),
    lambda xs, ys: (Counter(xs) - Counter(ys)).total(),
    AT_MOST,
    "wide",
)

# Sums over windows


def window_sums(xs, width):
    return [sum(xs[at : at + width]) for at in range(len(xs) - width + 1)]


def draw_windows(d, xs):
    width = d.randint(1, len(xs))
    sums = window_sums(xs, width)
    return width, max(min(sums) - d.chance(0.3), min(0, *sums)), max(sums) + d.chance(0.3)


def slides(xs, width, low, high):
    return all(low <= total <= high for total in window_sums(xs, width))


def draw_global_sequence(d):
    xs, *quotas = draw_quotas(d)
    chosen = d.constant_set()
    return xs, chosen, *draw_windows(d, [x in chosen for x in xs]), *quotas


def draw_inequalities(d):
    xs = d.keyed(d.values())
    count = d.randint(1, 4)
    lefts, rights = d.choices([*xs], k=count), d.choices([*xs], k=count)
    gaps = [xs[i] - xs[j] + d.choice((0, 0, 1, 2)) for i, j in zip(lefts, rights, strict=True)]
    return xs, lefts, rights, gaps


def sum_if_ordered(xs, lefts, rights, gaps):
    rows = zip(lefts, rights, gaps, strict=True)
    return sum(xs.values()) if all(xs[i] - xs[j] <= gap for i, j, gap in rows) else None


predicate(
    "sliding_sum",
    lambda d: (xs := d.values(), *draw_windows(d, xs)),
    slides,
    "root",
    call="sliding_sum({2}, {3}, {1}, {0})",
)
predicate(
    "global_sequence",
    draw_global_sequence,
    lambda xs, chosen, width, low, high, cover, lows, highs: (
        slides([x in chosen for x in xs], width, low, high) and meets_quotas(xs, cover, lows, highs)
    ),
    "wide",
)
measured("sum_with_inequalities", draw_inequalities, sum_if_ordered)
