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
_TOOLS = "pysolver" + host.PROGRAM_SUFFIX
EXPLAINER_FILE_NAME = "pysolver-explain.msc"
# MiniZinc takes this one for itself. It is listed so that the IDE offers it.
_KEEP_PATHS = ["--keep-paths", "Keep lines of constraints", "bool", "false"]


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
        "extraFlags": [*[_describe(option) for option in OPTIONS if not option.short], _KEEP_PATHS],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }


def explainer_configuration() -> dict[str, Any]:
    """`pysolver explain` as a solver of MiniZinc. Only such a one can give the IDE links."""
    return {
        "id": "org.pysolver.pysolver-explain",
        "name": "pysolver explain",
        "description": "Says which constraints of a model conflict",
        "version": fzn_solver.__version__,
        "executable": [str(find_executable().with_name(_TOOLS)), "explain"],
        "mznlib": str(find_library()),
        "stdFlags": ["-t", "--json-stream"],
        "extraFlags": [
            ["--relax", "Find what to give up", "bool", "false"],
            ["--keep", "Never give up (name or line)", "string", ""],
            ["--plugin", "Plugin (Python file)", "string", ""],
            ["--cmdline-data", "More data", "string", ""],
            ["-D", "More data (short form)", "string", ""],  # how newer IDEs pass what they ask for
        ],
        "supportsMzn": True,
        "supportsFzn": False,
        "needsMznExecutable": True,
    }


def _describe(option: Option[Any]) -> list[str]:
    # A float gets no range: the IDE would edit it in a box with 323 decimals.
    flag_type = option.kind.flag_type
    default = "" if flag_type == "string" else json.dumps(option.default)
    return [option.long, option.label, flag_type, default]


def register(directory: Path) -> Path:
    """Writes the configurations, replacing earlier ones, and returns the path of the solver's."""
    _write(directory / EXPLAINER_FILE_NAME, explainer_configuration())
    return _write(directory / FILE_NAME, configuration())


def _write(path: Path, fields: dict[str, Any]) -> Path:
    # MiniZinc's JSON parser does not know \u escapes.
    text = json.dumps(fields, indent=2, ensure_ascii=False) + "\n"
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists():
        path.unlink(missing_ok=True)  # a link into an installation that is gone
    path.write_text(text, "utf-8", "surrogateescape")
    return path


def unregister(directory: Path) -> Path | None:
    """Removes the configurations and returns the solver's path, or None if there was none."""
    (directory / EXPLAINER_FILE_NAME).unlink(missing_ok=True)
    path = directory / FILE_NAME
    try:
        path.unlink()
    except FileNotFoundError:
        return None
    return path
