"""`make sanitize` can fail: each check fires, in every process, and any report fails the run."""

import os
import shutil
import subprocess
import sys
import time
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
HANG_SECONDS = 300
COMMIT = "from fzn_solver import faults; faults.{}(1)"
TEST_THAT_IGNORES_A_CRASH = f"""
import subprocess, sys
def test_nothing():
    subprocess.run([sys.executable, "-c", {COMMIT.format("overflow")!r}])
"""
# A search that does not end, in which every worker leaves a list of the libraries it has loaded.
PLUGIN = """
import os, shutil
from fzn_solver.plugins import predicate

@predicate
def never(a, b):
    if not os.path.exists(f"{os.getpid()}.maps"):
        shutil.copyfile("/proc/self/maps", f"{os.getpid()}.part")
        os.rename(f"{os.getpid()}.part", f"{os.getpid()}.maps")
    return False
"""
MODEL = """
predicate never(var int: a, var int: b);
var 1..1000000: a;
var 1..1000000: b;
constraint never(a, b);
solve satisfy;
"""

sanitized_only = pytest.mark.skipif(
    not os.environ.get("PYSOLVER_SANITIZE"), reason="needs the build of `make sanitize`"
)


def python(folder, *words, **variables):
    return subprocess.run(
        [sys.executable, *words],
        cwd=folder,
        env={**os.environ, "PYSOLVER_ONLY": "", **variables},
        capture_output=True,
        text=True,
        timeout=HANG_SECONDS,
    )


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A checkout whose only module is `faults.py`."""
    folder = tmp_path_factory.mktemp("faulty project")
    package = folder / "fzn_solver"
    package.mkdir()
    (package / "__init__.py").write_text("import fzn_solver._compiled\n")
    shutil.copy(ROOT / "fzn_solver/native.pxd", package)
    shutil.copy(Path(__file__).with_name("faults.py"), package)
    shutil.copy(ROOT / "setup.py", folder)
    shutil.copytree(ROOT / "build_support", folder / "build_support")
    return folder


@pytest.fixture(scope="module")
def built_project(project):
    done = python(project, "setup.py", "build_ext", "--inplace")
    assert done.returncode == 0, done.stderr
    return project


@pytest.mark.unsanitized("makes a sanitized copy of its own")
def test_a_report_fails_the_run_even_if_every_test_passes(project):
    (project / "test_ignoring.py").write_text(TEST_THAT_IGNORES_A_CRASH)
    done = python(project, "-m", "build_support.sanitize", "test_ignoring.py")
    if "`make sanitize` needs" in done.stderr and not os.environ.get("CI"):
        pytest.skip(done.stderr)
    assert "1 passed" in done.stdout, done.stderr
    assert "add_overflow" in done.stderr
    assert done.returncode == 1
    assert not list(project.glob("fzn_solver/*.so"))


@sanitized_only
@pytest.mark.parametrize(
    ("fault", "finding"),
    [
        ("write_after_free", "heap-use-after-free"),
        ("read_a_dead_object", "heap-use-after-free"),
        ("index_past_the_size", "__glibcxx_assert_fail"),
        ("point_past_the_size", "container-overflow"),
        ("overflow", "add_overflow"),
        ("overflow_wide", "mul_overflow"),
        ("cast_a_huge_float", "float_cast_overflow"),
    ],
)
def test_each_fault_leaves_a_report_with_its_line(built_project, tmp_path, fault, finding):
    variables = {"PYSOLVER_REPORTS": str(tmp_path), "PYTHONMALLOC": ""}
    done = python(built_project, "-c", COMMIT.format(fault), **variables)
    assert done.returncode != 0
    (report,) = (path.read_text() for path in tmp_path.iterdir())
    assert finding in report
    assert "fzn_solver/faults.py:" in report


def assert_sanitized(maps):
    paths = {line.split(maxsplit=5)[-1] for line in maps.splitlines()}
    modules = [path for path in paths if path.endswith(EXTENSION_SUFFIXES[0])]
    ours = [Path(path) for path in modules if "/fzn_solver/" in path]
    assert ours
    assert all(path.is_relative_to(ROOT / "fzn_solver") for path in ours)
    assert all(b"__asan_init" in path.read_bytes() for path in ours)
    assert any("/libasan." in path for path in paths)


@sanitized_only
def test_the_tests_run_on_sanitized_modules():
    import fzn_solver.engine.engine  # noqa: F401

    assert_sanitized(Path("/proc/self/maps").read_text())


@sanitized_only
@pytest.mark.parametrize("flags", [[], ["--spawn"]], ids=["fork", "spawn"])
@pytest.mark.parametrize("route", ["direct", "minizinc"])
def test_every_worker_runs_on_sanitized_modules(request, fzn_executable, tmp_path, route, flags):
    command, model, environment = [fzn_executable], "model.fzn", None
    if route == "minizinc":
        command = [request.getfixturevalue("minizinc_executable"), "--solver", "pysolver"]
        model, environment = "model.mzn", request.getfixturevalue("minizinc_environment")
    (tmp_path / model).write_text(MODEL)
    (tmp_path / "never.py").write_text(PLUGIN)
    command += ["-p", "2", "--plugin", "never.py", *flags, model]
    deadline = time.monotonic() + HANG_SECONDS
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as process:
        try:
            while len(workers := list(tmp_path.glob("*.maps"))) < 2:
                assert process.poll() is None and time.monotonic() < deadline
                time.sleep(0.02)
        finally:
            process.terminate()
    for maps in workers:
        assert_sanitized(maps.read_text())
