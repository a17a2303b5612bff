"""A solver as a guest in somebody's process: it stops when asked, and leaves nothing behind."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import Context
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Generic

from fzn_solver.api.monitor import Monitor
from fzn_solver.api.pulse import Pulse
from fzn_solver.api.results import Conflict, Progress, Result, S, Solution, attach
from fzn_solver.api.results import warn as warn
from fzn_solver.api.signals import SignalGuard
from fzn_solver.budget import collection
from fzn_solver.budget.checkpoints import Abandoned, current_budget
from fzn_solver.budget.failures import is_lack_of_memory
from fzn_solver.flatzinc.reader import read_file
from fzn_solver.flatzinc.values import Outputs
from fzn_solver.model import model
from fzn_solver.model.items import InputError
from fzn_solver.options import Options
from fzn_solver.parallel.crew import Crew, current_crew
from fzn_solver.plugins.gate import Gate, current_gate
from fzn_solver.profiling.unprofiled import unprofiled
from fzn_solver.solver.choice import solving_of
from fzn_solver.solver.solving import Solving, Statistics
from fzn_solver.solver.status import Status

if TYPE_CHECKING:
    from fzn_solver.profiling.profiler import Profiler


class Session(Generic[S]):
    """It works only inside `advance`. If it `is_streamed`, that returns at each solution, and only
    the latest is kept. A subclass says what is solved."""

    def __init__(self, options: Options, is_streamed: bool) -> None:
        self.budget = Pulse(options.memory_limit, options.seconds_allowed)
        self._on_progress = options.on_progress
        self._options = options.replace(on_progress=None)  # the options travel to workers
        self._statistics: Statistics = {}  # as of the last beat, for other threads
        self._folder = _current_folder()
        self._is_streamed = is_streamed
        self._gate = Gate()
        self._guard = SignalGuard(self.budget, self._gate if options.has_plugins else None)
        self._crew = Crew(has_plugins=options.has_plugins and options.parallel > 1)
        self._monitor: Monitor | None = None
        self._lock = threading.RLock()
        self._is_working = False
        self._profiler: Profiler | None = None
        if options.profile:
            from fzn_solver.profiling import profiler

            self._profiler = profiler.Profiler(options.parallel)
        self._solver: Solving | None = None
        self._steps: Generator[S, None, None] | None = self._solve()
        self._solutions: list[S] = []
        self._final: Result[S] = Result(statistics={"nSolutions": 0})

    def advance(self) -> S | None:
        """None when it is over."""
        with self._lock:
            if self._is_working:
                raise RuntimeError("this stream is already searching")
            if self._steps is None:
                return None
            try:
                with self._guard, self._crew:
                    return self._work()
            except BaseException as error:
                self._finish()
                if isinstance(error, Exception) and error is not self._guard.held:
                    self._final = replace(self._final, status=Status.ERROR)
                attach(self._final, error)
                raise

    def close(self, waits: bool = True) -> None:
        """If another thread is in `advance`, that one finishes."""
        self.budget.is_cancelled = True
        if not self._lock.acquire(blocking=waits):
            return
        try:
            if not self._is_working and self._steps is not None:  # a signal handler cannot wait
                with self._guard:
                    self._finish()
        finally:
            self._lock.release()

    def progress(self) -> tuple[Status, float | None]:
        """The status and the objective, which are much cheaper than a whole result."""
        solver, latest = self._solver, self._solutions[-1:]
        status = self._final.status if solver is None else solver.status
        return status, latest[0].objective if latest else None

    def result(self) -> Result[S]:
        solver = self._solver
        # A signal handler may ask amid the work, and must not meet its budget.
        return self._final if solver is None else Context().run(self._result_of, solver)

    def _result_of(self, solver: Solving) -> Result[S]:
        statistics = self._statistics | solver.score()
        if self._lock.acquire(blocking=False):  # or else another thread is changing them
            try:
                statistics = self._statistics = solver.summary()
            finally:
                self._lock.release()
        solutions = list(self._solutions)
        return Result(*self.progress(), solutions, dict(statistics), *self._causes(solver))

    def _beat(self) -> None:
        """It may come amid compiled code that cannot raise, so an exception has to wait."""
        solver = self._solver
        try:
            if solver is not None and self._is_streamed:
                self._statistics = solver.summary()
            if self._on_progress is not None and self._guard.held is None:
                seconds = time.monotonic() - self.budget.started
                progress = Progress(seconds, None, None, 0)
                if solver is not None:
                    count = max(solver.found, len(solver.held))
                    progress = Progress(seconds, solver.objective, solver.bound, count)
                # Not any truth will do: a callback that ends in `write` returns a count.
                if self._on_progress(progress) in (True,):
                    self.budget.is_cancelled = True
        except BaseException as error:
            self._guard.hold(error)

    def _keep_watch(self) -> None:
        def should_stop() -> bool:
            return (self._is_working or bool(self._crew.kills)) and self.budget.is_spent()

        if self._monitor is None:
            with suppress(RuntimeError):  # the system has no thread to spare
                self._monitor = Monitor(should_stop, self._gate, self._guard, self._crew)

    @contextmanager
    def _until_stopped(self) -> Iterator[None]:
        """Leaves the block quietly if it is abandoned or runs out of memory."""
        try:
            yield
        except Abandoned:
            pass
        except Exception as error:
            if error is self._guard.held or not is_lack_of_memory(error):
                raise
            self.budget.shortage = "out of memory"

    def _work(self) -> S | None:
        assert self._steps is not None
        budget = current_budget.set(self.budget)
        gate, crew = current_gate.set(self._gate), current_crew.set(self._crew)
        self._is_working = True
        try:
            with (
                self._profiler or unprofiled(),
                self._until_stopped(),
                self.budget.beating(self._beat),
            ):
                if self._options.has_plugins:
                    self._keep_watch()
                for solution in self._steps:
                    # After an interrupt, what other workers have sent goes into the result.
                    if self._is_streamed and self._guard.held is None:
                        if self._crew.kills:
                            self._keep_watch()
                        return solution
        finally:
            self._is_working = False
            current_budget.reset(budget)
            current_gate.reset(gate)
            current_crew.reset(crew)
        self._take_last_beat()
        self._finish()
        if self.budget.shortage:
            warn(f"{self.budget.shortage}; the search has stopped")
        return None

    def _take_last_beat(self) -> None:
        self._is_working = True  # so that a callback which closes the stream leaves that to us
        self._beat()
        self._is_working = False

    def _solve(self) -> Generator[S, None, None]:
        if not self.budget.fits(0):
            return
        solver = self._solver = self._load(self._anchored())
        present = self._presenter(solver)
        gives_each = not solver.is_optimising or self._options.wants_each_improvement
        with self._until_stopped(), closing(solver.solutions()) as solutions:
            for found in solutions:
                # An empty context has no budget, so a checked solution cannot be abandoned.
                solution = Context().run(present, found)
                if gives_each and (not self._is_streamed or self._guard.held is not None):
                    self._solutions.append(solution)
                else:
                    self._solutions = [solution]
                if gives_each:
                    yield solution
        # A filter may have lost a MemoryError, so after a shortage no proof can be trusted.
        if not self.budget.fits(0):
            solver.status = Status.SATISFIED if self._solutions else Status.UNKNOWN
        if not gives_each:
            yield from self._solutions
        if solver.status == Status.UNSATISFIABLE:
            for _ in solver.explain():
                pass

    def _load(self, options: Options) -> Solving:
        raise NotImplementedError

    def _presenter(self, solver: Solving) -> Callable[[model.Solution], S]:
        raise NotImplementedError

    def _core_of(self, solver: Solving, members: list[int]) -> list[Any]:
        raise NotImplementedError

    def _causes(self, solver: Solving) -> tuple[Conflict | None, list[Any] | None]:
        explained, core, conflict = solver.explained, solver.core, None
        if solver.conflict is not None:
            from fzn_solver.flatzinc.conflicts import constraint_label, culprits_of

            places, is_minimal, _ = solver.conflict
            members = [
                (explained.constraint_name(at), constraint_label(explained, at)) for at in places
            ]
            conflict = Conflict(
                members, is_minimal, [each.as_json() for each in culprits_of(explained, places)]
            )
        return conflict, None if core is None else self._core_of(solver, core.members)

    def _locate(self, path: str) -> str:
        """The file that the path meant at the call. Messages keep the short name if it holds."""
        has_moved = _current_folder() != self._folder
        return os.path.join(self._folder, path) if path and has_moved else path

    def _anchored(self) -> Options:
        return self._options.replace(
            plugin=tuple(map(self._locate, self._options.plugin)),
            warm_start=self._locate(self._options.warm_start),
            known_solution=self._locate(self._options.known_solution),
        )

    def _finish(self) -> None:
        if self._steps is None:
            return
        if self._monitor is not None:
            monitor, self._monitor = self._monitor, None
            monitor.close()
        self._steps.close()
        self._crew.dismiss()
        self._final = self.result()
        if self._profiler is not None:
            self._final = replace(self._final, profile=Context().run(self._profiler.close))
        self._steps = self._solver = None
        collection.release(time.monotonic() - self.budget.started)


class FileSession(Session[Solution]):
    def __init__(self, path: str, options: Options, is_streamed: bool) -> None:
        super().__init__(options, is_streamed)
        self._path = path

    def _load(self, options: Options) -> Solving:
        return solving_of(self._read(), options, warn, self.budget, report)

    def _presenter(self, solver: Solving) -> Callable[[model.Solution], Solution]:
        outputs = Outputs(solver.model)
        return lambda found: Solution(
            outputs.of(found), found.objective, solver.objectives_of(found)
        )

    def _core_of(self, solver: Solving, members: list[int]) -> list[Any]:
        return [*map(solver.model.variable_name, members)]

    def _read(self) -> model.Model:
        try:
            self._guard.is_safe = True  # and a pipe may keep us waiting for ever
            if self._guard.held is not None:
                raise Abandoned
            return read_file(self._path if self._path == "-" else self._locate(self._path))
        except InputError as error:
            if self._path.lower().endswith(".mzn") and "minizinc --solver" in str(error):
                error.add_note('From Python, use the `minizinc` package: Solver.lookup("pysolver")')
            raise
        finally:
            self._guard.is_safe = False


def _current_folder() -> str:
    try:
        return os.getcwd()
    except OSError:  # it has been deleted
        return ""


def report(line: str) -> None:
    if sys.stderr is not None:
        print(line, file=sys.stderr, flush=True)
