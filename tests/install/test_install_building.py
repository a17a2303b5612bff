"""`setup.py` on a package of one small module: the cache, and compilers that will not do."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from Cython.Build.Dependencies import create_dependency_tree

from build_support.sources import compiled_sources, declarations_of

ROOT = Path(__file__).resolve().parents[2]
HANG_SECONDS = 120
FILES = {
    "__init__.py": "import fzn_solver._compiled\n",
    "inner.pxd": "cdef enum:\n    ANSWER = 1\n",
    "outer.pxd": "from fzn_solver.inner cimport ANSWER\n"
    "cdef inline int answer():\n    return ANSWER\n",
    "tiny.py": "import cython\n"
    "from cython.cimports.fzn_solver.outer import answer\n"
    "print(answer())\n",
}

pytestmark = pytest.mark.unsanitized("runs only the build, never the solver")


def make_project(folder):
    (folder / "fzn_solver").mkdir(parents=True)
    for name, text in FILES.items():
        (folder / "fzn_solver" / name).write_text(text)
    shutil.copy(ROOT / "setup.py", folder)
    shutil.copytree(ROOT / "build_support", folder / "build_support")
    return folder


def python(folder, *words, **variables):
    inherited = {name: value for name, value in os.environ.items() if "PYSOLVER" not in name}
    return subprocess.run(
        [sys.executable, *words],
        cwd=folder,
        env=inherited | variables,
        capture_output=True,
        text=True,
        timeout=HANG_SECONDS,
    )


def build(folder, **variables):
    return python(folder, "setup.py", "build_ext", "--inplace", **variables)


def test_the_cache_serves_only_what_was_built_from_the_same_inputs(tmp_path):
    cache = tmp_path / "cache"

    def answer(folder, **variables):
        done = build(folder, PYSOLVER_CACHE=str(cache), **variables)
        assert done.returncode == 0, done.stderr
        return python(folder, "-c", "import fzn_solver.tiny").stdout.strip()

    first, second = make_project(tmp_path / "first"), make_project(tmp_path / "second")
    assert answer(first) == answer(second) == "1"
    assert (first / "build/cpp/fzn_solver/tiny.cpp").exists()
    assert not (second / "build/cpp/fzn_solver/tiny.cpp").exists()

    # A change two steps away, with a date that would hide it.
    inner = first / "fzn_solver/inner.pxd"
    inner.write_text(FILES["inner.pxd"].replace("1", "2"))
    os.utime(inner, (1, 1))
    assert answer(first) == "2"

    assert answer(first, CXXFLAGS="-DOTHER_FLAGS") == "2"
    assert len(list(cache.glob("*.o"))) == 5  # the library's own module twice, `tiny` thrice


def test_a_key_covers_every_declaration_that_cython_reads(monkeypatch):
    monkeypatch.chdir(ROOT)
    tree = create_dependency_tree()
    for source in compiled_sources():
        theirs = {Path(path).resolve() for path in tree.all_dependencies(str(source))}
        ours = {path.resolve() for path in (source, *declarations_of(source))}
        assert {path for path in theirs if path.is_relative_to(ROOT / "fzn_solver")} <= ours


def test_only_what_changed_is_rebuilt(tmp_path):
    project = make_project(tmp_path)
    assert "Compiling pysolver: 2 of 2" in build(project).stdout
    again = build(project)
    assert again.returncode == 0
    assert "Compiling" not in again.stdout


def test_a_missing_library_is_named_and_no_source_runs_in_its_place(tmp_path):
    project = make_project(tmp_path)
    for name in ("__init__.py", "unbuilt.py"):
        shutil.copy(ROOT / "fzn_solver" / name, project / "fzn_solver")
    done = python(project, "-c", "import fzn_solver.tiny")
    assert "ImportError: pysolver is not built" in done.stderr


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"CXX": "no-such-compiler"}, "no-such-compiler does not run"),
        ({"CXXFLAGS": "-D__int128=long"}, "sums are computed in 128 bits"),
    ],
)
def test_a_compiler_that_will_not_do_is_refused_at_once(tmp_path, variables, cause):
    done = build(make_project(tmp_path), **variables)
    assert done.returncode == 1
    assert "error: pysolver needs GCC or Clang with C++17" in done.stderr
    assert cause in done.stderr
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "build/cpp").exists()
