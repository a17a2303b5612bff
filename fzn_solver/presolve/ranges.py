"""Works out bounds for the integers that were declared without any, and assumes the rest."""

from __future__ import annotations

from math import ceil, floor, isfinite

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.arguments import Converter, Signature
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import (
    ARRAY,
    BOOL,
    FLOAT,
    INT,
    SET,
    VARIABLE,
    Call,
    Kind,
    float_of,
)
from cython.cimports.fzn_solver.native import Index, Value

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.budget.steps import paced
from fzn_solver.constraints.definition import Span
from fzn_solver.constraints.poster import WIDEST
from fzn_solver.constraints.registry import POSTED
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Ref
from fzn_solver.model.normal import NormalModel
from fzn_solver.standard import Any, NamedTuple, deque

# Where a side without a bound is first taken to end. Globals can add up a few such values.
NARROW = 10**18
_EVERYTHING = IntSet.between(-(2**128), 2**128)  # more than any span
_WIDEST = cython.declare(Value, WIDEST)


class Edges(NamedTuple):
    """Where the solver cuts off an integer that may go further; None at a true bound."""

    lo: int | None
    hi: int | None

    def enclose(self, span: Span) -> bool:
        below = self.lo is None or (span.lo is not None and span.lo >= self.lo)
        return below and (self.hi is None or (span.hi is not None and span.hi <= self.hi))

    def clamp(self, domain: IntSet) -> IntSet:
        """With each value beyond an edge moved to it."""
        ranges = domain.ranges
        if self.lo is not None and ranges and ranges[0][0] < self.lo not in domain:
            ranges = [(self.lo, self.lo), *[part for part in ranges if part[0] > self.lo]]
        if self.hi is not None and ranges and ranges[-1][1] > self.hi not in domain:
            ranges = [*[part for part in ranges if part[1] < self.hi], (self.hi, self.hi)]
        return IntSet(ranges)


def edges_of(span: Span, reach: int) -> Edges:
    """A side without a bound ends at `reach` if that leaves room, and none goes beyond 64 bits."""

    def top(lo: int | None, hi: int | None) -> int | None:
        if hi is None:
            return reach if lo is None or lo <= reach // 2 else min(lo + reach, WIDEST)
        return WIDEST if hi > WIDEST + (lo == hi) else None  # a constant needs no room above it

    bottom = top(span.hi and -span.hi, span.lo and -span.lo)
    return Edges(bottom and -bottom, top(span.lo, span.hi))


def forget_far_bounds(model: Model, spans: dict[int, Span], reach: int) -> dict[int, Span]:
    """An inferred bound beyond `reach` may be more than a global can take, where an edge is not."""
    for index, span in paced(spans.items()):
        if model.is_unbounded(index):
            lo, hi = (
                edges_of(Span(None, span.hi), reach).lo,
                edges_of(Span(span.lo, None), reach).hi,
            )
            if span.lo is not None and lo is not None and span.lo < lo:
                span.lo = None
            if span.hi is not None and hi is not None and span.hi > hi:
                span.hi = None
    return spans


def assume_ranges(model: NormalModel, spans: dict[int, Span], reach: int, is_clamped: bool) -> None:
    """A value beyond an edge is left out or, if the model `is_clamped`, moved to that edge."""
    model.reach = reach
    for index, span in paced(spans.items()):
        written = _EVERYTHING if model.is_unbounded(index) else model.domain(index)
        domain = _within(written, span.lo, span.hi)
        edges = edges_of(span, reach)
        if any(edges) and domain:
            model.assumed[index] = edges
        model.set_domain(index, _within(edges.clamp(domain) if is_clamped else domain, *edges))


def _within(domain: IntSet, lo: int | None, hi: int | None) -> IntSet:
    parts = [
        (a if lo is None else max(a, lo), b if hi is None else min(b, hi)) for a, b in domain.ranges
    ]
    return IntSet([(a, b) for a, b in parts if a <= b])


@cython.final
@cython.cclass
class _Spans(Converter):
    known: dict[int, Span]

    @cython.cfunc
    def variable(self, index: Index, kind: Kind) -> Any:
        declared = self.model.variables[index]
        if kind == SET:
            return self.model.domain(index)
        if kind == FLOAT:
            return Span(None, None) if declared.unbounded else _around(declared.lo, declared.hi)
        return self.known[index] if index in self.known else Span(declared.lo, declared.hi)

    @cython.cfunc
    def constant(self, value: Value, kind: Kind) -> Any:
        return _around(value, value) if kind == FLOAT else Span(value, value)


@cython.cfunc
def _around(lo_bits: Value, hi_bits: Value) -> Span:
    lo: float = float_of(lo_bits)
    hi: float = float_of(hi_bits)
    return Span(floor(lo) if isfinite(lo) else None, ceil(hi) if isfinite(hi) else None)


def infer_spans(
    model: Model, signatures: list[Signature], beats: int | None = None
) -> dict[int, Span]:
    """Of each integer whose declaration lacks a bound. With `beats`, only solutions with a better
    objective count."""
    converter = _Spans(model)
    spans = converter.known = {}
    for index in range(model.variables.size()):
        declared = model.variables[index]
        if declared.kind == INT and declared.unbounded:
            spend(20)
            spans[index] = Span(None, None)
        elif declared.kind == INT and (declared.lo < -_WIDEST or declared.hi > _WIDEST):
            spend(20)
            spans[index] = Span.written(declared.lo, declared.hi)
    goal = model.goal
    if beats is not None and isinstance(goal.objective, Ref) and goal.objective.variable in spans:
        ends = (None, beats - 1) if goal.method == "minimize" else (beats + 1, None)
        spans[goal.objective.variable].supply(*ends)
    scopes: dict[int, list[int]] = {}
    users: dict[int, list[int]] = {index: [] for index in paced(spans)}
    for at, signature in enumerate(signatures if spans else []):
        if signature.context == POSTED and signature.constraint.bounds:
            for index in integers_of(model, at):
                if index in spans:
                    scopes.setdefault(at, []).append(index)
                    users[index].append(at)
    queue = deque(scopes)
    queued = set(scopes)
    while queue:
        checkpoint()
        at = queue.popleft()
        queued.remove(at)
        signature = signatures[at]
        before = [(spans[index].lo, spans[index].hi) for index in scopes[at]]
        call: Call = model.calls[at]
        assert signature.constraint.bounds is not None
        signature.constraint.bounds(*converter.convert(call, signature, call.arity))
        for index, old in zip(scopes[at], before, strict=True):
            if (spans[index].lo, spans[index].hi) != old:
                woken = [user for user in dict.fromkeys(paced(users[index])) if user not in queued]
                queue.extend(woken)
                queued.update(woken)
    return spans


def supply_spans(model: Model, signature: Signature, at: Index, known: dict[int, Span]) -> None:
    """Fills in what one constraint implies if it holds. `known` has each of its integers."""
    converter = _Spans(model)
    converter.known = known
    count: Index = len(signature.constraint.signature)
    assert signature.constraint.bounds is not None
    signature.constraint.bounds(*converter.convert(model.calls[at], signature, count))


def integers_of(model: Model, at: Index) -> list[int]:
    """The integer and Boolean variables of a constraint."""
    call: Call = model.calls[at]
    found = []
    for place in range(call.first, call.first + call.arity):
        argument = model.terms[place]
        first = argument.value if argument.kind == ARRAY else place
        for member in range(first, first + (argument.size if argument.kind == ARRAY else 1)):
            spend(10)
            term = model.terms[member]
            if term.kind == VARIABLE and model.variables[term.value].kind in (INT, BOOL):
                found.append(term.value)
    return found
