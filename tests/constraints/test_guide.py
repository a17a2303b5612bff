"""The worked examples of the developers' pages are true."""

import re
from pathlib import Path

from compiling import compiled
from harness import CONTEXTS, check_entry
from harness.solving import read

from fzn_solver.api import Options, Solver
from fzn_solver.constraints import registry

DOCS = Path(__file__).parents[2] / "docs"


def listings(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def test_the_walk_through_learns_the_clause_that_it_says(minizinc, tmp_path):
    (model,) = listings("architecture.md", "minizinc")
    minizinc("-c", model=model)
    solver = Solver(read((tmp_path / "model.fzn").read_text("utf-8")), Options(), print)
    learnt = []
    x, budget = map(solver._worker.space.variables.var, (0, 3))
    bounds, analyser = solver.engine.bounds, solver.search.analyser
    solver.search.on_learning = lambda: learnt.append(
        (analyser.learnt_literals, solver.engine.d.level, bounds(x), bounds(budget))
    )
    next(solver.solutions(lambda: False))
    assert learnt[0] == (2, 1, (2, 5), (4, 4))


def test_the_new_global_holds_in_every_context(tmp_path, monkeypatch):
    source, catalogue = listings("new-global.md", "python")
    (constraint,) = compiled("within", source, tmp_path).CONSTRAINTS
    for context, suffix in enumerate(("", "_reif", "_imp")):
        form = registry.Form(constraint, context)
        monkeypatch.setitem(registry._forms, constraint.name + suffix, {len(form.signature): form})
    names = {}
    exec(catalogue, names)
    for context in CONTEXTS:
        check_entry(*names["ENTRIES"], context)
