"""The normal form of a linear constraint."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.builtins.terms import Summand
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, Wide, narrow, sort, vector, wide

from fzn_solver.constraints.definition import ArgumentError
from fzn_solver.standard import TYPE_CHECKING, Any

_TOO_LARGE = "the sum may not fit in 125 bits, or a coefficient in 64"


class Sum:
    """`sum(terms) <= limit`, or `=` if `is_exact`, over distinct open variables with positive,
    coprime coefficients. Terms that can move furthest come first."""

    if TYPE_CHECKING:
        terms: vector[Summand]

    def __init__(self, d: Domains, coefficients: list[int], xs: list[Var], limit: int) -> None:
        if len(coefficients) != len(xs):
            raise ArgumentError(f"there are {len(coefficients)} coefficients, but {len(xs)} terms")
        self.limit: Wide = limit
        self.is_exact = True  # nothing was lost by rounding the limit down
        self.magnitude = abs(cython.cast(cython.double, self.limit))  # bounds any partial sum
        self._merge(d, coefficients, xs)
        self._divide()
        order: vector[Keyed] = vector[Keyed]()
        order.reserve(self.terms.size())
        for at in range(self.terms.size()):
            term = cython.address(self.terms[at])
            term.span = narrow(term.coefficient * (wide(d.ub(term.var)) - d.lb(term.var)))
            order.push_back(Keyed(-term.span, at))
        sort(order.begin(), order.end())
        unsorted: vector[Summand] = self.terms
        for at in range(order.size()):
            self.terms[at] = unsorted[order[at].index]

    def _merge(self, d: Domains, coefficients: list[Any], xs: list[Any]) -> cython.void:
        order: vector[Keyed] = vector[Keyed]()
        order.reserve(len(xs))
        self.terms.reserve(len(xs))
        for at in range(len(xs)):
            x: Var = xs[at]
            order.push_back(Keyed(x, at))
        sort(order.begin(), order.end())
        total: Wide = 0
        count: Index = order.size()
        for at in range(count):
            x = order[at].key
            coefficient: Wide = coefficients[order[at].index]
            total += -coefficient if x & 1 else coefficient
            x &= ~1
            if at + 1 < count and order[at + 1].key & ~1 == x:
                continue
            reach: cython.double = max(d.ub(x), -d.lb(x))
            self.magnitude += reach * abs(cython.cast(cython.double, total))
            if self.magnitude > 2.0**125:
                raise ArgumentError(_TOO_LARGE)
            if d.is_fixed(x):
                self.limit -= total * d.lb(x)
            elif narrow(total) != total:
                raise ArgumentError(_TOO_LARGE)
            elif total:
                self.terms.push_back(Summand(abs(narrow(total)), 0, x ^ (total < 0)))
            total = 0

    def _divide(self) -> cython.void:
        divisor: Value = 0
        for term in self.terms:
            rest = term.coefficient
            while rest and divisor != 1:
                divisor, rest = rest, divisor % rest
        if divisor > 1:
            for at in range(self.terms.size()):
                self.terms[at].coefficient //= divisor
            remainder = self.limit % divisor
            self.is_exact = remainder == 0
            self.limit = self.limit // divisor - (remainder < 0)

    def negate(self) -> cython.void:
        """Turn `<= limit` into `>= limit`."""
        for at in range(self.terms.size()):
            self.terms[at].var ^= 1
        self.limit = -self.limit

    def least(self, d: Domains) -> Wide:
        total: Wide = 0
        for term in self.terms:
            total += wide(term.coefficient) * d.lb(term.var)
        return total

    def most(self, d: Domains) -> Wide:
        total: Wide = 0
        for term in self.terms:
            total += wide(term.coefficient) * d.ub(term.var)
        return total
