"""Lays out the expressions that matter as an invariant graph, and evaluates them once."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector
from cython.cimports.fzn_solver.search.local.graph import InvariantGraph
from cython.cimports.fzn_solver.search.local.records import (
    CELL,
    ELEMENT,
    INPUT,
    MAXIMUM,
    PRODUCT,
    QUOTIENT,
    SUM,
    TEST,
    Load,
    Lookup,
    Term,
    size_of,
)

from fzn_solver.search.local.expression import Expression, Operation
from fzn_solver.standard import Any, Iterator

_KINDS = {
    Operation.INPUT: INPUT,
    Operation.SUM: SUM,
    Operation.LOOKUP: SUM,
    Operation.TEST: TEST,
    Operation.CELL: CELL,
    Operation.ELEMENT: ELEMENT,
    Operation.MAXIMUM: MAXIMUM,
    Operation.PRODUCT: PRODUCT,
    Operation.QUOTIENT: QUOTIENT,
}
_MOST_LISTED = cython.declare(Value, 1024)  # values of a node whose readers are listed by value
_SPARSE = cython.declare(Value, 3)  # such a table has one unusual entry in so many, at most


@cython.final
@cython.cclass
class Wiring:
    """A lookup in a sum becomes one of its terms, and has a node only if others need it."""

    graph = cython.declare(InvariantGraph, visibility="readonly")
    expressions: list[Any]
    starts: dict[int, int]  # of the tables that were copied, by their identity
    nodes: vector[Index]  # by expression; NONE if it has none
    loads: vector[Value]  # of the tally whose cells are being added

    def __init__(self, expressions: list[Expression], seed: int) -> None:
        self.graph = InvariantGraph(seed)
        self.expressions = expressions
        self.starts = {}
        self.nodes.assign(len(expressions), NONE)

    def node_of(self, expression: Index) -> int:
        return self.nodes[expression]

    def lay_out(self, objective: int) -> Iterator[int]:
        """Pauses after each node, with the number of its terms."""
        self._mark_needed(objective)
        for at in range(len(self.expressions)):
            if self.nodes[at] != NONE:
                before = self.graph.terms.size()
                self._add(at)
                yield self.graph.terms.size() - before
        self._finish(objective)

    @cython.cfunc
    def _mark_needed(self, objective: Index) -> None:
        self.nodes[0] = self.nodes[objective] = 0
        for at in range(len(self.expressions) - 1, 0, -1):
            each = self.expressions[at]
            spend(10)
            if each.is_required or each.operation in (Operation.INPUT, Operation.CELL):
                self.nodes[at] = 0
            if self.nodes[at] == NONE:
                continue
            has_terms = each.operation in (Operation.SUM, Operation.TEST)
            for child, *_ in each.children:
                if has_terms and self.expressions[child].table is not None:
                    for axis, _ in self.expressions[child].children:
                        self.nodes[axis] = 0
                else:
                    self.nodes[child] = 0

    @cython.cfunc
    def _finish(self, objective: Index) -> None:
        graph = self.graph
        graph.objective = self.nodes[objective]
        graph.queues.resize(1)
        for index in range(graph.nodes.size()):
            node, readers = cython.address(graph.nodes[index]), cython.address(graph.readers[index])
            count = readers.sums.size() + readers.lookups.size() + readers.loads.size()
            if not count and readers.selections.empty() and readers.by_value.empty():
                node.depth = 0
            graph.queues.resize(max(graph.queues.size(), node.depth + 1))

    @cython.cfunc
    def _add(self, at: Index) -> None:
        graph, each = self.graph, self.expressions[at]
        index: Index = graph.nodes.size()
        self.nodes[at] = index
        node = cython.address(graph.nodes.emplace_back())
        graph.readers.emplace_back()
        graph.domains.emplace_back()
        graph.places.push_back(NONE)
        graph.units.push_back(1.0)
        node.kind, node.lo, node.hi = _KINDS[each.operation], each.lo, each.hi
        node.least, node.most = each.limits
        node.first = node.end = graph.terms.size()
        spend(50 + 10 * len(each.children))
        if node.kind == INPUT:
            graph.inputs.push_back(index)
            for value in each.domain or ():
                graph.domains[index].push_back(value)
            exact: Value = graph.any_value(index) if each.start is None else each.start
        else:
            if node.kind == CELL:
                self._add_cell(index, each)
            else:
                self._add_terms(index, at)
            exact = graph.evaluate(node)
        node.kept_value = max(node.lo, min(exact, node.hi))
        node.kept_need = node.need = node.kept_value - exact
        node.kept_sum, node.weight = node.sum, graph.units[index]
        graph.values.push_back(node.kept_value)
        graph.list_violation(index)

    @cython.cfunc
    def _new_term(self, index: Index, child: Index, weight: Value) -> cython.pointer[Term]:
        graph = self.graph
        term = cython.address(graph.terms.emplace_back())
        term.x, term.y, term.weight = self.nodes[child], NONE, weight
        node = cython.address(graph.nodes[index])
        node.end += 1
        node.depth = max(node.depth, graph.nodes[term.x].depth + 1)
        if node.kind == SUM or node.kind == CELL:
            graph.units[index] = min(graph.units[index], 1.0 / max(size_of(weight), 1))
        return term

    @cython.cfunc
    def _add_terms(self, index: Index, at: Index) -> None:
        graph, each = self.graph, self.expressions[at]
        node = cython.address(graph.nodes[index])
        if each.table is not None:
            self._add_lookup(index, each, 1)
            return
        node.sum = each.offset
        for child, weight in each.children:
            if (node.kind == SUM or node.kind == TEST) and self.expressions[child].table:
                self._add_lookup(index, self.expressions[child], weight)
                continue
            term = self._new_term(index, child, weight)
            position: Value = node.end - node.first - 2
            if node.kind == MAXIMUM:
                graph.readers[term.x].selections.push_back(Keyed(NONE, index))
            elif node.kind == ELEMENT and 0 < position < len(each.children) - 2:
                graph.readers[term.x].selections.push_back(Keyed(position, index))
            else:  # also the items at an element's ends, which stand for all positions beyond
                graph.readers[term.x].sums.push_back(Keyed(term.weight, index))
                node.sum += term.weight * graph.values[term.x]

    @cython.cfunc
    def _add_lookup(self, index: Index, lookup: Any, weight: Value) -> None:
        graph, table = self.graph, lookup.table
        if id(table) not in self.starts:
            self.starts[id(table)] = graph.tables.size()
            spend(len(table.entries))
            for entry in table.entries:
                graph.tables.push_back(entry)
        (x, x_stride), (y, y_stride) = lookup.children
        term = self._new_term(index, x, weight)
        term.y, term.x_stride, term.y_stride = self.nodes[y], x_stride, y_stride
        term.base = self.starts[id(table)] + lookup.offset
        term.least, term.most = table.least, table.most
        node = cython.address(graph.nodes[index])
        node.depth = max(node.depth, graph.nodes[term.y].depth + 1)
        node.sum += weight * graph.entry(term)
        if term.y:
            edge = Lookup(weight, term.base, term.y_stride, term.x, term.x_stride, index)
            graph.readers[term.y].lookups.push_back(edge)
        if term.y or not (
            self._list(index, term, term.least) or self._list(index, term, term.most)
        ):
            edge = Lookup(weight, term.base, term.x_stride, term.y, term.y_stride, index)
            graph.readers[term.x].lookups.push_back(edge)

    @cython.cfunc
    def _list(self, index: Index, term: cython.pointer[Term], usual: Value) -> cython.bint:
        """If most values have the usual entry, only the others need to know of this reader."""
        graph = self.graph
        lo: Value = graph.nodes[term.x].lo
        count: Value = graph.nodes[term.x].hi - lo + 1
        if count > _MOST_LISTED:
            return False
        first: Value = term.base + lo * term.x_stride
        unusual: Value = 0
        for at in range(count):
            unusual += graph.tables[first + at * term.x_stride] != usual
        if unusual * _SPARSE > count:
            return False
        lists = cython.address(graph.readers[term.x].by_value)
        lists.resize(count)
        for at in range(count):
            amount: Value = term.weight * (graph.tables[first + at * term.x_stride] - usual)
            if amount:
                lists[0][at].push_back(Keyed(amount, index))
        return True

    @cython.cfunc
    def _add_cell(self, index: Index, each: Any) -> None:
        """The cells of a tally are neighbours, and share the terms of the first."""
        graph = self.graph
        node = cython.address(graph.nodes[index])
        if not node.least:
            self.loads.assign(node.most + 1, 0)
            for child, weight, offset in each.children:
                term = self._new_term(index, child, weight)
                term.base = offset
                load = Load(term.weight, index + term.base, index, index + node.most + 1)
                graph.readers[term.x].loads.push_back(load)
                if 0 <= graph.values[term.x] + term.base <= node.most:
                    self.loads[graph.values[term.x] + term.base] += term.weight
        else:
            before = cython.address(graph.nodes[index - 1])
            node.first, node.end, node.depth = before.first, before.end, before.depth
            graph.units[index] = graph.units[index - 1]
        node.sum = self.loads[node.least]
