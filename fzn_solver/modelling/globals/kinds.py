"""What may stand for one value of a global's argument. A converter raises `TypeError` otherwise."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple

from fzn_solver.constraints.definition import require
from fzn_solver.model.intset import IntSet
from fzn_solver.modelling.expressions import (
    BoolVariable,
    Condition,
    Expression,
    SetVariable,
    Variable,
    number,
    numeric,
    set_of,
)
from fzn_solver.modelling.functions import is_float

_LEAVES = Expression, SetVariable, IntSet, range, set, frozenset, str, bytes, Mapping
_COMMONEST = frozenset([Variable, BoolVariable, int])
_LONGEST = 2**60  # so that the filters of tasks and boxes can add a few


class Mismatch(Exception):
    """Of the argument at a position, with its parameter. Another form may take it."""


def listed(items: Iterable[Any]) -> list[Any]:
    """A copy with lists for iterables, so that it can be read for one form after another."""
    return [item if type(item) in _COMMONEST else _plain(item) for item in items]


def _plain(item: Any) -> Any:
    if type(item) is list:
        return listed(item)
    if hasattr(item, "dtype") and hasattr(item, "tolist"):  # of NumPy, an array or a scalar
        return _plain(item.tolist()) if item.dtype == object else item.tolist()
    return item if isinstance(item, _LEAVES) or not isinstance(item, Iterable) else listed(item)


def _integer(value: Any) -> int:
    if type(value) is not int and not isinstance(value, Integral):
        raise TypeError
    return int(value)


def _natural(value: Any) -> int:
    require(_integer(value) >= 0, f"cannot be negative, as {value} is")
    return int(value)


def _boolean(value: Any) -> bool:
    if not isinstance(value, Integral) or value not in (0, 1):
        raise TypeError
    return bool(value)


def _float(value: Any) -> float:
    return float(number(value))


def _set(value: Any) -> IntSet:
    members = _var_set(value)
    if not isinstance(members, IntSet):
        raise TypeError
    return members


def _var_integer(value: Any) -> Any:
    if type(value) is Variable and value._kind == "int":
        return value
    return value if isinstance(value, Expression) and not is_float(value) else _integer(value)


def _var_extent(value: Any) -> Any:
    """A missing bound is supplied later, and is small enough."""
    x = _var_integer(value)
    for end in (x.lo, x.hi) if type(x) is Variable else (x,) if type(x) is int else ():
        if abs(end) > _LONGEST and (type(x) is int or abs(end) < 2**63 - 1):
            require(False, f"must lie within +-2^60, which {end} does not")
    return x


def _var_boolean(value: Any) -> Any:
    if type(value) is Variable:
        raise TypeError
    return value if isinstance(value, Condition) else _boolean(value)


def _var_float(value: Any) -> Any:
    return value if isinstance(value, Expression) else _float(value)


def _var_set(value: Any) -> IntSet | SetVariable:
    if isinstance(value, bytes | str | Mapping):
        raise TypeError
    return set_of(value)


def _or_none(convert: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda value: None if value is None else convert(value)


class Kind(NamedTuple):
    convert: Callable[[Any], Any]
    one: str
    several: str


KINDS = {
    "int": Kind(_integer, "a fixed integer", "fixed integers"),
    "nat": Kind(_natural, "a fixed integer", "fixed integers"),
    "opt int": Kind(_or_none(_integer), "a fixed integer or None", "fixed integers or None"),
    "bool": Kind(_boolean, "True or False", "True and False"),
    "float": Kind(_float, "a fixed number", "fixed numbers"),
    "set": Kind(_set, "a fixed set of integers", "fixed sets of integers"),
    "var int": Kind(_var_integer, "an integer expression", "integer expressions"),
    "var extent": Kind(_var_extent, "an integer expression", "integer expressions"),
    "var bool": Kind(_var_boolean, "a condition", "conditions"),
    "var float": Kind(_var_float, "a numeric expression", "numeric expressions"),
    "var number": Kind(numeric, "a numeric expression", "numeric expressions"),
    "var set": Kind(_var_set, "a set", "sets"),
}
