"""The import contracts of pyproject.toml catch each way of breaking them."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LINT = "from importlinter.cli import lint_imports; raise SystemExit(lint_imports(no_cache=True))"
RIGHTFUL = {
    "parallel/actor.py": "import ray, fzn_solver",
    "tools/bench/terminal.py": "import rich, jinja2, minizinc",
    "lp/highs.py": "import highspy",
    "cpmpy/solver.py": "import cpmpy, fzn_solver",
    "flatzinc/grammar.py": "import pyparsing",
    "search/search.py": "from cython.cimports.fzn_solver.engine.records import NONE",
    "search/codes.pxd": "from fzn_solver.native cimport Value",
    "engine/records.pxd": "cimport cython",
    "native.pxd": "",
    "system/__init__.py": "",
    "options.py": "",
    "standard.py": "",
    "unbuilt.py": "",
}
UPWARD = {
    "engine/plain.py": "def late():\n    from fzn_solver.search import search",
    "engine/member.py": "from cython.cimports.fzn_solver.search.search import (\n    Search,\n)",
    "engine/module.py": "import cython.cimports.fzn_solver.search.codes as codes",
    "engine/package.py": "from cython.cimports.fzn_solver import search",
    "engine/header.pxd": "from fzn_solver.search.codes cimport A, B  # why",
    "engine/whole.pxd": "cimport fzn_solver.search.codes",
    "engine/relative.pxd": "from ..search.codes cimport *",
}
LIBRARIES = ["ray", "rich", "jinja2", "minizinc", "highspy", "pyparsing", "cpmpy"]


def lint(folder, files):
    """Runs the project's contracts on a skeleton of its packages, with these files in it."""
    pytest.importorskip("importlinter")
    shutil.copy(ROOT / "pyproject.toml", folder)
    shutil.copytree(ROOT / "build_support", folder / "build_support")
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    packages = [
        ".",
        "tools/bench",
        *settings["tool"]["importlinter"]["contracts"][0]["layers"][:-2],
    ]
    for name, text in ({f"{p}/__init__.py": "" for p in packages} | RIGHTFUL | files).items():
        path = folder / "fzn_solver" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text + "\n", "utf-8")
    command = [sys.executable, "-c", LINT]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", timeout=120)


def test_rightful_imports_pass(tmp_path):
    result = lint(tmp_path, {})
    assert result.returncode == 0, result.stdout + result.stderr


def test_every_violation_is_named(tmp_path):
    misplaced = {f"model/uses_{name}.py": f"import {name}" for name in LIBRARIES}
    result = lint(tmp_path, UPWARD | misplaced | {"unlisted.py": ""})
    report = " ".join(result.stdout.split())
    assert result.returncode == 1
    for name in UPWARD:
        assert f"fzn_solver.engine.{Path(name).stem} -> fzn_solver.search" in report
    for name in LIBRARIES:
        assert f"fzn_solver.model.uses_{name} -> {name}" in report
    assert "- fzn_solver.unlisted" in report
