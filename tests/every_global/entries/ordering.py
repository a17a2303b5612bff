"""Monotone and lexicographic order, precedence, sorting and extrema."""

import operator
from dataclasses import replace
from itertools import pairwise, permutations

from differential.vocabulary.sequences import columns, precedes

from every_global.cases import boolean, grid, integer, keyed, optional, several, subset
from every_global.entries.family import ELEMENTS, Family, comparable, elements, known

CASES = Family()
add = CASES.add
INT, BIT = ELEMENTS["int"], integer(0, 1)


def is_chain(relation, xs):
    return all(relation(x, y) for x, y in pairwise(xs))


for name in ("increasing", "decreasing", "strictly_increasing", "strictly_decreasing"):
    for x in elements("int", "bool", "float", "set", "opt int", "opt float"):
        xs = several(min(3, len(x.values)), x)
        add(name, lambda xs, name=name: known(name)(comparable(xs)), xs)

for names, relation in {
    "lex_less lex_lt": operator.lt,
    "lex_lesseq lex_leq": operator.le,
    "lex_greater": operator.gt,
    "lex_greatereq": operator.ge,
}.items():

    def compare(xs, ys, relation=relation):
        return relation(comparable(xs), comparable(ys))

    for x in elements("int", "bool", "float", "set"):
        add(names, compare, several(2, x), several(2, x))
        add(names.split()[0], compare, several(2, x), several(1, x))
        add(names.split()[0], compare, several(1, x), several(2, x))

for names, relation in {
    "lex_chain_less": operator.lt,
    "lex_chain_lesseq lex_chain": operator.le,
    "lex_chain_greater": operator.gt,
    "lex_chain_greatereq": operator.ge,
}.items():
    for x in BIT, boolean():
        add(names, lambda rows, holds=relation: is_chain(holds, columns(rows)), grid(2, 3, x))

for name, relation in {"lesseq": operator.le, "greatereq": operator.ge}.items():

    def is_orbitope(rows, kind, relation=relation):
        sums = {0: range(4), 1: {1}, 2: {0, 1}}[kind]
        return is_chain(relation, columns(rows)) and all(sum(row) in sums for row in rows)

    for kind in range(3):
        add(f"lex_chain_{name}_orbitope", is_orbitope, grid(2, 3, BIT), kind)

add("lex2", known("lex2"), grid(2, 3, BIT))
add(
    "lex2_strict strict_lex2",
    lambda rows: is_chain(operator.lt, rows) and is_chain(operator.lt, columns(rows)),
    grid(2, 3, BIT),
)


def is_least_square(rows):
    images = [rows]
    for _ in range(4):  # a transposition and a flip make a quarter turn
        images.append([[*column] for column in columns(images[-1])])
        images.append(images[-1][::-1])
    return rows == min(images)


def is_least_arrangement(xs, orders):
    """No exchange of one order for another makes it smaller."""
    return all(
        xs <= [xs[q[p.index(at)] - 1] for at in sorted(p)] for p, q in permutations(orders, 2)
    )


add("var_sqr_sym", is_least_square, grid(2, 2, INT))
add("var_perm_sym", is_least_arrangement, (*several(3, INT),), ((1, 2, 3), (2, 3, 1), (1, 3, 2)))

# Precedence


def precedes_in_sets(chain, sets):
    """Only a set that has one of two values tells them apart."""
    return all(
        next((earlier in s for s in sets if (earlier in s) != (later in s)), True)
        for earlier, later in pairwise(chain)
    )


def grows_by_one(sets):
    """As in the library's decomposition, no set is empty."""
    tops = [max([0, *frozenset().union(*sets[:at])]) for at in range(len(sets) + 1)]
    return all(sets) and all(after <= before + 1 for before, after in pairwise(tops))


for x in elements("int", "opt int"):
    add("value_precede", known("value_precede"), 1, 0, several(3, x))
    add("value_precede_chain", precedes, [1, -1, 0], several(3, x))
add(
    "value_precede",
    lambda a, b, sets: precedes_in_sets([a, b], sets),
    2,
    0,
    several(3, subset(0, 2)),
)
add("value_precede_chain", precedes_in_sets, [2, 0, 1], several(2, subset(0, 1, 2)))
add("seq_precede_chain", known("seq_precede_chain"), several(3, integer(-1, 3)))
add("seq_precede_chain", grows_by_one, [subset(1, 2), subset(1, 2, 3), subset(2, 3)])

# Sorting and extrema


def first_best(best):
    """An array without a value has no such index."""

    def meaning(xs, at):
        values = {index: x for index, x in xs.items() if x is not None}
        return at == best(values, key=values.get, default=None)

    return meaning


add("sort", known("sort"), several(2, INT), several(2, INT))
for x in elements("int", "float"):
    add("arg_sort", known("arg_sort"), keyed(1, several(2, x)), (*several(2, integer(0, 3)),))
    add("arg_sort", known("arg_sort"), keyed(1, several(3, x)), (integer(1, 2), 3, integer(1, 2)))
for name, best in {"max": max, "min": min}.items():
    for x in elements("int", "float"):
        y, *xs = several(4, x)
        add(f"{name}imum", lambda y, xs, best=best: y == best(xs), y, xs)
    for x in elements("int", "bool", "float"):
        add(f"{name}imum_arg", first_best(best), keyed(0, several(3, x)), integer(-1, 2))
    # Optional values have only functions.
    for x in elements("int", "bool", "float", "opt int", "opt bool", "opt float"):
        xs = keyed(2, [*several(2, x), x.values[1]])
        add(f"arg_{name}", first_best(best), xs, integer(1, 4), is_function=True)
    for x in elements("opt int", "opt bool", "opt float"):
        at = optional(integer(1, 3))
        # The function itself fails if all are known to be absent.
        traits = {"is_function": True, "takes_constants": False}
        add(f"arg_{name}_weak", first_best(best), keyed(2, several(2, x)), at, **traits)


def is_first_place(xs, y, at):
    return at == next((index for index, x in xs.items() if x == y), None)


for x in elements("int", "bool", "float", "opt int", "opt bool", "opt float"):
    y = replace(x, values=x.values[:2])
    at = optional(integer(1, 3))
    add("arg_val_weak", is_first_place, keyed(2, several(2, x)), y, at, is_function=True)
    add("arg_val", is_first_place, keyed(2, [x, *y.values]), y, integer(1, 4), is_function=True)
