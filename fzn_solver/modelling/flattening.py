"""Turns conditions and sums into calls, as MiniZinc would: whatever is not posted is reified."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from copy import copy
from math import inf
from typing import Any

from fzn_solver.constraints.definition import Type
from fzn_solver.constraints.poster import WIDEST
from fzn_solver.constraints.registry import forms_named
from fzn_solver.constraints.sets.variable import LARGEST_UNIVERSE
from fzn_solver.model.editor import Editor
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Ref
from fzn_solver.modelling import functions
from fzn_solver.modelling.expressions import (
    BoolVariable,
    Comparison,
    Condition,
    Equivalence,
    Expression,
    Function,
    Global,
    Junction,
    Not,
    Number,
    Numeric,
    SetVariable,
    Sum,
    Variable,
    logical,
)

Call = tuple[str, list[Any]]
Literal = tuple[Ref, bool]  # a Boolean, and the value that makes the literal true
Terms = dict[Variable, Number]

# By relation: FlatZinc's, and the sign of the sum.
_ROWS = {
    operator.le: ("le", 1),
    operator.lt: ("lt", 1),
    operator.ge: ("le", -1),
    operator.gt: ("lt", -1),
    operator.eq: ("eq", 1),
    operator.ne: ("ne", 1),
}
_CALLS = Comparison, Global, Equivalence
_REF = operator.attrgetter("_ref")


class Flattener:
    """It is the owner of its problem's variables. What it has flattened is in `memos`, a dictionary
    for each open layer, and is used again for as long as that lasts."""

    def __init__(self, editor: Editor) -> None:
        self.editor = editor
        self.memos: list[dict[Any, Any]] = [{}]
        self.predicates: dict[Any, Any] = {}  # of plugins, as the model names them
        # What the values at hand need in order to be defined; None if that can just be posted.
        self.provisos: list[Condition] | None = None

    def _recall(self, key: object) -> Any:
        for memo in self.memos:
            if key in memo:
                return memo[key]
        return None

    # Conditions

    def require(self, condition: Condition, holds: bool = True) -> None:
        if isinstance(condition, _CALLS):
            call, provisos = self._call(condition, is_posted=holds)
            if holds:
                self.editor.add_call(*call)
            elif not provisos:
                self._reify(call, False)
            else:
                self._add_clause([(self._truth(call, provisos), False)])
        elif isinstance(condition, Not):
            self.require(condition.opposite, not holds)
        elif isinstance(condition, Junction) and condition.is_all == holds:
            for member in condition.members:
                self.require(member, holds)
        else:
            self._add_clause([*self._alternatives(condition, holds)])

    def literal(self, condition: Condition) -> Literal:
        if isinstance(condition, Variable):
            return self.own(condition), True
        if isinstance(condition, Not):
            truth, sign = self.literal(condition.opposite)
            return truth, not sign
        known: Literal | None = self._recall(condition)
        if known is None:
            if isinstance(condition, Junction):
                sign = not condition.is_all
                known = self._truth(_clause([*self._alternatives(condition, sign)]), []), sign
            else:
                known = self._truth(*self._call(condition, is_posted=False)), True
            self.memos[-1][condition] = known
        return known

    def _alternatives(self, condition: Condition, holds: bool) -> Iterator[Literal]:
        """One of them is true just when the condition has that value."""
        if isinstance(condition, Not):
            yield from self._alternatives(condition.opposite, not holds)
        elif isinstance(condition, Junction) and condition.is_all != holds:
            for member in condition.members:
                yield from self._alternatives(member, holds)
        else:
            truth, sign = self.literal(condition)
            yield truth, sign == holds

    def _add_clause(self, literals: list[Literal]) -> None:
        self.editor.add_call(*_clause(literals))

    def _reify(self, call: Call, truth: Ref | bool) -> None:
        self.editor.add_call(f"{call[0]}_reif", [*call[1], truth])

    def _truth(self, call: Call, provisos: list[Condition]) -> Ref:
        truth = self.editor.add_boolean()
        self._reify(call, truth)
        if not provisos:
            return truth
        parts = [self._boolean(proviso) for proviso in provisos]
        return self._truth(("array_bool_and", [[truth, *parts]]), [])

    def _call(self, condition: Condition, is_posted: bool) -> tuple[Call, list[Condition]]:
        """With its provisos, unless it `is_posted`."""
        outer, self.provisos = self.provisos, None if is_posted else []
        try:
            if isinstance(condition, Comparison):
                call = self._row(*self.terms(condition.sum), condition.relation)
            elif isinstance(condition, Equivalence):
                (one, sign), (other, same) = map(self.literal, (condition.one, condition.other))
                call = "bool_eq" if sign == same else "bool_ne", [one, other]
            else:
                assert isinstance(condition, Global)
                call = self._global(condition)
            return call, self.provisos or []
        finally:
            self.provisos = outer

    def _row(self, terms: Terms, constant: Number, relation: Any) -> Call:
        name, sign = _ROWS[relation]
        weights = terms.values() if sign > 0 else map(operator.neg, terms.values())
        limit = -sign * constant
        if _are_integral(terms, constant):
            if name == "lt":
                name, limit = "le", limit - 1
            return f"int_lin_{name}", [[*map(int, weights)], [*map(_REF, terms)], int(limit)]
        xs = [self.as_float(x) for x in terms]
        return f"float_lin_{name}", [[*map(float, weights)], xs, float(limit)]

    def _global(self, call: Global) -> Call:
        pairs = zip(call.signature, call.arguments, strict=True)
        return call.name if call.predicate is None else self._name_of_predicate(call), [
            [self._argument(kind, each) for each in given]
            if kind.is_array
            else self._argument(kind, given)
            for kind, given in pairs
        ]

    def _name_of_predicate(self, call: Global) -> str:
        """In a model a name has one meaning and one signature, so a namesake gets a number."""
        key = call.predicate, tuple(call.signature)
        if key not in self.predicates:
            named = copy(call.predicate)
            is_taken = any(other.name == call.name for other in self.predicates.values())
            if is_taken or call.name.endswith(("_reif", "_imp")) or forms_named(call.name):
                named.name = f"{call.name}#{len(self.predicates) + 1}"
            self.predicates[key] = named
        return str(self.predicates[key].name)

    def _argument(self, kind: Type, given: Any) -> Any:
        if isinstance(given, SetVariable):
            return self.own(given)
        if not isinstance(given, Expression):
            return given
        if kind.element == "bool":
            return self._boolean(logical(given))
        return self.as_float(given) if kind.element == "float" else self.as_integer(given)

    def _boolean(self, condition: Condition) -> Ref:
        truth, sign = self.literal(condition)
        if sign:
            return truth
        if (opposite := self._recall(("not", truth))) is None:
            opposite = self.memos[-1]["not", truth] = self.editor.add_boolean()
            self.editor.add_call("bool_not", [truth, opposite])
        assert isinstance(opposite, Ref)
        return opposite

    # Numbers

    def own(self, variable: Variable | SetVariable) -> Ref:
        if variable._owner is not self:
            raise ValueError(
                f"`{variable}` is a variable of another problem; make one with this problem's "
                "`int_var`, `bool_var` or `float_var`"
            )
        return variable._ref

    def terms(self, total: Sum) -> tuple[Terms, Number]:
        """Over integer and float variables, and the constant."""
        terms: Terms = {}
        constant = total.constant
        for weight, atom in total.terms():
            if type(atom) is not Variable or atom._owner is not self:
                if isinstance(atom, Not):
                    constant, weight, atom = constant + weight, -weight, atom.opposite
                atom = self.variable(atom)
            terms[atom] = terms.get(atom, 0) + weight
        return terms, constant

    def variable(self, expression: Numeric) -> Variable:
        """An integer or a float that equals it."""
        if type(expression) is Variable:
            self.own(expression)
            return expression
        if not isinstance(expression, Expression):
            return self._define_sum(Sum([], [], 0, expression))
        known: tuple[Variable, list[Condition]] | None = self._recall(("value", id(expression)))
        if known is None:
            start = len(self.provisos or ())
            known = self._define(expression), (self.provisos or [])[start:]
            self.memos[-1]["value", id(expression)] = *known, expression  # which keeps its id
        else:
            for proviso in known[1]:
                self.provide(proviso)
        return known[0]

    def provide(self, proviso: Condition) -> None:
        if self.provisos is None:
            self.require(proviso)
        else:
            self.provisos.append(proviso)

    def _define(self, expression: Expression) -> Variable:
        if isinstance(expression, Condition):
            truth, result = self._boolean(expression), self.new_integer(0, 1)
            self.editor.add_call("bool2int", [truth, result._ref])
            return result
        if isinstance(expression, Function):
            return functions.define(self, expression)
        return self._define_sum(expression._as_sum())

    def _define_sum(self, total: Sum) -> Variable:
        terms, constant = self.terms(total)
        if _are_integral(terms, constant):
            ends = [sorted([int(a) * x.lo, int(a) * x.hi]) for x, a in terms.items() if a]
            lo, hi = (int(constant) + sum([end[side] for end in ends]) for side in (0, 1))
            is_open = any(x.lo < -WIDEST or x.hi > WIDEST for x in terms)
            result = self.new_integer(-inf, inf) if is_open else self.new_integer(lo, hi)
        else:
            result = self.new_float()
        self.editor.add_call(*self._row(terms | {result: -1}, constant, operator.eq))
        return result

    def as_integer(self, expression: Numeric) -> Ref | int:
        if isinstance(expression, int):
            return int(expression)
        x = self.variable(expression)
        if x._kind != "int":
            raise TypeError(f"an integer is needed where `{expression}` stands, not a float")
        return x._ref

    def as_float(self, expression: Numeric) -> Ref | float:
        if not isinstance(expression, Expression):
            return float(expression)
        x = self.variable(expression)
        if x._kind == "float":
            return x._ref
        twin: Ref | None = self._recall(("float", x._ref))
        if twin is None:
            twin = self.memos[-1]["float", x._ref] = self.new_float()._ref
            self.editor.add_call("int2float", [x._ref, twin])
        return twin

    def new_integer(self, lo: Any, hi: Any, name: str | None = None) -> Variable:
        """A bound beyond 64 bits is none. With a name, even an empty one, it is the user's own."""
        if lo > WIDEST or hi < -WIDEST:
            raise OverflowError(f"the integers from {lo} to {hi} do not fit in 64 bits")
        lo, hi = max(lo, -WIDEST - 1), min(hi, WIDEST + 1)
        if name is None or (lo >= -WIDEST and hi <= WIDEST):
            ref = self.editor.add_integer(lo, hi, name is not None)
        else:  # only a variable without a domain can be shown to go on for ever
            ref = self.editor.add_integer(-WIDEST - 1, WIDEST + 1, True)
            for sides in [[lo, ref]] * (lo >= -WIDEST) + [[ref, hi]] * (hi <= WIDEST):
                self.editor.add_call("int_le", sides)
        return Variable(self, ref, "int", lo, hi, name or "")

    def new_float(self, lo: float = -inf, hi: float = inf, name: str | None = None) -> Variable:
        ref = self.editor.add_float(lo, hi, name is not None)
        return Variable(self, ref, "float", lo, hi, name or "")

    def new_boolean(self, name: str) -> BoolVariable:
        return BoolVariable(self, self.editor.add_boolean(True), "bool", 0, 1, name)

    def new_set(self, universe: IntSet, name: str) -> SetVariable:
        if universe.size() > LARGEST_UNIVERSE:
            raise ValueError(f"a universe may have at most {LARGEST_UNIVERSE} elements")
        return SetVariable(self, self.editor.add_over(universe, True, True), universe, name)

    def adopted(self, ref: Ref, name: str) -> Variable | SetVariable:
        """One that the model already has."""
        model, index = self.editor.model, ref.variable
        kind = model.type_of(index)
        if kind == "set of int":
            return SetVariable(self, ref, model.domain(index), name)
        ranges = (model.float_domain if kind == "float" else model.domain)(index).ranges or [(0, 0)]
        make = BoolVariable if kind == "bool" else Variable
        return make(self, ref, kind, ranges[0][0], ranges[-1][1], name)


def _clause(literals: list[Literal]) -> Call:
    return "bool_clause", [[x for x, sign in literals if sign is side] for side in (True, False)]


def _are_integral(terms: Terms, constant: Number) -> bool:
    for x, weight in terms.items():
        if x._kind != "int" or (type(weight) is not int and not functions.is_whole(weight)):
            return False
    return type(constant) is int or functions.is_whole(constant)
