"""One MiniZinc process, whose messages and errors the `minizinc` package reads."""

from __future__ import annotations

import asyncio
import os
import shlex
import signal
import sys
import tempfile
import warnings
from collections.abc import Callable, Coroutine, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fzn_solver.tools.bench.records import mishap

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # about the driver on PATH, which may not be ours
    import minizinc  # type: ignore[import-untyped, unused-ignore]
    from minizinc.error import parse_error  # type: ignore[import-untyped, unused-ignore]
    from minizinc.json import decode_json_stream  # type: ignore[import-untyped, unused-ignore]

Message = dict[str, Any]  # an object of MiniZinc's JSON stream
STARTED = "pysolverBenchStarted"

# Descriptor 3 is a pipe that only we hold open. MiniZinc and the solver each have a process group
# with a shell in it that ends the group once the pipe closes, even if we were killed.
_AROUND_MINIZINC = """exec 3<&0 </dev/null
( (trap '' TERM; read _ <&3; sleep 1; kill 0; sleep 2; kill -9 0) >/dev/null 2>&1 & )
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


def output_flags(form: str, *sections: str) -> list[str]:
    return ["--output-mode", form, "--only-sections", ",".join([form, *sections])]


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
    match value:
        case {"c": constructor, "e": argument}:
            return f"{_literal(constructor)}({_literal(argument)})"
        case {"e": enum, "i": position}:
            return f"to_enum({_literal(enum)}, {position})"
        case {"e": str(name)} | str(name):
            return "'" + name.strip("'") + "'"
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
                await _despite_cancellation(self._clean_up(reading))

    def _wrap_solver(self, script: Path) -> None:
        """The wrapper also says when the solver starts, which MiniZinc does not."""
        if self._solver.executable is not None:
            command = f'{shlex.quote(self._solver.executable)} "$@" 3<&-\n'
            script.write_bytes(os.fsencode(_AROUND_SOLVER + command))
            script.chmod(0o700)
            self._flags = ["--fzn-cmd", str(script), *self._flags]

    async def _read(self, listen: Callable[[Message], None]) -> str:
        try:
            await self._follow(await self._spawn(), listen)
        except (minizinc.MiniZincError, OSError, ValueError) as error:
            return _describe(error)
        except Exception as error:
            return mishap(error)
        finally:
            self.stop()
        return ""

    async def _follow(
        self, process: asyncio.subprocess.Process, listen: Callable[[Message], None]
    ) -> None:
        assert process.stdout is not None and process.stderr is not None
        complaints = asyncio.create_task(process.stderr.read())
        has_failed = False
        try:
            async for line in process.stdout:
                # Not with the package's decoder, to which any object with a key `e` may be an enum.
                for message in decode_json_stream(_as_utf8(line), strict=False):
                    self.is_solving |= STARTED in message.get("statistics", ())
                    has_failed |= message.get("status") == "ERROR"
                    if not self._stop.is_set():
                        listen(message)
            if await process.wait() or has_failed:
                raise parse_error(_as_utf8(await complaints))
        finally:
            complaints.cancel()

    async def _spawn(self) -> asyncio.subprocess.Process:
        pipe = asyncio.subprocess.PIPE
        self._process = await asyncio.create_subprocess_exec(
            *("/bin/sh", "-c", _AROUND_MINIZINC, "sh", self._executable, "--json-stream"),
            *("--solver", self._solver.reference, "--allow-multiple-assignments"),
            *("--output-objective", "--statistics"),
            *self._flags,
            *self._files,
            env={**os.environ, "PYSOLVER_STREAM_BOUNDS": "1"},  # see cli/bounds.py
            stdin=pipe,
            stdout=pipe,
            stderr=pipe,
            process_group=0,  # Ctrl-C must not reach it, or a run cut short would look whole
            limit=sys.maxsize,  # of a line, which is a whole solution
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
        ended = asyncio.create_task(self._process.wait())
        if self.is_solving:  # left to notice its solver's end, MiniZinc removes its files
            await asyncio.wait([ended], timeout=_PATIENCE)
        for number in (signal.SIGTERM, signal.SIGKILL):
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, number)
            await asyncio.wait([ended], timeout=_PATIENCE)
        ended.cancel()
        reading.cancel()


async def _despite_cancellation(work: Coroutine[Any, Any, None]) -> None:
    task = asyncio.create_task(work)
    try:
        await asyncio.shield(task)
    finally:
        await task


def _as_utf8(text: bytes) -> bytes:
    """MiniZinc passes on names and paths in whatever encoding they have."""
    return text if text.isascii() else text.decode(errors="replace").encode()


def _describe(error: Exception) -> str:
    text = " ".join(str(error).split()) or "the solver ended abnormally, without a message"
    place = getattr(error, "location", None)
    if place is not None and place.file:
        text = f"{os.path.basename(place.file)}:{place.lines[0]}: {text}"
    return text if len(text) <= 500 else f"{text[:250]} ... {text[-250:]}"
