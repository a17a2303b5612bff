"""The local search for a first solution, against brute force."""

from itertools import combinations
from random import Random

import pytest
from catalogue import entries
from harness import Draw, scaled
from harness.relaxing import driver_for
from harness.rounds import CONTEXTS, _post
from harness.solving import reporting

from fzn_solver.constraints.registry import forms_named
from fzn_solver.model.items import InputError
from fzn_solver.search.local.local_search import LocalSearch


def is_readable(name):
    constraint = next(iter(forms_named(name).values())).constraint
    return any((constraint.linear, constraint.clause, constraint.structure, constraint.is_tight))


READABLE = [entry for entry in entries() if is_readable(entry.name)]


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


def jump(driver, turns):
    """Whether the local search alone leads to a solution, and without a conflict."""
    tactic = LocalSearch(driver, is_promising=True)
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
