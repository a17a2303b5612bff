"""Sequential quadratic programming: a local optimum of a tape, polished to rounding error.

The line search on an exact penalty and the damped BFGS update are Powell's ("A fast algorithm for
nonlinearly constrained optimization calculations", 1978). The update is applied to a factor of the
inverse Hessian, which is all that the active-set method needs.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.lp.records import sqrt
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.floats.active_set import ActiveSet, add_multiple, dot
from cython.cimports.fzn_solver.search.floats.tape import Tape

_ELASTICITY = cython.declare(cython.double, 1e-3)  # leaving a violation costs its inverse square
_NOTICED = cython.declare(cython.double, 1e-10)  # of a unit: a violation during the descent
_SNAPPED = cython.declare(cython.double, 1e-11)  # of a unit: as good as zero, or a bound
_FLATTEST = cython.declare(cython.double, 1e9)  # the trace of the inverse Hessian
_BACKTRACKS = cython.declare(Index, 20)
_RESETS = cython.declare(Index, 2)
_POLISHES = cython.declare(Index, 8)


@cython.final
@cython.cclass
class SQP:
    """Maximises the node `goal`, which may be NONE, from the values that the tape was given."""

    tape: Tape
    subproblem: ActiveSet
    goal: Index
    weight: cython.double  # makes the goal a cost whose first gradient has length 1
    count: Index  # of the inputs
    factor: vector[cython.double]  # by columns
    penalties: vector[cython.double]  # by node
    origin: vector[cython.double]  # of the line search
    gradient: vector[cython.double]
    before: vector[cython.double]  # the gradient of the Lagrangian at the origin
    change: vector[cython.double]  # of that, along the step

    def __init__(self, tape: Tape, inputs: list[int], goal: Index) -> None:
        tape.inputs.clear()
        for node in inputs:
            tape.inputs.push_back(node)
        self.tape, self.subproblem, self.goal = tape, ActiveSet(tape), goal
        self.count = len(inputs)
        self.penalties.resize(tape.values.size())
        self.origin.resize(self.count)
        self.gradient.resize(self.count)
        self.before.resize(self.count)
        self.change.resize(self.count)

    def descend(self, work: Value) -> bool:
        """False if it cannot start. Otherwise the tape holds the last iterate, whatever that is."""
        tape = self.tape
        if not tape.evaluate(False) or not tape.differentiate():
            return False
        tape.watch_violated(_NOTICED)
        self.weight = 1
        self._find_gradient(self.gradient.data(), False)
        self.weight = -1 / (sqrt(dot(self.gradient.data(), self.gradient.data(), self.count)) or 1)
        end = tape.work + work
        for _ in range(_RESETS):
            self._reset_factor()
            for _iteration in range(60 + 10 * self.count):
                start = tape.work
                if start > end or not self._iterate():
                    break
                spend(tape.work - start)
        return True

    @cython.cfunc
    def _reset_factor(self) -> cython.void:
        self.factor.assign(self.count * self.count, 0)
        for at in range(self.count):
            self.factor[at * self.count + at] = 1

    @cython.cfunc
    def _find_gradient(
        self, gradient: cython.pointer[cython.double], of_lagrangian: cython.bint
    ) -> cython.void:
        tape, subproblem = self.tape, self.subproblem
        tape.clear_flow()
        if self.goal != NONE:
            tape.flow[self.goal] = self.weight
        for at in range(subproblem.active.size() if of_lagrangian else 0):
            constraint = subproblem.active[at]
            tape.flow[constraint.index] -= constraint.value * subproblem.multipliers[at]
        tape.pull_back(tape.values.size() - 1, gradient)

    def _iterate(self) -> bool:
        """False once nothing more is to be gained."""
        tape, subproblem = self.tape, self.subproblem
        self._find_gradient(self.gradient.data(), False)
        if not subproblem.solve(self.factor.data(), self.gradient.data(), 0):
            if not subproblem.solve(self.factor.data(), self.gradient.data(), _ELASTICITY):
                return False
        self._update_penalties()
        slope = dot(self.gradient.data(), subproblem.step.data(), self.count)
        slope -= (1 - subproblem.step.back()) * self._penalty()
        if not slope < -1e-15 * (abs(self._cost()) + 1e-6) or subproblem.step.back() > 0.999:
            return False
        self._find_gradient(self.before.data(), True)
        for at in range(self.count):
            self.origin[at] = tape.values[tape.inputs[at]]
        stride: cython.double = self._search_line(slope)
        if stride <= 0:
            self._move(0)
            tape.evaluate(False)
            return stride < 0
        if not tape.differentiate():
            return False
        self._find_gradient(self.change.data(), True)
        add_multiple(self.change.data(), -1, self.before.data(), self.count)
        self._update_factor(stride)
        return True

    @cython.cfunc
    def _update_penalties(self) -> cython.void:
        subproblem = self.subproblem
        for node in range(self.penalties.size()):
            self.penalties[node] /= 2
        for at in range(subproblem.active.size()):
            node, least = subproblem.active[at].index, 1.1 * subproblem.multipliers[at]
            self.penalties[node] = max(least, self.penalties[node] + least / 2)

    @cython.cfunc
    def _cost(self) -> cython.double:
        return 0.0 if self.goal == NONE else self.weight * self.tape.values[self.goal]

    @cython.cfunc
    def _penalty(self) -> cython.double:
        total: cython.double = 0
        for node in range(self.penalties.size()):
            if self.penalties[node]:
                total += self.penalties[node] * abs(self.tape.excess(node))
        return total

    def _search_line(self, slope: cython.double) -> float:
        """The part of the step that is taken: 0 if none gains, and -1 if it has run into a range
        that the subproblem did not know of."""
        merit = self._cost() + self._penalty()
        stride: cython.double = 1
        for _ in range(_BACKTRACKS):
            self._move(stride)
            is_finite: cython.bint = self.tape.evaluate(False) != 0
            if self.tape.watch_violated(_NOTICED):
                return -1
            rise = self._cost() + self._penalty() - merit
            if is_finite and rise <= 0.1 * stride * slope:
                return stride
            parabola = 0.5 * stride * slope / (stride * slope - rise) if is_finite else 0.0
            stride *= max(0.1, min(parabola, 0.6))
        return 0

    @cython.cfunc
    def _move(self, stride: cython.double) -> cython.void:
        tape = self.tape
        for at in range(self.count):
            node = tape.inputs[at]
            value = self.origin[at] + stride * self.subproblem.step[at] * tape.units[node]
            tape.values[node] = max(tape.lo[node], min(value, tape.hi[node]))
            tape.sizes[node] = abs(tape.values[node])

    @cython.cfunc
    def _update_factor(self, stride: cython.double) -> cython.void:
        """The Hessian times the whole step is minus `before`, by the subproblem's optimality."""
        count, step = self.count, self.subproblem.step.data()
        expected = -stride * dot(step, self.before.data(), count)
        found = dot(step, self.change.data(), count)
        if not expected > 1e-100:
            return
        trust: cython.double = 1 if found > 0.2 * expected else 0.8 * expected / (expected - found)
        found = trust * found + (1 - trust) * expected
        for at in range(count):
            predicted = -stride * self.before[at]
            damped = trust * self.change[at] + (1 - trust) * predicted
            self.change[at] = predicted / sqrt(found * expected) - damped / found
        for at in range(count):
            column = cython.address(self.factor[at * count])
            add_multiple(column, dot(self.change.data(), column, count), step, count)
        self.tape.work += count * count >> 2
        # Negative curvature flattens the Hessian until the subproblem loses its digits.
        if not dot(self.factor.data(), self.factor.data(), count * count) < _FLATTEST:
            self._reset_factor()

    def polish(self) -> None:
        """Newton's method, by the shortest steps that meet the linearised ranges. At first, inputs
        that rest at zero or at a bound stay there."""
        tape = self.tape
        self.gradient.assign(self.count, 0)
        for attempt in range(_POLISHES):
            self._reset_factor()
            for at in range(self.count):
                if self._snap(tape.inputs[at]) and 2 * attempt < _POLISHES:
                    self.factor[at * self.count + at] = 0
                self.origin[at] = tape.values[tape.inputs[at]]
            if not tape.evaluate(True) or self._is_within() or not tape.differentiate():
                return
            tape.watch_violated(0)
            if self.subproblem.solve(self.factor.data(), self.gradient.data(), 0):
                self._move(1)
        tape.evaluate(True)

    @cython.cfunc
    def _snap(self, node: Index) -> cython.bint:
        tape = self.tape
        value, near = tape.values[node], _SNAPPED * tape.units[node]
        if abs(value) < near and tape.lo[node] <= 0 <= tape.hi[node]:
            tape.values[node] = 0
        elif value - tape.lo[node] < near:
            tape.values[node] = tape.lo[node]
        elif tape.hi[node] - value < near:
            tape.values[node] = tape.hi[node]
        else:
            return False
        return True

    @cython.cfunc
    def _is_within(self) -> cython.bint:
        for node in range(self.tape.values.size()):
            if self.tape.excess(node):
                return False
        return True
