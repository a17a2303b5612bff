"""What the catalogue cannot reach: cuts, large graphs, and the MiniZinc library."""

from random import Random

import pytest
from harness import Problem, solve

from fzn_solver.constraints.graph.circuit import is_circuit
from fzn_solver.model.items import InputError


def graph(name, neighbours, annotation=""):
    problem = Problem()
    problem.post(name, [problem.int_var(heads) for heads in neighbours], 0, annotation=annotation)
    return problem


def sparse(random, count, extra):
    """A hidden tour, and `extra` more arcs from each node."""
    tour = random.sample(range(count), count)
    hidden = dict(zip(tour, tour[1:] + tour[:1], strict=True))
    return [{hidden[node], *random.sample(range(count), extra)} for node in range(count)]


def tours(neighbours, may_skip):
    """By walking every path from the least node of the tour."""
    nodes = range(len(neighbours))

    def walk(path):
        for head in neighbours[path[-1]]:
            if head == path[0] and len(path) > 1:
                arcs = dict(zip(path, [*path[1:], head], strict=True))
                if all(node in arcs or (may_skip and node in neighbours[node]) for node in nodes):
                    yield tuple(arcs.get(node, node) for node in nodes)
            elif head > path[0] and head not in path:
                yield from walk([*path, head])

    empty = may_skip and all(node in neighbours[node] for node in nodes)
    return sorted([tuple(nodes)] * empty + [tour for start in nodes for tour in walk([start])])


@pytest.mark.parametrize("annotation", ["", "domain"])
@pytest.mark.parametrize("may_skip", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_all_tours_of_a_sparse_graph(seed, may_skip, annotation):
    random = Random(seed)
    neighbours = sparse(random, 20, 1 if may_skip else 2)
    for node in random.sample(range(20), (20 - seed) * may_skip):
        neighbours[node].add(node)
    name = "pysolver_subcircuit" if may_skip else "pysolver_circuit"
    rows = solve(graph(name, neighbours, annotation).text(), all_solutions=True).rows
    assert sorted(rows) == tours(neighbours, may_skip)


@pytest.mark.parametrize("joints", [0, 1])
def test_cliques_that_share_at_most_one_node_have_no_tour(joints):
    """Subtours alone would need exponentially many conflicts."""
    cliques = range(25 + joints), range(25, 50)
    neighbours = [{b for clique in cliques if a in clique for b in clique} for a in range(50)]
    assert solve(graph("pysolver_circuit", neighbours).text(), check_reasons=False).rows == []


def test_three_hundred_nodes():
    problem = graph("pysolver_circuit", sparse(Random(0), 300, 20))
    (row,) = solve(problem.text(), check_reasons=False).rows
    assert is_circuit(list(row), 0)


def test_arrays_of_different_lengths_are_refused():
    with pytest.raises(InputError, match="1 Booleans, but 2 nodes"):
        solve("constraint pysolver_circuit_opt([true], [2, 1], 1); solve satisfy;")


@pytest.mark.parametrize(
    ("model", "count"),
    [
        ("array[-2..1] of var -5..5: x; constraint circuit(x);", 6),
        ("enum E = {A, B, C}; array[E] of var E: x; constraint not circuit(x);", 25),
        ("array[0..2] of var 0..2: x; var bool: b; constraint b -> subcircuit(x);", 27 + 6),
        ("array[3..5] of var opt 3..5: x; constraint circuit(x);", 6),
        ("array[3..5] of var opt 3..5: x; constraint not circuit(x);", 64 - 6),
        ("array[1..0] of var 1..2: x; constraint circuit(x) /\\ subcircuit(x);", 1),
        ("array[4..4] of var 4..5: x; constraint subcircuit(x) /\\ not circuit(x);", 1),
    ],
)
def test_through_minizinc(minizinc, model, count):
    done = minizinc("-a", model=f'include "globals.mzn";\n{model}')
    assert "==========" in done.stdout, done.stderr
    assert done.stdout.count("----------") == count
