"""What the catalogue cannot reach: inferences that the parts alone miss, and larger instances."""

from itertools import combinations, product
from random import Random

import pytest
from harness import Problem, solve
from harness.solving import load, read

from fzn_solver.constraints.graph.cycle import has_cycles
from fzn_solver.constraints.poster import Poster
from fzn_solver.engine.engine import Engine
from fzn_solver.model.items import InputError


def rows(problem):
    return sorted(problem.shown(solve(problem.text(), all_solutions=True).rows))


def propagated(problem, x):
    """The values that are left before any search."""
    model, engine = read(problem.text()), Engine()
    p = Poster(engine)
    variables = load(model, p)
    engine.propagate(2**62)
    return p.values(variables.var(x.index))


@pytest.mark.parametrize("seed", range(4))
def test_a_long_sum_agrees_with_its_parts(seed):
    random = Random(seed)
    count = 20
    hidden = [random.randint(0, 4) for _ in range(count)]
    pairs = [random.sample(range(count), 2) for _ in range(70)]
    gaps = [hidden[a] - hidden[b] + random.randint(0, 1) for a, b in pairs]
    whole, parts = Problem(), Problem()
    xs = [whole.int_var(range(7)) for _ in range(count)]
    left, right = ([pair[side] + 1 for pair in pairs] for side in (0, 1))
    whole.post("pysolver_sum_with_inequalities", xs, left, right, gaps, sum(hidden))
    xs = [parts.int_var(range(7)) for _ in range(count)]
    parts.post("int_lin_eq", [1] * count, xs, sum(hidden))
    for (a, b), gap in zip(pairs, gaps, strict=True):
        parts.post("int_lin_le", [1, -1], [xs[a], xs[b]], gap)
    assert rows(whole) == rows(parts) != []


@pytest.mark.parametrize(
    "arguments",
    [
        "[1, 2, 3], [2, 3, 1], [0, 0, -1], t",  # a negative cycle
        "[1, 2, 3, 4], [2, 1, 4, 3], [0, 0, 0, 0], 7",  # two equal pairs, and an odd total
    ],
)
def test_unbounded_variables_do_not_creep(arguments):
    text = "var int: a; var int: b; var int: c; var int: d; var int: t;"
    text += f"constraint pysolver_sum_with_inequalities([a, b, c, d], {arguments}); solve satisfy;"
    assert solve(text).rows == []


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [("[1], [2, 1], [0]", "differ in length"), ("[1], [3], [0]", "position 3 is outside 1..2")],
)
def test_malformed_inequalities_are_refused(arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        solve(f"constraint pysolver_sum_with_inequalities([1, 2], {arguments}, 3); solve satisfy;")


def test_a_crowded_interval_is_seen_at_once():
    """Pairs alone would need exponentially many conflicts."""
    problem = Problem()
    xs = [problem.int_var(range(3 * 29)) for _ in range(30)] + [problem.int_var(range(200))]
    problem.post("pysolver_min_distance", xs, 3)
    assert solve(problem.text()).rows == []


def test_twenty_points_agree_with_their_pairs():
    random = Random(0)
    domains = [range(at * 3 - random.randint(0, 4), at * 3 + 1) for at in range(20)]
    domains[0] = range(-1, 1)
    whole, parts = Problem(), Problem()
    whole.post("pysolver_min_distance", [whole.int_var(values) for values in domains], 3)
    for a, b in combinations([parts.int_var(values) for values in domains], 2):
        for difference in range(-2, 3):
            parts.post("int_lin_ne", [1, -1], [a, b], difference)
    assert rows(whole) == rows(parts) != []


def permutations_within(neighbours):
    found = [()]
    for heads in neighbours:
        found = [(*row, head) for row, head in product(found, heads) if head not in row]
    return found


@pytest.mark.parametrize("annotation", ["", "value_propagation"])
@pytest.mark.parametrize("seed", range(2))
def test_all_cycle_covers_of_a_sparse_graph(seed, annotation):
    random = Random(seed)
    count = 11
    neighbours = [set(random.sample(range(count), 2)) for _ in range(count)]
    for node, head in enumerate(random.sample(range(count), count)):
        neighbours[node].add(head)
        neighbours[head].add(node)
    covers = permutations_within(neighbours)
    for n in range(1, count + 1):
        problem = Problem()
        xs = [problem.int_var(heads) for heads in neighbours]
        problem.post("pysolver_cycle", n, xs, 0, annotation=annotation)
        assert rows(problem) == sorted(row for row in covers if has_cycles(n, list(row), 0))


@pytest.mark.parametrize(("cliques", "n"), [(3, 2), (1, 31)])
@pytest.mark.parametrize("is_implied", [False, True])
def test_too_few_or_too_many_cycles_need_no_search(cliques, n, is_implied):
    """Each clique holds a cycle, and without loops a cycle takes two of the 60 nodes."""
    problem = Problem()
    xs = [problem.int_var(set(range(at % cliques, 60, cliques)) - {at}) for at in range(60)]
    if is_implied:
        guard = problem.bool_var()
        problem.post("pysolver_cycle_imp", n, xs, 0, guard)
        text = problem.text(f":: bool_search([{guard}], input_order, indomain_max)")
        assert solve(text).rows[0][-1] == 0
    else:
        problem.post("pysolver_cycle", n, xs, 0)
        assert solve(problem.text()).rows == []


def test_a_full_interval_pushes_a_point_out():
    problem = Problem()
    xs = [problem.int_var(range(top + 1)) for top in (7, 7, 7, 20)]
    problem.post("pysolver_min_distance", xs, 3)
    assert propagated(problem, xs[-1]) == list(range(9, 21))


@pytest.mark.parametrize(
    ("counts", "neighbours", "left"),
    [
        ([1, 2], [{0, 1}, {0, 1}, {2, 3}, {2, 3}], [1]),  # one cycle in each component
        ([3, 4], [{0, 1, 2}, {0, 1, 2}, {0, 1, 3}, {0, 1, 2}], [0]),  # all that can, close
        ([2, 3], [{1, 2, 3}, {0, 2, 3}, {0, 1, 3}, {1, 2}], [1, 2]),  # the others pair off
    ],
)
def test_a_count_at_its_bound_prunes_the_first_node(counts, neighbours, left):
    problem = Problem()
    xs = [problem.int_var(heads) for heads in neighbours]
    problem.post("pysolver_cycle", problem.int_var(counts), xs, 0)
    assert propagated(problem, xs[0]) == left
