"""Finds the `minizinc` program and asks it questions."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

from fzn_solver.system import host

PATIENCE = 60  # seconds
HOW_TO_GET = (
    "Install it from https://www.minizinc.org, or name it with --minizinc PATH or MINIZINC."
)


class DriverError(Exception):
    """MiniZinc is missing, or does not answer as it should."""


class Driver:
    def __init__(self, path: str) -> None:
        self.path = path

    def run(
        self, *words: str | Path, given: str = "", patience: float | None = PATIENCE
    ) -> subprocess.CompletedProcess[str]:
        try:
            return subprocess.run(
                [self.path, *words],
                input=given,
                capture_output=True,
                encoding="utf-8",
                errors="surrogateescape",
                timeout=patience,
            )
        except OSError as error:
            raise DriverError(f"{self.path} cannot be run: {error.strerror}") from None
        except subprocess.TimeoutExpired:
            raise DriverError(f"{self.path} gave no answer in {PATIENCE} seconds") from None

    def ask(self, *words: str) -> Any:
        """The JSON that MiniZinc prints."""
        answer = self.run(*words)
        try:
            return json.loads(answer.stdout, strict=False)
        except ValueError:
            question = " ".join([self.path, *words])
            raise DriverError(f"`{question}` fails:\n{last_lines(answer.stderr)}") from None

    def version(self) -> tuple[int, ...]:
        answer = self.run("--version")
        if match := re.search(r"MiniZinc.* version (\d+)\.(\d+)\.(\d+)", answer.stdout):
            return tuple(map(int, match.groups()))
        said = last_lines(answer.stdout + answer.stderr)
        raise DriverError(f"{self.path} is not a working MiniZinc. To --version it says:\n{said}")


def bundle_folders() -> list[Path]:
    """Where the IDE's bundle, which has a MiniZinc of its own, is usually put."""
    return [
        folder
        for parent in map(Path, host.application_folders())
        for folder in sorted(parent.glob("[Mm]ini[Zz]inc*"), key=_numbers, reverse=True)
    ]


def _numbers(folder: Path) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", folder.name)]


def _program_in(folder: Path) -> str | None:
    places = ("", "bin", "current/bin", "Contents/Resources", "Contents/Resources/bin")
    return shutil.which("minizinc", path=os.pathsep.join(str(folder / place) for place in places))


def find(option: str | None) -> Driver:
    """A program that the user names is the only one tried."""
    if name := option or os.environ.get("MINIZINC"):
        source = "--minizinc" if option else "MINIZINC"
        name = os.path.expanduser(name)
        path = shutil.which(name) or _program_in(Path(name))
        if path is None:
            raise DriverError(f"{source} names {name}, where there is no minizinc program.")
        if Path(path).stem.lower() in ("minizincide", "minizinc-ide"):  # it would open a window
            raise DriverError(f"{source} names the IDE. Name its folder, or the minizinc program.")
    else:
        path = shutil.which("minizinc") or next(
            filter(None, map(_program_in, bundle_folders())), None
        )
        if path is None:
            raise DriverError(f"MiniZinc is neither on PATH nor where its IDE goes.\n{HOW_TO_GET}")
    return Driver(os.path.abspath(path))


def last_lines(text: str) -> str:
    """Of a program's complaint, indented."""
    lines = [line for line in text.splitlines() if line.strip()]
    return "\n".join(f"  {line}" for line in lines[-8:]) or "  (no message)"
