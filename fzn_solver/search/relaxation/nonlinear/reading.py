"""Restates a model's nonlinear constraints over columns, and finds its convex quadratics.

MiniZinc writes `c * x * y` as the product of `y` and a float that an equation sets to `c * x`.
Only with such equations put in is `c * x * x` a square, or a sum of products a quadratic form.
"""

from __future__ import annotations

from collections import Counter
from math import prod

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.floats.shapes import POWER, PRODUCT, Graph, Shape
from fzn_solver.constraints.floats.tolerance import ROUNDOFF
from fzn_solver.constraints.floats.variables import DIFFERENT, EQUAL, Floats, Row
from fzn_solver.search.relaxation.columns import Columns
from fzn_solver.search.relaxation.float_rows import FloatRow
from fzn_solver.search.relaxation.nonlinear.bilinear import Bilinear
from fzn_solver.search.relaxation.nonlinear.convex_row import ConvexRow
from fzn_solver.search.relaxation.nonlinear.curve import Curve
from fzn_solver.search.relaxation.nonlinear.quadratic import Quadratic
from fzn_solver.search.relaxation.nonlinear.term import Term
from fzn_solver.standard import Callable, Iterable, Iterator, NamedTuple

_MOST_VARIABLES = 400  # of a quadratic, whose matrix is dense
_MOST_PARTS = 1_000_000  # when it is multiplied out
_MANY_PRODUCTS = 20  # with more, a convex row's own get no rows
_NONE = -1

Name = int  # as in a `Statement`
Affine = dict[Name | None, float]  # with the constant under None


class _Relation(NamedTuple):
    shape: Shape
    operands: tuple[Name, ...]
    result: Name


class _Form(NamedTuple):
    quadratic: Quadratic
    names: list[Name]
    rest: FloatRow
    products: list[int]  # their unsigned results


class NonlinearReading:
    """`absorbed` are the floats that need no column, and whose equations no row."""

    def __init__(self, floats: Floats, columns: Columns, objective: int) -> None:
        self._floats, self._columns = floats, columns
        rows = floats.rows + floats.integer_rows
        self._uses = Counter([x for row in paced(rows) for x in row.terms])
        rows = [row for row in rows if floats.p.is_true(row.guard) and row.relation != DIFFERENT]
        self._operands = {x & ~1 for graph in floats.graphs for x in graph.operands}
        results = {graph.result & ~1 for graph in floats.graphs}
        self._definitions = self._define(rows, self._operands - results - {objective & ~1})
        self.absorbed = {x for x in self._definitions if self._is_scaled(x)}
        relations = [(each.result & ~1, self._relation(each)) for each in paced(floats.graphs)]
        self._relations = [(z, each) for z, each in relations if _is_usable(each)]
        self._squares = {
            each.operands[0]: each for _, each in self._relations if _is_square(each.shape)
        }
        self._products = {
            each.result & ~1: each
            for each in floats.graphs
            if each.shape.kind == PRODUCT or _is_square(each.shape)
        }
        self._forms = [form for row in paced(rows) for form in self._convex_sides(row)]
        self._switches: dict[Name, Name] = {}

    def names(self) -> set[Name]:
        names = {name for _, each in self._relations for name in (*each.operands, each.result)}
        return names.union(*[[*form.names, *form.rest.terms] for form in self._forms])

    def note_switches(self, rows: Iterable[FloatRow]) -> None:
        """Finds the floats that a Boolean holds at zero, by a row `x <= limit * b`."""
        for row in rows:
            if len(row.terms) == 2 and not row.limit and row.condition is None:
                (x, a), (switch, b) = sorted(row.terms.items())
                if x < 0 <= switch and a > 0 > b and self._floats.bounds(~x)[0] >= 0:
                    if tuple(self._columns.ranges[switch]) == (0, 1):
                        self._switches[x] = switch

    def terms(self, number: Callable[[Name], int]) -> list[Term]:
        parts: list[list[Term]] = [[] for _ in self._forms]
        owners = {
            z: own
            for form, own in zip(self._forms, parts, strict=True)
            for z in (form.products if len(form.products) > _MANY_PRODUCTS else ())
            if self._uses[z] == 1 and z not in self._operands
        }
        bases = {name for form in self._forms for name in form.names}
        terms: list[Term] = []
        for z, (shape, operands, result) in paced(self._relations):
            x, column = number(operands[0]), number(result)
            if shape.kind == PRODUCT:
                owners.get(z, terms).append(Bilinear(x, number(operands[1]), column, shape.outer))
            else:
                is_zero_at_zero = shape.kind == POWER and shape.exponent > 0
                switch = self._switches.get(operands[0]) if is_zero_at_zero else None
                is_apart = switch is not None and switch != result
                curve = Curve(x, column, shape, number(switch or 0) if is_apart else _NONE)
                (terms if operands[0] in bases else owners.get(z, terms)).append(curve)
        for form, own in zip(self._forms, parts, strict=True):
            rest = {number(name): a for name, a in form.rest.terms.items()}
            squares = [(name, *self._square_of(name)) for name in form.names]
            columns = [(number(name), number(square), factor) for name, square, factor in squares]
            row = rest, form.rest.limit, form.rest.is_equation
            terms.append(ConvexRow(form.quadratic, columns, row, own))
        return terms

    # Operands

    def _define(self, rows: list[Row], candidates: set[int]) -> dict[int, Row]:
        """A float with only one row is in no other definition, so none is nested."""
        definitions = {}
        for row in paced(rows):
            if row.relation == EQUAL and len(row.terms) > 1:
                if lone := [x for x in row.terms if x in candidates and self._uses[x] == 1]:
                    definitions[max(lone)] = row
        return definitions

    def _is_scaled(self, x: int) -> bool:
        row = self._definitions.get(x)
        return row is not None and len(row.terms) == 2 and not row.limit

    def _column(self, x: int) -> tuple[Name, float]:
        """The signed variable is this column times this factor."""
        floats, sign = self._floats, -1.0 if x & 1 else 1.0
        if (shadow := floats.shadows.get(x & ~1)) is not None:
            name, factor = self._column(shadow.integer)
            return name, sign * factor / shadow.divisor
        return ~(x & ~1) if floats.is_float(x) else self._columns.own(x & ~1), sign

    def _affine(self, x: int) -> Affine:
        if (row := self._definitions.get(x & ~1)) is None:
            return dict([self._column(x)])
        pivot = -row.terms[x & ~1] if x & 1 else row.terms[x & ~1]
        affine: Affine = {None: row.limit / pivot} if row.limit else {}
        for other, a in row.terms.items():
            if other != x & ~1:
                name, factor = self._column(other)
                if name in affine:  # two shadows of one integer, which might cancel
                    return dict([self._column(x)])
                affine[name] = -a / pivot * factor
        return affine

    def _scaled(self, x: int) -> tuple[Name, float]:
        if not self._is_scaled(x & ~1):
            return self._column(x)
        [(name, factor)] = self._affine(x).items()
        assert name is not None
        return name, factor

    def _relation(self, graph: Graph) -> _Relation:
        names, factors = zip(*map(self._scaled, graph.operands), strict=True)
        result, divisor = self._column(graph.result)
        shape = graph.shape._replace(outer=graph.shape.outer / divisor)
        if shape.kind != PRODUCT:
            return _Relation(shape._replace(inner=shape.inner * factors[0]), names, result)
        outer = shape.outer * prod(factors)
        if names[0] == names[1]:
            return _Relation(Shape(POWER, 2, outer), names[:1], result)
        return _Relation(Shape(PRODUCT, outer=outer), names, result)

    # Quadratics

    def _convex_sides(self, row: Row) -> Iterator[_Form]:
        products = [z for z in row.terms if z in self._products]
        if len(products) < 2 or not all(map(_is_moderate, row.terms.values())):
            return
        factors = [self._factors(self._products[z]) for z in paced(products)]
        names = sorted(
            {name for pair in factors for each in pair for name in each if name is not None}
        )
        # The tangents of squares say it all, but a least-squares fit has far fewer unknowns.
        if all(_is_square(self._relation(self._products[z]).shape) for z in products):
            if len(products) <= max(_MANY_PRODUCTS, 2 * len(names)):
                return
        parts = sum([len(left) * len(right) for left, right in factors])
        if len(names) > _MOST_VARIABLES or parts > _MOST_PARTS:
            return
        for side in (row, row.flipped()) if row.relation == EQUAL else (row,):
            if (
                form := self._form(side, dict(zip(products, factors, strict=True)), names)
            ) is not None:
                yield form

    def _factors(self, graph: Graph) -> tuple[Affine, Affine]:
        """Whose product is the unsigned result."""
        return self._affine(graph.operands[0] ^ (graph.result & 1)), self._affine(
            graph.operands[-1]
        )

    def _form(
        self, row: Row, factors: dict[int, tuple[Affine, Affine]], names: list[Name]
    ) -> _Form | None:
        places = {name: at for at, name in enumerate([*names, None])}
        error = ROUNDOFF * (8 * len(row.terms) + 2 * (len(names) + 20) ** 2)
        quadratic = Quadratic(len(names), error)
        for z, pair in factors.items():
            left, right = ({places[name]: a for name, a in each.items()} for each in pair)
            quadratic.add_product(row.terms[z], left, right)
        separable = [name in self._squares for name in names]
        if not quadratic.prove_convex([*map(self._reach, names)], separable):
            return None
        others = [(self._column(x), a) for x, a in row.terms.items() if x not in factors]
        rest = {name: a * factor for (name, factor), a in others}
        if len(rest) < len(others):
            return None
        return _Form(quadratic, names, FloatRow(rest, row.limit, row.relation == EQUAL), [*factors])

    def _reach(self, name: Name) -> float:
        lo, hi = self._floats.bounds(~name) if name < 0 else self._columns.ranges[name]
        return float(max(-lo, hi))

    def _square_of(self, name: Name) -> tuple[Name, float]:
        """A column, and the factor that makes it the square; 0 if there is none."""
        if (square := self._squares.get(name)) is None:
            return name, 0.0
        return square.result, 1 / (square.shape.outer * square.shape.inner**2)


def _is_square(shape: Shape) -> bool:
    return shape.kind == POWER and shape.exponent == 2


def _is_moderate(factor: float) -> bool:
    return 1e-50 < abs(factor) < 1e50


def _is_usable(relation: _Relation) -> bool:
    """A power near 0 or 1 has too little bend to make up for a rounded slope."""
    shape = relation.shape
    if shape.kind == POWER and not (
        0.01 < abs(shape.exponent) <= 100 and abs(shape.exponent - 1) > 0.01
    ):
        return False
    is_moderate = _is_moderate(shape.outer) and _is_moderate(shape.inner)
    return is_moderate and relation.result not in relation.operands
