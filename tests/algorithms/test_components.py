from itertools import pairwise, product
from random import Random

from fzn_solver.algorithms.components import Components


def find(components, graph):
    components.clear()
    for heads in graph:
        for head in heads:
            components.add_arc(head)
        components.end_node()
    components.find()


def reachable(graph, node):
    found = [node]
    for tail in found:
        found += {head for head in graph[tail] if head not in found}
    return found


def test_components_are_mutually_reachable_and_in_reverse_topological_order():
    random = Random(1)
    components = Components()
    for _ in range(300):
        nodes = range(random.randrange(12))
        graph = [random.choices(nodes, k=random.randrange(4)) for _ in nodes]
        find(components, graph)
        label = components.component_of
        reach = [reachable(graph, node) for node in nodes]
        for a, b in product(nodes, repeat=2):
            assert (label[a] == label[b]) == (a in reach[b] and b in reach[a])
            assert label[b] <= label[a] or b not in reach[a]
        groups = [sorted(components.members[a:b]) for a, b in pairwise(components.starts)]
        assert groups == [[x for x in nodes if label[x] == at] for at in range(components.count)]


def test_a_long_cycle_needs_no_call_stack():
    components = Components()
    find(components, [[(node + 1) % 300_000] for node in range(300_000)])
    assert components.count == 1
