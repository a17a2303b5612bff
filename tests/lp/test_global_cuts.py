"""The cuts that the globals separate, against brute force."""

from itertools import permutations, product
from math import inf, prod
from random import Random

import pytest
from harness import scaled
from harness.relaxing import driver_for

from fzn_solver.constraints.scheduling.completion_cuts import CompletionCuts
from fzn_solver.constraints.scheduling.cumulative import fits_if_present
from fzn_solver.constraints.scheduling.energy_cuts import EnergyCuts
from fzn_solver.lp.programme import Programme
from fzn_solver.lp.separation import Separators
from fzn_solver.search.relaxation import cores
from fzn_solver.search.relaxation.columns import EQUALS
from fzn_solver.search.relaxation.reading import Reading
from fzn_solver.search.relaxation.relaxation import stated


class Root:
    """Rounds of the constraints' own cuts, for a model whose first variables are x0, x1, ..."""

    def __init__(self, domains, constraints, costs, family=object):
        """It minimises the sum of the costs, which are weights or tables by value."""
        lines = [f"var {{{str([*values])[1:-1]}}}: x{at};" for at, values in enumerate(domains)]
        lines += [f"var int: c{at};" for at in range(len(costs))] + ["var int: z;"]
        lines += [f"var bool: b{at};" for at in range(3)]
        for at, cost in enumerate(costs):
            if isinstance(cost, list):
                constraints = [*constraints, f"array_int_element(x{at}, {cost}, c{at})"]
            else:
                constraints = [*constraints, f"int_lin_eq([{cost}, -1], [x{at}, c{at}], 0)"]
        total = f"int_lin_eq({[1] * len(costs) + [-1]}, [{names('c', len(costs))}, z], 0)"
        lines += [f"constraint {each};" for each in [*constraints, total]]
        self.text = "\n".join([*lines, "solve minimize z;"])
        self.driver = driver_for(self.text)
        self.xs = [self.driver.space.variables.var(at) for at in range(len(domains))]
        self.cuts, self.bound = [], inf
        if self.driver.settle():
            self._cut(family)

    def _cut(self, family):
        reading = Reading(self.driver.space)
        self.columns = reading.columns
        self.statement = statement = [None, *stated(self.driver, reading)][-1]
        if statement is None:
            return
        lp = Programme(statement.pool, statement.goal, statement.sense)
        members = [make(lp, xs) for make, xs in statement.separators]
        separators = Separators(lp, [each for each in members if isinstance(each, family)])
        for _ in range(300):
            lp.solve(10**10, -inf)
            if not lp.has_point or not separators.separate(True):
                break
        self.bound = inf if lp.is_infeasible else -lp.bound
        self.cuts = statement.pool.listed(statement.pool.model_rows)

    def check(self, solutions):
        """Returns whether there was something to check."""
        solutions = [*solutions] if self.cuts else []
        for solution in solutions:
            pairs = zip(self.xs, solution, strict=True)
            views = [(self.columns.of_variable(x), value) for x, value in pairs]
            known = {column: (value - b) * a for (a, column, b), value in views if a}
            names = [*self.statement._numbers]
            for terms, limit, _ in self.cuts:
                total = sum(a * self._value(names[at], known) for at, a in terms.items())
                assert total <= limit, f"{terms} <= {limit} cuts off {solution} of {self.text}"
        return bool(solutions)

    def _value(self, column, known):
        kind, subject, value = self.columns.keys[column]
        if column in known:
            return known[column]
        assert kind == EQUALS
        return self._value(subject, known) == value


def names(letter, count, first=0):
    return ", ".join(f"{letter}{at}" for at in range(first, first + count))


def tours(count, may_skip):
    """As successors, from 1."""
    nodes = range(1, count + 1)
    for size in range(count + 1) if may_skip else [count]:
        for order in permutations(nodes, size):
            if size != 1 and order[:1] == tuple(sorted(order)[:1]):
                following = dict(zip(order, order[1:] + order[:1], strict=True))
                yield [following.get(node, node) for node in nodes]


def tour_root(distances, domains=None, name="circuit"):
    count = len(distances)
    domains = domains or [range(1, count + 1)] * count
    return Root(domains, [f"pysolver_{name}([{names('x', count)}], 1)"], distances)


@pytest.mark.parametrize("name", ["circuit", "subcircuit"])
@pytest.mark.parametrize("has_core", [False, True])
def test_no_cut_removes_a_tour(name, has_core, monkeypatch):
    if has_core:
        monkeypatch.setattr(cores, "MOST_ARCS", 0)
        monkeypatch.setattr(cores, "CORE_SIZE", 3)
    checked, everything = 0, [*tours(7, name == "subcircuit")]
    for turn in range(scaled(25)):
        random = Random(turn)
        places = [complex(random.randrange(70), random.randrange(70)) for _ in range(7)]
        distances = [[int(abs(a - b)) or random.randrange(60) for b in places] for a in places]
        domains = [sorted(random.sample(range(1, 8), random.choice((4, 6, 7, 7)))) for _ in places]
        allowed = [t for t in everything if all(v in d for v, d in zip(t, domains, strict=True))]
        root = tour_root(distances, domains, name)
        checked += root.check(allowed)
        lengths = [sum(row[to - 1] for row, to in zip(distances, t, strict=True)) for t in allowed]
        assert root.bound <= min(lengths, default=inf) + 1e-6
    assert checked > scaled(10)


def test_a_blossom_closes_the_gap_of_two_triangles():
    """Half of each triangle, and the three edges between them, have no subtour and cost 3."""
    distances = [
        [1 if a // 3 == b // 3 else 9 * (a % 3 != b % 3) for b in range(6)] for a in range(6)
    ]
    root = tour_root(distances)
    assert root.check(tours(6, False))
    assert root.bound == pytest.approx(4)


def test_subtours_are_cut_in_a_large_sparse_graph():
    """Each of 200 triangles is free, and must be left once."""
    nodes = range(600)
    domains = [sorted({a // 3 * 3 + b + 1 for b in range(3)} | {(a + 3) % 600 + 1}) for a in nodes]
    distances = [[int(a // 3 != b // 3) for b in nodes] for a in nodes]
    assert tour_root(distances, domains).bound == pytest.approx(200)


def test_subtours_are_cut_on_the_core_of_a_large_complete_graph():
    """Each of 100 triangles must be left, but no cut is sought around the first node."""
    nodes = range(300)
    distances = [[int(a // 3 != b // 3) for b in nodes] for a in nodes]
    assert tour_root(distances).bound == pytest.approx(99)


def amount(random, lo, hi, chance):
    """A range, which has more than one value by that chance."""
    least = random.randint(lo, hi)
    return range(least, least + 1 + (random.random() < chance) * random.randint(1, 2))


def fitting(domains, holds):
    return [values for values in product(*domains) if holds(values)]


def random_resource(random, chance):
    """Starts, durations, demands, presences, the capacity, and a makespan."""
    count, shift = 3, random.choice((-4, 0, 10**6))
    starts = [
        range(shift + random.randrange(3), shift + random.randint(3, 5)) for _ in range(count)
    ]
    sizes = [amount(random, random.random() < 0.9, 3, chance) for _ in range(2 * count)]
    presences = [range(random.random() > chance, 2) for _ in range(count)]
    ends = range(shift + 3, shift + 8)
    domains = [*starts, *sizes, *presences, amount(random, 2, 4, chance), ends]
    arrays = [f"[{names('x', count, at * count)}]" for at in range(3)]
    constraints = [f"bool2int(b{at}, x{9 + at})" for at in range(count)]
    constraints += [f"pysolver_cumulative_opt({', '.join(arrays)}, [{names('b', count)}], x12)"]
    constraints += [f"int_lin_le([1, 1, -1], [x{at}, x{at + 3}, x13], 0)" for at in range(count)]

    def holds(v):
        is_in_time = all(v[at] + v[at + 3] <= v[13] for at in range(count))
        return is_in_time and fits_if_present(*map(list, (v[:3], v[3:6], v[6:9], v[9:12])), v[12])

    costs = [random.randint(-2, 2) for _ in range(count)]
    costs += [random.randint(-9, 0) for _ in range(3 * count)] + [random.randrange(9), 5]
    return domains, constraints, costs, holds


def random_rectangles(random, chance):
    """Origins and sizes by axis, and the width and height of the room."""
    origins = [range(random.randrange(2), 3) for _ in range(6)]
    sizes = [amount(random, 1, 2, chance) for _ in range(6)]
    domains = [*origins, *sizes, amount(random, 3, 4, chance), range(3, 6)]
    arrays = [f"[{names('x', 3, at)}]" for at in (0, 3, 6, 9)]
    constraints = [f"fzn_diffn({', '.join(arrays)})"]
    constraints += [
        f"int_lin_le([1, 1, -1], [x{at}, x{at + 6}, x{12 + at // 3}], 0)" for at in range(6)
    ]

    def holds(v):
        return all(v[at] + v[at + 6] <= v[12 + at // 3] for at in range(6)) and all(
            any(v[i + k] + v[i + k + 6] <= v[j + k] for k in (0, 3) for i, j in [pair, pair[::-1]])
            for pair in [(0, 1), (0, 2), (1, 2)]
        )

    costs = [random.randint(-2, 2) for _ in origins] + [random.randint(-9, 0) for _ in sizes]
    return domains, constraints, [*costs, 5, 5], holds


@pytest.mark.parametrize(("family", "chance"), [(EnergyCuts, 0.3), (CompletionCuts, 0.1)])
@pytest.mark.parametrize("model", [random_resource, random_rectangles])
def test_no_cut_removes_a_schedule_or_a_packing(model, family, chance):
    checked = 0
    for turn in range(scaled(60)):
        domains, constraints, costs, holds = model(Random(turn), chance)
        root = Root(domains, constraints, costs, family)
        if root.cuts and prod(map(len, domains)) < 30_000:
            checked += root.check(fitting(domains, holds))
    assert checked >= scaled(4)


def test_completion_cuts_reach_the_bound_of_smiths_rule():
    random = Random(0)
    tasks = [(random.randint(1, 30), random.randint(1, 9)) for _ in range(15)]
    tasks.sort(key=lambda task: task[0] / task[1])
    durations, weights = map(list, zip(*tasks, strict=True))
    machine = f"pysolver_disjunctive_opt([{names('x', 15)}], {durations}, [{'true, ' * 14}true])"
    optimum = sum(weight * sum(durations[:at]) for at, weight in enumerate(weights))
    assert Root([range(500)] * 15, [machine], weights).bound == pytest.approx(optimum)


def test_no_cut_removes_different_values():
    checked = 0
    for turn in range(scaled(40)):
        random = Random(turn)
        values = [*random.sample(range(-4, 5), 4), *random.sample(range(10**5, 10**5 + 6), 3)]
        domains = [sorted(random.sample(values, random.randint(2, 6))) for _ in range(5)]
        costs = [random.randint(-9, 9) for _ in domains]
        root = Root(domains, [f"fzn_all_different_int([{names('x', 5)}])"], costs)
        checked += root.check(fitting(domains, lambda values: len(set(values)) == 5))
    assert checked > scaled(12)


@pytest.mark.parametrize("sign", [1, -1])
def test_hall_cuts_reach_the_bound_of_sorting(sign):
    values, weights = range(0, 200_000, 10_000), [sign * weight for weight in range(12, 0, -1)]
    root = Root([values] * 12, [f"fzn_all_different_int([{names('x', 12)}])"], weights)
    optimum = sum(a * value for a, value in zip(weights, values[::sign], strict=False))
    assert root.bound == pytest.approx(optimum)
