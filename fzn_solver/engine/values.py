"""The third layer of the domain store: holes, and the literals `x = v`.

Such a literal is an ordinary Boolean, which the engine keeps in step with the bounds of `x`
before any propagator runs. Within one run the two may lag: a bound can rest on a value that the
same run removed. Literals are made on demand, or all at once by `encode`.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.atoms import Atoms, first_range, first_step
from cython.cimports.fzn_solver.engine.records import (
    CHANNEL,
    EDGE,
    FALSE,
    LITERAL,
    NONE,
    TRUE,
    ZERO,
    Bound,
    IntInfo,
    Lit,
    Reason,
    Step,
    Var,
    fact,
    is_negated,
    number_of,
    place_of,
    reason_at,
    sign_of,
    without_sign,
)
from cython.cimports.fzn_solver.model.terms import Range
from cython.cimports.fzn_solver.native import Index, Value, Wide, narrow, vector, wide


@cython.cfunc
@cython.inline
def _place(info: cython.pointer[IntInfo], value: Value) -> Index:
    """The place of the first value literal at or above `value`, which is within the root bounds."""
    if info.dense:
        first: Value = info.first_value
        return value - first
    return first_step(cython.address(info.values), value)


@cython.cfunc
@cython.inline
def _lowest_value(store: Values, info: cython.pointer[IntInfo], x: Var) -> Lit:
    """`find_eq` for the lower bound of an integer, without the tests that it is sure to pass."""
    if not info.dense:
        return store.find_eq(x, store.lb(x))
    lit: Lit = info.values[store.lb(x) * sign_of(x) - info.first_value].lit
    return lit


class Values(Atoms):
    @cython.final
    def find_eq(self, x: Var, value: Value) -> Lit:
        """The literal x = value, or NONE if nobody has made it."""
        if is_negated(x):
            x ^= 1
            value = -value
        if value < self.root_lb(x) or value > self.root_ub(x):
            return FALSE
        if self.root_lb(x) == self.root_ub(x):
            return TRUE
        if self.is_boolean(x):
            return self.states[x].link ^ (value == 0)
        info = self.info(x)
        at = _place(info, value)
        if info.dense or (at < info.values.size() and info.values[at].value == value):
            lit: Lit = info.values[at].lit
            return lit
        return NONE if self.round_up(x, value) == value else FALSE

    def eq_lit(self, x: Var, value: Value) -> Lit:
        """The literal x = value. During search a new one can be made only while it is open."""
        lit = self.find_eq(x, value)
        if lit == NONE:
            value = -value if is_negated(x) else value
            lit = self._new_equality(without_sign(x), value)
            steps = cython.address(self.info(x).values)
            steps.insert(steps.begin() + first_step(steps, value), Step(value, lit))
        return lit

    def _new_equality(self, x: Var, value: Value) -> Lit:
        if value == self.root_lb(x):
            return self.le_lit(x, value)
        if value == self.root_ub(x):
            return self.ge_lit(x, value)
        lit = self.new_lit()
        self.equalities[number_of(self.atoms[lit].var)] = Bound(x, value)
        return lit

    def encode(self, x: Var) -> cython.void:
        """Make the literal of every value, at the root; the caller has checked the size."""
        if self.is_encoded(x):
            return
        x = without_sign(x)
        dense: cython.bint = wide(self.root_ub(x)) - self.root_lb(x) < 4 * wide(self.size(x)) + 16
        steps: vector[Step] = vector[Step]()
        value = self.root_lb(x)
        while True:
            lit = self.find_eq(x, value)
            steps.push_back(Step(value, self._new_equality(x, value) if lit == NONE else lit))
            if value == self.root_ub(x):
                break
            value = value + 1 if dense else self.round_up(x, value + 1)
        info = self.info(x)
        info.values.swap(steps)
        info.dense = dense
        info.first_value = self.root_lb(x)
        info.encoded = True

    def is_encoded(self, x: Var) -> cython.bint:
        return self.is_boolean(x) or self.root_lb(x) == self.root_ub(x) or self.info(x).encoded

    def restrict(self, x: Var, allowed: cython.pointer[vector[Range]]) -> cython.bint:
        """Intersect the declared domain of a positive variable, at the root."""
        common: vector[Range] = vector[Range]()
        for part in allowed[0]:
            lo = max(part.lo, self.lb(x))
            hi = min(part.hi, self.ub(x))
            if lo > hi:
                continue
            if self.is_boolean(x) or self.info(x).ranges.empty():
                common.push_back(Range(lo, hi))
                continue
            known = cython.address(self.info(x).ranges)
            at = first_range(known, lo)
            while at < known.size() and known[0][at].lo <= hi:
                common.push_back(Range(max(lo, known[0][at].lo), min(hi, known[0][at].hi)))
                at += 1
        if common.empty():
            return self.fail(fact(self.owner))
        self.set_lb(x, common[0].lo, fact(self.owner))
        self.set_ub(x, common.back().hi, fact(self.owner))
        if common.size() == 1:
            return True
        # The committed root bounds lag behind, and rounding must stay defined between them.
        common[0].lo = self.root_lb(x)
        common[common.size() - 1].hi = self.root_ub(x)
        info = self.info(x)
        info.ranges.swap(common)
        for step in info.values:
            inside: cython.bint = self.lb(x) < step.value < self.ub(x)
            if inside and self.round_up(x, step.value) != step.value:
                if not self.set_lit(step.lit ^ 1, fact(self.owner)):
                    return False
        return True

    @cython.final
    def contains(self, x: Var, value: Value) -> cython.bint:
        if value < self.lb(x) or value > self.ub(x):
            return False
        lit = self.find_eq(x, value)
        return lit == NONE or not self.is_false(lit)

    def past_contains(self, x: Var, value: Value) -> cython.bint:
        if value < self.past_lb(x) or value > self.past_ub(x):
            return False
        lit = self.find_eq(x, value)
        return lit == NONE or not self.was_true(lit ^ 1)

    @cython.final
    def next_value(self, x: Var, value: Value) -> Value:
        """The first value of the domain above `value`; past the last, something above `ub`."""
        value = max(value + 1, self.lb(x))
        if not self.is_boolean(x) and self.info(x).dense:
            info = self.info(x)
            sign: Value = sign_of(x)
            while value <= self.ub(x) and self.is_false(
                info.values[_place(info, sign * value)].lit
            ):
                value += 1
            return value
        while value <= self.ub(x):
            value = self.round_up(x, value)
            if self.contains(x, value):
                break
            value += 1
        return value

    def size(self, x: Var) -> Value:
        """The number of values, saturated at 64 bits."""
        x = without_sign(x)
        return self._count(x, self.lb(x), self.ub(x))

    def nth_value(self, x: Var, rank: Value) -> Value:
        """The value of the domain that has `rank` smaller ones."""
        if is_negated(x):
            return -self.nth_value(x ^ 1, self.size(x) - 1 - rank)
        lo = self.lb(x)
        hi = self.ub(x)
        while lo < hi:
            middle = self.next_value(x, narrow((wide(lo) + hi) >> 1))
            if self._count(x, self.lb(x), middle) - 1 > rank:
                hi = -self.next_value(x ^ 1, -middle)
            else:
                lo = middle
        return lo

    @cython.final
    def _count(self, x: Var, lo: Value, hi: Value) -> Value:
        """The values from `lo` to `hi`, both of which are in the domain."""
        count: Wide = wide(hi) - lo + 1
        if count <= 2:
            return narrow(count)
        info = self.info(x)
        holes: Index = 0
        if info.dense or info.ranges.empty():
            for at in range(_place(info, lo), _place(info, hi)):
                holes += self.is_false(info.values[at].lit)
            return narrow(count - holes)
        at = first_range(cython.address(info.ranges), lo)
        while info.ranges[at].hi < hi:
            count -= wide(info.ranges[at + 1].lo) - info.ranges[at].hi - 1
            at += 1
        for at in range(_place(info, lo), _place(info, hi)):
            step = info.values[at]
            holes += self.is_false(step.lit) and self.round_up(x, step.value) == step.value
        return narrow(count - holes)

    def remove(self, x: Var, value: Value, why: Reason) -> cython.bint:
        """A lazy reason must know from its payload what it explains; it cannot use the bound."""
        if value < self.lb(x) or value > self.ub(x):
            return True
        lit = self.find_eq(x, value)
        if lit != NONE:
            return self.set_lit(lit ^ 1, why)
        if self.lb(x) < value < self.ub(x):
            return self.set_lit(self.eq_lit(x, value) ^ 1, why)
        if value != self.lb(x):
            x ^= 1
            value = -value
        place = self.note(why)
        self.note(value)
        return self.set_lb(x, value + 1, reason_at(EDGE, place))

    def fix(self, x: Var, value: Value, why: Reason) -> cython.bint:
        lit = self.find_eq(x, value)
        if lit != NONE:
            return self.set_lit(lit, why)
        return self.set_lb(x, value, why) and self.set_ub(x, value, why)

    @cython.final
    def because_fixed(self, x: Var) -> cython.void:
        value = self.past_lb(x)
        lit = self.find_eq(x, value)
        if lit != NONE and self.was_true(lit):
            self.because(lit)
        else:
            self.because_ge(x, value)
            self.because_le(x, value)

    @cython.final
    def because_absent(self, x: Var, value: Value) -> cython.void:
        lit = self.find_eq(x, value)
        if lit != NONE and self.was_true(lit ^ 1):
            self.because(lit ^ 1)
        elif value < self.past_lb(x):
            self.because_ge(x, value + 1)
        else:
            self.because_le(x, value - 1)

    def because_outside(self, x: Var, lo: Value, hi: Value) -> cython.void:
        """Because `x` has no value in lo..hi."""
        lo = max(lo, self.root_lb(x))
        hi = min(hi, self.root_ub(x))
        if lo == hi:
            self.because_absent(x, lo)
        elif lo < hi:
            if lo < self.past_lb(x):
                lo = min(self.past_lb(x), hi + 1)
                self.because_ge(x, lo)
            if lo <= hi and hi > self.past_ub(x):
                hi = max(self.past_ub(x), lo - 1)
                self.because_le(x, hi)
            self._because_holes(x, lo, hi)

    def because_domain(self, x: Var) -> cython.void:
        if self.past_lb(x) == self.past_ub(x):
            self.because_fixed(x)
        else:
            self.because_lb(x)
            self.because_ub(x)
        # Even between equal bounds: within a run they may have met on a hole.
        self._because_holes(x, self.past_lb(x), self.past_ub(x))

    @cython.final
    def _because_holes(self, x: Var, lo: Value, hi: Value) -> cython.void:
        if lo > hi or self.is_boolean(x):
            return
        if is_negated(x):
            lo, hi = -hi, -lo
        info = self.info(x)
        at = _place(info, lo)
        while at < info.values.size() and info.values[at].value <= hi:
            if self.was_true(info.values[at].lit ^ 1):
                self.because(info.values[at].lit ^ 1)
            at += 1

    def channel_bound(self, x: Var, old: Value) -> cython.bint:
        """The lower bound of an integer rose from `old`: bring its value literals up to date."""
        info = self.info(x)
        if info.lags and self.level:
            lit = _lowest_value(self, info, x)
            return lit == NONE or not self.is_false(lit) or self._leave_holes(x)
        lo = 1 - self.lb(x) if is_negated(x) else old
        hi = -old if is_negated(x) else self.lb(x) - 1
        why = reason_at(CHANNEL, x)
        at = _place(info, lo)
        count: Index = info.values.size()
        while at < count and info.values[at].value <= hi:
            lit = info.values[at].lit
            if not self.is_false(lit) and not self.imply(lit ^ 1, why):
                return False
            at += 1
        lit = _lowest_value(self, info, x)
        if lit == NONE:
            return True
        if self.is_false(lit):
            return self._leave_holes(x)
        return not self.is_fixed(x) or self.set_lit(lit, why)

    def channel_equality(self, boolean: Var) -> cython.bint:
        """A value literal was decided, true if `boolean` is positive: bring the bounds along."""
        x = self.equalities[number_of(boolean)].var
        value = self.equalities[number_of(boolean)].value
        if not is_negated(boolean):
            why = reason_at(LITERAL, self.states[boolean].link)
            return self.set_lb(x, value, why) and self.set_ub(x, value, why)
        if value == self.lb(x):
            return self._leave_holes(x)
        return value != self.ub(x) or self._leave_holes(x ^ 1)

    @cython.final
    def _leave_holes(self, x: Var) -> cython.bint:
        return self.set_lb(x, self.next_value(x, self.lb(x)), reason_at(CHANNEL, ZERO))

    def explain_channel(self, why: Reason, x: Var, bound: Value) -> cython.void:
        moved: Var = place_of(why)
        if moved == ZERO:  # x left the holes at its lower bound
            self.because_lb(x)
            self._because_holes(x, self.past_lb(x), bound - 1)
            return
        value = self.equalities[number_of(x)].value
        if is_negated(moved):
            value = -value
        if is_negated(x):
            self.because_ge(moved, value + 1)
        else:
            self.because_ge(moved, value)
            self.because_le(moved, value)
