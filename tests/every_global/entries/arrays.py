"""Lookups, channels, permutations and updates of arrays."""

from differential.vocabulary.entries import present

from every_global.cases import boolean, integer, keyed, optional, several, subset
from every_global.entries.family import Family, elements, known

CASES = Family()
add = CASES.add
BIT = integer(0, 1)


def is_element(at, xs, y):
    """As everywhere in MiniZinc, a Boolean outside its array is false."""
    return y == xs.get(at, False if isinstance(y, bool) else None)


for x in elements("int", "bool", "float", "set"):
    *xs, y = several(3, x)
    add("element", is_element, integer(-1, 2), keyed(0, xs), y)
add(
    "sum_pred",
    lambda at, sets, weights, total: at in sets and sum(map(weights.get, sets[at])) == total,
    *(integer(-1, 3), keyed(0, [{2, 3}, set(), {3, 4}]), keyed(2, [1, -2, 4]), integer(-1, 2)),
)
add("sum_set", known("sum_set"), [4, 0, 2], [1, -2, 3], subset(0, 1, 2, 4), integer(-2, 2))

# Channels


def pairs(array):
    """Of an index and its value, or each member of its set."""
    return {
        (at, y)
        for at, x in array.items()
        for y in (x if isinstance(x, frozenset) else present([x]))
    }


def are_converse(forth, back):
    return pairs(forth) == {(y, at) for at, y in pairs(back)}


FORTH, BACK = integer(2, 4), integer(-1, 1)
add("inverse", known("inverse"), keyed(0, several(2, FORTH)), keyed(2, several(2, BACK)))
add(
    "inverse",
    are_converse,
    keyed(0, several(2, optional(FORTH))),
    keyed(2, several(2, optional(BIT))),
)
add(
    "inverse_in_range",
    known("inverse_in_range"),
    keyed(0, several(2, FORTH)),
    keyed(2, several(2, BACK)),
)
add(
    "inverse_set",
    are_converse,
    keyed(0, [subset(2, 3), subset(2, 4)]),
    keyed(2, several(2, subset(0, 1))),
)
add(
    "int_set_channel",
    are_converse,
    keyed(0, several(2, FORTH)),
    keyed(2, [subset(0, 1), subset(0, 1, 2)]),
)
add(
    "link_set_to_booleans",
    lambda members, flags: members == {at for at in flags if flags[at]},
    *(subset(0, 2), keyed(0, several(3, boolean()))),
)
add(
    "range",
    lambda xs, domain, image: image == {xs[at] for at in domain},
    *(keyed(0, several(2, FORTH)), subset(0, 1), subset(2, 3)),
)
add(
    "roots",
    lambda xs, preimage, image: preimage == {at for at in xs if xs[at] in image},
    *(keyed(0, several(2, FORTH)), subset(0, 1), subset(2, 3)),
)

# Permutations


def is_partial_circuit(successors):
    chosen = {node: to for node, to in successors.items() if to is not None}
    return not chosen or known("circuit")(chosen)


add("circuit", known("circuit"), keyed(0, several(3, integer(0, 3))))
add("circuit", is_partial_circuit, keyed(0, several(3, optional(integer(0, 3)))))
add("subcircuit", known("subcircuit"), keyed(0, several(4, integer(0, 3))))
add(
    "symmetric_all_different", known("symmetric_all_different"), keyed(0, several(3, integer(0, 3)))
)

# Updates


def writes_in_turn(before, places, values, after):
    """A place outside the array changes nothing."""
    changes = dict(zip(places, values, strict=True))
    return after == {at: changes.get(at, x) for at, x in before.items()}


def writes_at_once(before, places, values, after):
    agree = all(after.get(at) == x for at, x in zip(places, values, strict=True))
    return agree and writes_in_turn(before, places, values, after)


add(
    "write",
    lambda before, at, x, after: writes_in_turn(before, [at], [x], after),
    *(keyed(0, several(2, BIT)), integer(0, 2), integer(1, 2), keyed(0, several(2, integer(0, 2)))),
)
for name, meaning in {"writes": writes_at_once, "writes_seq": writes_in_turn}.items():
    before, after = keyed(0, [integer(0, 1), 0]), keyed(0, several(2, BIT))
    add(name, meaning, before, [integer(0, 1), integer(0, 2)], several(2, BIT), after)
