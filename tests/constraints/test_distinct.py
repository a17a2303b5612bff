"""What the catalogue cannot reach: long arrays, wide domains, and the MiniZinc library."""

from itertools import combinations, product
from random import Random

import pytest
from harness import Problem, solve

from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import InputError

HUGE = 10**18


def count_of(minizinc, model):
    done = minizinc("-a", model=f'include "globals.mzn";\n{model}')
    assert done.returncode == 0, done.stderr
    assert "==========" in done.stdout
    return done.stdout.count("----------")


def same_rows(native, decomposed):
    rows = solve(native.text(), all_solutions=True).rows
    assert rows
    assert sorted(rows) == sorted(solve(decomposed.text(), all_solutions=True).rows)


@pytest.mark.parametrize("strength", ["", "domain"])
def test_an_odd_clique_cannot_be_paired(strength):
    """Clauses alone would need exponentially many conflicts."""
    problem = Problem()
    xs = [problem.int_var([j for j in range(41) if j != i]) for i in range(41)]
    problem.post("pysolver_symmetric_all_different", xs, 0, annotation=strength)
    assert solve(problem.text()).rows == []


@pytest.mark.parametrize("strength", ["", "domain"])
@pytest.mark.parametrize("seed", range(3))
def test_a_large_graph_has_the_pairings_that_the_clauses_allow(strength, seed):
    random = Random(seed)
    edges = {(a, a ^ 1) for a in range(0, 24, 2)}
    edges |= {*random.sample(list(combinations(range(24), 2)), 24), (3, 3), (8, 8), (20, 20)}
    problems = Problem(), Problem()
    for problem, annotation in zip(problems, (strength, "value_propagation"), strict=True):
        near = [sorted({sum(edge) - a for edge in edges if a in edge}) for a in range(24)]
        xs = [problem.int_var(values) for values in near]
        problem.post("pysolver_symmetric_all_different", xs, 0, annotation=annotation)
    same_rows(*problems)


@pytest.mark.parametrize("strength", ["bounds", "domain"])
@pytest.mark.parametrize("seed", range(3))
def test_hall_sets_among_exempt_values_lose_no_solution(strength, seed):
    problems = Problem(), Problem()
    for problem, annotation in zip(problems, (strength, "value_propagation"), strict=True):
        random = Random(seed)
        domains = [range(v - random.randrange(2), v + random.choice((1, 1, 2))) for v in range(24)]
        xs = [problem.int_var(domain) for domain in [*domains, range(9, 15)]]
        problem.post("fzn_alldifferent_except", xs, IntSet.of([5, 12]), annotation=annotation)
    same_rows(*problems)


@pytest.mark.parametrize(
    ("name", "extreme"),
    [("pysolver_at_least_nvalue", max), ("pysolver_at_most_nvalue", min), ("fzn_nvalue", min)],
)
@pytest.mark.parametrize("seed", range(2))
def test_long_arrays_keep_the_assignments_with_an_extreme_count(name, extreme, seed):
    random = Random(seed)
    starts = [random.randrange(24) for _ in range(22)]
    domains = [range(start, start + 1 + (at < 12)) for at, start in enumerate(starts)]
    count = extreme(len(set(row)) for row in product(*domains))
    problem = Problem()
    problem.post(name, count, [problem.int_var(domain) for domain in domains], annotation="domain")
    expected = [row for row in product(*domains) if len(set(row)) == count]
    assert sorted(solve(problem.text(), all_solutions=True).rows) == expected


def test_a_long_inverse_has_the_same_solutions_at_each_strength():
    problems = Problem(), Problem()
    for problem, annotation in zip(problems, ("domain", ""), strict=True):
        random = Random(0)
        xs = [problem.int_var(sorted({at, random.randrange(24)})) for at in range(24)]
        ys = [problem.int_var(range(5, 29)) for _ in range(24)]
        problem.post("pysolver_inverse", xs, 5, ys, 0, annotation=annotation)
    same_rows(*problems)


def test_too_few_values_are_found_by_matching():
    problem = Problem()
    xs = [problem.int_var(range(20)) for _ in range(30)]
    xs += [problem.int_var(range(100)) for _ in range(10)]
    problem.post("pysolver_at_least_nvalue", 31, xs)
    assert solve(problem.text()).rows == []


def test_few_values_do_not_step_through_a_cycle():
    text = f"""var 1..{HUGE}: x; var 1..{HUGE}: y;
        constraint fzn_nvalue(2, [x, y, 0]);
        constraint int_lt(x, y);
        solve satisfy;"""
    assert solve(text).rows == []


@pytest.mark.parametrize(
    "call",
    [
        "fzn_nvalue(2, [x, y, z])",
        f"fzn_alldifferent_except([x, y, x, z], 5..{HUGE})",
        f"fzn_alldifferent_except_reif([x, y, z], {-HUGE}..5, false)",
        "pysolver_inverse([x, y], 7, [z, 7], -3)",
        "pysolver_inverse_in_range_reif([x, y], 7, [z], -3, false)",
        "pysolver_symmetric_all_different_reif([x, y, z], 4, false)",
    ],
)
def test_unbounded_variables_are_accepted(call):
    text = f"var int: x; var int: y; var int: z; constraint {call}; solve satisfy;"
    assert len(solve(text).rows) == 1


def test_indices_beyond_the_widest_value_are_refused():
    text = f"var 0..1: x; constraint pysolver_inverse([x, 0], {2**63 - 2}, [x, 1], 0);"
    with pytest.raises(InputError, match="the indices from"):
        solve(text + "solve satisfy;")


ENUMS = "enum A = {A1, A2, A3}; array [A] of var -1..2: f; array [0..2] of var A: g;"
OPTIONAL = "array [0..1] of var opt 3..6: f; array [4..6] of var opt 0..1: g;"


@pytest.mark.parametrize(
    ("model", "count"),
    [
        (f"{ENUMS} constraint inverse(f, g);", 6),
        (f"{ENUMS} constraint not inverse(f, g);", 4**3 * 3**3 - 6),
        (f"{ENUMS} constraint inverse_in_range(f, g);", 6),
        (f"{OPTIONAL} constraint inverse(f, g);", 13),
        (f"{OPTIONAL} constraint not inverse(f, g);", 5**2 * 3**3 - 13),
        ("array [-1..2] of var -2..2: x; constraint symmetric_all_different(x);", 10),
        ("array [0..2] of var 0..2: x; var bool: b; constraint b -> inverse(x, x);", 27 + 4),
        ("array [1..3] of var opt 0..1: x; constraint all_different(x);", 13),
        ("array [1..3] of var opt 1..2: x; constraint not all_different(x);", 27 - 13),
        ("array [1..3] of var 0..2: x; var bool: b; constraint b -> alldifferent_except_0(x);", 40),
        ("array [1..2, 0..1] of var 1..3: x; constraint nvalue(x) = 2;", 42),
        ("array [1..0] of var 1..3: x; var 0..1: n; constraint nvalue(n, x) /\\ inverse(x, x);", 1),
    ],
)
def test_the_library_keeps_index_sets_enums_and_absent_values(minizinc, model, count):
    assert count_of(minizinc, model) == count
