"""The inputs as they once were. Saving and restoring them cost only what has moved since."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.local.graph import InvariantGraph

from fzn_solver.standard import TYPE_CHECKING


class Snapshot:
    """It must hear of each move that is committed."""

    if TYPE_CHECKING:
        values: vector[Value]
        is_stale: vector[bool]
        stale: vector[Index]

    def __init__(self, graph: InvariantGraph) -> None:
        self.graph = graph
        self.values = graph.values
        self.is_stale.resize(graph.values.size())

    def assignment(self) -> list[int]:
        found = []
        for node in self.graph.inputs:
            found.append(self.values[node])
        return found

    def note_move(self) -> cython.void:
        for node in self.graph.moved:
            if not self.is_stale[node]:
                self.is_stale[node] = True
                self.stale.push_back(node)

    def save(self) -> cython.void:
        for node in self.stale:
            self.values[node] = self.graph.values[node]
            self.is_stale[node] = False
        self.stale.clear()

    def restore(self) -> cython.void:
        """As a move, which is yet to be committed."""
        for node in self.stale:
            self.graph.assign(node, self.values[node])
        self.graph.propagate()
