"""Long searches, in which clauses are deleted and atoms recycled."""

from itertools import combinations, permutations

import pytest
from harness import Draw, Problem, scaled, solve
from harness.models import queens
from harness.solving import random_search, reporting


@pytest.mark.parametrize("seed", range(scaled(6)))
def test_a_tiny_database_loses_no_solution(seed):
    draw = Draw(seed)
    text = draw.problem.text(random_search(draw, queens(draw.problem, 8)))
    with reporting(text, seed):
        run = solve(text, capacity=2, all_solutions=True, free_search=seed % 2, check_reasons=False)
        assert len(run.rows) == len(set(run.rows)) == 92
        assert run.solver.search.learnts.reductions > 10


@pytest.mark.parametrize("free_search", [False, True])
def test_pigeons_do_not_fit(free_search):
    problem = Problem()
    xs = [problem.int_var(range(6)) for _ in range(7)]
    for x, y in combinations(xs, 2):
        problem.post("int_ne", x, y)
    text = problem.text(f":: int_search({xs}, dom_w_deg, indomain_median)")
    run = solve(text, capacity=2, free_search=free_search)
    assert run.rows == []
    assert run.solver.exhausted


def total_completion(order):
    now = total = 0
    for release, duration in order:
        now = max(now, release) + duration
        total += now - duration
    return total


@pytest.mark.parametrize("seed", range(scaled(12)))
def test_scheduling_on_wide_domains_with_recycled_atoms(seed):
    draw = Draw(seed)
    unit = draw.choice((10, 10**4, 10**12))
    jobs = [(draw.randrange(2 * unit), draw.randint(1, unit)) for _ in range(6)]
    pairs = list(permutations(range(len(jobs)), 2))
    starts = ", ".join(f"s{i}" for i in range(len(jobs)))
    orders = ", ".join(f"b{i}{j}" for i, j in pairs)
    lines = [f"var 0..{60 * unit}: total;"]
    lines += [f"var {release}..{9 * unit}: s{i};" for i, (release, _) in enumerate(jobs)]
    lines += [f"var bool: b{i}{j};" for i, j in pairs]
    for i, j in pairs:
        lines += [f"constraint int_lin_le_reif([1, -1], [s{i}, s{j}], {-jobs[i][1]}, b{i}{j});"]
        lines += [f"constraint bool_clause([b{i}{j}, b{j}{i}], []);"]
    lines += [f"constraint int_lin_eq({[-1] + [1] * len(jobs)}, [total, {starts}], 0);"]
    search = f"bool_search([{orders}], random_order, indomain_random)"
    search = f"seq_search([{search}, int_search([{starts}], smallest, indomain_min)])"
    text = "\n".join([*lines, f"solve :: {search} minimize total;"])
    with reporting(text, seed):
        run = solve(text, capacity=2, free_search=seed % 2, check_reasons=seed == 0)
        assert run.rows[-1][0] == min(map(total_completion, permutations(jobs)))
        assert run.solver.exhausted
        assert run.solver.search.learnts.reductions > 0
