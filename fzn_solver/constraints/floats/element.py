"""array[index] = result for floats, in the forms of the integer element constraints.

Those constraints are exact on ordinals, and do the filtering. Among constants they fix the result.
Among variables, each choice also implies an equation, which the linear programme can use.
"""

from __future__ import annotations

from math import isinf

from fzn_solver.constraints.builtins import element as integers
from fzn_solver.constraints.builtins.element_encodings import choices
from fzn_solver.constraints.definition import FLOATS, FVAR, FVARS, INT, VAR, Constraint, Type
from fzn_solver.constraints.floats.linear import FLOAT_EQ, FLOAT_NE
from fzn_solver.constraints.floats.tolerance import Verdict, equal
from fzn_solver.constraints.floats.variables import Floats, ordinal
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from fzn_solver.constraints.poster import Poster

_TWINS = {constraint.name: constraint for constraint in integers.CONSTRAINTS}


def is_entry(index: int, first: int, array: list[float], result: float) -> Verdict:
    return 0 <= index - first < len(array) and equal(array[index - first], result)


def is_cell(
    row: int, column: int, top: int, left: int, width: int, array: list[float], result: float
) -> Verdict:
    if row < top or not 0 <= column - left < width:
        return False
    return is_entry((row - top) * width + column, left, array, result)


def _entries(p: Poster, index: int, first: int, array: list[Any]) -> Iterator[tuple[int, Any]]:
    """Each entry within the bounds of the index, after the literal that picks it."""
    values = range(max(p.lb(index), first), min(p.ub(index) + 1, first + len(array)))
    picks = choices(p, index, values.start, len(values))
    return zip(picks, [array[value - first] for value in values], strict=True)


def _cells(
    p: Poster, row: int, column: int, top: int, left: int, width: int, array: list[Any]
) -> Iterator[tuple[int, Any]]:
    integers.require_matrix(width, array)
    lines = [array[start : start + width] for start in range(0, len(array), max(width, 1))]
    for across, line in _entries(p, row, top, lines):
        for down, cell in _entries(p, column, left, line):
            yield p.all_of([across, down]), cell


_ALTERNATIVES: dict[int, Callable[..., Iterator[tuple[int, Any]]]] = {1: _entries, 2: _cells}


def _element(kind: str, array_type: Type, dimensions: int) -> Constraint:
    suffix = "2d" * (dimensions == 2)
    name = f"pysolver_{kind}_element{suffix}"
    of_constants = _TWINS[f"pysolver_int_element{suffix}"]
    of_variables = _TWINS[f"pysolver_var_int_element{suffix}"]
    alternatives = _ALTERNATIVES[dimensions]

    def post(p: Poster, *arguments: Any) -> None:
        *place, array, result = arguments
        floats = Floats.of(p)
        floats.link(result)
        if array_type == FLOATS:
            p.post(of_constants, *place, list(map(ordinal, array)), result)
            if any(map(isinf, array)):  # which has the ordinal of the largest double
                for pick, entry in alternatives(p, *place, array):
                    if isinf(entry):
                        p.clause([pick ^ 1])
            return
        for x in array:
            floats.link(x)
        if all(map(p.is_fixed, array)):
            p.post(of_constants, *place, list(map(p.lb, array)), result)
            return
        p.post(of_variables, *place, array, result)
        for pick, x in alternatives(p, *place, array):
            if not p.is_fixed(x):
                p.under(pick).post(FLOAT_EQ, x, result)

    def negation(p: Poster, *arguments: Any) -> None:
        *place, array, result = arguments
        for pick, entry in alternatives(p, *place, array):
            x = Floats.of(p).constant(entry) if array_type == FLOATS else entry
            p.under(pick).post(FLOAT_NE, x, result)

    if dimensions == 2:
        signature: tuple[Type, ...] = (VAR, VAR, INT, INT, INT, array_type, FVAR)
        return Constraint(name, signature, is_cell, post, negation, bounds=integers.cell_bounds)
    signature = (VAR, INT, array_type, FVAR)
    return Constraint(name, signature, is_entry, post, negation, bounds=integers.index_bounds)


def _counted_from_one(vector: Constraint) -> Constraint:
    """The integers' own wrapper would take the verdict None for False."""
    return integers.counted_from_one(vector)._replace(
        meaning=lambda index, array, result: is_entry(index, 1, array, result)
    )


_CONSTANTS = _element("float", FLOATS, 1)
_VARIABLES = _element("var_float", FVARS, 1)

CONSTRAINTS = [
    _CONSTANTS,
    _VARIABLES,
    _element("float", FLOATS, 2),
    _element("var_float", FVARS, 2),
    _counted_from_one(_CONSTANTS),
    _counted_from_one(_VARIABLES),
    _counted_from_one(_VARIABLES)._replace(name="array_var_float_element_nonshifted"),
]
