"""Passes over whole tables."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.native import Index, vector

from fzn_solver.search.routing.problem import ENDLESS, Problem, Table
from fzn_solver.standard import Callable


def survey_transits(steps: Table, side: Index) -> tuple[int, tuple[float, float]]:
    """The number of places that a quantity passes through, and its least and greatest transit."""
    address: cython.size_t = steps.buffer_info()[0]
    cells = cython.cast(cython.pointer[cython.double], address)
    none: float = -ENDLESS
    least: float = -none
    most: float = none
    ways: vector[Index] = vector[Index]()
    ways.resize(side)
    for tail in range(side):
        spend(side)
        for head in range(side):
            transit: float = cells[3 * (tail * side + head)]
            if transit > none:
                least, most = min(least, transit), max(most, transit)
                ways[tail] |= 1
                ways[head] |= 2
    return [ways[place] for place in range(side)].count(3), (least, most)


def finish_tables(problem: Problem, may_rest: Callable[[int, int], bool]) -> None:
    """A closed leg becomes as bad as the worst at its ends, so that using it gains nothing. A
    vehicle that `may_rest` at a depot gets a free leg from there to there."""
    shared: dict[bytes, Table] = {}
    masks: dict[bytes, bytearray] = {}
    for index, layer in enumerate(problem.layers):
        for at, start, end in problem.vehicles:
            if at == index and start == end and may_rest(index, start):
                layer.is_open[start * problem.side + end] = True
        layer.is_open = masks.setdefault(bytes(layer.is_open), layer.is_open)
        for table in [layer.costs, *layer.leg_weights.values()]:
            _fill(table, 0, 1, layer.is_open, problem.side, 1, 1)
        for steps in layer.quantities:
            _fill(steps, 0, 3, layer.is_open, problem.side, 1, 0)
            _fill(steps, 1, 3, layer.is_open, problem.side, 0, -1)
            _fill(steps, 2, 3, layer.is_open, problem.side, 1, 0)
        layer.costs = shared.setdefault(layer.costs.tobytes(), layer.costs)
        for key, table in layer.leg_weights.items():
            layer.leg_weights[key] = shared.setdefault(table.tobytes(), table)


def _fill(
    table: Table,
    first: Index,
    stride: Index,
    is_open: bytearray,
    side: Index,
    by_row: Index,
    by_column: Index,
) -> None:
    """With the greatest (1) or least (-1) of the open legs in its row, its column, or both."""
    address: cython.size_t = table.buffer_info()[0]
    cells = cython.cast(cython.pointer[cython.double], address)
    opens = cython.cast(cython.pointer[cython.char], is_open)
    sign: float = by_row or by_column
    none: float = -2 * ENDLESS
    rows: vector[cython.double] = vector[cython.double]()
    columns: vector[cython.double] = vector[cython.double]()
    rows.assign(side, none)
    columns.assign(side, none)
    for tail in range(side):
        spend(side)
        for head in range(side):
            value: float = sign * cells[first + stride * (tail * side + head)]
            if opens[tail * side + head] and by_row and value > rows[tail]:
                rows[tail] = value
            if opens[tail * side + head] and by_column and value > columns[head]:
                columns[head] = value
    for tail in range(side):
        for head in range(side):
            value = rows[tail] if rows[tail] > columns[head] else columns[head]
            if not opens[tail * side + head] and value > none:
                cells[first + stride * (tail * side + head)] = sign * value
