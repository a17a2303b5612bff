"""Refuses calls that make no sense, before presolve or a failure at the root can hide them."""

from __future__ import annotations

from math import isinf

import cython
from cython.cimports.fzn_solver.loading.arguments import Signature
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import ARRAY, FLOAT, Call, Term, float_of
from cython.cimports.fzn_solver.native import Index, vector

# No variable is infinite, so an infinity stands for one only as a bound that it cannot reach.
# These are the signs that it may have, by argument.
_HARMLESS = {
    "float_le": ("-", "+"),
    "float_lt": ("-", "+"),
    "float_ge": ("+", "-"),
    "float_gt": ("+", "-"),
    "float_ne": ("+-", "+-"),
    "float_min": ("+", "+", ""),
    "float_max": ("-", "-", ""),
    "array_float_minimum": ("", "+"),
    "array_float_maximum": ("", "-"),
}


def vet(model: Model, signatures: list[Signature]) -> None:
    is_linear: vector[cython.char] = vector[cython.char]()
    for name in model.predicates:
        is_linear.push_back(name.startswith(("int_lin_", "bool_lin_", "float_lin_")))
    for at in range(model.calls.size()):
        call: Call = model.calls[at]
        signature: Signature = signatures[at]
        if is_linear[call.name] and call.arity > 1:
            _check_lengths(model, call)
        for position in range(call.arity):
            if signature.kinds[position] == FLOAT and signature.variables[position]:
                _check_finite(model, call, signature, position)


@cython.cfunc
def _check_lengths(model: Model, call: Call) -> None:
    weights, xs = model.terms[call.first], model.terms[call.first + 1]
    if weights.kind == ARRAY and xs.kind == ARRAY and weights.size != xs.size:
        _refuse(model, call, f"there are {weights.size} coefficients, but {xs.size} terms")


@cython.cfunc
def _check_finite(model: Model, call: Call, signature: Signature, position: Index) -> None:
    argument = model.terms[call.first + position]
    first = argument.value if argument.kind == ARRAY else call.first + position
    for place in range(first, first + (argument.size if argument.kind == ARRAY else 1)):
        term = model.terms[place]
        if _is_infinite(term):
            signs = _HARMLESS.get(signature.constraint.name)
            sign = "+" if float_of(term.value) > 0 else "-"
            if not (signs and sign in signs[position] and _has_finite(model, call, signs)):
                _refuse(model, call, f"argument {position + 1} cannot be {sign}infinity")


@cython.cfunc
@cython.exceptval(-1)
def _has_finite(model: Model, call: Call, signs: tuple[str, ...]) -> cython.bint:
    """Whether there is an operand for the infinities to bound."""
    for position in range(len(signs)):
        argument = model.terms[call.first + position]
        first = argument.value if argument.kind == ARRAY else call.first + position
        for place in range(first, first + (argument.size if argument.kind == ARRAY else 1)):
            if signs[position] and not _is_infinite(model.terms[place]):
                return True
    return False


@cython.cfunc
@cython.exceptval(-1)
def _is_infinite(term: Term) -> cython.bint:
    return term.kind == FLOAT and isinf(float_of(term.value))


@cython.cfunc
def _refuse(model: Model, call: Call, complaint: str) -> None:
    raise model.error(call.offset, f"in `{model.predicates[call.name]}`, {complaint}")
