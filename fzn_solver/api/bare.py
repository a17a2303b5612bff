"""`fzn_solver.api.Solver`: the one solver, with its options as the tuple that callers pass."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from fzn_solver import options as declared
from fzn_solver.model.model import Model
from fzn_solver.solver import solver


class Options(NamedTuple):
    all_solutions: bool = False
    free_search: bool = False
    seed: int = 0
    check_reasons: bool = False
    learning: bool = True
    presolve: bool = True
    relative_gap: float = 0.0
    absolute_gap: float = 0.0
    workers: int = 1
    start_method: str = ""  # "fork" or "spawn"; by default, fork where that is safe
    ray: str = ""
    plugins: tuple[declared.File, ...] = ()
    known_solution: declared.File | None = None
    memory_limit: int = 0


class Solver(solver.Solver):
    def __init__(self, model: Model, options: Options, warn: Callable[[str], None]) -> None:
        super().__init__(model, translated(options), warn)


def translated(options: Options) -> declared.Options:
    values = options._asdict()
    start_method = values.pop("start_method")
    return declared.Options(
        random_seed=values.pop("seed"),
        no_learning=not values.pop("learning"),
        no_presolve=not values.pop("presolve"),
        parallel=values.pop("workers"),
        spawn=start_method not in ("", "fork"),
        always_forks=start_method == "fork",
        plugin_files=values.pop("plugins"),
        known_solution_file=values.pop("known_solution"),
        **values,
    )
