"""The `pysolver` command."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from fzn_solver import __version__
from fzn_solver.compiler.library import InstallationError
from fzn_solver.model.items import InputError
from fzn_solver.model.printing import printable, printable_lines
from fzn_solver.system import host
from fzn_solver.tools import registration
from fzn_solver.verify.faults import PluginError, SolverError


def register(arguments: argparse.Namespace) -> int:
    directory = arguments.dir.expanduser().absolute()
    print(printable(f"Wrote {registration.register(directory)}"))
    print(printable(f"Wrote {directory / registration.EXPLAINER_FILE_NAME}"))
    searched = os.environ.get("MZN_SOLVER_PATH", "").split(os.pathsep)
    if directory != registration.default_directory() and str(directory) not in searched:
        print(
            printable(f"Unless MiniZinc already looks there, add {directory} to MZN_SOLVER_PATH.")
        )
    print("Check with: pysolver doctor")
    print("Solve with: minizinc --solver pysolver model.mzn data.dzn")
    return 0


def unregister(arguments: argparse.Namespace) -> int:
    directory = arguments.dir.expanduser().absolute()
    path = registration.unregister(directory)
    removed = f"Removed {path} and {registration.EXPLAINER_FILE_NAME}"
    print(printable(removed if path else f"pysolver is not registered in {directory}"))
    return 0


def doctor(arguments: argparse.Namespace) -> int:
    from fzn_solver.tools.doctor.command import run

    return run(arguments.minizinc)


def build_parser(words: Sequence[str]) -> argparse.ArgumentParser:
    """The parser for `words`. It knows the options of the large commands only for their own."""
    parser = argparse.ArgumentParser(
        prog="pysolver",
        description="pysolver's tools. To solve, use `minizinc --solver pysolver` or fzn-pysolver.",
    )
    parser.add_argument("--version", action="version", version=f"pysolver {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add_command(name: str, description: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=description, description=description)

    for action, description in (
        (register, "make pysolver known to MiniZinc and its IDE"),
        (unregister, "remove what `register` wrote"),
    ):
        command = add_command(action.__name__, description)
        command.add_argument(
            "--dir",
            type=Path,
            default=registration.default_directory(),
            help="the folder of the solver configuration (default: %(default)s)",
        )
        command.set_defaults(action=action)

    command = add_command("doctor", "check that MiniZinc finds this installation and can use it")
    command.add_argument(
        "--minizinc",
        metavar="PATH",
        help="the minizinc program or its folder (default: $MINIZINC, then PATH, then the IDE's)",
    )
    command.set_defaults(action=doctor)

    command = add_command("explain", "say which constraints of a MiniZinc model conflict")
    if "explain" in words[:1]:
        from fzn_solver.tools import explain

        explain.configure(command)
        command.set_defaults(action=explain.run)

    command = add_command("bench", "race solvers on a folder of models, by the Challenge's rules")
    if "bench" in words[:1]:  # its imports would slow the other commands
        if not host.IS_POSIX:
            sys.exit("pysolver: bench needs Linux or macOS; on Windows, run it in WSL")
        from fzn_solver.tools.bench import command as bench

        bench.configure(command)
        command.set_defaults(action=bench.run)
    return parser


def main() -> int:
    host.prepare_streams()
    words = sys.argv[1:]
    parser = build_parser(words)
    arguments, rest = parser.parse_known_args(words)
    if rest and words[0] == "explain" and not any(word.startswith("-") for word in rest):
        arguments.data += rest  # argparse takes no more files once it has seen an option
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    try:
        status: int = arguments.action(arguments)
    except (OSError, InstallationError) as error:
        sys.exit(printable(f"pysolver: {error}"))
    except (InputError, PluginError, SolverError) as error:
        sys.exit(printable_lines(f"pysolver: {error}"))
    except KeyboardInterrupt:
        return 130
    return status
