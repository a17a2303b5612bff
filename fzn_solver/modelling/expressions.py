"""What the operators on variables make. An expression never changes, and means nothing to a problem
until it is added.

An undefined value, such as a quotient by zero, makes the nearest condition around it false.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from math import isfinite
from numbers import Integral, Real
from typing import Any, NoReturn, TypeAlias

from fzn_solver.constraints.definition import SET, SETVAR, VAR, Type
from fzn_solver.constraints.registry import forms_named
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Ref

Number: TypeAlias = int | float
Numeric: TypeAlias = "Expression | int | float"
Logical: TypeAlias = "Condition | bool"
Lookup = Callable[[Any], Any]  # the value of a variable

_LONG = 32  # terms, from which adding two sums merges them
_NO_TRUTH = (
    "an expression has no truth value before a solution gives it one. Write `a & b`, `a | b`, `~a` "
    "and `a.implies(b)` for and, or, not and if; `(0 <= x) & (x <= 9)` for a chain; "
    "`x.is_in(values)` for in; the problem's `min`, `max`, `all` and `any`; and "
    "`solution[x] < solution[y]` to test a solution"
)
_NO_LOGIC = (
    "`&`, `|`, `^` and `~` take conditions, not numbers. They bind tighter than comparisons, so "
    "write `(x == 1) & (y < 2)`"
)


class UndefinedError(ValueError):
    pass


class Expression:
    """A number that depends on variables. `//` and `%` round as Python's do."""

    __slots__ = ()
    __array_ufunc__ = None  # NumPy's scalars then leave the operators to us
    __hash__ = object.__hash__

    def _as_sum(self) -> Sum:
        return Sum([1], [self], 1, 0)

    def _scaled(self, factor: Number) -> Sum:
        return Sum([factor], [self], 1, 0)

    def _value(self, lookup: Lookup) -> Any:
        raise NotImplementedError

    def __add__(self, other: Numeric) -> Expression:
        return self._as_sum().plus(other, 1)

    __radd__ = __add__

    def __sub__(self, other: Numeric) -> Expression:
        return self._as_sum().plus(other, -1)

    def __rsub__(self, other: Numeric) -> Expression:
        return self._scaled(-1).plus(other, 1)

    def __neg__(self) -> Expression:
        return self._scaled(-1)

    def __pos__(self) -> Expression:
        return self

    def __mul__(self, other: Numeric) -> Expression:
        if isinstance(other, Expression):
            return Function(operator.mul, self, other)
        return self._scaled(other if type(other) is int else number(other))

    __rmul__ = __mul__

    def __truediv__(self, other: Numeric) -> Expression:
        return Function(operator.truediv, self, numeric(other))

    def __rtruediv__(self, other: Numeric) -> Expression:
        return Function(operator.truediv, numeric(other), self)

    def __floordiv__(self, other: Numeric) -> Expression:
        return Function(operator.floordiv, self, numeric(other))

    def __rfloordiv__(self, other: Numeric) -> Expression:
        return Function(operator.floordiv, numeric(other), self)

    def __mod__(self, other: Numeric) -> Expression:
        return Function(operator.mod, self, numeric(other))

    def __rmod__(self, other: Numeric) -> Expression:
        return Function(operator.mod, numeric(other), self)

    def __pow__(self, exponent: int) -> Expression:
        if not isinstance(exponent, Integral) or exponent < 0:
            raise TypeError("an exponent must be a fixed integer that is not negative")
        return Function(operator.pow, self, int(exponent))

    def __abs__(self) -> Expression:
        return Function(abs, self)

    def __le__(self, other: Numeric) -> Condition:
        return Comparison(self._as_sum().plus(other, -1), operator.le)

    def __lt__(self, other: Numeric) -> Condition:
        return Comparison(self._as_sum().plus(other, -1), operator.lt)

    def __ge__(self, other: Numeric) -> Condition:
        return Comparison(self._as_sum().plus(other, -1), operator.ge)

    def __gt__(self, other: Numeric) -> Condition:
        return Comparison(self._as_sum().plus(other, -1), operator.gt)

    def __eq__(self, other: Numeric) -> Condition:  # type: ignore[override]
        return Comparison(self._as_sum().plus(other, -1), operator.eq)

    def __ne__(self, other: Numeric) -> Condition:  # type: ignore[override]
        return Comparison(self._as_sum().plus(other, -1), operator.ne)

    def is_in(self, values: Iterable[int] | SetVariable) -> Condition:
        kind = SETVAR if isinstance(values, SetVariable) else SET
        return Global("set_in", (VAR, kind), [self, set_of(values)])

    def __bool__(self) -> NoReturn:
        raise TypeError(_NO_TRUTH)

    def __index__(self) -> NoReturn:
        raise TypeError(
            "an expression has no value yet. Write `problem.element(array, x)` for `array[x]`, or "
            "`solution[x]` for its value in a solution"
        )

    def __invert__(self) -> Condition:
        raise TypeError(_NO_LOGIC)

    def __and__(self, other: Logical) -> Condition:
        return Junction.of(True, [self, other])

    __rand__ = __and__

    def __or__(self, other: Logical) -> Condition:
        return Junction.of(False, [self, other])

    __ror__ = __or__

    def __xor__(self, other: Logical) -> Condition:
        return ~Equivalence(logical(self), logical(other))

    __rxor__ = __xor__


class Condition(Expression):
    """True or false, and as a number 1 or 0."""

    __slots__ = ()
    __hash__ = object.__hash__

    def __invert__(self) -> Condition:
        return Not(self)

    def __eq__(self, other: Numeric) -> Condition:  # type: ignore[override]
        return Equivalence(self, other) if isinstance(other, Condition) else super().__eq__(other)

    def __ne__(self, other: Numeric) -> Condition:  # type: ignore[override]
        return self ^ other if isinstance(other, Condition) else super().__ne__(other)

    def implies(self, other: Logical) -> Condition:
        return ~self | other


class Variable(Expression):
    """`lo` and `hi` are its declared bounds."""

    __slots__ = ("_kind", "_owner", "_ref", "hi", "lo", "name")

    def __init__(self, owner: object, ref: Ref, kind: str, lo: Any, hi: Any, name: str) -> None:
        self._owner, self._ref, self._kind = owner, ref, kind
        self.lo, self.hi, self.name = lo, hi, name

    def _value(self, lookup: Lookup) -> Any:
        return lookup(self)

    def __repr__(self) -> str:
        return self.name or f"<{self._kind} {self._ref.variable}>"


class BoolVariable(Variable, Condition):
    __slots__ = ()


class SetVariable:
    """A set of integers. `==`, `!=`, `<=` and `>=` compare as for Python's sets."""

    __slots__ = ("_owner", "_ref", "_universe", "name")
    __hash__ = object.__hash__

    def __init__(self, owner: object, ref: Ref, universe: IntSet, name: str) -> None:
        self._owner, self._ref, self._universe, self.name = owner, ref, universe, name

    def _value(self, lookup: Lookup) -> Any:
        return lookup(self)

    @property
    def size(self) -> Expression:
        return Function(IntSet.size, self)

    def contains(self, member: Expression | int) -> Condition:
        return Global("set_in", (VAR, SETVAR), [numeric(member), self])

    def __eq__(self, other: Iterable[int] | SetVariable) -> Condition:  # type: ignore[override]
        return Global("set_eq", (SETVAR, SETVAR), [self, set_of(other)])

    def __ne__(self, other: Iterable[int] | SetVariable) -> Condition:  # type: ignore[override]
        return ~(self == other)

    def __le__(self, other: Iterable[int] | SetVariable) -> Condition:
        return Global("set_subset", (SETVAR, SETVAR), [self, set_of(other)])

    def __ge__(self, other: Iterable[int] | SetVariable) -> Condition:
        return Global("set_subset", (SETVAR, SETVAR), [set_of(other), self])

    def __contains__(self, member: object) -> NoReturn:
        raise TypeError("write `s.contains(x)` for `x in s`")

    def __repr__(self) -> str:
        return self.name or f"<set {self._ref.variable}>"


class Sum(Expression):
    """Its terms are the first `count` of two lists. A longer sum may share those and append to
    them, so that adding up n terms one by one takes O(n)."""

    __slots__ = ("atoms", "constant", "count", "weights")

    def __init__(
        self, weights: list[Number], atoms: list[Expression], count: int, constant: Number
    ) -> None:
        self.weights, self.atoms, self.count, self.constant = weights, atoms, count, constant

    def _as_sum(self) -> Sum:
        return self

    def terms(self) -> Iterable[tuple[Number, Expression]]:
        return zip(self.weights[: self.count], self.atoms, strict=False)

    def _scaled(self, factor: Number) -> Sum:
        weights = [factor * weight for weight in self.weights[: self.count]]
        return Sum(weights, self.atoms[: self.count], self.count, factor * self.constant)

    def plus(self, other: Numeric, sign: int) -> Sum:
        weights, atoms, count = self.weights, self.atoms, self.count
        if type(other) is int:
            return Sum(weights, atoms, count, self.constant + sign * other)
        if not isinstance(other, Expression):
            return Sum(weights, atoms, count, self.constant + sign * number(other))
        if len(atoms) > count:
            weights, atoms = weights[:count], atoms[:count]
        if not isinstance(other, Sum):
            weights.append(sign)
            atoms.append(other)
            return Sum(weights, atoms, count + 1, self.constant)
        added = other.weights[: other.count]
        weights += added if sign > 0 else map(operator.neg, added)
        atoms += other.atoms[: other.count]
        total = Sum(weights, atoms, count + other.count, self.constant + sign * other.constant)
        return total._merged() if 2 * other.count > count > _LONG else total

    def _merged(self) -> Sum:
        """Or else a recurrence would double its terms at each step."""
        terms: dict[Expression, Number] = {}
        for weight, atom in self.terms():
            terms[atom] = terms.get(atom, 0) + weight
        return Sum([*terms.values()], [*terms], len(terms), self.constant)

    def _value(self, lookup: Lookup) -> Any:
        return sum([weight * atom._value(lookup) for weight, atom in self.terms()], self.constant)

    def __repr__(self) -> str:
        parts = [
            f"{atom}" if weight == 1 else f"{weight} * {atom}" for weight, atom in self.terms()
        ]
        return f"({' + '.join(parts + [str(self.constant)] * bool(self.constant))})"


class Function(Expression):
    """Its meaning tells which it is."""

    __slots__ = ("meaning", "operands")

    def __init__(self, meaning: Callable[..., Any], *operands: Any) -> None:
        self.meaning, self.operands = meaning, operands

    def _value(self, lookup: Lookup) -> Any:
        try:
            return self.meaning(*value_of(self.operands, lookup))
        except (ZeroDivisionError, IndexError) as error:
            raise UndefinedError(f"the expression is undefined in this solution: {error}") from None

    def __repr__(self) -> str:
        return f"{self.meaning.__name__}({', '.join(map(repr, self.operands))})"


def element(array: Sequence[Any], *indices: int) -> Any:
    for index in indices:
        if not 0 <= index < len(array):
            raise IndexError(f"the array has no index {index}")
        array = array[index]
    return array


class Comparison(Condition):
    """Of a sum with zero."""

    __slots__ = ("relation", "sum")

    def __init__(self, total: Sum, relation: Callable[[Any, Any], bool]) -> None:
        self.sum, self.relation = total, relation

    def _value(self, lookup: Lookup) -> bool:
        try:
            return self.relation(self.sum._value(lookup), 0)
        except UndefinedError:
            return False

    def __repr__(self) -> str:
        sign = {"le": "<=", "lt": "<", "ge": ">=", "gt": ">", "eq": "==", "ne": "!="}
        left = repr(self.sum.plus(self.sum.constant, -1))[1:-1]
        return f"({left} {sign[self.relation.__name__]} {-self.sum.constant})"


class Not(Condition):
    __slots__ = ("opposite",)

    def __init__(self, opposite: Condition) -> None:
        self.opposite = opposite

    def __invert__(self) -> Condition:
        return self.opposite

    def _value(self, lookup: Lookup) -> bool:
        return not self.opposite._value(lookup)

    def __repr__(self) -> str:
        return f"~{self.opposite}"


class Junction(Condition):
    """All of its members, or any. Without members it is a constant."""

    __slots__ = ("is_all", "members")

    def __init__(self, is_all: bool, members: list[Condition]) -> None:
        self.is_all, self.members = is_all, members

    @classmethod
    def of(cls, is_all: bool, parts: Iterable[object]) -> Junction:
        members: list[Condition] = []
        for part in map(logical, parts):
            members += part.members if type(part) is cls and part.is_all == is_all else [part]
        return cls(is_all, members)

    def _value(self, lookup: Lookup) -> bool:
        return (all if self.is_all else any)(member._value(lookup) for member in self.members)

    def __repr__(self) -> str:
        text = (" & " if self.is_all else " | ").join(map(repr, self.members))
        return f"({text})" if text else str(self.is_all)


class Equivalence(Condition):
    __slots__ = ("one", "other")

    def __init__(self, one: Condition, other: Condition) -> None:
        self.one, self.other = one, other

    def _value(self, lookup: Lookup) -> bool:
        return bool(self.one._value(lookup) == self.other._value(lookup))

    def __repr__(self) -> str:
        return f"({self.one} == {self.other})"


class Global(Condition):
    """A call by its FlatZinc name. Its arguments are flat, and suit the `signature`."""

    __slots__ = ("arguments", "name", "predicate", "signature")

    def __init__(
        self, name: str, signature: Sequence[Type], arguments: list[Any], predicate: Any = None
    ) -> None:
        self.name, self.signature, self.arguments = name, signature, arguments
        self.predicate = predicate  # if a plugin defines it

    def _value(self, lookup: Lookup) -> bool:
        try:
            values = value_of(self.arguments, lookup)
        except UndefinedError:
            return False
        if self.predicate is not None:
            return bool(self.predicate(*_with_frozensets(values)))
        return forms_named(self.name)[len(values)].constraint.meaning(*values) is not False

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(map(repr, self.arguments))})"


def _with_frozensets(item: Any) -> Any:
    if isinstance(item, list):
        return [*map(_with_frozensets, item)]
    return frozenset(item) if isinstance(item, IntSet) else item


def value_of(item: Any, lookup: Lookup) -> Any:
    """Of an expression, a constant, or a list of those."""
    if isinstance(item, Expression | SetVariable):
        return item._value(lookup)
    return [value_of(each, lookup) for each in item] if isinstance(item, list | tuple) else item


def number(value: object) -> Number:
    if type(value) is int:
        return value
    if isinstance(value, Integral) or type(value).__name__ in ("bool", "bool_"):  # NumPy's too
        return int(value)  # type: ignore[call-overload, no-any-return]
    if not isinstance(value, Real):
        advice = "; add up a list with `sum`" if isinstance(value, Iterable) else ""
        raise TypeError(f"expected a number or an expression, not {type(value).__name__}{advice}")
    if not isfinite(value):
        raise ValueError(f"a number in an expression must be finite, not {value}")
    return float(value)


def numeric(value: object) -> Numeric:
    return value if isinstance(value, Expression) else number(value)


def logical(value: object) -> Condition:
    if isinstance(value, Condition):
        return value
    if type(value).__name__ in ("bool", "bool_"):
        return Junction(bool(value), [])
    if isinstance(value, Expression | Real):
        raise TypeError(f"{value!r} is no condition; compare it, as in `x != 0`. {_NO_LOGIC}")
    raise TypeError(f"expected a condition, such as `x <= y`, not {type(value).__name__}")


def set_of(values: object) -> IntSet | SetVariable:
    if isinstance(values, IntSet | SetVariable):
        return values
    if isinstance(values, range) and values.step == 1:
        return IntSet.between(values.start, values.stop - 1)
    members: list[Any] = [*values] if isinstance(values, Iterable) else [None]
    if not all(isinstance(member, Integral) for member in members):
        raise TypeError(f"expected a set of fixed integers, not {values!r}")
    return IntSet.of(map(int, members))
