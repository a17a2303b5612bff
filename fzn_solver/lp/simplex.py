"""The bounded dual simplex, with steepest-edge pricing (Forrest and Goldfarb, 1992).

It minimises, and starts each solve from the last basis. Nothing that it finds is proved: callers
check its points, and derive what they prune from its multipliers.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import is_stopped
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.lp.basis import Basis
from cython.cimports.fzn_solver.lp.ratio_test import RatioTest
from cython.cimports.fzn_solver.lp.records import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    CUT_OFF,
    FAILED,
    FREE,
    INFEASIBLE,
    INFINITY,
    OPTIMAL,
    UNBOUNDED,
    UNFINISHED,
    Ending,
    Entry,
    Variable,
)
from cython.cimports.fzn_solver.native import Bits, Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING

_STEPS_PER_WORK = cython.declare(Value, 10)
_STALLED = cython.declare(Index, 30)  # pivots without gain, after which the costs are perturbed
_PERTURBATION = cython.declare(cython.double, 5e-7)
_MOST_SETBACKS = cython.declare(Index, 20)  # in one solve
_MISMATCH = cython.declare(cython.double, 1e-7)  # between the pivot in its row and in its column
_DRIFT = cython.declare(cython.double, 1e-12)  # of the values, for each unit that they travel
_FARTHEST = cython.declare(cython.double, 1e24)
_RELATIVE = cython.declare(cython.double, 1e-13)  # of a value, added to the primal tolerance


class Simplex(Basis):
    """After INFEASIBLE, the `multipliers` add the rows up to one that the columns cannot meet."""

    if TYPE_CHECKING:
        costs: vector[Entry]  # the true ones; call `restore_costs` after a change
        entering: vector[float]  # its column, in terms of the basis
        saved_variables: vector[Variable]
        saved_heads: vector[Index]

    def __init__(self, column_count: Index) -> None:
        super().__init__(column_count)
        self.ratio_test = RatioTest()
        self.primal_tolerance = 1e-7
        self.iterations = self.stalls = 0
        self.travel = 0.0  # of the entering variables, since the values were last found afresh
        self.is_perturbed = False
        self.state: Bits = 1

    def work(self) -> Value:
        """So far, in the engine's units."""
        return (self.steps + self.factor.steps) // _STEPS_PER_WORK

    def restore_costs(self) -> cython.void:
        for variable in range(self.variables.size()):
            self.variables[variable].cost = 0
        for entry in self.costs:
            self.variables[entry.index].cost = entry.value
        self.is_perturbed = self.has_duals = False
        self.stalls = 0

    def cost(self) -> cython.double:
        """Of the present basic solution. It rises towards the optimum."""
        total: cython.double = 0
        for entry in self.costs:
            total += entry.value * self.variables[entry.index].value
        return total

    def solve(self, work: Value, cutoff: cython.double) -> Ending:
        """Stops early after that much work, or once the cost is above the cutoff."""
        end = self.work() + work
        setbacks: Index = 0
        self._refresh()
        while setbacks < _MOST_SETBACKS:
            before = self.work()
            ending = self._iterate(cutoff)
            if ending == UNFINISHED:
                if self.stalls > _STALLED:
                    self._perturb()
                if self.factor.is_worn():
                    self.is_factored = self.has_duals = False
                    self._refresh()
                if self.work() > end or is_stopped(self.work() - before):
                    return UNFINISHED
                continue
            if ending == FAILED:
                self.is_factored = self.has_duals = False
            elif self.travel * _DRIFT > self.primal_tolerance and setbacks < _MOST_SETBACKS // 2:
                pass  # the values are found afresh before they are believed
            elif ending == INFEASIBLE:
                if not self.ratio_test.is_confined or not self._widen():
                    return INFEASIBLE
            elif self.is_perturbed and not self.costs.empty():
                self.restore_costs()
            else:
                ending = CUT_OFF if ending == CUT_OFF else self._judge_optimum()
                if ending != UNFINISHED:
                    return ending
            setbacks += 1
            self._refresh()
        return FAILED

    def try_bounds(
        self,
        column: Index,
        lo: cython.double,
        hi: cython.double,
        pivots: Index,
        cutoff: cython.double,
    ) -> cython.double:
        """At an optimum: the cost after a few pivots with other bounds on a basic column."""
        etas: Index = self.factor.etas.pivots.size()
        updates, eta_steps, stalls = self.factor.updates, self.factor.eta_steps, self.stalls
        self.saved_variables, self.saved_heads = self.variables, self.heads
        self.variables[column].lo, self.variables[column].hi = lo, hi
        ending: Ending = UNFINISHED
        while ending == UNFINISHED and self.factor.updates < updates + pivots:
            ending = self._iterate(cutoff)
        cost = INFINITY if ending == INFEASIBLE else self.cost()
        self.variables.swap(self.saved_variables)
        self.heads.swap(self.saved_heads)
        self.factor.etas.truncate(etas)
        self.factor.updates, self.factor.eta_steps, self.stalls = updates, eta_steps, stalls
        self.steps += 4 * self.variables.size()
        return cost

    def _refresh(self) -> cython.void:
        self.refactor()
        if not self.has_duals:
            self.find_duals()
        self.find_values()
        self.travel = 0

    # One iteration

    def _iterate(self, cutoff: cython.double) -> Ending:
        """UNFINISHED after a pivot, and FAILED if the factors have become too inexact for one."""
        if self.cost() > cutoff:
            return CUT_OFF
        row = self._leaving_row()
        if row == NONE:
            return OPTIMAL
        x = cython.address(self.variables[self.heads[row]])
        sign: cython.double = 1 if x.value < x.lo else -1
        self.invert_row(row)
        self.price()
        variable = self.ratio_test.choose(self, sign, _violation(x) - self.primal_tolerance)
        if variable == NONE:
            for at in range(self.heads.size()):
                self.multipliers[at] *= sign
            return INFEASIBLE
        self.entering.assign(self.heads.size(), 0)
        self.add_column_to(variable, 1, self.entering.data())
        self.factor.solve(self.entering.data())
        alpha = self.priced.values[variable]
        allowed = _MISMATCH if self.factor.updates else 1e-2
        if not abs(self.entering[row] - alpha) <= allowed * abs(alpha):
            return FAILED
        self._flip()
        self._pivot(row, variable, sign)
        return UNFINISHED

    def _leaving_row(self) -> Index:
        best: Index = NONE
        steepest: cython.double = 0
        for row in range(self.heads.size()):
            x = cython.address(self.variables[self.heads[row]])
            violation = _violation(x)
            if violation > self.primal_tolerance and violation * violation > steepest * x.weight:
                best, steepest = row, violation * violation / x.weight
        self.steps += 3 * self.heads.size()
        return best

    def _flip(self) -> cython.void:
        if self.ratio_test.flips.empty():
            return
        self.scratch.assign(self.heads.size(), 0)
        for variable in self.ratio_test.flips:
            x = cython.address(self.variables[variable])
            value = x.hi if x.standing == AT_LOWER else x.lo
            self.add_column_to(variable, value - x.value, self.scratch.data())
            x.value, x.standing = value, -x.standing
        self.factor.solve(self.scratch.data())
        for row in range(self.heads.size()):
            if self.scratch[row]:
                self.variables[self.heads[row]].value -= self.scratch[row]

    def _pivot(self, row: Index, variable: Index, sign: cython.double) -> cython.void:
        leaving = cython.address(self.variables[self.heads[row]])
        entering = cython.address(self.variables[variable])
        inverse = 1 / self.entering[row]
        dual_step = sign * max(-sign * entering.reduced * inverse, 0.0)
        self.stalls = 0 if abs(dual_step) > self.dual_tolerance else self.stalls + 1
        for other in self.priced.support:
            if self.variables[other].standing != BASIC:
                self.variables[other].reduced += dual_step * self.priced.values[other]
        weight: cython.double = 0
        for y in self.multipliers:
            weight += y * y
        self.factor.solve(self.multipliers.data())
        target = leaving.lo if sign > 0 else leaving.hi
        primal_step = (leaving.value - target) * inverse
        for at in range(self.heads.size()):
            if self.entering[at]:
                x = cython.address(self.variables[self.heads[at]])
                ratio = self.entering[at] * inverse
                x.value -= primal_step * self.entering[at]
                x.weight = max(x.weight + ratio * (ratio * weight - 2 * self.multipliers[at]), 1e-4)
        leaving.value, leaving.reduced = target, dual_step
        leaving.standing = AT_LOWER if sign > 0 else AT_UPPER
        entering.value += primal_step
        self.travel += abs(primal_step)
        entering.reduced, entering.standing = 0, BASIC
        entering.weight = max(weight * inverse * inverse, 1e-4)
        self.heads[row] = variable
        self.factor.update(row, cython.address(self.entering))
        self.iterations += 1
        self.steps += 100 + 4 * self.heads.size()

    def _perturb(self) -> cython.void:
        """Moves each reduced cost a little away from zero, so that ties are broken."""
        for variable in range(self.variables.size()):
            x = cython.address(self.variables[variable])
            if x.standing != BASIC and x.standing != FREE and x.lo < x.hi:
                self.state += cython.cast(Bits, 0x9E3779B97F4A7C15)  # evenly spread fractions
                change = x.standing * _PERTURBATION * (1 + (self.state >> 40) / 2.0**24)
                x.cost += change
                x.reduced += change
        self.is_perturbed = True
        self.stalls = 0
        self.steps += 4 * self.variables.size()

    # Artificial bounds

    def _judge_optimum(self) -> Ending:
        """If variables press against artificial bounds, either they can go on for ever together,
        or those bounds move out and the solve is UNFINISHED."""
        is_pressed: cython.bint = False
        is_blocked: cython.bint = False
        for variable in range(self.variables.size()):
            x = cython.address(self.variables[variable])
            if x.standing == BASIC or x.standing == FREE or x.value == x.lo or x.value == x.hi:
                continue
            if abs(x.reduced) > self.dual_tolerance:
                if not is_pressed:
                    self.scratch.assign(self.heads.size(), 0)
                is_pressed = True
                is_blocked |= abs(x.lo if x.standing == AT_LOWER else x.hi) < INFINITY
                self.add_column_to(variable, x.standing, self.scratch.data())
        if not is_pressed:
            return OPTIMAL
        self.factor.solve(self.scratch.data())
        for row in range(self.heads.size()):
            x = cython.address(self.variables[self.heads[row]])
            if abs(self.scratch[row]) > 1e-12:
                is_blocked |= abs(x.hi if self.scratch[row] > 0 else x.lo) < INFINITY
        if not is_blocked:
            return UNBOUNDED
        return UNFINISHED if self._widen() else FAILED

    def _widen(self) -> cython.bint:
        if self.reach >= _FARTHEST:
            return False
        self.reach *= 1000
        return True


@cython.cfunc
@cython.inline
def _violation(x: cython.pointer[Variable]) -> cython.double:
    violation: cython.double = max(x.lo - x.value, x.value - x.hi) - _RELATIVE * abs(x.value)
    return violation
