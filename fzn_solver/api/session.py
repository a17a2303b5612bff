"""A job as a guest in somebody's process: it stops when asked, and leaves nothing behind."""

from __future__ import annotations

import copy
import os
import sys
import threading
import time
import warnings
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import Context
from dataclasses import replace
from types import FrameType

from fzn_solver.api.monitor import Monitor
from fzn_solver.api.results import Conflict, Result, Solution, SolverWarning, attach
from fzn_solver.api.signals import SignalGuard
from fzn_solver.budget import collection
from fzn_solver.budget.checkpoints import Abandoned, room_test, stop_test
from fzn_solver.budget.failures import is_lack_of_memory
from fzn_solver.budget.gauge import Gauge
from fzn_solver.flatzinc.reader import read_file
from fzn_solver.flatzinc.values import Outputs
from fzn_solver.model.items import InputError
from fzn_solver.model.model import Model
from fzn_solver.parallel.crew import Crew, current_crew
from fzn_solver.plugins.gate import Gate, current_gate
from fzn_solver.settings import Settings
from fzn_solver.solver.job import Job
from fzn_solver.solver.status import Status

_GAUGE_SECONDS = 0.002  # between two readings


class Session:
    """It works only inside `advance`. If it `is_streamed`, that returns at each solution, and only
    the latest is kept."""

    def __init__(self, path: str, settings: Settings, is_streamed: bool) -> None:
        self.is_cancelled = False
        self._path = path
        self._settings = settings
        self._folder = _current_folder()
        self._is_streamed = is_streamed
        self._started = time.monotonic()
        self._deadline = self._started + settings.seconds_allowed
        self._gauge = Gauge(settings.memory_limit, is_guest=True)
        self._next_reading = 0.0
        self._shortage = ""  # the message, once memory has run short
        self._gate = Gate()
        self._guard = SignalGuard(self._gate if settings.plugin else None)
        self._crew = Crew(has_plugins=bool(settings.plugin) and settings.parallel > 1)
        self._monitor: Monitor | None = None
        self._lock = threading.RLock()
        self._is_working = False
        self._job: Job | None = None
        self._steps: Generator[Solution, None, None] | None = self._solve()
        self._solutions: list[Solution] = []
        self._final = Result(statistics={"nSolutions": 0})

    def advance(self) -> Solution | None:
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
        self.is_cancelled = True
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
        job, latest = self._job, self._solutions[-1:]
        status = self._final.status if job is None else job.status
        return status, latest[0].objective if latest else None

    def result(self) -> Result:
        job = self._job
        # A signal handler may ask amid the work, and must not meet its stop test.
        return self._final if job is None else Context().run(self._result_of, job)

    def _result_of(self, job: Job) -> Result:
        statistics: dict[str, int | float] = {"nSolutions": job.found}
        if self._lock.acquire(blocking=False):  # or else another thread is changing them
            try:
                statistics = job.statistics()
            finally:
                self._lock.release()
        return Result(*self.progress(), list(self._solutions), statistics, *_causes(job))

    def _should_stop(self) -> bool:
        now = time.monotonic()
        if now >= self._next_reading:
            self._next_reading = now + _GAUGE_SECONDS
            self._read_gauge()
        is_called_off = self.is_cancelled or self._guard.held is not None
        return is_called_off or bool(self._shortage) or now >= self._deadline

    def _keep_watch(self) -> None:
        def should_stop() -> bool:
            return (self._is_working or bool(self._crew.kills)) and self._should_stop()

        if self._monitor is None:
            with suppress(RuntimeError):  # the system has no thread to spare
                self._monitor = Monitor(should_stop, self._gate, self._guard, self._crew)

    def _read_gauge(self, wanted: int = 0) -> bool:
        """Whether there is room for so many more bytes. If not, the search is to stop."""
        self._shortage = self._shortage or self._gauge.read(wanted)
        return not self._shortage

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
            self._shortage = "out of memory"

    def _work(self) -> Solution | None:
        assert self._steps is not None
        stop, room = stop_test.set(self._should_stop), room_test.set(self._read_gauge)
        gate, crew = current_gate.set(self._gate), current_crew.set(self._crew)
        self._is_working = True
        try:
            with self._until_stopped():
                if self._settings.plugin:
                    self._keep_watch()
                for solution in self._steps:
                    # After an interrupt, what other workers have sent goes into the result.
                    if self._is_streamed and self._guard.held is None:
                        if self._crew.kills:
                            self._keep_watch()
                        return solution
        finally:
            self._is_working = False
            stop_test.reset(stop)
            room_test.reset(room)
            current_gate.reset(gate)
            current_crew.reset(crew)
        self._finish()
        if self._shortage:
            _warn(f"{self._shortage}; the search has stopped")
        return None

    def _solve(self) -> Generator[Solution, None, None]:
        self._read_gauge()
        if self._shortage:
            return
        job = self._job = Job(self._read(), self._anchored(), self._started, _warn, _report)
        outputs = Outputs(job.model)
        gives_each = not job.is_optimising or self._settings.wants_each_improvement
        with self._until_stopped(), closing(job.solutions(self._should_stop)) as solutions:
            for found in solutions:
                # An empty context has no stop test, so a checked solution cannot be abandoned.
                solution = Solution(Context().run(outputs.of, found), found.objective)
                if gives_each and (not self._is_streamed or self._guard.held is not None):
                    self._solutions.append(solution)
                else:
                    self._solutions = [solution]
                if gives_each:
                    yield solution
        self._read_gauge()
        if self._shortage:  # a filter may have lost a MemoryError, so no proof can be trusted
            job.status = Status.SATISFIED if self._solutions else Status.UNKNOWN
        if not gives_each:
            yield from self._solutions
        if job.status == Status.UNSATISFIABLE:
            for _ in job.blame(self._should_stop):
                pass

    def _read(self) -> Model:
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

    def _locate(self, path: str) -> str:
        """The file that the path meant at the call. Messages keep the short name if it holds."""
        has_moved = _current_folder() != self._folder
        return os.path.join(self._folder, path) if path and has_moved else path

    def _anchored(self) -> Settings:
        settings = copy.copy(self._settings)
        settings.plugin = tuple(map(self._locate, settings.plugin))
        settings.known_solution = self._locate(settings.known_solution)
        return settings

    def _finish(self) -> None:
        if self._steps is None:
            return
        if self._monitor is not None:
            monitor, self._monitor = self._monitor, None
            monitor.close()
        self._steps.close()
        self._crew.dismiss()
        self._final = self.result()
        self._steps = self._job = None
        collection.release(time.monotonic() - self._started)


def _current_folder() -> str:
    try:
        return os.getcwd()
    except OSError:  # it has been deleted
        return ""


def _causes(job: Job) -> tuple[Conflict | None, list[str] | None]:
    model, conflict = job.model, None
    if job.conflict is not None:
        from fzn_solver.flatzinc.conflicts import constraint_label

        places, is_minimal = job.conflict
        members = [(model.constraint_name(at), constraint_label(model, at)) for at in places]
        conflict = Conflict(members, is_minimal)
    return conflict, None if job.core is None else list(map(model.variable_name, job.core.members))


def _warn(message: str) -> None:
    """The warning names the caller's line."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("fzn_solver."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, SolverWarning, stacklevel=level)


def _report(line: str) -> None:
    if sys.stderr is not None:
        print(line, file=sys.stderr, flush=True)
