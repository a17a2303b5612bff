"""Reads the linear equations that a model posts: rows, and what `x mod 7 = y` and its like say."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.arguments import Signature
from cython.cimports.fzn_solver.model.forms import ALWAYS, EQUAL, GLOBAL, ROW
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.model.terms import INT, VARIABLE, Call
from cython.cimports.fzn_solver.native import Index, Value

from fzn_solver.constraints.definition import SOME_INTEGER, Linear
from fzn_solver.constraints.registry import POSTED

if TYPE_CHECKING:
    from collections.abc import Iterator

_MOST_TERMS = cython.declare(Value, 2000)
_WIDE = cython.declare(Value, 1 << 16)


class Equation(NamedTuple):
    """A variable beyond the model's is an integer of the constraint's own, such as a quotient."""

    place: int
    terms: dict[int, int]
    limit: int


def read_equations(model: NormalModel) -> list[Equation]:
    """All of them if they are few. Otherwise only short ones on wide domains, or none."""
    for is_choosy in (False, True):
        found: list[Equation] = []
        if _read(model, is_choosy, found):
            return found
    return []


@cython.cfunc
@cython.exceptval(-1)
def _read(model: NormalModel, is_choosy: cython.bint, found: list[Equation]) -> cython.bint:
    """False if there are too many."""
    places: list[int] = []
    terms: Value = 0
    spend(model.items.size())
    for place in range(model.items.size()):
        item = cython.address(model.items[place])
        if item.form == GLOBAL:
            if not _may_be_linear(model, place, is_choosy):
                continue
            terms += 3
        elif item.form == ROW and item.relation == EQUAL and item.guard == ALWAYS:
            if is_choosy and (item.count > 3 or not _has_wide_term(model, place)):
                continue
            terms += item.count
        else:
            continue
        if terms > _MOST_TERMS:
            return False
        places.append(place)
    for place in places:
        row = model.row(place)
        found += [Equation(place, row.terms, row.limit)] if row else _among_pieces(model, place)
    return True


@cython.cfunc
def _has_wide_term(model: NormalModel, place: Index) -> cython.bint:
    item = model.items[place]
    for at in range(item.first, item.first + item.count):
        if _is_wide(model, model.summands[at].variable):
            return True
    return False


@cython.cfunc
def _is_wide(model: NormalModel, index: Index) -> cython.bint:
    is_wide: cython.bint = model.variables[index].hi // 2 - model.variables[index].lo // 2 > _WIDE
    return is_wide


@cython.cfunc
@cython.exceptval(-1)
def _may_be_linear(model: NormalModel, place: Index, is_choosy: cython.bint) -> cython.bint:
    """Whether a global is posted, has pieces, and takes only integers of which one is fixed."""
    home = model.home(place)
    call: Call = home.calls[model.items[place].first]
    has_constant: cython.bint = False
    is_wanted: cython.bint = not is_choosy
    for at in range(call.first, call.first + call.arity):
        term = home.terms[at]
        if term.kind == INT:
            has_constant = True
        elif term.kind == VARIABLE and model.variables[term.value].kind == INT:
            x = cython.address(model.variables[model.find(term.value).source])
            has_constant |= x.lo == x.hi
            is_wanted |= _is_wide(model, term.value)
        else:
            return False
    if not has_constant or not is_wanted or model.origin(place) in model.optional:
        return False
    signature: Signature = model.signature_at(place)
    for at in range(call.arity):
        if signature.arrays[at] or not signature.variables[at]:
            return False
    return signature.context == POSTED and signature.constraint.pieces is not None


def _among_pieces(model: NormalModel, place: int) -> Iterator[Equation]:
    constraint, operands, _, _ = model.global_at(place)
    clauses: list[list[Linear]] = constraint.pieces(*[_plain(model, x) for x in operands]) or []
    for linear, *alternatives in clauses:
        if alternatives or linear.relation != "=":
            continue
        own = 1, model.variable_count + place, 0
        terms: dict[int, int] = {}
        limit = linear.limit
        for weight, term in zip(linear.coefficients, linear.terms, strict=True):
            if isinstance(term, int):
                limit -= weight * term
            else:
                scale, index, offset = own if term is SOME_INTEGER else term
                terms[index] = terms.get(index, 0) + weight * scale
                limit -= weight * offset
        yield Equation(place, terms, limit)


def _plain(model: NormalModel, operand: Any) -> Any:
    """Its value, if it has only one."""
    scale, index, offset = operand
    lo, hi = model.bounds(index) if scale else (0, 0)
    return scale * lo + offset if lo == hi else operand
