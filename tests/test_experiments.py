"""The smallest case of every experiment runs, and its figures land between its markers."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

HANG_SECONDS = 120
ROOT = Path(__file__).parents[1]
RUNNER = ROOT / "instances" / "experiments" / "run.py"
PAGE = (ROOT / "docs" / "experiments.md").read_text("utf-8")


@pytest.fixture
def experiments(minizinc_executable):
    environment = {**os.environ, "MINIZINC": minizinc_executable}

    def run(*words):
        command = [sys.executable, RUNNER, "--peer", "absent", *map(str, words)]
        options = {"env": environment, "encoding": "utf-8", "timeout": HANG_SECONDS}
        return subprocess.run(command, capture_output=True, **options)

    return run


@pytest.mark.parametrize("name", re.findall(r"<!-- begin (\S+) -->", PAGE))
def test_smallest_case(experiments, name):
    process = experiments("--smallest", "--repeats", 1, "--limit", 1, name)
    assert process.returncode == 0, process.stderr
    assert f"## {name}\n" in process.stdout
    assert "|---" in process.stdout


def test_every_experiment_has_markers(monkeypatch):
    monkeypatch.syspath_prepend(RUNNER.parent)
    from run import discover

    names = sorted(experiment.name for _, experiment in discover())
    assert names == sorted(re.findall(r"<!-- begin (\S+) -->", PAGE))


def test_only_the_text_between_markers_is_rewritten(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(RUNNER.parent)
    from bench import Case, Experiment, Result, Variant
    from bench.report import publish

    page = tmp_path / "experiments.md"
    page.write_text("before\n<!-- begin e -->\nstale\n<!-- end e -->\nafter\n")
    experiment = Experiment("e", "e.mzn", [Case("7", {}, {"A": "9"})], [Variant("A")])
    publish(experiment, {("7", "A"): Result(True, 1.5, 1, 10, 0, None, "satisfiable")}, tmp_path)
    text = page.read_text()
    assert text.startswith("before\n<!-- begin e -->\n")
    assert text.endswith("| 7 | 1.50 | 9 |\n\n<!-- end e -->\nafter\n")
    assert "stale" not in text


def test_an_unknown_name_is_refused(experiments):
    process = experiments("nonesuch")
    assert process.returncode == 1
    assert "there is no experiment nonesuch" in process.stderr
