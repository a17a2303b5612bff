"""Set literals, as values and as the domains of variables."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import owe, spend
from cython.cimports.fzn_solver.flatzinc.syntax import BRACES, INTEGER, RANGE, REAL, Node
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import (
    OTHER,
    SET,
    Range,
    Term,
    Variable,
    bits_of,
    float_of,
)
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector

from fzn_solver.model.items import FloatSet
from fzn_solver.standard import TYPE_CHECKING

_LARGEST = cython.declare(Value, 2**63 - 1)
_INFINITY = cython.declare(cython.double, float("inf"))


@cython.cclass
class Domain:
    """The literal last read, as ranges that ascend and do not touch.

    Floats are held as integer keys in the same order, so that one code path serves both.
    """

    if TYPE_CHECKING:
        model: Model
        floats: bool
        ranges: vector[Range]
        common: vector[Range]

    def __init__(self, model: Model) -> None:
        self.model = model

    @cython.cfunc
    def read(self, literal: cython.pointer[Node]) -> cython.void:
        self.floats = False
        for i in range(literal.span):
            if literal[i].tag == REAL and abs(float_of(literal[i].value)) != _INFINITY:
                self.floats = True
        self.ranges.clear()
        for i in range(literal.span):
            part = literal + i
            if part.tag == RANGE:
                self.add(part + 1, part + 2)
            elif part.tag == BRACES:
                for member in range(1, part.span):
                    self.add(part + member, part + member)
        if self.ranges.size() > 1:
            self.normalise()

    @cython.cfunc
    def add(self, lo: cython.pointer[Node], hi: cython.pointer[Node]) -> cython.void:
        bounds = Range(self.key(_bound(lo, self.floats)), self.key(_bound(hi, self.floats)))
        infinity = bits_of(_INFINITY)
        if self.floats and (bounds.lo == infinity or bounds.hi == -infinity):
            return  # no number lies there
        if bounds.lo <= bounds.hi:
            self.ranges.push_back(bounds)

    @cython.cfunc
    def normalise(self) -> cython.void:
        order = cython.declare(vector[Keyed])
        count = self.ranges.size()
        order.reserve(count)
        is_sorted: cython.bint = True
        for i in range(count):
            is_sorted &= i == 0 or self.ranges[i - 1].lo <= self.ranges[i].lo
            order.push_back(Keyed(self.ranges[i].lo, i))
        if not is_sorted:
            sort(order.begin(), order.end())
        merged = cython.address(self.common)
        merged.clear()
        merged.push_back(self.ranges[order[0].index])
        for i in range(1, count):
            part = self.ranges[order[i].index]
            last = cython.address(self.common.back())
            if part.lo <= last.hi or part.lo - 1 == last.hi:
                last.hi = max(last.hi, part.hi)
            else:
                merged.push_back(part)
        self.ranges.swap(self.common)

    @cython.cfunc
    @cython.exceptval(check=True)
    def as_term(self) -> Term:
        model = self.model
        if self.floats:
            pairs = []
            for part in self.ranges:
                spend(10)
                pairs.append((float_of(self.key(part.lo)), float_of(self.key(part.hi))))
            model.objects.append(FloatSet(tuple(pairs)))
            return Term(OTHER, 0, len(model.objects) - 1)
        first = model.ranges.size()
        for part in self.ranges:
            model.ranges.push_back(part)
        return Term(SET, self.ranges.size(), first)

    @cython.cfunc
    def admits(self, constant: Term) -> cython.bint:
        """Whether a number is a member, or a set a subset."""
        if constant.kind != SET:
            return self.covers(self.key(constant.value), self.key(constant.value))
        owe(constant.size)
        for i in range(constant.size):
            part = self.model.ranges[constant.value + i]
            if not self.covers(part.lo, part.hi):
                return False
        return True

    @cython.cfunc
    def covers(self, lo: Value, hi: Value) -> cython.bint:
        at = self.first_reaching(hi)
        return at < self.ranges.size() and self.ranges[at].lo <= lo

    @cython.cfunc
    def first_reaching(self, key: Value) -> Index:
        low: Index = 0
        high = self.ranges.size()
        while low < high:
            middle: Index = low + (high - low) // 2
            if self.ranges[middle].hi < key:
                low = middle + 1
            else:
                high = middle
        return low

    @cython.cfunc
    def impose(self, variable: cython.pointer[Variable]) -> cython.void:
        self.store(variable, cython.address(self.ranges))

    @cython.cfunc
    def restrict(self, variable: cython.pointer[Variable]) -> cython.void:
        """Intersects the variable's domain with this one."""
        if variable.unbounded:
            self.impose(variable)
            return
        if self.covers(self.key(variable.lo), self.key(variable.hi)):
            return
        owe(variable.ranges)
        self.common.clear()
        for i in range(max(variable.ranges, 1)):
            own = Range(variable.lo, variable.hi)
            if variable.ranges:
                own = self.model.ranges[variable.first_range + i]
            lo = self.key(own.lo)
            hi = self.key(own.hi)
            at = self.first_reaching(lo)
            while lo <= hi and at < self.ranges.size() and self.ranges[at].lo <= hi:
                part = self.ranges[at]
                self.common.push_back(Range(max(lo, part.lo), min(hi, part.hi)))
                at += 1
        self.store(variable, cython.address(self.common))

    @cython.cfunc
    def store(
        self, variable: cython.pointer[Variable], ranges: cython.pointer[vector[Range]]
    ) -> cython.void:
        count = ranges.size()
        variable.unbounded = False
        variable.first_range = variable.ranges = 0
        if count == 0:
            variable.lo = bits_of(1.0) if self.floats else 1
            variable.hi = 0
            return
        variable.lo = self.key(ranges[0][0].lo)
        variable.hi = self.key(ranges[0][count - 1].hi)
        if count > 1:
            variable.first_range = self.model.ranges.size()
            variable.ranges = count
            for i in range(count):
                part = ranges[0][i]
                self.model.ranges.push_back(Range(self.key(part.lo), self.key(part.hi)))

    @cython.cfunc
    @cython.inline
    def key(self, value: Value) -> Value:
        """Maps a double's bits to their key, and back. Both zeros get the same key."""
        return -_LARGEST - 1 - value if self.floats and value < 0 else value


@cython.cfunc
def _bound(number: cython.pointer[Node], floats: cython.bint) -> Value:
    value: Value = number.value
    if number.tag == INTEGER:
        return bits_of(value) if floats else value
    if floats:
        return value
    return _LARGEST if value > 0 else -_LARGEST  # an infinity
