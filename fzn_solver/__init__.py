"""pysolver: a learning FlatZinc solver for MiniZinc. From Python, see `Problem` and `solve`."""

__version__ = "0.1.0"
__all__ = [
    "Assignment",
    "BoolVariable",
    "Condition",
    "Conflict",
    "Expression",
    "InputError",
    "Keywords",
    "PluginError",
    "Problem",
    "Profile",
    "Progress",
    "Result",
    "SetVariable",
    "Solution",
    "SolverError",
    "SolverWarning",
    "Status",
    "Stream",
    "Variable",
    "solve",
    "stream",
]

TYPE_CHECKING = False  # the command's start-up passes through here, so nothing is imported yet
if TYPE_CHECKING:
    from fzn_solver.api.assignment import Assignment
    from fzn_solver.api.calls import Stream, solve, stream
    from fzn_solver.api.keywords import Keywords
    from fzn_solver.api.problem import Problem
    from fzn_solver.api.results import Conflict, Progress, Result, Solution, SolverWarning
    from fzn_solver.model.items import InputError
    from fzn_solver.modelling.expressions import (
        BoolVariable,
        Condition,
        Expression,
        SetVariable,
        Variable,
    )
    from fzn_solver.profiling.profile import Profile
    from fzn_solver.solver.status import Status
    from fzn_solver.verify.faults import PluginError, SolverError
else:
    try:
        __import__("fzn_solver._compiled")  # which holds the compiled modules, and finds them
    except ImportError as error:
        import sys

        from fzn_solver.unbuilt import Refuser

        sys.meta_path.insert(0, Refuser(error))

    _HOMES = {
        "api.calls": ("Stream", "solve", "stream"),
        "api.assignment": ("Assignment",),
        "api.problem": ("Problem",),
        "modelling.expressions": (
            "BoolVariable",
            "Condition",
            "Expression",
            "SetVariable",
            "Variable",
        ),
        "api.keywords": ("Keywords",),
        "api.results": ("Conflict", "Progress", "Result", "Solution", "SolverWarning"),
        "profiling.profile": ("Profile",),
        "solver.status": ("Status",),
        "model.items": ("InputError",),
        "verify.faults": ("PluginError", "SolverError"),
    }

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
