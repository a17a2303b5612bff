"""The moves of annealing. Each changes one input, or rearranges the lines of a grid.

It may then repair what it broke, one input after another: an ejection chain (Glover 1996). A move
that exchanges cells of two lines repairs by exchanging more of them where it can, which on a
league's fixtures gives the partial swaps of Anagnostopoulos et al. (2006).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.local.graph import InvariantGraph
from cython.cimports.fzn_solver.search.local.records import CELL, INPUT, TEST, size_of
from cython.cimports.fzn_solver.search.local.repair import Repair
from cython.cimports.fzn_solver.search.local.shapes import (
    CHANGE,
    CLASH,
    CROSS,
    CROSS_ALL,
    CROSS_BLOCK,
    DESCEND,
    LOOSE,
    RELABEL,
    REVERSE,
    RIGID,
    ROTATE,
    SWAP,
    Grid,
    Neighbourhood,
    Shape,
)

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.search.local.grids import Lines

_MOST_REPAIRS = cython.declare(Index, 100)
_MOST_LOOSE_REPAIRS = cython.declare(Index, 3)


class Moves:
    """A cell is known by its number in the grid."""

    if TYPE_CHECKING:
        grids: vector[Grid]
        neighbourhoods: vector[Neighbourhood]
        ranks: vector[Index]  # by node
        grid: cython.pointer[Grid]

    def __init__(self, graph: InvariantGraph, grids: list[Lines], required: list[int]) -> None:
        self.graph, self.repair = graph, Repair(graph)
        self.line = self.crossed = NONE  # the lines of the move under way
        self.ranks.assign(graph.nodes.size(), LOOSE)
        reaches = {NONE}
        for node in required:
            self.ranks[node] = _rank(graph, node)
            reaches.add(self.ranks[node])
        self._offer([CHANGE], NONE, reaches)
        self._offer([DESCEND], NONE, {NONE, max(reaches)})
        for at, lines in enumerate(grids):
            _fill(cython.address(self.grids.emplace_back()), lines, graph.nodes.size())
            self._offer([SWAP], at, reaches - {CLASH})
            self._offer([REVERSE, ROTATE, RELABEL], at, {NONE})
            if len(lines) > 1:
                self._offer([CROSS], at, reaches - {NONE, CLASH})
                self._offer([CROSS_BLOCK, CROSS_ALL], at, reaches & {NONE, RIGID})

    def _offer(self, shapes: list[int], grid: int, reaches: set[int]) -> None:
        for shape in shapes:
            for reach in sorted(reaches):
                self.neighbourhoods.push_back(Neighbourhood(shape, grid, reach))

    def make(self, which: Index) -> cython.bint:
        """False if it came to nothing. Either way the graph is left with a move to end."""
        graph, each = self.graph, self.neighbourhoods[which]
        node = self._pick(each.shape)
        self.crossed = NONE
        graph.ticks += 20
        if node == NONE:
            return False
        if each.grid == NONE:
            is_made = self._change(node)
        else:
            self.grid = cython.address(self.grids[each.grid])
            is_made = self._rearrange(each.shape, self.grid.places[node])
        if graph.moved.empty():
            return False
        graph.propagate()
        if is_made and each.reach != NONE:
            self._chain(each.reach)
        return is_made

    def _pick(self, shape: Shape) -> Index:
        """The input to begin with. Violations draw attention."""
        graph = self.graph
        if not graph.violated.empty() and (shape == DESCEND or not graph.below(3)):
            node = graph.violated[graph.below(graph.violated.size())]
            found = self.repair.find(node, graph.nodes[node].need)
        elif shape == DESCEND:
            found = self.repair.find(graph.objective, -1)
        else:
            found = graph.inputs[graph.below(graph.inputs.size())]
        if shape != DESCEND and found != NONE:
            self.repair.wanted = graph.values[found]
        return found

    def _change(self, node: Index) -> cython.bint:
        """To what a walk wanted, or else at random. In a wide range, small steps count too."""
        graph = self.graph
        old, value = graph.values[node], self.repair.wanted
        lo, hi = graph.nodes[node].lo, graph.nodes[node].hi
        if hi - lo == 1:
            value = lo + hi - old
        elif value == old or not graph.allows(node, value):
            value = graph.any_value(node)
            if hi - lo > 30 and graph.below(2):
                sign = 2 * graph.below(2) - 1  # apart, since C++ orders two draws as it likes
                value = old + sign * (1 + graph.below(1 << graph.below(5)))
        if graph.allows(node, value):
            graph.assign(node, value)
        return True

    # Grids

    def _rearrange(self, shape: Shape, place: Index) -> cython.bint:
        grid = self.grid
        if place == NONE:
            return False
        cell: Index = place // grid.width
        self.line = cell // grid.length
        first: Index = self.line * grid.length
        if shape == SWAP:
            return self._swap(cell, first + self.graph.below(grid.length))
        if shape == RELABEL:
            self._relabel(place)
            return True
        if shape == REVERSE or shape == ROTATE:
            return self._permute(shape, cell, first + self._near(cell - first))
        return self._cross(shape, cell - first)

    def _near(self, position: Index) -> Index:
        """Another position in the line. Short distances are cheap, and so more likely."""
        graph = self.graph
        radius: Index = min(2 << graph.below(7), self.grid.length)
        first: Index = max(position - radius, 0)
        other: Index = first + graph.below(min(position + radius, self.grid.length - 1) - first)
        return other + (other >= position)

    def _fits(self, cell: Index, source: Index) -> cython.bint:
        grid, graph = self.grid, self.graph
        for slot in range(grid.width):
            node, other = (
                grid.inputs[cell * grid.width + slot],
                grid.inputs[source * grid.width + slot],
            )
            graph.ticks += 3
            if (
                node == NONE
                or other == NONE
                or not graph.allows(node, graph.nodes[other].kept_value)
            ):
                return False
        return True

    def _copy(self, cell: Index, source: Index) -> cython.void:
        """Gives the cell what the source had before the move."""
        grid, graph = self.grid, self.graph
        for slot in range(grid.width):
            value = graph.nodes[grid.inputs[source * grid.width + slot]].kept_value
            graph.assign(grid.inputs[cell * grid.width + slot], value)

    def _swap(self, cell: Index, other: Index) -> cython.bint:
        if not self._fits(cell, other) or not self._fits(other, cell):
            return False
        self._copy(cell, other)
        self._copy(other, cell)
        return True

    def _permute(self, shape: Shape, start: Index, end: Index) -> cython.bint:
        """Reverses the cells between the two, or takes some from one end to the other."""
        first: Index = min(start, end)
        count: Index = max(start, end) - first + 1
        turn: Index = 1 + self.graph.below(min(count - 1, 3))
        turn = turn if start < end else count - turn
        for at in range(count):
            source = first + (count - 1 - at if shape == REVERSE else (at + turn) % count)
            if not self._fits(first + at, source):
                return False
            self._copy(first + at, source)
        return True

    def _relabel(self, place: Index) -> cython.void:
        """Swaps this input's value with another, all along the line."""
        grid, graph = self.grid, self.graph
        value, other = graph.values[grid.inputs[place]], graph.any_value(grid.inputs[place])
        first: Index = self.line * grid.length * grid.width + place % grid.width
        graph.ticks += grid.length
        for at in range(grid.length):
            node = grid.inputs[first + at * grid.width]
            if node != NONE and (graph.values[node] == value or graph.values[node] == other):
                if graph.allows(node, value + other - graph.values[node]):
                    graph.assign(node, value + other - graph.values[node])

    def _cross(self, shape: Shape, position: Index) -> cython.bint:
        """Exchanges cells with another line, passing over those that do not fit."""
        grid = self.grid
        self.crossed = self.graph.below(grid.lines - 1)
        self.crossed += self.crossed >= self.line
        end: Index = self._near(position) if shape == CROSS_BLOCK else position
        if shape == CROSS_ALL:
            position, end = 0, grid.length - 1
        for at in range(min(position, end), max(position, end) + 1):
            self._swap(self.line * grid.length + at, self.crossed * grid.length + at)
        return True

    # Chains

    def _chain(self, reach: Index) -> cython.void:
        graph, repair = self.graph, self.repair
        loose: Index = 0
        for _ in range(_MOST_REPAIRS):
            broken = self._most_urgent(reach)
            if broken == NONE:
                return
            node = repair.find(broken, graph.nodes[broken].need)
            loose += self.ranks[broken] == LOOSE
            if node == NONE or loose > _MOST_LOOSE_REPAIRS:
                return
            if not self._extend_crossing(node):
                self._change(node)
            graph.propagate()

    def _most_urgent(self, reach: Index) -> Index:
        """Of the nodes that the move has broken, the first by rank and then by depth."""
        graph = self.graph
        found: Index = NONE
        least: Value = 0
        kept: Index = 0
        graph.ticks += 2 * graph.broken.size()
        for index in graph.broken:
            node = cython.address(graph.nodes[index])
            if self.ranks[index] <= reach and size_of(node.need) > size_of(node.kept_need):
                graph.broken[kept] = index
                kept += 1
                depth: Value = graph.nodes[graph.terms[node.first].x].depth
                key: Value = (cython.cast(Value, self.ranks[index]) << 40) + 2 * depth
                key += node.need > 0  # an excess knows who must leave
                if found == NONE or key < least:
                    found, least = index, key
        graph.broken.resize(kept)
        return found

    def _extend_crossing(self, node: Index) -> cython.bint:
        """If the input lies in one of two lines that are being crossed, swaps its cell too."""
        grid = self.grid
        if self.crossed == NONE or grid.places[node] == NONE:
            return False
        cell: Index = grid.places[node] // grid.width
        line, position = cell // grid.length, cell % grid.length
        if line != self.line and line != self.crossed:
            return False
        count: Index = self.graph.moved.size()
        self._swap(self.line * grid.length + position, self.crossed * grid.length + position)
        return self.graph.moved.size() > count


@cython.cfunc
def _rank(graph: InvariantGraph, index: Index) -> Index:
    node = cython.address(graph.nodes[index])
    if node.kind == CELL:
        if node.lo == node.hi or node.first == node.end:
            return RIGID
        is_shared = graph.readers[graph.terms[node.first].x].loads.size() > 1
        return LOOSE if node.hi != 1 else CLASH if is_shared else RIGID
    if node.lo != node.hi or node.kind == TEST or node.first == node.end:
        return LOOSE
    term = cython.address(graph.terms[node.first])
    if node.end == node.first + 1 and term.y != NONE:
        if graph.nodes[term.x].kind == INPUT and graph.nodes[term.y].kind == INPUT:
            return CLASH
    return RIGID


@cython.cfunc
def _fill(grid: cython.pointer[Grid], lines: Lines, nodes: Index) -> None:
    grid.lines, grid.length = len(lines), len(lines[0])
    grid.width = max([len(cell) for line in lines for cell in line])
    grid.places.assign(nodes, NONE)
    for line in lines:
        spend(10 * grid.length)
        for cell in line:
            for node in cell if len(cell) == grid.width else [NONE] * grid.width:
                if node != NONE:
                    grid.places[node] = grid.inputs.size()
                grid.inputs.push_back(node)
