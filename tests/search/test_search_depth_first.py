"""Search without learning, and listing that switches between the two, against brute force."""

import weakref
from collections import Counter
from itertools import combinations, islice, pairwise

import pytest
from harness import Draw, scaled, solve
from harness.models import random_model
from harness.solving import check_all_solutions, random_search, read, reporting

from fzn_solver.api import Options, Solver
from fzn_solver.api.bare import translated
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.enumeration import backtracking, listing
from fzn_solver.search.worker import Worker

MODES = {
    "plain": {"learning": False},
    "switching": {},
    "switching, free": {"free_search": True},
}


@pytest.fixture
def restless(monkeypatch):
    """Stints, turns and slices so short that tiny models see many."""
    monkeypatch.setattr(listing, "_LEAST_STINT", 60)
    monkeypatch.setattr(listing, "_LEAD", 2)
    monkeypatch.setattr(listing, "_GROWTH", 200)
    monkeypatch.setattr(backtracking, "_SLICE", 20)
    monkeypatch.setattr(backtracking, "_TURN", 300)


def draws(*key):
    return [(f"{key}/{turn}", Draw(f"{key}/{turn}")) for turn in range(scaled(30))]


def queens(count):
    lines = [f"var 1..{count}: q{i} :: output_var;" for i in range(count)]
    for i, j in combinations(range(count), 2):
        lines += [f"constraint int_lin_ne([1,-1],[q{i},q{j}],{k});" for k in (i - j, 0, j - i)]
    return "\n".join(lines)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("hidden", [0, 0.5])
def test_each_visible_assignment_comes_once(restless, mode, hidden):
    failures = nogoods = 0
    for seed, draw in draws(mode, hidden):
        random_model(draw, hidden)
        text = draw.problem.text(random_search(draw, draw.problem.variables))
        with reporting(text, seed):
            figures = check_all_solutions(draw.problem, text, **MODES[mode]).solver.statistics()
        failures += figures["failures"]
        nogoods += figures["nogoods"]
    assert failures > nogoods
    assert (nogoods == 0) == (mode == "plain")


def test_value_literals_that_lag_lose_and_add_nothing(restless, monkeypatch):
    """The long clause on value literals is enforced only once they have caught up."""
    laggards = []
    find = listing.bound_driven
    monkeypatch.setattr(
        listing, "bound_driven", lambda *given: laggards.append(find(*given)) or laggards[-1]
    )
    for seed, draw in draws("lag"):
        problem = draw.problem
        xs = [problem.int_var(draw.sample(range(7), draw.randint(4, 6))) for _ in range(4)]
        problem.post("fzn_all_different_int", xs)
        problem.post(
            "int_lin_le", [draw.choice((-2, -1, 1, 3)) for _ in xs], xs, draw.randint(2, 9)
        )
        lits = [problem.bool_var(visible=draw.boolean()) for _ in range(3)]
        for x, lit in zip(xs, lits, strict=False):
            problem.post("int_eq_reif", x, x.values[2], lit)
        problem.post("bool_clause", lits, [])
        text = problem.text(random_search(draw, xs))
        with reporting(text, seed):
            check_all_solutions(problem, text, check_reasons=False)
    assert sum(map(len, laggards)) > len(laggards)


@pytest.mark.parametrize("mode", MODES)
def test_cubes_share_out_the_solutions(restless, mode):
    for seed, draw in draws(mode, "cubes"):
        xs = [x for x in random_model(draw, 0.3) if x.is_visible]
        if not xs:
            continue
        problem = draw.problem
        text = problem.text(random_search(draw, problem.variables))
        worker = Worker(read(text), translated(Options(all_solutions=True, **MODES[mode])), print)
        variables = worker.space.variables
        cubes = [[]]
        for x in draw.choices(xs, k=2):
            y, value = variables.var(x.index), draw.choice(x.values)
            cubes = [[*cube, side] for cube in cubes for side in [(y, value), (y ^ 1, 1 - value)]]
        rows = []
        for cube in cubes:
            for _ in worker.strategy.every(variables.outputs(), cube):
                assert all(worker.space.engine.bounds(y)[0] >= value for y, value in cube)
                solution = worker.solution()
                rows.append([solution[at] for at in range(len(problem.variables))])
            assert worker.strategy.exhausted
        with reporting(text, seed):
            assert Counter(problem.shown(rows)) == Counter(set(problem.shown(problem.solutions())))


def test_one_solution_is_found_if_there_is_any(restless):
    for seed, draw in draws("first"):
        random_model(draw)
        text = draw.problem.text(random_search(draw, draw.problem.variables))
        with reporting(text, seed):
            run, expected = solve(text, learning=False), draw.problem.solutions()
            assert len(run.rows) == min(1, len(expected))
            assert set(run.rows) <= set(expected)
            assert run.solver.exhausted == (not expected)
            assert run.solver.statistics()["nogoods"] == 0


@pytest.mark.parametrize(("method", "sign"), [("minimize", -1), ("maximize", 1)])
def test_branch_and_bound_improves_up_to_the_optimum(restless, method, sign):
    for seed, draw in draws(method):
        problem = draw.problem
        x, y = draw.sample(random_model(draw), 2)
        objective = problem.int_var(3 * a - b for a in x.values for b in y.values)
        problem.post("int_lin_eq", [3, -1, -1], [x, y, objective], 0)
        text = problem.text(random_search(draw, problem.variables), f"{method} {objective}")
        with reporting(text, seed):
            run = solve(text, learning=False)
            values = [sign * row[objective.index] for row in run.rows]
            possible = sorted(sign * row[objective.index] for row in problem.solutions())
            assert all(a < b for a, b in pairwise(values))
            assert values[-1:] == possible[-1:]
            assert run.solver.exhausted


def test_branch_and_bound_can_be_left_at_each_solution(restless):
    for seed, draw in draws("left"):
        problem = draw.problem
        x = draw.choice(random_model(draw))
        text = problem.text(random_search(draw, problem.variables), f"maximize {x}")
        worker = Worker(read(text), translated(Options(learning=False)), print)
        values = []
        while not worker.strategy.exhausted:
            for _ in islice(worker.strategy.improving(), 1):
                values.append(worker.solution().objective)
            worker.strategy.driver.return_to_root()
        with reporting(text, seed):
            assert values[-1:] == sorted(row[x.index] for row in problem.solutions())[-1:]


def test_listing_restarts_below_a_path_that_it_must_keep():
    """Each restart drops a brancher. The sanitized build sees if the trail still points into it."""
    search = "int_search([q0], input_order, indomain_min) :: restart_constant(1)"
    text = f"{queens(6)}\nsolve :: {search} satisfy;"
    run = solve(text, all_solutions=True, learning=False)
    assert len(run.rows) == len(set(run.rows)) == 4
    assert run.solver.statistics()["restarts"] > 1


def test_a_replaced_brancher_lives_until_the_root():
    class Watched(Brancher):
        pass

    search = Solver(read(queens(6) + "\nsolve satisfy;"), Options(), print).search
    search.branch_by(Watched())
    watched = weakref.ref(search.brancher)
    search.confine()  # opens a level
    search.branch_by(Brancher())
    assert watched() is not None
    search.assume([])
    assert watched() is None


def test_constant_restarts_still_finish():
    lines = [f"var 1..5: p{i};" for i in range(6)]
    lines += [f"constraint int_lin_ne([2,-2],[p{i},p{j}],0);" for i, j in combinations(range(6), 2)]
    text = "\n".join([*lines, "solve :: restart_constant(1) satisfy;"])
    run = solve(text, learning=False, presolve=False)
    assert run.solver.exhausted
    assert not run.rows
    whole = solve(text.replace(":: restart_constant(1)", ""), learning=False, presolve=False)
    restarted, tree = run.solver.statistics(), whole.solver.statistics()["failures"]
    assert restarted["restarts"] > 1
    assert restarted["failures"] < 32 * tree


def test_a_hint_is_followed():
    text = "var 1..9: x :: output_var; solve :: warm_start([x], [7]) satisfy;"
    assert solve(text, learning=False).rows == [(7,)]


def test_the_statistics_count_the_tree():
    text = "var 1..2: x :: output_var; var 1..2: y :: output_var; solve satisfy;"
    figures = solve(text, learning=False, all_solutions=True).solver.statistics()
    assert (figures["nodes"], figures["failures"], figures["peakDepth"]) == (6, 0, 2)


def test_stepping_through_a_domain_keeps_the_path_short():
    text = "var 1..3000: x :: output_var; solve satisfy;"
    run = solve(text, learning=False, all_solutions=True)
    assert run.rows == [(value,) for value in range(1, 3001)]
    assert run.solver.statistics()["peakDepth"] < 20


def test_learning_is_mostly_off_where_it_does_not_pay():
    run = solve(queens(10) + "solve satisfy;", all_solutions=True, check_reasons=False)
    figures = run.solver.statistics()
    assert len(set(run.rows)) == len(run.rows) == 724
    assert figures["nogoods"] < figures["failures"] / 4


def test_learning_returns_for_a_part_that_needs_it():
    """Past the easy solutions, 40 idle choices stand before a contradiction."""
    idle = [f"b{i}" for i in range(40)]
    lines = ["var bool: hard :: output_var;", "var 1..20000: x :: output_var;"]
    lines += [f"var bool: {name};" for name in [*idle, "p", "q"]]
    for positive, negative in [("p,q", ""), ("p", ",q"), ("q", ",p"), ("", ",p,q")]:
        lines.append(f"constraint bool_clause([{positive}], [hard{negative}]);")
    order = ",".join(["hard", "x", *idle, "p", "q"])
    lines.append(f"solve :: int_search([{order}], input_order, indomain_min, complete) satisfy;")
    run = solve("\n".join(lines), all_solutions=True, check_reasons=False, presolve=False)
    assert len(run.rows) == 20000
    assert run.solver.exhausted
    assert run.solver.statistics()["failures"] > run.solver.statistics()["nogoods"] > 0


def test_hall_intervals_wake_with_learning():
    """Past the easy solutions, 14 pigeons are to share 13 holes."""
    pigeons = [f"p{i}" for i in range(14)]
    lines = ["var bool: hard :: output_var;", "var 1..20000: x :: output_var;"]
    lines += [f"var 1..15: {name};" for name in pigeons]
    lines += [f"constraint int_le_imp({name}, 13, hard);" for name in pigeons]
    lines.append(f"constraint fzn_all_different_int([{','.join(pigeons)}]);")
    lines.append("solve :: int_search([hard, x], input_order, indomain_min, complete) satisfy;")
    run = solve("\n".join(lines), all_solutions=True, check_reasons=False, presolve=False)
    assert len(run.rows) == 20000
    assert run.solver.exhausted
