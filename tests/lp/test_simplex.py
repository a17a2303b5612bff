"""The simplex, against HiGHS on random and degenerate programmes."""

from math import inf
from random import Random

import highspy
import pytest
from harness import scaled

from fzn_solver.lp.plain import INFEASIBLE, OPTIMAL, UNBOUNDED, UNFINISHED, PlainProgramme

PLENTY = 10**10


def by_highs(columns, rows, ranges, costs):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.addVars(len(columns), *zip(*columns, strict=True))
    for row, (lo, hi) in zip(rows, ranges, strict=True):
        highs.addRow(lo, hi, len(row), list(row), list(row.values()))
    for column, cost in costs.items():
        highs.changeColCost(column, -cost)
    highs.run()
    endings = {"kOptimal": OPTIMAL, "kInfeasible": INFEASIBLE, "kUnbounded": UNBOUNDED}
    return endings.get(highs.getModelStatus().name), -highs.getInfo().objective_function_value


def around(draw, centre, width, openness):
    if draw.random() < 0.15:
        return centre, centre
    lo = -inf if draw.random() < openness else centre - draw.randint(0, width)
    return lo, inf if draw.random() < openness else centre + draw.randint(0, width)


def random_programme(draw):
    count, openness = draw.randint(1, 40), draw.choice((0, 0.1, 0.4))
    centre = [draw.randint(-5, 5) for _ in range(count)]
    rows = [
        {at: draw.choice((-1, 1)) * draw.uniform(0.1, 9) for at in draw.sample(range(count), size)}
        for size in [draw.randint(1, min(count, 6)) for _ in range(draw.randint(1, 40))]
    ]
    sums = [sum(a * centre[at] for at, a in row.items()) for row in rows]
    costs = {at: draw.randint(-9, 9) for at in range(count)}
    columns = [around(draw, value, 4, openness) for value in centre]
    return columns, rows, [around(draw, total, 9, 0.4) for total in sums], costs


def degenerate_programme(draw):
    """Covering, packing and partitioning with few distinct costs, and some rows twice."""
    count = draw.randint(10, 120)
    rows = [
        dict.fromkeys(draw.sample(range(count), draw.randint(2, 9)), 1.0)
        for _ in range(draw.randint(5, count))
    ]
    ranges = [draw.choice([(1, inf), (1, inf), (-inf, 2), (1, 1)]) for _ in rows]
    costs = {at: -draw.randint(1, 2) for at in range(count) if draw.random() < 0.8}
    return [(0, 1)] * count, rows + rows[:4], ranges + ranges[:4], costs


def most_of(slopes, ranges):
    pairs = zip(slopes, ranges, strict=True)
    return sum(max(a * lo, a * hi) for a, (lo, hi) in pairs if abs(a) > 1e-7)


def dual_bound(multipliers, columns, rows, ranges, costs):
    slopes = [costs.get(at, 0) for at in range(len(columns))]
    for y, row in zip(multipliers, rows, strict=True):
        for at, a in row.items():
            slopes[at] -= y * a
    return most_of(multipliers, ranges) + most_of(slopes, columns)


def check(programme, ending, columns, rows, ranges, costs):
    expected, optimum = by_highs(columns, rows, ranges, costs)
    assert ending == expected or expected is None
    if ending == INFEASIBLE:
        assert dual_bound(programme.farkas_ray(), columns, rows, ranges, {}) < 0
    if ending == OPTIMAL:
        point = programme.point()
        sums = [sum(a * point[at] for at, a in row.items()) for row in rows]
        for value, (lo, hi) in zip(point + sums, columns + ranges, strict=True):
            assert lo - 1e-6 <= value <= hi + 1e-6
        assert sum(a * point[at] for at, a in costs.items()) == pytest.approx(optimum, abs=1e-5)
        bound = dual_bound(programme.duals(), columns, rows, ranges, costs)
        assert bound == pytest.approx(optimum, abs=1e-5)


def loaded(columns, rows, ranges, costs):
    programme = PlainProgramme(len(columns), rows)
    programme.set_columns(columns)
    programme.set_rows(ranges)
    programme.set_costs(costs)
    return programme


@pytest.mark.parametrize("make", [random_programme, degenerate_programme])
def test_it_agrees_with_highs_as_bounds_change(make):
    endings = set()
    for seed in range(scaled(120)):
        draw = Random(seed)
        first, *rest = make(draw)
        programme, columns = loaded(first, *rest), list(first)
        for _ in range(5):
            ending = programme.solve(PLENTY)
            check(programme, ending, columns, *rest)
            endings.add(ending)
            columns = list(first if ending == INFEASIBLE else columns)
            for at in draw.choices(range(len(columns)), k=3):
                value = max(first[at][0], min(draw.randint(-3, 3), first[at][1]))
                columns[at] = draw.choice([(value, value), (first[at][0], value), first[at]])
            programme.set_columns(columns)
    assert endings >= {OPTIMAL, INFEASIBLE}


def test_an_unfinished_solve_carries_on():
    parts = degenerate_programme(Random(5))
    programme, calls = loaded(*parts), 1
    while (ending := programme.solve(300)) == UNFINISHED:
        calls += 1
    assert calls > 3
    check(programme, ending, *parts)


def test_a_far_optimum_is_not_taken_for_a_ray():
    parts = [(0, inf), (0, inf)], [{0: 1, 1: -1}, {1: 1}], [(-inf, 0), (-inf, 1e13)], {0: 1}
    programme = loaded(*parts)
    assert programme.solve(PLENTY) == OPTIMAL
    assert programme.point() == [1e13, 1e13]
    programme.set_rows([(-inf, 0), (-inf, inf)])
    assert programme.solve(PLENTY) == UNBOUNDED
