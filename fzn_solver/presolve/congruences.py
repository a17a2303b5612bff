"""Solves the model's equations over the integers, and reads its rows and bounds in that light.

On the lattice of the solutions each variable, and each row's sum, is a multiple of some direction
plus an offset, and so has a modulus. Those with one direction are parallel, however they are named,
and share their bounds.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import ALWAYS, EQUAL, GLOBAL, NEVER, ROW, Item, largest
from cython.cimports.fzn_solver.native import Index, Keyed, Value, narrow, sort, vector, wide
from cython.cimports.fzn_solver.presolve.draft import Draft

from fzn_solver.algorithms.lattice import Lattice, Multiple
from fzn_solver.constraints.registry import POSTED, Form
from fzn_solver.model.items import Ref, Row
from fzn_solver.presolve.equations import read_equations
from fzn_solver.standard import Mapping, defaultdict

_NONE = cython.declare(Index, -1)
# In terms written: for the equations, and then each for the variables and the rows.
_SOLVING_EFFORT = 6000
_SORTING_EFFORT = 2000
_OVERHEAD = 40  # of one equation, variable or row
_WORTH_STATING = 8  # the modulus from which a bound takes many steps to reach its residue class
_BEYOND_ANY_SUM = 2**128


def solve_equations(draft: Draft) -> None:
    lattice = Lattice(_SOLVING_EFFORT)
    premises: dict[int, int] = {}  # an equation of each variable
    for place, terms, limit in read_equations(draft.model):
        if not lattice.add(terms, limit):
            draft.require(NEVER)
            draft.note(place, _NONE)
            return
        premises |= dict.fromkeys(terms, place)
        lattice.effort -= _OVERHEAD
        if lattice.effort <= 0:
            break
    if not premises:
        return
    spend(_SOLVING_EFFORT + 2 * _SORTING_EFFORT)
    families: Mapping[object, _Family] = defaultdict(_Family)
    _sort_variables(draft, lattice, premises, families)
    _sort_rows(draft, lattice, premises, families)
    for family in families.values():
        family.apply(draft)


@cython.cfunc
def _sort_variables(
    draft: Draft, lattice: Lattice, premises: dict[int, int], families: Mapping[object, _Family]
) -> None:
    """Into their families, widest first. A constraint's own integer has no bounds."""
    ranking: vector[Keyed] = vector[Keyed]()
    for index in premises:
        width: Value = largest()
        if index < draft.model.variables.size():
            x = draft.model.variables[index]
            width = narrow(wide(x.hi) - x.lo)
        ranking.push_back(Keyed(-width, index))
    sort(ranking.begin(), ranking.end())
    lattice.effort = _SORTING_EFFORT
    for entry in ranking:
        multiple = lattice.express({entry.index: 1})
        families[multiple.direction].variables.append(
            (entry.index, multiple, premises[entry.index])
        )
        lattice.effort -= _OVERHEAD
        if lattice.effort <= 0:
            return


@cython.cfunc
def _sort_rows(
    draft: Draft, lattice: Lattice, named: dict[int, int], families: Mapping[object, _Family]
) -> None:
    """Into their families: the rows, posted equations aside, that have a `named` variable."""
    model = draft.model
    is_named: vector[cython.char] = vector[cython.char]()
    is_named.resize(model.variables.size())
    for index in named:
        if index < model.variables.size():
            is_named[index] = True
    lattice.effort = _SORTING_EFFORT
    for place in range(model.items.size()):
        item = cython.address(model.items[place])
        if item.form != ROW or (item.relation == EQUAL and item.guard == ALWAYS):
            continue
        is_touched: cython.bint = False
        for at in range(item.first, item.first + item.count):
            is_touched |= is_named[model.summands[at].variable] != 0
        if is_touched and 1 < item.count < _SORTING_EFFORT and (row := model.row(place)):
            multiple = lattice.express(row.terms)
            families[multiple.direction].sums.append((place, multiple, row))
            lattice.effort -= _OVERHEAD
            if lattice.effort <= 0:
                return


class _Family:
    """The variables and sums of one direction, whose value lies in `lo..hi`."""

    def __init__(self) -> None:
        self.variables: list[tuple[int, Multiple, int]] = []  # each with its premise
        self.sums: list[tuple[int, Multiple, Row]] = []  # each after its place
        self.lo = self.hi = 0

    def apply(self, draft: Draft) -> None:
        multiples = [member[1] for member in (*self.variables, *self.sums)]
        self.hi = _BEYOND_ANY_SUM + max([abs(multiple.offset) for multiple in multiples])
        self.lo = -self.hi
        held = [member for member in self.variables if member[0] < draft.model.variables.size()]
        for index, multiple, _ in held:
            lo, hi = draft.model.bounds(index)
            self._bound(multiple.scale, hi - multiple.offset)
            self._bound(-multiple.scale, multiple.offset - lo)
        for _, multiple, row in self.sums:
            if _is_posted_inequality(row):
                self._bound(multiple.scale, row.limit - multiple.offset)
        if self.lo > self.hi:
            draft.require(NEVER)
            draft.note(held[0][2] if held else self.sums[0][0], _NONE)
            return
        for index, multiple, premise in held:
            _narrow(draft, index, *self._range(multiple), premise)
        for place, multiple, row in self.sums:
            if (holds := self._truth(multiple, row)) is not None:
                draft.settle(place, holds, _NONE)
        if held and self._has_hidden_modulus():
            _state_modulus(draft, *max(held, key=lambda member: abs(member[1].scale)))

    def _bound(self, scale: int, limit: int) -> None:
        """scale * value <= limit"""
        if scale > 0:
            self.hi = min(self.hi, limit // scale)
        elif scale < 0:
            self.lo = max(self.lo, -(limit // -scale))
        elif limit < 0:
            self.hi = self.lo - 1

    def _range(self, multiple: Multiple) -> tuple[int, int]:
        near, far = (multiple.scale * end + multiple.offset for end in (self.lo, self.hi))
        return min(near, far), max(near, far)

    def _truth(self, multiple: Multiple, row: Row) -> bool | None:
        """Of the row's body. A posted inequality may be the very source of `lo` or `hi`."""
        least, most = self._range(multiple)
        is_above = least > row.limit
        is_below = most < row.limit + (row.relation == "<=")
        if row.relation == "<=":
            return is_below if (is_above or is_below) and not _is_posted_inequality(row) else None
        if is_above or is_below or (multiple.scale and (row.limit - least) % multiple.scale):
            return row.relation == "!="
        return row.relation == "=" if least == most else None

    def _has_hidden_modulus(self) -> bool:
        """Whether the variables move only together, each in long strides that nothing states."""
        strides = [abs(multiple.scale) for _, multiple, _ in self.variables]
        return len(strides) > 1 and min(strides) >= _WORTH_STATING and self.lo < self.hi


def _is_posted_inequality(row: Row) -> bool:
    return row.relation == "<=" and row.guard == (0, 0, 1)


def _narrow(draft: Draft, index: int, least: int, most: int, premise: int) -> None:
    lo, hi = draft.model.bounds(index)
    if least > lo or most < hi:
        draft.narrow(index, max(lo, least), min(hi, most))
        draft.note(premise, premise)


def _state_modulus(draft: Draft, index: int, multiple: Multiple, premise: int) -> None:
    from fzn_solver.constraints.builtins.congruence import CONGRUENT

    modulus, model = abs(multiple.scale), draft.model
    if modulus <= largest():
        model.items.push_back(Item(0, 0, 0, ALWAYS, model.origin(premise), GLOBAL, 0, False, 0))
        arguments = [Ref(index), modulus, multiple.offset % modulus]
        draft.replace(model.items.size() - 1, Form(CONGRUENT, POSTED), arguments)
