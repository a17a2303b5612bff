from functools import cache
from itertools import combinations
from random import Random

import pytest

from fzn_solver.algorithms.general_matching import GeneralMatching

NONE = -1


def random_graph(random):
    nodes = random.randrange(2, 15)
    density = random.uniform(1.5, 4) / nodes
    return nodes, {pair for pair in combinations(range(nodes), 2) if random.random() < density}


def pairs_in(edges):
    """A function from ascending nodes to the size of their largest matching."""

    @cache
    def most(nodes):
        if not nodes:
            return 0
        a, *rest = nodes
        paired = [1 + most(tuple(c for c in rest if c != b)) for b in rest if (a, b) in edges]
        return max([most(tuple(rest)), *paired])

    return most


@pytest.mark.parametrize("seed", range(4))
def test_maximum_matchings_and_possible_mates_agree_with_brute_force(seed):
    random = Random(seed)
    for _ in range(150):
        nodes, edges = random_graph(random)
        matching = GeneralMatching(nodes)
        for edge in random.sample(sorted(edges), len(edges)):
            matching.add_edge(*edge)
        for node in range(nodes):
            if matching.mates[node] == NONE:
                matching.augment(node)
        pairs = {tuple(sorted(pair)) for pair in enumerate(matching.mates) if NONE not in pair}
        most = pairs_in(edges)
        assert pairs <= edges
        assert 2 * len(pairs) == nodes - matching.mates.count(NONE) == 2 * most(tuple(range(nodes)))
        for a, b in edges if 2 * len(pairs) == nodes else ():
            matching.find_possible_mates(a)
            rest = tuple(node for node in range(nodes) if node not in (a, b))
            assert matching.is_outer(b) == (2 * most(rest) == len(rest))


def test_a_failed_search_leaves_a_tutte_set():
    """Node 0 is the only way out of three triangles."""
    matching = GeneralMatching(10)
    for base in (1, 4, 7):
        for edge in [(0, base), *combinations(range(base, base + 3), 2)]:
            matching.add_edge(*edge)
    assert not all(matching.mates[node] != NONE or matching.augment(node) for node in range(10))
    assert sorted(matching.outer) == [1, 2, 3, 4, 5, 6]  # two triangles compete for node 0
    assert [node for node in range(10) if matching.would_extend(2, node)] == list(range(4, 10))
