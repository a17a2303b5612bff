"""Fixes the integers on which a point of the relaxation agrees with the best solution, as in RINS,
or before there is one with its own rounding, as in RENS."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.records import DECISION, FIXPOINT, Bound
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.records import floor
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector
from cython.cimports.fzn_solver.search.branching.brancher import Experience
from cython.cimports.fzn_solver.search.search import Search

from fzn_solver.standard import Any

_MOST_FAILURES = cython.declare(Index, 5)
_NOISE = cython.declare(Value, 1 << 20)


def keep_agreement(
    search: Search, lp: Programme, point: Any, freed: cython.double, is_local: cython.bint
) -> None:
    """Leaves the part `freed` of the integers open: those that disagree first, and then others at
    random. If it `is_local`, they lie around one column instead. The propagator must be off."""
    engine, experience = search.engine, search.experience
    d = engine.d
    values: vector[cython.double] = point
    distances: vector[Index] = vector[Index]()
    if is_local:
        _measure(lp, experience, cython.address(distances))
    wishes: vector[Value] = vector[Value]()
    order: vector[Keyed] = vector[Keyed]()
    for at in range(lp.pool.columns.size()):
        column = lp.pool.columns[at]
        wish = cython.cast(Value, floor(max(-1e18, min(values[at] + 0.5, 1e18))))
        if experience.knows(column.var):
            wish = experience.best_value(column.var)
        wishes.push_back(wish)
        if not column.is_float and at != lp.goal and not d.is_fixed(column.var):
            rank: Value = 2 * (abs(values[at] - wish) < 0.01) * _NOISE
            if is_local:
                rank = rank // 8 + distances[at] * _NOISE
            order.push_back(Keyed(-rank - experience.random_below(_NOISE), at))
    sort(order.begin(), order.end())
    engine.effort += 10 * wishes.size()
    kept: vector[Bound] = vector[Bound]()
    for place in range(cython.cast(Index, (1 - freed) * order.size())):
        at = order[place].index
        kept.push_back(Bound(lp.pool.columns[at].var, wishes[at]))
    _keep(engine, cython.address(kept))


@cython.cfunc
def _keep(engine: Engine, kept: cython.pointer[vector[Bound]]) -> cython.void:
    """Passes over those that fail. To spare fixpoints, they go in batches that grow while none
    fails."""
    d = engine.d
    start: Index = 0
    batch: Index = 1
    failures: Index = 0
    while start < kept.size() and failures <= _MOST_FAILURES:
        level = d.level
        end: Index = min(start + batch, kept.size())
        d.open_level()
        for at in range(start, end):
            if d.contains(kept[0][at].var, kept[0][at].value):
                d.set_lb(kept[0][at].var, kept[0][at].value, DECISION)
                d.set_ub(kept[0][at].var, kept[0][at].value, DECISION)
        if engine.propagate(engine.work() + 1_000_000) == FIXPOINT:
            start, batch = end, 2 * batch
        else:
            engine.backtrack(level)
            failures += batch == 1
            start += batch == 1
            batch = max(1, batch // 4)


@cython.cfunc
def _measure(
    lp: Programme, experience: Experience, distances: cython.pointer[vector[Index]]
) -> cython.void:
    """Distances from a random column, where to cross a row costs about its length."""
    pool = lp.pool
    count: Index = pool.columns.size()
    distances.assign(count, 1 << 20)
    distances[0][experience.random_below(count)] = 0
    lengths: vector[Index] = vector[Index]()
    for number in range(pool.model_rows):
        length: Index = pool.rows[number].end - pool.rows[number].start
        lengths.push_back(1 + experience.random_below(2 * length))
    has_changed: cython.bint = True
    for turn in range(20):  # Bellman and Ford, in alternate directions
        if not has_changed:
            break
        has_changed = False
        for step in range(pool.model_rows):
            number = pool.model_rows - 1 - step if turn & 1 else step
            row = pool.rows[number]
            nearest: Index = 1 << 20
            for at in range(row.start, row.end):
                nearest = min(nearest, distances[0][pool.entries[at].index])
            for at in range(row.start, row.end):
                if nearest + lengths[number] < distances[0][pool.entries[at].index]:
                    distances[0][pool.entries[at].index] = nearest + lengths[number]
                    has_changed = True
        lp.effort += pool.entries.size() >> 2
