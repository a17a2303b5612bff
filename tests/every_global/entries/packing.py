"""Bins, knapsacks and boxes."""

from itertools import combinations

from differential.vocabulary.structures import are_apart

from every_global.cases import integer, keyed, optional, several
from every_global.entries.family import Family, known

CASES = Family()
add = CASES.add


def without_absent(meaning):
    def of_the_present(limits, bins, weights):
        kept = [at for at, chosen in enumerate(bins) if chosen is not None]
        return meaning(limits, [bins[at] for at in kept], [weights[at] for at in kept])

    return of_the_present


for x in integer(0, 2), optional(integer(0, 2)):
    for name, limits in {
        "bin_packing": 3,
        "bin_packing_capa": keyed(0, [3, 2]),
        "bin_packing_load": keyed(0, [integer(2, 3), integer(1, 3)]),
    }.items():
        add(name, without_absent(known(name)), limits, several(3, x), [2, 1, 2])
add(
    "knapsack",
    known("knapsack"),
    [1, 2],
    [2, 1],
    several(2, integer(-1, 2)),
    *several(2, integer(0, 3)),
)

BIT = integer(0, 1)
for name in ("diffn", "diffn_nonstrict"):
    xs, ys = [integer(0, 2), integer(0, 1), 2], [*several(2, BIT), 1]
    widths, heights = [integer(0, 1), 2, 1], [1, integer(0, 2), 1]
    add(name, known(name), xs, ys, widths, heights)
    origins, sizes = ([*zip(*pair, strict=True)] for pair in ((xs, ys), (widths, heights)))
    add(f"{name}_k", known(f"{name}_k"), origins, sizes)

# Objects made of boxes


def objects(sizes, offsets, shapes, origins, kinds):
    """The corner and the size of each box of each."""
    return [
        [
            ([*map(int.__add__, origin, offsets[box - 1])], sizes[box - 1])
            for box in shapes[kind - 1]
        ]
        for origin, kind in zip(origins, kinds, strict=True)
    ]


def do_not_overlap(*arguments):
    shapes, kinds = arguments[2], arguments[4]
    return all(1 <= kind <= len(shapes) for kind in kinds) and all(
        are_apart([corner, other_corner], [size, other_size], True)
        for one, other in combinations(objects(*arguments), 2)
        for corner, size in one
        for other_corner, other_size in other
    )


def margins(arguments, lows, highs):
    """Between the objects and each side of the bounding box."""
    boxes = [box for each in objects(*arguments) for box in each]
    for axis, (low, high) in enumerate(zip(lows, highs, strict=True)):
        yield min(corner[axis] for corner, _ in boxes) - low
        yield high - max(corner[axis] + size[axis] for corner, size in boxes)


def fit(*arguments):
    return do_not_overlap(*arguments[:5]) and min(margins(arguments[:5], *arguments[5:])) >= 0


def fit_tightly(*arguments):
    return do_not_overlap(*arguments[:5]) and not any(margins(arguments[:5], *arguments[5:]))


BOXES = ((2, 1), (1, 1), (1, 2)), ((0, 0), (0, 1), (-1, 0))
ORIGINS = (integer(0, 1), 0), (integer(0, 2), integer(0, 1))
BOUNDS = (integer(-1, 0), 0), (integer(2, 3), integer(2, 3))
for name, meaning, box in [
    ("geost", do_not_overlap, ()),
    ("geost_bb", fit, BOUNDS),
    ("geost_smallest_bb", fit_tightly, BOUNDS),
]:
    for shapes in ({1, 2}, {3}), ({1}, {3}):
        for kinds in (*several(2, integer(1, 2)),), (1, integer(0, 3)):
            arguments = *BOXES, shapes, ORIGINS, kinds, *box
            add(name, lambda _, *others, meaning=meaning: meaning(*others), 2, *arguments)
    add(name, meaning, *arguments)
add(
    "geost_nonoverlap_k",
    lambda xs, widths, ys, others: are_apart([xs, ys], [widths, others], True),
    *(several(2, integer(0, 2)), [1, 2], several(2, integer(0, 2)), [2, 1]),
)
