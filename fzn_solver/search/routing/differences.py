"""The differences that hold under each leg of one layer, and the tables that they add up to.

A variable belongs to a *seat*: a place, or else a position in a sequence, numbered from `side`.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.fzn_solver.algorithms.union_find import UnionFind
from cython.cimports.fzn_solver.budget.steps import announce, spend
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.routing.evaluator import Evaluator
from cython.cimports.fzn_solver.search.routing.records import NOWHERE, Difference, Entry, Step

from fzn_solver.search.routing.problem import ENDLESS, Table

_ENDLESS = cython.declare(cython.double, ENDLESS)
_MOST_OWNERS = cython.declare(Index, 64)
_FARTHEST = cython.declare(Index, 24)  # variables that are followed from one
# A record of seats has a tail, a head, and then their positions.
_SEATS = cython.declare(Index, 4)


@cython.final
@cython.cclass
class Differences:
    evaluator: Evaluator
    side: Index
    seat_count: Index
    legs: vector[Index]  # by record; NOWHERE for one that only shows who owns what
    seats: vector[Index]
    starts: vector[Index]
    differences: vector[Difference]
    mentions: vector[vector[Index]]  # the records, by variable
    mentioned: vector[Index]
    links: vector[vector[Entry]]  # by signed variable: differences that always hold, in one seat
    kinship: UnionFind  # of signed variables
    path: vector[Entry]
    work = cython.declare(Value, visibility="readonly")

    def __init__(self, evaluator: Evaluator, side: Index) -> None:
        self.evaluator, self.side, self.seat_count = evaluator, side, side
        announce(40 * evaluator.least.size())
        self.starts.push_back(0)
        self.mentions.resize(evaluator.uses.size())
        self.links.resize(evaluator.least.size())
        self.kinship = UnionFind()
        self.kinship.reset(evaluator.least.size())

    def record(self, tail: Index, head: Index, positions: tuple[int, int], is_leg: bool) -> None:
        """What the evaluator has just found."""
        at: Index = self.legs.size()
        self.legs.push_back(tail * self.side + head if is_leg else NOWHERE)
        self.seats.push_back(tail)
        self.seats.push_back(head)
        position: Index
        for position in positions:
            self.seats.push_back(NOWHERE if position < 0 else self.side + position)
            self.seat_count = max(self.seat_count, self.side + position + 1)
        for each in self.evaluator.differences:
            self.differences.push_back(each)
            if each.tail != NOWHERE:
                self._mention(each.tail >> 1, at)
                self._mention(each.head >> 1, at)
                self._join(each.tail, each.head)
            elif positions[0] <= 0 <= positions[1]:
                self._mention(each.head >> 1, at)
        self.starts.push_back(self.differences.size())

    @cython.cfunc
    def _mention(self, variable: Index, at: Index) -> cython.void:
        if self.mentions[variable].empty():
            self.mentioned.push_back(variable)
        elif self.mentions[variable].back() == at:
            return
        self.mentions[variable].push_back(at)

    @cython.cfunc
    def _join(self, tail: Index, head: Index) -> cython.void:
        self.kinship.merge(tail, head)
        self.kinship.merge(tail ^ 1, head ^ 1)

    def link(self, tail: Index, head: Index, gap: float) -> None:
        self.links[tail].push_back(Entry(gap, head))
        self._join(tail, head)

    def kin(self, x: Index) -> int:
        """The same for signed variables that differences connect."""
        return self.kinship.find(x)

    def owners(self) -> dict[int, tuple[list[int], int]]:
        """By variable, the fewest places that its legs have in common, or its position. With them
        comes 2 if it is on legs both to and from the first, or 0 if any one of them would do."""
        return {variable: self._cover(variable) for variable in self.mentioned}

    def _cover(self, variable: Index) -> tuple[list[int], int]:
        left = cython.address(self.mentions[variable])
        counts: vector[Index] = vector[Index]()
        owners: list[int] = []
        ways: Index = 0
        while not left.empty() and len(owners) < _MOST_OWNERS:
            spend(self.side // 8 + 4 * left.size())
            self.work += 30 + 2 * left.size()
            counts.assign(self.side, 0)
            best: Index = 0
            for at in left[0]:
                for place in range(_SEATS * at, _SEATS * at + 2):
                    counts[self.seats[place]] += 1
                    best = self.seats[place] if counts[self.seats[place]] > counts[best] else best
            if counts[best] < left.size() and self.seat_count > self.side:
                return self._position_of(left)
            tail, head = self.seats[_SEATS * left[0][0]], self.seats[_SEATS * left[0][0] + 1]
            if not owners and counts[tail] == counts[head] == left.size():
                return [tail, head], 0
            if owners and counts[best] < 2:
                break
            kept: Index = 0
            for at in left[0]:
                sides: Index = self.seats[_SEATS * at] == best
                sides += 2 * (self.seats[_SEATS * at + 1] == best)
                ways |= 0 if owners else sides
                left[0][kept] = at
                kept += not sides
            left.resize(kept)
            owners.append(best)
        return (owners if len(owners) < _MOST_OWNERS else []), 2 if ways == 3 else 1

    @cython.cfunc
    def _position_of(self, records: cython.pointer[vector[Index]]) -> tuple[list[int], int]:
        """The first that a leg on the variable leads to."""
        first: Index = self.seat_count
        last: Index = 0
        for at in records[0]:
            seat: Index = self.seats[_SEATS * at + 3]
            first, last = min(first, seat), max(last, seat)
        return [first], 2 if last > first else 1

    def tabulate(self, pivots: dict[int, int]) -> Table:
        """The steps of the quantity that each seat holds in that signed variable."""
        by_seat: vector[Index] = vector[Index]()
        by_seat.assign(self.seat_count + 1, NOWHERE)
        for seat, x in pivots.items():
            by_seat[seat] = x
        announce(24.0 * self.side * self.side)
        table = array("d", [-ENDLESS, -ENDLESS, ENDLESS]) * (self.side * self.side)
        address: cython.size_t = table.buffer_info()[0]
        steps = cython.cast(cython.pointer[Step], address)
        for at in range(self.legs.size()):
            if self.legs[at] == NOWHERE:
                continue
            spend(20)
            step = cython.address(steps[self.legs[at]])
            seats = cython.address(self.seats[_SEATS * at])
            tail, head = by_seat[seats[0]], by_seat[seats[1]]
            tail = by_seat[seats[2]] if tail == NOWHERE and seats[2] != NOWHERE else tail
            head = by_seat[seats[3]] if head == NOWHERE and seats[3] != NOWHERE else head
            if head != NOWHERE:
                step.floor = -self._ceiling(at, head ^ 1)
            if tail != NOWHERE:
                step.ceiling = self._ceiling(at, tail)
                for reached in self.path:
                    if reached.index == head:
                        step.transit = reached.value
        if self.side + 1 in pivots and self.side not in pivots:
            self._infer_starts(steps, pivots[self.side + 1])
        return table

    @cython.cfunc
    def _infer_starts(self, steps: cython.pointer[Step], second: Index) -> cython.void:
        """Where the first position fixes its value outright, that shows only in the second's."""
        start: Index = NOWHERE
        for at in range(self.legs.size()):
            seats = cython.address(self.seats[_SEATS * at])
            if seats[3] == self.side:
                start = seats[0]
            elif seats[2] == self.side and start != NOWHERE and self.legs[at] == NOWHERE:
                transit: float = steps[seats[0] * self.side + seats[1]].transit
                value: float = -self._ceiling(at, second ^ 1) - transit
                step = cython.address(steps[start * self.side + seats[0]])
                if transit > -_ENDLESS and (step.floor == -_ENDLESS or value < step.floor):
                    step.floor = value

    @cython.cfunc
    def _ceiling(self, at: Index, x: Index) -> float:
        """The most that it can be under a record. `path` has the longest way to what follows it."""
        ceiling: float = _ENDLESS
        self.path.assign(1, Entry(0, x))
        done: Index = 0
        while done < min(self.path.size(), _FARTHEST):
            lead, x = self.path[done].value, self.path[done].index
            done += 1
            ceiling = min(ceiling, -self.evaluator.least[x ^ 1] - lead)
            for link in self.links[x]:
                self._reach(link.index, lead + link.value)
            for place in range(self.starts[at], self.starts[at + 1]):
                each = cython.address(self.differences[place])
                if each.tail == x:
                    self._reach(each.head, lead + each.gap)
                elif each.head == x ^ 1 and each.tail == NOWHERE:
                    ceiling = min(ceiling, -each.gap - lead)
                elif each.head == x ^ 1:
                    self._reach(each.tail ^ 1, lead + each.gap)
            self.work += 3
        return ceiling

    @cython.cfunc
    def _reach(self, x: Index, lead: float) -> cython.void:
        for reached in self.path:
            if reached.index == x and reached.value >= lead:
                return
        self.path.push_back(Entry(lead, x))
