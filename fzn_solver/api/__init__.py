"""Solving a model, for the command line and for Python callers.

`Solver` is the bare search. A `Job` adds what the settings ask for, and serves both the command
and the `Session` behind `solve` and `stream`.
"""

from fzn_solver.options import Options
from fzn_solver.solver.solver import Solver
from fzn_solver.verify.faults import SolverError

__all__ = ["Options", "Solver", "SolverError"]
