"""The cuts that the globals separate, against brute force."""

from itertools import permutations
from math import inf
from random import Random

import pytest
from harness import scaled
from harness.relaxing import driver_for

from fzn_solver.lp.programme import Programme
from fzn_solver.lp.separation import Separators
from fzn_solver.search.relaxation.columns import EQUALS, VARIABLE
from fzn_solver.search.relaxation.reading import Reading
from fzn_solver.search.relaxation.relaxation import stated


class Root:
    """Rounds of the constraints' own cuts, for a model whose first variables are x0, x1, ..."""

    def __init__(self, domains, constraints, costs):
        """It minimises the sum of the costs, which are weights or tables by value."""
        lines = [f"var {{{str([*values])[1:-1]}}}: x{at};" for at, values in enumerate(domains)]
        lines += [f"var int: c{at};" for at in range(len(costs))] + ["var int: z;"]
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
            self._cut()

    def _cut(self):
        reading = Reading(self.driver.space)
        self.columns = reading.columns
        self.statement = statement = [None, *stated(self.driver, reading)][-1]
        if statement is None:
            return
        lp = Programme(statement.pool, statement.goal, statement.sense)
        separators = Separators(lp, [make(lp, xs) for make, xs in statement.separators])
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
            known = dict(zip(self.xs, solution, strict=True))
            names = [*self.statement._numbers]
            for terms, limit, _ in self.cuts:
                total = sum(a * self._value(names[at], known) for at, a in terms.items())
                assert total <= limit, f"{terms} <= {limit} cuts off {solution} of {self.text}"
        return bool(solutions)

    def _value(self, column, known):
        kind, subject, value = self.columns.keys[column]
        assert kind in (VARIABLE, EQUALS)
        return known[subject] if kind == VARIABLE else self._value(subject, known) == value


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
def test_no_cut_removes_a_tour(name):
    checked, everything = 0, [*tours(7, name == "subcircuit")]
    for turn in range(scaled(25)):
        random = Random(turn)
        places = [complex(random.randrange(70), random.randrange(70)) for _ in range(7)]
        distances = [[int(abs(a - b)) or random.randrange(60) for b in places] for a in places]
        domains = [sorted(random.sample(range(1, 8), random.choice((4, 6, 7, 7)))) for _ in places]
        allowed = [t for t in everything if all(v in d for v, d in zip(t, domains, strict=True))]
        checked += tour_root(distances, domains, name).check(allowed)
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
