"""The variables that are functions of others, such as a set-up time looked up by two families."""

from __future__ import annotations

from fzn_solver.model.items import Ref, Row
from fzn_solver.model.normal import NormalModel
from fzn_solver.model.structure import Cell, Element, Operand, Product
from fzn_solver.search.scheduling.reading.statements import Statements
from fzn_solver.search.structures import structures_of
from fzn_solver.standard import Callable, Mapping, NamedTuple

_DEEPEST = 6

Reader = Callable[[Operand], int]


class Definition(NamedTuple):
    inputs: list[int]
    compute: Callable[[Reader], int]


def holds(total: int, relation: str, limit: int) -> bool:
    return total <= limit if relation == "<=" else (total == limit) == (relation == "=")


class Definitions:
    def __init__(self, model: NormalModel, statements: Statements) -> None:
        self._model = model
        self._statements = statements
        goal = model.goal.objective
        self._objective = model.operand(goal.variable).variable if isinstance(goal, Ref) else None
        self._known: dict[int, Definition | None] = {}
        self.elements = structures_of(model, Element)
        self._globals: dict[int, Element | Cell | Product] = {}
        sources: list[Element | Cell | Product] = [*self.elements]
        for each in sources + structures_of(model, Cell) + structures_of(model, Product):
            if each.result[0] == 1:
                self._globals.setdefault(each.result[1], each)

    def is_looked_up(self, index: int) -> bool:
        return index in self._globals

    def inputs(self, index: int) -> list[int]:
        definition = self._definition(index)
        return [] if definition is None else definition.inputs

    def value(self, index: int, values: Mapping[int, int], depth: int = 0) -> int:
        """Raises `LookupError` if those values do not settle it."""
        if index in values:
            return values[index]
        lo, hi = self._model.bounds(index)
        if lo == hi:
            return lo
        if depth > _DEEPEST or (definition := self._definition(index)) is None:
            raise LookupError
        return definition.compute(
            lambda x: x[2] + (x[0] and x[0] * self.value(x[1], values, depth + 1))
        )

    def _definition(self, index: int) -> Definition | None:
        if index not in self._known:
            if index in self._globals:
                self._known[index] = _by_global(self._globals[index])
            elif self._is_binary(index):
                row = self._statements.definer(index)
                self._known[index] = None if row is None else _by_truth(row)
            else:
                self._known[index] = self._by_equation(index)
        return self._known[index]

    def _is_binary(self, index: int) -> bool:
        return self._model.bounds(index) == (0, 1)

    def _by_equation(self, index: int) -> Definition | None:
        """MiniZinc declares a variable after the integers that define it, the objective aside."""
        for place in self._statements.short_rows_on(index):
            for _, escapes, terms, relation, limit in self._statements.at(place):
                if relation == "=" and not escapes and terms and abs(terms.get(index, 0)) == 1:
                    others = {other: weight for other, weight in terms.items() if other != index}
                    is_last = all(other < index or self._is_binary(other) for other in others)
                    if is_last and self._objective not in others:
                        return _by_sum(others, limit, terms[index])
        return None


def _total(terms: dict[int, int], read: Reader) -> int:
    return sum(read((weight, index, 0)) for index, weight in terms.items())


def _by_sum(others: dict[int, int], limit: int, sign: int) -> Definition:
    return Definition(list(others), lambda read: sign * (limit - _total(others, read)))


def _by_truth(row: Row) -> Definition:
    def compute(read: Reader) -> int:
        return int(holds(_total(row.terms, read), row.relation, row.limit) == (row.guard.scale > 0))

    return Definition(list(row.terms), compute)


def _by_global(source: Element | Cell | Product) -> Definition:
    """The items of a lookup are not counted as inputs: they are constants as a rule."""

    def compute(read: Reader) -> int:
        if isinstance(source, Product):
            return read(source.left) * read(source.right)
        if isinstance(source, Element):
            return read(source.items[read(source.selector) - source.first])
        row, column = read(source.row) - source.top, read(source.column) - source.left
        item = source.items[row * source.width + column]
        return item if isinstance(item, int) else read(item)

    operands = source[1:2] if isinstance(source, Element) else source[1:3]
    return Definition([index for scale, index, _ in operands if scale], compute)
