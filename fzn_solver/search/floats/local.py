"""A local optimum of the floats within the present box, with everything else fixed.

A flattened model has an equation for each subexpression. Each that can be read as the definition of
a float is computed, so the solver moves only the few floats that are left.
"""

from __future__ import annotations

from collections import Counter
from itertools import takewhile
from math import inf

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.floats.variables import EQUAL, LESS, Condition, Row
from fzn_solver.search.floats.points import Point, Points, scale
from fzn_solver.search.floats.sqp import SQP
from fzn_solver.search.floats.tape import Tape
from fzn_solver.standard import Callable

_MOST_INPUTS = 400  # the linear algebra is dense
_MOST_WORK = 200_000_000  # of one descent
_WORK_PER_FLOAT = 300
_LEAST_PIVOT = 1e-6  # of a row's largest coefficient
_CLEARANCE = 1e-7  # of a strict row, as a part of its numbers
_WIDEST_UNIT = 1000  # times a value's scale
_UNDERFLOW = 1e-200  # a range that only the tolerance has left around zero
_NONE = -1

Equation = Row | Condition


class LocalSolver:
    """For the constraints that `points` has selected when it is made."""

    def __init__(self, points: Points, objective: int | None) -> None:
        self._points, self._objective = points, objective
        self._rows, self._conditions = points.rows, points.conditions
        self._tape = Tape()
        self._nodes: dict[int, int] = {}  # by signed variable
        self._given: list[int] = []
        self._movable = set(points.xs)
        self._definitions: dict[int, Equation] = {}
        self._choose_definitions()
        for x in paced(points.xs):
            self._visit(x)
        defining = set(map(id, self._definitions.values()))
        equations: list[Equation] = [*self._rows, *self._conditions]
        for equation in paced(equations):
            if id(equation) not in defining:
                self._constrain(equation)
        self._goal = _NONE
        if objective is not None and objective & ~1 in self._movable:
            self._goal = self._node(objective)
        self._tape.work += 5 * _WORK_PER_FLOAT * len(self._nodes)

    def is_current(self) -> bool:
        return (self._rows, self._conditions) == (self._points.rows, self._points.conditions)

    def take_work(self) -> int:
        work, self._tape.work = self._tape.work, 0
        return work

    def solve(self, start: Callable[[int], float]) -> Point | None:
        """Where the search from those values ends. Whether that is a solution is yet to be seen."""
        points, tape = self._points, self._tape
        tape.work += _WORK_PER_FLOAT * len(self._nodes)
        for x in paced(points.xs):
            lo, hi = points.floats.bounds(x)
            if x in self._definitions:  # the best solution's value is no obstacle on the way
                lo, hi = (
                    -inf if self._objective == x else lo,
                    inf if self._objective == x ^ 1 else hi,
                )
            tape.confine(self._nodes[x], lo, hi, x not in self._definitions or lo == hi)
        inputs = [self._nodes[x] for x in self._given if self._give(x, start)]
        if not 0 < len(inputs) <= _MOST_INPUTS:
            return None
        solver = SQP(tape, inputs, self._goal)
        if not solver.descend(_MOST_WORK):
            return None
        solver.polish()
        point = {x: tape.value(self._nodes[x]) for x in points.xs}
        return point if all(abs(value) < inf for value in point.values()) else None

    def _give(self, x: int, start: Callable[[int], float]) -> bool:
        """True if it may move."""
        points = self._points
        lo, hi = points.floats.bounds(x)
        if x not in self._movable or not hi - lo > _UNDERFLOW:
            value = points.clamped(x, 0.0) if x in self._movable else points.value({}, x)
            self._tape.give(self._nodes[x], value, 0)
            return False
        value = points.clamped(x, start(x))
        unit = hi - lo if hi - lo <= _WIDEST_UNIT * scale(value) else scale(value)
        self._tape.give(self._nodes[x], value, unit)
        return True

    # Writing the tape

    def _choose_definitions(self) -> None:
        """A row defines the float that fewest other rows have, and of those the latest."""
        definitions = self._definitions
        for condition in self._conditions:
            if condition.function and condition.xs[-1] & ~1 in self._movable:
                definitions.setdefault(condition.xs[-1] & ~1, condition)
        uses = Counter([x for row in self._rows for x in row.terms])
        for row in paced(self._rows):
            if row.relation == EQUAL:
                least = _LEAST_PIVOT * max(map(abs, row.terms.values()), default=0)
                free = [x for x in row.terms if x in self._movable and x not in definitions]
                if free := [x for x in free if abs(row.terms[x]) >= least]:
                    definitions[min(free, key=lambda x: (uses[x], -x))] = row

    def _operands(self, x: int) -> list[int]:
        equation = self._definitions.get(x)
        if isinstance(equation, Row):
            return [other for other in equation.terms if other != x]
        return [] if equation is None else [other & ~1 for other in equation.xs[:-1]]

    def _visit(self, root: int) -> None:
        """Depth first. Of the definitions on a cycle one becomes a constraint, a row if it can."""
        path = {} if root in self._nodes else {root: self._operands(root)}
        while path:
            x, pending = next(reversed(path.items()))
            if not pending:
                path.popitem()
                self._nodes[x] = self._define(x)
            elif (operand := pending.pop()) in path:
                cycle = [*takewhile(operand.__ne__, reversed(path)), operand]
                freed = next((y for y in cycle if isinstance(self._definitions[y], Row)), x)
                while freed in path:
                    path.popitem()
                del self._definitions[freed]
                path[freed] = []
            elif operand not in self._nodes:
                path[operand] = self._operands(operand)

    def _define(self, x: int) -> int:
        equation = self._definitions.get(x)
        if isinstance(equation, Condition):
            node = self._call(equation)
            return self._tape.add_sum([(-1.0, node)], 0) if equation.xs[-1] & 1 else node
        if equation is None or len(equation.terms) == 1:
            self._definitions.pop(x, None)
            self._given.append(x)
            return self._tape.add_sum([], 0)
        pivot = equation.terms[x]
        terms = [(-a / pivot, self._nodes[y]) for y, a in equation.terms.items() if y != x]
        return self._tape.add_sum(terms, equation.limit / pivot)

    def _node(self, x: int) -> int:
        self._visit(x & ~1)
        if x not in self._nodes:
            self._nodes[x] = self._tape.add_sum([(-1.0, self._nodes[x ^ 1])], 0)
        return self._nodes[x]

    def _call(self, condition: Condition) -> int:
        assert condition.function is not None
        return self._tape.add_call(condition.function, [*map(self._node, condition.xs[:-1])])

    def _constrain(self, equation: Equation) -> None:
        tape = self._tape
        if isinstance(equation, Row):
            terms = [(a, self._node(x)) for x, a in equation.terms.items()]
            size = abs(equation.limit) + sum(map(abs, equation.terms.values()))
            hi = -_CLEARANCE * size if equation.relation == LESS else 0.0
            lo = 0.0 if equation.relation == EQUAL else -inf
            tape.confine(tape.add_sum(terms, -equation.limit), lo, hi, True)
        elif equation.function is not None:
            terms = [(1.0, self._call(equation)), (-1.0, self._node(equation.xs[-1]))]
            tape.confine(tape.add_sum(terms, 0), 0, 0, True)
