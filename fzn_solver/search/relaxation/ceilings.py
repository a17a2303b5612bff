"""Upper bounds on sums that follow from chains of short rows, as `start + duration <= makespan`.

The end of the last task is a maximum, which rows cannot bound from above. Whatever bounds every
end can take its place.
"""

from __future__ import annotations

from heapq import heappop, heappush

from fzn_solver.budget.steps import paced
from fzn_solver.search.relaxation.columns import Columns, Terms
from fzn_solver.standard import Callable, Iterable, Iterator

_LONGEST = 3  # terms in a row, and in a sum on the way
_MOST_STEPS = 24  # sums that are expanded for one that was asked about
_MOST_USES = 12  # rows that are tried for one term
_MOST_LINES = 4
_MOST_TRIES = 30_000  # in all

_Key = tuple[tuple[int, int], ...]  # sorted terms
Line = tuple[int, int, int]  # (a, column, b) is a * column + b


class Ceilings:
    def __init__(
        self,
        rows: Iterable[tuple[Terms, int, bool]],
        columns: Columns,
        charge: Callable[[int], None],
    ) -> None:
        self._columns = columns
        self._charge = charge
        self._tries = 0
        self._found: dict[_Key, tuple[int, dict[tuple[int, int], int]]] = {}
        # The inequalities, by a column and whether they bound it from above.
        self._uses: dict[tuple[int, bool], list[tuple[Terms, int]]] = {}
        for terms, limit, is_equation in paced(rows):
            if len(terms) <= _LONGEST:
                self._note(terms, limit)
                if is_equation:
                    self._note({column: -a for column, a in terms.items()}, -limit)

    def _note(self, terms: Terms, limit: int) -> None:
        self._charge(len(terms))
        for column, a in terms.items():
            self._uses.setdefault((column, a > 0), []).append((terms, limit))

    def common(self, sums: list[tuple[Terms, int]]) -> tuple[int, list[Line]]:
        """A constant and some lines that none of the sums, with their offsets, exceeds."""
        found = [(*self._above(terms), offset) for terms, offset in sums]
        lines = []
        for a, column in dict.fromkeys(key for _, slopes, _ in found[:3] for key in slopes):
            # A sum that no chain leads from is still below the line, if that is lifted enough.
            lowest = self._columns.reach({column: a})[0]
            lifts = [
                slopes.get((a, column), most - lowest) + offset for most, slopes, offset in found
            ]
            self._charge(len(found) // 4)
            lines.append((lowest + max(lifts), (a, column, max(lifts))))
        highest = max([most + offset for most, _, offset in found])
        return highest, [line for low, line in sorted(lines)[:_MOST_LINES] if low < highest]

    def _above(self, terms: Terms) -> tuple[int, dict[tuple[int, int], int]]:
        """The least constant above the sum, and the least offset for each multiple of a column."""
        start = tuple(sorted(terms.items()))
        if start not in self._found:
            offsets = self._explore(start)
            most = min([self._columns.reach(dict(key))[1] + b for key, b in offsets.items()])
            slopes = {key[0][::-1]: b for key, b in offsets.items() if len(key) == 1}
            self._found[start] = most, slopes
        return self._found[start]

    def _explore(self, start: _Key) -> dict[_Key, int]:
        """Sums that are, with their offsets, at least the first. The shortest are followed up,
        and last of all those that have lost a term to its bound."""
        offsets = {start: 0}
        queue = [(0, len(start), 0, start)]
        for _ in range(_MOST_STEPS):
            if not queue or self._tries > _MOST_TRIES:
                break
            losses, _, _, key = heappop(queue)
            for loss, steps in enumerate((self._steps(key), self._drops(key))):
                for following, rise in steps:
                    offset = offsets[key] + rise
                    if following not in offsets or offset < offsets[following]:
                        offsets[following] = offset
                        heappush(queue, (losses + loss, len(following), len(offsets), following))
        return offsets

    def _drops(self, key: _Key) -> Iterator[tuple[_Key, int]]:
        for at, (column, a) in enumerate(key if len(key) > 1 else ()):
            self._charge(2)
            yield key[:at] + key[at + 1 :], a * self._columns.ranges[column][a > 0]

    def _steps(self, key: _Key) -> Iterator[tuple[_Key, int]]:
        """Each takes a term out by a row that bounds it."""
        for column, a in key:
            uses = self._uses.get((column, a > 0), [])[:_MOST_USES]
            self._tries += len(uses)
            self._charge(2 + 4 * len(uses))
            for row, limit in uses:
                factor, rest = divmod(a, row[column])
                if not rest:
                    terms = dict(key)
                    for other, b in row.items():
                        terms[other] = terms.get(other, 0) - factor * b
                    following = tuple(sorted([term for term in terms.items() if term[1]]))
                    if len(following) <= _LONGEST:
                        yield following, factor * limit
