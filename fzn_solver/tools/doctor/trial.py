"""Whether a reified global constraint reaches the solver whole, and is solved rightly."""

from __future__ import annotations

import itertools
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from fzn_solver.compiler.driver import Driver, last_lines
from fzn_solver.tools.doctor.findings import Finding, failure, ok

MODEL = r"""
include "all_different.mzn";
array [1..3] of var 1..3: x;
var bool: differ;
constraint differ <-> all_different(x);
output ["row \(x) \(differ)\n"];
"""
NATIVE = "constraint fzn_all_different_int_reif("
ADVICE = (
    'Look for a cause in MZN_STDLIB_DIR, or "solverDefaults" or "mzn_lib_dir" in Preferences.json.',
    "If there is none, install pysolver again.",
)


def check(driver: Driver) -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "doctor.mzn")
        model.write_text(MODEL)
        flatzinc = model.with_suffix(".fzn")

        compiled = driver.run("--solver", "pysolver", "--compile", model)
        if compiled.returncode or not flatzinc.is_file():
            yield failure("MiniZinc cannot compile a model:", last_lines(compiled.stderr), *ADVICE)
            return
        if NATIVE in flatzinc.read_text("utf-8"):
            yield ok("A reified all_different reaches the solver whole")
        else:
            yield failure("MiniZinc decomposes a reified all_different", *ADVICE)

        solved = driver.run("--solver", "pysolver", "--all-solutions", model)
    yield _judge(solved.stdout.splitlines(), solved.stderr, solved.returncode)


def _judge(lines: list[str], complaint: str, status: int) -> Finding:
    if status:
        return failure("The solver fails:", last_lines(complaint), *ADVICE)
    expected = [
        f"row {list(x)} {json.dumps(len(set(x)) == 3)}"
        for x in itertools.product((1, 2, 3), repeat=3)
    ]
    rows = sorted(line for line in lines if line.startswith("row "))
    if rows == expected and "==========" in lines:
        return ok(f"The solver finds exactly its {len(expected)} solutions")
    right = len(set(rows) & set(expected))
    return failure(
        f"The answer is wrong or incomplete: {right} of the {len(expected)} solutions, "
        f"and {len(rows) - right} that are wrong or repeated",
        *ADVICE,
    )
