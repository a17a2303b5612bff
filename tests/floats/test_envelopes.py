"""The relaxation of nonlinear floats cuts off no true point, and small models are solved."""

import math
import random
import struct
from itertools import product

import mpmath
import pytest
from harness.relaxing import driver_for, optimise, rooted
from harness.solving import reporting, solve

from fzn_solver.search.relaxation.nonlinear.quadratic import Quadratic

# A call on x, y and z; its value; and the least that x may be.
FUNCTIONS = [
    ("float_times(x, y, z)", lambda x, y: x * y, None),
    ("float_times(x, x, z)", lambda x, y: x * x, None),
    ("float_div(y, x, z)", lambda x, y: y / x, 0.01),
    ("float_div(-3.0, x, z)", lambda x, y: -3 / x, 0.01),
    ("float_pow(x, 3.0, z)", lambda x, y: x**3, None),
    ("float_pow(x, 4.0, z)", lambda x, y: x**4, None),
    ("float_pow(x, 1.5, z)", lambda x, y: x**1.5, 0.0),
    ("float_pow(0.5, x, z)", lambda x, y: 0.5**x, None),
    ("float_sqrt(x, z)", lambda x, y: mpmath.sqrt(x), 0.0),
    ("float_exp(x, z)", lambda x, y: mpmath.exp(x), None),
    ("float_ln(x, z)", lambda x, y: mpmath.ln(x), 0.01),
    ("float_log10(x, z)", lambda x, y: mpmath.log10(x), 0.01),
    ("float_sin(x, z)", lambda x, y: mpmath.sin(x), None),
    ("float_cos(x, z)", lambda x, y: mpmath.cos(x), None),
]


def flatzinc(ranges, constraints, goal):
    """Maximises the sum `goal`, as the last variable. A range may be a type."""
    kinds = {x: r if isinstance(r, str) else f"{r[0]!r}..{r[1]!r}" for x, r in ranges.items()}
    lines = [f"var {kind}: {x};" for x, kind in kinds.items()] + ["var float: goal;"]
    lines += [f"constraint {each};" for each in [*constraints, row("eq", goal | {"goal": -1}, 0)]]
    return "\n".join([*lines, "solve maximize goal;"])


def row(relation, terms, limit):
    coefficients = [float(a) for a in terms.values()]
    return f"float_lin_{relation}({coefficients}, [{', '.join(terms)}], {float(limit)})"


def samples(draw, lo, hi, count):
    return [lo, hi, *(draw.uniform(lo, hi) for _ in range(count))]


def check_cuts(text, points):
    """Returns how many cuts the root has. A point has the model's variables, in their order."""
    driver = driver_for(text)
    relaxation = rooted(driver)._relaxation
    pool = relaxation.statement.pool
    cuts = pool.listed(pool.model_rows)
    for point in points:
        values = {driver.space.variables.var(at): value for at, value in enumerate(point)}
        for terms, limit, _ in cuts:
            parts = [a * mpmath.mpf(values[relaxation.xs[at]]) for at, a in terms.items()]
            assert sum(parts) - limit <= 2.0**-50 * sum(map(abs, parts)), (point, terms, limit)
    return len(cuts)


def drawn_function(draw, call, function, least):
    """A model that pushes z against its graph, the ranges of x and y, and its objective."""
    lo = draw.uniform(-4, 4) if least is None else least + draw.choice([0, draw.random()])
    xs, ys = (lo, lo + draw.choice([0.5, 2, 6])), (draw.uniform(-3, 0.9), draw.uniform(1, 3))
    a, b, c = draw.uniform(-2, 2), draw.uniform(-2, 2), draw.choice([-1, 1])
    text = flatzinc({"x": xs, "y": ys, "z": "float"}, [call], {"x": a, "y": b, "z": c})
    points = []
    for x, y in product(samples(draw, *xs, 20), samples(draw, *ys, 1)):
        x, y = mpmath.mpf(x), mpmath.mpf(y)
        points.append((x, y, function(x, y), a * x + b * y + c * function(x, y)))
    return text, points


@pytest.mark.parametrize(("call", "function", "least"), FUNCTIONS)
@mpmath.workprec(200)
def test_an_envelope_keeps_the_graph_and_its_optimum(call, function, least):
    cuts = 0
    for seed in range(8):
        text, points = drawn_function(random.Random(f"{call}{seed}"), call, function, least)
        with reporting(text, seed):
            cuts += check_cuts(text, points)
            best = max(point[-1] for point in points)
            found = optimise(driver_for(text, check_reasons=seed == 0))
            assert found >= best - 2e-6 * max(1, abs(best))
    assert cuts


def quadratic_model(matrix, ranges, more=(), goal=()):
    """Minimises the form, spelt as MiniZinc does: (c * x) * y."""
    ranges, constraints, goal = dict(ranges), list(more), dict(goal)
    for i, j in product(range(len(matrix)), repeat=2):
        ranges[f"a{i}_{j}"] = ranges[f"z{i}_{j}"] = "float"
        constraints.append(row("eq", {f"x{i}": matrix[i][j], f"a{i}_{j}": -1}, 0))
        constraints.append(f"float_times(a{i}_{j}, x{j}, z{i}_{j})")
        goal[f"z{i}_{j}"] = -1
    return flatzinc(ranges, constraints, goal)


def gram(draw, count, rank, shift=0.0):
    lines = [[draw.gauss(0, 1) for _ in range(rank)] for _ in range(count)]
    return [
        [math.fsum(map(math.prod, zip(p, q, strict=True))) + shift * (p is q) for q in lines]
        for p in lines
    ]


@pytest.mark.parametrize("seed", range(12))
@mpmath.workprec(200)
def test_the_cuts_of_a_quadratic_keep_every_point(seed):
    draw, count = random.Random(seed), 5
    matrix = gram(draw, count, *[(5, 0.3), (2, 0), (3, -0.2)][seed % 3])
    slopes = {f"x{i}": draw.uniform(-2, 2) for i in range(count)}
    text = quadratic_model(matrix, dict.fromkeys(slopes, (-1.0, 2.0)), goal=slopes)
    starts = [[draw.choice([-1, 2, draw.uniform(-1, 2)]) for _ in slopes] for _ in range(10)]
    points = []
    for start in [*starts, [0] * count]:
        xs = [*map(mpmath.mpf, start)]
        pairs = [
            (c * xs[i], c * xs[i] * xs[j]) for i in range(count) for j, c in enumerate(matrix[i])
        ]
        value = mpmath.fdot(xs, slopes.values()) - sum(z for _, z in pairs)
        points.append([*xs, *(each for pair in pairs for each in pair), value])
    assert check_cuts(text, points)


def is_proved_convex(matrix):
    quadratic = Quadratic(len(matrix), 1e-12)
    for i, j in product(range(len(matrix)), repeat=2):
        quadratic.add_product(matrix[i][j], {i: 1.0}, {j: 1.0})
    return quadratic.prove_convex([1.0] * len(matrix), [True] * len(matrix))


@pytest.mark.parametrize("seed", range(20))
def test_only_a_convex_form_is_taken_for_one(seed):
    count = 2 + seed % 7
    assert is_proved_convex(gram(random.Random(seed), count, count, 0.1))
    assert is_proved_convex(gram(random.Random(seed), count, count - 1))
    assert not is_proved_convex(gram(random.Random(seed), count, count - 1, -1e-5))
    assert not is_proved_convex([[0.0, 1.0], [1.0, seed]])


def proved(text):
    run = solve(text, free_search=True, check_reasons=False)
    assert not run.warnings
    return struct.unpack("d", struct.pack("q", run.rows[-1][-1]))[0]


def test_haverlys_pool_yields_400():
    ranges = dict.fromkeys(("a", "b", "px", "py", "cx", "cy"), (0.0, 300.0))
    ranges |= {"q": (1.0, 3.0), "qx": "float", "qy": "float"}
    constraints = [
        "float_times(q, px, qx)",
        "float_times(q, py, qy)",
        row("eq", {"a": 1, "b": 1, "px": -1, "py": -1}, 0),
        row("eq", {"a": 3, "b": 1, "qx": -1, "qy": -1}, 0),
        row("le", {"px": 1, "cx": 1}, 100),
        row("le", {"py": 1, "cy": 1}, 200),
        row("le", {"qx": 1, "px": -2.5, "cx": -0.5}, 0),
        row("le", {"qy": 1, "py": -1.5, "cy": 0.5}, 0),
    ]
    profit = {"px": 9, "py": 15, "cx": -1, "cy": 5, "a": -6, "b": -16}
    assert proved(flatzinc(ranges, constraints, profit)) == pytest.approx(400, rel=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_a_portfolio_of_two_holdings_has_the_least_variance_of_any_pair(seed):
    count = 6
    matrix = gram(random.Random(seed), count, 2, 0.5)
    ranges = {f"x{i}": (0.0, 1.0) for i in range(count)}
    more = [
        row("eq", dict.fromkeys(ranges, 1), 1),
        row("le", {f"f{i}": 1 for i in range(count)}, 2),
    ]
    for i in range(count):
        ranges |= {f"h{i}": "0..1", f"f{i}": (0.0, 1.0)}
        more += [f"int2float(h{i}, f{i})", row("le", {f"x{i}": 1, f"f{i}": -1}, 0)]

    def variance(i, j):
        a, b, c = matrix[i][i], matrix[j][j], matrix[i][j]
        part = max(0, min((b - c) / (a + b - 2 * c), 1))
        return a * part**2 + b * (1 - part) ** 2 + 2 * c * part * (1 - part)

    least = min(variance(i, j) for i in range(count) for j in range(i))
    assert proved(quadratic_model(matrix, ranges, more)) == pytest.approx(-least, abs=1e-6)


def test_a_convex_quadratic_is_maximised_at_a_corner():
    matrix = [[-a for a in line] for line in gram(random.Random(0), 5, 5)]
    most = max(
        -sum(matrix[i][j] * xs[i] * xs[j] for i, j in product(range(5), repeat=2))
        for xs in product((-1, 2), repeat=5)
    )
    text = quadratic_model(matrix, {f"x{i}": (-1.0, 2.0) for i in range(5)})
    assert proved(text) == pytest.approx(most, rel=2e-6)


@pytest.mark.parametrize("seed", range(8))
def test_a_quadratic_of_integers_has_the_optimum_of_brute_force(seed):
    draw, count, values = random.Random(seed), 3, range(-4, 7)
    matrix = gram(draw, count, count, 0.2 if seed % 4 else -1)
    if seed % 2:  # then the scaled factors are shadows too
        matrix = [[round(a, 2) or 0.5 for a in line] for line in matrix]
    slopes = {f"x{i}": draw.uniform(-9, 9) for i in range(count)}
    ranges = dict.fromkeys(slopes, (-4.0, 6.0)) | {f"n{i}": "-4..6" for i in range(count)}
    more = [f"int2float(n{i}, x{i})" for i in range(count)]
    best = max(
        sum(a * x for a, x in zip(slopes.values(), xs, strict=True))
        - sum(matrix[i][j] * xs[i] * xs[j] for i, j in product(range(count), repeat=2))
        for xs in product(values, repeat=count)
    )
    text = quadratic_model(matrix, ranges, more, slopes)
    assert optimise(driver_for(text)) == pytest.approx(best, rel=1e-9)
