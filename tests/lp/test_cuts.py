"""The general cuts, against brute force and with their derivations proved."""

from fractions import Fraction
from itertools import combinations, product
from math import inf
from operator import mul
from random import Random

import pytest
from harness import scaled

from fzn_solver.lp.cuts.aggregation import Aggregation
from fzn_solver.lp.cuts.cliques import Cliques
from fzn_solver.lp.cuts.derivation import Clique, Linear, Rounding, Saturation, Sum
from fzn_solver.lp.cuts.families import FAMILIES
from fzn_solver.lp.cuts.gomory import Gomory
from fzn_solver.lp.cuts.implied_bounds import ImpliedBounds
from fzn_solver.lp.cuts.paths import Paths
from fzn_solver.lp.cuts.survey import Survey
from fzn_solver.lp.cuts.zero_half import ZeroHalf
from fzn_solver.lp.pool import Pool
from fzn_solver.lp.programme import Programme
from fzn_solver.lp.separation import Separators
from fzn_solver.verify.cuts import flaw


def mir(survey):
    return Aggregation(survey, lifts_covers=False)


def covers(survey):
    return Aggregation(survey, rounds=False)


class Model:
    """A programme of integers. A column with a unit is shown to the pool as a float, which is that
    unit times the integer, so every solution here is one there."""

    def __init__(self):
        self.ranges, self.units, self.gains, self.rows = [], [], [], []

    def column(self, lo, hi, gain, unit=None):
        self.ranges.append(range(lo, hi + 1))
        self.units.append(unit)
        self.gains.append(gain)
        return len(self.ranges) - 1

    def row(self, terms, limit, is_equation=False):
        self.rows.append(({at: a for at, a in terms.items() if a}, limit, is_equation))

    def solutions(self):
        found = [()]
        for at, values in enumerate(self.ranges):
            found = [(*point, value) for point, value in product(found, values)]
            for terms, limit, is_equation in self.rows:
                if max(terms, default=0) == at:
                    sums = [sum(a * point[x] for x, a in terms.items()) for point in found]
                    found = [
                        point
                        for point, total in zip(found, sums, strict=True)
                        if total == limit or (total < limit and not is_equation)
                    ]
        return found

    def cut(self, families, rounds=5):
        """Returns the bound, the cuts, and the steps with their boxes."""
        pool, units, steps = Pool(), [unit or 1 for unit in self.units], []
        for values, unit in zip(self.ranges, self.units, strict=True):
            pool.add_column(values[0] * (unit or 1), values[-1] * (unit or 1), bool(unit))
        goal = len(units)
        pool.add_column(-1e15, 1e15, True)
        objective = {at: -gain for at, gain in enumerate(self.gains) if gain}
        for terms, limit, is_equation in self.rows:
            pool.add_row({at: a / units[at] for at, a in terms.items()}, limit, is_equation)
        pool.add_row({at: a / units[at] for at, a in objective.items()} | {goal: 1}, 0, True)
        lp = Programme(pool, goal, 1)
        survey = Survey(lp)
        survey.witness = lambda step, box: steps.append((step, box))
        separators = Separators(lp, [family(survey) for family in families])
        lp.solve(10**7, -inf)
        while rounds and lp.has_point and separators.separate(True):
            lp.solve(10**7, -inf)
            rounds -= 1
        return lp.bound, pool.listed(pool.model_rows), steps

    def check(self, families):
        """Returns the number of cuts."""
        _, cuts, steps = self.cut(families)
        assert [flaw(step, box) for step, box in steps] == [None] * len(steps)
        solutions = self.solutions() if cuts else []
        for terms, limit, _ in cuts:
            if any(self.units[at] for at in terms):
                parts = [(at, a * (self.units[at] or 1)) for at, a in terms.items()]
                limit += 1e-15 * sum(abs(a) * max(map(abs, self.ranges[at])) for at, a in parts)
            else:
                assert all(a == int(a) for a in (*terms.values(), limit))
                parts = [(at, int(a)) for at, a in terms.items()]
            assert all(sum(a * point[at] for at, a in parts) <= limit for point in solutions)
        return len(cuts)


def any_unit(random):
    return random.choice((1.0, 0.1, 7.3, 1e-4, 3e5))


def knapsacks(random, scales, floats=0):
    model = Model()
    for at in range(7):
        lo, unit = random.choice((0, 0, 0, -1, 40)), any_unit(random) if at < floats else None
        model.column(lo, lo + random.choice((1, 1, 1, 3)), random.randint(-3, 20), unit)
    for _ in range(random.randint(1, 4)):
        members = random.sample(range(7), random.randint(2, 7))
        terms = {
            at: random.randint(-5, 20) * random.choice(scales) + random.randrange(3)
            for at in members
        }
        total = sum(a * random.choice(model.ranges[at]) for at, a in terms.items())
        is_equation = random.random() < 0.15
        model.row(
            terms, total + (0 if is_equation else random.randint(0, max(scales))), is_equation
        )
    return model


def mixed_knapsacks(random, scales):
    return knapsacks(random, scales, floats=2)


def packing(random, scales):
    model = Model()
    signs = [random.choice((1, 1, -1)) for _ in range(9)]
    for sign in signs:
        model.column(0, 1, sign * random.randint(5, 9))
    for _ in range(14):
        members = random.sample(range(9), random.choice((2, 2, 3)))
        scale = random.choice(scales) | 1
        limit = 1 - sum(signs[at] < 0 for at in members)
        model.row({at: scale * signs[at] for at in members}, scale * limit)
    return model


def lots(random, scales, demands=None):
    model, stock = Model(), {}
    unit = random.choice((None, any_unit(random), any_unit(random)))
    for demand in demands or [random.randint(0, 3) for _ in range(3)]:
        capacity, scale = sum(demands or [random.randint(3, 9)]), random.choice(scales)
        runs = model.column(0, 1, -random.randint(3, 9))
        made, left = model.column(0, capacity, 0, unit), model.column(0, capacity, -1, unit)
        model.row({made: scale, runs: -capacity * scale}, 0)
        model.row(stock | {made: 1, left: -1}, demand, True)
        stock = {left: 1}
    model.row(stock, 0)
    return model


def depots(random, scales):
    model, unit = Model(), random.choice((None, any_unit(random)))
    flows = []
    for _ in range(2):
        opened, scale = model.column(0, 1, -random.randint(5, 20)), random.choice(scales)
        flows.append([model.column(0, 3, -random.randint(0, 3), unit) for _ in range(2)])
        model.row(dict.fromkeys(flows[-1], scale) | {opened: -random.randint(4, 7) * scale}, 0)
    for inflows in zip(*flows, strict=True):
        model.row(dict.fromkeys(inflows, -1), -random.randint(1, 3))
    return model


SCALES = [[1], [1000], [10**10], [1, 10**5, 10**10]]


@pytest.mark.parametrize(
    ("family", "kind"),
    [
        *product((mir, covers, Gomory), (knapsacks, mixed_knapsacks, lots)),
        *product([Cliques], (knapsacks, packing)),
        (ZeroHalf, packing),
        (ImpliedBounds, depots),
        (Paths, lots),
        (ImpliedBounds, mixed_knapsacks),
    ],
)
def test_each_family_cuts_and_keeps_every_solution(family, kind):
    turns = product(SCALES, range(scaled(5)))
    assert sum(kind(Random(turn), scales).check([family]) for scales, turn in turns)


@pytest.mark.parametrize("kind", [knapsacks, mixed_knapsacks, packing, lots, depots])
def test_cuts_from_cuts_keep_every_solution(kind):
    turns = product(SCALES, range(scaled(3)))
    assert sum(kind(Random(-turn), scales).check(FAMILIES) for scales, turn in turns)


def test_paths_solve_lot_sizing_without_capacities():
    for turn in range(scaled(5)):
        random = Random(turn)
        model = lots(random, [1], [random.randint(1, 2) for _ in range(4)])
        optimum = max(sum(map(mul, point, model.gains)) for point in model.solutions())
        assert model.cut([Paths], rounds=30)[0] == pytest.approx(optimum)


def stable_set(count, edges):
    model = Model()
    for _ in range(count):
        model.column(0, 1, 1)
    for edge in edges:
        model.row(dict.fromkeys(edge, 1), 1)
    return model


def test_one_clique_closes_a_complete_graph():
    assert stable_set(8, combinations(range(8), 2)).cut([Cliques], 1)[0] == pytest.approx(1)


def test_one_zero_half_cut_closes_an_odd_cycle():
    _, cuts, _ = stable_set(9, [(at, (at + 1) % 9) for at in range(9)]).cut([ZeroHalf], 1)
    assert cuts == [(dict.fromkeys(range(9), 1), 4, False)]


def test_the_audit_refuses_a_result_that_is_too_strong():
    refused = set()
    for kind, turn in product((mixed_knapsacks, packing, lots), range(6)):
        for step, box in kind(Random(turn), [1]).cut(FAMILIES, 1)[2]:
            terms, limit, _ = step.result
            least = sum(Fraction(a) * Fraction(box(at)[a < 0]) for at, a in terms.items())
            if least < limit:
                assert flaw(step._replace(result=Linear(terms, int(least) - 2)), box)
                refused.add(type(step))
    assert refused == {Sum, Saturation, Rounding, Clique}
