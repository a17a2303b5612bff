"""Maximum matching of intervals to cells with capacities, in near-linear time.

By ascending upper end, each interval takes the first cell with room from its lower end up. A run
of full cells that holds that upper end is a Hall interval: the intervals within it fill it.
Union-find skips over both kinds of run (Quimper et al. §4).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, vector

from fzn_solver.standard import TYPE_CHECKING


@cython.cfunc
@cython.inline
def _end_of_run(links: cython.pointer[vector[Index]], cell: Index) -> Index:
    """Union-find's `find`, with path halving. It is most of the work, so it is inlined here."""
    while links[0][cell] != cell:
        links[0][cell] = links[0][links[0][cell]]
        cell = links[0][cell]
    return cell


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
        # By cell: a link towards the cell that follows its run, or to itself if it is in none.
        full: vector[Index]
        skipped: vector[Index]
        run_starts: vector[Index]  # by cell with room: where the full cells before it begin

    def __init__(self, items: Index, cells: Index) -> None:
        self.los.resize(items)
        self.his.resize(items)
        self.capacities.resize(cells)
        self.nexts.resize(items)
        self.first_unmatched = NONE  # in the order of upper ends
        self.has_hall_interval = False  # other than of cells without capacity
        self.full.resize(cells + 1)
        self.run_starts.resize(cells + 1)
        self.skipped.resize(cells + 1)

    def drop_settled(self) -> cython.void:
        """Before `match()`, take out the items that have one cell, with the room they need."""
        for item in range(self.los.size()):
            cell = self.los[item]
            if cell == self.his[item] and self.capacities[cell] > 0:
                self.capacities[cell] -= 1
                self.his[item] = NONE

    def match(self) -> cython.void:
        self.mates.assign(self.los.size(), NONE)
        self.first_unmatched = NONE
        self.has_hall_interval = False
        self.rooms = self.capacities
        self.raised = self.los
        self._start_runs()
        self._group(cython.address(self.his))
        for cell in range(self.capacities.size()):
            item = self.firsts[cell]
            while item != NONE:
                self._place(item)
                item = self.nexts[item]

    def _start_runs(self) -> cython.void:
        end: Index = self.capacities.size()
        for cell in range(end, -1, -1):
            if cell < end and self.capacities[cell] > 0:
                end = cell
            self.full[cell] = self.skipped[cell] = end
            self.run_starts[end] = cell

    def _place(self, item: Index) -> cython.void:
        self.raised[item] = _end_of_run(cython.address(self.skipped), self.los[item])
        cell = _end_of_run(cython.address(self.full), self.raised[item])
        if cell > self.his[item]:
            if self.first_unmatched == NONE:
                self.first_unmatched = item
            return
        self.mates[item] = cell
        self.rooms[cell] -= 1
        if self.rooms[cell] == 0:
            end = _end_of_run(cython.address(self.full), cell + 1)
            self.full[cell] = end
            self.run_starts[end] = self.run_starts[cell]
            if end > self.his[item]:
                self._skip(self.run_starts[end], end)

    def _skip(self, start: Index, end: Index) -> cython.void:
        self.has_hall_interval = True
        while (start := _end_of_run(cython.address(self.skipped), start)) < end:
            self.skipped[start] = end
            start += 1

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
        for cell in range(self.skipped.size()):
            self.skipped[cell] = cell
        for item in range(self.mates.size()):
            if self.mates[item] == NONE and self.his[item] != NONE:
                self.waiting.push_back(item)
        while not self.waiting.empty():
            spare: Index = self.waiting.back()
            self.waiting.pop_back()
            cell = _end_of_run(cython.address(self.skipped), self.los[spare])
            while cell <= self.his[spare]:
                self.capacities[cell] = 0
                relieved = self.firsts[cell]
                while relieved != NONE:
                    self.waiting.push_back(relieved)
                    relieved = self.nexts[relieved]
                self.skipped[cell] = cell + 1
                cell = _end_of_run(cython.address(self.skipped), cell)
            self.his[spare] = NONE

    def match_mirrored(self) -> cython.void:
        """After `match()`, number the cells from the other end and find `raised` again."""
        self._mirror()
        if self.has_hall_interval:
            self.match()
            return
        self._start_runs()
        for item in range(self.los.size()):
            lo = self.los[item]
            self.raised[item] = lo if self.his[item] == NONE else self.skipped[lo]

    def _mirror(self) -> cython.void:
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
