from itertools import product
from random import Random

import pytest

from fzn_solver.algorithms.min_cost_flow import MinCostFlow

TERMINALS, DEPOTS = 4, 3


def least_cost(options, prices):
    """Each terminal picks one of its (depot, cost) options; a depot sells its cheapest places."""
    totals = []
    for picks in product(*options):
        loads = [[depot for depot, _ in picks].count(at) for at in range(DEPOTS)]
        if all(load <= len(places) for load, places in zip(loads, prices, strict=True)):
            rent = sum(sum(places[:load]) for load, places in zip(loads, prices, strict=True))
            totals.append(rent + sum(cost for _, cost in picks))
    return min(totals, default=None)


@pytest.mark.parametrize("seed", range(20))
def test_the_flow_stays_cheapest_as_arcs_close_and_open(seed):
    random, flow = Random(seed), MinCostFlow()
    scale = random.choice((1, 10**20))
    terminals = [flow.add_node(1) for _ in range(TERMINALS)]
    sink = flow.add_node(-TERMINALS)
    prices = [sorted(random.choices(range(-3, 4), k=random.randint(1, 3))) for _ in range(DEPOTS)]
    arcs = {}
    for depot, places in enumerate(prices):
        node = flow.add_node(0)
        for price in places:
            flow.add_arc(node, sink, 1, price)
        for terminal in terminals:
            cost = random.randint(-5, 5) * scale
            arcs[flow.add_terminal_arc(terminal, node, cost)] = (terminal, depot, cost)
    opened = set()
    for _ in range(60):
        for arc in random.sample(list(arcs), 3):
            (flow.close if arc in opened else flow.open)(arc)
            flow.refit(arcs[arc][0])
            opened ^= {arc}
        options = [[arcs[arc][1:] for arc in opened if arcs[arc][0] == at] for at in terminals]
        assert (flow.total if flow.repair() else None) == least_cost(options, prices)
