"""The worked examples of the developers' pages are true."""

import re
from itertools import combinations
from pathlib import Path

import pytest
from compiling import compiled
from harness import CONTEXTS, check_entry
from harness.solving import normalised, read, solve

from fzn_solver.api import Options, Solver
from fzn_solver.constraints import registry
from fzn_solver.engine.log import Listener
from fzn_solver.model.structure import Resource, constant
from fzn_solver.search.driver import Driver
from fzn_solver.search.relaxation.reading import Reading
from fzn_solver.search.relaxation.rows import Row, Rows
from fzn_solver.search.structures import structures_of
from fzn_solver.search.workspace import Workspace

DOCS = Path(__file__).parents[2] / "docs"
THREE_TASKS = """var 0..9: a; var 0..9: b; var 0..9: c;
    constraint pysolver_spaced([a, b, c], 2); solve minimize c;"""


def listings(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def test_the_walk_through_learns_the_clause_that_it_says(minizinc, tmp_path):
    (model,) = listings("architecture.md", "minizinc")
    minizinc("-c", model=model)
    solver = Solver(read((tmp_path / "model.fzn").read_text("utf-8")), Options(), print)
    learnt = []
    x, budget = map(solver._worker.space.variables.var, (0, 3))

    class Recorder(Listener):
        def learn(self, clause, owner):
            learnt.append((clause, solver.engine.d.level))

    solver.engine.log.listen(Recorder())
    next(solver.solutions(lambda: False))
    assert learnt[0] == ([(x, 2), (budget, 5)], 1)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    source, _ = listings("contributing.md", "python")
    (constraint,) = compiled("spaced", source, tmp_path_factory.mktemp("guide")).CONSTRAINTS
    return constraint


@pytest.fixture
def spaced(built, monkeypatch):
    """The guide's global, registered as if its file were in the tree."""
    for context, suffix in enumerate(("", "_reif", "_imp")):
        form = registry.Form(built, context)
        monkeypatch.setitem(registry._forms, built.name + suffix, {len(form.signature): form})


@pytest.mark.parametrize("context", CONTEXTS)
def test_the_new_global_holds_in_every_context(spaced, context):
    names = {}
    exec(listings("contributing.md", "python")[1], names)
    check_entry(*names["ENTRIES"], context)


def test_its_rows_reach_the_relaxation(spaced):
    driver = Driver(Workspace(normalised(read(THREE_TASKS))))
    assert driver.settle()
    reading = Reading(driver.space)
    assert reading.advance(10**9)
    rows = Rows(reading.columns)
    for fact in reading.facts:
        rows.add(fact)
    a, b, c = (reading.columns.of_variable(driver.space.variables.var(at))[1] for at in range(3))
    assert rows.rows == [Row({a: 1, b: -1}, -2), Row({b: 1, c: -1}, -2)]


def test_its_structure_reaches_the_neighbourhoods(spaced):
    starts = [(1, at, 0) for at in range(3)]
    found = structures_of(normalised(read(THREE_TASKS)), Resource)
    assert found == [Resource(starts, [constant(2)] * 3)]


def test_its_library_file_is_enough_for_minizinc(spaced, minizinc, tmp_path):
    (library,) = listings("contributing.md", "minizinc")
    (tmp_path / "pysolver_spaced.mzn").write_text(library, "utf-8")
    model = """include "pysolver_spaced.mzn"; array [1..3] of var 0..5: x;
        constraint assert(pysolver_spaced([1, 3], 2) /\\ not pysolver_spaced([1, 2], 2), "fixed");
        constraint pysolver_spaced(x, 1) /\\ (x[1] = 2 \\/ pysolver_spaced(x, 2));"""
    assert minizinc("-c", model=model).returncode == 0
    text = (tmp_path / "model.fzn").read_text("utf-8")
    assert re.findall(r"constraint (pysolver_\w+)", text).count("pysolver_spaced_reif") == 1
    expected = [
        (a, b, c) for a, b, c in combinations(range(6), 3) if a == 2 or min(b - a, c - b) >= 2
    ]
    assert sorted(tuple(row[:3]) for row in solve(text, all_solutions=True).rows) == expected
