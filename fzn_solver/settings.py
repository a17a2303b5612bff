"""What a user can ask for, whether with flags or with keywords."""

from __future__ import annotations

import sys

MOST_WORKERS = 256


class UsageError(ValueError):
    """Flags or keywords that make no sense."""


class Settings:
    """A field for each long flag."""

    all_solutions = False
    num_solutions: int | None = None
    intermediate = False
    free_search = False
    statistics = False
    verbose = False
    parallel = 1
    random_seed = 0
    time_limit: float = 0  # milliseconds
    memory_limit = 0  # MiB
    relative_gap = 0.0
    absolute_gap = 0.0
    no_learning = False
    no_presolve = False
    explain = False
    plugin: tuple[str, ...] = ()
    ray = ""
    spawn = False
    check_reasons = False
    known_solution = ""

    def check(self) -> None:
        if (self.num_solutions or 0) < 0:
            raise UsageError("the number of solutions cannot be negative")
        if not 1 <= self.parallel <= MOST_WORKERS:
            raise UsageError(f"the number of workers must be from 1 to {MOST_WORKERS}")
        if self.memory_limit < 0:
            raise UsageError("the memory limit cannot be negative")
        for kind, gap in (("relative", self.relative_gap), ("absolute", self.absolute_gap)):
            if not gap >= 0:
                raise UsageError(
                    f"the {kind} gap must be a number that is not negative, not '{gap:g}'"
                )

    @property
    def seconds_allowed(self) -> float:
        """MiniZinc passes a negative limit when flattening has used up the time."""
        if self.time_limit == 0 or self.time_limit > sys.maxsize:
            return float("inf")
        return max(self.time_limit, 0) / 1000

    @property
    def solutions_wanted(self) -> int | None:
        """Of a satisfaction problem; None means all."""
        if self.num_solutions is None:
            return None if self.all_solutions else 1
        return self.num_solutions or None

    @property
    def wants_each_improvement(self) -> bool:
        return self.all_solutions or self.intermediate
