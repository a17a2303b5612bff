"""Long sums that define a variable, against dynamic programming."""

import pytest
from harness import Draw, scaled, solve
from harness.solving import reporting


def knapsack(profits, weights, tops, capacity, goal):
    xs = ", ".join(f"x{at}" for at in range(len(tops)))
    lines = [f"var 0..{top}: x{at} :: output_var;" for at, top in enumerate(tops)]
    lines += ["var -1000..1000: total :: output_var;"]
    lines += [f"constraint int_lin_le({weights}, [{xs}], {capacity});"]
    lines += [f"constraint int_lin_eq({[*profits, -1]}, [{xs}, total], 0);"]
    return "\n".join([*lines, f"solve :: int_search([{xs}], input_order, indomain_max) {goal};"])


def totals(profits, weights, tops, capacity):
    """The total of each solution."""
    reached = [(0, 0)]
    for profit, weight, top in zip(profits, weights, tops, strict=True):
        steps = range(top + 1)
        reached = [(p + k * profit, w + k * weight) for p, w in reached for k in steps]
        reached = [(p, w) for p, w in reached if w <= capacity]
    return sorted(p for p, _ in reached)


@pytest.mark.parametrize("seed", range(scaled(6)))
def test_partial_sums_keep_every_solution(seed):
    draw = Draw(seed)
    count = draw.randint(40, 50)
    profits = [draw.randint(-9, 9) for _ in range(count)]
    weights = [draw.randint(2, 6) for _ in range(count)]
    tops = [draw.choice((0, 1, 1, 1, 1, 2, 2)) for _ in range(count)]
    expected = totals(profits, weights, tops, 7)
    text = knapsack(profits, weights, tops, 7, "satisfy")
    with reporting(text, seed):
        run = solve(text, all_solutions=True, check_reasons=False)
        assert sorted(row[-1] for row in run.rows) == expected
        assert len(run.solver.engine.propagators) > 10
    text = knapsack(profits, weights, tops, 7, "maximize total")
    with reporting(text, seed):
        run = solve(text, free_search=seed % 2, check_reasons=seed == 0)
        assert run.rows[-1][-1] == expected[-1]
        assert run.solver.exhausted
