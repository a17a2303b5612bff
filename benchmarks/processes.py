"""Runs solvers as whole processes and measures them. Needs a Unix."""

from __future__ import annotations

import argparse
import os
import shlex
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from fzn_solver.tools.registration import find_executable


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def add_peer_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "peers", nargs="*", metavar="PEER", help="a FlatZinc executable, quoted with its flags"
    )


def commands(peers: list[str]) -> list[list[str]]:
    """Ours first."""
    return [[str(find_executable())], *map(shlex.split, peers)]


def name(command: list[str]) -> str:
    return " ".join([Path(command[0]).name, *command[1:]])


def measure(command: list[str], file: Path) -> Cost:
    """Exits unless the solver prints a solution. The peak is never below that of this process."""
    start = time.perf_counter()
    try:
        process = subprocess.Popen([*command, file], stdout=subprocess.PIPE)
    except OSError as error:
        sys.exit(f"cannot run {command[0]}: {error.strerror}")
    with process:
        assert process.stdout is not None
        solved = b"----------" in process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0 or not solved:
        sys.exit(f"{name(command)} did not solve {file.name} (exit status {process.returncode})")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(seconds, peak / 1e6)
