"""`solve` and `stream`: keywords, values, statuses and errors."""

import json
import os
import pickle
import subprocess
import sys
from datetime import timedelta

import pytest
from api_models import CLIMB, COUNTING, HANG_SECONDS, THREE, endless, queens, run_script, write

import fzn_solver
from fzn_solver import InputError, Result, SolverError, SolverWarning, Status, solve, stream
from fzn_solver.api.keywords import options_of
from fzn_solver.cli import flags
from fzn_solver.options import OPTIONS
from fzn_solver.search.worker import Worker

CLASH = """\
var 1..5: x; var 1..5: y; var 1..5: z;
constraint int_lt(x, y) :: mzn_constraint_name("up");
constraint int_ne(x, z);
constraint int_lt(y, x);
solve satisfy;
"""


def test_the_keywords_are_the_flags():
    names = [flag.name for flag in OPTIONS]
    assert list(fzn_solver.Keywords.__annotations__) == [*names, "on_progress"]


@pytest.mark.parametrize("flag", OPTIONS, ids=lambda flag: flag.name)
def test_a_keyword_means_what_its_flag_does(flag, pytestconfig):
    value = ("70" if flag.kind.flag_type == "string" else 70) if flag.value_name else True
    parsed, _ = flags.parse([flag.long + "=70" * bool(flag.value_name), "m.fzn"])
    assert vars(options_of({flag.name: value})) == vars(parsed)
    assert f"`{flag.name}`" in (pytestconfig.rootpath / "docs" / "python.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("keywords", "kind", "message"),
    [
        ({"timelimit": 5}, TypeError, "did you mean `time_limit`"),
        ({"help": True}, TypeError, "the keywords are all_solutions, "),
        ({"time_limit": "5s"}, TypeError, "milliseconds or a timedelta, not '5s'"),
        ({"time_limit": float("nan")}, TypeError, "milliseconds"),
        ({"parallel": True}, TypeError, "`parallel` must be an integer"),
        ({"free_search": "no"}, TypeError, "True or False"),
        ({"plugin": 3}, TypeError, "a path or several"),
        ({"parallel": 0}, ValueError, "from 1 to 256"),
        ({"num_solutions": -1}, ValueError, "cannot be negative"),
        ({"relative_gap": -0.5}, ValueError, "not negative"),
    ],
)
@pytest.mark.parametrize("call", [solve, stream])
def test_bad_keywords_are_refused_at_once(call, keywords, kind, message):
    with pytest.raises(kind, match=message):
        call("never read.fzn", **keywords)


@pytest.mark.parametrize(
    ("model", "keywords", "status", "count", "objective"),
    [
        (THREE, {}, "SATISFIED", 1, None),
        (THREE, {"all_solutions": True}, "ALL_SOLUTIONS", 3, None),
        (THREE, {"num_solutions": 2, "time_limit": None}, "SATISFIED", 2, None),
        (THREE, {"num_solutions": 0, "time_limit": timedelta(days=1)}, "ALL_SOLUTIONS", 3, None),
        (THREE, {"time_limit": -1}, "UNKNOWN", 0, None),
        (CLIMB, {}, "OPTIMAL_SOLUTION", 1, 4),
        (CLIMB, {"intermediate": True}, "OPTIMAL_SOLUTION", 4, 4),
        (CLIMB, {"absolute_gap": 2}, "SATISFIED", 1, 2),
        (CLASH, {}, "UNSATISFIABLE", 0, None),
    ],
)
def test_outcomes(tmp_path, model, keywords, status, count, objective):
    path = write(tmp_path, model)
    result = solve(path, **keywords)
    assert result.status is Status[status]
    assert (result.status, len(result.solutions), result.objective) == (status, count, objective)
    with stream(path, **{"intermediate": False, **keywords}) as solutions:
        assert list(solutions) == result.solutions
    assert (solutions.status, solutions.objective) == (status, objective)
    assert solutions.result.solutions == result.solutions[-1:]
    assert solutions.statistics["nSolutions"] == result.statistics["nSolutions"]


def test_an_unbounded_objective(tmp_path):
    assert solve(write(tmp_path, "var float: x; solve maximize x;")).status == "UNBOUNDED"


def test_the_command_and_the_function_agree(tmp_path, fzn_pysolver):
    printed = fzn_pysolver("-a", "-f", "-s", "-r", "5", model=queens(7)).stdout.splitlines()
    result = solve(tmp_path / "model.fzn", all_solutions=True, free_search=True, random_seed=5)
    assert [f"q = array1d(1..7, {each['q']});" for each in result.solutions] == printed[:80:2]
    figures = dict(line.split()[1].split("=") for line in printed[81:-1])
    assert list(figures) == list(result.statistics)
    assert int(figures["failures"]) == result.statistics["failures"] > 0


def test_values(tmp_path):
    model = """
    var bool: b :: output_var; var 7..7: i :: output_var; var 0.5..0.5: f :: output_var;
    var set of 1..3: s :: output_var;
    var set of int: wide :: output_var = 1..1000000000000;
    var int: 'a b' :: output_var = -3;
    array [1..6] of var int: m :: output_array([0..1, 1..3]) = [1, 2, 3, 4, 5, i];
    array [1..2] of var bool: cube :: output_array([1..1, 1..2, 1..1]) = [b, false];
    array [1..2] of var set of int: sets :: output_array([1..2]) = [s, {}];
    array [1..0] of var int: none :: output_array([1..2, 1..0]) = [];
    string: text :: output_var = "a\\n";
    constraint bool_eq(b, true); constraint set_eq(s, {1, 3});
    solve satisfy;
    """
    result = solve(write(tmp_path, model))
    assert pickle.loads(pickle.dumps(result)) == result
    (solution,) = result.solutions
    wide = solution.pop("wide")
    assert (len(wide), 10**12 in wide, 0 in wide, wide & {0, 1}) == (10**12, True, False, {1})
    assert repr(solution) == repr(
        {
            "b": True,
            "i": 7,
            "f": 0.5,
            "s": frozenset({1, 3}),
            "a b": -3,
            "m": [[1, 2, 3], [4, 5, 7]],
            "cube": [[[True], [False]]],
            "sets": [frozenset({1, 3}), frozenset()],
            "none": [],
            "text": "a\n",
        }
    )


@pytest.mark.filterwarnings("ignore:.*has no bounds")
def test_json_and_text_give_the_same(pytestconfig):
    twins = pytestconfig.rootpath / "tests" / "flatzinc" / "twins"
    assert solve(twins / "mixed.fzn").solutions == solve(twins / "mixed.fzn.json").solutions != []


def test_a_stream_gives_each_improvement(tmp_path):
    solutions = stream(write(tmp_path, CLIMB))
    assert solutions.status == "UNKNOWN"
    seen = [(each["x"], each.objective, solutions.status) for each in solutions]
    assert seen == [(x, x, "SATISFIED") for x in (1, 2, 3, 4)]
    assert json.dumps([solutions.status, solutions.result.solutions]) == (
        '["OPTIMAL_SOLUTION", [{"x": 4}]]'
    )
    assert list(solutions) == []


@pytest.mark.parametrize("model", [endless(), COUNTING], ids=["search", "listing"])
def test_the_time_limit_ends_it(tmp_path, model):
    result = solve(write(tmp_path, model), all_solutions=True, time_limit=timedelta(seconds=0.2))
    assert result.status == ("SATISFIED" if result.solutions else "UNKNOWN")
    assert result.statistics["nSolutions"] == len(result.solutions)


def test_explain(tmp_path):
    path = write(tmp_path, CLASH)
    assert solve(path).conflict is None
    assert solve(path, explain=True).conflict == fzn_solver.Conflict(
        [("int_lt", f'"up" {path}:2:12'), ("int_lt", f"{path}:4:12")], is_minimal=True
    )


def test_assumptions(tmp_path):
    model = """var bool: a; var bool: b; var bool: c;
    constraint bool_clause([], [a, c]); constraint fzn_assume([a, b, c]); solve satisfy;"""
    assert solve(write(tmp_path, model)).core == ["a", "c"]


def test_warnings_name_the_caller_and_only_verbose_prints(tmp_path, capfd):
    path = write(tmp_path, "var 1..3: x; solve :: dowsing satisfy;")
    with pytest.warns(SolverWarning, match="dowsing") as caught:
        solve(path, statistics=True)
    assert caught[0].filename == __file__
    assert capfd.readouterr() == ("", "")
    solve(write(tmp_path, CLIMB), verbose=True)
    assert "search complete: solutions=4" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.fzn", "var 1..3: x\nsolve satisfy;", "m.fzn:2:1: syntax error"),
        ("m.fzn", "constraint wish(1); solve satisfy;", "m.fzn:1:12: unknown constraint"),
        ("m.mzn", "var 1..3: x; constraint x > 1;", "minizinc --solver pysolver"),
        ("m.fzn", None, "m.fzn: cannot read it"),
    ],
)
def test_bad_input(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message) as caught:
        solve(tmp_path / name if text is None else write(tmp_path, text, name))
    assert Result.of(caught.value).status == "ERROR"


def test_an_error_keeps_the_solutions(tmp_path, monkeypatch):
    checked = Worker.solution

    def fail_third(worker):
        solution = checked(worker)
        if solution.objective == 3:
            raise SolverError("a planted fault")
        return solution

    monkeypatch.setattr(Worker, "solution", fail_third)
    with pytest.raises(SolverError) as caught:
        solve(write(tmp_path, CLIMB))
    result = Result.of(caught.value)
    assert (result.status, result.objective, result.solutions) == ("ERROR", 2, [{"x": 2}])


def test_each_solve_has_its_own_plugins(tmp_path):
    path = write(tmp_path, "var 1..3: x :: output_var; constraint good(x); solve satisfy;")
    text = "from fzn_solver.plugins import predicate\n@predicate\ndef good(x): return {}"
    two = write(tmp_path, text.format("x == 2"), "two.py")
    broken = write(tmp_path, text.format("x // 0"), "broken.py")
    assert solve(path, plugin=two).solutions == [{"x": 2}]
    with pytest.raises(fzn_solver.PluginError, match="ZeroDivisionError"):
        solve(path, plugin=[broken])
    with pytest.raises(InputError, match="unknown constraint `good`"):
        solve(path)


def test_importing_the_package_imports_only_its_library(tmp_path):
    script = (
        "import sys; known = set(sys.modules); import fzn_solver; print(*{*sys.modules} - known)"
    )
    imported = {name for name in run_script(tmp_path, script).split() if "cython" not in name}
    assert imported == {"fzn_solver", "fzn_solver._compiled"}
    assert all(getattr(fzn_solver, name).__name__ == name for name in fzn_solver.__all__)


def test_type_checkers_see_the_interface(tmp_path, pytestconfig):
    pytest.importorskip("mypy")
    user = """\
import fzn_solver
result = fzn_solver.solve("m.fzn", time_limit=5)
reveal_type(result.status)
reveal_type(result.objective)
reveal_type(next(fzn_solver.stream("m.fzn")))
fzn_solver.solve("m.fzn", parallel="2")
fzn_solver.slove
"""
    # On the path rather than beside the user's file, the package counts only if it has `py.typed`.
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", write(tmp_path, user, "user.py").name],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(pytestconfig.rootpath)},
        capture_output=True,
        text=True,
        timeout=HANG_SECONDS,
    )
    expected = ["Status", "float | None", "Solution", "[arg-type]", "[attr-defined]", "2 errors"]
    for line, part in zip(done.stdout.splitlines(), expected, strict=True):
        assert part in line
