"""The second layer of the domain store: variables, and the literals `x >= v` that clauses hold.

A Boolean is a 0..1 variable with exactly one atom. Any other variable has an order encoding, with
the atoms that somebody asked for. `truth` always agrees with the bounds, so a clause reads a byte.
Atoms are made on demand, as in lazy clause generation (Feydy and Stuckey, CP 2009).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget import steps as budget
from cython.cimports.fzn_solver.engine.records import (
    DECISION,
    DECLARED,
    FALSE,
    NONE,
    TRUE,
    ZERO,
    Bound,
    IntInfo,
    Lit,
    Owner,
    Reason,
    State,
    Step,
    Subscription,
    Var,
    atom_of,
    fact,
    is_negated,
    number_of,
)
from cython.cimports.fzn_solver.engine.trail import Trail
from cython.cimports.fzn_solver.model.terms import Range
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

# Large tables are held twice while they grow. So many variables ahead there is still time to stop.
_LEAD = cython.declare(Index, 1 << 14)
_GROWTH_BYTES = cython.declare(Value, 80)  # for each variable


def first_step(steps: cython.pointer[vector[Step]], value: Value) -> Index:
    """The place of the first step at or above `value`."""
    lo: Index = 0
    hi: Index = steps.size()
    while lo < hi:
        middle = (lo + hi) >> 1
        if steps[0][middle].value < value:
            lo = middle + 1
        else:
            hi = middle
    return lo


def first_range(ranges: cython.pointer[vector[Range]], value: Value) -> Index:
    """The place of the first range that reaches `value`."""
    lo: Index = 0
    hi: Index = ranges.size()
    while lo < hi:
        middle = (lo + hi) >> 1
        if ranges[0][middle].hi < value:
            lo = middle + 1
        else:
            hi = middle
    return lo


class Atoms(Trail):
    """A `set_` method returns False on a conflict; the caller must then stop and do likewise."""

    if TYPE_CHECKING:
        atoms: vector[Bound]  # by literal
        truth: vector[int]  # by literal: 1, 0 or -1
        last_truth: vector[int]  # by atom: the sign of the literal that was last true
        disposable: vector[int]  # by atom: only learnt clauses refer to it
        recycled: vector[Lit]
        assigned: vector[Lit]  # true, and not yet seen by the clauses
        ints: vector[IntInfo]
        equalities: vector[Bound]  # by unsigned variable: the `x = v` that a Boolean stands for
        definers: vector[Owner]  # by unsigned variable
        on_lb: vector[vector[Subscription]]
        is_true: Callable[[Lit], bool]
        is_false: Callable[[Lit], bool]
        is_open: Callable[[Lit], bool]
        was_true: Callable[[Lit], bool]
        is_boolean: Callable[[Var], bool]
        info: Callable[[Var], cython.pointer[IntInfo]]
        round_up: Callable[[Var, Value], Value]
        because: Callable[[Lit], None]
        set_ub: Callable[[Var, Value, Reason], bool]
        set_lit: Callable[[Lit, Reason], bool]
        imply: Callable[[Lit, Reason], bool]
        fail: Callable[[Reason], bool]
        le_lit: Callable[[Var, Value], Lit]
        _assign: Callable[[Lit], None]
        _unassign: Callable[[Lit], None]

    def __init__(self) -> None:
        super().__init__()
        self.failed_bound = Bound(ZERO, 1)
        self.failed_reason = DECISION
        self.owner = DECLARED  # of whatever is posted now
        self.ints.resize(1)  # shared by all constants
        self.set_lit(self.new_lit() ^ 1, fact(DECLARED))  # makes ZERO, FALSE and TRUE
        self.assigned.clear()
        self.commit_root()

    def new_var(self, lo: Value, hi: Value) -> Var:
        x: Var = self.states.size()
        link: Index = ~0
        negated_link: Index = ~0
        if lo == 0 and hi == 1:
            link = self._new_atom(x, 1)
            negated_link = link ^ 1
        elif lo < hi:
            count: Index = self.ints.size()
            link = negated_link = ~count
            self.ints.resize(count + 1)
            if count + _LEAD == self.ints.capacity():
                budget.is_refused(count * (cython.sizeof(IntInfo) + _GROWTH_BYTES))
        if x + 2 * _LEAD == self.states.capacity():
            budget.is_refused(_GROWTH_BYTES * number_of(x))
        self.states.push_back(State(lo, NONE, link))
        self.states.push_back(State(-hi, NONE, negated_link))
        self.root.push_back(lo)
        self.root.push_back(-hi)
        self.equalities.push_back(Bound(ZERO, 0))
        self.definers.push_back(self.owner)
        self.on_lb.resize(x + 2)
        return x

    def new_lit(self) -> Lit:
        x = self.new_var(0, 1)
        return self.states[x].link

    def _new_atom(self, x: Var, bound: Value) -> Lit:
        lit: Lit = self.atoms.size()
        if self.recycled.empty():
            self.atoms.resize(lit + 2)
            self.truth.resize(lit + 2)
            self.last_truth.push_back(1)
            self.disposable.push_back(False)
        else:
            lit = self.recycled.back()
            self.recycled.pop_back()
        self.atoms[lit] = Bound(x, bound)
        self.atoms[lit ^ 1] = Bound(x ^ 1, 1 - bound)
        self._unassign(lit ^ 1)
        return lit

    def ge_lit(self, x: Var, bound: Value) -> Lit:
        lit = self.disposable_lit(x, bound)
        self.disposable[atom_of(lit)] = False
        return lit

    @cython.final
    def disposable_lit(self, x: Var, bound: Value) -> Lit:
        """The literal x >= bound. If it is new, it lasts only while some clause holds it."""
        if bound <= self.root_lb(x):
            return TRUE
        if bound > self.root_ub(x):
            return FALSE
        if self.is_boolean(x):
            return self.states[x].link
        if is_negated(x):
            return self.disposable_lit(x ^ 1, 1 - bound) ^ 1
        bound = self.round_up(x, bound)
        info = self.info(x)
        at = first_step(cython.address(info.order_encoding), bound)
        if at < info.order_encoding.size() and info.order_encoding[at].value == bound:
            lit: Lit = info.order_encoding[at].lit
            return lit
        lit = self._new_atom(x, bound)
        self.disposable[atom_of(lit)] = True
        info.order_encoding.insert(info.order_encoding.begin() + at, Step(bound, lit))
        holds: Index = bound <= self.lb(x)
        possible: Index = bound <= self.ub(x)
        info.first_open += holds
        info.first_false += possible
        self.truth[lit] = holds + possible - 1
        self.truth[lit ^ 1] = -self.truth[lit]
        return lit

    def nearest_lit(self, x: Var, bound: Value) -> Lit:
        """The weakest existing literal on `x` that implies x >= bound, or NONE."""
        if self.is_boolean(x):
            return self.states[x].link
        order_encoding = cython.address(self.info(x).order_encoding)
        if is_negated(x):
            at = first_step(order_encoding, 2 - bound)
            return order_encoding[0][at - 1].lit ^ 1 if at > 0 else NONE
        at = first_step(order_encoding, bound)
        return order_encoding[0][at].lit if at < order_encoding.size() else NONE

    def recycle_atoms(self, used: cython.pointer[vector[cython.schar]]) -> cython.void:
        """Drop the disposable atoms that are not `used`."""
        for place in range(self.ints.size()):
            info = cython.address(self.ints[place])
            kept: Index = 0
            info.first_open = info.first_false = 0
            for step in info.order_encoding:
                atom = atom_of(step.lit)
                if self.disposable[atom] and not used[0][atom]:
                    self.disposable[atom] = False
                    for sign in range(2):
                        self.atoms[step.lit ^ sign] = self.atoms[FALSE ^ sign]
                        self.truth[step.lit ^ sign] = self.truth[FALSE ^ sign]
                    self.recycled.push_back(step.lit)
                else:
                    info.order_encoding[kept] = step
                    kept += 1
                    info.first_open += self.is_true(step.lit)
                    info.first_false += not self.is_false(step.lit)
            info.order_encoding.resize(kept)

    def _skip_gap(self, x: Var, bound: Value) -> Value:
        ranges = cython.address(self.info(x).ranges)
        if not is_negated(x):
            return max(bound, ranges[0][first_range(ranges, bound)].lo)
        at = first_range(ranges, -bound)
        return bound if ranges[0][at].lo <= -bound else -ranges[0][at - 1].hi

    def set_lb(self, x: Var, bound: Value, why: Reason) -> cython.bint:
        if bound <= self.lb(x):
            return True
        if bound > self.ub(x):
            self.failed_bound = Bound(x, bound)
            self.failed_reason = why
            return False
        bound = self.round_up(x, bound)
        self.record(x, bound, why)
        if self.is_boolean(x):
            self._assign(self.states[x].link)
        else:
            _climb(self, x, bound)
        return True

    def backtrack(self, level: Index) -> cython.void:
        mark = self.levels[level]
        at: Index = self.events.size()
        while at > mark.events:
            at -= 1
            event = cython.address(self.events[at])
            state = cython.address(self.states[event.var])
            state.lb = event.old
            state.event = event.previous
            if state.link >= 0:
                self._unassign(state.link)
            else:
                _descend(self, event.var, event.old)
        at = self.cells.size()
        while at > mark.cells:
            at -= 1
            self.cells[at].address[0] = self.cells[at].old
        self.events.resize(mark.events)
        self.cells.resize(mark.cells)
        self.premises.resize(mark.premises)
        self.sealed = mark.premises
        self.levels.resize(level)
        self.level = level
        self.assigned.clear()


@cython.cfunc
@cython.inline
def _climb(store: Atoms, x: Var, bound: Value) -> cython.void:
    """Decide the atoms of the order encoding that a new lower bound has passed."""
    info = store.info(x)
    steps = info.order_encoding.data()
    lo = info.first_open
    hi = info.first_false
    if is_negated(x):
        while hi > lo and steps[hi - 1].value > -bound:
            hi -= 1
            store._assign(steps[hi].lit ^ 1)
        info.first_false = hi
    else:
        while lo < hi and steps[lo].value <= bound:
            store._assign(steps[lo].lit)
            lo += 1
        info.first_open = lo


@cython.cfunc
@cython.inline
def _descend(store: Atoms, x: Var, bound: Value) -> cython.void:
    info = store.info(x)
    steps = info.order_encoding.data()
    if is_negated(x):
        count: Index = info.order_encoding.size()
        hi = info.first_false
        while hi < count and steps[hi].value <= -bound:
            store._unassign(steps[hi].lit ^ 1)
            hi += 1
        info.first_false = hi
    else:
        lo = info.first_open
        while lo > 0 and steps[lo - 1].value > bound:
            lo -= 1
            store._unassign(steps[lo].lit)
        info.first_open = lo
