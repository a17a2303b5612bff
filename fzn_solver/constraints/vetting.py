"""Refuses calls that make no sense, before presolve or a failure at the root can hide them."""

from __future__ import annotations

from math import isinf

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.arguments import Signature
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import ARRAY, FLOAT, VARIABLE, Call, Term, float_of
from cython.cimports.fzn_solver.native import Index, vector

# In the place of a variable an infinity is held as the largest double. That is exact where it is
# a bound that no variable can reach. These are the signs that it may then have, by argument.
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
# It is also exact among moderate numbers, unless a product or a period brings it back among them.
_MODERATE = 1e100
_SCALING = ("float_times", "float_pow", "float_sin", "float_cos", "float_tan")


def vet(model: Model, signatures: list[Signature]) -> None:
    """The signatures are those of the last calls, or of all."""
    first: Index = model.calls.size() - len(signatures)
    is_linear: vector[cython.char] = vector[cython.char]()
    for name in model.predicates:
        is_linear.push_back(name.startswith(("int_lin_", "bool_lin_", "float_lin_")))
    for at in range(first, model.calls.size()):
        spend(2)
        call: Call = model.calls[at]
        signature: Signature = signatures[at - first]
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
        spend(3)
        term = model.terms[place]
        if _is_infinite(term):
            signs = _HARMLESS.get(signature.constraint.name)
            sign = "+" if float_of(term.value) > 0 else "-"
            if signs and sign in signs[position] and _has_finite(model, call, signs):
                continue
            if not _stands_apart(model, call, signature.constraint.name):
                _refuse(model, call, f"argument {position + 1} cannot be {sign}infinity")
            return


@cython.cfunc
@cython.exceptval(-1)
def _stands_apart(model: Model, call: Call, name: str) -> cython.bint:
    """Whether one infinity, or some entries of an element's array, are all that is immoderate."""
    infinities: Index = 0
    for position in range(call.arity):
        argument = model.terms[call.first + position]
        first = argument.value if argument.kind == ARRAY else call.first + position
        for place in range(first, first + (argument.size if argument.kind == ARRAY else 1)):
            term = model.terms[place]
            if _is_infinite(term):
                infinities += 1
            elif not _is_moderate(model, term):
                return False
            elif "_lin_" in name and not position and not float_of(term.value):
                return False  # zero times infinity
        if argument.kind == ARRAY and "element" in name:
            infinities = min(infinities, 1)
    return infinities == 1 and name not in _SCALING


@cython.cfunc
@cython.exceptval(-1)
def _is_moderate(model: Model, term: Term) -> cython.bint:
    spend(10)
    ends = [float_of(term.value)] if term.kind == FLOAT else []
    if term.kind == VARIABLE and model.variables[term.value].kind == FLOAT:
        ends = [end for part in model.float_domain(term.value).ranges for end in part]
    for end in ends:
        if end and not 1 / _MODERATE < abs(end) < _MODERATE:
            return False
    return True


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
