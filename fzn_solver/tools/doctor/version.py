"""Whether MiniZinc is a version that pysolver works with, and can be run from a terminal."""

from __future__ import annotations

import os
import shutil

from fzn_solver.compiler.driver import HOW_TO_GET, Driver
from fzn_solver.tools.doctor.findings import Finding, failure, note, ok

OLDEST = (2, 6, 4)
NEWEST = (2, 10)


def check(driver: Driver) -> list[Finding]:
    version = driver.version()
    headline = f"MiniZinc {_dotted(version)} is {driver.path}"
    if version < OLDEST:
        return [failure(headline, f"pysolver needs {_dotted(OLDEST)} or later.", HOW_TO_GET)]
    findings = [ok(headline)]
    if version[:2] > NEWEST:
        findings.append(note(f"pysolver is tested with MiniZinc up to {_dotted(NEWEST)}."))
    if shutil.which("minizinc") is None:
        folder = os.path.dirname(driver.path)
        findings.append(note(f"To run `minizinc` in a terminal, add {folder} to PATH."))
    return findings


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))
