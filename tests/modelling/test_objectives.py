"""Hierarchies, fronts and pools of random problems, against brute force."""

import operator
import time
from itertools import count
from random import Random

import pytest
from harness import scaled
from random_problems import Draw, defined

from fzn_solver import Problem, SolverWarning
from fzn_solver.solver import answering, incremental, repair
from fzn_solver.solver.objectives import pool, series, stages


@pytest.fixture(params=["lasting", "repairing", "impatient", "fresh"])
def way(request, monkeypatch):
    if request.param == "repairing":
        monkeypatch.setattr(repair, "SHARE", 5.0)
    elif request.param == "impatient":
        monkeypatch.setattr(answering, "_WORK_PER_CALL", -(10**9))
    elif request.param == "fresh":
        monkeypatch.setattr(incremental.Incremental, "admits", lambda *_: False)


class Case:
    def __init__(self, seed, most_goals=4):
        self.draw = draw = Draw(seed)
        self.problem = draw.problem
        draw.new_variable(False)
        draw.new_variable(False)
        posted = [draw.condition() for _ in range(draw.randint(0, 2))]
        assumed = [draw.condition(1) for _ in range(draw.random() < 0.3)]
        self.problem.add(twin.expression for twin in posted)
        self.assume = [twin.expression for twin in assumed]
        self.goals = [draw.operand(1) for _ in range(draw.randint(1, most_goals))]
        self.expressions = [goal.expression for goal in self.goals]
        self.unaimed = draw.rows(posted + assumed)
        self.rows = [*filter(defined(self.vector), self.unaimed)]
        if draw.random() < 0.5:  # so that the first question has a solution to repair
            self.problem.solve()

    def vector(self, row):
        return tuple(goal.value(row) for goal in self.goals)

    def solve(self, **keywords):
        result = self.problem.solve(assume=self.assume, **keywords)
        return result.status, result.solutions, [*map(self.draw.row_of, result.solutions)]


def front_of(vectors):
    """Of those to be minimised."""
    vectors = {*vectors}
    return sorted(
        v for v in vectors if not any(w != v and all(map(operator.le, w, v)) for w in vectors)
    )


def distance(one, other):
    return sum(map(operator.ne, one, other))


def knapsack(seed, goals, size=7):
    """The problem, its costs, and their values in every solution."""
    draw, p = Random(seed), Problem()
    xs = [p.int_var(0, 1) for _ in range(size)]
    rows = [[draw.randint(-9, 9) for _ in xs] for _ in range(goals)]
    p.add(sum(xs) <= size - 2)
    picks = [[n >> at & 1 for at in range(size)] for n in range(2**size)]
    vectors = [
        tuple(sum(map(operator.mul, row, pick)) for row in rows)
        for pick in picks
        if sum(pick) <= size - 2
    ]
    return p, [sum(map(operator.mul, row, xs)) for row in rows], vectors


def test_a_hierarchy_ends_at_the_lexicographic_optimum(way):
    for seed in range(scaled(100)):
        case, pick = Case(seed), (min, max)[seed % 2]
        getattr(case.problem, f"{pick.__name__}imize")(*case.expressions)
        status, solutions, rows = case.solve(intermediate=True)
        vectors = [*map(case.vector, rows)]
        assert status == ("OPTIMAL_SOLUTION" if case.rows else "UNSATISFIABLE"), seed
        assert {*rows} <= {*case.rows} and vectors == [s.objectives for s in solutions], seed
        assert vectors == sorted({*vectors}, reverse=pick is min), seed
        assert not case.rows or vectors[-1] == pick(map(case.vector, case.rows)), seed


def test_a_front_has_each_point_once_and_leaves_nothing_behind(way):
    for seed in range(scaled(70)):
        case = Case(seed)
        split = case.draw.randint(0, len(case.goals))

        def costs(vector, split=split):
            return (*vector[:split], *[-value for value in vector[split:]])

        with case.problem.scope():
            case.problem.pareto(
                minimize=case.expressions[:split], maximize=case.expressions[split:]
            )
            status, solutions, rows = case.solve()
        assert status == ("ALL_SOLUTIONS" if case.rows else "UNSATISFIABLE"), seed
        assert {*rows} <= {*case.rows}, seed
        assert [*map(case.vector, rows)] == [s.objectives for s in solutions], seed
        expected = front_of(costs(case.vector(row)) for row in case.rows)
        assert sorted(costs(s.objectives) for s in solutions) == expected, seed
        assert sorted(case.solve(all_solutions=True)[2]) == case.unaimed, seed


@pytest.mark.parametrize("goals", [2, 3, 4])
def test_large_fronts(way, goals):
    for seed in range(scaled(2)):
        p, costs, vectors = knapsack(seed, goals)
        p.pareto(minimize=costs)
        result = p.solve()
        assert result.status == "ALL_SOLUTIONS"
        assert sorted(s.objectives for s in result.solutions) == front_of(vectors)


def test_a_front_of_floats():
    for seed in range(scaled(4)):
        p, costs, vectors = knapsack(seed, 2, 5)
        p.pareto(minimize=[0.1 * cost for cost in costs])
        result = p.solve()
        assert result.status == "ALL_SOLUTIONS"
        found = [tuple(round(10 * value) for value in s.objectives) for s in result.solutions]
        assert sorted(found) == front_of(vectors)


def test_a_hierarchy_of_floats():
    for seed in range(scaled(20)):
        p, costs, vectors = knapsack(seed, 3, 6)
        p.minimize(0.1 * (costs[0] // 5), costs[1] * 0.3, costs[2])
        result = p.solve()
        a, b, c = min((a // 5, b, c) for a, b, c in vectors)
        assert result.status == "OPTIMAL_SOLUTION"
        assert result.solutions[-1].objectives == pytest.approx((0.1 * a, 0.3 * b, c))


@pytest.mark.parametrize("kind", ["int_var", "float_var"])
def test_a_partial_front_is_evenly_spread(kind):
    p = Problem()
    x, y = getattr(p, kind)(0, 800), getattr(p, kind)(0, 800)
    p.add(x + y >= 800)
    p.pareto(minimize=[x, y])
    result = p.solve(num_solutions=9)
    assert result.status == "SATISFIED"
    assert sorted(s[x] for s in result.solutions) == pytest.approx(range(0, 801, 100), abs=1e-3)


@pytest.mark.parametrize("most_traits", [1, 100])
def test_a_pool_of_solutions(way, most_traits, monkeypatch):
    monkeypatch.setattr(pool, "MOST_TRAITS", most_traits)
    for seed in range(scaled(30)):
        case = Case(seed)
        size, every = case.draw.randint(1, 8), case.unaimed
        status, _, rows = case.solve(pool=size)
        assert len({*rows} & {*every}) == len(rows) == min(size, len(every)), seed
        proof = "ALL_SOLUTIONS" if every else "UNSATISFIABLE"
        assert status == (proof if len(every) < size else "SATISFIED"), seed
        for at in range(1, len(rows)) if most_traits > 1 else ():
            least = {row: min(distance(row, other) for other in rows[:at]) for row in every}
            assert least[rows[at]] == max(least.values()), seed


def test_a_pool_of_good_solutions(way):
    for seed in range(scaled(50)):
        case = Case(seed, most_goals=2)
        size, gap = case.draw.randint(1, 6), case.draw.choice((0, 0.5, 2, float("inf")))
        case.problem.minimize(*case.expressions)
        status, solutions, rows = case.solve(pool=size, pool_gap=gap)
        assert status == ("OPTIMAL_SOLUTION" if case.rows else "UNSATISFIABLE"), seed
        best = min(map(case.vector, case.rows), default=())
        limits = [value + gap * abs(value) if gap < 9 else gap for value in best]
        good = {row for row in case.rows if all(map(operator.le, case.vector(row), limits))}
        assert len({*rows} & good) == len(rows) == min(size, len(good)), seed
        vectors = [s.objectives for s in solutions]
        assert vectors == sorted(map(case.vector, rows), reverse=True), seed
        assert not rows or vectors[-1] == best, seed


def test_sets_and_floats_in_a_pool():
    p = Problem()
    s = p.set_var(range(6))
    first, second = p.solve(pool=2).solutions
    assert {*first[s]} ^ {*second[s]} == {*range(6)}
    p = Problem()
    x = p.float_var(0, 10)
    result = p.solve(pool=3)
    a, b, c = sorted(each[x] for each in result.solutions)
    assert result.status == "SATISFIED" and min(b - a, c - b) >= 0.999


@pytest.fixture
def hurried(monkeypatch):
    """`hurried(step)` gives the series a clock of their own, on which each look takes so long."""

    def hurry(step):
        class Clock:
            ticks = count(time.monotonic(), step)
            monotonic = staticmethod(lambda: next(Clock.ticks))

        monkeypatch.setattr(stages, "time", Clock)
        monkeypatch.setattr(pool, "time", Clock)

    return hurry


def test_stages_that_run_out_of_time_claim_nothing_false(hurried):
    statuses = set()
    for seed in range(scaled(60)):
        p, costs, vectors = knapsack(seed, 3)
        p.minimize(costs[0] // 4, costs[1] // 4, costs[2])
        hurried(1000 / (5 + 3 * seed % 200))
        size = seed % 2 * 3
        result = p.solve(time_limit=10**6, intermediate=True, pool=size, pool_gap=0.5)
        found = [s.objectives for s in result.solutions]
        assert found and found == sorted(found, reverse=True), seed
        optimum = min((a // 4, b // 4, c) for a, b, c in vectors)
        assert result.status == "SATISFIED" or found[-1] == optimum, seed
        assert result.statistics.get("objectiveBound", -99) <= optimum[0], seed
        limits = [value + abs(value) / 2 for value in found[-1]]
        assert not size or all(all(map(operator.le, each, limits)) for each in found), seed
        statuses.add(result.status)
    assert statuses == {"SATISFIED", "OPTIMAL_SOLUTION"}


def test_spare_time_goes_back_to_an_unproved_stage(monkeypatch):
    ask, asked = series.Series.ask, []

    class Clock:
        now = time.monotonic()
        monotonic = staticmethod(lambda: Clock.now)

    def slowly_at_first(self, question, is_enough):
        asked.append(question.goal.objective)
        for solution in ask(self, question, is_enough):
            yield solution
            if len(asked) == 1:
                Clock.now += 700
                return

    monkeypatch.setattr(stages, "time", Clock)
    monkeypatch.setattr(series.Series, "ask", slowly_at_first)
    p, costs, vectors = knapsack(1, 2)
    p.minimize(*costs)
    result = p.solve(time_limit=10**6)
    assert (result.status, result.solutions[-1].objectives) == ("OPTIMAL_SOLUTION", min(vectors))
    assert asked[0] != asked[1] and asked[0] in asked[2:]


@pytest.mark.filterwarnings("error")
def test_a_stopped_front_has_only_proved_points_or_else_warns(monkeypatch):
    sizes = set()
    for most in range(1, 400, 9):
        looks = count()
        monkeypatch.setattr(series.Series, "_is_over", lambda _, n=looks, m=most: next(n) > m)
        p, costs, vectors = knapsack(0, 2)
        p.pareto(minimize=costs)
        try:
            result = p.solve()
        except SolverWarning as warning:
            assert "may be dominated" in str(warning)
            sizes.add("unproved")
            continue
        found = sorted(s.objectives for s in result.solutions)
        assert {*found} <= {*front_of(vectors)}
        assert result.status != "ALL_SOLUTIONS" or found == front_of(vectors)
        sizes.add(len(found))
    assert {"unproved", 1, 2} <= sizes


def test_a_core_names_the_assumptions():
    p = Problem()
    x, y = p.int_var(0, 5), p.int_var(0, 5)
    assume = [x >= 4, y >= 1, x <= 2]
    p.pareto(minimize=[x, y])
    result = p.solve(assume=assume)
    assert result.status == "UNSATISFIABLE"
    assert [each in result.core for each in assume] == [True, False, True]


def test_pareto_wants_lists():
    p = Problem()
    with pytest.raises(TypeError, match="takes lists"):
        p.pareto(minimize=p.int_var(0, 1))
    with pytest.raises(ValueError, match="at least one"):
        p.pareto()
