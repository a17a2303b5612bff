"""Rows for a maximum level by level: it reaches a value exactly when one of its items does.

They are written only for the tests that other constraints have named. So the last bin in use pays
for what is packed in it, and a makespan gets no column for each instant.
"""

from __future__ import annotations

from fzn_solver.lp.relaxer import Relaxer, added
from fzn_solver.model.structure import Maximum
from fzn_solver.search.relaxation.columns import Columns, Tests, View

_MOST_LEVELS = 100
_MOST_ROWS = 5000


def relax_levels(rows: Relaxer, columns: Columns, maximum: Maximum) -> None:
    result, items = maximum
    tests = columns.tests
    lo, hi = columns.range(result)
    if hi - lo > _MOST_LEVELS or (hi - lo) * len(items) > _MOST_ROWS:
        return
    levels = _levels(result, tests)  # before more are named
    for item in items:
        for value, truth in _equalities(item, tests):
            rows.at_most([(1, truth), (-1, columns.at_least(result, value))], 0)
    for level in levels:
        reached = columns.at_least(result, level)
        truths = [columns.at_least(item, level) for item in items]
        rows.at_most([(1, reached), *added(truths, -1)], 0)
        for truth in truths:
            rows.at_most([(1, truth), (-1, reached)], 0)


def _equalities(x: View, tests: Tests) -> list[tuple[int, View]]:
    a, column, b = x
    return [(a * value + b, truth) for value, truth in tests.get(column, ({}, {}))[0].items()]


def _levels(x: View, tests: Tests) -> list[int]:
    """The values v such that the tests of x turn on `x >= v`."""
    a, column, b = x
    equalities, steps = tests.get(column, ({}, {}))
    cuts = {*steps, *equalities, *[value + 1 for value in equalities]}
    return sorted([b + (cut if a > 0 else 1 - cut) for cut in cuts])
