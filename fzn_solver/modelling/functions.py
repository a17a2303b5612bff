"""Gives each nonlinear function a variable, and the call that defines it.

Below a condition that may be false, a partial function gets a safe operand in place of one for
which it is undefined (Frisch and Stuckey, "The proper treatment of undefinedness", 2009).
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from functools import partial
from math import inf
from typing import TYPE_CHECKING, Any

from fzn_solver.constraints.poster import WIDEST
from fzn_solver.model.intset import IntSet
from fzn_solver.modelling.expressions import (
    Expression,
    Function,
    Numeric,
    SetVariable,
    Sum,
    Variable,
    element,
)

if TYPE_CHECKING:
    from fzn_solver.modelling.flattening import Flattener

Operand = Variable | int | float
_HIGHEST_POWER = 64  # beyond which a base of 2 overflows
_EXACT = 2**53


def define(f: Flattener, function: Function) -> Variable:
    return _DEFINITIONS[function.meaning](f, *function.operands)


def parts(item: Any) -> Iterator[Any]:
    """The numbers that make up an expression or a list, but not those inside its conditions."""
    waiting, seen = [item], set()
    while waiting:
        part = waiting.pop()
        if isinstance(part, list):
            waiting += part
        elif id(part) not in seen:
            seen.add(id(part))
            yield part
            if isinstance(part, Sum):
                waiting += part.atoms[: part.count]
            elif isinstance(part, Function):
                waiting += part.operands


def is_float(expression: Numeric) -> bool:
    """Whether it will be flattened to a float."""
    for part in parts(expression):
        if isinstance(part, Sum):
            numbers = part.constant, *part.weights[: part.count]
            if not all(type(each) is int or is_whole(each) for each in numbers):
                return True
        elif part.meaning is operator.truediv if isinstance(part, Function) else _is_float(part):
            return True
    return False


def is_whole(value: float) -> bool:
    return abs(value) <= _EXACT and value == int(value)


def _operand(f: Flattener, expression: Numeric) -> Operand:
    return f.variable(expression) if isinstance(expression, Expression) else expression


def _is_float(x: Operand) -> bool:
    return x._kind == "float" if isinstance(x, Variable) else type(x) is float


def _ends(x: Operand) -> tuple[Any, Any]:
    """An integer without a bound is given one whose square is exact, and too large."""
    if not isinstance(x, Variable):
        return x, x
    return x.lo if x.lo >= -WIDEST else -(2**256), x.hi if x.hi <= WIDEST else 2**256


def _result(f: Flattener, is_float: bool, values: list[Any]) -> Variable:
    """That can take all of the values."""
    return f.new_float() if is_float else f.new_integer(min(values), max(values))


def _call(f: Flattener, name: str, xs: list[Operand], values: list[Any]) -> Variable:
    is_float = any(map(_is_float, xs))
    result = _result(f, is_float, values)
    arguments = [f.as_float(x) if is_float else f.as_integer(x) for x in xs]
    f.editor.add_call(f"{result._kind}_{name}", [*arguments, result._ref])
    return result


def _product(f: Flattener, *factors: Numeric) -> Variable:
    x, y = (_operand(f, factor) for factor in factors)
    return _call(f, "times", [x, y], [a * b for a in _ends(x) for b in _ends(y)])


def _absolute(f: Flattener, operand: Numeric) -> Variable:
    lo, hi = _ends(x := _operand(f, operand))
    return _call(f, "abs", [x], [max(lo, -hi, 0), max(-lo, hi)])


def _power(f: Flattener, base: Numeric, exponent: int) -> Variable:
    x = f.variable(base)
    if exponent < 2:
        return x if exponent else f.variable(0 * x + 1)
    if _is_float(x) or exponent == 2:
        half = _power(f, x, exponent // 2)
        square = _product(f, half, half)
        return _product(f, square, x) if exponent % 2 else square
    lo, hi = _ends(x)
    bounded = min(exponent, _HIGHEST_POWER + exponent % 2)
    return _call(f, "pow", [x, exponent], [end**bounded for end in (lo, hi, max(lo, min(0, hi)))])


def _extreme(pick: Callable[..., Any], f: Flattener, operands: list[Numeric]) -> Variable:
    xs = [_operand(f, operand) for operand in operands]
    is_float = any(map(_is_float, xs))
    result = _result(f, is_float, [pick(side) for side in zip(*map(_ends, xs), strict=True)])
    arguments = [f.as_float(x) if is_float else f.as_integer(x) for x in xs]
    f.editor.add_call(f"array_{result._kind}_{pick.__name__}imum", [result._ref, arguments])
    return result


def _size(f: Flattener, members: SetVariable) -> Variable:
    result = f.new_integer(0, members._universe.size())
    f.editor.add_call("set_card", [f.own(members), result._ref])
    return result


# Counting


def count(values: list[int], value: int) -> int:
    return values.count(value)


def among(values: list[int], chosen: IntSet) -> int:
    return sum(value in chosen for value in values)


def nvalue(values: list[int]) -> int:
    return len({*values})


def _count(f: Flattener, operands: list[Numeric], value: Numeric) -> Variable:
    xs, result = [*map(f.as_integer, operands)], f.new_integer(0, len(operands))
    f.editor.add_call("fzn_count_eq", [xs, f.as_integer(value), result._ref])
    return result


def _among(f: Flattener, operands: list[Numeric], chosen: IntSet) -> Variable:
    xs, result = [*map(f.as_integer, operands)], f.new_integer(0, len(operands))
    f.editor.add_call("fzn_among", [result._ref, xs, chosen])
    return result


def _nvalue(f: Flattener, operands: list[Numeric]) -> Variable:
    xs, result = [*map(f.as_integer, operands)], f.new_integer(0, len(operands))
    f.editor.add_call("fzn_nvalue", [result._ref, xs])
    return result


# Partial functions


def truncated_quotient(x: int, y: int) -> int:
    return x // y if (x < 0) == (y < 0) else -(-x // y)


def truncated_remainder(x: int, y: int) -> int:
    return x - y * truncated_quotient(x, y)


def _divisor(f: Flattener, operand: Numeric) -> Operand:
    lo, hi = _ends(y := _operand(f, operand))
    if not lo <= 0 <= hi:
        return y
    y = f.variable(y)
    f.provide(is_safe := y != 0)
    return y if f.provisos is None else f.variable(y + ~is_safe)


def _quotient(f: Flattener, dividend: Numeric, divisor: Numeric) -> Variable:
    x, y = f.as_float(dividend), _divisor(f, divisor)
    result = f.new_float()
    if isinstance(y, Variable):
        f.editor.add_call("float_div", [x, f.as_float(y), result._ref])
    else:
        f.editor.add_call("float_lin_eq", [[1.0, -float(y)], [x, result._ref], 0.0])
    return result


def _division(
    wants_rest: bool, floors: bool, f: Flattener, dividend: Numeric, divisor: Numeric
) -> Variable:
    """FlatZinc rounds towards zero, which is one above the floor if the signs of the two differ."""
    x, y = _operand(f, dividend), _divisor(f, divisor)
    if _is_float(x) or _is_float(y):
        raise TypeError("`//` and `%` take integers; write `/` for floats")
    (lo, hi), (least, most) = _ends(x), _ends(y)
    is_plain = lo >= 0 and least >= 0
    if not wants_rest:
        largest = max(hi, -lo) // max(least, -most, 1)
        quotient = _call(f, "div", [x, y], [0 if is_plain else -largest, largest])
        if is_plain or not floors:
            return quotient
    largest = max(0, min(max(hi, -lo), max(most, -least) - 1))
    rest = _call(f, "mod", [x, y], [-largest * (lo < 0), largest * (hi > 0)])
    if is_plain or not floors:
        return rest
    is_high = ((rest < 0) & (y > 0)) | ((rest > 0) & (y < 0))
    return f.variable(rest + is_high * y if wants_rest else quotient - is_high)


def _index(f: Flattener, operand: Numeric, count: int) -> Any:
    x = f.variable(operand)
    if x._kind == "int" and (x.lo < 0 or x.hi >= count):
        f.provide(x.is_in(range(count)))
        if f.provisos is not None:
            x = _extreme(min, f, [_extreme(max, f, [x, 0]), count - 1])
    return f.as_integer(x)


def _element(f: Flattener, array: list[Any], *indices: Numeric) -> Variable:
    shape = [len(array), len(array[0])] if len(indices) == 2 else [len(array)]
    places = [_index(f, index, count) for index, count in zip(indices, shape, strict=True)]
    entries = [_operand(f, x) for row in (array if len(indices) == 2 else [array]) for x in row]
    is_float = any(map(_is_float, entries))
    result = _result(f, is_float, [-inf] if is_float else [v for x in entries for v in _ends(x)])
    arguments = [f.as_float(x) if is_float else f.as_integer(x) for x in entries]
    kind = "var_" * any(isinstance(x, Variable) for x in entries) + result._kind
    name, layout = ("element2d", [0, 0, shape[1]]) if len(indices) == 2 else ("element", [0])
    f.editor.add_call(f"pysolver_{kind}_{name}", [*places, *layout, arguments, result._ref])
    return result


_DEFINITIONS: dict[Callable[..., Any], Callable[..., Variable]] = {
    operator.mul: _product,
    operator.pow: _power,
    operator.truediv: _quotient,
    operator.floordiv: partial(_division, False, True),
    operator.mod: partial(_division, True, True),
    truncated_quotient: partial(_division, False, False),
    truncated_remainder: partial(_division, True, False),
    abs: _absolute,
    min: partial(_extreme, min),
    max: partial(_extreme, max),
    element: _element,
    IntSet.size: _size,
    count: _count,
    among: _among,
    nvalue: _nvalue,
}
_DIVISIONS = (
    operator.truediv,
    operator.floordiv,
    operator.mod,
    truncated_quotient,
    truncated_remainder,
)
PARTIAL = frozenset([element, *_DIVISIONS])
