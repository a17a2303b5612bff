"""The MiniZinc driver of this machine, and its solvers."""

from __future__ import annotations

import json
import os
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import fzn_solver
from fzn_solver.compiler.library import find_library
from fzn_solver.tools import registration
from fzn_solver.tools.bench import driver, sources
from fzn_solver.tools.bench.driver import Call, Message, Solver
from fzn_solver.tools.bench.records import BenchError, Entrant

STANDARD_LIBRARY = ["-G", "std"]
_LIBRARY_FLAGS = {"-G", "--globals-dir", "--mzn-globals-dir"}
_SPELLINGS = {"-f": "--free-search", "-p": "--parallel", "-r": "--random-seed"}
_ANALYSIS_SECONDS = 120


@contextmanager
def open_toolkit(minizinc: str) -> Iterator[Toolkit]:
    with tempfile.TemporaryDirectory(prefix="pysolver-bench-") as folder:
        yield Toolkit(minizinc, Path(folder))


class Toolkit:
    """`pysolver` is always this installation, whatever is registered."""

    def __init__(self, minizinc: str, scratch: Path) -> None:
        path = shutil.which(minizinc)
        if path is None:
            raise BenchError(f"cannot find {minizinc}; install MiniZinc, or give --minizinc PATH")
        self._executable = Path(path).absolute()
        self._scratch = scratch
        try:
            self.version = driver.version_of(self._executable)
        except (OSError, ValueError) as error:
            raise BenchError(f"cannot use {path} as MiniZinc: {error}") from None
        self.ours = self._load(registration.register(scratch))
        self._known = [self.ours, *(s for s in self._list() if s.id != self.ours.id)]

    def _list(self, environment: dict[str, str] | None = None) -> list[Solver]:
        command = [str(self._executable), "--solvers-json"]
        listing = subprocess.run(command, capture_output=True, env=environment)
        try:
            entries = json.loads(os.fsdecode(listing.stdout), strict=False)
        except ValueError:
            cause = os.fsdecode(listing.stderr).strip()
            raise BenchError(f"{shlex.join(command)} failed: {cause}") from None
        return [_solver(entry) for entry in entries if not entry.get("isGUIApplication")]

    def _load(self, path: Path) -> Solver:
        """Has MiniZinc read the file, since its JSON is not standard and its paths are relative."""
        path = path.resolve()
        for solver in self._list({**os.environ, "MZN_SOLVER_PATH": str(path.parent)}):
            if os.path.realpath(solver.reference) == str(path):
                return solver
        raise BenchError(f"{path} is missing, or is not a solver configuration")

    def find(self, name: str) -> Solver:
        if name.endswith(".msc"):
            return self._load(Path(name).expanduser())
        for solver in self._known:
            if name.lower() in _names(solver):
                return solver
        known = ", ".join(sorted({_short_name(solver) for solver in self._known}))
        raise BenchError(f"MiniZinc knows no solver '{name}'. It knows: {known}")

    def checkers(self, author: str) -> list[Solver]:
        """The solvers that can check an answer, that with the id `author` last."""
        usable = [solver for solver in self._known if solver.executable]
        found = [
            s for name in ("gecode", "chuffed", "pysolver") for s in usable if name in _names(s)
        ]
        return sorted(found, key=lambda solver: solver.id == author)

    def call(self, solver: Solver, flags: Sequence[str], files: Iterable[Path]) -> Call:
        portable = find_library() / "portable"  # pysolver.mzn for other solvers
        return Call(self._executable, solver, [*flags, "-I", str(portable)], files)

    def write(self, name: str, text: str) -> Path:
        """A file that lasts as long as the toolkit."""
        path = self._scratch / name
        if not path.exists():
            path.write_text(text)
        return path

    async def analyse(self, solver: Solver, flags: Sequence[str], model: Path) -> Message | str:
        """The model's interface, or why there is none."""
        messages: list[Message] = []
        call = self.call(solver, [*flags, "--model-interface-only"], [model])
        error = await call.run(_ANALYSIS_SECONDS, messages.append)
        interfaces = (message for message in messages if message["type"] == "interface")
        return next(interfaces, None) or error or "MiniZinc did not finish reading the model"

    async def enter(self, words: list[str], shared: list[list[str]], notes: list[str]) -> Entrant:
        """Makes an entrant of a name and flags, adding the `shared` flags that it supports."""
        name, *flags = words
        solver = self.find(name)
        label = " ".join([Path(name).stem if name.endswith(".msc") else name, *flags])
        for option in shared:
            if option[0] in flags or _SPELLINGS[option[0]] in flags:
                continue
            if option[0] in solver.standard_flags:
                flags += option
            else:
                notes.append(f"{label} has no {option[0]}, and runs without it")
        if await self._needs_standard_library(solver, flags, label):
            flags += STANDARD_LIBRARY
            notes.append(f"{label} cannot read globals.mzn with its own library, so it gets -G std")
        return Entrant(label, name, solver.id, solver.version, self._build(solver), flags)

    async def _needs_standard_library(self, solver: Solver, flags: list[str], label: str) -> bool:
        """Also rejects a solver that cannot start or a flag that MiniZinc does not know."""
        if solver.executable is not None and shutil.which(solver.executable) is None:
            raise BenchError(f"{label} cannot be run: {solver.executable} is not a program")
        probe = self.write("probe.mzn", 'include "globals.mzn";\nsolve satisfy;\n')
        fault = await self.analyse(solver, flags, probe)
        if not isinstance(fault, str):
            return False
        if not _LIBRARY_FLAGS & set(flags):
            if not isinstance(await self.analyse(solver, flags + STANDARD_LIBRARY, probe), str):
                return True
        raise BenchError(
            f"{label} cannot be run: {fault.partition(' minizinc: MiniZinc driver')[0]}"
        )

    def _build(self, solver: Solver) -> str:
        if solver is not self.ours:
            program = shutil.which(solver.executable) if solver.executable else None
            return sources.digest([Path(program or self._executable)])
        modules = Path(fzn_solver.__file__).parent.rglob("*.py")
        solving = [path for path in modules if path.parent != Path(__file__).parent]
        return sources.digest(sorted([*solving, *find_library().rglob("*.mzn")]))


def _solver(entry: dict[str, Any]) -> Solver:
    details = entry.get("extraInfo", {})
    if "inputType" in entry:  # newer MiniZincs print this in place of the `supports` keys
        is_flatzinc = entry["inputType"] in ("FZN", "JSON")
    else:
        is_flatzinc = entry.get("supportsFzn", True) and not entry.get("supportsMzn")
    executable = details.get("executable") or entry.get("executable")
    return Solver(
        reference=details.get("configFile") or entry["id"],
        id=entry["id"],
        name=entry.get("name", ""),
        version=entry.get("version", ""),
        executable=executable if executable and is_flatzinc else None,
        standard_flags=entry.get("stdFlags", []),
    )


def _short_name(solver: Solver) -> str:
    return solver.id.rpartition(".")[2]


def _names(solver: Solver) -> set[str]:
    names = {solver.id, _short_name(solver), solver.name}
    return {text.lower() for name in names for text in (name, f"{name}@{solver.version}")}
