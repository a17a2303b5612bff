"""Finds the symmetries of a model, as automorphisms of its graph (Crawford et al., KR 1996).

Variables and items are nodes, and all that an item says is in the labels of its arcs. An integer
that is only ever tested for equality is *nominal*. Its values are nodes too, so they can be
renamed (Puget, CP 2005). The model must be freshly normalised: presolve treats equals unequally.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.partition import LabelledGraph
from cython.cimports.fzn_solver.algorithms.union_find import UnionFind
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import (
    AT_MOST,
    FLOAT_ROW,
    GLOBAL,
    ROW,
    Item,
    Literal,
    is_negative,
    variable_of,
)
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.model.terms import ARRAY, BOOL, INT, VARIABLE, Call, Term
from cython.cimports.fzn_solver.native import Index, Value, vector, wide

from fzn_solver.algorithms.automorphisms import generators
from fzn_solver.model.items import Ref
from fzn_solver.standard import Any, NamedTuple

_MOST_VALUES = cython.declare(Value, 64)  # of a nominal variable
_LONG_ARRAY = cython.declare(Index, 8)

# The roles of arcs. Those of a global's arguments follow, each with its place in an array.
_KIND = cython.declare(Value, 0)
_FROM = cython.declare(Value, 1)
_TO = cython.declare(Value, 2)
_LIMIT = cython.declare(Value, 3)
_GUARD = cython.declare(Value, 4)
_MEMBER = cython.declare(Value, 5)
_ALIKE = cython.declare(Value, 6)
_ARGUMENT = cython.declare(Value, 7)


class Symmetry(NamedTuple):
    """Takes each solution to one that is as good."""

    variables: dict[int, int]  # the images of those that move
    values: dict[int, dict[int, int]]  # by variable: what the values that change become


def find_symmetries(
    model: NormalModel, decisions: list[int], work: Value
) -> tuple[list[Symmetry], int]:
    """Each moves some of the decisions, or renames their values. The search for them ends after so
    much work. Also gives all that it took."""
    drawing = _Drawing(model)
    points = [1 + index for index in decisions] + [
        node for _, node in sorted(drawing.names.items())
    ]
    found = generators(drawing.graph, points, work)
    return [drawing.read(images) for images in found], drawing.graph.work


@cython.final
@cython.cclass
class _Drawing:
    """Variable i is node 1 + i."""

    model: NormalModel
    graph: LabelledGraph
    families: UnionFind  # of the variables that are compared with each other
    is_nominal: vector[cython.char]  # by variable
    names: dict[tuple[int, int], int]  # the node of a family's value
    values: dict[int, int]  # and the value of such a node
    bearers: dict[int, list[int]]  # and the variables that can take it
    codes: dict[Any, int]  # of what is too large for a label
    tables: dict[tuple[int, int, int], int]

    def __init__(self, model: NormalModel) -> None:
        self.model, self.graph = model, LabelledGraph()
        self.names, self.values, self.bearers, self.codes, self.tables = {}, {}, {}, {}, {}
        for _ in range(model.variables.size()):
            self.graph.add_node()
        self._find_nominal_variables()
        for index in range(model.variables.size()):
            self._draw_variable(index)
        for place in range(model.items.size()):
            self._draw_item(place)

    def read(self, images: dict[int, int]) -> Symmetry:
        count: Index = self.model.variables.size()
        symmetry = Symmetry({}, {})
        for node, image in images.items():
            if node <= count:
                symmetry.variables[node - 1] = image - 1
            elif node in self.values and self.values[node] != self.values[image]:
                for index in self.bearers[node]:
                    symmetry.values.setdefault(index, {})[self.values[node]] = self.values[image]
        return symmetry

    # Which variables are nominal

    @cython.cfunc
    def _find_nominal_variables(self) -> None:
        model = self.model
        count: Index = model.variables.size()
        self.families = UnionFind()
        self.families.reset(count + 1)  # the last stands for all that are not
        for index in range(count):
            x = model.variables[index]
            if x.kind != INT or x.unbounded or not 2 <= wide(x.hi) - x.lo < _MOST_VALUES:
                self._join(index, count)
        if isinstance(model.goal.objective, Ref):
            self._join(model.goal.objective.variable, count)
        scope: vector[Index] = vector[Index]()
        for place in range(model.items.size()):
            model.read_scope(place, cython.address(scope))
            spend(5 + scope.size())
            first, end = self._compared(place)
            for at in range(scope.size()):
                if scope[at] >= 0:  # not a constant literal
                    self._join(scope[at], scope[first] if first <= at < end else count)
        for index in range(count):
            self.is_nominal.push_back(self.families.find(index) != self.families.find(count))

    @cython.cfunc
    def _join(self, one: Index, other: Index) -> cython.void:
        one, other = self.families.find(one), self.families.find(other)
        if one != other:
            self.families.merge(one, other)

    @cython.cfunc
    def _compared(self, place: Index) -> tuple[int, int]:
        """The part of the item's scope that it only tests for equality."""
        item = self.model.items[place]
        if item.form != GLOBAL:
            return 0, item.count if self._is_test(item) else 0
        position = self.model.signature_at(place).constraint.nominal
        if position is None:
            return 0, 0
        home = self.model.home(place)
        call: Call = home.calls[item.first]
        counts = [_count_variables(home, home.terms[call.first + at]) for at in range(position + 1)]
        return sum(counts[:-1]), sum(counts)

    @cython.cfunc
    def _is_test(self, item: Item) -> cython.bint:
        """Whether it is x = v or x = y, or the negation."""
        if item.form != ROW or item.relation == AT_MOST or not 1 <= item.count <= 2:
            return False
        terms = self.model.summands.data() + item.first
        is_balanced: cython.bint = item.count == 1 or (
            item.limit == 0 and terms[0].weight == -terms[1].weight
        )
        return is_balanced and abs(terms[0].weight) == 1

    @cython.cfunc
    @cython.exceptval(-1)
    def _name(self, index: Index, value: Value) -> Index:
        key = self.families.find(index), value
        if key not in self.names:
            node = self.names[key] = self.graph.add_node()
            self.values[node], self.bearers[node] = value, []
            self.graph.connect(node, 0, _KIND, self._code("value"))
        self.graph.work += 10
        return cython.cast(Index, self.names[key])

    # Nodes and their arcs

    @cython.cfunc
    @cython.exceptval(-1)
    def _code(self, key: Any) -> Value:
        return cython.cast(Value, self.codes.setdefault(key, len(self.codes)))

    @cython.cfunc
    def _draw_variable(self, index: Index) -> None:
        model, graph, node = self.model, self.graph, 1 + index
        x = model.variables[index]
        spend(10 + x.ranges)
        graph.connect(node, 0, _KIND, -1 - x.kind)
        objective = model.goal.objective
        if x.kind > INT or (type(objective) is Ref and objective.variable == index):
            graph.connect(node, 0, _LIMIT, index)  # it stays
        elif self.is_nominal[index]:
            spend(10 * (x.hi - x.lo))
            for step in range(x.hi - x.lo + 1):
                if model.contains(index, x.lo + step):
                    name = self._name(index, x.lo + step)
                    self.bearers[name].append(index)
                    graph.connect(node, name, _MEMBER, 0)
        elif not x.unbounded:
            graph.connect(node, 0, _FROM, x.lo)
            graph.connect(node, 0, _TO, x.hi)
            for at in range(x.first_range + 1, x.first_range + x.ranges):
                graph.connect(node, 0, _TO, model.ranges[at - 1].hi)
                graph.connect(node, 0, _FROM, model.ranges[at].lo)

    @cython.cfunc
    def _draw_item(self, place: Index) -> None:
        model, graph = self.model, self.graph
        item, node = model.items[place], graph.add_node()
        spend(10 + item.count)
        if item.form == GLOBAL:
            self._draw_global(node, place)
            return
        graph.connect(node, 0, _KIND, -100 - (item.form * 4 + item.relation) * 2 - item.is_reified)
        self._draw_literal(node, _GUARD, item.guard)
        if item.form == ROW or item.form == FLOAT_ROW:
            self._draw_row(node, item)
        else:
            for at in range(item.first, item.first + item.count):
                self._draw_literal(node, _MEMBER, model.literals[at])

    @cython.cfunc
    def _draw_literal(self, node: Index, role: Value, literal: Literal) -> cython.void:
        head: Index = 0 if literal < 0 else 1 + variable_of(literal)
        self.graph.connect(node, head, role, is_negative(literal))

    @cython.cfunc
    def _draw_row(self, node: Index, item: Item) -> None:
        graph, terms = self.graph, self.model.summands.data() + item.first
        if self._is_test(item):
            for at in range(item.count):
                graph.connect(node, 1 + terms[at].variable, _ALIKE, 0)
            if item.count == 1:
                self._draw_value(node, _LIMIT, terms[0].variable, item.limit * terms[0].weight)
            return
        is_turned: cython.bint = item.form == ROW and item.relation != AT_MOST and item.limit < 0
        sign: Value = -1 if is_turned else 1
        graph.connect(node, 0, _LIMIT, sign * item.limit)
        for at in range(item.count):
            graph.connect(node, 1 + terms[at].variable, _MEMBER, sign * terms[at].weight)

    @cython.cfunc
    def _draw_value(self, node: Index, role: Value, index: Index, value: Value) -> None:
        """A constant that the variable, if there is one, is compared with."""
        if index >= 0 and self.is_nominal[index]:
            self.graph.connect(node, self._name(index, value), role, 0)
        else:
            self.graph.connect(node, 0, role, value)

    @cython.cfunc
    def _draw_global(self, node: Index, place: Index) -> None:
        home, form = self.model.home(place), self.model.signature_at(place).form
        call: Call = home.calls[self.model.items[place].first]
        terms = home.terms.data() + call.first
        self.graph.connect(node, 0, _KIND, self._code((id(form.constraint), form.context)))
        group = form.constraint.interchangeable
        if len({terms[at].size for at in group if terms[at].kind == ARRAY}) > 1:
            group = ()
        tuples = [self.graph.add_node() for _ in range(terms[group[0]].size if group else 0)]
        for position in range(call.arity):
            term, role = terms[position], _ARGUMENT + position
            if term.kind != ARRAY:
                self._draw_term(node, _ALIKE if position in group else role, home, term, -1)
                continue
            peer = _first_variable(home, term) if position == form.constraint.nominal else -1
            if position not in group and peer < 0 and self._draw_table(node, role, home, term):
                continue
            spend(5 * term.size)
            for at in range(term.size):
                member = home.terms[term.value + at]
                if position in group:
                    self._draw_term(tuples[at], role, home, member, peer)
                else:
                    self._draw_term(
                        node, role + (cython.cast(Value, at + 1) << 16), home, member, peer
                    )
        for one in tuples:
            self.graph.connect(node, one, _MEMBER, 0)

    @cython.cfunc
    def _draw_term(self, node: Index, role: Value, home: Model, term: Term, peer: Index) -> None:
        if term.kind == VARIABLE:
            self.graph.connect(node, 1 + term.value, role, 0)
        elif term.kind == INT or term.kind == BOOL:
            self._draw_value(node, role, peer, term.value)
        else:
            self.graph.connect(node, 0, -role, self._code(repr(home.decode(term))))

    @cython.cfunc
    @cython.exceptval(-1)
    def _draw_table(self, node: Index, role: Value, home: Model, array: Term) -> cython.bint:
        """A long array of constants, which many calls may share, is one label."""
        key = id(home), array.value, array.size
        if key not in self.tables:
            if array.size < _LONG_ARRAY or _first_variable(home, array) >= 0:
                return False
            spend(10 * array.size)
            self.graph.work += 10 * array.size
            self.tables[key] = self._code(repr(home.decode(array)))
        self.graph.connect(node, 0, -role, self.tables[key])
        return True


@cython.cfunc
def _count_variables(home: Model, term: Term) -> Index:
    if term.kind != ARRAY:
        return term.kind == VARIABLE
    count: Index = 0
    for at in range(term.value, term.value + term.size):
        count += home.terms[at].kind == VARIABLE
    return count


@cython.cfunc
def _first_variable(home: Model, array: Term) -> Index:
    for at in range(array.value, array.value + array.size):
        if home.terms[at].kind == VARIABLE:
            return home.terms[at].value
    return -1
