"""Branch and bound at the extremes."""

import pytest
from harness import WIDEST, solve


@pytest.mark.parametrize("free_search", [False, True])
@pytest.mark.parametrize("reach", [10**6, 10**18, WIDEST])
@pytest.mark.parametrize(("method", "choice"), [("maximize", "min"), ("minimize", "max")])
def test_a_wide_objective_does_not_creep(method, choice, reach, free_search):
    sign = 1 if method == "maximize" else -1
    # The two sums bound x by a fifth of its range, but only once b is decided.
    text = f"""var {-reach}..{reach}: x; var bool: b; var bool: c;
        constraint bool_not(b, c);
        constraint int_lin_le_imp([{sign}], [x], {reach // 5}, b);
        constraint int_lin_le_imp([{sign}], [x], {reach // 7}, c);
        solve :: int_search([x], input_order, indomain_{choice}) {method} x;"""
    run = solve(text, free_search=free_search)
    assert run.rows[-1][0] == sign * (reach // 5)
    assert run.solver.exhausted
    assert len(run.rows) < 300


@pytest.mark.parametrize(("method", "best"), [("maximize", WIDEST), ("minimize", -WIDEST)])
def test_the_optimum_may_be_the_widest_value(method, best):
    run = solve(f"var {-WIDEST}..{WIDEST}: x; solve {method} x;")
    assert run.rows[-1] == (best,)
    assert run.solver.exhausted
    assert run.warnings == []


@pytest.mark.parametrize("objective", ["3", "y"])
def test_a_constant_objective_needs_one_solution(objective):
    run = solve(f"var 1..5: x; var 3..3: y; solve minimize {objective};")
    assert len(run.rows) == 1
    assert run.solver.exhausted


def test_the_objective_may_stand_for_a_comparison():
    text = """var 1..9: x; var bool: b; var 0..1: n;
        constraint int_le_reif(x, 4, b); constraint bool2int(b, n);
        solve :: int_search([x], input_order, indomain_max) maximize n;"""
    assert solve(text).rows == [(9, 0, 0), (4, 1, 1)]
