"""What a caller can ask of a search."""

from __future__ import annotations

from typing import NamedTuple


class Options(NamedTuple):
    all_solutions: bool = False
    free_search: bool = False
    seed: int = 0
    check_reasons: bool = False
    learning: bool = True
    presolve: bool = True
    # An optimisation stops once the best solution is this near to the bound.
    relative_gap: float = 0.0
    absolute_gap: float = 0.0
    workers: int = 1
    start_method: str = ""  # "fork" or "spawn"; by default, fork where that is safe
    ray: str = ""  # the address of a cluster for the workers
    plugins: tuple[tuple[str, bytes], ...] = ()  # the path and the text of each Python file
    known_solution: tuple[str, bytes] | None = None  # the path and the text of its file
    memory_limit: int = 0  # MiB for all workers, which plan by it; 0 is none
