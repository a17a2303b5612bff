"""What every caller sees of a solve, be it one search or a series of them."""

from __future__ import annotations

import time
from math import inf

from fzn_solver.budget.budget import Budget
from fzn_solver.budget.gauge import peak_memory
from fzn_solver.budget.limits import MIB
from fzn_solver.model.model import Model, Solution
from fzn_solver.options import Options
from fzn_solver.profiling.current import note_model
from fzn_solver.solver.gap import relative_gap
from fzn_solver.standard import (
    TYPE_CHECKING,
    Callable,
    Context,
    Generator,
    Iterable,
    Iterator,
    Mapping,
    closing,
)

if TYPE_CHECKING:
    from fzn_solver.model.question import Value
    from fzn_solver.search.explanation.mus import Core
    from fzn_solver.solver.progress import Progress
    from fzn_solver.solver.status import Status
    from fzn_solver.solver.warm_start import WarmStart

Statistics = dict[str, int | float]

_FOREVER = 1e18  # milliseconds; a flag may have more digits than a float takes


def _never() -> bool:
    return False


class Solving:
    """A subclass supplies `_search`, `bound` and `statistics`. `report` takes the log of `verbose`.

    A method that searches ends when the budget is spent, or its own `should_stop` is true.
    """

    def __init__(
        self,
        model: Model,
        options: Options,
        warn: Callable[[str], None],
        budget: Budget | None = None,
        report: Callable[[str], None] = print,
    ) -> None:
        note_model(model)
        self.model = model
        self.is_optimising = model.goal.method != "satisfy"  # so the last solution is the answer
        self.status_name = "UNKNOWN"  # all that the command reads, since `enum` is slow to import
        self.found = 0
        self.objective: float | None = None  # of the best solution so far
        self.finder = (0, "")  # the worker and the tactic that found the last solution
        self.core: Core | None = None  # of assumed variables
        self.conflict: Core | None = None  # of constraints
        self.explained = model  # the model whose constraints those are
        # Solutions that may yet be replaced. Those left come last, however the search ends.
        self.held: list[Solution] = []
        self.caveat = ""  # what a reader must know of them
        self.on_hold: Callable[[], None] = lambda: None
        self._warn = warn
        self._options = options
        self._budget = (budget or Budget(options.memory_limit)).until(self._is_over)
        self._should_stop = _never
        self._has_gap = bool(options.absolute_gap or options.relative_gap)
        self._stall_seconds = min(options.stall_time, _FOREVER) / 1000 or inf
        self._stalls_at = inf  # the clock runs only once there is a solution to show
        self._has_stalled = False
        self._warm_start: WarmStart | None = None
        self._loaded = self._budget.started
        self._progress: Progress | None = None
        if options.verbose:
            from fzn_solver.solver import progress

            self._progress = progress.Progress(self, self._budget.started, report)
            self._progress.remark(f"read {model.source.name}")

    def _search(self) -> Generator[Solution, None, None]:
        """Sets `finder` before each solution, and `status` if it comes to a conclusion."""
        raise NotImplementedError

    @property
    def status(self) -> Status:
        from fzn_solver.solver.status import Status

        return Status(self.status_name)

    @status.setter
    def status(self, status: Status) -> None:
        self.status_name = status.value

    @property
    def bound(self) -> float | None:
        """A value of the objective that no solution can beat, if one is known."""
        raise NotImplementedError

    def statistics(self) -> Statistics:
        """Those of the search, which one worker with one seed repeats."""
        raise NotImplementedError

    def explain(self) -> Iterator[None]:
        """Of an unsatisfiable model: yields each time that `core` or `conflict` has shrunk."""
        return iter(())

    def objectives_of(self, solution: Solution) -> tuple[float, ...]:
        return () if solution.objective is None else (solution.objective,)

    def hold(self, solutions: list[Solution]) -> None:
        self.held = solutions
        self.on_hold()

    @property
    def is_within_gap(self) -> bool:
        """Whether the best solution is as good as the options ask, though perhaps not optimal."""
        best, bound, options = self.objective, self.bound, self._options
        if best is None or bound is None or best == bound:  # then the proof is a step away
            return False
        return (
            abs(best - bound) <= options.absolute_gap
            or relative_gap(best, bound) <= options.relative_gap
        )

    def solutions(
        self, should_stop: Callable[[], bool] = _never
    ) -> Generator[Solution, None, None]:
        """Checked solutions: each improving one, or else as many as are wanted. When they end,
        `status` is final."""
        self._should_stop = should_stop
        with closing(self._search()) as solutions:
            for solution in solutions:
                self.found += 1
                self.status_name = "SATISFIED"
                self.objective = solution.objective
                self._report_kept(solution)
                yield solution
                self.restart_stall_clock()  # only now, since the caller's time is not the search's
                if self._progress is not None:
                    self._progress.poll()
        if self._has_stalled and self.status_name == "SATISFIED":
            self.remark(f"stalled: no new solution in {self._options.stall_time:g} ms")
        if self._progress is not None:
            self._progress.close()
            self._progress = None

    def remark(self, message: str) -> None:
        """A line for `verbose`."""
        if self._progress is not None:
            self._progress.remark(message)

    def restart_stall_clock(self) -> None:
        self._stalls_at = time.monotonic() + self._stall_seconds

    def _read_warm_start(self, named: Iterable[int] = ()) -> Mapping[int, Value]:
        """What the file gives to the outputs and to these variables, the surest values first."""
        from fzn_solver.solver.warm_start import WarmStart

        start = WarmStart(self.model, named, self._options, self._budget)
        for doubt in start.doubts():
            self._warn(doubt)
        self.remark(start.summary())
        self._warm_start = start if start.values and self._options.verbose else None
        return start.values

    def _report_kept(self, solution: Solution) -> None:
        """Only of the first. An empty context has no budget, so it cannot be abandoned here."""
        start, self._warm_start = self._warm_start, None
        if start is not None:
            self.remark(Context().run(start.outcome, solution))

    def _note_loaded(self) -> None:
        self._loaded = time.monotonic()
        if self._progress is not None:
            self._progress.begin()

    def _is_over(self) -> bool:
        if self._progress is not None:
            self._progress.poll()
        self._has_stalled = self._has_stalled or time.monotonic() >= self._stalls_at
        return self._has_stalled or self._should_stop() or (self._has_gap and self.is_within_gap)

    def score(self) -> Statistics:
        """The statistics that change only with a solution."""
        figures: Statistics = {"nSolutions": self.found}
        if self.is_optimising and self.objective is not None:
            figures["objective"] = self.objective
        return figures

    def summary(self) -> Statistics:
        """All the statistics."""
        figures = self.score() | self.statistics()
        figures["initTime"] = round(self._loaded - self._budget.started, 6)
        figures["solveTime"] = round(time.monotonic() - self._loaded, 6)
        figures["peakMem"] = round(peak_memory() / MIB, 2)
        return figures
