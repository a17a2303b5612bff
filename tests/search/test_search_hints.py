"""Warm starts and `relax_and_reconstruct` steer the search, and never change the answer."""

from itertools import pairwise

import pytest
from harness import Draw, Problem, scaled, solve
from harness.models import random_model
from harness.solving import check_all_solutions, random_search, reporting

from fzn_solver.search.runs import HINT_CONFLICTS


@pytest.mark.parametrize("free", [False, True])
def test_a_feasible_hint_is_the_first_solution(free):
    for seed in range(scaled(30)):
        draw = Draw(seed)
        problem = draw.problem
        xs = random_model(draw)
        if rows := problem.solutions():
            row = draw.choice(rows)
            hints = ", ".join(
                f"warm_start([{x}], [{str(bool(value)).lower() if x.is_bool else value}])"
                for x, value in zip(problem.variables, row, strict=True)
            )
            search = f"{random_search(draw, xs)} :: warm_start_array([{hints}])"
            with reporting(problem.text(search), seed):
                assert solve(problem.text(search), free_search=free).rows == [row]


def test_partial_and_wrong_hints_lose_nothing():
    for seed in range(scaled(30)):
        draw = Draw(seed)
        problem = draw.problem
        xs = random_model(draw)
        hinted = draw.choices(xs, k=3)
        values = [draw.choice([*x.values, 99]) for x in hinted]
        search = f":: warm_start({hinted}, {values[: draw.randint(2, 3)]})"
        search += f" :: relax_and_reconstruct({xs}, {draw.choice((0, 50, 100))})"
        search += random_search(draw, xs)
        with reporting(problem.text(search), seed):
            check_all_solutions(problem, problem.text(search))
            run = solve(problem.text(search, f"maximize {xs[0]}"), free_search=draw.boolean())
            assert run.solver.exhausted
            best = sorted(row[0] for row in problem.solutions())[-1:]
            assert [row[0] for row in run.rows[-1:]] == best


def test_a_hint_into_a_hard_dead_end_is_dropped():
    """With b, 14 pigeons need 13 holes."""
    problem = Problem()
    b = problem.bool_var()
    xs = [problem.int_var(range(13)) for _ in range(14)]
    for at, x in enumerate(xs):
        for y in xs[:at]:
            problem.post("int_ne_imp", x, y, b)
    search = f":: warm_start([{b}], [true]) :: bool_search([{b}], input_order, indomain_min)"
    run = solve(problem.text(search), check_reasons=False)
    assert run.rows[0][0] == 0
    assert 0 < run.solver.statistics()["failures"] < 2000


def test_a_neighbourhood_keeps_the_best_solution():
    problem = Problem()
    xs = [problem.int_var(range(2)) for _ in range(30)]
    total = problem.int_var(range(31))
    problem.post("int_lin_eq", [1] * 30 + [-1], [*xs, total], 0)
    search = f":: int_search({xs}, input_order, indomain_random)"
    search += f" :: relax_and_reconstruct({xs}, 100)"
    rows = solve(problem.text(search, f"maximize {total}")).rows
    assert rows[-1][-1] == 30
    for row, following in pairwise(rows[:4]):
        assert sum(a != b for a, b in zip(row[:-1], following[:-1], strict=True)) == 1


def test_hints_for_sets_and_floats(minizinc):
    model = """var set of 1..9: s; var 0.0..9.0: f; var 1..9: i;
    constraint card(s) = i /\\ f <= 2 * i;
    solve :: warm_start_array([warm_start([s], [{2, 7}]), warm_start([f], [3.25])]) satisfy;"""
    done = minizinc(model=model)
    assert done.stdout.replace(" ", "").splitlines()[:3] == ["s={2,7};", "f=3.25;", "i=2;"]
    assert not done.stderr


@pytest.mark.parametrize("options", [{}, {"free_search": True}, {"learning": False}])
@pytest.mark.parametrize(
    ("search", "first"),
    [
        ("seq_search([X, warm_start([y], [1]), Y])", (1, 3)),
        ("seq_search([warm_start([y], [1]), X, Y])", (2, 1)),
        ("seq_search([X, warm_start_array([warm_start([y], [2])]), Y])", (1, 2)),
        ("seq_search([X, seq_search([Y, warm_start([y], [2])])])", (1, 3)),
        ("seq_search([X, Y]) :: warm_start([y], [1])", (2, 1)),
    ],
)
def test_a_hint_takes_its_turn_in_a_sequence(search, first, options):
    search = search.replace("X", "int_search([x], input_order, indomain_min)")
    search = search.replace("Y", "int_search([y], input_order, indomain_max)")
    text = f"var 1..3: x; var 1..3: y; constraint int_ne(x, y); solve :: {search} satisfy;"
    assert solve(text, **options).rows == [first]


def test_a_hint_waits_for_a_hard_phase_and_is_dropped_after_its_own_dead_end():
    problem = Problem()
    a, b, y = problem.bool_var(), problem.bool_var(), problem.int_var(range(9))
    holes = []
    for guard, count in ((a, 8), (b, 13)):
        holes.append(xs := [problem.int_var(range(count)) for _ in range(count + 1)])
        for at, x in enumerate(xs):
            for other in xs[:at]:
                problem.post("int_ne_imp", x, other, guard)
    hard = f"bool_search([{a}], input_order, indomain_max), "
    hard += f"int_search({holes[0]}, random_order, indomain_random)"
    rest = f"int_search([{b}, {y}], input_order, indomain_min)"
    for hint, first in ((f"[{y}], [5]", (0, 0, 5)), (f"[{b}], [true]", (0, 0, 0))):
        search = f":: seq_search([{hard}, warm_start({hint}), {rest}])"
        run = solve(problem.text(search), check_reasons=False)
        assert run.rows[0][:3] == first
        assert run.solver.statistics()["failures"] > HINT_CONFLICTS
