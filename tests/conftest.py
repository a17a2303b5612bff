"""Fixtures that run the solver as its users do: as a process, directly or through MiniZinc."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from harness.commands import run

from fzn_solver.tools import registration


def pytest_runtest_setup(item):
    marker = item.get_closest_marker("unsanitized")
    if marker and os.environ.get("PYSOLVER_SANITIZE"):
        pytest.skip(f"not under sanitizers: {marker.args[0]}")
    if (marker := item.get_closest_marker("posix")) and os.name != "posix":
        pytest.skip(f"not on Windows: {marker.args[0]}")


@pytest.fixture(scope="session")
def fzn_executable():
    """The path of this checkout's `fzn-pysolver`."""
    return registration.find_executable()


@pytest.fixture
def fzn_pysolver(fzn_executable, tmp_path):
    """`fzn_pysolver(*words, model=None)` runs in `tmp_path` and returns the finished process.

    A `model`, which is FlatZinc text, is written to `model.fzn` and that name passed last.
    Other keywords go to `subprocess.run`.
    """

    def solve(*words, model=None, **options):
        if model is not None:
            (tmp_path / "model.fzn").write_text(model, "utf-8")
            words = (*words, "model.fzn")
        return run([fzn_executable, *words], cwd=tmp_path, **options)

    return solve


@pytest.fixture(scope="session")
def minizinc_executable():
    """The driver that MINIZINC names, or the one on PATH."""
    name = os.environ.get("MINIZINC") or "minizinc"
    path = shutil.which(name)
    if path is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"{name} is not installed; `make minizinc` installs it or says how")
    return os.path.abspath(path)


@pytest.fixture(scope="session")
def standard(minizinc_executable):
    """The folder of its standard library."""
    folders = json.loads(subprocess.check_output([minizinc_executable, "--config-dirs"]))
    return Path(folders["mznStdlibDir"], "std")


@pytest.fixture(scope="session")
def minizinc_environment(tmp_path_factory):
    """An environment in which `pysolver` is this checkout, whatever the user has registered."""
    home = tmp_path_factory.mktemp("minizinc")
    registration.register(home / "solvers")
    return {**os.environ, "HOME": str(home), "MZN_SOLVER_PATH": str(home / "solvers")}


@pytest.fixture
def minizinc(minizinc_executable, minizinc_environment, tmp_path):
    """Like `fzn_pysolver`, for `minizinc --solver pysolver`; a `model` is MiniZinc text."""

    def solve(*words, model=None, solver="pysolver", **options):
        if model is not None:
            (tmp_path / "model.mzn").write_text(model, "utf-8")
            words = (*words, "model.mzn")
        command = [minizinc_executable, "--solver", solver, *words]
        return run(command, cwd=tmp_path, env=minizinc_environment, **options)

    return solve
