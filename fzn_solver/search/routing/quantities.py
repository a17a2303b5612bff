"""Finds what accumulates along a layer's legs.

Variables that differences connect are one quantity. Each place holds it in one of them, its
*pivot*; the others, such as a departure beside an arrival, are evaluated away.
"""

from __future__ import annotations

from itertools import compress, product

from fzn_solver.budget.steps import paced
from fzn_solver.search.routing.differences import Differences
from fzn_solver.search.routing.problem import ENDLESS, Table
from fzn_solver.search.routing.reading import Reading
from fzn_solver.search.routing.tables import survey_transits
from fzn_solver.standard import Collection, NamedTuple, defaultdict

_MOST_QUANTITIES = 12  # counting each direction


class Quantity(NamedTuple):
    pivots: dict[int, int]  # signed variables, by seat
    steps: Table
    transits: tuple[float, float]  # the least and the greatest
    precedences: list[tuple[int, int]]
    is_common: bool  # many places pass it on

    @property
    def is_label(self) -> bool:
        return self.transits == (0, 0) and self.is_common

    def carries(self, legs: slice) -> bool:
        """Whether it is passed on along any of these."""
        assert legs.step is not None
        return max(self.steps[3 * legs.start : 3 * legs.stop : 3 * legs.step]) > -ENDLESS


def find_quantities(
    reading: Reading,
    differences: Differences,
    side: int,
    forced: Collection[tuple[int, int]],
    last: int | None,
) -> list[Quantity]:
    """`forced` are the legs that are always used, and `last` is the last position."""
    owners = differences.owners()
    crossings = []
    for variable, (seats, ways) in paced(owners.items()):
        if ways < 2 and seats and seats[0] >= side:  # it may be the tail's, of its only leg
            linked = [y >> 1 for x in (0, 1) for y in reading.later_than(2 * variable + x, owners)]
            seats[0] = min(
                [seats[0], *(s for y in linked if y in owners for s in owners[y][0] if s >= side)]
            )
    for variable, (seats, _) in paced(owners.items()):
        for x in (2 * variable, 2 * variable + 1):
            for y, gap in reading.later_than(x, owners).items():
                others = owners[y >> 1][0] if y >> 1 in owners else []
                legs = [(a, b) for a in seats for b in others]
                if any(
                    a == b or min(a, b) >= side or (a, b) in forced or (b, a) in forced
                    for a, b in legs
                ):
                    differences.link(x, y, gap)
                elif gap >= 0:
                    crossings += [(x, y, a, b) for a, b in legs if max(a, b) < side]
    kins = sorted(_pivots(reading, differences, owners).items(), key=lambda kin: -len(kin[1]))
    quantities = []
    for kin, pivots in kins[:_MOST_QUANTITIES]:
        if len(pivots) < 3:
            break
        if last is not None and side + last in pivots:
            pivots.setdefault(side + last + 1, pivots[side + last])
        steps = differences.tabulate(pivots)
        through, extremes = survey_transits(steps, side)
        if through > 2:
            precedences = [
                (a, b)
                for x, y, a, b in crossings
                if differences.kin(x) == differences.kin(y) == kin
            ]
            quantities.append(Quantity(pivots, steps, extremes, precedences, 4 * through > side))
    return quantities


def _pivots(
    reading: Reading, differences: Differences, owners: dict[int, tuple[list[int], int]]
) -> dict[int, dict[int, int]]:
    """A variable on legs both to and from a seat is best, and then one that the objective reads."""
    read = {x >> 1 for x in reading.priced}

    def merit(variable: int) -> tuple[int, bool, int]:
        return owners[variable][1], variable in read, reading.evaluator.use_count(variable)

    pivots: dict[int, dict[int, int]] = defaultdict(dict)
    ranked = sorted(owners, key=merit, reverse=True)
    # A variable is a further seat's only if that has none of its own.
    for variable, most in paced([*product(ranked, [1]), *product(ranked, [None])]):
        seats, ways = owners[variable]
        if differences.kin(2 * variable) == differences.kin(2 * variable + 1):
            continue
        for x in (2 * variable, 2 * variable + 1):
            taken = pivots[differences.kin(x)]
            if ways:
                taken.update({seat: x for seat in seats[:most] if seat not in taken})
            elif most is None:
                taken.update(dict.fromkeys([seat for seat in seats if seat not in taken][:1], x))
    return pivots


def can_bind(quantity: Quantity, is_open: bytes, side: int) -> bool:
    """False for one that only numbers the stops, to rule out subtours."""
    least, most = quantity.transits
    if least == most <= 0:
        return False
    transits, floors, ceilings = (quantity.steps[at::3] for at in range(3))
    lift = least if least == most else 0
    lifts = [lift if transit > -ENDLESS else 0 for transit in paced(transits)]
    start = max(floor - up for floor, up in compress(zip(floors, lifts, strict=True), is_open))
    end = min(ceiling + up for ceiling, up in compress(zip(ceilings, lifts, strict=True), is_open))
    rises = [max(0.0, *transits[tail * side : (tail + 1) * side]) for tail in range(side)]
    return start + sum(rises) - lift > end
