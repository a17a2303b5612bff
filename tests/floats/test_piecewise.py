"""piecewise_linear: its strength, its optima and its refusals."""

import json
from itertools import product
from random import Random

import pytest
from harness import scaled
from harness.solving import load, read

from fzn_solver.api import Options, Solver
from fzn_solver.constraints.floats.variables import Floats, ordinal
from fzn_solver.constraints.poster import Poster
from fzn_solver.engine.engine import Engine
from fzn_solver.model.items import InputError

ZIGZAG = "[0.0, 2.0, 4.0, 6.0], [6.0, 2.0, 4.0, 0.0]"
HUMPS = "[0.0, 2.0, 4.0, 6.0], [0.0, 5.0, 1.0, 6.5]"
STEPS = "[0.0, 1.0, 3.0], [1.0, 2.0, 4.0], [0.0, 5.0, 2.0], [1.0, 6.0, 3.0]"


def test_bounds_move_to_the_graph():
    text = f"var float: x; var float: y; constraint fzn_piecewise_linear(x, y, {ZIGZAG});"
    engine = Engine()
    p = Poster(engine)
    variables = load(read(text + "solve satisfy;"), p)
    x, y = variables.var(0), variables.var(1)
    for decision, expected in [
        ((y, ordinal(3.0)), (0, 4.5, 3, 6)),
        ((x, ordinal(1.75)), (3, 4.5, 3, 4)),
    ]:
        engine.propagate(10**6)
        engine.decide(*decision)
        engine.propagate(10**6)
        assert (*Floats.of(p).bounds(x), *Floats.of(p).bounds(y)) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(scaled(15)))
def test_the_cheapest_way_to_meet_a_demand_is_proved(seed):
    """With whole breakpoints and a whole demand, some optimum is whole too."""
    random = Random(seed)
    costs = [[random.randint(0, 300) / 10 for _ in range(6)] for _ in range(4)]
    demand = random.randint(0, 20)
    least = min(
        sum(cost[amount] for cost, amount in zip(costs, amounts, strict=True))
        for amounts in product(range(6), repeat=4)
        if sum(amounts) == demand
    )
    knots = [float(amount) for amount in range(6)]
    lines = ["var float: total :: output_var;"]
    lines += [f"var float: x{at}; var float: y{at};" for at in range(4)]
    lines += [
        f"constraint fzn_piecewise_linear(x{at}, y{at}, {knots}, {cost});"
        for at, cost in enumerate(costs)
    ]
    lines += [
        f"constraint float_lin_eq({[1.0] * 4}, [x0, x1, x2, x3], {demand}.0);",
        f"constraint float_lin_eq({[1.0] * 4 + [-1.0]}, [y0, y1, y2, y3, total], 0.0);",
    ]
    model, warnings = read("\n".join([*lines, "solve minimize total;"])), []
    *_, best = Solver(model, Options(), warnings.append).solutions(lambda: False)
    assert best.value(model, 0) == pytest.approx(least) and not warnings


@pytest.mark.parametrize(
    ("constraint", "optimum"),
    [
        (f"r = piecewise_linear(x, {ZIGZAG}) + x", 8),
        (f"r = piecewise_linear(x, {STEPS}) - 3.0 * x", 2),
        (f"r = x /\\ (b <-> piecewise_linear(x, 3.0, {ZIGZAG})) /\\ (b \\/ x < 1.0)", 4.5),
        (f"r = x /\\ (x > 0.0 -> piecewise_linear(x, 5.5, {STEPS}))", 1.5),
        (f"r = x /\\ x in {{1.0, 3.0}} /\\ not piecewise_linear(x, 3.0, {ZIGZAG})", 1),
        # Two functions over the same intervals, and at a jump each takes its own side.
        (f"r = piecewise_linear(x, {ZIGZAG}) + piecewise_linear(x, {HUMPS})", 7),
        (f"piecewise_linear(x, y, {STEPS}) /\\ piecewise_linear(x, y + r, {STEPS})", 4),
    ],
)
def test_the_optimum_through_minizinc(minizinc, constraint, optimum):
    model = f"""include "globals.mzn"; var -9.0..9.0: x; var float: y; var float: r; var bool: b;
        constraint {constraint}; solve maximize r; output [show(r)];"""
    run = minizinc(model=model)
    lines = run.stdout.splitlines()
    assert lines[-1:] == ["=========="], run.stdout + run.stderr
    assert json.loads(lines[-3]) == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        ("(x, x, [0.0, 1.0], [1.0])", "2 breakpoints have 1 values"),
        ("(x, x, [0.0, 1.0e308], [1.0, 2.0])", "beyond"),
        ("_non_continuous(x, x, [0.0], [1.0], [1.0], [])", "differ in length"),
        ("_non_continuous(x, x, [2.0], [1.0], [1.0], [1.0])", "after its end"),
    ],
)
def test_senseless_arguments_are_refused(call, complaint):
    model = read(f"var float: x; constraint fzn_piecewise_linear{call}; solve satisfy;")
    with pytest.raises(InputError, match=complaint):
        load(model, Poster(Engine()))
