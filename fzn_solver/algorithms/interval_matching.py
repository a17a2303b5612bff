"""Maximum matching of intervals to cells with capacities, in near-linear time.

By ascending upper end, each interval takes the first cell with room from its lower end up. A run
of full cells that holds that upper end is a Hall interval: the intervals within it fill it.
Union-find skips over both kinds of run (Quimper et al. §4).
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.algorithms.union_find import UnionFind
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, vector


class IntervalMatching:
    """Fill in `los`, `his` and `capacities`, then `match()`. An item whose upper end is NONE
    takes no part."""

    if TYPE_CHECKING:
        los: vector[Index]  # by item
        his: vector[Index]
        capacities: vector[Index]  # by cell
        mates: vector[Index]  # by item: its cell, or NONE
        rooms: vector[Index]  # by cell: the capacity that is left
        raised: vector[Index]  # by item: its first cell that is in no Hall interval of others
        firsts: vector[Index]  # a linked list of items for each cell
        nexts: vector[Index]
        waiting: vector[Index]

    def __init__(self, items: Index, cells: Index) -> None:
        self.los.resize(items)
        self.his.resize(items)
        self.capacities.resize(cells)
        self.nexts.resize(items)
        self.first_unmatched = NONE  # in the order of upper ends
        self.full = UnionFind()  # each run is rooted at the cell that follows it
        self.skipped = UnionFind()

    def match(self) -> cython.void:
        cells: Index = self.capacities.size()
        self.mates.assign(self.los.size(), NONE)
        self.first_unmatched = NONE
        self.rooms = self.capacities
        self.raised = self.los
        self.full.reset(cells + 1)
        self.skipped.reset(cells + 1)
        for cell in range(cells - 1, -1, -1):
            if self.rooms[cell] == 0:
                self.full.merge(cell, cell + 1)
                self.skipped.merge(cell, cell + 1)
        self._group(cython.address(self.his))
        for cell in range(cells):
            item = self.firsts[cell]
            while item != NONE:
                self._place(item)
                item = self.nexts[item]

    def _place(self, item: Index) -> cython.void:
        self.raised[item] = self.skipped.find(self.los[item])
        cell = self.full.find(self.los[item])
        if cell > self.his[item]:
            if self.first_unmatched == NONE:
                self.first_unmatched = item
            return
        self.mates[item] = cell
        self.rooms[cell] -= 1
        if self.rooms[cell] == 0:
            end = self.full.merge(cell, cell + 1)
            if end > self.his[item]:
                self._skip(end - self.full.size(end) + 1, end)

    def _skip(self, start: Index, end: Index) -> cython.void:
        cell = self.skipped.find(start)
        while cell < end:
            cell = self.skipped.merge(cell, cell + 1)

    def _group(self, cells: cython.pointer[vector[Index]]) -> cython.void:
        """List the items by one of their cells."""
        self.firsts.assign(self.capacities.size(), NONE)
        for item in range(cells.size()):
            if cells[0][item] != NONE:
                self.nexts[item] = self.firsts[cells[0][item]]
                self.firsts[cells[0][item]] = item

    def drop_stable(self) -> cython.void:
        """After `match()`, take out the items that some maximum matching does without, and empty
        the capacities of their cells. The items left are needed by the cells that are left."""
        self._group(cython.address(self.mates))
        self.skipped.reset(self.capacities.size() + 1)
        for item in range(self.mates.size()):
            if self.mates[item] == NONE and self.his[item] != NONE:
                self.waiting.push_back(item)
        while not self.waiting.empty():
            spare: Index = self.waiting.back()
            self.waiting.pop_back()
            cell = self.skipped.find(self.los[spare])
            while cell <= self.his[spare]:
                self.capacities[cell] = 0
                relieved = self.firsts[cell]
                while relieved != NONE:
                    self.waiting.push_back(relieved)
                    relieved = self.nexts[relieved]
                cell = self.skipped.merge(cell, cell + 1)
            self.his[spare] = NONE

    def mirror(self) -> cython.void:
        """Number the cells from the other end."""
        top: Index = self.capacities.size() - 1
        for item in range(self.los.size()):
            lo = self.los[item]
            if self.his[item] != NONE:
                self.los[item] = top - self.his[item]
                self.his[item] = top - lo
        for cell in range((top + 1) >> 1):
            capacity = self.capacities[cell]
            self.capacities[cell] = self.capacities[top - cell]
            self.capacities[top - cell] = capacity
