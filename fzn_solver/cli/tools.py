"""The `pysolver` command."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from fzn_solver import __version__
from fzn_solver.cli import registration


def register(directory: Path) -> None:
    print(f"Wrote {registration.register(directory)}")
    searched = os.environ.get("MZN_SOLVER_PATH", "").split(os.pathsep)
    if directory != registration.default_directory() and str(directory) not in searched:
        print(f"Unless MiniZinc already looks there, add {directory} to MZN_SOLVER_PATH.")
    print("Solve with: minizinc --solver pysolver model.mzn data.dzn")


def unregister(directory: Path) -> None:
    path = registration.unregister(directory)
    print(f"Removed {path}" if path else f"pysolver is not registered in {directory}")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pysolver",
        description="Sets up pysolver. To solve, use `minizinc --solver pysolver` or fzn-pysolver.",
    )
    parser.add_argument("--version", action="version", version=f"pysolver {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for action, description in (
        (register, "make pysolver known to MiniZinc and its IDE"),
        (unregister, "remove what `register` wrote"),
    ):
        command = commands.add_parser(action.__name__, help=description, description=description)
        command.add_argument(
            "--dir",
            type=Path,
            default=registration.default_directory(),
            help="the folder of the solver configuration (default: %(default)s)",
        )
        command.set_defaults(action=action)
    return parser


def main() -> None:
    arguments = build_parser().parse_args()
    try:
        arguments.action(arguments.dir.expanduser().absolute())
    except (OSError, registration.RegistrationError) as error:
        sys.exit(f"pysolver: {error}")
