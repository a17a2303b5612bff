"""The relaxation inside the search, against brute force and with its reasons proved."""

from itertools import permutations
from random import Random

import pytest
from harness import Draw, Problem, scaled
from harness.models import random_model
from harness.relaxing import driver_for, rooted
from harness.relaxing import optimise as search
from harness.solving import reporting, solve


def audited(text):
    return driver_for(text, check_reasons=True)


def optimise(driver):
    best = search(driver)
    assert driver.space.auditor.fault is None
    return best


def knapsacks(random, scales):
    """Returns the problem without its objective, the text, and the optimum."""
    problem = Problem()
    xs = [problem.int_var(range(random.choice((2, 2, 3)))) for _ in range(9)]
    for _ in range(3):
        weights = [random.randint(-3, 30) * random.choice(scales) + random.randrange(3) for _ in xs]
        problem.post("int_lin_le", weights, xs, sum(weights) // 2)
    for _ in range(random.randrange(12)):
        problem.post("int_lin_le", [1, 1], random.sample(xs, 2), random.choice((1, 1, 2)))
    gains = [random.randint(-5, 40) * random.choice(scales) + random.randrange(3) for _ in xs]
    totals = [sum(a * v for a, v in zip(gains, row, strict=True)) for row in problem.solutions()]
    sign = random.choice((-1, 1))
    goal = f"{'maximize' if sign > 0 else 'minimize'} z"
    definition = f"var int: z; constraint int_lin_eq({[*gains, -sign]}, [{str(xs)[1:-1]}, z], 0);"
    text = problem.text(goal=goal).replace("constraint", definition + "constraint", 1)
    return problem, text, sign * max(totals) if totals else None


@pytest.mark.parametrize(
    "scales", [[1], [1000], [10**10], [1, 10**5, 10**10], [1, 10**15]], ids=str
)
def test_knapsacks_reach_their_optimum(scales):
    used = 0
    for turn in range(scaled(25)):
        _, text, optimum = knapsacks(Random(f"{scales}/{turn}"), scales)
        with reporting(text, turn):
            best = optimise(audited(text))
            assert best in (optimum, "unused")
            used += best != "unused"
    assert used or max(scales) > 10**12


def test_random_models_reach_their_optimum():
    used = 0
    for turn in range(scaled(80)):
        draw = Draw(turn)
        x, y = draw.sample(random_model(draw), 2)
        z = draw.problem.int_var(3 * a - b for a in x.values for b in y.values)
        draw.problem.post("int_lin_eq", [3, -1, -1], [x, y, z], 0)
        method, choose = draw.choice([("minimize", min), ("maximize", max)])
        text = draw.problem.text(goal=f"{method} {z}")
        with reporting(text, turn):
            best = optimise(audited(text))
            assert best in (
                choose([row[z.index] for row in draw.problem.solutions()], default=None),
                "unused",
            )
            used += best != "unused"
    assert used > scaled(25)


def tour(distances):
    nodes = range(len(distances))
    lines = [f"var 1..{len(nodes)}: x{at}; var 0..99: c{at};" for at in nodes]
    xs, cs = (", ".join(f"{letter}{at}" for at in nodes) for letter in "xc")
    lines += ["var 0..9999: z;", f"constraint pysolver_circuit([{xs}], 1);"]
    lines += [f"constraint array_int_element(x{at}, {distances[at]}, c{at});" for at in nodes]
    lines += [f"constraint int_lin_eq({[1] * len(nodes) + [-1]}, [{cs}, z], 0);"]
    return "\n".join([*lines, "solve minimize z;"])


def city_distances(random, count):
    places = [complex(random.randrange(70), random.randrange(70)) for _ in range(count)]
    return [[int(abs(a - b)) for b in places] for a in places]


def test_tours_reach_their_optimum():
    for turn in range(scaled(10)):
        distances = city_distances(Random(turn), 7)
        orders = [(0, *rest) for rest in permutations(range(1, 7))]
        optimum = min(sum(distances[o[at - 1]][o[at]] for at in range(7)) for o in orders)
        assert optimise(audited(tour(distances))) == optimum


def crowded(places):
    """In each of three partitions, 30 groups of four need three places each."""
    random, count = Random(3), 120
    lines = [f"array [1..{count}] of var 0..1: x;"]
    for _ in range(3):
        order = random.sample(range(1, count + 1), count)
        for start in range(0, count, 4):
            members = ", ".join(f"x[{at}]" for at in order[start : start + 4])
            lines += [f"constraint int_lin_le([-1, -1, -1, -1], [{members}], -3);"]
    lines += [f"constraint int_lin_le({[1] * count}, x, {places});"]
    return "\n".join([*lines, "solve :: int_search(x, input_order, indomain_max) satisfy;"])


@pytest.mark.parametrize("lists_all", [False, True])
@pytest.mark.parametrize("is_free", [False, True])
def test_it_refutes_what_counting_refutes(is_free, lists_all):
    run = solve(crowded(89), free_search=is_free, all_solutions=lists_all, check_reasons=False)
    assert run.solver.exhausted
    assert not run.rows
    assert run.solver.statistics()["lpSolves"]


def test_under_the_models_search_it_only_prunes():
    random = Random(1)
    weights = [[random.randint(10, 99) for _ in range(40)] for _ in range(3)]
    gains = [sum(each) + random.randint(0, 60) for each in zip(*weights, strict=True)]
    members = ", ".join(f"x[{at + 1}]" for at in range(40))
    text = "array [1..40] of var 0..1: x :: output_array([1..40]); var 0..9999: z;"
    text += "".join(f"constraint int_lin_le({row}, x, {sum(row) // 2});" for row in weights)
    text += f"constraint int_lin_eq({[*gains, -1]}, [{members}, z], 0);"
    text += "solve :: int_search(x, input_order, indomain_max) maximize z;"
    run = solve(text, check_reasons=False)
    assert run.solver.exhausted
    assert run.solver.statistics()["lpSolves"]
    assert run.rows == sorted(run.rows, reverse=True)


def test_it_backs_off_where_it_does_not_pay():
    """Half of a pigeon fits into any hole."""
    pigeons = range(12)
    text = "".join(f"var 1..11: x{at};" for at in pigeons) + "var 0..999: z;"
    text += "".join(f"constraint int_ne(x{a}, x{b});" for a in pigeons for b in range(a))
    text += (
        f"constraint int_lin_eq({[1] * 12 + [-1]}, [{', '.join(f'x{a}' for a in pigeons)}, z], 0);"
    )
    driver = driver_for(text + "solve minimize z;")
    relaxation = rooted(driver)._relaxation
    relaxation.switch_on(0, 200)
    driver.search.branch_by(driver.space.brancher())
    driver.run(5000)
    assert 0 < relaxation.propagator.runs < driver.search.nodes / 3
