"""What `pysolver explain` makes of a model's text, and what it prints."""

import json
import re

import pytest

from fzn_solver.budget.budget import Budget
from fzn_solver.flatzinc import writing
from fzn_solver.model.culprits import Culprit, Instance, listed
from fzn_solver.model.editor import Editor
from fzn_solver.model.question import Assumption
from fzn_solver.search.explanation import mus, oracle
from fzn_solver.solver import relaxing

X = "array [1..3] of var 1..3: x;\n"


def instances(explain, text):
    conflict = json.loads(explain(X + text, "--json").out)["conflict"]
    return [each["instances"] for each in conflict]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x[1] > 0 /\\ x[2] > 3", ["x[2] > 3"]),
        ("x[1] > 3 /\\ x[2] > 3 \\/ x[3] > 3", []),
        ("x[1] > 0 /\\ x[2] > 0 -> x[3] > 3", []),
        ("x[1] > 0 /\\ let { var 4..5: y } in x[1] = y /\\ true", []),
        ("not forall (i in 1..3) (x[i] > 0)", []),
        ("forall (i in 1..3) (x[i] > i) \\/ false", []),
        ("(forall (i in 2..3) (x[i] > i)) :: domain", ["i = 3"]),
        ("forall (i, j in 1..3 where i + j = 6) (x[i] != x[j])", ["i = 3, j = 3"]),
        (
            "let { int: k = 2 } in forall (i in 1..3) (x[i] < k * i + 1 /\\ x[i] > i)",
            ["i = 3: x[i] > i"],
        ),
        ("let { var 1..3: y; constraint y > 3 } in forall (i in 1..3) (x[i] <= y)", []),
        ('forall (i in 1..3) ((x[i] > i) :: "rule \\(i + 1)")', ["i = 3: rule 4"]),
        ("if x[1] > 3 then true elseif true then x[2] > 3 else false endif", ["x[2] > 3"]),
        (
            "forall (b in [x[1] > 3]) (true) /\\ forall ([x[1] > 4, true])",
            ["forall ([x[1] > 4, true])"],
        ),
        ("forall (i in 1..4) (x[i] > 0) % x[4] is undefined\n", ["i = 4"]),
        ("/* ; */ 1 > 2", []),
        ("x[1] > 3 % \r /\\ true\n", []),
        ("\u2200 (i \u2208 1..3) (x[i] > 0 \u2227 x[i] > i)", ["i = 3: x[i] > i"]),
        ("forall ([i: x[i] > i | i in 1..3])", ["i = 3"]),
        ("forall (v in x[2..2]) (v > 3)", ["v = x[2]"]),
        ("redundant_constraint(forall (i in 1..3) (x[i] > i))", ["i = 3"]),
        ('assert(true, "a, b", forall (i in 1..3) (x[i] > i))', ["i = 3"]),
    ],
)
def test_only_what_must_all_hold_is_taken_apart(explain, text, expected):
    assert instances(explain, f"constraint {text};") == [expected]


@pytest.mark.parametrize("rest", ["\u2192 false", "\u2190 false", "\u2194 false", "\u2228 true"])
def test_unicode_operators_keep_their_precedence(explain, rest):
    text = X + f"constraint x[1] > 3 /\\ x[2] > 0 {rest};"
    assert explain(text).out == "The model has a solution.\n"


def test_a_name_is_interpolated_outside_the_generators(explain):
    text = X + 'int: n = 7;\nconstraint :: "rule \\(n)" forall (n in 1..3) (x[n] > n);'
    assert explain(text).out.splitlines()[1:] == ["m.mzn:3:1: rule 7, for n = 3"]


def test_a_repair_shows_tabs_and_ignores_a_checker(explain, tmp_path):
    (tmp_path / "m.mzc.mzn").write_text("array [1..3] of int: x;")
    text = X + 'output ["a\\tb"];'
    assert explain(text, "m.mzc.mzn", "--relax").out.splitlines()[1].split() == ["a", "b"]


def test_as_a_solver_of_minizinc(minizinc):
    model = X + 'int: k;\nconstraint :: "big" x[1] > k;\nconstraint x[1] < 2;'
    words = ["--json-stream", "-s", "-D", "k = 2", "--relax", "--keep", "", "--keep", "big"]
    printed = minizinc(*words, model=model, solver="pysolver-explain").stdout
    traces = [json.loads(line)["message"] for line in printed.splitlines() if '"trace_exp"' in line]
    assert [(each["message"], each["location"]["firstLine"]) for each in traces] == [
        ("x[1] < 2", 4)
    ]


def test_a_stalled_repair_tries_other_constraints(explain, monkeypatch):
    class Stalling(relaxing.Solver):
        """The first search ends at its only solution, with no bound."""

        bound = None

        def __init__(self, model, *rest):
            if not started:
                y = model.term(model.outputs[0].term)
                writing.add_fact(Editor(model), Assumption(y.variable, "=", 1))
            started.append(self)
            super().__init__(model, *rest)

    started = []
    monkeypatch.setattr(relaxing, "Solver", Stalling)
    text = "var 1..9: y;\nconstraint forall (i in 1..3) (y > i);\nconstraint y < 2;"
    answer = json.loads(explain(text, "--relax", "--json").out)
    assert [each["text"] for each in answer["repair"]] == ["y < 2"]
    assert not answer["instances_minimal"]


def test_places_in_included_files_and_data(explain, tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/a b.mzn").write_text('include "c.mzn";\n  constraint x[1] >= low;')
    (tmp_path / "sub/c.mzn").write_text("int: low; int: high;")
    (tmp_path / "more.mzn").write_text("constraint\n  x[1] <= high; % the limit\n")
    (tmp_path / "d.json").write_text('{"low": 3}')
    lines = explain(X + 'include "sub/a b.mzn";', "more.mzn", "-D", "high = 2", "d.json").out
    assert lines.splitlines()[1:] == ["more.mzn:1:1: x[1] <= high", "sub/a b.mzn:2:3: x[1] >= low"]


def test_names_stay_text(explain):
    text = X + 'constraint :: "say \\"no\\"\\n<b>\x1b[2J;" x[1] > 3;'
    assert explain(text).out.splitlines()[1:] == [r'm.mzn:2:1: say "no"\n<b>\x1b[2J;']
    assert json.loads(explain(text, "--json").out)["conflict"][0]["name"] == 'say "no"\n<b>\x1b[2J;'


def test_nothing_to_blame(explain):
    assert explain(X + "constraint x[1] > 2;").out == "The model has a solution.\n"
    assert explain(X, "--relax").out.startswith("Nothing need be given up:\nx = [")
    declared = X + "var 0..2: total = sum(x); constraint x[1] > 1;"
    assert "declarations conflict" in explain(declared).out
    assert "No repair exists" in explain(declared, "--relax").out


@pytest.mark.parametrize(
    "declarations",
    ["var int: a; var int: b;", "var float: a; var float: b;", "var 0.0..9.0: a; var 0..9: b;"],
)
def test_floats_and_integers_without_bounds(explain, declarations):
    text = declarations + "\nconstraint a >= 1; constraint a + 1 <= b;\nconstraint b <= a;"
    assert re.findall(r"m.mzn:(\S+):", explain(text).out) == ["2:20", "3:1"]


def test_a_constraint_without_a_reified_form_is_taken_as_given(explain):
    text = X + "predicate fzn_assume(array [int] of var bool: b);"
    text += "\nconstraint fzn_assume([x[1] > 2]);\nconstraint x[1] < 2;"
    printed = explain(text)
    assert "m.mzn:3:1: this constraint cannot be made optional" in printed.err
    assert printed.out.splitlines()[1:] == ["m.mzn:4:1: x[1] < 2"]


def test_counting_is_refuted_by_the_relaxation(explain, monkeypatch):
    monkeypatch.setattr(oracle, "STUBBORN", 2**62)
    text = """array [1..14, 1..13] of var 0..1: x;
    constraint :: "housed" forall (p in 1..14) (sum(x[p, ..]) >= 1);
    constraint :: "alone" forall (h in 1..13) (sum(x[.., h]) <= 1);"""
    assert explain(text).out.splitlines()[1:] == [
        "m.mzn:2:5: housed, for p in 1..14",
        "m.mzn:3:5: alone, for h in 1..13",
    ]


def test_a_limit_leaves_a_true_answer_that_says_what_it_is(explain, monkeypatch):
    text = (
        X + "constraint forall (i in 1..3) (x[i] > 2); constraint sum(x) < 9; constraint x[1] < 9;"
    )
    ask, seen = oracle.Oracle.ask, []
    for questions in range(12):
        asked = []
        monkeypatch.setattr(oracle.Oracle, "ask", lambda *a, n=asked: n.append(ask(*a)) or n[-1])
        monkeypatch.setattr(Budget, "is_spent", lambda _, n=asked, k=questions: len(n) >= k)
        lines = explain(text, status=int(not questions)).out.splitlines()
        seen.append((lines[0].rpartition("; ")[2], "iterations may not" in lines[-1]))
    assert [*dict.fromkeys(seen)] == [
        ("Neither a solution nor a conflict was found.", False),
        ("some may not be needed:", False),
        ("none can be left out:", True),
        ("none can be left out:", False),
    ]
    monkeypatch.setattr(mus, "_NARROWING", -(2**40))
    assert not json.loads(explain(text, "--json").out)["instances_minimal"]


def test_what_is_kept(explain):
    text = X + 'constraint :: "big" x[1] > 2;\nconstraint\n  x[1] < 2;'
    assert "m.mzn:3:1" in explain(text, "--relax", "--keep", "big").out
    for place in ("4", "m.mzn:3", "m.mzn:3:1"):
        assert "m.mzn:2:1: big" in explain(text, "--relax", "--keep", place).out
    assert "must stay conflict" in explain(text, "--relax", "--keep=big", "--keep=3").out


@pytest.mark.parametrize(
    ("text", "words", "complaint"),
    [
        ("constraint y > 1;", [], r"(?s)undefined identifier `y'.*m\.mzn:2"),
        ('constraint assert(false, "too few");', [], r"(?s)too few.*m\.mzn:2|m\.mzn:2.*too few"),
        ("", ["none.dzn"], "none.dzn: cannot read the data"),
        ('constraint :: "big" true;', ["--relax", "--keep", "bug"], 'did you mean "big"'),
        ("", ["--keep", "big"], "--keep is for --relax"),
    ],
)
def test_bad_input(explain, text, words, complaint):
    with pytest.raises(SystemExit, match=complaint) as raised:
        explain(X + text, *words)
    assert "mzn_copy" not in str(raised.value)


def test_the_manual_s_example(explain, pytestconfig):
    page = (pytestconfig.rootpath / "docs/explanations.md").read_text("utf-8")
    model = re.search(r"```minizinc\n(.*?)```", page, re.DOTALL)[1]
    runs = re.findall(r"\$ pysolver explain m\.mzn(.*)\n((?:[^$`].*\n)*)", page)
    assert len(runs) == 2
    for words, printed in runs:
        assert explain(model, *words.split()).out.startswith(printed)


def test_long_lists_fit_on_a_screen():
    scattered = [Instance((("i", str(i)), ("j", str(i * i)))) for i in range(99)]
    wide = [Instance((("name", f"Nurse{i}"),)) for i in range(99)]
    culprits = [Culprit("a", "m:1", "", scattered), Culprit(None, "m:2", "x" * 500, wide)]
    lines = listed(culprits, 6)
    assert len(lines) == 6 and max(map(len, lines)) < 160
    assert lines[4].endswith("j = 16, and 94 more such") and lines[5].endswith("... 99 in all}")
    assert listed(culprits * 9, 6)[-1] == "and 13 more constraints"
