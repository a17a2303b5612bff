"""Models that several tests share: random ones small enough for brute force, and hard ones."""

import random

from harness.drawing import WIDEST


def random_model(draw, hidden=0.0):
    """Fills `draw.problem`, and returns its integers. Each is hidden with that probability."""
    problem = draw.problem
    xs = []
    while problem.size() < 300:
        values = draw.sample(range(-3, 5), draw.randint(2, 5))
        values = [draw.stretched(value, WIDEST // 16) for value in values]
        xs.append(problem.int_var(values, visible=not draw.chance(hidden)))
    flags = [problem.bool_var(visible=not draw.chance(hidden)) for _ in range(draw.randint(1, 2))]
    for _ in range(draw.randint(2, 7)):
        lits = [draw.atom(draw.choice(xs + flags)) for _ in range(draw.randint(2, 3))]
        kind = draw.randrange(6)
        if kind == 0:
            problem.post("array_bool_xor", lits)
        elif kind == 1:
            problem.post("bool_clause", lits[:1], lits[1:])
        else:
            _post_linear(draw, xs, lits[0])
    draw.shuffle(problem.calls)
    return xs


def _post_linear(draw, xs, guard):
    terms = [(draw.choice((-2, -1, -1, 1, 1, 3)), x) for x in draw.sample(xs, draw.randint(2, 4))]
    limit = sum(a * draw.choice(x.values) for a, x in terms)
    name = "int_lin_" + draw.choice(("le", "le", "eq", "ne"))
    suffix = draw.choice(("", "_imp", "_reif", "_reif"))
    arguments = [*map(list, zip(*terms, strict=True)), limit] + [guard] * bool(suffix)
    draw.problem.post(name + suffix, *arguments, annotation=draw.choice(("", "", "domain")))


def queens(problem, count):
    xs = [problem.int_var(range(count)) for _ in range(count)]
    for i, x in enumerate(xs):
        for distance, y in enumerate(xs[i + 1 :], 1):
            for difference in (-distance, 0, distance):
                problem.post("int_lin_ne", [1, -1], [x, y], difference)
    return xs


def market_split(goal):
    """Far too hard to settle when z = 0, and solved by all zeros when z = 1."""
    rng = random.Random(0)
    names = [f"x{i}" for i in range(90)]
    variables = ",".join(names)
    lines = [f"var 0..1: {name};" for name in names]
    lines.append(f"var 0..{int(goal != 'satisfy')}: z :: output_var;")
    for _ in range(10):
        weights = [rng.randrange(100) for _ in names]
        half = sum(weights) // 2
        lines.append(f"constraint int_lin_eq({[half, *weights]},[z,{variables}],{half});")
    lines.append(f"solve :: int_search([z],input_order,indomain_max,complete) {goal};")
    return "\n".join(lines)
