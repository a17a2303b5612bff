"""A nonlinear programme as a sequence of operations, each with a range for its result.

Derivatives take one sweep, forward or in reverse (Griewank and Walther, "Evaluating Derivatives").
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.lp.records import INFINITY
from cython.cimports.fzn_solver.native import Index, vector

from fzn_solver.standard import TYPE_CHECKING, Callable, Sequence

_NOISE = cython.declare(cython.double, 3 * 2.0**-53)  # of a node's size
_DIFFERENCE = cython.declare(cython.double, 2.0**-18)  # the relative step of a difference quotient
_CALL_WORK = cython.declare(Index, 15)


class Tape:
    """A node is given, or a sum or a function of earlier nodes. The `inputs` are the given ones
    that may move; steps and gradients are over those, in their `units`.

    Most ranges follow from the operands' own, and their linearisations would only be in the way:
    that of x * x >= 0 keeps x from changing its sign. So a range counts once it `is_watched`."""

    if TYPE_CHECKING:
        starts: vector[Index]  # of each node's operands
        operands: vector[Index]
        partials: vector[float]  # by operand
        constants: vector[float]
        is_call: vector[int]
        values: vector[float]
        sizes: vector[float]  # the magnitudes that have gone into each value
        units: vector[float]  # how far it may move if each input moves by its unit
        lo: vector[float]
        hi: vector[float]
        is_watched: vector[int]
        inputs: vector[Index]
        flow: vector[float]  # the tangents or adjoints of the last sweep
        excess: Callable[[Index], float]  # beyond its range; negative if below

    def __init__(self) -> None:
        self.starts.push_back(0)
        self.functions: list[Callable[..., float] | None] = []
        self.work = 0

    def add_sum(self, terms: Sequence[tuple[float, int]], constant: cython.double) -> int:
        """Without terms it is a given node."""
        for a, node in terms:
            self.operands.push_back(node)
            self.partials.push_back(a)
        self.starts.push_back(self.operands.size())
        self.constants.push_back(constant)
        self.functions.append(None)
        count: Index = self.constants.size()
        self.is_call.resize(count)
        self.is_watched.resize(count)
        self.values.resize(count)
        self.sizes.resize(count)
        self.units.resize(count)
        self.lo.push_back(-INFINITY)
        self.hi.push_back(INFINITY)
        return count - 1

    def add_call(self, function: Callable[..., float], operands: Sequence[int]) -> int:
        """Of one or two operands. The function is NaN where it is undefined."""
        node = self.add_sum([(0.0, operand) for operand in operands], 0)
        self.functions[node], self.is_call[node] = function, True
        return node

    def confine(
        self, node: Index, lo: cython.double, hi: cython.double, is_watched: cython.bint
    ) -> None:
        self.lo[node], self.hi[node], self.is_watched[node] = lo, hi, is_watched

    def give(self, node: Index, value: cython.double, unit: cython.double) -> None:
        """With a unit of 0 it stays there."""
        self.values[node], self.sizes[node], self.units[node] = value, abs(value), unit

    def value(self, node: Index) -> float:
        return self.values[node]

    def _call(self, node: Index, moved: Index, step: cython.double) -> cython.double:
        function, first = self.functions[node], self.starts[node]
        assert function is not None
        self.work += _CALL_WORK
        x = self.values[self.operands[first]] + (step if moved == first else 0.0)
        if self.starts[node + 1] == first + 1:
            return function(x)
        return function(
            x, self.values[self.operands[first + 1]] + (0.0 if moved == first else step)
        )

    def evaluate(self, is_snapping: cython.bint) -> cython.int:
        """True if all is finite. Snapping makes zero or a bound of what only rounding keeps off."""
        is_finite: cython.bint = True
        for node in range(self.values.size()):
            if self.starts[node] == self.starts[node + 1]:
                continue
            value, size = self.constants[node], abs(self.constants[node])
            if self.is_call[node]:
                value = self._call(node, self.starts[node], 0)
                size = abs(value)
            else:
                for at in range(self.starts[node], self.starts[node + 1]):
                    part = self.partials[at] * self.values[self.operands[at]]
                    value, size = value + part, size + abs(part)
            if is_snapping:
                nearest = 0.0 if abs(value) <= _NOISE * size else value
                nearest = max(self.lo[node], min(nearest, self.hi[node]))
                value = nearest if abs(nearest - value) <= _NOISE * size else value
            self.values[node], self.sizes[node] = value, size
            is_finite &= size < 1e150
        self.work += self.operands.size() >> 1
        return is_finite

    def differentiate(self) -> cython.int:
        """By differences, one-sided at the end of a domain. True if all is finite."""
        for node in range(self.values.size()):
            if self.starts[node] == self.starts[node + 1]:
                continue
            self.units[node] = 0
            for at in range(self.starts[node], self.starts[node + 1]):
                operand = self.operands[at]
                if self.is_call[node] and self.units[operand]:
                    step = _DIFFERENCE * max(abs(self.values[operand]), 1e-4 * self.units[operand])
                    below, above = self._call(node, at, -step), self._call(node, at, step)
                    run = step * ((below == below) + (above == above))
                    below = below if below == below else self.values[node]
                    above = above if above == above else self.values[node]
                    self.partials[at] = (above - below) / run if run else 0.0
                self.units[node] += abs(self.partials[at]) * self.units[operand]
            if not self.units[node] < 1e150:
                return False
        return True

    def clear_flow(self) -> cython.void:
        self.flow.assign(self.values.size(), 0)

    def push_forward(self, step: cython.pointer[cython.double]) -> cython.void:
        """Leaves in `flow` how each node follows that step, to first order."""
        self.clear_flow()
        for at in range(self.inputs.size()):
            self.flow[self.inputs[at]] = step[at] * self.units[self.inputs[at]]
        for node in range(self.values.size()):
            for at in range(self.starts[node], self.starts[node + 1]):
                self.flow[node] += self.partials[at] * self.flow[self.operands[at]]
        self.work += self.operands.size() >> 2

    def pull_back(self, last: Index, gradient: cython.pointer[cython.double]) -> cython.void:
        """Of the sum of the nodes up to `last`, weighted by `flow`."""
        for node in range(last, -1, -1):
            if self.flow[node]:
                for at in range(self.starts[node], self.starts[node + 1]):
                    self.flow[self.operands[at]] += self.partials[at] * self.flow[node]
        for at in range(self.inputs.size()):
            gradient[at] = self.flow[self.inputs[at]] * self.units[self.inputs[at]]
        self.work += self.values.size() >> 3

    def watch_violated(self, tolerance: cython.double) -> cython.bint:
        """Those out of range though all that they rest on is within. True if any is new."""
        is_new: cython.bint = False
        self.clear_flow()
        for node in range(self.values.size()):
            for at in range(self.starts[node], self.starts[node + 1]):
                self.flow[node] = max(self.flow[node], self.flow[self.operands[at]])
            excess = abs(self.excess(node))
            if excess > tolerance * self.units[node] and not self.flow[node]:
                is_new |= not self.is_watched[node]
                self.is_watched[node] = True
            if excess > 0:
                self.flow[node] = 1
        return is_new
