"""What the catalogue cannot reach: the paper's examples, long arrays and wide domains."""

from itertools import combinations
from random import Random

import pytest
from harness import Problem, solve
from harness.solving import load, read

from fzn_solver.constraints.poster import Poster
from fzn_solver.engine.engine import Engine
from fzn_solver.model.items import InputError

STRENGTHS = ["value_propagation", "bounds", "domain"]
HUGE = 10**18


class Root:
    """Variables x0, x1, ... with these FlatZinc domains, after propagation at the root."""

    def __init__(self, domains, annotation="", holds=True):
        names = ", ".join(f"x{at}" for at in range(len(domains)))
        lines = [f"var {domain}: x{at};" for at, domain in enumerate(domains)]
        call = f"fzn_all_different_int_reif([{names}], {str(holds).lower()})"
        lines += [f"constraint {call}{annotation and ' :: ' + annotation};", "solve satisfy;"]
        model = read("\n".join(lines))
        self.p = Poster(Engine())
        variables = load(model, self.p)
        self.xs = [variables.var(at) for at in range(len(domains))]
        self.is_consistent = self.p.engine.propagate(2**62) == 0

    def domains(self):
        return [self.p.values(x) for x in self.xs]

    def bounds(self):
        return [(self.p.lb(x), self.p.ub(x)) for x in self.xs]


def test_regins_quadratic_example():
    """§4.2.2: three Hall sets take half of the values from the six other variables."""
    root = Root(["1..2"] * 2 + ["5..6"] * 2 + ["9..10"] * 2 + ["1..12"] * 6, "domain")
    pairs = [[1, 2], [1, 2], [5, 6], [5, 6], [9, 10], [9, 10]]
    assert root.domains() == pairs + [[3, 4, 7, 8, 11, 12]] * 6


@pytest.mark.parametrize("strength", STRENGTHS)
@pytest.mark.parametrize(("colours", "is_colourable"), [(5, True), (4, False)])
def test_regins_cliques(strength, colours, is_colourable):
    """§4.2.3: six cliques of five nodes, each node in two of them."""
    problem = Problem()
    nodes = {pair: problem.int_var(range(colours)) for pair in combinations(range(6), 2)}
    for clique in range(6):
        members = [x for pair, x in nodes.items() if clique in pair]
        problem.post("fzn_all_different_int", members, annotation=strength)
    rows = solve(problem.text()).rows
    assert bool(rows) == is_colourable
    assert all(call.holds(row) for call in problem.calls for row in rows)


@pytest.mark.parametrize(
    ("strength", "left"),
    [("value_propagation", [1, 2, 3, 4, 6, 7]), ("bounds", [3, 4, 6, 7]), ("domain", [3, 6])],
)
def test_each_strength_prunes_more(strength, left):
    root = Root(["1..7", "1..2", "1..2", "5..5", "{4, 7}", "{4, 7}", "8..20"], strength)
    assert root.domains()[0] == left


def test_a_permutation_places_a_value_that_only_one_variable_has():
    assert Root(["1..3", "1..3", "1..3", "1..4"], "value_propagation").domains()[3] == [4]


def has_matching(ranges):
    taken = set()
    for lo, hi in sorted(ranges, key=lambda ends: ends[1]):
        taken.add(next((value for value in range(lo, hi + 1) if value not in taken), None))
    return None not in taken


@pytest.mark.parametrize("strength", ["bounds", "domain"])
@pytest.mark.parametrize("seed", range(5))
def test_long_arrays_of_intervals_get_exact_bounds(strength, seed):
    random = Random(seed)
    ranges = [(v - random.randrange(3), v + random.randrange(3)) for v in range(60) if v % 20]
    ranges += [(0, 59)] * 2
    random.shuffle(ranges)
    expected = []
    for at, (lo, hi) in enumerate(ranges):
        others = ranges[:at] + ranges[at + 1 :]
        supported = [v for v in range(lo, hi + 1) if has_matching([*others, (v, v)])]
        expected.append((supported[0], supported[-1]))
    assert Root([f"{lo}..{hi}" for lo, hi in ranges], strength).bounds() == expected


@pytest.mark.parametrize("seed", range(40))
def test_a_hall_set_is_found_in_a_dense_graph(seed):
    """The quick search for a single component must not pass it over, wherever it starts."""
    random = Random(seed)
    values = random.sample(range(20 + seed % 2), 20)
    hall_set = set(values[: random.randint(2, 18)])
    domains = [hall_set if value in hall_set else set(values) for value in sorted(values)]
    expected = [sorted(domain - hall_set or hall_set) for domain in domains]
    assert Root([str(domain) for domain in domains], "domain").domains() == expected


def test_a_hall_set_makes_holes_in_an_unbounded_variable():
    root = Root(["int", f"{{7, {HUGE - 1}}}", f"{{7, {HUGE - 1}}}"], "domain")
    kept = [value for value in (6, 7, 8, HUGE - 1, HUGE) if root.p.contains(root.xs[0], value)]
    assert kept == [6, 8, HUGE]


def test_the_matching_follows_wide_variables_through_many_values():
    root = Root([f"0..{HUGE}"] * 3, "domain")
    for lb in range(10, 1000, 10):
        for x in root.xs:
            root.p.bound(x, lb, HUGE)
        assert root.p.engine.propagate(2**62) == 0
    for x in root.xs[:2]:
        root.p.bound(x, 990, 991)
    assert root.p.engine.propagate(2**62) == 0
    assert root.bounds()[2] == (992, HUGE)


@pytest.mark.parametrize("strength", STRENGTHS)
def test_the_largest_constants_do_not_wrap(strength):
    text = f"""var 0..1: x; var bool: b;
        constraint fzn_all_different_int_reif([{2**63 - 2}, x, 0, {2 - 2**63}], b) :: {strength};
        solve :: int_search([x], input_order, indomain_min) maximize x;"""
    assert solve(text, all_solutions=True).rows == [(0, 0), (1, 1)]


def test_the_negation_confines_the_variable_that_is_in_every_clash():
    assert Root(["0..9", "1..2", "{4, 7}"], holds=False).domains()[0] == [1, 2, 4, 7]
    assert Root(["int", "3..4", f"9..{HUGE - 1}"], holds=False).bounds()[0] == (3, HUGE - 1)


def test_the_negation_does_not_step_through_a_cycle():
    text = f"""var 1..{HUGE}: x; var 1..{HUGE}: y;
        constraint fzn_all_different_int_reif([x, y, 0], false);
        constraint int_lt(x, y);
        solve satisfy;"""
    assert solve(text).rows == []


def test_a_constant_with_no_value_past_it_is_refused():
    text = f"var 0..1: x;\nconstraint fzn_all_different_int([{2**63 - 1}, x]);\nsolve satisfy;"
    with pytest.raises(InputError, match=r":2:12: .* beyond the limit of a global constraint"):
        solve(text)
