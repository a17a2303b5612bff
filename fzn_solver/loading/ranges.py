"""Works out bounds for the integers that were declared without any."""

from __future__ import annotations

from collections import deque
from collections.abc import Container
from math import ceil, floor, isfinite
from typing import Any

import cython
from cython.cimports.fzn_solver.loading.arguments import Converter, Signature
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import (
    ARRAY,
    FLOAT,
    INT,
    SET,
    VARIABLE,
    Call,
    Kind,
    float_of,
)
from cython.cimports.fzn_solver.native import Index, Value

from fzn_solver.constraints.definition import Span
from fzn_solver.constraints.registry import POSTED


@cython.final
@cython.cclass
class _Spans(Converter):
    unbounded: dict[int, Span]

    @cython.cfunc
    def variable(self, index: Index, kind: Kind) -> Any:
        declared = self.model.variables[index]
        if kind == SET:
            return self.model.domain(index)
        if kind == FLOAT:
            return Span(None, None) if declared.unbounded else _around(declared.lo, declared.hi)
        return self.unbounded[index] if declared.unbounded else Span(declared.lo, declared.hi)

    @cython.cfunc
    def constant(self, value: Value, kind: Kind) -> Any:
        return _around(value, value) if kind == FLOAT else Span(value, value)


@cython.cfunc
def _around(lo_bits: Value, hi_bits: Value) -> Span:
    lo: float = float_of(lo_bits)
    hi: float = float_of(hi_bits)
    return Span(floor(lo) if isfinite(lo) else None, ceil(hi) if isfinite(hi) else None)


def infer_spans(
    model: Model, signatures: list[Signature], optional: Container[int]
) -> dict[int, Span]:
    """The constraints whose places are in `optional` need not hold."""
    converter = _Spans(model)
    spans = converter.unbounded = {
        index: Span(None, None)
        for index in range(model.variables.size())
        if _is_unbounded_integer(model, index)
    }
    scopes: dict[int, list[int]] = {}
    users: dict[int, list[int]] = {index: [] for index in spans}
    for at, signature in enumerate(signatures if spans else []):
        if signature.context == POSTED and signature.constraint.bounds and at not in optional:
            for index in _unbounded_arguments(model, model.calls[at]):
                scopes.setdefault(at, []).append(index)
                users[index].append(at)
    queue = deque(scopes)
    queued = set(scopes)
    while queue:
        at = queue.popleft()
        queued.remove(at)
        signature = signatures[at]
        before = [(spans[index].lo, spans[index].hi) for index in scopes[at]]
        call: Call = model.calls[at]
        assert signature.constraint.bounds is not None
        signature.constraint.bounds(*converter.convert(call, signature, call.arity))
        for index, old in zip(scopes[at], before, strict=True):
            if (spans[index].lo, spans[index].hi) != old:
                woken = [user for user in dict.fromkeys(users[index]) if user not in queued]
                queue.extend(woken)
                queued.update(woken)
    return spans


@cython.cfunc
def _is_unbounded_integer(model: Model, index: Index) -> cython.bint:
    return model.variables[index].unbounded != 0 and model.variables[index].kind == INT


@cython.cfunc
def _unbounded_arguments(model: Model, call: Call) -> list[int]:
    found = []
    for place in range(call.first, call.first + call.arity):
        argument = model.terms[place]
        first = argument.value if argument.kind == ARRAY else place
        for at in range(first, first + (argument.size if argument.kind == ARRAY else 1)):
            term = model.terms[at]
            if term.kind == VARIABLE and _is_unbounded_integer(model, term.value):
                found.append(term.value)
    return found
