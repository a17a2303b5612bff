"""MiniZinc's own settings: the files that it cannot read, and what they say about pysolver."""

from __future__ import annotations

import json
import re
from pathlib import Path

from fzn_solver.compiler.driver import Driver
from fzn_solver.tools import registration
from fzn_solver.tools.doctor.findings import Finding, failure, note, pysolver_command, set_aside

BAD_SOLVER = r"error loading solver configuration from file (.*)\nError was:\n(.*)"
BAD_PREFERENCES = r"Warning: (?:invalid configuration file:|.* while reading .*?: )(.*)"


class Preferences:
    def __init__(self, driver: Driver) -> None:
        places = driver.ask("--config-dirs")
        self.user_folder = Path(places["userSolverConfigDir"])
        names = (places["userConfigFile"], places["globalConfigFile"])
        self.files = [Path(name) for name in names if Path(name).is_file()]  # the first prevails
        self._warnings = driver.run("--solvers").stderr

    def check(self) -> list[Finding]:
        solvers = dict(re.findall(BAD_SOLVER, self._warnings))
        findings = [_bad_solver(Path(name).absolute(), cause) for name, cause in solvers.items()]
        if self.files and (complaint := re.search(BAD_PREFERENCES, self._warnings)):
            # MiniZinc does not always say which file it means.
            causes = {file: cause for file in self.files if (cause := _syntax_error(file))}
            for file, cause in (causes or {self.files[0]: complaint[1].strip()}).items():
                advice = ("Correct it, or set it aside:", set_aside(file))
                findings.append(failure(f"MiniZinc cannot read {file}: {cause}", *advice))
        return findings

    def tag_default(self, tag: str) -> tuple[Path, str] | None:
        """The file that says which solver `tag` stands for, and that solver's id."""
        for file in self.files:
            try:
                return file, dict(json.loads(file.read_bytes())["tagDefaults"])[tag]
            except (OSError, ValueError, TypeError, KeyError):
                continue
        return None


def _bad_solver(file: Path, cause: str) -> Finding:
    headline = f"MiniZinc cannot read {file}: {_syntax_error(file) or cause}"
    if file.name == registration.FILE_NAME:
        return failure(headline, "Write it again:", pysolver_command("register", file.parent))
    # Another solver's file costs pysolver only a warning on each run.
    verdict = failure if "pysolver" in file.name.lower() else note
    return verdict(headline, "Correct it, or set it aside:", set_aside(file))


def _syntax_error(file: Path) -> str:
    """With its line and column, which MiniZinc leaves out; empty if there is none."""
    try:
        json.loads(file.read_bytes().decode())
    except (OSError, ValueError) as error:
        return str(error)
    return ""
