"""Rules that make variables views of others, and that give back the views which globals need."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.arguments import Converter, Signature
from cython.cimports.fzn_solver.model.forms import (
    AFFINE,
    ALWAYS,
    AT_LEAST,
    AT_MOST,
    EQUAL,
    EQUALS,
    GLOBAL,
    ITSELF,
    ROW,
    Item,
    Summand,
    View,
    is_negative,
    variable_of,
)
from cython.cimports.fzn_solver.model.terms import BOOL, DOMAIN_STRENGTH, VARIABLE, Call, Kind
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.presolve.draft import Draft

from fzn_solver.model.items import Ref
from fzn_solver.standard import Any

_NONE = cython.declare(Index, -1)


def merge_aliases(draft: Draft) -> None:
    """y = x, y = -x, and the negation of a Boolean."""
    _use_equations(draft, True)


def make_affine_views(draft: Draft) -> None:
    """y = a * x + b"""
    _use_equations(draft, False)


@cython.cfunc
def _use_equations(draft: Draft, is_direct: cython.bint) -> None:
    model = draft.model
    for place in range(model.items.size()):
        item = cython.address(model.items[place])
        if item.form != ROW or item.relation != EQUAL or item.guard != ALWAYS or item.count != 2:
            continue
        draft.refresh_item(place)
        if item.form != ROW or item.count != 2:
            continue
        x, y = model.summands[item.first], model.summands[item.first + 1]
        if x.variable > y.variable:  # MiniZinc declares a variable before what it defines
            x, y = y, x
        may_scale: cython.bint = not is_direct and item.strength != DOMAIN_STRENGTH
        if _solve_for(draft, y, x, item.limit, may_scale) or _solve_for(
            draft, x, y, item.limit, may_scale
        ):
            draft.remove(place, _NONE)


@cython.cfunc
@cython.exceptval(-1)
def _solve_for(
    draft: Draft, y: Summand, x: Summand, limit: Value, may_scale: cython.bint
) -> cython.bint:
    model = draft.model
    if abs(y.weight) != 1 or AFFINE in (model.views[x.variable].kind, model.views[y.variable].kind):
        return False
    view = View(-x.weight * y.weight, limit * y.weight, x.variable, AFFINE)
    if model.variables[y.variable].kind == BOOL and view.scale + 2 * view.offset != 1:
        return False  # a literal must stay one
    return (may_scale or model.is_direct(view)) and draft.make_view(y.variable, view)


def make_tests(draft: Draft) -> None:
    """The guard of a reified x = v or x <= v becomes a view, which the engine has an atom for."""
    model = draft.model
    for place in range(model.items.size()):
        item = model.items[place]
        if item.form != ROW or item.count != 1 or not item.is_reified:
            continue
        term = model.summands[item.first]
        guard = cython.address(model.views[variable_of(item.guard)])
        if (
            guard.kind != ITSELF
            or model.is_binary(term.variable)
            or model.views[term.variable].kind != ITSELF
        ):
            continue
        x = model.variables[variable_of(item.guard)]
        if x.lo == x.hi:
            continue
        sign: Value = -1 if is_negative(item.guard) else 1
        if item.relation == AT_MOST and term.weight > 0:
            guard[0] = View(-sign, item.limit + 1, term.variable, AT_LEAST)
        else:
            kind = AT_LEAST if item.relation == AT_MOST else EQUALS
            guard[0] = View(sign, item.limit * term.weight, term.variable, kind)
        draft.remove(place, _NONE)


@cython.final
@cython.cclass
class _References(Converter):
    @cython.cfunc
    def variable(self, index: Index, kind: Kind) -> Any:
        return Ref(index)


def simplify_globals(draft: Draft) -> None:
    """Asks each global that has a view among its single arguments whether it can do without."""
    model = draft.model
    references = {home: _References(home) for home in (model, model.read)}
    for place in range(model.items.size()):
        if model.items[place].form != GLOBAL or not _has_view(draft, place):
            continue
        signature: Signature = model.signature_at(place)
        if signature.constraint.simplify is not None:
            call: Call = model.home(place).calls[model.items[place].first]
            converter: Converter = references[model.home(place)]
            arguments = converter.convert(call, signature, call.arity)
            count = len(signature.constraint.signature)
            if simpler := signature.constraint.simplify(model, *arguments[:count]):
                form = signature.form._replace(constraint=simpler[0])
                draft.replace(place, form, [*simpler[1], *arguments[count:]])


@cython.cfunc
def _has_view(draft: Draft, place: Index) -> cython.bint:
    model, home = draft.model, draft.model.home(place)
    call: Call = home.calls[model.items[place].first]
    for at in range(call.first, call.first + call.arity):
        term = home.terms[at]
        if term.kind == VARIABLE and not model.is_direct(model.find(term.value)):
            return True
    return False


def restore_views(draft: Draft) -> None:
    """A view that the engine must hold, and that is not direct, gets its equation back."""
    model = draft.model
    scope: vector[Index] = vector[Index]()
    restored: dict[tuple[int, int, int], int] = {}
    for place in range(model.items.size()):
        model.read_scope(place, cython.address(scope))
        spend(1 + scope.size())
        for index in scope:
            _restore(draft, index, model.items[place].origin, restored)
    for index in model.departed:
        if draft.pinned[index]:
            _restore(draft, index, 0, restored)


@cython.cfunc
def _restore(
    draft: Draft, index: Index, origin: Index, restored: dict[tuple[int, int, int], int]
) -> None:
    model = draft.model
    view = model.find(index)
    if model.is_direct(view):
        return
    twin: Index = restored.setdefault((view.scale, view.source, view.offset), index)
    model.views[index] = View(1, 0, twin, ITSELF if twin == index else AFFINE)
    if twin == index:
        x = model.variables[view.source]
        near, far = view.scale * x.lo + view.offset, view.scale * x.hi + view.offset
        draft.narrow(index, min(near, far), max(near, far))
        draft.note(model.items.size(), _NONE)
        first: Index = model.summands.size()
        model.items.push_back(Item(view.offset, first, 2, ALWAYS, origin, ROW, EQUAL, False, 0))
        model.summands.push_back(Summand(1, index))
        model.summands.push_back(Summand(-view.scale, view.source))
