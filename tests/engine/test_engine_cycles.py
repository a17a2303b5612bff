"""Cycles of inferences are jumped over, so their cost does not follow the width of a domain."""

import pytest
from harness import WIDEST, Draw, scaled, solve
from harness.solving import reporting

CYCLES = {
    "x < y < x": ["int_lt(x, y)", "int_lt(y, x)"],
    "x < y <= z <= x": ["int_lt(x, y)", "int_le(y, z)", "int_le(z, x)"],
    "shifts": ["int_plus(x, 1, y)", "int_plus(y, 1, x)"],
    "shift and order": ["int_plus(x, 1, y)", "int_le(y, x)"],
    "parity": ["int_lin_eq([2, -1], [x, y], 0)", "int_lin_eq([1, -2], [y, z], 1)"],
    "scaled": ["int_lin_le([3, -2], [x, y], -1)", "int_lin_le([2, -3], [y, x], 0)"],
    "maxima": ["int_max(x, y, z)", "int_lt(x, z)", "int_lt(y, z)"],
    "squares": ["int_lt(gap, x)", "int_lt(x, y)", "int_times(x, x, z)", "int_times(y, y, z)"],
    "cubes": ["int_lt(x, y)", "int_pow(x, 3, z)", "int_pow(y, 3, z)"],
    "negative product": ["int_lt(x, 0)", "int_times(gap, x, y)", "int_lt(x, y)"],
    "positive gap": ["int_lin_le([1, 1, -1], [x, gap, y], 0)", "int_le(y, x)"],
}
REACHES = [10**9, 10**18, WIDEST]


def declarations(reach):
    return "".join(f"var {-reach}..{reach}: {x};" for x in "xyz") + "var 1..5: gap; var bool: b;"


@pytest.mark.parametrize("reach", REACHES)
@pytest.mark.parametrize("cycle", CYCLES)
def test_a_cycle_fails_at_once(cycle, reach):
    constraints = "".join(f"constraint {call};" for call in CYCLES[cycle])
    run = solve(f"{declarations(reach)} {constraints} solve satisfy;", check_reasons=False)
    assert run.rows == []
    assert run.solver.exhausted
    assert run.solver.engine.propagations < 10_000


@pytest.mark.parametrize("reach", REACHES)
@pytest.mark.parametrize("cycle", CYCLES)
def test_a_guarded_cycle_refutes_its_guard(cycle, reach):
    calls = [call.replace("(", "_imp(").replace(")", ", b)") for call in CYCLES[cycle]]
    constraints = "".join(f"constraint {call};" for call in calls)
    search = ":: bool_search([b], input_order, indomain_max)"
    run = solve(f"{declarations(reach)} {constraints} solve {search} satisfy;", check_reasons=False)
    assert [row[-1] for row in run.rows] == [0]
    assert run.solver.engine.propagations < 10_000


def test_a_slowly_converging_cycle_keeps_its_limit():
    text = f"""var 0..{10**15}: x; var 0..{10**15}: y;
        constraint int_lin_le([1000000, -999999], [x, y], 1000000000);
        constraint int_le(y, x);
        solve maximize x;"""
    run = solve(text, check_reasons=False)
    assert run.rows[-1][0] == 10**9
    assert run.solver.engine.propagations < 10_000


@pytest.mark.parametrize(("method", "best"), [("minimize", min), ("maximize", max)])
def test_jumps_lose_no_solution(method, best):
    """a * x - c * y <= limit and y <= x + gap, whose bounds take hundreds of steps to settle."""
    for seed in range(scaled(60)):
        draw = Draw(seed)
        a, c = draw.integers(2, 1000, 1003)
        limit, gap = draw.randint(-999, 999), draw.randint(-2, 1)
        values = range(-2000, 2001)
        x, y = draw.problem.int_var(values), draw.problem.int_var(values)
        b = draw.problem.bool_var()
        draw.problem.post("int_lin_le_imp", [a, -c], [x, y], limit, b)
        draw.problem.post("int_lin_le", [-1, 1], [x, y], gap)
        either = draw.problem.bool_var()  # makes b true, but not at the root
        draw.problem.post("bool_clause", [b, either], [])
        draw.problem.post("bool_clause", [b], [either])
        search = f":: int_search({[b, x, y]}, input_order, indomain_split_random)"
        text = draw.problem.text(search, f"{method} {x}")
        largest = {u: min(u + gap, values[-1]) for u in values if u + gap >= values[0]}
        expected = [u for u, v in largest.items() if a * u - c * v <= limit]
        with reporting(text, seed):
            found = [row[0] for row in solve(text, seed=seed, check_reasons=False).rows]
            assert found[-1:] == ([best(expected)] if expected else [])
