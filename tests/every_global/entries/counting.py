"""Distinct values, counts and cardinality."""

import operator
from itertools import combinations

from differential.vocabulary.counting import is_covered, slides
from differential.vocabulary.entries import distinct, present

from every_global.cases import boolean, grid, integer, optional, several, subset
from every_global.entries.family import ELEMENTS, Family, elements, known

CASES = Family()
add = CASES.add
INT = ELEMENTS["int"]

for x in elements("int", "opt int", "set"):
    add("all_different alldifferent", lambda xs: distinct(present(xs)), several(3, x))
add("all_different", lambda rows: distinct(rows[0] + rows[1]), grid(2, 2, integer(0, 3)))
add("all_different alldifferent", known("all_different_except"), several(3, INT), {1, 5})
add("all_different_except alldifferent_except", known("all_different_except"), several(3, INT), {1})
add(
    "all_different_except_0 alldifferent_except_0", known("all_different_except_0"), several(3, INT)
)
for x in elements("int", "set"):
    add("all_equal", known("all_equal"), several(3, x))
for x in elements("int", "opt int"):
    add("nvalue", lambda n, xs: n == len({*present(xs)}), integer(0, 3), several(3, x))

for x in elements("int", "bool", "float", "set"):
    *xs, y = several(3, x)
    add("member", known("member"), xs, y)
add("member", known("member"), subset(0, 2, 3), integer(0, 4))
add(
    "among",
    lambda n, xs, chosen: known("among")(xs, chosen, n),
    integer(-1, 2),
    several(3, INT),
    {-1, 1},
)

for suffix in ("eq", "neq", "leq", "lt", "geq", "gt"):
    names, meaning = f"count_{suffix}", known(f"count_{suffix}")
    for x in elements("int", "bool", "float", "set"):
        *xs, y = several(3, x)
        add(names, meaning, xs, y, integer(0, 3))
        add(names, meaning, several(3, x), x.values[1], 1)
    add(names, meaning, several(2, optional(INT)), integer(0, 1), integer(0, 2))
    add(names, meaning, several(2, optional(boolean())), boolean(), integer(0, 2))
for x in elements("int", "opt int"):
    add("count", known("count_eq"), several(2, x), integer(0, 1), integer(0, 3))

for names, relation in {
    "at_least atleast": operator.ge,
    "at_most atmost": operator.le,
    "exactly": operator.eq,
}.items():
    for x in elements("int", "set"):
        add(
            names,
            lambda n, xs, y, holds=relation: holds(xs.count(y), n),
            2,
            several(3, x),
            x.values[1],
        )


def members(xs):
    return [y for x in present(xs) for y in (x if isinstance(x, frozenset) else [x])]


def on_members(meaning, is_closed):
    return lambda xs, cover, *counts: (
        meaning(members(xs), cover, *counts) and (not is_closed or is_covered(members(xs), cover))
    )


for suffix in ("", "_closed"):
    counts, quotas = (on_members(known(name), bool(suffix)) for name in ("counts", "quotas"))
    for xs in several(2, INT), several(2, optional(INT)), [subset(-1, 0), subset(-1, 1)]:
        add(f"global_cardinality{suffix}", counts, xs, [1, -1], [integer(0, 1), integer(0, 3)])
    for xs in (
        several(3, INT),
        several(3, optional(INT)),
        [subset(-1, 0, 1), *several(2, subset(-1, 1))],
    ):
        add(f"global_cardinality{suffix}", quotas, xs, [1, -1], [0, 1], [1, 2])
    add(f"global_cardinality_low_up{suffix}", quotas, several(3, INT), [1, -1], [0, 1], [1, 2])
add(
    "distribute",
    lambda counts, values, xs: known("counts")(xs, values, counts),
    several(2, integer(0, 2)),
    several(2, integer(0, 1)),
    several(2, integer(0, 1)),
)

add("sliding_sum", lambda low, high, n, xs: slides(xs, n, low, high), 0, 1, 2, several(4, INT))
add(
    "sliding_among",
    lambda low, high, n, xs, chosen: slides([x in chosen for x in xs], n, low, high),
    *(1, 2, 3, several(4, INT), {-1, 1}),
)
add(
    "sliding_among",
    lambda low, high, n, xs, value: slides([x == value for x in xs], n, low, high),
    *(1, 2, 3, several(4, boolean()), False),
)

add("all_disjoint", known("all_disjoint"), several(3, subset(0, 2)))
add("disjoint", frozenset.isdisjoint, subset(0, 1, 2), subset(1, 2, 3))
add("partition_set", known("partition_set"), [subset(0, 1, 2), subset(0, 2), subset(2)], {0, 2})
add(
    "at_most1 atmost1",
    lambda sets: all(len(s & t) <= 1 for s, t in combinations(sets, 2)),
    [subset(0, 1, 2), subset(0, 2), subset(1, 2)],
)
