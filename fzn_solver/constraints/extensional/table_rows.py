"""Linear rows for a list of allowed or forbidden tuples.

With a truth for each tuple the rows are the convex hull. A column whose values all differ has
those truths already, and a short table gets auxiliary ones. Any other has supports, pair by pair.
"""

from __future__ import annotations

from itertools import pairwise, permutations

from fzn_solver.lp.relaxer import MOST_TERMS, Relaxer, added
from fzn_solver.model.structure import Operand

Row = tuple[int, ...]
Cases = dict[int, Operand] | None

_MOST_TUPLES = 256  # that get auxiliary columns
_MOST_FORBIDDEN = 500
_MOST_PAIRED = 4  # columns, of which every two have supports; or else neighbours do
_FEW_VALUES = 64  # of a variable whose values are worth naming, or supporting


def relax_tuples(rows: Relaxer, xs: list[Operand], tuples: list[Row]) -> None:
    """The variables equal one of the tuples."""
    if len(xs) * len(tuples) > MOST_TERMS:
        return
    rows.charge(len(xs) * len(tuples) // 2)
    ranges = [*map(rows.range, xs)]
    tuples = [
        row
        for row in dict.fromkeys(tuples)
        if all(lo <= value <= hi for value, (lo, hi) in zip(row, ranges, strict=True))
    ]
    key = _key(rows, xs, tuples)
    if len(key) > 1 and (len(tuples) > _MOST_TUPLES or not rows.has_room(len(tuples))):
        _relax_supports(rows, xs, tuples)
        return
    truths = [rows.all_of([[rows.equals(xs[at], row[at])] for at in key]) for row in tuples]
    rows.equal(added(truths), 1)
    for at, x in enumerate(xs):
        if x[0] and key != [at]:
            rows.select(x, [(row[at], truth) for row, truth in zip(tuples, truths, strict=True)])


def _key(rows: Relaxer, xs: list[Operand], tuples: list[Row]) -> list[int]:
    """The narrowest columns, as many as it takes to tell the tuples apart."""
    widths = [hi - lo for lo, hi in map(rows.range, xs)]
    order = [at for at in sorted(range(len(xs)), key=widths.__getitem__) if widths[at]]
    for at in order:
        if len({row[at] for row in tuples}) == len(tuples):
            return [at]
    if len({tuple([row[at] for at in order[:-1]]) for row in tuples}) == len(tuples):
        return order[:-1]
    return order


def _relax_supports(rows: Relaxer, xs: list[Operand], tuples: list[Row]) -> None:
    places = [at for at, x in enumerate(xs) if x[0]]
    cases = {at: rows.cases(xs[at], _FEW_VALUES) for at in places}
    if len(places) <= _MOST_PAIRED:
        pairs = [*permutations(places, 2)]
    else:
        pairs = [*pairwise(places), *pairwise(places[::-1])]
    for one, other in pairs:
        if (truths := cases[one]) is not None:
            partners: dict[int, set[int]] = {value: set() for value in truths}
            rows.charge(len(tuples) // 3)
            for row in tuples:
                partners.get(row[one], set()).add(row[other])
            _relax_partners(rows, truths, partners, xs[other], cases[other])


def _relax_partners(
    rows: Relaxer,
    truths: dict[int, Operand],
    partners: dict[int, set[int]],
    y: Operand,
    y_truths: Cases,
) -> None:
    """Each value of one variable leaves only its partners to `y`."""
    live = [(values, truths[value]) for value, values in partners.items() if values]
    if len({(min(values), max(values)) for values, _ in live}) > 1:
        rows.at_most([(-1, y), *[(min(values), truth) for values, truth in live]], 0)
        rows.at_most([(1, y), *[(-max(values), truth) for values, truth in live]], 0)
    if y_truths is not None:
        supports = {
            value: frozenset(y_truths.keys() & values) for value, values in partners.items()
        }
        relax_supports(
            rows,
            {value: [truth] for value, truth in truths.items()},
            supports,
            {value: [truth] for value, truth in y_truths.items()},
        )


def relax_supports(
    rows: Relaxer,
    these: dict[int, list[Operand]],
    supports: dict[int, frozenset[int]],
    those: dict[int, list[Operand]],
) -> None:
    """One of these classes of values is taken, and needs one of its supports among those. All
    whose supports lie within one set share a row."""
    for allowed in dict.fromkeys(supports.values()):
        if len(allowed) < len(those):
            rows.charge(len(supports) // 4)
            needy = [t for at, truths in these.items() if supports[at] <= allowed for t in truths]
            rows.at_most([*added(needy), *[(-1, t) for at in allowed for t in those[at]]], 0)


def relax_forbidden(rows: Relaxer, xs: list[Operand], tuples: list[Row]) -> None:
    """The variables equal none of the tuples."""
    for row in tuples if len(tuples) <= _MOST_FORBIDDEN else ():
        rows.at_most(added(map(rows.equals, xs, row)), len(xs) - 1)
