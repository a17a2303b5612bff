"""pysolver as a solver of CPMpy. Importing this makes `solver="pysolver"` work there too."""

from __future__ import annotations

from importlib.util import find_spec

if find_spec("cpmpy") is None:
    raise ModuleNotFoundError("CPMpy is missing; install pysolver's extra `cpmpy`", name="cpmpy")

from fzn_solver.cpmpy.solver import CPM_pysolver, register

__all__ = ["CPM_pysolver"]

register()
