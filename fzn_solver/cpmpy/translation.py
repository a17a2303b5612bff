"""From CPMpy's expressions to those of a `Problem`, node by node.

None of CPMpy's transformations is needed: both nest conditions and numbers freely, and in both an
undefined number makes the nearest condition false.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions import core
from cpmpy.expressions.globalconstraints import DirectConstraint
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl

from fzn_solver.api.problem import Problem
from fzn_solver.cpmpy.globals import CONSTRAINTS, FUNCTIONS
from fzn_solver.modelling.expressions import Condition, Function, Sum, Variable, logical
from fzn_solver.modelling.functions import PARTIAL, parts


def _weighted(weights: list[Any], terms: list[Any]) -> Any:
    total = Sum([], [], 0, 0)
    for weight, term in zip(weights, terms, strict=True):
        total = total.plus(term if weight == 1 else term * weight, 1)
    return total


_OPERATORS: dict[str, Callable[..., Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
    "and": lambda *members: Problem.all(members),
    "or": lambda *members: Problem.any(members),
    "->": lambda premise, conclusion: logical(premise).implies(conclusion),
    "not": lambda opposite: ~logical(opposite),
    "sum": lambda *terms: sum(terms),
    "wsum": _weighted,
    "sub": operator.sub,
    "-": operator.neg,
}


class Translator:
    """Variables go by their names, as in CPMpy. `note` hears of each that is the user's."""

    def __init__(self, problem: Problem, note: Callable[[Any], None]) -> None:
        self._problem, self._note = problem, note
        self._variables: dict[str, Variable] = {}
        self._shared: dict[int, tuple[Any, Any]] = {}  # by identity, with what keeps that
        self._is_decomposing = False

    def translated(self, item: Any) -> Any:
        """Of an expression, a constant, or a list of those."""
        try:
            return self._item(item)
        finally:
            self._shared.clear()  # CPMpy's expressions can be changed

    def hinted(self, hints: Iterable[tuple[Any, int]]) -> Iterator[tuple[Variable, int]]:
        """Less the variables that the problem does not have."""
        for x, value in hints:
            if isinstance(x, NegBoolView):
                x, value = x._bv, 1 - value
            if isinstance(x, _NumVarImpl) and x.name in self._variables:
                yield self._variables[x.name], value

    def _item(self, item: Any) -> Any:
        if type(item) is int:
            return item
        if isinstance(item, _NumVarImpl):
            return self._variable(item)
        if isinstance(item, core.Expression):
            if id(item) not in self._shared:
                self._shared[id(item)] = self._expression(item), item
            return self._shared[id(item)][0]
        if isinstance(item, list | tuple):
            return [*map(self._item, item)]
        if isinstance(item, np.ndarray | np.generic):
            return self._item(item.tolist()) if item.dtype == object else item.tolist()
        if isinstance(item, FloatSum):
            return _weighted(self._item(item.coeffs), self._item(item.vars)) + item.const
        return item

    def _variable(self, x: Any) -> Any:
        twin = self._variables.get(x.name)
        if twin is not None:
            return twin
        if isinstance(x, NegBoolView):
            return ~self._variable(x._bv)
        problem = self._problem
        if self._is_decomposing:  # so it does not tell solutions apart
            hidden = problem._stock.flattener
            twin = hidden.new_boolean("") if x.is_bool() else hidden.new_integer(x.lb, x.ub, "")
        else:
            twin = problem.bool_var() if x.is_bool() else problem.int_var(x.lb, x.ub)
            self._note(x)
        if x.is_bool() and x.lb == x.ub:
            problem.add(twin == x.lb)
        self._variables[x.name] = twin
        return twin

    def _expression(self, expression: Any) -> Any:
        if isinstance(expression, core.BoolVal):
            return bool(expression)
        name, arguments = expression.name, [*map(self._item, expression.args)]
        if isinstance(expression, core.Comparison | core.Operator):
            return _OPERATORS[name](*arguments)
        if isinstance(expression, DirectConstraint):
            return Problem.holds(name, *arguments)
        if name in FUNCTIONS and not expression.is_bool():
            return FUNCTIONS[name](*arguments)
        # A translation may use an argument only in some cases, or under a negation.
        partial = _partial_functions(arguments) if expression.has_subexpr() else []
        defined = [function == function for function in partial]
        if name in CONSTRAINTS and expression.is_bool():
            result = CONSTRAINTS[name](expression, *arguments)
        else:
            result = self._decomposed(expression, Problem.all(defined))
        if not partial:
            return result
        if expression.is_bool():
            return Problem.all([result, *defined])
        return result + sum(0 * function for function in partial)

    def _decomposed(self, expression: Any, is_defined: Condition) -> Any:
        """A global that we do not know, such as the user's own."""
        if not hasattr(expression, "decompose"):
            raise NotSupportedError(f"`{expression.name}` is unknown, and has no `decompose`")
        was_decomposing, self._is_decomposing = self._is_decomposing, True
        try:
            result, definitions = self._item(expression.decompose())
        finally:
            self._is_decomposing = was_decomposing
        for definition in _leaves(definitions):
            self._problem.add(is_defined.implies(definition))
        return Problem.all(_leaves(result)) if expression.is_bool() else result


def _partial_functions(arguments: list[Any]) -> list[Function]:
    return [x for x in parts(arguments) if isinstance(x, Function) and x.meaning in PARTIAL]


def _leaves(item: Any) -> list[Any]:
    return [x for member in item for x in _leaves(member)] if isinstance(item, list) else [item]
