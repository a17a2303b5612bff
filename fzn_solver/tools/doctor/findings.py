"""What a check finds, and the commands that its advice names."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Literal, NamedTuple

from fzn_solver.model.printing import printable
from fzn_solver.system import host
from fzn_solver.tools import registration


class Finding(NamedTuple):
    verdict: Literal["ok", "note", "FAIL"]
    lines: tuple[str, ...]  # a headline, then causes and advice

    def __str__(self) -> str:
        lines = "\n".join(self.lines).expandtabs().rstrip("\n").split("\n")
        return f"{self.verdict:6}" + "\n      ".join(map(printable, lines))


def ok(*lines: str) -> Finding:
    return Finding("ok", lines)


def note(*lines: str) -> Finding:
    """Worth knowing, but pysolver works regardless."""
    return Finding("note", lines)


def failure(*lines: str) -> Finding:
    return Finding("FAIL", lines)


def command(*words: str | Path) -> str:
    """A line that can be pasted into a shell, after its prompt."""
    return f"  $ {host.command_line([*map(str, words)])}"


def pysolver_command(action: str, directory: Path) -> str:
    """Names this installation's `pysolver`, which need not be the one on PATH."""
    solver = registration.find_executable()
    program = solver.with_stem("pysolver")
    on_path = shutil.which("pysolver")
    is_on_path = on_path is not None and Path(on_path).resolve() == program
    place = () if directory == registration.default_directory() else ("--dir", directory)
    return command("pysolver" if is_on_path else program, action, *place)


def set_aside(file: Path) -> str:
    """A command after which MiniZinc no longer reads `file`."""
    return command(host.MOVE_COMMAND, file, f"{file}.off")
