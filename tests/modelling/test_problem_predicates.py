"""A plugin's predicate, given to a `Problem` as an object."""

from itertools import product

import pytest

from fzn_solver import PluginError, Problem
from fzn_solver.plugins import predicate


@predicate
def divides(a, b):
    return a != 0 and b % a == 0


def rows(problem, xs, **keywords):
    result = problem.solve(all_solutions=True, **keywords)
    return sorted(tuple(solution[xs]) for solution in result.solutions)


def pair():
    p = Problem()
    return p, [p.int_var(0, 6), p.int_var(0, 6)]


PAIRS = [*product(range(7), repeat=2)]


@pytest.mark.parametrize("parallel", [1, 2])
def test_posted_negated_and_taken_back(parallel):
    p, xs = pair()
    assert p.solve().solutions
    for wanted in (True, False):
        with p.scope():
            p.add(p.holds(divides, *xs) == wanted)
            assert rows(p, xs, parallel=parallel) == [r for r in PAIRS if divides(*r) == wanted]
    assert rows(p, xs, parallel=parallel) == PAIRS
    p.post(divides, xs[0] + 1, xs[1])
    p.maximize(sum(xs) + p.holds(divides, 3, xs[1]))
    assert p.solve(parallel=parallel).objective == 12


def test_as_an_assumption_and_in_a_solution():
    p, (x, y) = pair()
    wish = p.holds(divides, x, y)
    assert wish in p.solve(assume=[x == 4, y == 6, wish]).core
    assert p.solve(assume=[x == 3, y == 6]).solutions[0][wish] is True


def test_a_filter_prunes():
    runs = []

    @predicate
    def area_at_most(width, height, area):
        return width * height <= area

    @area_at_most.filter
    def prune(width, height, area):
        runs.append(area.max)
        for side, other in ((width, height), (height, width)):
            side.set_max(area.max // other.min, because=[other >= other.min, area <= area.max])

    p = Problem()
    x, y = p.int_var(3, 10**6), p.int_var(4, 10**6)
    p.post(area_at_most, x, y, 100)
    p.maximize(x + y)
    assert p.solve(check_reasons=True).objective == 36
    assert runs


def test_the_check_gets_each_type_as_a_plugin_does():
    @predicate
    def typed(flag, numbers, members, sets, ratio, nothing):
        kinds = [*map(type, (flag, numbers[0], members, sets[0], sets[1], ratio))]
        assert kinds == [bool, int, frozenset, frozenset, frozenset, float] and nothing == []
        return flag and sum(numbers) in members & sets[1]

    p = Problem()
    x, s = p.int_var(0, 3), p.set_var([3, 4])
    condition = p.holds(typed, x > 1, (x, 1), {1, 3}, [{0}, s], 0.5, [])
    p.add(condition)
    solution = p.solve().solutions[0]
    assert solution[x] == 2 and solution[condition]


def test_namesakes_and_other_types_do_not_clash():
    p, (x, y) = pair()
    for least, name in enumerate(["int_lin_le", "above", "above", "above_reif"]):
        p.post(predicate(name=name)(lambda a, least=least: a != least), x)
    p.post(divides, x, y)
    p.post(divides, y >= 5, y)
    p.add(x + y <= 10)
    assert rows(p, [x, y]) == [(5, 5)]


@pytest.mark.parametrize("parallel", [1, 2])
def test_an_error_in_the_check_ends_only_that_solve(parallel):
    p, xs = pair()
    with p.scope():
        p.post(predicate(name="ratio")(lambda a, b: b / a > 9), *xs)
        with pytest.raises(PluginError, match=r"(?s)ratio\(0, \d\).*ZeroDivisionError"):
            p.solve(parallel=parallel)
    assert rows(p, xs) == PAIRS


def test_misuses_raise_at_the_call():
    p, (x, y) = pair()
    with pytest.raises(TypeError, match=r"cannot take 1 argument; write `divides\(a, b\)`"):
        p.post(divides, x)
    for wrong in (x / 2, [[x], [y]], "x", [x, 0.5], None):
        with pytest.raises(TypeError, match="argument 2 of `divides` must be"):
            p.post(divides, x, wrong)
    assert rows(p, [x, y]) == PAIRS
