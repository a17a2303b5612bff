import pytest

from fzn_solver.tools.bench import scoring
from fzn_solver.tools.bench.records import Instance, Run


def run(status, objective=None, seconds=20.0, verdict="checked"):
    solution = "" if status in ("optimal", "satisfied") else None
    verdict = "none" if solution is None else verdict
    claims = {"objective": objective, "solution": solution, "verdict": verdict}
    return Run("i", "", "e", status, seconds, **claims, verdict_reason="because")


def judged(method, *runs):
    return scoring.judge(Instance("i", "m", None, [], "", method, {}), list(runs))


@pytest.mark.parametrize(
    ("method", "ours", "theirs", "complete", "incomplete", "exact"),
    [
        ("min", run("satisfied", 3), run("satisfied", 4), 1, 1, 1),
        ("max", run("satisfied", 3), run("satisfied", 4), 0, 0, 0),
        ("min", run("satisfied", 3), run("satisfied", None), 1, 1, 1),
        ("max", run("satisfied", 2**60 + 1), run("satisfied", 2**60), 1, 1, 1),
        ("min", run("satisfied", 1.0), run("satisfied", 1.0000001), 0.5, 0.5, 0.5),
        ("min", run("optimal", 3, 5.0), run("satisfied", 3), 1, 0.8, 1),
        ("min", run("optimal", 3, 1.9), run("optimal", 3, 3.1), 0.75, 0.75, 0.62),
        ("sat", run("satisfied", None, 0.1), run("satisfied", None, 0.9), 0.5, 0.5, 0.9),
        ("sat", run("unsatisfiable", None, 0.5), run("unsatisfiable", None, 2.0), 1, 1, 0.8),
        ("sat", run("unsatisfiable"), run("unknown"), 1, 1, 1),
        ("min", run("satisfied", 9), run("optimal", 1, verdict="wrong"), 1, 1, 1),
        ("min", run("satisfied", 3), run("optimal", 4, 1.0), 1, 1, 1),
    ],
)
def test_points(method, ours, theirs, complete, incomplete, exact):
    a, b = judged(method, ours, theirs)
    for rules, expected in (
        ({}, complete),
        ({"proofs": False}, incomplete),
        ({"exact": True}, exact),
    ):
        assert scoring.points(a, b, **rules) == pytest.approx(expected)
        assert scoring.points(b, a, **rules) == pytest.approx(1 - expected)


def test_no_answer_scores_nothing_even_against_none():
    a, b = judged("min", run("unknown"), run("error"))
    assert scoring.points(a, b) == scoring.points(b, a) == 0


@pytest.mark.parametrize("claim", [run("optimal", 4), run("unsatisfiable")])
def test_only_a_checked_solution_refutes_a_proof(claim):
    def against(verdict):
        outcome, _ = judged("min", claim, run("satisfied", 3, verdict=verdict))
        return bool(outcome.wrong), bool(outcome.doubt)

    assert against("checked") == (True, False)
    assert against("unchecked") == (False, True)
    assert against("wrong") == (False, False)


def test_float_optima_may_differ_by_their_tolerance():
    assert not judged("min", run("optimal", 1.00001), run("optimal", 1.0))[0].wrong
    assert judged("min", run("optimal", 1.01), run("optimal", 1.0))[0].wrong
