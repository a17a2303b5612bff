"""The local search on one problem in several spellings. Each model's optimum is 0."""

from pathlib import Path

import pytest
from harness.solving import read

from fzn_solver.options import Options
from fzn_solver.search.local import repertoire
from fzn_solver.search.local.landscape import Landscape
from fzn_solver.search.local.local_search import LocalSearch
from fzn_solver.search.local.promise import is_promising
from fzn_solver.search.worker import Worker

MODELS = Path(__file__).parent / "local_models"


@pytest.fixture
def worker_for(minizinc, tmp_path, monkeypatch):
    monkeypatch.setattr(repertoire, "DELAY", 10**15)  # the tests run their own

    def make(name, spelling):
        flags = ["-c", "--no-output-ozn", "--fzn", "flat.fzn", "-D", f"spelling = {spelling};"]
        done = minizinc(*flags, MODELS / f"{name}.mzn")
        assert done.returncode == 0, done.stderr
        text = (tmp_path / "flat.fzn").read_text()
        return Worker(read(text), Options(free_search=True), print)

    return make


def improve(worker, turns):
    """The best objective that it reaches from the engine's first solution, checked."""
    driver = worker.strategy.driver
    best = next(worker.solutions()).objective
    tactic = LocalSearch(driver, is_promising=True)
    for _ in range(turns):
        driver.return_to_root()
        for _ in tactic.turn() if best and tactic.is_ready() else []:
            best = worker.solution().objective
            driver.note_solution()
    return best, tactic


@pytest.mark.parametrize(
    ("name", "spelling", "summary"),
    [
        ("floor_plan", 1, "16 inputs, 16 requirements, 24 terms"),
        ("floor_plan", 2, "16 inputs"),
        ("floor_plan", 3, "16 inputs, 16 requirements, 24 terms"),
        ("programme", 1, "terms of cost, 0 constraints left"),
        ("programme", 2, " 6 requirements"),
        ("programme", 3, " 6 requirements"),
        ("fixtures", 1, "6x10, 10x6"),
        ("roster", 1, "12x8, 8x12"),
        ("roster", 2, "94 inputs"),
        ("colouring", 1, "60 inputs"),
    ],
)
def test_it_reads_the_model_and_reaches_the_optimum(worker_for, name, spelling, summary):
    best, tactic = improve(worker_for(name, spelling), 150)
    assert summary in tactic.landscape.summary
    assert best == 0


def test_a_sum_of_many_terms_is_promising_and_a_maximum_is_not(worker_for):
    assert is_promising(worker_for("programme", 1).space.model)
    assert not is_promising(worker_for("colouring", 1).space.model)


def shares(worker):
    driver = worker.strategy.driver
    next(worker.solutions())
    tactic = LocalSearch(driver, is_promising=True)
    for _ in range(30):
        driver.return_to_root()
        for _ in tactic.turn():
            driver.note_solution()
        yield tactic.share


def test_its_share_follows_what_the_engine_accepts(worker_for, monkeypatch):
    assert max(shares(worker_for("fixtures", 1))) > 5
    monkeypatch.setattr(Landscape, "offer", lambda *_: False)
    assert [*shares(worker_for("fixtures", 1))][-1] < 0.2
