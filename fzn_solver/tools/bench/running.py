"""One entrant's attempt at one instance."""

from __future__ import annotations

import math
import socket
import time
from pathlib import Path

from fzn_solver.tools.bench import checking, driver
from fzn_solver.tools.bench.driver import STARTED, Message, Solver
from fzn_solver.tools.bench.records import (
    BenchError,
    Entrant,
    Instance,
    Point,
    Run,
    Settings,
    Status,
    mishap,
)
from fzn_solver.tools.bench.toolkit import Toolkit

GRACE = 0.25  # seconds for an answer that was printed at the limit to reach us
# An output section with the objective as a number, even if it is an enum or a Boolean.
_SCORE = "pysolverBenchObjective"
_SCORE_ITEM = f'''output :: "{_SCORE}"
    [if show(_objective) = "<>" then "<>" else show(_objective + 0) endif];
'''
_INFINITE = 1e20  # from here on, a float is how MIP solvers say that they have no bound
_PROOFS: dict[str, Status] = {
    "OPTIMAL_SOLUTION": "optimal",
    "UNSATISFIABLE": "unsatisfiable",
    "UNBOUNDED": "unbounded",
}


async def attempt(
    toolkit: Toolkit, folder: Path, instance: Instance, entrant: Entrant, settings: Settings
) -> Run:
    """Solves, and then checks the last solution."""
    solver = toolkit.find(entrant.name)
    if (solver.version, toolkit.version) != (entrant.version, settings.minizinc):
        raise BenchError(
            f"the race is for {entrant.name} {entrant.version} with MiniZinc {settings.minizinc}, "
            f"but here are {solver.version} and {toolkit.version}"
        )
    files = [(folder / name).absolute() for name in instance.arguments]
    run = await _Observer(toolkit, solver, files, instance, entrant, settings).observe()
    if run.solution is not None:
        try:
            run.verdict, run.verdict_reason = await checking.check(
                toolkit, solver.id, files, instance, run, settings.check_seconds
            )
        except Exception as error:
            run.verdict, run.verdict_reason = "unchecked", mishap(error)
    return run


def read_objective(text: str) -> float | None:
    """None if it is absent. An integer stays one: a double would round it."""
    if text == "<>":
        return None
    value = int(text) if text.lstrip("-").isdigit() else float(text)
    if not math.isfinite(value):
        raise ValueError(f"the objective is {text}")
    return value


def read_bound(value: object) -> float | None:
    """None unless the statistic is a finite number."""
    try:
        bound = read_objective(str(value))
    except ValueError:
        return None
    return None if isinstance(bound, float) and abs(bound) >= _INFINITE else bound


def _extend(trace: list[Point], seconds: float, value: float) -> None:
    """Thins to steps of 1% in time, so that a flood of values leaves a short trace."""
    if len(trace) > 1 and seconds <= trace[-2][0] * 1.01:
        trace.pop()
    trace.append((seconds, value))


class _Observer:
    """Follows a run, keeping only the traces of objective and bound, and the last solution."""

    def __init__(
        self,
        toolkit: Toolkit,
        solver: Solver,
        files: list[Path],
        instance: Instance,
        entrant: Entrant,
        settings: Settings,
    ) -> None:
        flags = ["--solver-time-limit", str(math.ceil(settings.seconds * 1000))]
        self._is_optimising = instance.method != "sat"
        if self._is_optimising and {"-a", "-i"} & set(solver.standard_flags):
            flags.append("--intermediate-solutions")
        self._form = "json" if instance.as_json else "dzn"
        flags += driver.output_flags(self._form, _SCORE)
        if self._is_optimising:
            files = [*files, toolkit.write("objective.mzn", _SCORE_ITEM)]
        self._solution: str | Message | None = None
        self._call = toolkit.call(solver, [*flags, *entrant.flags], files)
        self._settings = settings
        self._start_signal = STARTED if solver.executable else "flatTime"
        self._run = Run(instance.name, instance.digest, entrant.label, host=socket.gethostname())
        self._bounds = self._run.bounds = list[Point]()
        self._sign = 1 if instance.method == "min" else -1  # of a tighter bound's change
        self._launch = time.monotonic()
        self._start: float | None = None
        self._is_finished = False

    async def observe(self) -> Run:
        run, limit = self._run, self._settings.flatten_seconds
        try:
            error = await self._call.run(limit, self._hear)
            last = self._solution
            run.solution = driver.as_dzn(last) if isinstance(last, dict) else last
        except Exception as cause:
            error, self._is_finished = mishap(cause), False
        if self._start is None:
            run.flatten_seconds = round(time.monotonic() - self._launch, 3)
            if self._call.timed_out:
                error = f"flattening took more than {limit:g} s"
        if not self._is_finished:
            run.seconds = self._settings.seconds
            run.error = run.error or error
            if run.error and run.solution is None:
                run.status = "error"
        return run

    def _elapsed(self) -> float:
        if self._start is None:
            return 0.0  # flattening alone has decided it
        return min(round(time.monotonic() - self._start, 3), self._settings.seconds)

    def _hear(self, message: Message) -> None:
        if message["type"] == "solution":
            self._take(message["output"])
        elif message["type"] == "status" and message["status"] in _PROOFS:
            status = _PROOFS[message["status"]]
            if status == "optimal" and self._solution is None:
                self._run.error = "it claimed an optimum without giving a solution"
            else:
                self._finish(status)
        elif self._start is None and self._start_signal in message.get("statistics", ()):
            self._start = time.monotonic()
            self._run.flatten_seconds = round(self._start - self._launch, 3)
            self._call.allow(self._settings.seconds + GRACE)
        elif self._is_optimising and "objectiveBound" in message.get("statistics", ()):
            self._tighten(read_bound(message["statistics"]["objectiveBound"]))

    def _tighten(self, bound: float | None) -> None:
        last = self._run.bound
        if bound is not None and (last is None or self._sign * bound > self._sign * last):
            _extend(self._bounds, self._elapsed(), bound)

    def _take(self, sections: Message) -> None:
        run, now, solution = self._run, self._elapsed(), sections[self._form]
        if not self._is_optimising:
            self._solution = solution
            self._finish("satisfied")
            return
        value = read_objective(sections[_SCORE])
        self._solution, run.objective, run.status = solution, value, "satisfied"
        if value is not None:
            _extend(run.trace, now, value)

    def _finish(self, status: Status) -> None:
        self._run.status, self._run.seconds = status, self._elapsed()
        self._is_finished = True
        self._call.stop()
