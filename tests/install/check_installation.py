"""Checks the pysolver that is installed for the Python that runs this, and changes nothing.

cibuildwheel runs this on each wheel, so it needs only the standard library. It solves through
MiniZinc too if there is one, in MINIZINC or on PATH.
"""

import importlib
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import fzn_solver

HANG_SECONDS = 120
SOLVERS = "MiniZinc/solvers" if sys.platform == "win32" else ".minizinc/solvers"

# The inequality says a + b <= c + 1, in terms that need more than 64 bits.
FLATZINC = """
var 1..4: a :: output_var;
var 1..4: b :: output_var;
var 1..4: c :: output_var;
var 0..100: gain;
constraint fzn_all_different_int([a, b, c]);
constraint int_lin_le(
  [4000000000000000000, 4000000000000000000, -4000000000000000000], [a, b, c], 4000000000000000000);
constraint int_lin_eq([1, 2, 3, -1], [a, b, c, gain], 0);
solve maximize gain;
"""
MINIZINC = """
include "globals.mzn";
array [1..3] of var 1..4: x;
constraint all_different(x) /\\ not increasing(x);
solve maximize x[1] + 2 * x[2] + 4 * x[3];
"""


def expect(holds, complaint):
    if not holds:
        sys.exit(f"Broken: {complaint}")


def run(command, folder):
    # No other registration is seen or replaced. On Windows MiniZinc does not go by APPDATA.
    environment = {**os.environ, "HOME": str(folder), "APPDATA": str(folder)}
    environment["MZN_SOLVER_PATH"] = str(folder / SOLVERS)
    words = [str(word) for word in command]
    done = subprocess.run(
        words,
        cwd=folder,
        env=environment,
        capture_output=True,
        encoding="utf-8",
        timeout=HANG_SECONDS,
    )
    expect(done.returncode == 0, f"{' '.join(words)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def expect_optimum(output, *lines):
    expect(output.splitlines() == [*lines, "-" * 10, "=" * 10], f"wrong answer:\n{output}")


def check_modules():
    """Solving imports only the constraints of its model, so this imports the rest."""
    package = Path(fzn_solver.__file__).parent
    for source in package.rglob("*.py"):
        if re.search(r"^(import|from) cython\b", source.read_text("utf-8"), re.MULTILINE):
            name = ".".join(source.relative_to(package.parent).with_suffix("").parts)
            loader = importlib.import_module(name).__spec__.loader
            expect(type(loader).__module__ == "fzn_solver._compiled", f"{name} is not compiled")
    importlib.import_module("highspy")
    print(f"The compiled modules in {package} load.")


def check_registration(folder):
    """Returns the solver's executable, as MiniZinc would find it."""
    run([Path(sysconfig.get_path("scripts"), "pysolver"), "register"], folder)
    configuration = json.loads((folder / SOLVERS / "pysolver.msc").read_text("utf-8"))
    library = Path(configuration["mznlib"])
    expect((library / "fzn_all_different_int.mzn").is_file(), f"{library} is incomplete")
    print(f"MiniZinc would use {configuration['executable']} and {library}.")
    return configuration["executable"]


def check_flatzinc(executable, folder):
    (folder / "model.fzn").write_text(FLATZINC)
    for flags in ([], ["-f", "-p", "2"]):
        expect_optimum(run([executable, *flags, "model.fzn"], folder), "a = 2;", "b = 3;", "c = 4;")
    print("FlatZinc is solved, by one worker and by two.")


def check_minizinc(folder):
    minizinc = shutil.which(os.environ.get("MINIZINC") or "minizinc")
    if minizinc is None:
        print("There is no MiniZinc here to try.")
        return
    (folder / "model.mzn").write_text(MINIZINC)
    output = run([os.path.abspath(minizinc), "--solver", "pysolver", "model.mzn"], folder)
    expect_optimum(output, "x = [3, 2, 4];")
    print("MiniZinc is solved.")


if __name__ == "__main__":
    check_modules()
    with tempfile.TemporaryDirectory() as scratch:
        check_flatzinc(check_registration(Path(scratch)), Path(scratch))
        check_minizinc(Path(scratch))
