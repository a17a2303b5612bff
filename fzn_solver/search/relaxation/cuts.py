"""Further rows that hold for every solution, and that a fractional point violates.

Subtour elimination is from Dantzig, Fulkerson and Johnson (1954), mixed-integer rounding (MIR) from
Marchand and Wolsey (2001), and the cuts from the tableau from Gomory (1960).
"""

from __future__ import annotations

from collections.abc import Iterator
from math import hypot

from fzn_solver.budget.steps import paced, spend
from fzn_solver.search.relaxation.columns import Terms, View, gather
from fzn_solver.search.relaxation.rows import Row

_MOST_WORK = 2_000_000  # of one search for cliques
_LEAST_DEPTH = 0.003  # the distance from the point to a rounding cut
_SCALE = 2**40  # of the multipliers of a Gomory cut
_LARGEST_COEFFICIENT = 10**6


def subtour_cuts(arcs: dict[tuple[int, int], View], point: list[float]) -> Iterator[Row]:
    """A proper subset of a circuit's nodes has fewer arcs than nodes. The subsets tried are those
    that form as nodes are joined, heaviest links first."""
    flows: dict[int, dict[int, float]] = {tail: {} for tail, _ in arcs}
    for (tail, head), (a, column, b) in arcs.items():
        if tail != head and (flow := a * point[column] + b) > 1e-6:
            flows[tail][head] = flows[head][tail] = flows[tail].get(head, 0.0) + flow
    nodes = set(flows)
    groups = {node: [node] for node in flows}
    while len(groups) > 2:
        spend(10 * len(arcs))
        links = ((flow, a, b) for a, around in flows.items() for b, flow in around.items())
        _, kept, gone = max(links, default=(0.0, 0, 0))
        if kept == gone:
            return
        groups[kept] += groups.pop(gone)
        for other, flow in flows.pop(gone).items():
            del flows[other][gone]
            if other != kept:
                flows[kept][other] = flows[other][kept] = flows[kept].get(other, 0.0) + flow
        if sum(flows[kept].values()) < 1.95:
            side = min(groups[kept], sorted(nodes.difference(groups[kept])), key=len)
            terms, offset = gather((1, arcs[a, b]) for a in side for b in side if a != b)
            if terms:
                yield Row(terms, len(side) - 1 - offset)


class Cliques:
    """At most one of some mutually exclusive literals is true. A literal is twice a 0..1 column,
    plus one for its opposite; a set of them is a bit mask."""

    def __init__(self, rows: list[Row], ranges: list[tuple[int, int]]) -> None:
        self._rivals: dict[int, int] = {}
        for terms, limit, _ in rows:
            spend(20 * len(terms))
            if len(terms) > 1 and all(ranges[column] == (0, 1) for column in terms):
                room = limit - sum([a for a in terms.values() if a < 0])
                heavy = [2 * column + (a < 0) for column, a in terms.items() if 2 * abs(a) > room]
                mask = _mask(heavy)
                for lit in heavy if len(heavy) > 1 else []:
                    spend(20 + mask.bit_length() // 100)
                    self._rivals[lit] = self._rivals.get(lit, 0) | mask ^ 1 << lit
        self.work = 0  # of the last call

    def cuts(self, point: list[float]) -> Iterator[Row]:
        """Grows a clique greedily from each fractional literal that is in no cut yet."""
        rivals = self._rivals
        values = {lit: 1 - point[lit >> 1] if lit & 1 else point[lit >> 1] for lit in rivals}
        support = sorted(
            [lit for lit in rivals if values[lit] > 1e-4], key=lambda lit: -values[lit]
        )
        ranks = {lit: rank for rank, lit in enumerate(support)}
        positive = _mask(support)
        covered: set[int] = set()
        self.work = 30 * len(rivals)
        for seed in support:
            if seed in covered or values[seed] > 0.999 or self.work > _MOST_WORK:
                continue
            clique, common = [seed], rivals[seed]
            candidates = sorted(_members(common & positive), key=ranks.__getitem__)
            self.work += 100 + 30 * len(candidates)
            for lit in candidates:
                if common >> lit & 1:
                    clique.append(lit)
                    common &= rivals[lit]
            if sum([values[lit] for lit in clique]) > 1.02:
                covered.update(clique)
                while common:
                    spend(20 + common.bit_length() // 100)
                    clique.append(common.bit_length() - 1)
                    common &= rivals[clique[-1]]
                terms, offset = gather(
                    (1, (1 - 2 * (lit & 1), lit >> 1, lit & 1)) for lit in clique
                )
                self.work += 100 * len(clique)
                if terms:
                    yield Row(terms, 1 - offset)


def _mask(lits: list[int]) -> int:
    return sum(1 << lit for lit in paced(lits))


def _members(mask: int) -> Iterator[int]:
    while mask:
        spend(20 + mask.bit_length() // 100)
        yield (last := mask.bit_length() - 1)
        mask ^= 1 << last


def rounding_cut(row: Row, point: list[float], ranges: list[tuple[int, int]]) -> Row | None:
    """The best mixed-integer rounding of one row, in exact arithmetic. Each column is measured from
    its nearer bound, and the divisors tried come from the columns that are at neither."""
    limit = row.limit
    shifted = []  # a coefficient, a view that is never negative, and its value
    for column, a in row.terms.items():
        view = _from_nearer_bound(column, point, ranges)
        shifted.append((a * view[0], view, view[0] * point[column] + view[2]))
        limit += a * view[0] * view[2]
    loose = [(a, value) for a, _, value in shifted if value > 1e-6]
    sizes = sorted({abs(a) for a, _ in loose}, reverse=True)[:6]
    best, least_depth = None, _LEAST_DEPTH
    for divisor in sorted({size >> halvings for size in sizes for halvings in range(3)} - {0, 1}):
        rest = limit % divisor
        step = divisor - rest
        excess = sum([_rounded(a, divisor, rest) * value for a, value in loose])
        excess -= limit // divisor * step
        if excess > 0:
            norm = hypot(step, *[_rounded(a, divisor, rest) for a, _, _ in shifted])
            if excess / norm > least_depth:
                best, least_depth = divisor, excess / norm
    if best is None:
        return None
    terms, offset = gather((_rounded(a, best, limit % best), view) for a, view, _ in shifted)
    cut = Row(terms, _rounded(limit, best, limit % best) - offset)
    return cut if cut.is_usable() else None


def _rounded(a: int, divisor: int, rest: int) -> int:
    return a // divisor * (divisor - rest) + max(0, a % divisor - rest)


def gomory_cut(
    rows: list[tuple[float, Row]], point: list[float], ranges: list[tuple[int, int]]
) -> Row | None:
    """The mixed-integer rounding of a sum of rows with their slacks, which are integers too. It is
    valid whatever the multipliers, and cuts the point off if they give a row of the tableau."""
    scaled = [(round(multiplier * _SCALE), row) for multiplier, row in rows]
    terms, limit = _combination(scaled)
    views = {column: _from_nearer_bound(column, point, ranges) for column in terms}
    limit += sum([terms[column] * a * b for a, column, b in views.values()])
    rest = limit % _SCALE
    if not 0.02 < rest / _SCALE < 0.98:
        return None
    # A slack is its row's limit less its terms.
    slacks = [(-_rounded(y, _SCALE, rest), row) for y, row in scaled if not row.is_equation]
    cut, bound = _combination(slacks)
    bound += _rounded(limit, _SCALE, rest)
    for a, column, b in views.values():
        weight = _rounded(a * terms[column], _SCALE, rest)
        cut[column] = cut.get(column, 0) + weight * a
        bound -= weight * b
    row = _shrunk(cut, bound, ranges)
    if not row.is_usable():
        return None
    excess = sum([a * point[column] for column, a in row.terms.items()]) - row.limit
    return row if excess > _LEAST_DEPTH * hypot(*row.terms.values()) else None


def _combination(rows: list[tuple[int, Row]]) -> tuple[Terms, int]:
    terms: Terms = {}
    for factor, row in rows:
        for column, a in row.terms.items():
            terms[column] = terms.get(column, 0) + factor * a
    return terms, sum([factor * row.limit for factor, row in rows])


def _shrunk(terms: Terms, limit: int, ranges: list[tuple[int, int]]) -> Row:
    """With small coefficients. The limit gives way by the most that rounding them can add."""
    divisor = 1 + max(map(abs, terms.values()), default=0) // _LARGEST_COEFFICIENT
    rounded = {column: (2 * a + divisor) // (2 * divisor) for column, a in terms.items()}
    for column, a in terms.items():
        error = rounded[column] * divisor - a
        limit += error * ranges[column][error > 0]
    return Row({column: a for column, a in rounded.items() if a}, limit // divisor)


def _from_nearer_bound(column: int, point: list[float], ranges: list[tuple[int, int]]) -> View:
    lo, hi = ranges[column]
    return (1, column, -lo) if 2 * point[column] <= lo + hi else (-1, column, hi)
