import random

import pytest

from fzn_solver.algorithms.theta_tree import ThetaTree


def completion(tasks, leaves):
    end = -(2**63 - 1)
    for leaf in sorted(leaves):
        end = max(end, tasks[leaf][0]) + tasks[leaf][1]
    return end


@pytest.mark.parametrize("seed", range(20))
def test_the_tree_agrees_with_scheduling_from_left_to_right(seed):
    draw = random.Random(seed)
    count = draw.randint(1, 9)
    tasks = sorted((draw.randint(-5, 15), draw.randint(0, 5)) for _ in range(count))
    tree = ThetaTree()
    tree.reset(count)
    white, grey = set(), set()
    for _ in range(60):
        leaf = draw.randrange(count)
        white.discard(leaf)
        grey.discard(leaf)
        if draw.random() < 0.2:
            tree.remove(leaf)
        else:
            put, colour = draw.choice(((tree.put, white), (tree.put_grey, grey)))
            put(leaf, *tasks[leaf])
            colour.add(leaf)
        end = completion(tasks, white)
        latest = max([end] + [completion(tasks, white | {leaf}) for leaf in grey])
        assert (tree.completion(), tree.grey_completion()) == (end, latest)
        if latest > end:
            assert completion(tasks, white | {tree.responsible_grey()}) == latest
        if white:
            time = end - draw.randint(0, 4)
            reaching = [a for a in white if completion(tasks, [b for b in white if b >= a]) >= time]
            assert tree.first_critical(time) == max(reaching)
