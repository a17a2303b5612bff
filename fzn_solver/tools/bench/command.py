"""The options of `pysolver bench`."""

from __future__ import annotations

import argparse
import math
import os
import re
import shlex
import sys
from pathlib import Path

from fzn_solver.model.items import InputError
from fzn_solver.model.printing import printable_lines
from fzn_solver.tools.bench.records import BenchError

CANNOT_RUN = 1


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", nargs="?", type=Path, default=Path("instances"), metavar="FOLDER",
        help="where the models and their data are (default: %(default)s)")  # fmt: skip
    add("--only", type=_pattern, default="", metavar="REGEX",
        help="keep the instances whose names match")  # fmt: skip
    mode = parser.add_mutually_exclusive_group().add_argument
    mode("--list", action="store_true", help="list the instances, and run nothing")
    mode("--report", action="store_true", help="score the stored results again, and run nothing")
    mode("--fresh", action="store_true", help="set the stored results aside instead of resuming")
    add("-o", "--output", type=Path, default=Path("bench-results"), metavar="DIR",
        help="the folder for the results and the report (default: %(default)s)")  # fmt: skip

    add = parser.add_argument_group("solvers").add_argument
    add("--against", type=_solvers, action="extend", default=[], metavar="PEERS",
        help="the peers, each with any flags of its own: 'chuffed -f,gecode'")  # fmt: skip
    add("--solver", type=_solver, default="pysolver", metavar="SOLVER",
        help="our side, with any flags of its own (default: %(default)s)")  # fmt: skip
    add("-f", "--free", action="store_true", help="free search, for all")
    add("-p", "--parallel", type=_count, metavar="N", help="N threads, for all that have -p")
    add("-r", "--seed", type=int, metavar="N", help="the random seed, for all that have -r")
    add("--minizinc", default=os.environ.get("MINIZINC") or "minizinc", metavar="PATH",
        help="the driver (default: MINIZINC, or minizinc on PATH)")  # fmt: skip

    add = parser.add_argument_group("limits").add_argument
    for flag, default, what in (
        ("--seconds", 20.0, "a solver"),
        ("--flatten-seconds", 300.0, "flattening"),
        ("--check-seconds", 60.0, "each step of checking a solution"),
    ):
        text = f"the time limit of {what} (default: {default:g})"
        add(flag, type=_seconds, default=default, metavar="S", help=text)
    add("-j", "--jobs", type=_count, metavar="N",
        help="runs at a time (default: 1, or as many as the cluster has CPUs for)")  # fmt: skip
    add("--ray", metavar="ADDRESS", help="spread the runs over a Ray cluster")


def run(arguments: argparse.Namespace) -> int:
    from fzn_solver.tools.bench import stopping

    try:
        with stopping.on_signal(stopping.interrupt):
            from fzn_solver.tools.bench import steps  # slow to import, and not needed for --help

            return steps.perform(arguments)
    except (BenchError, InputError) as error:
        print(f"pysolver bench: {printable_lines(str(error))}", file=sys.stderr)
        return CANNOT_RUN
    except stopping.Interrupted as interruption:
        return interruption.status


def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise argparse.ArgumentTypeError(f"'{text}' is not a regular expression: {error}") from None


def _solver(text: str) -> list[str]:
    try:
        words = shlex.split(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{error} in: {text}") from None
    if not words or words[0].startswith("-"):
        raise argparse.ArgumentTypeError(f"expected a solver's name and then flags, not '{text}'")
    return words


def _solvers(text: str) -> list[list[str]]:
    """Splits at the commas that are not in quotes."""
    return [_solver(part) for part in re.findall(r"""(?:"[^"]*"|'[^']*'|[^,])+""", text) or [""]]


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1, not '{text}'")
    return int(text)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0.001 <= seconds <= 2e6:  # MiniZinc holds milliseconds in 32 bits
        raise argparse.ArgumentTypeError(f"expected seconds from 0.001 to 2000000, not '{text}'")
    return seconds
