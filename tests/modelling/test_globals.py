"""Each global of a `Problem` against a meaning of its own, and what a misuse is told."""

import re
from contextlib import suppress
from random import Random

import numpy as np
import pytest
from every_global.cases import leaves
from global_cases import CASES, Posed, name_of
from harness import scaled

from fzn_solver import Problem
from fzn_solver.modelling.globals import rows_by_name
from fzn_solver.solver.answering import Answering
from fzn_solver.solver.repair import Repair

NAMES = sorted({*map(name_of, CASES)})


def posed(name):
    return [Posed(case) for case in CASES if name_of(case) == name]


def has_floats(case):
    return any(x.kind == "float" for x in case.variables)


def listing(each):
    result = each.problem.solve(all_solutions=True)
    assert result.status in ("ALL_SOLUTIONS", "UNSATISFIABLE")
    return {each.row(solution) for solution in result.solutions}


def samples(each, count):
    """As many rows that satisfy it as that do not."""
    truths, random = each.case.truths(), Random(each.name)
    for side in (True, False):
        rows = [row for row in truths if truths[row] == side]
        yield from [(row, side) for row in random.sample(rows, min(len(rows), scaled(count)))]


def test_every_native_global_and_extra_has_an_entry(pytestconfig):
    page = (pytestconfig.rootpath / "docs/constraints.md").read_text("utf-8")
    native = re.findall(r"`(\w+)`", re.search(r"\| One native global \|.*", page)[0])
    library = (pytestconfig.rootpath / "mznlib/pysolver.mzn").read_text("utf-8")
    extras = re.findall(r"^predicate (\w+)", library, re.MULTILINE)
    assert len(native) > 70 and len(extras) > 15
    assert {*native, *extras} - rows_by_name().keys() == set()


def test_every_entry_has_a_case():
    assert rows_by_name().keys() ^ {*NAMES} == set()


@pytest.mark.parametrize("name", NAMES)
def test_posted_and_negated(name):
    for each in posed(name):
        if has_floats(each.case):
            condition = each.condition()
            for row, holds in samples(each, 2):
                for wanted in (True, False):
                    with each.problem.scope():
                        each.problem.add(each.fixing(row), condition if wanted else ~condition)
                        assert bool(each.problem.solve().solutions) == (holds == wanted), row
            continue
        truths = each.case.truths()
        for wanted in (True, False):
            each = Posed(each.case)
            each.problem.add(each.condition() if wanted else ~each.condition())
            assert listing(each) == {row for row in truths if truths[row] == wanted}


@pytest.mark.parametrize("name", NAMES)
def test_posted_late_and_taken_back(name, monkeypatch):
    """Only the engine that outlives a solve may answer."""
    monkeypatch.setattr(Repair, "solution", lambda _: None)
    monkeypatch.setattr(Answering, "_search_afresh", None)
    for each in posed(name):
        if has_floats(each.case) or each.case.is_synonym:
            continue
        problem, condition = each.problem, each.condition()
        assert problem.solve().solutions
        rows = [*samples(each, 3)]
        for wanted in (True, False, None):
            with problem.scope():
                problem.add([] if wanted is None else condition if wanted else ~condition)
                for row, holds in rows:
                    found = problem.solve(assume=each.fixing(row)).solutions
                    assert bool(found) == (wanted in (holds, None)), (row, wanted)
                    assert all(solution[condition] == holds for solution in found)
        problem.add(condition)
        for row, holds in rows:
            assert bool(problem.solve(assume=each.fixing(row)).solutions) == holds, row


def spoilt(item, random):
    if isinstance(item, list) and item and random.random() < 0.6:
        at = random.randrange(len(item))
        return [*item[:at], spoilt(item[at], random), *item[at + 1 :]]
    if isinstance(item, list):
        return random.choice([[], item[1:], item + item[:1], item[::-1], 1])
    if isinstance(item, set | frozenset):
        return random.choice([set(), {-1}, {*item, 7}, 0.5])
    return random.choice([-1, 0, 1, 2, 9, None, "x", 0.5, [1]])


def test_spoilt_arguments_are_refused_at_the_call_or_solved():
    random, refused = Random(0), 0
    cases = [case for case in CASES if not case.is_synonym and leaves(case.arguments)]
    for case in cases * scaled(3):
        each = Posed(case)
        at = random.randrange(len(each.arguments))
        each.arguments[at] = spoilt(each.arguments[at], random)
        if random.random() < 0.1:
            each.arguments = [[] if isinstance(x, list) else x for x in each.arguments]
        condition = None
        with suppress(TypeError, ValueError):
            condition = each.condition()
        refused += condition is None
        if condition is not None and not has_floats(case):
            each.problem.add(condition == each.problem.bool_var())
            assert each.problem.solve().status == "SATISFIED", (each.name, each.arguments)
    assert len(cases) < refused < len(cases) * scaled(3)


def count(problem):
    return len(problem.solve(all_solutions=True).solutions)


def test_iterables_numpy_and_expressions():
    p = Problem()
    x = np.array([p.int_var(0, 5) for _ in range(6)], dtype=object)
    p.post("all_different", x.reshape(2, 3))
    p.post("all_different", (q + np.int64(at) for at, q in enumerate(x)))
    p.post("all_different", map(lambda at: x[at] - at, range(6)))  # noqa: C417
    assert count(p) == 4
    p.post("table", x[:2], np.array([[1, 3], [2, 5], [0, 0]], dtype=np.int8))
    assert count(p) == 2
    p.post("count_eq", [x[0] == 1, x[1] == 4], np.True_, np.int32(1))
    assert count(p) == 1


def test_a_later_change_of_a_list_does_not_reach_a_condition():
    p = Problem()
    xs = [p.int_var(0, 1), p.int_var(0, 1)]
    condition = p.holds("all_different", xs)
    xs.append(0)
    p.add(condition)
    assert count(p) == 2


def test_an_undefined_argument_makes_it_false():
    p = Problem()
    x = p.int_var(0, 2)
    p.add(~p.holds("all_different", [2 // x, 1]))
    assert sorted(s[x] for s in p.solve(all_solutions=True).solutions) == [0, 2]


def test_optional_expressions():
    p = Problem()
    x, y, b = p.int_var(-2, 2), p.int_var(-2, 2), p.bool_var()
    p.post("all_different_opt", [x * y, x - 1], [True, b])
    assert count(p) == 25 + sum(x * y != x - 1 for x in range(-2, 3) for y in range(-2, 3))


MISUSES = [
    ('"alldiferent", x', ValueError, "did you mean `alldifferent`"),
    ('"Cumulative", x', ValueError, "did you mean `cumulative`"),
    ('"cumulative", x, x', TypeError, "cannot take 2 arguments; write `cumulative(s, d, r, b)`"),
    ('"all_different", *x', TypeError, "write `all_different(x)` or `all_different(x, vs)`"),
    ('"all_different", x[0]', TypeError, "`x` must be a list of integer expressions, or a list of"),
    ('"all_different", [x[0] / 2]', TypeError, "must be a list of integer expressions"),
    ('"all_different", {"a": x[0]}', TypeError, "must be a list"),
    ('"bin_packing", 3, x, x', TypeError, "`w` must be a list of fixed integers"),
    ('"bin_packing", 3, x, [1, -1, 1]', ValueError, "`w` cannot be negative"),
    ('"disjunctive", x, [1, 2]', ValueError, "`d` has length 2, but `s` has length 3"),
    ('"disjunctive", x, [1, 2, 2**62]', ValueError, "`d` must lie within"),
    ('"table", x, [[1, 2, 3], [1, 2]]', ValueError, "`t` has a row of length 2, but `x` has"),
    ('"table", x, [1, 2, 3]', TypeError, "`t` must be a matrix"),
    ('"circuit", x', ValueError, "pass `first=1`"),
    ('"circuit", x, first=0.0', TypeError, "`first` must be an integer"),
    ('"all_different", x, first=1', ValueError, "leave out `first`"),
    ('"dag", [1, 2], [2, 3], [True] * 3, [True] * 2', ValueError, "pass `first=1`"),
    ('"dag", [0, 2], [2, 3], [True] * 3, [True] * 2', ValueError, "`to` has 3, which is outside"),
    (
        '"tree", 4, 1, [0], [1], 0, [True] * 2, [True]',
        ValueError,
        "`ns` has length 2, but `N` is 4",
    ),
    ('"weighted_spanning_tree", [1], [2], [5], [True], 5', ValueError, "pass `first=1`"),
    ('"regular", [p.int_var(0, 1)], 1, 2, [[1, 1]], 1, {1}', ValueError, "write `range(2)` as `S`"),
    ('"regular", x, 1, 2, [[1, 2]], 1, {1}', ValueError, "`d` has the state 2"),
    ('"stretch", x, [1, 1], [1, 1], [2, 2]', ValueError, "the cover repeats the value 1"),
    ("x[0] == 1", TypeError, "write `add(condition)`"),
    ("max, x", TypeError, "decorate a function with `@predicate`"),
]


@pytest.mark.parametrize(("arguments", "error", "words"), MISUSES)
def test_a_misuse_says_what_to_write_and_spoils_nothing(arguments, error, words):
    p = Problem()
    x = [p.int_var(1, 3) for _ in range(3)]
    with pytest.raises(error, match=re.escape(words)):
        eval(f"p.post({arguments})", {"p": p, "x": x})
    assert p.solve().status == "SATISFIED"
