"""Further rows that hold for every solution, and that a fractional point violates."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.search.linear.columns import View, gather
from fzn_solver.search.linear.rows import Row

_MOST_WORK = 2_000_000  # of one search for cliques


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
            if len(terms) > 1 and all(ranges[column] == (0, 1) for column in terms):
                room = limit - sum([a for a in terms.values() if a < 0])
                heavy = [2 * column + (a < 0) for column, a in terms.items() if 2 * abs(a) > room]
                mask = sum([1 << lit for lit in heavy])
                for lit in heavy if len(heavy) > 1 else []:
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
        positive = sum([1 << lit for lit in support])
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
                    clique.append(common.bit_length() - 1)
                    common &= rivals[clique[-1]]
                terms, offset = gather(
                    (1, (1 - 2 * (lit & 1), lit >> 1, lit & 1)) for lit in clique
                )
                self.work += 100 * len(clique)
                if terms:
                    yield Row(terms, 1 - offset)


def _members(mask: int) -> Iterator[int]:
    while mask:
        yield (last := mask.bit_length() - 1)
        mask ^= 1 << last
