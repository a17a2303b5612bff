from itertools import product
from random import Random

from fzn_solver.algorithms.dominators import Dominators


def reached(arcs, root, avoided=None):
    found = [root] * (root != avoided)
    for node in found:
        found += {head for tail, head in arcs if tail == node} - {avoided, *found}
    return found


def test_a_dominator_is_a_node_whose_loss_cuts_another_off():
    random, dominators = Random(1), Dominators()
    for _ in range(300):
        count = random.randint(1, 14)
        arcs = [random.choices(range(count), k=2) for _ in range(random.randint(0, 3 * count))]
        dominators.reset(count)
        for tail, head in arcs:
            dominators.add_arc(tail, head)
        dominators.find(0)
        nodes = reached(arcs, 0)
        assert sorted(nodes) == [node for node in range(count) if dominators.is_reached(node)]
        below = {node: set(nodes) - set(reached(arcs, 0, node)) for node in nodes}
        for one, other in product(nodes, repeat=2):
            assert dominators.dominates(one, other) == (other in below[one])
        for node in nodes[1:]:
            above = [other for other in nodes if other != node and node in below[other]]
            assert dominators.immediate(node) == min(above, key=lambda other: len(below[other]))
