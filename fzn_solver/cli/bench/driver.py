"""One MiniZinc process, through the `minizinc` package. Only this module knows its insides."""

from __future__ import annotations

import asyncio
import os
import shlex
import signal
import tempfile
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # about the driver on PATH, which may not be ours
    import minizinc  # type: ignore[import-untyped, unused-ignore]

Message = dict[str, Any]  # an object of MiniZinc's JSON stream
STARTED = "pysolverBenchStarted"

# Descriptor 3 is a pipe that only we hold open. MiniZinc and the solver each have a process group
# with a shell in it that ends the group once the pipe closes, even if we were killed.
_AROUND_MINIZINC = """exec 3<&0 </dev/null
( (read _ <&3; sleep 1; kill 0) >/dev/null 2>&1 & )
exec "$@"
"""
_AROUND_SOLVER = f"""#!/bin/sh
( (read _ <&3; kill -9 0) >/dev/null 2>&1 & )
printf '%s\\n' '%%%mzn-stat: {STARTED}=1' '%%%mzn-stat-end'
exec """
_PATIENCE = 2.0  # seconds for a process to end before it is told more firmly


@dataclass(frozen=True)
class Solver:
    """A configuration that MiniZinc knows."""

    reference: str  # for `--solver`
    id: str
    name: str
    version: str
    executable: str | None  # None unless it is a FlatZinc program
    standard_flags: list[str]


def version_of(executable: Path) -> str:
    """Raises `ValueError` unless this is a MiniZinc that the package can drive."""
    try:
        return ".".join(map(str, minizinc.Driver(executable).parsed_version))
    except minizinc.ConfigurationError as error:
        raise ValueError(str(error)) from None
    except (AssertionError, UnicodeError):
        raise ValueError("it does not report a MiniZinc version") from None


def output_flags(form: str) -> list[str]:
    return ["--output-mode", form, "--only-sections", form]


def as_dzn(solution: dict[str, Any]) -> str:
    """Writes a solution that came as JSON. That has no index sets, so arrays count from 1."""
    lines = []
    for name, value in solution.items():
        items, ranges = [value], []
        while items and isinstance(items[0], list):
            ranges.append(f"1..{len(items[0])}")
            items = [item for row in items for item in row]
        text = ", ".join(map(_literal, items))
        if ranges:
            text = f"array{len(ranges)}d({', '.join(ranges)}, [{text}])"
        lines.append(f"{name if name == '_objective' else _literal(name)} = {text};\n")
    return "".join(lines)


def _literal(value: object) -> str:
    if isinstance(value, str):
        return "'" + value.strip("'") + "'"
    if isinstance(value, minizinc.ConstrEnum):
        return f"{_literal(value.constructor)}({_literal(value.argument)})"
    if isinstance(value, minizinc.AnonEnum):
        return f"to_enum({_literal(value.enumName)}, {value.value})"
    return "<>" if value is None else str(value).lower()


class Call:
    """Runs MiniZinc and hands each message to `listen`, keeping none."""

    def __init__(
        self, executable: Path, solver: Solver, flags: Sequence[str], files: Iterable[Path]
    ) -> None:
        self._executable, self._solver = executable, solver
        self._flags = list(flags)
        self._files = list(files)
        self._process: asyncio.subprocess.Process | None = None
        self._stop = asyncio.Event()
        self._timer: asyncio.TimerHandle | None = None
        self.is_solving = False
        self.timed_out = False

    def allow(self, seconds: float) -> None:
        """Sets the deadline anew."""
        if self._timer is not None:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(seconds, self._time_out)

    def stop(self) -> None:
        """No further message is passed on."""
        self._stop.set()

    def _time_out(self) -> None:
        self.timed_out = not self._stop.is_set()
        self.stop()

    async def run(self, seconds: float, listen: Callable[[Message], None]) -> str:
        """Returns what went wrong before any stop, or nothing. No process outlives it."""
        warnings.simplefilter("ignore", minizinc.error.MiniZincWarning)
        with tempfile.TemporaryDirectory(prefix="pysolver-bench-") as folder:
            self._wrap_solver(Path(folder, "solver"))
            self.allow(seconds)
            reading = asyncio.create_task(self._read(listen))
            try:
                await self._stop.wait()
                return reading.result() if reading.done() else ""
            finally:
                self.stop()
                await self._clean_up(reading)

    def _wrap_solver(self, script: Path) -> None:
        """The wrapper also says when the solver starts, which MiniZinc does not."""
        if self._solver.executable is not None:
            command = f'{shlex.quote(self._solver.executable)} "$@" 3<&-\n'
            script.write_bytes(os.fsencode(_AROUND_SOLVER + command))
            script.chmod(0o700)
            self._flags = ["--fzn-cmd", str(script), *self._flags]

    async def _read(self, listen: Callable[[Message], None]) -> str:
        def hear(message: Message) -> None:
            self.is_solving |= STARTED in message.get("statistics", ())
            if not self._stop.is_set():
                listen(message)

        instance = _Instance(self._solver, _Driver(self._spawn), hear)
        try:
            async for _ in instance.solutions():
                pass
        except (minizinc.MiniZincError, ProcessLookupError, KeyError, ValueError) as error:
            # After an error the package signals MiniZinc, and raises anew if that has ended.
            is_secondary = isinstance(error, ProcessLookupError) and error.__context__
            return _describe(error.__context__ if is_secondary else error)
        finally:
            self.stop()
        return ""

    async def _spawn(self, words: list[str]) -> asyncio.subprocess.Process:
        pipe = asyncio.subprocess.PIPE
        self._process = await asyncio.create_subprocess_exec(
            *("/bin/sh", "-c", _AROUND_MINIZINC, "sh", self._executable, "--json-stream"),
            *("--solver", self._solver.reference, "--allow-multiple-assignments"),
            *words,
            *self._flags,
            *self._files,
            stdin=pipe,
            stdout=pipe,
            stderr=pipe,
            process_group=0,  # Ctrl-C must not reach it, or a run cut short would look whole
            limit=1 << 22,
        )
        return self._process

    async def _clean_up(self, reading: asyncio.Task[str]) -> None:
        if self._timer is not None:
            self._timer.cancel()
        while self._process is None and not reading.done():
            await asyncio.wait([reading], timeout=0.01)
        if self._process is None or self._process.stdin is None:
            return
        self._process.stdin.close()
        if self.is_solving:  # left to notice its solver's end, MiniZinc removes its files
            await asyncio.wait([reading], timeout=_PATIENCE)
        for number in (signal.SIGTERM, signal.SIGKILL):
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, number)
            await asyncio.wait([reading], timeout=_PATIENCE)
        reading.cancel()


def _describe(error: BaseException | None) -> str:
    text = " ".join(str(error).split()) or "the solver ended abnormally, without a message"
    place = getattr(error, "location", None)
    if place is not None and place.file:
        text = f"{os.path.basename(place.file)}:{place.lines[0]}: {text}"
    return text if len(text) <= 500 else f"{text[:250]} ... {text[-250:]}"


class _Driver:
    """Stands in for the package's, which cannot give a process its own group."""

    def __init__(self, spawn: Callable[[list[str]], Any]) -> None:
        self._spawn = spawn

    async def _create_process(self, words: list[Any], solver: str) -> Any:
        # The package adds an empty model to an instance without files; we pass ours as they are.
        return await self._spawn([word for word in words if isinstance(word, str)])


class _Instance(minizinc.Instance):  # type: ignore[misc, unused-ignore]
    """Skips the package's analysis of the model and its conversion of solutions to objects."""

    method = minizinc.Method.SATISFY  # it matters only to options that we do not use
    has_output_item = False

    def __init__(self, solver: Solver, driver: Any, listen: Callable[[Message], None]) -> None:
        known = minizinc.Solver(
            solver.name, solver.version, solver.id, _identifier=solver.reference
        )
        super().__init__(known, driver=driver)
        self.output_type = str
        self._listen = listen

    def _parse_stream_obj(self, obj: Message, statistics: Any) -> tuple[None, Any, Any]:
        self._listen(obj)
        status = minizinc.Status.ERROR if obj.get("status") == "ERROR" else None
        return None, status, statistics
