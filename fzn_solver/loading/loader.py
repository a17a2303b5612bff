"""Posts a model's constraints."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.arguments import Signature
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import NONE, TRUE, Lit
from cython.cimports.fzn_solver.loading.variables import Variables
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import ARRAY, BOOL, INT, VARIABLE, Call
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.constraints import registry
from fzn_solver.constraints.definition import ArgumentError
from fzn_solver.constraints.poster import WIDEST
from fzn_solver.constraints.universes import infer_universes
from fzn_solver.presolve.ranges import NARROW, infer_spans

if TYPE_CHECKING:
    from fzn_solver.loading.clamping import Clamping

_POSTED = cython.declare(Index, registry.POSTED)
_REIFIED = cython.declare(Index, registry.REIFIED)
_WIDEST = cython.declare(Value, WIDEST)
# Constraints that make two variables one, and whether one is the other's negation.
_ALIASES = {"bool2int": False, "int_eq": False, "bool_eq": False, "bool_not": True}


def load(
    model: Model,
    signatures: list[Signature],
    p: Poster,
    guards: dict[int, Lit] | None = None,
    reach: int = NARROW,
    clamping: Clamping | None = None,
) -> Variables:
    """A constraint that has a literal in `guards` holds only if that does. A missing bound is
    taken to be `reach`. `clamping` posts the constraints that it has taken out of the model."""
    guards = guards or {}
    variables = Variables(model, p)
    done: vector[cython.char] = vector[cython.char]()
    done.resize(len(signatures))
    for at in guards:
        done[at] = True
    for at, signature in enumerate(signatures):
        if signature.context == _POSTED and signature.constraint.name in _ALIASES and not done[at]:
            spend(10)
            call: Call = model.calls[at]
            if _are_variables(model, call, signature):
                done[at] = variables.merge(call, _ALIASES[signature.constraint.name])
    checkpoint()
    spans = infer_spans(model, signatures, guards) if clamping is None else clamping.spans
    variables.make_integers(spans, reach, clamping is not None)
    variables.make_others(infer_universes(model if clamping is None else clamping.whole))
    if variables.floats is not None:  # the other float constraints look through these
        for at, signature in enumerate(signatures):
            if signature.constraint.name == "int2float" and not done[at]:
                _post(variables, p, model.calls[at], signature)
                done[at] = True
    # Comparisons go first, so that their Booleans can become atoms.
    for at, signature in enumerate(signatures):
        if signature.context == _REIFIED and signature.constraint.literal and not done[at]:
            _post(variables, p, model.calls[at], signature)
            done[at] = True
    variables.make_booleans()
    for at, signature in enumerate(signatures):
        if not done[at]:
            _post(variables, p, model.calls[at], signature)
    for at, guard in guards.items():
        _post(variables, p.under(guard), model.calls[at], signatures[at])
    if clamping is not None:
        clamping.post(variables, p)
    p.finish()
    return variables


def post_call(
    variables: Variables, p: Poster, model: Model, at: Index, signature: Signature
) -> None:
    _post(variables, p, model.calls[at], signature)


def arguments_of(
    variables: Variables, model: Model, at: Index, signature: Signature
) -> tuple[Any, ...]:
    """In the engine's terms, without the Boolean of a reified call."""
    return variables.convert(model.calls[at], signature, len(signature.constraint.signature))


@cython.cfunc
def _are_variables(model: Model, call: Call, signature: Signature) -> cython.bint:
    for at in range(call.arity):
        term = model.terms[call.first + at]
        if term.kind != VARIABLE or model.variables[term.value].kind != signature.kinds[at]:
            return False
    return True


@cython.cfunc
def _post(variables: Variables, p: Poster, call: Call, signature: Signature) -> None:
    checkpoint()
    p.strength = call.strength
    try:
        if signature.is_global:
            _refuse_extremes(variables.model, call)
        if signature.context == _POSTED:
            p.post_tuple(signature.constraint, variables.convert(call, signature, call.arity), True)
        else:
            _post_reified(variables, p, call, signature)
    except ArgumentError as error:
        name = variables.model.predicates[call.name]
        raise variables.model.error(call.offset, f"in `{name}`, {error}") from None


@cython.cfunc
def _refuse_extremes(model: Model, call: Call) -> None:
    """A global's filter may step one past any value, and there is nothing past these."""
    for at in range(call.arity):
        argument = model.terms[call.first + at]
        first = argument.value if argument.kind == ARRAY else call.first + at
        for place in range(first, first + (argument.size if argument.kind == ARRAY else 1)):
            term = model.terms[place]
            value = term.value if term.kind == INT else 0
            if term.kind == VARIABLE and model.variables[term.value].kind == INT:
                declared = model.variables[term.value]
                value = declared.lo if declared.lo == declared.hi else 0
            if value > _WIDEST or value < -_WIDEST:
                raise ArgumentError(
                    f"{value} is beyond the limit of a global constraint, +-{WIDEST}"
                )


@cython.cfunc
def _post_reified(variables: Variables, p: Poster, call: Call, signature: Signature) -> None:
    constraint = signature.constraint
    last: Index = call.arity - 1
    arguments = variables.convert(call, signature, last)
    term = variables.model.terms[call.first + last]
    is_variable = term.kind == VARIABLE and variables.model.variables[term.value].kind == BOOL
    if signature.context == _REIFIED and is_variable and constraint.literal and p.guard == TRUE:
        lit: Lit = constraint.literal(p, *arguments)
        if lit != NONE:
            variables.bind(term.value, lit)
            return
    guard: Lit = variables.argument(call, signature, last)
    p.under(guard).post_tuple(constraint, arguments, True)
    if signature.context == _REIFIED:
        p.under(guard ^ 1).post_tuple(constraint, arguments, False)
