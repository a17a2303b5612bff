"""The solver configuration through which MiniZinc and its IDE find pysolver."""

from __future__ import annotations

import json
import sys
from importlib import metadata
from pathlib import Path
from typing import Any

import fzn_solver
from fzn_solver.compiler.library import InstallationError, find_library
from fzn_solver.options import OPTIONS, Option
from fzn_solver.system import host

FILE_NAME = "pysolver.msc"
_PROGRAM = "fzn-pysolver" + host.PROGRAM_SUFFIX


def default_directory() -> Path:
    """Where MiniZinc looks for the current user's solvers."""
    return Path(host.minizinc_settings(), "solvers")


def find_executable() -> Path:
    """This installation's `fzn-pysolver`, which need not be the one on PATH."""
    for distribution in metadata.distributions(name="pysolver"):
        for file in distribution.files or ():
            path = Path(str(file.locate()))
            if path.name == _PROGRAM and path.is_file():
                return path.resolve()
    # System packages often drop the record of installed files.
    path = Path(sys.argv[0]).resolve().parent / _PROGRAM
    if path.is_file():
        return path
    raise InstallationError("fzn-pysolver is not installed; run `pip install .` first")


def configuration() -> dict[str, Any]:
    return {
        "id": "org.pysolver.pysolver",  # `--solver` accepts the last part alone
        "name": "pysolver",
        "description": "A learning FlatZinc solver",
        "version": fzn_solver.__version__,
        "executable": str(find_executable()),
        "mznlib": str(find_library()),
        "tags": ["cp", "lcg", "int", "float", "set", "restart"],
        "stdFlags": [option.short for option in OPTIONS if option.short],
        "extraFlags": [_describe(option) for option in OPTIONS if not option.short],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }


def _describe(option: Option[Any]) -> list[str]:
    # A float gets no range: the IDE would edit it in a box with 323 decimals.
    flag_type = option.kind.flag_type
    default = "" if flag_type == "string" else json.dumps(option.default)
    return [option.long, option.label, flag_type, default]


def register(directory: Path) -> Path:
    """Writes the configuration, replacing an earlier one, and returns its path."""
    # MiniZinc's JSON parser does not know \u escapes.
    text = json.dumps(configuration(), indent=2, ensure_ascii=False) + "\n"
    directory.mkdir(parents=True, exist_ok=True)
    path = directory / FILE_NAME
    if not path.exists():
        path.unlink(missing_ok=True)  # a link into an installation that is gone
    path.write_text(text, "utf-8", "surrogateescape")
    return path


def unregister(directory: Path) -> Path | None:
    """Removes the configuration and returns its path, or None if there was none."""
    path = directory / FILE_NAME
    try:
        path.unlink()
    except FileNotFoundError:
        return None
    return path
