"""Element as clauses over the value literals of the index. All of them are domain consistent."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import Lit, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector

from fzn_solver.constraints.builtins.functional import auxiliary
from fzn_solver.model.intset import IntSet


def reachable(p: Poster, index: Var, first: int, array: list[int]) -> tuple[int, list[int]]:
    """Keep the index in range, and give the first index and the entries within its bounds."""
    p.bound(index, first, first + len(array) - 1)
    lo: int = max(p.lb(index), first)
    hi: int = min(p.ub(index), first + len(array) - 1)
    return lo, array[lo - first : hi + 1 - first] if lo <= hi else []


def choices(p: Poster, index: Var, first: int, count: Index) -> list[Lit]:
    """The literal that picks each entry."""
    p.encode(index, count)
    return [p.eq(index, first + at) for at in range(count)]


def post_constants(p: Poster, index: Var, first: int, values: list[int], result: Var) -> None:
    """Each entry implies its value, and each value implies one of its entries."""
    first, values = reachable(p, index, first, values)
    d = p.d
    picks = choices(p, index, first, len(values))
    order: vector[Keyed] = vector[Keyed]()
    for at in range(len(values)):
        value: Value = values[at]
        if not d.contains(result, value):
            p.clause([picks[at] ^ 1])
        elif not d.is_false(picks[at]):
            order.push_back(Keyed(value, at))
    sort(order.begin(), order.end())
    p.restrict(result, IntSet.of({entry.key for entry in order}))
    count: Index = order.size()
    p.encode(result, count)
    supports: list[Lit] = []
    for at in range(count):
        taken = p.eq(result, order[at].key)
        pick: Lit = picks[order[at].index]
        p.clause([pick ^ 1, taken])
        supports.append(pick)
        if at + 1 == count or order[at + 1].key != order[at].key:
            p.clause([taken ^ 1, *supports])
            supports.clear()


def post_literals(p: Poster, index: Var, first: int, lits: list[Lit], result: Lit) -> None:
    """Either the result is fixed, or all the entries are."""
    picks = choices(p, index, first, len(lits))
    for sign in range(2):
        outcome: Lit = result ^ sign
        if p.d.is_open(result):
            ways = [picks[at] for at in range(len(lits)) if p.d.is_true(lits[at] ^ sign)]
            p.clause([outcome ^ 1, *ways])
            for way in ways:
                p.clause([way ^ 1, outcome])
        else:
            for at in range(len(lits)):
                p.clause([picks[at] ^ 1, lits[at] ^ sign ^ 1, outcome])


def flat_index(p: Poster, row: Var, rows: range, column: Var, columns: range) -> Var:
    """A variable that counts the cells from 0, row by row, and shares the holes of both."""
    height: Index = len(rows)
    width: Index = len(columns)
    flat: Var = auxiliary(p, 0, len(rows) * len(columns) - 1)
    cells = choices(p, flat, 0, height * width)
    for at, pick in enumerate(choices(p, row, rows[0], height)):
        _post_line(p, pick, cells[at * width : (at + 1) * width])
    for at, pick in enumerate(choices(p, column, columns[0], width)):
        _post_line(p, pick, cells[at::width])
    return flat


@cython.cfunc
def _post_line(p: Poster, pick: Lit, cells: list[Lit]) -> None:
    p.clause([pick ^ 1, *cells])
    for cell in cells:
        p.clause([cell ^ 1, pick])
