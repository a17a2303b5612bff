"""`--known-solution` is silent on a sound search, and names each kind of unsound step."""

import re
from pathlib import Path

import pytest
from harness import Draw, scaled, solve
from harness.models import random_model
from harness.solving import normalised, random_search, read, reporting

from fzn_solver.api import Options, Solver, SolverError
from fzn_solver.engine.engine import Engine
from fzn_solver.engine.log import Justification
from fzn_solver.flatzinc.assignments import read_assignments
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import InputError
from fzn_solver.parallel import roles
from fzn_solver.search import known_solution, probing, repertoire, worker
from fzn_solver.search.search import Search
from fzn_solver.search.tactic import Name
from fzn_solver.search.workspace import Workspace
from fzn_solver.verify.debug_solution import DebugSolution
from fzn_solver.verify.faults import PluginError

INSTANCES = Path(__file__).parents[2] / "instances"
SETTINGS = {
    "annotated": {},
    "free": {"free_search": True, "presolve": True},
    "no learning": {"learning": False, "presolve": True},
    "workers": {"workers": 2},
}
# x + y + z <= 3, but the reason leaves out z.
FORGETFUL = b"""
from fzn_solver.plugins import predicate

@predicate
def light(x, y, z):
    return x + y + z <= 3

@light.filter
def prune(x, y, z):
    if x.min and z.min:
        y.set_max(3 - x.min - z.min, because=[x >= x.min])
"""
MODEL = """var 0..3: x :: output_var; var 0..3: y :: output_var; var 0..3: z :: output_var;
    var 0..1: w; constraint light(x, y, z);
    constraint int_lin_le([-1, 1, -3], [y, x, w], 0);
    constraint int_lin_le([-1, 1, 3], [y, x, w], 3);
    solve :: int_search([z, x], input_order, indomain_median) maximize y;"""


@pytest.fixture(autouse=True)
def eager(monkeypatch):
    monkeypatch.setattr(repertoire, "_warm_up", lambda model: -1)
    monkeypatch.setattr(roles, "HEAD_START", 0)


@pytest.mark.parametrize("goal", ["all", "satisfy", "minimize", "maximize"])
@pytest.mark.parametrize("setting", SETTINGS)
def test_a_sound_search_excludes_no_solution(setting, goal):
    checks = 0
    for turn in range(scaled(12)):
        draw = Draw(f"{setting}/{goal}/{turn}")
        problem = draw.problem
        objective = draw.choice(random_model(draw, hidden=0.3))
        shown = [x for x in problem.variables if x.is_visible]
        if not shown or not (rows := problem.solutions()):
            continue
        row = draw.choice(rows)
        values = [str(bool(row[x.index])).lower() if x.is_bool else row[x.index] for x in shown]
        known = "".join(f"{x} = {value};" for x, value in zip(shown, values, strict=True))
        item = "satisfy" if goal in ("all", "satisfy") else f"{goal} {objective}"
        text = problem.text(random_search(draw, problem.variables), item)
        with reporting(text + known, turn):
            options = {"all_solutions": goal == "all", **SETTINGS[setting]}
            run = solve(text, known_solution=("known", known.encode()), **options)
            assert run.rows
            checks += run.solver.statistics()["knownSolutionChecks"]
    assert checks or goal == "satisfy"


def following(known, text=MODEL, **options):
    options = {"plugins": (("light.py", FORGETFUL),), "presolve": False, **options}
    return Solver(read(text), Options(known_solution=("known", known), **options), print)


def fault_of(solver, kind=SolverError):
    with pytest.raises(kind, match="the known solution is excluded by") as caught:
        list(solver.solutions(lambda: False))
    return str(caught.value).partition(" by ")[2]


def test_an_unsound_reason_is_named():
    fault = fault_of(following(b"x = 1; y = 2; z = 0;"), PluginError)
    assert fault == "the filter of `light` at model.fzn:2:29, which inferred y <= 1 from x >= 1"


def test_a_false_clause_is_named(monkeypatch):
    confined = Search(Engine(), 0)  # in a neighbourhood, no propagator is blamed
    confined.confine()
    monkeypatch.setattr(
        known_solution,
        "DebugSolution",
        lambda variables, _, *rest: DebugSolution(variables, confined.analyser, *rest),
    )
    solver = following(b"x = 1; y = 2; z = 0;", MODEL.replace("indomain_median", "indomain_max"))
    assert re.fullmatch(r"the clause x <= \d.*, learnt after \d+ conflicts.*", fault_of(solver))


SOUND = """var 0..9: x :: output_var; var 0..9: y :: output_var;
    constraint int_lin_le([1, 1], [x, y], 9);
    solve :: int_search([x], input_order, indomain_min) maximize x;"""


def test_a_false_fact_of_a_tactic_is_named(monkeypatch):
    def overreach(tactic):
        tactic.driver.engine.require(tactic.driver.space.variables.var(1), 1, Justification.probed)
        return iter(())

    monkeypatch.setattr(probing.Probing, "turn", overreach)
    solver = following(b"x = 9; y = 0;", SOUND, free_search=True)
    others = Name.all() - {Name.PROBING}
    solver._worker.strategy.repertoire.emphasis.update(dict.fromkeys(others, 0))
    assert fault_of(solver) == "the root fact y >= 1, after 0 conflicts, by `probing`"


def test_an_early_end_is_named():
    solver = following(b"x = 9;", SOUND)
    solver._worker.strategy.driver.exhausted = True
    assert fault_of(solver).startswith("the end of the search")


def test_a_fault_of_presolve_is_named(monkeypatch):
    tighter = read(SOUND.replace("], 9)", "], 8)"))
    monkeypatch.setattr(worker, "prepare", lambda *_, **__: normalised(tighter))
    with pytest.raises(SolverError, match="excluded by presolve"):
        following(b"x = 9; y = 0;", SOUND, presolve=True)


def test_a_filter_that_rejects_the_solution_itself_is_named():
    plugins = (("light.py", FORGETFUL.replace(b"3 - x.min", b"2 - x.min")),)
    with pytest.raises(PluginError, match="a reason is unsound: the filter of `light`"):
        following(b"x = 1; z = 1;", plugins=plugins)


@pytest.mark.parametrize(
    ("known", "complaint"),
    [
        (b"x = 9; y = 1;", "known: these values are part of no solution"),
        (b"x = 10;", "known: these values are part of no solution"),
        (b"\nx = true;", "known:2: in `x`, `true` is no value of type int"),
        (b"x = 9223372036854775808;", "is no value of type int"),
        (b"=====UNKNOWN=====", "gives no value to any output variable"),
    ],
)
def test_a_bad_file_is_refused(known, complaint):
    with pytest.raises(InputError, match=complaint):
        following(known, SOUND)


def test_floats_are_refused():
    with pytest.raises(InputError, match="a model with floats"):
        following(b"x = 1;", "var 0.0..1.0: f;" + SOUND)


@pytest.mark.parametrize(
    "array", ["array2d(1..1, 0..1, [3, -4])", "[| 0: 1: |\n 1: 3, -4 |]", "[0: 3, 1: -4]"]
)
def test_the_last_solution_is_read_in_each_spelling(array):
    model = read(
        """var -9..9: p; var -9..9: q; var bool: b :: output_var;
        var set of 1..9: s; var set of 1..9: t;
        array [1..2] of var int: a :: output_array([1..1, 0..1]) = [p, q];
        array [1..2] of var set of int: sets :: output_array([1..2]) = [s, t]; solve satisfy;"""
    )
    text = f"""b = false;\n----------\n% b = false;\na = {array}; 'b' = true; _objective = 7;
        sets = [{{1, 3}} union 5..6, {{}}];\n----------\n==========\n%%%mzn-stat: nodes=3\n"""
    sets = {3: IntSet.of([1, 3, 5, 6]), 4: IntSet([])}
    assert read_assignments(model, "known", text.encode()) == {0: 3, 1: -4, 2: 1, **sets}


def test_minizincs_own_output_can_be_followed(minizinc, tmp_path):
    files = INSTANCES / "jobshop.mzn", INSTANCES / "jobshop_6x5.dzn"
    (tmp_path / "best.dzn").write_text(minizinc("--output-mode", "dzn", *files).stdout)
    run = minizinc("--output-mode", "dzn", "--known-solution", "best.dzn", "-f", "-s", *files)
    assert "==========" in run.stdout, run.stderr
    assert int(re.search(r"knownSolutionChecks=(\d+)", run.stdout)[1]) > 0


def test_a_listed_set_that_loading_fixes_is_seen_to_be_found():
    text = (
        "var set of 2..4: s :: output_var; constraint fzn_partition_set([s], 2..4); solve satisfy;"
    )
    options = Options(all_solutions=True, known_solution=("known", b"s = 2..4;"))
    solver = Solver(read(text), options, print)
    assert len(list(solver.solutions())) == 1
    assert solver.exhausted


def test_keeping_claims_does_not_change_what_is_postponed():
    text = """var set of {-1, 0, 3}: a; var set of {2, 4}: b;
        var 0..3: m; var 0..2: n; var 0..5: total;
        constraint set_card(a, m); constraint set_card(b, n);
        constraint fzn_partition_set([a, b], 2..4) :: domain;
        constraint int_lin_eq([1, 1, -1], [m, n, total], 0); solve maximize total;"""
    plain, watched = (Workspace(normalised(read(text)), keeps_claims=on) for on in (False, True))
    assert plain.loaded_variables == watched.loaded_variables
