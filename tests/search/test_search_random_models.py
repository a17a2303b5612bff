"""Whole searches against brute force."""

from itertools import pairwise

import pytest
from harness import Draw, scaled, solve
from harness.models import random_model
from harness.solving import check_all_solutions, random_search, reporting

SETTINGS = {
    "annotated": {},
    "free": {"free_search": True},
    "tiny database": {"capacity": 1},
}


@pytest.fixture(params=SETTINGS)
def options(request):
    return SETTINGS[request.param]


def draws(*key):
    return [(f"{key}/{turn}", Draw(f"{key}/{turn}")) for turn in range(scaled(60))]


@pytest.mark.parametrize("hidden", [0, 0.5])
def test_each_visible_assignment_comes_once(options, hidden):
    failures = 0
    for seed, draw in draws(options, hidden):
        random_model(draw, hidden)
        text = draw.problem.text(random_search(draw, draw.problem.variables))
        with reporting(text, seed):
            run = check_all_solutions(draw.problem, text, **options)
        failures += run.solver.statistics()["failures"]
    assert failures > scaled(20)


def test_one_solution_is_found_if_there_is_any(options):
    for seed, draw in draws(options):
        random_model(draw)
        text = draw.problem.text(random_search(draw, draw.problem.variables))
        with reporting(text, seed):
            run, expected = solve(text, **options), draw.problem.solutions()
            assert len(run.rows) == min(1, len(expected))
            assert set(run.rows) <= set(expected)
            assert run.solver.exhausted == (not expected)


@pytest.mark.parametrize(("method", "sign"), [("minimize", -1), ("maximize", 1)])
def test_solutions_improve_up_to_the_optimum(options, method, sign):
    for seed, draw in draws(options, method):
        problem = draw.problem
        x, y = draw.sample(random_model(draw), 2)
        objective = x
        if draw.boolean():
            objective = problem.int_var(3 * a - b for a in x.values for b in y.values)
            problem.post("int_lin_eq", [3, -1, -1], [x, y, objective], 0)
        text = problem.text(random_search(draw, problem.variables), f"{method} {objective}")
        with reporting(text, seed):
            run = solve(text, **options)
            values = [sign * row[objective.index] for row in run.rows]
            possible = sorted(sign * row[objective.index] for row in problem.solutions())
            assert all(a < b for a, b in pairwise(values))
            assert values[-1:] == possible[-1:]
            assert run.solver.exhausted
