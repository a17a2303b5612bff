"""CPMpy's solver interface, on a `Problem`."""

from __future__ import annotations

import time
from collections.abc import Iterable
from math import isfinite
from typing import Any, Self

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.utils import flatlist
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.solvers.utils import SolverLookup

import fzn_solver
from fzn_solver.api.assignment import Assignment
from fzn_solver.api.problem import Problem
from fzn_solver.cpmpy.globals import CONSTRAINTS, FUNCTIONS
from fzn_solver.cpmpy.translation import Translator
from fzn_solver.modelling.expressions import logical
from fzn_solver.solver.status import Status

_NAME = "pysolver"
_EXITS = {
    Status.UNKNOWN: ExitStatus.UNKNOWN,
    Status.SATISFIED: ExitStatus.FEASIBLE,
    Status.ALL_SOLUTIONS: ExitStatus.OPTIMAL,
    Status.OPTIMAL_SOLUTION: ExitStatus.OPTIMAL,
    Status.UNSATISFIABLE: ExitStatus.UNSATISFIABLE,
}


class CPM_pysolver(SolverInterface):  # type: ignore[misc]
    """It is incremental: what one solve learns serves the next. Further keywords of `solve` and
    `solveAll` are those of `Problem.solve`, such as `parallel` and `random_seed`."""

    supported_global_constraints = frozenset({*CONSTRAINTS, *FUNCTIONS})
    supported_reified_global_constraints = supported_global_constraints

    @staticmethod
    def supported() -> bool:
        return True

    @classmethod
    def version(cls) -> str:
        return fzn_solver.__version__

    def __init__(self, cpm_model: Any = None, subsolver: str | None = None) -> None:
        if subsolver is not None:
            raise ValueError(f"pysolver has no subsolvers, such as `{subsolver}`")
        self._problem = Problem()
        self._translator = Translator(self._problem, lambda x: self.user_vars.add(x))
        self._objective: Any = None
        self._hints: list[tuple[Any, int]] = []
        self._core: list[Any] | None = None
        super().__init__(name=_NAME, cpm_model=cpm_model)

    @property
    def native_model(self) -> Problem:
        return self._problem

    def solver_var(self, cpm_var: Any) -> Any:
        return self._translator.translated(cpm_var)

    # Changes

    def add(self, cpm_expr: Any) -> Self:
        self._problem.add(self._translator.translated(flatlist([cpm_expr])))
        return self

    __add__ = add

    def objective(self, expr: Any, minimize: bool) -> None:
        aim = self._problem.minimize if minimize else self._problem.maximize
        aim(self._translator.translated(expr))
        self._objective = expr

    def has_objective(self) -> bool:
        return self._objective is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """It replaces the last one, and serves each later solve."""
        variables, values = flatlist([cpm_vars]), flatlist([vals])
        if len(variables) != len(values):
            raise ValueError(f"{len(variables)} variables cannot take {len(values)} values")
        pairs = zip(variables, values, strict=True)
        self._hints = [(x, int(value)) for x, value in pairs if value is not None]

    # Questions

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        display: Any = None,
        **keywords: Any,
    ) -> bool:
        """The limit is in seconds. Any condition can be assumed. `display` shows each solution on
        the way to the best."""
        keywords = {"intermediate": display is not None, **keywords}
        return self._search(time_limit, assumptions, display, keywords) > 0

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        assumptions: Iterable[Any] | None = None,
        **keywords: Any,
    ) -> int:
        """It adds no constraint, so the solver can be used afterwards."""
        if self.has_objective():
            raise NotSupportedError(
                "`solveAll` lists the solutions of a model without an objective"
            )
        keywords |= {"num_solutions": solution_limit} if solution_limit else {"all_solutions": True}
        count = self._search(time_limit, assumptions, display, keywords)
        if count and count == solution_limit:
            self.cpm_status.exitstatus = ExitStatus.FEASIBLE
        return count

    def get_core(self) -> list[Any]:
        """Assumptions of the last solve that cannot all hold. They need not be minimal."""
        if self._core is None:  # the error is that of CPMpy's own solvers
            raise AssertionError("there is a core only after an unsatisfiable solve")
        return [*self._core]

    def _search(
        self, seconds: float | None, assumptions: Any, display: Any, keywords: dict[str, Any]
    ) -> int:
        """Gives the number of solutions."""
        if seconds is not None and not seconds > 0:
            raise ValueError(f"a time limit must be positive, not {seconds}")
        if seconds is not None and isfinite(seconds):
            keywords["time_limit"] = 1000 * seconds
        started, count, translator = time.monotonic(), 0, self._translator
        assumed = [] if assumptions is None else flatlist([*assumptions])
        conditions = [*map(logical, translator.translated(assumed))]
        variables = [*self.user_vars]
        pairs = [*zip(variables, translator.translated(variables), strict=True)]
        hint = dict(translator.hinted(self._hints))
        self.cpm_status, self._core = SolverStatus(self.name), None
        self.cpm_status.exitstatus = ExitStatus.ERROR  # unless the search returns
        with self._problem.stream(assume=conditions, hint=hint, **keywords) as stream:
            for solution in stream:
                count += 1
                if display is not None:
                    self._take(pairs, solution)
                    self.print_display(display)
        result = stream.result
        self._take(pairs, result.solutions[-1] if result.solutions else None)
        self.cpm_status.exitstatus = _EXITS[result.status]
        self.cpm_status.runtime = self.cpm_status.solve_time = time.monotonic() - started
        if result.status == Status.UNSATISFIABLE:
            by_identity = dict(zip(map(id, conditions), assumed, strict=True))
            core = conditions if result.core is None else result.core
            self._core = [by_identity[key] for key in dict.fromkeys(map(id, core))]
        return count

    def _take(self, pairs: list[tuple[Any, Any]], solution: Assignment | None) -> None:
        for x, twin in pairs:
            x._value = None if solution is None else solution[twin]
        self.objective_value_ = None
        if solution is not None and self._objective is not None:
            value = (
                self._objective.value() if hasattr(self._objective, "value") else self._objective
            )
            # CPMpy keeps it an integer, and has the value of a `FloatSum` read from that.
            self.objective_value_ = int(value) if value == int(value) else None


def register() -> None:
    """CPMpy has a fixed list of solvers, and no hook for another. Its default stays the first."""
    others = [entry for entry in SolverLookup.base_solvers() if entry[0] != _NAME]
    SolverLookup.base_solvers = classmethod(lambda _: [*others, (_NAME, CPM_pysolver)])
