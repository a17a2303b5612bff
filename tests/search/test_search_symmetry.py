"""Symmetries that are found are real, and breaking them loses no optimum and no solution."""

from itertools import combinations, permutations, product

import pytest
from harness import Draw, Problem, scaled
from harness.models import random_model
from harness.solving import read, reporting

from fzn_solver.constraints.arguments import resolve
from fzn_solver.options import Options
from fzn_solver.presolve.normaliser import normalise
from fzn_solver.presolve.symmetry import find_symmetries
from fzn_solver.search import proving
from fzn_solver.search.tactic import Name
from fzn_solver.search.worker import Worker


@pytest.fixture(autouse=True)
def without_waiting(monkeypatch):
    monkeypatch.setattr(proving, "_delay", lambda driver: 0)
    monkeypatch.setattr(proving, "_STALL", 0)


def symmetries_of(problem, goal="satisfy"):
    model = read(problem.text(goal=goal))
    decisions = [x.index for x in problem.variables]
    return find_symmetries(normalise(model, resolve(model)), decisions, 10**9)[0]


def image_of(row, symmetry):
    image = list(row)
    for index, value in enumerate(row):
        image[symmetry.variables.get(index, index)] = symmetry.values.get(index, {}).get(
            value, value
        )
    return tuple(image)


def search(text, **options):
    """The solutions of VSIDS alone, and whether it has broken any symmetry."""
    worker, remarks = Worker(read(text), Options(free_search=True, **options), print), []
    worker.space.remark = remarks.append
    worker.strategy.repertoire.emphasis |= dict.fromkeys(Name.all() - {Name.VSIDS}, 0)
    worker.pause_when(lambda: worker.space.engine.work() > 10**8)
    solutions = list(worker.solutions())
    assert worker.strategy.exhausted or (solutions and "satisfy" in text)
    return solutions, bool(remarks)


def nearly_symmetric(draw):
    """A matrix under constraints that are repeated for its rows or values, but for some slips."""
    problem, values = Problem(), range(1, draw.randint(2, 4) + 1)
    height, width = draw.choice([(2, 2), (3, 1), (4, 1), (2, 3), (3, 2)])
    rows = [[problem.int_var(values) for _ in range(width)] for _ in range(height)]
    if draw.chance(0.2):
        x = draw.choice(problem.variables)
        x.values = draw.sample(x.values, len(x.values) - 1)
        x.values.sort()
    flags = [problem.bool_var() for _ in rows]
    for _ in range(draw.randint(1, 3)):
        for call in _family(draw, rows, flags, values):
            if draw.chance(0.97):
                problem.post(*call)
    return problem, [x for row in rows for x in row], flags


def _family(draw, rows, flags, values):
    a, b, value = draw.randrange(len(rows[0])), draw.randrange(len(rows[0])), draw.choice(values)
    weights, limit = [draw.choice((-2, -1, 1, 1)) for _ in rows[0]], draw.randint(-2, 5)
    column = [row[a] for row in rows]
    pairs = list(zip(rows, flags, strict=True))
    ring = zip(rows, rows[1:] + rows[:1], strict=True)
    relation = draw.choice(("eq", "ne", "le"))
    return draw.choice([
        [(f"int_lin_{relation}_reif", weights, row, limit, flag) for row, flag in pairs],
        [(f"int_{relation}_reif", row[a], value, flag) for row, flag in pairs],
        [(f"int_{relation}_imp", row[a], row[b], flag) for row, flag in pairs],
        [("int_ne", one[a], other[b]) for one, other in permutations(rows, 2)],
        [(f"int_{relation}", one[a], other[b]) for one, other in ring],
        [("fzn_all_different_int", column + [value] * draw.boolean())],
        [("fzn_all_different_int_reif", row, flag) for row, flag in pairs],
        [("fzn_nvalue", draw.randint(1, 3), column)],
        [("fzn_cumulative", column, [draw.choice((1, 1, 2)) for _ in rows], [1] * len(rows), 2)],
        [("array_int_maximum", value, column)],
        [("array_int_element", row[a], [2, 1, 2, 3], row[b]) for row in rows],
        [("fzn_lex_lesseq_int", one, other) for one, other in combinations(rows[:2], 2)],
        [("bool_clause", [one], [other]) for one, other in combinations(flags, 2)],
        [("bool_clause", flags, [])],
        [("array_bool_xor", flags)],
    ])  # fmt: skip


def test_each_symmetry_takes_solutions_to_solutions():
    moves = renamings = 0
    for seed in range(scaled(400)):
        draw = Draw(seed)
        draw.is_wide = False
        problem = nearly_symmetric(draw)[0] if seed % 4 else draw.problem
        if not seed % 4:
            random_model(draw)
        with reporting(problem.text(), seed):
            symmetries = symmetries_of(problem)
            rows = set(problem.solutions()) if symmetries else set()
            for symmetry in symmetries:
                assert {image_of(row, symmetry) for row in rows} == rows
                moves += bool(rows and symmetry.variables)
                renamings += bool(rows and symmetry.values)
    assert min(moves, renamings) > 50


def test_breaking_them_keeps_the_optimum():
    broken = 0
    for seed in range(scaled(300)):
        draw = Draw(seed)
        problem, xs, flags = nearly_symmetric(draw)
        terms = draw.choice((xs, flags, xs + flags, xs[:1]))
        sign, rows = draw.choice((-1, 1)), problem.solutions()
        costs = [sign * sum(row[x.index] for x in terms) for row in rows]
        lines = [f"var 0..1: i{x};" for x in terms if x.is_bool] + ["var -99..99: cost;"]
        text = "\n".join([*lines, problem.text(goal="minimize cost" if seed % 3 else "satisfy")])
        names = ", ".join(f"i{x}" if x.is_bool else str(x) for x in terms)
        lines = [f"constraint bool2int({x}, i{x});" for x in terms if x.is_bool]
        lines += [f"constraint int_lin_eq({[sign] * len(terms) + [-1]}, [{names}, cost], 0);"]
        text = text.replace("\nsolve", "\n".join(["", *lines, "solve"]))
        with reporting(text, seed):
            solutions, has_broken = search(text, random_seed=seed, check_reasons=True)
            assert bool(solutions) == bool(rows)
            assert not (rows and seed % 3) or solutions[-1].objective == min(costs)
            broken += has_broken and bool(rows)
    assert broken > 50


def pigeons(count):
    """With a Boolean for each pigeon and hole."""
    problem = Problem()
    rows = [[problem.bool_var() for _ in range(count - 1)] for _ in range(count)]
    for row in rows:
        problem.post("bool_clause", row, [])
    for (one, other), hole in product(combinations(rows, 2), range(count - 1)):
        problem.post("bool_clause", [], [one[hole], other[hole]])
    return problem


def test_pigeons_are_refuted_though_learning_alone_would_take_years():
    assert search(pigeons(20).text()) == ([], True)


def test_neighbouring_rows_and_values_are_swapped():
    problem = Problem()
    xs = [problem.int_var(range(4)) for _ in range(3)]
    problem.post("fzn_all_different_int", xs)
    found = symmetries_of(problem)
    assert [each.variables for each in found if each.variables] == [{1: 2, 2: 1}, {0: 1, 1: 0}]
    swaps = [sorted(each.values[0]) for each in found if each.values]
    assert swaps == [[2, 3], [1, 2], [0, 1]]


def test_the_objective_stays():
    problem = Problem()
    xs = [problem.int_var(range(4)) for _ in range(2)]
    problem.post("int_ne", *xs)
    assert symmetries_of(problem)
    assert not symmetries_of(problem, f"maximize {xs[0]}")


def test_listing_breaks_none():
    problem = Problem()
    problem.post("fzn_all_different_int", [problem.int_var(range(5)) for _ in range(5)])
    solutions, has_broken = search(problem.text(), all_solutions=True)
    assert (len(solutions), has_broken) == (120, False)
