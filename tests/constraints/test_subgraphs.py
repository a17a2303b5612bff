"""Graphs too large for the catalogue, where bounds and cuts matter, against dynamic programmes."""

from itertools import combinations, product
from math import inf
from random import Random

import pytest
from harness import Problem, scaled, solve
from harness.relaxing import driver_for, optimise

from fzn_solver.model.items import InputError

NODES = 10


def draw_arcs(random, is_directed):
    """By ends, the weight. A hidden tree keeps the graph connected."""
    pairs = {(random.randrange(node), node) for node in range(1, NODES)}
    pairs |= {tuple(sorted(random.sample(range(NODES), 2))) for _ in range(12)}
    pairs |= {pair[::-1] for pair in sorted(pairs) if is_directed and random.random() < 0.8}
    return {pair: random.randint(1, 30) for pair in sorted(pairs)}


def mirrored(arcs):
    return arcs | {pair[::-1]: weight for pair, weight in arcs.items()}


def model(name, arcs, needed, ends=(), is_weighted=True, sense="minimize"):
    problem = Problem()
    nodes = [node in needed or problem.bool_var() for node in range(NODES)]
    edges, weights = [problem.bool_var() for _ in arcs], [*arcs.values()]
    total = problem.int_var(range(sum(weights) + 1))
    tails, heads = map(list, zip(*arcs, strict=True))
    weight = [weights, total] * is_weighted
    problem.post(f"pysolver_{name}", tails, heads, 0, nodes, edges, *ends, *weight)
    if not is_weighted:
        problem.post("bool_lin_eq", weights, edges, total)
    return problem.text(goal=f"{sense} {total}")


def subsets(members):
    return [
        frozenset(some) for size in range(len(members)) for some in combinations(members, size + 1)
    ]


def steiner_weight(arcs, terminals):
    """From node 0, after Dreyfus and Wagner."""
    best = {}
    for some in subsets(terminals):
        row = best[some] = [0 if some == {node} else inf for node in range(NODES)]
        for part, node in product(subsets(some)[:-1], range(NODES)):
            row[node] = min(row[node], best[part][node] + best[some - part][node])
        for _, ((tail, head), weight) in product(range(NODES), arcs.items()):
            row[tail] = min(row[tail], weight + row[head])
    return best[frozenset(terminals)][0]


def path_weights(arcs, stops, path=(0,), weight=0):
    if path[-1] == NODES - 1:
        yield from [weight] * set(stops).issubset(path)
        return
    for (tail, head), step in arcs.items():
        if tail == path[-1] and head not in path:
            yield from path_weights(arcs, stops, (*path, head), weight + step)


def tree_case(name, is_directed, *more):
    def case(random):
        arcs, terminals = draw_arcs(random, is_directed), random.sample(range(1, NODES), 4)
        best = steiner_weight(arcs if is_directed else mirrored(arcs), terminals)
        return model(name, arcs, [0, *terminals], *more), best

    return case


def path_case(name, is_directed, pick):
    def case(random):
        arcs, stops = draw_arcs(random, is_directed), random.sample(range(NODES), 2)
        best = pick(path_weights(arcs if is_directed else mirrored(arcs), stops), default=None)
        return model(name, arcs, stops, (0, NODES - 1), sense=f"{pick.__name__}imize"), best

    return case


def dag_case(random):
    """The arcs that lead forwards in the best order."""
    arcs, best = draw_arcs(random, True), {frozenset(): 0}
    for some in subsets(range(NODES)):
        best[some] = max(
            best[some - {last}] + sum(arcs.get((tail, last), 0) for tail in some) for last in some
        )
    return model("dag", arcs, range(NODES), (), False, "maximize"), max(best.values())


CASES = {
    "steiner": tree_case("steiner", False),
    "dsteiner": tree_case("dsteiner", True, [0]),
    "connected": tree_case("connected", False, (), False),
    "dreachable": tree_case("dreachable", True, [0], False),
    "shortest": path_case("bounded_path", False, min),
    "longest": path_case("bounded_path", False, max),
    "directed": path_case("bounded_dpath", True, min),
    "dag": dag_case,
}


@pytest.mark.parametrize("name", CASES)
def test_filters_and_cuts_keep_the_optimum(name):
    unused = 0
    for seed in range(scaled(25)):
        text, best = CASES[name](Random(seed))
        run = solve(text, check_reasons=False, presolve=seed % 2 == 1)
        assert (run.solver.objective if run.rows else None) == best, seed
        relaxed = optimise(driver_for(text))
        assert relaxed in (best, "unused"), seed
        unused += relaxed == "unused"
    assert unused < scaled(5)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        ("pysolver_dag([1], [1, 2], 1, [b, b], [b])", "arrays of the edges differ"),
        ("pysolver_steiner([1], [2], 1, [b, b], [b], [], x)", "arrays of the edges differ"),
        ("pysolver_network_flow([1], [3], 1, [0, 0], [x])", "node that has no balance"),
        ("fzn_knapsack([1], [], [x], x, x)", "arrays of the items differ"),
    ],
)
def test_a_senseless_call_is_refused_at_its_place(call, complaint):
    with pytest.raises(InputError, match=f":2:12: .*{complaint}"):
        solve(f"var bool: b; var 0..3: x;\nconstraint {call};\nsolve satisfy;")
