"""The flags of `fzn-pysolver`: one table for the parser, the help and the solver configuration."""

from __future__ import annotations

import getopt  # argparse would add 5 ms to every run
import os
from collections.abc import Sequence
from typing import NamedTuple

from fzn_solver.settings import Settings, UsageError


class Flag(NamedTuple):
    short: str  # empty if there is none
    long: str
    description: str
    value: str = ""  # what the help calls its value; empty for a switch
    kind: str = "int"  # of the value: "int", "float", "string", or "strings" if it may be repeated

    @property
    def field(self) -> str:
        return self.long.removeprefix("--").replace("-", "_")


# Those that the FlatZinc specification defines, which MiniZinc knows by their short names.
STANDARD_FLAGS = (
    Flag("-a", "--all-solutions", "print every solution, or every improving one if optimising"),
    Flag("-n", "--num-solutions", "print up to N solutions of a satisfaction problem; 0: all", "N"),
    Flag("-i", "--intermediate", "print every improving solution if optimising"),
    Flag("-f", "--free-search", "mix the model's search with the solver's own"),
    Flag("-s", "--statistics", "print statistics at the end"),
    Flag("-v", "--verbose", "log progress to standard error"),
    Flag("-p", "--parallel", "search with N workers, each a process", "N"),
    Flag("-r", "--random-seed", "seed the random choices", "SEED"),
    Flag("-t", "--time-limit", "stop MS milliseconds after the process starts; 0: never", "MS"),
)
EXTRA_FLAGS = (
    Flag("", "--relative-gap", "stop once |best - bound| is at most R times |best|", "R", "float"),
    Flag("", "--absolute-gap", "stop once |best - bound| is at most D", "D", "float"),
    Flag("", "--memory-limit", "stop once the workers together hold MIB MiB; 0: no limit", "MIB"),
    Flag("", "--no-learning", "search depth first, without learning from conflicts"),
    Flag("", "--no-presolve", "solve the model as it is written"),
    Flag(
        "", "--explain", "if there is no solution, print a minimal set of conflicting constraints"
    ),
    Flag("", "--plugin", "load constraints from a Python file", "FILE", "strings"),
    Flag("", "--ray", "run the workers of -p on the Ray cluster at ADDRESS", "ADDRESS", "string"),
    Flag("", "--spawn", "start the workers of -p afresh, even where they could be forked"),
    Flag("", "--check-reasons", "prove each reason that a propagator gives (slow)"),
    Flag(
        "",
        "--known-solution",
        "stop at the first inference that excludes the solution in FILE",
        "FILE",
        "string",
    ),
)
FLAGS = (
    *STANDARD_FLAGS,
    *EXTRA_FLAGS,
    Flag("-h", "--help", "print this help and exit"),
    Flag("", "--version", "print the version and exit"),
)
USAGE = "usage: fzn-pysolver [flags] FILE"


class Arguments(Settings):
    """A parsed command line, with a field for each flag."""

    file = ""
    help = False
    version = False


def parse(words: Sequence[str]) -> Arguments:
    shorts = "".join(flag.short[1:] + ":" * bool(flag.value) for flag in FLAGS if flag.short)
    longs = [flag.long[2:] + "=" * bool(flag.value) for flag in FLAGS]
    try:
        given, files = getopt.gnu_getopt(list(words), shorts, longs)
    except getopt.GetoptError as error:
        raise UsageError(error.msg) from None

    arguments = Arguments()
    for name, text in given:
        flag = next(flag for flag in FLAGS if name in (flag.short, flag.long))
        setattr(arguments, flag.field, _value(flag, name, text, arguments))
    if arguments.help or arguments.version:
        return arguments

    arguments.check()
    if not files:
        raise UsageError("no FlatZinc file given")
    if len(files) > 1:
        raise UsageError(_too_many(files))
    arguments.file = files[0]
    return arguments


def _value(flag: Flag, name: str, text: str, so_far: Arguments) -> object:
    if not flag.value:
        return True
    if flag.kind == "strings":  # the IDE passes a blank one too, and has no shell to expand ~
        return getattr(so_far, flag.field) + ((os.path.expanduser(text),) if text else ())
    if flag.kind == "string":
        return text
    return _amount(name, text) if flag.kind == "float" else _integer(name, text)


def _integer(name: str, text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise UsageError(f"option {name} needs an integer, not '{text}'") from None


def _amount(name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise UsageError(f"option {name} needs a number, not '{text}'") from None


def _too_many(files: list[str]) -> str:
    if any(file.lower().endswith(".mzn") for file in files):
        import shlex

        command = shlex.join(["minizinc", "--solver", "pysolver", *files])
        return f"this is a MiniZinc model, not FlatZinc; run: {command}"
    return f"expected one FlatZinc file, got {len(files)}: {' '.join(files)}"


def help_text() -> str:
    lines = [USAGE, "", "Solves a FlatZinc model. If FILE is -, reads standard input.", ""]
    for flag in FLAGS:
        short = f"{flag.short}," if flag.short else ""
        lines.append(f"  {short:4}{flag.long + ' ' + flag.value:23}{flag.description}")
    lines += ["", "For a MiniZinc model: minizinc --solver pysolver model.mzn data.dzn", ""]
    return "\n".join(lines)
