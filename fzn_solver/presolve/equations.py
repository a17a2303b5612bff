"""Reads the linear equations that a model posts: rows, and what `x mod 7 = y` and its like say."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.arguments import Signature
from cython.cimports.fzn_solver.model.forms import ALWAYS, EQUAL, GLOBAL, ROW
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.model.terms import INT, VARIABLE, Call
from cython.cimports.fzn_solver.native import Index, Value, wide

from fzn_solver.constraints.definition import SOME_INTEGER, VAR, Linear
from fzn_solver.constraints.registry import POSTED
from fzn_solver.standard import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from collections.abc import Iterator

_MOST_TERMS = cython.declare(Index, 1000)
_MOST_URGENT = cython.declare(Index, 100)
_WIDE = cython.declare(Value, 1 << 16)


class Equation(NamedTuple):
    """A variable beyond the model's is an integer of the constraint's own, such as a quotient."""

    place: int
    terms: dict[int, int]
    limit: int


def read_equations(model: NormalModel) -> Iterator[Equation]:
    """First those that search is worst at. The plain ones follow only if they are few."""
    for place in _places(model):
        if row := model.row(place):
            yield Equation(place, row.terms, row.limit)
        else:
            yield from _among_pieces(model, place)


@cython.cfunc
def _places(model: NormalModel) -> list[int]:
    urgent: list[int] = []
    plain: list[int] = []
    terms: Index = 0  # of the plain ones
    verdicts: dict[Signature, bool] = {}
    spend(model.items.size())
    for place in range(model.items.size()):
        item = cython.address(model.items[place])
        if item.form == GLOBAL and _may_be_linear(model, place, verdicts):
            urgent.append(place)
        elif item.form == ROW and item.relation == EQUAL and item.guard == ALWAYS:
            if item.count <= _MOST_TERMS and _has_wide_term(model, place):
                urgent.append(place)
            elif terms <= _MOST_TERMS:
                plain.append(place)
                terms += item.count
        if len(urgent) == _MOST_URGENT:
            break
    return urgent + plain if terms <= _MOST_TERMS else urgent


@cython.cfunc
def _has_wide_term(model: NormalModel, place: Index) -> cython.bint:
    item = model.items[place]
    for at in range(item.first, item.first + item.count):
        x = cython.address(model.variables[model.summands[at].variable])
        if wide(x.hi) - x.lo > _WIDE:
            return True
    return False


@cython.cfunc
@cython.exceptval(-1)
def _may_be_linear(
    model: NormalModel, place: Index, verdicts: dict[Signature, bool]
) -> cython.bint:
    """Whether a global takes only integers, of which one is fixed, and its kind has given pieces
    with an equation."""
    home = model.home(place)
    call: Call = home.calls[model.items[place].first]
    has_constant: cython.bint = False
    for at in range(call.first, call.first + call.arity):
        term = home.terms[at]
        if term.kind == INT:
            has_constant = True
        elif term.kind == VARIABLE and model.variables[term.value].kind == INT:
            x = cython.address(model.variables[model.find(term.value).source])
            has_constant |= x.lo == x.hi
        else:
            return False
    if not has_constant:
        return False
    signature: Signature = model.signature_at(place)
    if signature not in verdicts:
        if signature.context != POSTED or signature.constraint.pieces is None:
            verdicts[signature] = False
        elif set(signature.constraint.signature) != {VAR}:
            verdicts[signature] = False
        elif (pieces := _pieces(model, place)) is not None:
            verdicts[signature] = any(map(_is_equation, pieces))
    return verdicts.get(signature, False)


def _pieces(model: NormalModel, place: int) -> list[list[Linear]] | None:
    constraint, operands, _, _ = model.global_at(place)
    pieces: list[list[Linear]] | None = constraint.pieces(*[_plain(model, x) for x in operands])
    return pieces


def _is_equation(clause: list[Linear]) -> bool:
    return len(clause) == 1 and clause[0].relation == "="


def _among_pieces(model: NormalModel, place: int) -> Iterator[Equation]:
    for (linear,) in filter(_is_equation, _pieces(model, place) or []):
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
