"""The linear relaxation and the local search, against brute force."""

from itertools import combinations, permutations
from math import inf, nan
from random import Random

import pytest
from catalogue import entries
from harness import Draw, Problem, scaled
from harness.models import random_model
from harness.rounds import CONTEXTS, _post
from harness.solving import normalised, read, reporting, solve

from fzn_solver.constraints.registry import forms_named
from fzn_solver.model.items import InputError
from fzn_solver.search.driver import Driver
from fzn_solver.search.local.feasibility_jump import FeasibilityJump
from fzn_solver.search.relaxation import repertoire
from fzn_solver.search.relaxation.columns import EQUALS, VARIABLE
from fzn_solver.search.relaxation.matrix import Matrix
from fzn_solver.search.relaxation.reading import Reading
from fzn_solver.search.relaxation.tactics import Diving, LpBranching
from fzn_solver.search.search import Outcome
from fzn_solver.search.workspace import Workspace


def is_readable(name):
    constraint = next(iter(forms_named(name).values())).constraint
    return any((constraint.linear, constraint.clause, constraint.structure))


READABLE = [entry for entry in entries() if is_readable(entry.name)]


def driver_for(text):
    model = read(text)
    return Driver(Workspace(normalised(model)))


def catalogued_problems(entry):
    for turn in range(scaled(24)):
        draw = Draw(seed := f"{entry}/{turn}")
        _post(draw, entry, CONTEXTS[turn % len(CONTEXTS)], entry.generate(draw), [])
        if draw.problem.size() <= 3000:
            try:
                driver = driver_for(text := draw.problem.text())
            except InputError:
                continue
            if driver.settle():
                yield draw.problem, driver, reporting(text, seed)


def column_values(driver, columns, problem, row):
    """As they are in one solution, which the engine is made to hold."""
    space = driver.space
    driver.search.assume([])
    xs = [space.variables.var(x.index) for x in problem.variables]
    driver.search.assume([b for x, v in zip(xs, row, strict=True) for b in [(x, v), (x ^ 1, -v)]])
    driver.search.branch_by(space.brancher())
    assert driver.run(10**6) == Outcome.solved
    values = []
    for kind, subject, value in columns.keys:
        if kind == VARIABLE:
            values.append(driver.engine.bounds(subject)[0])
        else:
            values.append(values[subject] == value if kind == EQUALS else values[subject] >= value)
    return values


def test_any_multipliers_give_a_valid_inequality():
    random = Random(1)
    for _ in range(scaled(300)):
        reach = 10 ** random.choice((0, 3, 12))
        point = [random.randint(-100, 100) for _ in range(5)]
        matrix = Matrix(5)
        for _ in range(4):
            terms = {at: random.randint(1, reach) * random.choice((-1, 1)) for at in range(5)}
            is_equation = random.random() < 0.3
            slack = 0 if is_equation else random.choice((0, 0, 9))
            matrix.add(terms, sum(a * point[at] for at, a in terms.items()) + slack, is_equation)
        matrix.choose([0, 1, 2, 3])
        sizes = (0.0, 1.0, 1.0, 1.0, 1e-9, 1e9, 1e-300, 1e300, inf, nan)
        multipliers = [random.uniform(-1, 1) * random.choice(sizes) for _ in range(4)]
        terms, limit = matrix.inequality(multipliers, random.choice((-1, 1)))
        assert sum(a * point[at] for at, a in terms.items()) <= limit


def optimise(text):
    """With only the relaxation's tactics, however little they achieve."""
    driver = driver_for(text)
    branching = LpBranching(driver, Reading(driver.space), driver.dual_bound())
    branching.closure = lambda _: 1.0
    tactics = [branching, Diving(driver, branching)]
    best = None
    while driver.settle():
        if not branching.is_ready():
            return "unused", 0
        for tactic in tactics:
            for _ in tactic.turn() if tactic.is_ready() else []:
                best = driver.space.solution().objective
                driver.note_solution()
            driver.return_to_root()
    return best, driver.search.conflicts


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
            best, _ = optimise(text)
            assert best in (optimum, "unused")
            used += best != "unused"
    assert used or max(scales) > 10**12


@pytest.mark.parametrize("scales", [[1], [1, 10**4], [10**10]], ids=str)
def test_no_cut_or_posted_inequality_loses_a_solution(scales):
    cuts = 0
    for turn in range(scaled(15)):
        problem, text, _ = knapsacks(Random(f"cuts/{scales}/{turn}"), scales)
        driver = driver_for(text)
        if not driver.settle():
            continue
        reading = Reading(driver.space)
        branching = LpBranching(driver, reading, driver.dual_bound())
        branching.closure = lambda _: 1.0
        list(branching._chores)
        if (relaxation := branching._relaxation) is None:
            continue
        cuts += len(relaxation._rows) - relaxation._first_cut
        for solution in problem.solutions():
            column_values(driver, reading.columns, problem, solution)
            values = [driver.engine.bounds(x)[0] for x in relaxation.xs]
            for terms, limit, _ in relaxation._rows:
                assert sum(a * values[column] for column, a in terms.items()) <= limit, text
    assert cuts > scaled(10)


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
            best, _ = optimise(text)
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
        assert optimise(tour(distances))[0] == optimum


def test_the_relaxation_proves_a_long_tour_with_few_conflicts(monkeypatch):
    text = tour(city_distances(Random(0), 22))
    best, conflicts = optimise(text)
    assert conflicts < 1000
    monkeypatch.setattr(repertoire, "RELAXATION_DELAY", 0)
    run = solve(text, free_search=True, check_reasons=False)
    assert run.rows[-1][-1] == best
    assert run.solver.exhausted


def jump(driver, turns):
    """Whether the local search alone leads to a solution, and without a conflict."""
    tactic = FeasibilityJump(driver, Reading(driver.space))
    for _ in range(turns):
        for _ in tactic.turn() if tactic.is_ready() else []:
            return not driver.search.conflicts
        driver.return_to_root()
    return not tactic.is_ready()


@pytest.mark.parametrize("entry", READABLE, ids=str)
def test_the_local_search_satisfies_each_constraint(entry):
    outcomes = []
    for problem, driver, report in catalogued_problems(entry):
        with report:
            has_solution = bool(problem.solutions())
            outcomes += [jump(driver, 3 if has_solution else 2)] * has_solution
    assert sum(outcomes) >= 0.6 * len(outcomes)


def test_the_local_search_colours_a_large_graph():
    random = Random(1)
    edges = random.sample([*combinations(range(300), 2)], 1600)
    lines = [f"var 1..5: x{at};" for at in range(300)]
    lines += [f"constraint int_ne(x{a}, x{b});" for a, b in edges]
    assert jump(driver_for("\n".join([*lines, "solve satisfy;"])), 30)


def test_the_local_search_fills_tight_knapsacks():
    """Each item has a size for each bin, and nearly all must go where they are smallest."""
    random = Random(1)
    items, bins = range(150), range(10)
    sizes = [[random.randint(5, 25) for _ in items] for _ in bins]
    room = int(1.06 * sum(map(min, zip(*sizes, strict=True))) / len(bins))
    lines = [f"var 0..9: x{i};" for i in items]
    lines += [f"var bool: b{i}_{j}; var 0..1: n{i}_{j};" for i in items for j in bins]
    for j in bins:
        lines += [f"constraint int_eq_reif(x{i}, {j}, b{i}_{j});" for i in items]
        lines += [f"constraint bool2int(b{i}_{j}, n{i}_{j});" for i in items]
        members = ", ".join(f"n{i}_{j}" for i in items)
        lines += [f"constraint int_lin_le({sizes[j]}, [{members}], {room});"]
    assert jump(driver_for("\n".join([*lines, "solve satisfy;"])), 20)


def test_the_local_search_computes_defined_variables():
    """Queens, with the diagonals as MiniZinc writes them."""
    rows = range(60)
    lines = [f"var 1..60: q{at};" for at in rows]
    lines += [f"var int: {d}{at} :: is_defined_var;" for at in rows for d in "ud"]
    for d, sign in ("u", 1), ("d", -1):
        lines += [f"constraint int_lin_eq([1, -1], [{d}{i}, q{i}], {sign * i});" for i in rows]
    for name in "qud":
        members = ", ".join(f"{name}{at}" for at in rows)
        lines += [f"constraint fzn_all_different_int([{members}]);"]
    assert jump(driver_for("\n".join([*lines, "solve satisfy;"])), 10)
