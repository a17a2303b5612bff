"""What random stories do not reach: misuse, floats, sets, limits, workers, and what is kept."""

import pickle
from itertools import combinations, count, pairwise
from random import Random

import pytest

from fzn_solver import Problem, Solution
from fzn_solver.api import session
from fzn_solver.budget.budget import Budget
from fzn_solver.solver import answering


@pytest.fixture
def p():
    return Problem()


def pigeons(p, holes):
    xs = [p.int_var(0, holes, f"x{at}") for at in range(holes + 1)]
    p.add(a != b for a, b in combinations(xs, 2))
    return xs


def knapsacks(p, items=40):
    random = Random(0)
    xs = [p.bool_var() for _ in range(items)]
    for _ in range(3):
        p.add(sum(random.randint(10, 99) * x for x in xs) <= 25 * items)
    p.maximize(sum(random.randint(10, 99) * x for x in xs))
    return xs


@pytest.mark.parametrize(
    ("misuse", "kind", "advice"),
    [
        ("1 if x < y else 0", TypeError, r"a\.implies\(b\)"),
        ("0 <= x <= 5", TypeError, r"\(0 <= x\) & \(x <= 9\)"),
        ("max(x, y)", TypeError, "the problem's `min`, `max`"),
        ("x in [1, 2]", TypeError, r"x\.is_in"),
        ("not b", TypeError, "`~a`"),
        ("x == 1 & y == 2", TypeError, r"\(x == 1\) & \(y < 2\)"),
        ("~x", TypeError, "take conditions"),
        ("[1, 2][x]", TypeError, r"problem\.element"),
        ("x + [y]", TypeError, "with `sum`"),
        ("x * float('nan')", ValueError, "finite"),
        ("x ** y", TypeError, "fixed integer"),
        ("p.add(x + y)", TypeError, "compare it"),
        ("p.add('x < y')", TypeError, "such as `x <= y`"),
        ("p.add(x < 1, foreign < y)", ValueError, "`z` is a variable of another problem"),
        ("p.add((x < 1) & (x * y < foreign))", ValueError, "another problem"),
        ("p.minimize(foreign)", ValueError, "another problem"),
        ("p.solve(assume=[x * y < 1, foreign == 1])", ValueError, "another problem"),
        ("p.solve(hint={foreign: 1})", ValueError, "another problem"),
        ("p.solve().solutions[0][foreign]", ValueError, "another problem"),
        ("p.solve().solutions[0][p.bool_var()]", ValueError, "newer than this solution"),
        ("p.solve().solutions[0][x // (y - y)]", ValueError, "undefined"),
        ("p.solve(hint={x + y: 1})", TypeError, "only a variable"),
        ("p.solve(hint={x: 1.5})", TypeError, "of type int"),
        ("p.solve(hint=[1, 2])", TypeError, "a mapping"),
        ("p.solve(timelimit=5)", TypeError, "`time_limit`"),
        ("p.int_var(5, 1)", ValueError, "the lower bound comes first"),
        ("p.int_var(0, 2.5)", TypeError, "an integer or None"),
        ("p.int_var(2**64, None)", OverflowError, "64 bits"),
        ("p.add(2**64 * x <= 1)", OverflowError, "64 bits"),
        ("p.int_var(0, 1, 'x')", ValueError, "already a variable"),
        ("p.min([])", ValueError, "at least one"),
        ("p.max(x)", TypeError, r"max\(\[x, y\]\)"),
        ("p.element([[1, 2], [3]], x, y)", ValueError, "one length"),
        ("p.add(x // 0.5 == 1)", TypeError, "write `/`"),
        ("p.add(p.element([1, 2], x / 2) == 1)", TypeError, "an integer is needed"),
        ("p.possible_values([x + y])", TypeError, "integer and Boolean variables"),
        ("1 in p.set_var([1])", TypeError, r"s\.contains"),
    ],
)
def test_a_misuse_says_what_to_write_and_changes_nothing(p, misuse, kind, advice):
    x, y, b = p.int_var(0, 3, "x"), p.int_var(0, 3, "y"), p.bool_var("b")
    with pytest.raises(kind, match=advice):
        eval(misuse, {"p": p, "x": x, "y": y, "b": b, "foreign": Problem().int_var(0, 1, "z")})
    assert p.possible_values([x, y]) == {x: [0, 1, 2, 3], y: [0, 1, 2, 3]}


def test_sums_that_share_their_terms_stay_apart(p):
    x, y, z = (p.int_var(value, value) for value in (1, 10, 100))
    both = x + y
    sums = [both + z, both - z, both + both, both, 3 - both]
    a, b, small, large = x, y, 1, 10
    for _ in range(80):  # it would have 10^16 terms
        a, b, small, large = b, a + b, large, small + large
    solution = p.solve().solutions[0]
    assert solution[sums] == [111, -89, 22, 11, -8]
    assert solution[b - a] == large - small


def test_floats(p):
    x, y, n = p.float_var(0, 10, "x"), p.float_var(None, None, "y"), p.int_var(0, 4, "n")
    p.add(y == x / 4 + 0.5 * n, (n >= 3).implies(x <= 2), p.max([x, abs(y - 9)]) <= 8)
    p.maximize(y)
    assert p.solve().objective == pytest.approx(3)
    p.minimize((x - 2.5) ** 2 + p.element([4.0, 3.0, 2.0, 0.25, 1.0], n))
    assert p.solve().objective == pytest.approx(0.5)
    idle, high, big = n >= 0, x >= 3.0, n == 4
    assert [*map(id, p.solve(assume=[idle, high, big]).core)] == [id(high), id(big)]
    assert p.possible_values([n], assume=[x / (n - 2) >= 1.5])[n] == [3]
    assert p.possible_values([n], assume=[~(x / (n - 2) <= 9.0)])[n] == [2]


def test_sets(p):
    s, x = p.set_var([1, 3, 5], "s"), p.int_var(0, 9)
    p.add(x.is_in(s), s != {5})
    assert p.possible_values([x])[x] == [1, 3, 5]
    t = p.set_var(range(4), "t")
    p.add(s <= t, ~t.contains(x - 1))
    p.maximize(t.size + x)
    assert p.solve().solutions[-1][[t, x]] == [{0, 1, 3}, 3]
    assert p.solve(hint={s: {1}, x: 1}, intermediate=True).solutions[0]["s"] == {1}


def test_integers_without_bounds(p):
    x = p.int_var(0, 5)
    assert p.solve().status == "SATISFIED"
    y = p.int_var(3, None)
    assert p.possible_values([y], assume=[y <= 4])[y] == [3, 4]
    p.add(y >= x * x + 10**15)
    p.minimize(y - x)
    assert (p.solve().status, p.solve().objective) == ("OPTIMAL_SOLUTION", 10**15)
    p.maximize(y)
    assert p.solve().status == "UNBOUNDED"


def test_nogoods_are_kept(p):
    xs = pigeons(p, 6)
    low = [x <= 5 for x in xs]
    first = p.solve(assume=low, no_presolve=True)
    p.add(xs[0] != 2)
    second = p.solve(assume=low[::-1])
    assert first.status == second.status == "UNSATISFIABLE" and len(second.core) == len(low)
    assert second.statistics["failures"] * 20 < first.statistics["failures"]


def test_a_proof_by_the_relaxation_is_kept(p):
    xs = knapsacks(p)
    first = p.solve()
    assert first.status == "OPTIMAL_SOLUTION" and "variables" in first.statistics
    p.add(xs[0] == first.solutions[-1][xs[0]])
    second = p.solve()
    assert (second.status, second.objective) == (first.status, first.objective)
    assert second.statistics["failures"] == 0


def test_a_small_change_to_a_large_problem_moves_few_variables(p):
    xs = [p.int_var(0, 9) for _ in range(3000)]
    p.add(a + b >= 9 for a, b in pairwise(xs))
    before = p.solve().solutions[0]
    p.add(xs[500] + xs[502] != before[xs[500] + xs[502]], xs[501] == 4)
    result = p.solve()
    assert 0 < sum(before[x] != result.solutions[0][x] for x in xs) < 10
    assert result.statistics["nodes"] == 0


@pytest.mark.parametrize("looks", [1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 400])
def test_a_stop_at_any_point_leaves_the_problem_sound(p, looks, monkeypatch):
    xs = [p.int_var(0, 9) for _ in range(600)]
    p.add(a != b for a, b in pairwise(xs))
    p.maximize(xs[0] + xs[1])
    for step in range(2):
        with monkeypatch.context() as patch:
            clock = count()
            patch.setattr(Budget, "is_spent", lambda _, clock=clock: next(clock) >= looks)
            assert p.solve().status in ("UNKNOWN", "SATISFIED", "OPTIMAL_SOLUTION")
        assert p.solve().objective == 17 - 2 * step
        p.add(x <= 8 for x in xs)


def test_values_in_doubt_are_not_given(p, monkeypatch):
    xs = pigeons(p, 3)
    monkeypatch.setattr(session.Pulse, "is_spent", lambda _: True)
    with pytest.raises(TimeoutError):
        p.possible_values(xs)


def test_a_wide_domain_with_few_values(p):
    x = p.int_var(-(10**12), 10**12)
    p.add(x.is_in([-(10**11), 7]) | (x == 10**12))
    assert p.possible_values([x])[x] == [-(10**11), 7, 10**12]


def test_an_open_stream_holds_the_problem(p):
    xs = knapsacks(p, 12)
    with p.stream() as solutions:
        first = next(solutions)
        with pytest.raises(RuntimeError, match="let its stream end"):
            p.add(xs[0])
    with p.scope():
        unread = p.stream(assume=[xs[0] + xs[1] == 2])
    assert [*unread] == []
    for _ in p.stream():
        break
    assert p.solve().objective > first.objective


@pytest.mark.parametrize("spawn", [False, True])
@pytest.mark.filterwarnings("error")
def test_workers_get_the_problem(p, spawn, monkeypatch):
    monkeypatch.setattr(answering, "_WORK_PER_CALL", -(10**9))
    xs = pigeons(p, 7)
    with p.scope():
        p.add(False)
    result = p.solve(assume=[xs[0] == 1], all_solutions=True, parallel=2, spawn=spawn)
    assert len({tuple(solution[xs]) for solution in result.solutions}) == 5040


def test_a_conflict_names_the_lines_that_added_it(p):
    x, y = p.int_var(0, 9), p.int_var(0, 9)
    p.add(x < y, name="order")
    p.add(x + y >= 2)
    p.add(y + 1 <= x)
    line = test_a_conflict_names_the_lines_that_added_it.__code__.co_firstlineno
    places = [place for _, place in p.solve(explain=True).conflict.constraints]
    assert places == [f'"order" {__file__}:{line + 2}', f"{__file__}:{line + 4}"]


def test_a_result_is_pickled_by_names_and_can_be_a_hint_elsewhere(p):
    x = p.int_var(0, 9, "x")
    p.int_var(0, 9, "gone")
    p.maximize(x)
    result = p.solve(assume=x <= 6)
    p.bool_var("later")
    copy = pickle.loads(pickle.dumps(result))
    assert type(copy.solutions[0]) is Solution and copy.solutions == result.solutions
    assert "later" not in result.solutions[0]
    other = Problem()
    other.int_var(0, 9, "x")
    assert other.solve(hint=copy).solutions == [{"x": 6}]
