"""Cases at the edges of the float functions, which random rounds seldom reach."""

from math import pi

import pytest
from harness.solving import read

from fzn_solver.api import Options, Solver


def outcome(declarations, calls, goal="satisfy"):
    """The first variable's last value or None, and whether the search was complete."""
    items = [f"var {part};" for part in declarations.split(";")]
    items += [f"constraint {call};" for call in calls.split(";")]
    model = read("\n".join([*items, f"solve {goal};"]))
    solver = Solver(model, Options(), lambda warning: None)
    solutions = list(solver.solutions(lambda: solver.engine.work() > 10**7))
    return solutions[-1].value(model, 0) if solutions else None, solver.exhausted


@pytest.mark.parametrize(
    ("declarations", "calls", "goal", "optimum"),
    [
        ("int: n", "float_floor(3e13, n)", "minimize n", 3 * 10**13),
        ("int: n", "float_floor(2.9999999999999996, n)", "maximize n", 2),
        ("int: n", "float_round(-2.5, n)", "maximize n", -3),
        ("int: n; 1e13..2e13: x", "float_ceil(x, n)", "minimize n", 10**13),
        ("0..9: n; float: x", "float_floor(x, n); float_sqrt(9.0, x)", "minimize n", 3),
        ("float: x", "float_times(x, x, 2.0)", "minimize x", -(2**0.5)),
        ("float: y", "float_pow(-2.0, y, -8.0)", "maximize y", 3),
        ("float: y", "float_sin(1e22, y)", "maximize y", -0.8522008497671888),
        ("0.0..100.0: x", "float_cos(x, -1.0)", "maximize x", 31 * pi),
        ("1.0..9.0: x", "float_tan(x, 1.0)", "minimize x", 1.25 * pi),
    ],
)
def test_an_optimum_is_proved(declarations, calls, goal, optimum):
    assert outcome(declarations, calls, goal) == (pytest.approx(optimum, abs=1e-4), True)


@pytest.mark.parametrize(
    ("declarations", "calls"),
    [
        ("float: y", "float_pow(-2.0, y, 8.0)"),
        ("0.5..1.0: x; 0.0..1e300: y", "float_pow(x, y, 2.0)"),
        ("float: y; float: z", "float_pow(0.0, y, z); float_lt(0.0, y); float_lt(0.0, z)"),
        ("float: y; float: z", "float_div(0.0, y, z); float_lt(0.0, z)"),
        ("float: y", "float_div(1.0, y, 0.0)"),
        ("-1..1: n; float: x; float: y", "int2float(n, x); float_pow(x, y, 4.0)"),
        ("float: x", "float_exp(x, 0.0)"),
        ("float: y", "float_atanh(1.0, y)"),
        ("float: x; float: y", "float_times(x, y, 1.0); float_plus(x, y, 1.0)"),
    ],
)
def test_there_is_no_solution(declarations, calls):
    assert outcome(declarations, calls) == (None, True)


def test_a_quotient_is_not_judged_by_its_product():
    x, _ = outcome("-11.500000001..8.5: x; -21.0..4.0: y", "float_div_reif(x, y, 11.5, true)")
    assert x


def test_an_overflow_is_no_solution():
    assert outcome("float: x", "float_exp(x, x)")[0] is None


def test_products_with_a_discrete_factor_are_left_to_the_linear_programme():
    count = 6
    parts = [f"0..1: n{i}; float: f{i}; 0.0..9.0: x{i}; float: z{i}" for i in range(count)]
    calls = [f"int2float(n{i}, f{i}); float_times(f{i}, x{i}, z{i})" for i in range(count)]
    calls += [f"float_lin_le([1.0, 1.0], [x{i}, x{(i + 1) % count}], 7.0)" for i in range(count)]
    zs = ", ".join(f"z{i}" for i in range(count))
    calls.append(f"float_lin_eq({[1.0] * count + [-1.0]}, [{zs}, total], 0.0)")
    found = outcome(";".join(["float: total", *parts]), ";".join(calls), "maximize total")
    assert found == (pytest.approx(21), True)
