"""Sorting for filters that keep an order from one run to the next."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector


def sort_again(items: cython.pointer[vector[Keyed]]) -> cython.void:
    """Sort by key: in linear time if few items are out of place, and O(n log n) at worst."""
    count: Index = items.size()
    moves_left: Value = 8 * count
    for at in range(1, count):
        item: Keyed = items[0][at]
        place = at
        while place > 0 and items[0][place - 1].key > item.key:
            items[0][place] = items[0][place - 1]
            place -= 1
        items[0][place] = item
        moves_left -= at - place
        if moves_left < 0:
            sort(items.begin(), items.end())
            return
