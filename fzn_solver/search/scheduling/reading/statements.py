"""The items and tests of a model in one form: a disjunction of literals and at most one row."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import (
    ALWAYS,
    AT_LEAST,
    AT_MOST_ONE,
    CLAUSE,
    CONJUNCTION,
    EQUAL,
    GLOBAL,
    NEVER,
    ROW,
    Literal,
    positive,
)
from cython.cimports.fzn_solver.model.incidence import Incidence
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.native import Index

from fzn_solver.model.items import Affine, Row
from fzn_solver.standard import NamedTuple

_LONGEST_ROW = cython.declare(Index, 200)
_LONGEST_CLAUSE = cython.declare(Index, 8)
_QUIET = cython.declare(Index, 8)
_BUSIEST = cython.declare(Index, 200)  # a literal in more items than this is not followed


class Statement(NamedTuple):
    place: int
    escapes: tuple[int, ...]  # literals: twice a variable, plus one for its negation
    terms: dict[int, int] | None = None
    relation: str = "<="
    limit: int = 0


@cython.final
@cython.cclass
class Statements:
    """Places are those of the `Incidence`. Only what is asked for is read."""

    model: NormalModel
    incidence: Incidence
    read: dict[int, list[Statement]]
    implications: dict[int, list[Statement]]

    def __init__(self, model: NormalModel, incidence: Incidence) -> None:
        self.model = model
        self.incidence = incidence
        self.read = {}
        self.implications = {}

    def row(self, place: Index) -> Row | None:
        """As the model's, and a test is a reified row."""
        if place < self.model.items.size():
            return self.model.row(place)
        index = self.incidence.scopes[self.incidence.scope_starts[place]]
        view = self.model.views[index]
        guard = Affine(1, index, 0) if view.scale > 0 else Affine(-1, index, 1)
        if view.kind == AT_LEAST:
            return Row({view.source: -1}, "<=", -view.offset, guard, True)
        return Row({view.source: 1}, "=", view.offset, guard, True)

    def short_rows_on(self, index: Index) -> list[int]:
        """Their places. Clauses and the like are left out."""
        graph, places = self.incidence, []
        for at in range(graph.use_starts[index], graph.use_starts[index + 1]):
            place = graph.uses[at]
            if place >= self.model.items.size() or (
                self.model.items[place].form == ROW
                and self.model.items[place].count <= _LONGEST_ROW
            ):
                places.append(place)
        spend(20 + len(places))
        return places

    def definer(self, index: Index) -> Row | None:
        """The item or test that a Boolean reifies."""
        graph, model = self.incidence, self.model
        for at in range(graph.use_starts[index + 1] - 1, graph.use_starts[index] - 1, -1):
            place = graph.uses[at]
            if place >= model.items.size():
                if graph.scopes[graph.scope_starts[place]] == index:
                    return self.row(place)
            elif model.items[place].is_reified and model.items[place].form != GLOBAL:
                if model.find_literal(model.items[place].guard) >> 1 == index:
                    return model.row(place)
        return None

    def is_counted(self, index: Index) -> bool:
        """Whether a Boolean serves as a number, as in an assignment, and not only in logic. One of
        three that little else reads may say that a task is before, after or away from another."""
        graph, model = self.incidence, self.model
        fewest = 3 if graph.use_starts[index + 1] - graph.use_starts[index] > _QUIET else 4
        for at in range(graph.use_starts[index], graph.use_starts[index + 1]):
            if graph.uses[at] < model.items.size():
                item = model.items[graph.uses[at]]
                if item.form == GLOBAL or (item.form == AT_MOST_ONE and item.count >= fewest):
                    return True
                if item.form == ROW and item.guard == ALWAYS and item.relation == EQUAL:
                    return True
        return False

    def exactly_ones(self, index: Index) -> list[list[int]]:
        """The variables of each such item that a Boolean is in."""
        graph, model, found = self.incidence, self.model, []
        for at in range(graph.use_starts[index], graph.use_starts[index + 1]):
            place = graph.uses[at]
            if place < model.items.size() and model.items[place].form == AT_MOST_ONE:
                if model.items[place].relation == EQUAL and model.items[place].count < _LONGEST_ROW:
                    first, end = graph.scope_starts[place], graph.scope_starts[place + 1]
                    found.append([graph.scopes[member] for member in range(first, end)])
        return found

    def implied_by(self, literal: Literal) -> list[Statement]:
        """Those that have its negation among their escapes."""
        graph, index = self.incidence, literal >> 1
        found: list[Statement] = []
        if graph.use_starts[index + 1] - graph.use_starts[index] > _BUSIEST:
            return []
        negation: object = literal ^ 1
        if literal in self.implications:
            return self.implications[literal]
        self.implications[literal] = found
        for at in range(graph.use_starts[index], graph.use_starts[index + 1]):
            for statement in self.at(graph.uses[at]):
                if negation in statement[1]:
                    found.append(statement)
        return found

    @cython.ccall
    def at(self, place: Index) -> list[Statement]:
        found = self.read.get(place)
        if found is None:
            spend(100)
            if place >= self.model.items.size() or self.model.items[place].form == ROW:
                found = self._of_row(place)
            else:
                found = self._of_logic(place)
            self.read[place] = found
        return found

    def _of_row(self, place: Index) -> list[Statement]:
        if place < self.model.items.size() and self.model.items[place].count > _LONGEST_ROW:
            return []
        row = self.row(place)
        assert row is not None
        terms, relation, limit, (scale, index, offset), is_reified = row
        guard: Literal = positive(index) + (scale < 0) if scale else ALWAYS if offset else NEVER
        found = []
        if guard != NEVER:
            escapes = () if guard == ALWAYS else (guard ^ 1,)
            found.append(self._without_big_m(place, escapes, terms, relation, limit))
        if is_reified and guard != ALWAYS:
            escapes = () if guard == NEVER else (guard,)
            if relation == "<=":
                terms = {index: -weight for index, weight in terms.items()}
                found.append(Statement(place, escapes, terms, "<=", -limit - 1))
            else:
                found.append(
                    Statement(place, escapes, terms, "!=" if relation == "=" else "=", limit)
                )
        return found

    def _without_big_m(
        self, place: int, escapes: tuple[int, ...], terms: dict[int, int], relation: str, limit: int
    ) -> Statement:
        """A 0..1 term becomes an escape if it outweighs half of what the integers can exceed."""
        model = self.model
        switches = [index for index in terms if model.is_binary(index)]
        if relation == "<=" and 0 < len(switches) < len(terms):
            reach: int = 0
            for index, weight in terms.items():
                if not model.is_binary(index):
                    reach += max([weight * bound for bound in model.bounds(index)])
            terms = dict(terms)
            for index in switches:
                if 2 * abs(terms[index]) >= max(reach, 8):
                    weight = terms.pop(index)
                    escapes += (2 * index + (weight > 0),)
                    limit -= max(weight, 0)
        return Statement(place, escapes, terms, relation, limit)

    def _of_logic(self, place: Index) -> list[Statement]:
        model, item = self.model, self.model.items[place]
        if not CLAUSE <= item.form <= AT_MOST_ONE or item.count > _LONGEST_CLAUSE:
            return []
        guard = model.find_literal(item.guard)
        members = [model.find_literal(model.literals[item.first + at]) for at in range(item.count)]
        clauses: list[list[int]] = []
        if item.form == AT_MOST_ONE:
            for at, one in enumerate(members):
                clauses += [[guard ^ 1, one ^ 1, other ^ 1] for other in members[:at]]
            clauses += [[guard ^ 1, *members]] * (item.relation == EQUAL)
        else:
            is_dual: cython.bint = item.form == CONJUNCTION
            if item.is_reified or not is_dual:
                clauses.append([guard ^ 1 ^ is_dual, *[each ^ is_dual for each in members]])
            if item.is_reified or is_dual:
                clauses += [[guard ^ is_dual, each ^ 1 ^ is_dual] for each in members]
        return [
            Statement(place, tuple([each for each in clause if each != NEVER]))
            for clause in clauses
            if ALWAYS not in clause
        ]
