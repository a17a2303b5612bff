"""Only rounding errors are tolerated, whatever the offsets and the scales."""

import itertools
from fractions import Fraction
from math import pi, sqrt

import pytest

from floats.linear_models import solve
from fzn_solver.constraints.registry import all_forms

CLOCK = 1_700_000_000.0
DURATIONS = (0.5, 0.75, 0.25)


def flatzinc(declarations, calls, goal="satisfy"):
    items = [f"var {part};" for part in declarations.split(";")]
    items += [f"constraint {call};" for call in calls.split(";")]
    return "\n".join([*items, f"solve {goal};"])


def outcome(declarations, calls, goal="satisfy"):
    """The first variable's last value or None, and whether the search was complete."""
    run = solve(flatzinc(declarations, calls, goal), check_reasons=True)
    return run.rows[-1][0] if run.rows else None, run.solver.exhausted


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("float_le", (CLOCK + 1e-4, CLOCK)),
        ("float_eq", (1e-9, 0.0)),
        ("float_lin_le", ([1.0, -1.0, 1e9], [3.0, 2.999, 1.0], 1e9)),
        ("float_lin_eq", ([1e300, -1e300], [1e300, 1.000001e300], 0.0)),
        ("array_var_float_element", (1, [CLOCK], CLOCK + 1e-4)),
        ("float_max", (1e-9, 2e-9, 1e-9)),
        ("float_in", (CLOCK - 1e-4, CLOCK, 2 * CLOCK)),
        ("float_floor", (CLOCK - 1e-4, int(CLOCK))),
        ("float_floor", (1e15 - 0.5, 10**15)),
        ("float_times", (1e-9, 1e-9, 0.0)),
        ("float_sqrt", (4.0, 2.000000000001)),
        ("float_tan", (pi / 2, 0.0)),
        ("int2float", (10**12, 1e12 + 1)),
    ],
)
def test_the_check_refuses_more_than_a_rounding_error(name, arguments):
    assert all_forms()[name][len(arguments)].constraint.meaning(*arguments) is False


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("float_plus", (0.1, 0.2, 0.3)),
        ("float_sin", (pi, 0.0)),
        ("array_var_float_element", (1, [0.1 + 0.2], 0.3)),
    ],
)
def test_the_check_lets_a_rounding_error_pass(name, arguments):
    assert all_forms()[name][len(arguments)].constraint.meaning(*arguments) is None


@pytest.mark.parametrize(("origin", "unit"), [(0.0, 1.0), (CLOCK, 1.0), (0.0, 2.0**-32)])
@pytest.mark.parametrize("big_m", [None, 1e9])
def test_jobs_do_not_overlap(origin, unit, big_m):
    jobs = range(len(DURATIONS))
    declarations = ["float: end", *[f"{origin}..{origin + 9 * unit}: s{i}" for i in jobs]]
    calls = [f"float_lin_le([1.0, -1.0], [s{i}, end], {-DURATIONS[i] * unit})" for i in jobs]
    for i, j in itertools.permutations(jobs, 2):
        declarations += [f"bool: b{i}{j}", f"0..1: n{i}{j}", f"float: f{i}{j}"]
        calls += [f"bool2int(b{i}{j}, n{i}{j})", f"int2float(n{i}{j}, f{i}{j})"]
        calls.append(f"bool_clause([b{i}{j}, b{j}{i}], [])")
        limit = -DURATIONS[i] * unit
        if big_m:
            row = f"[1.0, -1.0, {big_m * unit}], [s{i}, s{j}, f{i}{j}], {big_m * unit + limit}"
            calls.append(f"float_lin_le({row})")
        else:
            calls.append(f"float_lin_le_reif([1.0, -1.0], [s{i}, s{j}], {limit}, b{i}{j})")
    found = outcome(";".join(declarations), ";".join(calls), "minimize end")
    assert found == (origin + sum(DURATIONS) * unit, True)


@pytest.mark.parametrize(
    ("declarations", "calls"),
    [
        ("1e9..1000000000.0001: x; 1e9..1000000000.0001: y", "float_lt(x, y)"),
        ("0.0..1e-30: x; 0.0..1e-30: y", "float_lt(x, y); float_ne(x, 0.0)"),
        (  # only from x = 10^12 on
            "float: x; float: y",
            "float_lin_le([-1.0, 1.0], [x, y], -1.0);"
            "float_lin_le([1.0, -1.000000000001], [x, y], 0.0)",
        ),
        (
            "float: x; float: y",
            "float_lin_eq([1.0, 2.0], [x, y], 6e16); float_lin_eq([3.0, 1.0], [x, y], 8e16)",
        ),
        (
            "float: x; float: y",
            "float_lin_eq([1.0, 2.0], [x, y], 6e40); float_lin_eq([3e20, 1e20], [x, y], 8e60)",
        ),
        (  # consistent only with a true third
            "float: x; float: y; float: z",
            "float_lin_eq([0.3333333333333333, -1.0], [x, y], 0.0);"
            "float_lin_eq([1.0, -3.0], [x, y], 0.0); float_plus(x, z, 1e9); float_plus(y, 7.0, z)",
        ),
        (  # a double root
            "-5.0..5.0: x; float: s",
            f"float_times(x, x, s); float_lin_eq([1.0, {-2 * sqrt(3)}], [s, x], -3.0)",
        ),
    ],
)
def test_there_is_a_solution(declarations, calls):
    assert outcome(declarations, calls)[0] is not None


@pytest.mark.parametrize(
    ("declarations", "calls"),
    [
        (
            "-1e15..1e15: x; -1e15..1e15: y",
            "float_lin_le([1.0, -1.0], [x, y], -1e-4); float_le(y, x)",
        ),
        ("float: x; float: y", "float_lin_le([1.0, -1.0], [x, y], -1e-12); float_le(y, x)"),
        ("float: x; float: y", "float_sqrt(9.0, x); float_times(x, x, y); float_lt(y, 9.0)"),
        ("float: x; float: y", "float_plus(x, x, 2.0); float_ln(x, y); float_lt(0.0, y)"),
        ("float: x; float: y", "float_plus(x, x, 2.0); float_acos(x, y); float_lt(0.0, y)"),
        ("float: x; float: y", "float_plus(x, 0.3, 0.3); float_div(1.0, x, y)"),
        ("float: x; float: y", "float_plus(y, 0.5, 2.0); float_plus(y, y, x); float_floor(x, 2)"),
    ],
)
def test_there_is_no_solution(declarations, calls):
    assert outcome(declarations, calls) == (None, True)


@pytest.mark.parametrize("top", [1e15, 1e300])
def test_a_wide_domain_does_not_swallow_a_small_distance(top):
    declarations = f"{CLOCK}..{top}: x; {CLOCK}..{top}: y"
    [(x, y)] = solve(flatzinc(declarations, "float_lin_eq([1.0, -1.0], [x, y], 0.01)")).rows
    assert x - y == pytest.approx(0.01, abs=1e-5)


def test_a_polynomial_is_fitted_through_coefficients_of_any_size():
    data = {7: 3.0, 130: -2.5, 510: 40.0, 860: 11.0, 1200: 0.5}
    names = [f"c{power}" for power in range(5)]
    calls = [
        f"float_lin_eq({[float(t**k) for k in range(5)]}, [{', '.join(names)}], {y})"
        for t, y in data.items()
    ]
    [row] = solve(flatzinc(";".join(f"-1e3..1e3: {c}" for c in names), ";".join(calls))).rows
    for t, y in data.items():
        assert abs(sum(Fraction(c) * t**k for k, c in enumerate(row)) - Fraction(y)) < 1e-11


@pytest.mark.parametrize(("offset", "unit"), [(CLOCK, 1.0), (0.0, 1e-9)])
def test_a_nonlinear_optimum_is_found_at_any_scale(offset, unit):
    best, is_complete = outcome(
        f"float: z; float: area; 0.0..{9 * unit}: x; 0.0..{9 * unit}: y",
        f"float_lin_le([2.0, 3.0], [x, y], {11 * unit}); float_times(x, y, area);"
        f"float_plus(area, {offset}, z)",
        "maximize z",
    )
    assert (best - offset) / unit**2 == pytest.approx(121 / 24, rel=1e-3)
    assert is_complete


def test_rows_that_nearly_cancel_leave_no_ray():
    text = flatzinc(
        "float: x; float: y",
        "float_le(x, y); float_lin_le([-1.0, 1.000000000001], [x, y], 1.0)",
        "maximize x",
    )
    run = solve(text, most_work=3_000_000, check_reasons=True)
    assert run.rows
    assert not run.solver.unbounded
    assert run.rows[-1][0] > 0.99e12 or not run.solver.exhausted


def test_a_determined_objective_gains_nothing_from_its_blur():
    calls = "int2float(n, x); float_ln(x, y)"
    assert outcome("float: y; 1..5: n; float: x", calls, "minimize y") == (0.0, True)


def test_a_coarse_row_beside_the_objective_does_not_widen_the_gap():
    weights = [1 / 3, 1 / 7, -1.0]
    best, is_complete = outcome(
        "float: z; float: t; 0..3: a; 0..3: b; float: f; float: g",
        f"int2float(a, f); int2float(b, g); float_lin_eq({weights}, [f, g, z], 0.0);"
        f"float_lin_eq([1.0, -1e-6], [t, z], {CLOCK})",
        "maximize z",
    )
    assert (best, is_complete) == (pytest.approx(10 / 7), True)


def test_an_element_with_an_open_index_is_optimised():
    found = outcome(
        "float: cost; -3.0..3.0: x; 0.0..9.0: y; 1..2: i; float: z",
        "array_var_float_element(i, [x, y], z); float_lin_le([2.0, 2.0, 1.0], [x, y, z], 1.0);"
        "float_lin_eq([-1.0, 3.0, 0.25, -1.0], [x, y, z, cost], 0.0)",
        "minimize cost",
    )
    assert found == (-0.5, True)
