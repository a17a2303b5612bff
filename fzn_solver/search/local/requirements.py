"""Says what must hold of expressions. A violation is the distance from what is required."""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.lp.relaxer import Parts, added, opposite
from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import Operand
from fzn_solver.search.local.algebra import Algebra
from fzn_solver.search.local.expression import Operation, UnfitError, gather
from fzn_solver.standard import Iterator

ENDLESS = 2**200
_MOST_RANGES = 8  # of a set that is tested range by range


class Requirements:
    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self._faults: dict[tuple[int, int], list[Operand]] = {}  # tabulated violations, by axes

    def between(self, parts: Parts, lo: int, hi: int) -> None:
        algebra = self._algebra
        terms, offset = gather(parts)
        least, most = algebra.reach(terms)
        lo, hi = max(lo - offset, least), min(hi - offset, most)
        if lo > hi:
            raise UnfitError
        if (lo, hi) == (least, most):
            return
        if any(algebra.expressions[at].table for at in terms):
            xs = [(a, at, 0) for at, a in terms.items()]
            fault = algebra.tables.collapse(
                ("fault", lo, hi), lambda vs: max(lo - sum(vs), sum(vs) - hi, 0), xs
            )
            if fault:
                self._faults.setdefault(algebra.tables.axes(fault[1]), []).append(fault)
                return
        terms, shift = algebra.merged(terms)
        self._narrow((*algebra.linear(terms), shift), lo, hi)

    def truth(self, truth: Operand) -> None:
        self.between([(1, truth)], 1, 1)

    def different(self, parts: Parts, value: int) -> None:
        self.truth(opposite(self._algebra.test(parts, value, value)))

    def membership(self, x: Operand, values: IntSet) -> Operand:
        """The truth that x is one of the values."""
        algebra = self._algebra
        if found := algebra.tables.apply(values, lambda vs: vs[0] in values, [x]):
            return found
        if len(values.ranges) > _MOST_RANGES:
            raise UnfitError
        return algebra.sum([(1, algebra.test([(1, x)], *ends)) for ends in values.ranges])

    def finish(self) -> Iterator[None]:
        """All the violations on the same axes become one lookup, or else leave a domain."""
        algebra = self._algebra
        for faults in self._faults.values():
            total = faults[0] if len(faults) == 1 else algebra.sum(added(faults))
            if total[0] and not self._prune(total):
                self._narrow(total, -ENDLESS, 0)
            yield

    def _prune(self, fault: Operand) -> bool:
        a, at, b = fault
        lookup = self._algebra.expressions[at]
        if lookup.table is None or lookup.children[1][0]:
            return False
        (axis, stride), entries = lookup.children[0], lookup.table.entries
        x = self._algebra.expressions[axis]
        if x.operation != Operation.INPUT:
            return False
        domain = paced(x.domain or range(x.lo, x.hi + 1))
        kept = [value for value in domain if a * entries[lookup.offset + value * stride] + b <= 0]
        if kept:
            x.lo, x.hi, x.domain, x.start = kept[0], kept[-1], kept, None
        return bool(kept)

    def _narrow(self, x: Operand, lo: int, hi: int) -> None:
        """The expression is clamped from now on, which its readers cannot mind."""
        algebra = self._algebra
        a, at, b = x
        if not a:
            return
        lo, hi = (lo - b, hi - b) if a > 0 else (b - hi, b - lo)
        each = algebra.expressions[at]
        lo, hi = max(-(-lo // abs(a)), each.lo), min(hi // abs(a), each.hi)
        if lo > hi or (lo, hi) == (each.lo, each.hi):
            return
        if each.operation in (Operation.INPUT, Operation.LOOKUP):
            at = algebra.make(Operation.SUM, each.lo, each.hi, [(at, 1)])
            each = algebra.expressions[at]
        each.leaning += (hi < each.hi) - (lo > each.lo)
        each.lo, each.hi, each.is_required = lo, hi, True
