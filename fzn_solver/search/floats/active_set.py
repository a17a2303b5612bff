"""The step that minimises a convex quadratic within a tape's linearised ranges.

This is the dual active-set method of Goldfarb and Idnani (Math. Programming, 1983): it starts from
the free minimum, and takes in one violated constraint after another.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.lp.records import INFINITY, Entry, sqrt
from cython.cimports.fzn_solver.native import Index, vector
from cython.cimports.fzn_solver.search.floats.tape import Tape

from fzn_solver.standard import TYPE_CHECKING

_DEPENDENT = cython.declare(cython.double, 1e-20)  # the squared sine of a normal's angle
_NEGLIGIBLE = cython.declare(cython.double, 1e-10)  # a miss that cannot be helped, of its unit


class ActiveSet:
    """The `step` has one entry beyond the inputs: the part of each present violation that it
    leaves. An `active` entry is a node, with 1 for its lower bound and -1 for its upper."""

    if TYPE_CHECKING:
        step: vector[float]
        active: vector[Entry]
        multipliers: vector[float]
        is_settled: vector[int]  # by node
        basis: vector[float]  # by columns; times its transpose it is the inverse Hessian
        triangle: vector[float]  # by columns: the active normals in that basis
        normal: vector[float]  # of the entering constraint
        image: vector[float]  # that in the basis
        direction: vector[float]  # in which the step moves as it is enforced
        shifts: vector[float]  # by which the multipliers then fall

    def __init__(self, tape: Tape) -> None:
        self.tape = tape
        self.size = tape.inputs.size() + 1
        self.triangle.resize(self.size * self.size)
        self.normal.resize(self.size)
        self.image.resize(self.size)

    def solve(
        self,
        factor: cython.pointer[cython.double],
        gradient: cython.pointer[cython.double],
        elasticity: cython.double,
    ) -> cython.bint:
        """The square `factor` times its transpose is the inverse Hessian. With an `elasticity` of
        0 no violation may be left. False if there is no such step."""
        size, count = self.size, self.size - 1
        self.basis.assign(size * size, 0)
        self.step.assign(size, 0)
        for at in range(count):
            column = cython.address(factor[at * count])
            add_multiple(cython.address(self.basis[at * size]), 1, column, count)
            add_multiple(self.step.data(), -dot(column, gradient, count), column, count)
        self.basis[size * size - 1] = elasticity
        self.active.clear()
        self.multipliers.clear()
        self.is_settled.assign(self.tape.values.size(), False)
        for _ in range(50 + 10 * size):
            node = self._most_violated()
            if node == NONE:
                return True
            if not self._enforce(node) or gives_up(size * size >> 3):
                break
        return False

    def _miss(self, node: Index) -> cython.double:
        """After a forward sweep: by how much the step leaves it above its range, or below."""
        tape = self.tape
        move = tape.flow[node] - self.step.back() * tape.excess(node)
        above, below = tape.values[node] - tape.hi[node], tape.values[node] - tape.lo[node]
        return max(above + move, 0.0) + min(below + move, 0.0)

    def _most_violated(self) -> Index:
        tape = self.tape
        tape.push_forward(self.step.data())
        noise: cython.double = 1e-14 * sqrt(dot(self.step.data(), self.step.data(), self.size - 1))
        chosen: Index = NONE
        most: cython.double = 0
        for node in range(tape.values.size()):
            if tape.is_watched[node] and not self.is_settled[node]:
                miss = abs(self._miss(node)) - 2.0**-52 * tape.sizes[node]
                miss = miss / (tape.units[node] + 1e-150) - noise
                if miss > most:
                    chosen, most = node, miss
        return chosen

    def _enforce(self, node: Index) -> cython.bint:
        tape, miss = self.tape, self._miss(node)
        side: cython.double = 1 if miss < 0 else -1
        tape.clear_flow()
        tape.flow[node] = side
        tape.pull_back(node, self.normal.data())
        self.normal[self.size - 1] = -side * tape.excess(node)
        self.is_settled[node] = True
        miss = abs(miss)
        multiplier: cython.double = 0
        while True:
            squared = self._project()
            if not squared and miss <= _NEGLIGIBLE * (tape.units[node] + tape.sizes[node]):
                return True
            stride: cython.double = miss / squared if squared else INFINITY
            leaving: Index = NONE
            for at in range(self.active.size()):
                if self.shifts[at] > 0 and self.multipliers[at] < stride * self.shifts[at]:
                    leaving, stride = at, self.multipliers[at] / self.shifts[at]
            if not stride < 1e200:
                return False
            if squared:
                add_multiple(self.step.data(), stride, self.direction.data(), self.size)
            add_multiple(self.multipliers.data(), -stride, self.shifts.data(), self.active.size())
            miss, multiplier = miss - stride * squared, multiplier + stride
            if leaving == NONE:
                self._add(Entry(side, node), multiplier, sqrt(squared))
                return True
            self._drop(leaving)

    def _project(self) -> cython.double:
        """Finds the direction and the shifts. Returns what a unit stride gains on the normal, or 0
        if that depends on the active ones."""
        size, count = self.size, self.active.size()
        squared: cython.double = 0
        self.direction.assign(size, 0)
        for at in range(size):
            column = cython.address(self.basis[at * size])
            self.image[at] = dot(column, self.normal.data(), size)
            if at >= count:
                add_multiple(self.direction.data(), self.image[at], column, size)
                squared += self.image[at] * self.image[at]
        self.shifts = self.image
        for at in range(count - 1, -1, -1):
            column = cython.address(self.triangle[at * size])
            self.shifts[at] /= column[at]
            add_multiple(self.shifts.data(), -self.shifts[at], column, at)
        self.tape.work += 10 + (size * size >> 2)
        whole = dot(self.image.data(), self.image.data(), size)
        return squared if squared > _DEPENDENT * whole else 0.0

    def _add(
        self, constraint: Entry, multiplier: cython.double, length: cython.double
    ) -> cython.void:
        """A Householder reflection leaves the normal to the first of the free columns."""
        size, place = self.size, self.active.size()
        length = length if self.image[place] > 0 else -length
        add_multiple(self.direction.data(), length, cython.address(self.basis[place * size]), size)
        self.image[place] += length
        for at in range(place, size):
            factor = -self.image[at] / (length * self.image[place])
            add_multiple(cython.address(self.basis[at * size]), factor, self.direction.data(), size)
        for at in range(place):
            self.triangle[place * size + at] = self.image[at]
        self.triangle[place * size + place] = -length
        self.active.push_back(constraint)
        self.multipliers.push_back(multiplier)

    def _drop(self, place: Index) -> cython.void:
        """Givens rotations make the triangle one again."""
        size, count = self.size, self.active.size() - 1
        self.is_settled[self.active[place].index] = False
        self.active.erase(self.active.begin() + place)
        self.multipliers.erase(self.multipliers.begin() + place)
        for at in range(place * size, count * size):
            self.triangle[at] = self.triangle[at + size]
        for at in range(place, count):
            corner = cython.address(self.triangle[at * size + at])
            length = sqrt(corner[0] * corner[0] + corner[1] * corner[1])
            cosine, sine = corner[0] / length, corner[1] / length
            for later in range(count - at):
                _rotate(cython.address(corner[later * size]), 1, cosine, sine)
            for row in range(size):
                _rotate(cython.address(self.basis[at * size + row]), size, cosine, sine)


@cython.cfunc
@cython.inline
def _rotate(
    pair: cython.pointer[cython.double], apart: Index, cosine: cython.double, sine: cython.double
) -> cython.void:
    first, second = pair[0], pair[apart]
    pair[0], pair[apart] = cosine * first + sine * second, cosine * second - sine * first


def dot(
    a: cython.pointer[cython.double], b: cython.pointer[cython.double], count: Index
) -> cython.double:
    total: cython.double = 0
    for at in range(count):
        total += a[at] * b[at]
    return total


def add_multiple(
    target: cython.pointer[cython.double],
    factor: cython.double,
    source: cython.pointer[cython.double],
    count: Index,
) -> cython.void:
    for at in range(count):
        target[at] += factor * source[at]
