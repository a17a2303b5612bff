"""What brute force on small domains cannot show: meanings, wide domains and long arrays."""

import pytest
from harness import WIDEST, solve

from fzn_solver.constraints.builtins.division import quotient_of, remainder_of
from fzn_solver.constraints.builtins.power import power_of
from fzn_solver.model.items import InputError


def _solutions(text, **options):
    run = solve(f"{text} solve satisfy;", all_solutions=True, check_reasons=False, **options)
    assert run.solver.exhausted
    return run


def _declare(**domains):
    return "".join(f"var {domain}: {name} :: output_var;" for name, domain in domains.items())


@pytest.mark.parametrize(
    ("x", "y", "quotient", "remainder"),
    [(7, 2, 3, 1), (-7, 2, -3, -1), (7, -2, -3, 1), (-7, -2, 3, -1), (1, 0, None, None)],
)
def test_division_truncates(x, y, quotient, remainder):
    assert (quotient_of(x, y), remainder_of(x, y)) == (quotient, remainder)


@pytest.mark.parametrize(
    ("x", "y", "power"),
    [(0, 0, 1), (0, -1, None), (2, -1, 0), (-1, -3, -1), (-1, -2, 1), (3, 39, 3**39)],
)
def test_powers_are_minizincs(x, y, power):
    assert power_of(x, y) == power


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ([f"int_times(x, x, {(10**9 + 7) ** 2})"], [-(10**9) - 7, 10**9 + 7]),
        (["int_times(x, x, 2)"], []),
        ([f"int_pow_fixed(x, 3, {-(10**18)})"], [-(10**6)]),
        ([f"int_pow(-3, x, {-(3**37)})"], [37]),
        ([f"int_abs(x, {10**18})"], [-(10**18), 10**18]),
        ([f"int_div(x, 3, {-(10**17)})"], [-3 * 10**17 - rest for rest in (2, 1, 0)]),
        ([f"int_div({10**18}, x, {10**17})"], [10]),
        ([f"int_mod(x, {4 * 10**18}, -5)"], [-8 * 10**18 - 5, -4 * 10**18 - 5, -5]),
        (["array_int_element(x, [5, 7, 5], 5)"], [1, 3]),
    ],
    ids=str,
)
def test_the_widest_domain_is_not_walked(constraints, expected):
    calls = "".join(f"constraint {call};" for call in constraints)
    run = _solutions(_declare(x=f"{-WIDEST}..{WIDEST}") + calls)
    assert sorted(row[0] for row in run.rows) == expected
    assert run.solver.engine.propagations < 10_000


@pytest.mark.parametrize(
    "calls",
    [
        "int_max(x, z, y); constraint int_lt(y, x)",
        "int_max(x, -1, y); constraint int_lt(x, y)",
        "int_abs(x, y); constraint int_lt(x, y)",
        "int_times(x, b, y); constraint int_lt(x, y)",
        "int_times(x, k, y); constraint int_lt(y, x)",
        "array_var_int_element(k, [x, z], y); constraint int_le(k, 1); constraint int_lt(x, y)",
    ],
)
def test_a_cycle_through_a_function_fails_at_once(calls):
    wide = f"0..{10**18}"
    run = _solutions(_declare(k="1..2", b="0..1", x=wide, y=wide, z=wide) + f"constraint {calls};")
    assert run.rows == []
    assert run.solver.engine.propagations < 10_000


@pytest.mark.parametrize(
    ("call", "count"),
    [
        ("int_times(k, k, x)", 3),
        ("int_times(x, x, k)", 2),
        ("int_div(x, 2, k)", 6),
        ("int_mod(k, 2, x)", 3),
        ("int_pow(k, k, x)", 3),
        ("int_abs(x, k)", 6),
        ("int_min(k, 2, x)", 3),
        ("array_int_element(x, [3, 9, 1], k)", 2),
        ("array_var_int_element(k, [k, 9, 1], x)", 3),
    ],
)
def test_an_unbounded_variable_gets_its_range_from_a_function(call, count):
    run = _solutions(_declare(k="1..3", x="int") + f"constraint {call};")
    assert (len(run.rows), run.warnings) == (count, [])


def test_a_ragged_matrix_is_refused():
    call = "constraint pysolver_int_element2d(x, x, 1, 1, 2, [1, 2, 3], x);"
    with pytest.raises(InputError, match="3 entries do not make rows of 2"):
        _solutions(_declare(x="1..2") + call)


@pytest.mark.parametrize(
    ("entries", "condition", "expected"),
    [
        ("[3, 1, 4, 1, 5, 9]", "= 1", {"0 3", "1 2"}),
        ("[3, i, 4, j, 5, 2]", "= 2", {"1 2", "1 4"}),
        ("[k = 5 | k in 1..6]", "", {"1 3"}),
        ("[i = 0, i = 1, false, j = 3, true, j = 4]", "", {"0 2", "1 3", "1 4"}),
        ("[{1}, {2}, {}, {1, 2}, {3}, {2}]", "= {2}", {"0 3", "1 4"}),
    ],
)
@pytest.mark.parametrize(
    ("shape", "access"),
    [("array2d(0..1, 2..4, {})", "[i, j]"), ("array1d(2..7, {})", "[3 * i + j]")],
)
def test_minizinc_keeps_index_sets(minizinc, shape, access, entries, condition, expected):
    model = f"""var -1..2: i; var 2..4: j; any: a = {shape.format(entries)};
        constraint a{access} {condition}; output ["\\(i) \\(j)"];"""
    finished = minizinc("-a", model=model)
    assert set(finished.stdout.splitlines()) == expected | {"-" * 10, "=" * 10}, finished.stderr
