"""Lifts a switch into the capacity rows of what it switches off.

From `x + y + z <= 2` and from each of the three implying `open` comes `x + y + z <= 2 * open`.
Models seldom say so, and without it a third of `open` pays for a whole unit.

A *term* here is a column with a sign, as `2 * column + (a < 0)`, measured from where it is least.
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.search.relaxation.columns import Columns, Terms
from fzn_solver.standard import TYPE_CHECKING, Iterator

if TYPE_CHECKING:
    from fzn_solver.search.relaxation.rows import Rows

_MOST_BLOCKERS = 6  # of one term


def lift_switches(rows: Rows, columns: Columns) -> None:
    blockers = _blockers(rows, columns)
    if not blockers:
        return
    blocked = {term >> 1 for term in blockers}
    for place, (terms, limit, is_equation) in enumerate(paced(rows.rows[:])):
        if len(terms) < 3 or blocked.isdisjoint(terms):
            continue
        for side, most in _sides(terms, limit, is_equation):
            rows.size += 4 + 2 * len(side)
            if lifted := _lifted(side, most, blockers, columns):
                count = len(rows.rows)
                rows.keep(*lifted)
                if len(rows.rows) > count and not is_equation and len(lifted[0]) > len(terms):
                    rows.rows[place] = rows.rows.pop()  # which it dominates


def _sides(terms: Terms, limit: int, is_equation: bool) -> Iterator[tuple[Terms, int]]:
    yield terms, limit
    if is_equation:
        yield {column: -a for column, a in terms.items()}, -limit


def _blockers(rows: Rows, columns: Columns) -> dict[int, list[int]]:
    """For each term, the two-valued terms that hold it at its least while they are not."""
    blockers: dict[int, list[int]] = {}
    for terms, limit, is_equation in paced(rows.rows):
        rows.size += 2 + len(terms) // 8
        sizes = sorted(map(abs, terms.values()))
        if len(sizes) < 2 or (len(sizes) > 2 and sizes[-1] == sizes[-2]):
            continue
        heavy = [at for at, a in terms.items() if abs(a) == sizes[-1] and columns.is_binary(at)]
        for side, most in _sides(terms, limit, is_equation) if heavy else ():
            rows.size += 5 + len(side) // 2
            left = most - columns.reach(side)[0] - sizes[-1]
            for switch in heavy if left < sizes[-2] else ():
                _note(blockers, side, switch, left)
    return blockers


def _note(blockers: dict[int, list[int]], terms: Terms, switch: int, left: int) -> None:
    """The switch holds the terms whose least step exceeds what it leaves."""
    blocker = 2 * switch + (terms[switch] < 0)
    for column, a in terms.items():
        if column != switch and abs(a) > left:
            known = blockers.setdefault(2 * column + (a < 0), [])
            if len(known) < _MOST_BLOCKERS and blocker not in known:
                known.append(blocker)


def _lifted(
    terms: Terms, limit: int, blockers: dict[int, list[int]], columns: Columns
) -> tuple[Terms, int] | None:
    """The row for the switch that holds the most, if that is more than the row allows."""
    spans: dict[int, int] = {}
    for column, a in terms.items():
        lo, hi = columns.ranges[column]
        for blocker in blockers.get(2 * column + (a < 0), ()):
            if blocker >> 1 not in terms:
                spans[blocker] = spans.get(blocker, 0) + abs(a) * (hi - lo)
    if not spans:
        return None
    room = limit - columns.reach(terms)[0]
    best = max(spans, key=spans.__getitem__)
    if not 0 < room < spans[best]:
        return None
    held = {at: a for at, a in terms.items() if best in blockers.get(2 * at + (a < 0), ())}
    if len(held) < 2:
        return None
    held[best >> 1] = -room if best & 1 else room
    return held, columns.reach(held)[0] + room
