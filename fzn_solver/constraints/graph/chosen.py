"""A fixed subgraph, and the properties that the meanings of the graph constraints ask of it."""

from __future__ import annotations

from collections import Counter
from graphlib import CycleError, TopologicalSorter
from itertools import compress, count

from fzn_solver.standard import NamedTuple, defaultdict


class Chosen(NamedTuple):
    nodes: set[int]
    arcs: list[tuple[int, int]]

    @classmethod
    def of(
        cls, tails: list[int], heads: list[int], first: int, nodes: list[int], arcs: list[int]
    ) -> Chosen:
        ends = zip(tails, heads, strict=True)
        return cls({*compress(count(first), nodes)}, [*compress(ends, arcs)])

    def both_ways(self) -> Chosen:
        return Chosen(self.nodes, self.arcs + [(head, tail) for tail, head in self.arcs])

    def is_subgraph(self) -> bool:
        return all(tail in self.nodes and head in self.nodes for tail, head in self.arcs)

    def _spread(self, starts: list[int]) -> tuple[set[int], list[int]]:
        """The nodes that they reach, and those of them that no earlier one did."""
        successors = defaultdict(list)
        for tail, head in self.arcs:
            successors[tail].append(head)
        reached: set[int] = set()
        needed = []
        for start in starts:
            needed += [start] * (start not in reached)
            waiting = [start]
            while waiting:
                if (node := waiting.pop()) not in reached:
                    reached.add(node)
                    waiting += successors[node]
        return reached, needed

    def is_reached_from(self, root: int) -> bool:
        return self._spread([root])[0] == self.nodes

    def has_root(self) -> bool:
        """If any node reaches all, the last that was needed to reach all does."""
        return any(map(self.is_reached_from, self._spread([*self.nodes])[1][-1:]))

    def is_connected(self) -> bool:
        return self.both_ways().has_root()

    def has_size_of_tree(self) -> bool:
        return len(self.arcs) == len(self.nodes) - 1

    def is_tree_from(self, root: int) -> bool:
        return self.is_reached_from(root) and self.has_size_of_tree()

    def is_tree(self) -> bool:
        return self.is_connected() and self.has_size_of_tree()

    def is_forest(self) -> bool:
        ends, trees = self.both_ways()._spread([tail for tail, _ in self.arcs])
        return len(self.arcs) == len(ends) - len(trees)

    def is_acyclic(self) -> bool:
        sorter: TopologicalSorter[int] = TopologicalSorter()
        for tail, head in self.arcs:
            sorter.add(head, tail)
        try:
            sorter.prepare()
        except CycleError:
            return False
        return True

    def out_degrees(self) -> Counter[int]:
        return Counter(tail for tail, _ in self.arcs)
