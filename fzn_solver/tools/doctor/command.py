"""Runs the checks in order, and prints what each finds."""

from __future__ import annotations

import io
import sys
from collections.abc import Iterator
from pathlib import Path

import fzn_solver
from fzn_solver.compiler import driver
from fzn_solver.compiler.library import InstallationError
from fzn_solver.tools.doctor import modules, trial, version
from fzn_solver.tools.doctor.findings import Finding, failure, note, ok
from fzn_solver.tools.doctor.lookup import Lookup
from fzn_solver.tools.doctor.preferences import Preferences


def run(minizinc: str | None) -> int:
    """Returns the exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a path may be in any encoding
    is_well = True
    for finding in examine(minizinc):
        print(finding, flush=True)
        is_well &= finding.verdict != "FAIL"
    print("\nAll is well." if is_well else "\nMend that, run doctor again, and restart the IDE.")
    return 0 if is_well else 1


def examine(minizinc: str | None) -> Iterator[Finding]:
    package = Path(fzn_solver.__file__).resolve().parent
    yield ok(f"pysolver {fzn_solver.__version__} is in {package}")
    yield (build := modules.check(package))
    try:
        program = driver.find(minizinc)
        yield from (remarks := version.check(program))
        if _has_failed(remarks):
            return
        preferences = Preferences(program)
        yield from preferences.check()
        yield from (lookup := Lookup(program, preferences).check())
        if _has_failed([build, *lookup]):
            yield note("No model is tried until that is mended.")
        else:
            yield from trial.check(program)
    except (driver.DriverError, InstallationError) as error:
        yield failure(str(error))


def _has_failed(findings: list[Finding]) -> bool:
    return any(finding.verdict == "FAIL" for finding in findings)
