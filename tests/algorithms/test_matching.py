from itertools import product
from random import Random

from fzn_solver.algorithms.matching import Matching

NONE = -1
LEFTS, RIGHTS = 5, 4


def augment(matching, graph, start):
    matching.search_from(start)
    while (left := matching.next_left()) != NONE:
        if any(matching.offer(right) for right in graph[left]):
            return True
    return False


def fits(mates, capacities):
    return all(mates.count(right) <= capacity for right, capacity in enumerate(capacities))


def largest_size(graph, capacities):
    choices = product(*[[NONE, *rights] for rights in graph])
    return max(LEFTS - mates.count(NONE) for mates in choices if fits(mates, capacities))


def test_a_repaired_matching_is_maximum_and_a_failed_search_violates_halls_condition():
    random = Random(1)
    matching = Matching(LEFTS, RIGHTS)
    for _ in range(400):
        graph = [random.sample(range(RIGHTS), random.randint(0, 3)) for _ in range(LEFTS)]
        capacities = random.choices((0, 1, 1, 2, 3), k=RIGHTS)
        for right, capacity in enumerate(capacities):
            matching.set_capacity(right, capacity)
        for left in range(LEFTS):
            if matching.mates[left] not in graph[left]:
                matching.unmatch(left)
        for left in range(LEFTS):
            if matching.mates[left] == NONE and not augment(matching, graph, left):
                neighbours = {right for reached in matching.reached for right in graph[reached]}
                assert sum(capacities[right] for right in neighbours) == len(matching.reached) - 1
        mates = matching.mates
        assert all(mate in [NONE, *rights] for mate, rights in zip(mates, graph, strict=True))
        assert fits(mates, capacities)
        assert matching.size == LEFTS - mates.count(NONE) == largest_size(graph, capacities)


def test_clearing_frees_every_node():
    matching = Matching(2, 1)
    matching.match(0, 0)
    matching.clear()
    assert (matching.size, matching.mates) == (0, [NONE, NONE])
    assert augment(matching, [[0], [0]], 1)
