"""The solver for Python callers: `solve` and `stream`, and the bare search of a model."""

from fzn_solver.api.bare import Options, Solver
from fzn_solver.verify.faults import SolverError

__all__ = ["Options", "Solver", "SolverError"]
