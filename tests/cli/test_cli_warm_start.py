"""`--warm-start`: whatever a run has printed, on a model that may have changed."""

import json
import random
import re

import pytest

from fzn_solver import InputError, Problem, SolverWarning, solve
from fzn_solver.flatzinc.matching import matches, targets_of
from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.flatzinc.saved import last_solution

TYPES = """\
enum Colour = {Red, Green, 'light blue'};
array [0..2] of var 1..9: a;
array [Colour, 2..3] of var 0..9: m;
array [1..2, 0..1, Colour] of var bool: t;
array [1..3] of var Colour: e;
array [1..2] of var set of 1..4: s;
var 0.0..2.5: f;
var opt 1..3: o;
constraint e[1] > e[2] /\\ e[2] > e[3];
"""
PINNED = """\
constraint a = array1d(0..2, [7, 2, 5]) /\\ array1d(m) = [4, 1, 8, 2, 9, 3];
constraint forall (i in 1..12) (array1d(t)[i] = (i mod 5 = 1));
constraint s = [{1, 2, 4}, 2..3] /\\ f = 1.25;
"""


def without_optional(text):
    return re.sub(r"(?m)^o = .*\n", "", text)


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--output-mode dzn --output-objective -s --output-time",
        "--output-mode json -s",
        "--json-stream",
        "--json-stream --output-mode json",
    ],
)
def test_every_output_of_minizinc(minizinc, tmp_path, flags):
    (tmp_path / "old.json").write_text(minizinc(*flags.split(), model=TYPES + PINNED).stdout)
    wanted = minizinc(model=TYPES + PINNED).stdout
    done = minizinc("--warm-start", "old.json", "--verbose-solving", model=TYPES)
    assert without_optional(done.stdout) == without_optional(wanted)
    assert "read 28 values, matched 27; skipped some of o\n" in done.stderr
    assert "kept 27 of 28 values in the first solution" in done.stderr


@pytest.mark.parametrize("mode", ["dzn", "json"])
@pytest.mark.parametrize(("rows", "columns"), [(4, 4), (3, 5), (2, 4), (3, 3)])
def test_a_matrix_that_has_changed(minizinc, tmp_path, mode, rows, columns):
    model = "array [1..{}, 1..{}] of var 0..99: m;\n"
    pins = "constraint forall (i in 1..3, j in 1..4) (m[i, j] = 10 * i + j);"
    old = minizinc("--output-mode", mode, model=model.format(3, 4) + pins)
    (tmp_path / "old").write_text(old.stdout)
    words = "--warm-start", "old", "--output-mode", "json", "--soln-sep", ""
    m = json.loads(minizinc(*words, model=model.format(rows, columns)).stdout)["m"]
    common = [(i, j) for i in range(min(3, rows)) for j in range(min(4, columns))]
    assert [m[i][j] for i, j in common] == [10 * i + j + 11 for i, j in common]


def test_enums_in_a_model_that_has_changed(minizinc, tmp_path):
    (tmp_path / "old").write_text("x = [C, A, B, C, A, C];\n")
    model = "enum E = {A, B, C}; array [1..6] of var E: x;\n"
    model += "constraint x[2] < x[3] /\\ x[3] < x[1] /\\ x[6] < x[1] /\\ x[6] > x[2];"
    assert "x = [C, A, B, C, A, B];" in minizinc("--warm-start", "old", model=model).stdout


OLD, NEW = "x = [1, 2];\ny = 3;\n", "x = [4, 5];\ny = 16;\n"
AS_JSON = '{\n  "x" : [4, 5],\n  "y" : 16\n}\n'
MESSAGE = json.dumps({"type": "solution", "output": {"dzn": NEW}}) + "\n"
LINE = "----------\n"


@pytest.mark.parametrize(
    "text",
    [
        NEW,
        "x = [4, 5]\ny = 16",
        OLD + NEW,
        OLD + NEW + "x = [7, 8];\n",
        OLD + LINE + NEW,
        f"% x = [0, 0];\n{OLD}{LINE}{NEW}% y = 0;\n{LINE}==========\n%%%mzn-stat: y=9\n",
        f"Running model.mzn\n{NEW}{LINE}Finished in 80msec.",
        '{"x": [1, 2], "y": 3}\n' + LINE + AS_JSON + LINE + "==========\n",
        '[{"x": [1, 2], "y": 3}, {"x": [4, 5], "y": 16}]',
        MESSAGE + '{"type": "status", "status": "OPTIMAL_SOLUTION"}\n',
    ],
)
@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_the_last_solution_counts(text, encoding, newline):
    saved = last_solution(text.replace("\n", newline).encode(encoding))
    assert {name: entry.words for name, entry in saved.items()} == {"x": ["4", "5"], "y": ["16"]}


@pytest.mark.parametrize("whole", [NEW + LINE, AS_JSON + LINE, MESSAGE])
def test_a_solution_that_is_cut_off_does_not(whole):
    later = whole.replace("4", "7").replace("16", "28")
    for end in range(later.index("28") + 2):
        saved = last_solution((whole + later[:end]).encode())
        assert [entry.words for entry in saved.values()] == [["4", "5"], ["16"]]


@pytest.mark.parametrize(
    ("text", "name", "index_sets", "wanted"),
    [
        ("x = [0: 5, 1: 6, 2: 7];", "x", "1..4", {0: "6", 1: "7"}),
        ("x = array1d(3..5, [5, 6, 7]);", "x", "1..4", {2: "5", 3: "6"}),
        ('{"x": [5, 6]}', "x", "0..3", {0: "5", 1: "6"}),
        ("x = [| 2: 3: | 1: 5, 6 | 2: 7, 8 |];", "x", "1..2, 1..2", {1: "5", 3: "7"}),
        ("x = [| 5, 6 |];", "X_INTRODUCED_0_", "1..4", {0: "5", 1: "6"}),
        ("X_INTRODUCED_9_ = [5, 6];", "X_INTRODUCED_0_", "1..4", {0: "5", 1: "6"}),
        ("y = [5, 6, 7, 8];", "x", "1..4", {}),
        ("x = 5;", "x", "1..4", {}),
    ],
)
def test_elements_meet_by_index(text, name, index_sets, wanted):
    source = f"array [1..4] of var 1..9: {name} :: output_array([{index_sets}]); solve satisfy;"
    model = read_bytes(source.encode(), "model")
    found = matches(model, targets_of(model, ()), last_solution(text.encode()))
    assert {x.variable: word for _, pairs in found for x, word in pairs} == wanted


def tour(n, *constraints):
    lines = [f"var 1..{n}: x{i};" for i in range(n)]
    xs = ", ".join(f"x{i}" for i in range(n))
    weights = [i * 7 % 11 for i in range(n)]
    lines += [
        "var 0..99999: cost :: output_var;",
        f"array [1..{n}] of var int: x :: output_array([1..{n}]) = [{xs}];",
        "constraint fzn_all_different_int(x);",
        f"constraint int_lin_eq({[*weights, -1]}, [{xs}, cost], 0);",
        *[f"constraint {each};" for each in constraints],
    ]
    return "\n".join([*lines, "solve :: int_search(x, input_order, indomain_min) minimize cost;"])


ORDER = [i * 5 % 12 + 1 for i in range(12)]


@pytest.mark.parametrize(
    "keywords",
    [{}, {"free_search": True}, {"parallel": 2}, {"no_learning": True}, {"no_presolve": True}],
    ids=str,
)
@pytest.mark.parametrize("is_problem", [False, True])
def test_the_first_solution_is_the_files(tmp_path, keywords, is_problem):
    (tmp_path / "model.fzn").write_text(tour(12))
    (tmp_path / "old").write_text(f"x = {ORDER};")
    keywords = keywords | {"warm_start": tmp_path / "old", "intermediate": True}
    keywords["on_progress"] = lambda progress: progress.solutions > 1
    if is_problem:
        result = Problem.read(tmp_path / "model.fzn").solve(**keywords)
    else:
        result = solve(tmp_path / "model.fzn", **keywords)
    assert result.solutions[0]["x"] == ORDER
    assert result.objective < result.solutions[0].objective


def test_an_infeasible_start_is_mended_and_changes_no_answer(fzn_pysolver, tmp_path):
    (tmp_path / "old").write_text("x = [1, 6, 4, 99, 2, 3]; cost = 1; gone = 3;")
    model = tour(6, "int_ne(x0, 1)")
    done = fzn_pysolver("-i", "-v", "--warm-start", "old", model=model)
    assert "[5, 6, 4, 1, 2, 3]" in done.stdout.partition("---")[0]
    assert "read 8 values, matched 7, 1 of them outside their domains; skipped some of gone" in (
        done.stderr
    )
    assert "kept 4 of 8" in done.stderr
    cold = fzn_pysolver(model=model).stdout
    assert re.findall(r"cost.*|=====", done.stdout)[-3:] == re.findall(r"cost.*|=====", cold)
    refuted = fzn_pysolver("--warm-start", "old", model=tour(6, "int_le(cost, 50)"))
    assert refuted.stdout == "=====UNSATISFIABLE=====\n"


def test_a_value_that_leaves_a_hard_rest_is_let_go(tmp_path):
    """With `tight`, the pigeons lack a hole, which takes long to prove."""
    problem = Problem()
    tight, other = problem.bool_var("tight"), problem.int_var(0, 99, "other")
    sits = [[problem.bool_var() for _ in range(12)] for _ in range(12)]
    problem.add([problem.any(row) for row in sits], [~tight | ~row[0] for row in sits])
    for i, row in enumerate(sits):
        problem.add([~a | ~b for above in sits[:i] for a, b in zip(row, above, strict=True)])
    (tmp_path / "old").write_text('{"tight": true, "other": 42}')
    found = problem.solve(warm_start=tmp_path / "old", no_presolve=True).solutions[0]
    assert (found[tight], found[other]) == (False, 42)


@pytest.mark.filterwarnings("ignore:.*no value of the warm start fits")
@pytest.mark.parametrize("seed", range(40))
def test_no_start_changes_a_claim(tmp_path, seed):
    draw = random.Random(seed)
    rows = [
        f"int_lin_{draw.choice(['le', 'le', 'eq', 'ne'])}"
        f"({[draw.randint(-3, 3) for _ in range(6)]}, x, {draw.randint(-9, 9)})"
        for _ in range(draw.randint(1, 4))
    ]
    (tmp_path / "model.fzn").write_text(tour(6, *rows))
    values = draw.sample(range(1, 7), draw.randint(4, 6))
    (tmp_path / "old").write_text(f"x = {values}; _objective = {draw.randint(60, 140)};")
    cold = solve(tmp_path / "model.fzn")
    warm = solve(tmp_path / "model.fzn", warm_start=tmp_path / "old", free_search=seed % 2 == 0)
    assert (warm.status, warm.objective) == (cold.status, cold.objective)


def test_several_goals_start_from_the_file(fzn_pysolver, tmp_path):
    (tmp_path / "old").write_text("x = [3, 1, 4, 2];")
    goals = "solve :: goal_hierarchy([int_min_goal(x0), int_max_goal(x1)]) satisfy;"
    model = tour(4).rpartition("\n")[0] + goals
    done = fzn_pysolver("-i", "-v", "--warm-start", "old", model=model)
    assert "[3, 1, 4, 2]" in done.stdout.partition("---")[0]
    assert re.search(r"\[1, 4, ., .\]\);\n-+\n=+\n$", done.stdout)
    assert done.stderr.count("kept 4 of 4") == 1


def test_a_schedule_gives_way(tmp_path):
    problem = Problem()
    starts = [problem.int_var(0, 999, f"s{i}") for i in range(8)]
    problem.post("disjunctive", starts, [10] * 8)
    problem.add(starts[2] >= 21)
    problem.minimize(problem.max(starts))
    (tmp_path / "old").write_text("".join(f"s{i} = {10 * i};" for i in range(8)))
    result = problem.solve(warm_start=tmp_path / "old", intermediate=True)
    assert [0, 10, 21, 31, 41, 51, 61, 71] in [each[starts] for each in result.solutions[:2]]


def test_a_problem_takes_its_own_names_and_a_hint_wins(tmp_path):
    problem = Problem()
    xs = [problem.int_var(0, 99, f"x[{i}]") for i in range(3)]
    problem.add(xs[0] != xs[1])
    problem.solve()
    (tmp_path / "old").write_text(json.dumps({"x[0]": 40, "x[1]": 41, "x[2]": 42}))
    result = problem.solve(warm_start=tmp_path / "old", hint={xs[2]: 7})
    assert result.solutions[0][xs] == [40, 41, 7]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "has no solution"),
        (b"=====UNKNOWN=====\n", "has no solution"),
        (b'\x1f\x8b\x08\xff{"x": [', "has no solution"),
        (b"y = 3;", "outputs lack y"),
        (b"x = [77];", "outside its domain"),
    ],
)
def test_a_useless_file_gets_a_warning(tmp_path, data, message):
    (tmp_path / "model.fzn").write_text(tour(3))
    (tmp_path / "old").write_bytes(data)
    with pytest.warns(SolverWarning, match=f"old: .*{message}"):
        result = solve(tmp_path / "model.fzn", warm_start=tmp_path / "old")
    assert result.status == "OPTIMAL_SOLUTION"


def test_a_missing_file_is_an_error(tmp_path):
    (tmp_path / "model.fzn").write_text(tour(3))
    with pytest.raises(InputError, match="old: cannot read the warm start: No such file"):
        solve(tmp_path / "model.fzn", warm_start=tmp_path / "old")
