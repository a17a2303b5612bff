from random import Random

from fzn_solver.algorithms.union_find import UnionFind


def test_merges_agree_with_relabelling():
    random = Random(1)
    sets = UnionFind()
    for count in (30, 1, 12, 50):
        sets.reset(count)
        roots = list(range(count))
        for _ in range(2 * count):
            item, into = random.randrange(count), random.randrange(count)
            assert sets.merge(item, into) == roots[into]
            roots = [roots[into] if root == roots[item] else root for root in roots]
            assert sets.find(item) == roots[item]
            assert sets.size(roots[item]) == roots.count(roots[item])
        assert [sets.find(item) for item in range(count)] == roots
