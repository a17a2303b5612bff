"""The one model that presolve rewrites, the loader posts, and the search reads.

It has the variables of the model as read, at the same indices. Some are *views* of others. Its
constraints are the typed items of `forms.pxd`; only globals are still calls.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.model.forms import (
    AFFINE,
    ALWAYS,
    AT_MOST_ONE,
    CONJUNCTION,
    DIFFERENT,
    ELIMINATED,
    FLOAT_ROW,
    GLOBAL,
    GONE,
    ITSELF,
    NEVER,
    ROW,
    Implied,
    Item,
    Literal,
    Summand,
    View,
    is_negative,
    positive,
    variable_of,
)
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import ARRAY, BOOL, INT, VARIABLE, Call, Kind, Term
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Affine, Global, Ref, Row
from fzn_solver.standard import TYPE_CHECKING, Any

_RELATIONS = ("<=", "=", "!=")
_LONG_ARRAY = cython.declare(Index, 64)


class NormalModel(Model):
    """A domain is the part of its ranges that lies between its bounds. A Boolean is a view only of
    a Boolean or of a test, so a literal stays a literal."""

    if TYPE_CHECKING:
        read: Model
        items: vector[Item]
        summands: vector[Summand]
        literals: vector[Literal]
        implied: vector[Implied]
        views: vector[View]  # by variable
        departed: vector[Index]  # each may take its value from later ones
        read_signatures: list[Any]
        signatures: list[Any]  # of `calls`, which are those that presolve wrote
        tables: dict[tuple[bool, int, int], Any]  # long arrays of constants, decoded
        is_refuted: bool
        assumed: dict[int, Any]  # the edges of the integers that were cut off
        universes: dict[int, IntSet]
        counts: dict[str, int]  # how often each rule of presolve applied
        reach: int

    def __init__(self, read: Model, signatures: list[Any]) -> None:
        super().__init__()
        self.read, self.read_signatures = read, signatures
        self.variables = read.variables
        self.ranges = read.ranges
        self.predicates, self.objects = list(read.predicates), read.objects
        self.goal, self.source = read.goal, read.source
        self.views.assign(read.variables.size(), View(1, 0, 0, ITSELF))
        self.signatures, self.assumed, self.universes, self.counts = [], {}, {}, {}
        self.tables = {}

    @property
    def item_count(self) -> int:
        """Every id is below this."""
        return self.items.size()

    @property
    def constraint_count(self) -> int:
        count: Index = 0
        for place in range(self.items.size()):
            count += self.items[place].form != GONE
        return count

    def origin(self, place: Index) -> int:
        return self.items[place].origin

    # Variables

    def find(self, index: Index) -> View:
        """The variable as an affine function of its representative, which may be itself."""
        if self.views[index].kind != AFFINE:
            return View(1, 0, index, AFFINE)
        view = cython.address(self.views[index])
        while self.views[view.source].kind == AFFINE:
            above = cython.address(self.views[view.source])
            _skip(above, self.views[above.source])  # so that long chains shrink
            _skip(view, above[0])
        return view[0]

    def find_literal(self, literal: Literal) -> Literal:
        """On a representative, or else a constant."""
        if literal < 0:
            return literal
        view = self.find(variable_of(literal))
        x = cython.address(self.variables[view.source])
        literal = positive(view.source) ^ is_negative(literal) ^ (view.scale < 0)
        if x.lo < x.hi:
            return literal
        return NEVER if x.lo == is_negative(literal) else ALWAYS

    def is_direct(self, view: View) -> cython.bint:
        """Whether the engine holds such a view at no cost: x, -x, or the negation of a Boolean."""
        if view.offset == 0:
            return view.scale == 1 or view.scale == -1
        return view.scale == -1 and view.offset == 1 and self.variables[view.source].kind == BOOL

    def is_held(self, index: Index) -> bool:
        """Whether the engine has the variable. Postsolve computes the others."""
        view = self.find(index)
        return bool(self.is_direct(view) and self.views[view.source].kind != ELIMINATED)

    def is_binary(self, index: Index) -> cython.bint:
        x = cython.address(self.variables[index])
        is_binary: cython.bint = x.kind <= INT and x.lo >= 0 and x.hi <= 1
        return is_binary

    def first_range_from(self, index: Index, value: Value) -> Index:
        """The first range of a domain with holes that reaches the value, which one must."""
        lo: Index = self.variables[index].first_range
        hi: Index = lo + self.variables[index].ranges - 1
        while lo < hi:
            middle: Index = (lo + hi) >> 1
            if self.ranges[middle].hi < value:
                lo = middle + 1
            else:
                hi = middle
        return lo

    def contains(self, index: Index, value: Value) -> cython.bint:
        x = cython.address(self.variables[index])
        if value < x.lo or value > x.hi:
            return False
        return not x.ranges or self.ranges[self.first_range_from(index, value)].lo <= value

    def bounds(self, index: Index) -> tuple[int, int]:
        return self.variables[index].lo, self.variables[index].hi

    def set_domain(self, index: Index, domain: IntSet) -> None:
        """Of an integer. An empty one refutes the model."""
        x = cython.address(self.variables[index])
        self.is_refuted |= not domain
        x.lo, x.hi = (domain.ranges[0][0], domain.ranges[-1][1]) if domain else (0, 0)
        x.unbounded, x.first_range, x.ranges = False, self.ranges.size(), 0
        if len(domain.ranges) > 1:
            x.ranges = len(domain.ranges)
            for lo, hi in domain.ranges:
                part = cython.address(self.ranges.emplace_back())
                part.lo, part.hi = lo, hi

    def operand(self, index: Index) -> Affine:
        """In terms of its representative."""
        view = self.find(index)
        return Affine(view.scale, view.source, view.offset)

    def shown(self) -> list[int]:
        """The output variables."""
        terms = [self.read.term(output.term) for output in self.read.outputs]
        members = [x for term in terms for x in (term if isinstance(term, list) else [term])]
        return [ref.variable for ref in members if isinstance(ref, Ref)]

    # Constraints

    def home(self, place: Index) -> Model:
        """The model that has a global's call: the one as read, unless presolve wrote another."""
        return self if self.items[place].count else self.read

    def signature_at(self, place: Index) -> Any:
        item = self.items[place]
        return (self.signatures if item.count else self.read_signatures)[item.first]

    def read_scope(self, place: Index, scope: cython.pointer[vector[Index]]) -> cython.void:
        """The variables of an item as it names them, with repeats."""
        item = self.items[place]
        scope.clear()
        if item.form == GLOBAL:
            home = self.home(place)
            call: Call = home.calls[item.first]
            for at in range(call.first, call.first + call.arity):
                term = home.terms[at]
                first: Index = term.value if term.kind == ARRAY else at
                for member in range(first, first + (term.size if term.kind == ARRAY else 1)):
                    if home.terms[member].kind == VARIABLE:
                        scope.push_back(home.terms[member].value)
        elif item.form != GONE:
            is_row: cython.bint = item.form == ROW or item.form == FLOAT_ROW
            for at in range(item.first, item.first + item.count):
                scope.push_back(self.summands[at].variable if is_row else self.literals[at] >> 1)
            if item.guard >= 0:
                scope.push_back(variable_of(item.guard))

    def row(self, place: Index) -> Row | None:
        """An item on integers or literals as a linear row; None for the others."""
        item = self.items[place]
        if item.form == GONE or item.form == GLOBAL or item.form == FLOAT_ROW:
            return None
        terms: dict[int, int] = {}
        is_row: cython.bint = item.form == ROW
        sign: Index = 1 if item.form == AT_MOST_ONE else -1
        limit: int = item.limit if is_row else -item.count if item.form == CONJUNCTION else sign
        for at in range(item.first, item.first + item.count):
            if is_row:
                term = self.summands[at]
            else:
                literal = self.literals[at]
                term = Summand(-sign if is_negative(literal) else sign, variable_of(literal))
                limit -= sign * is_negative(literal)
            view = self.find(term.variable)
            if total := terms.pop(view.source, 0) + term.weight * view.scale:
                terms[view.source] = total
            if view.offset:
                limit -= term.weight * view.offset
        relation: Any = _RELATIONS[item.relation]
        guard = _truth(self.find_literal(item.guard))
        return Row(terms, relation, limit, guard, bool(item.is_reified))

    def global_places(self) -> list[int]:
        return [at for at in range(self.items.size()) if self.items[at].form == GLOBAL]

    def guarded_places(self) -> list[int]:
        return [
            at
            for at in range(self.items.size())
            if self.items[at].form == ROW and self.items[at].guard >= 0
        ]

    def count_rows(self) -> tuple[int, int]:
        """Those that are plain equations or inequalities, and all of them."""
        plain: Index = 0
        count: Index = 0
        for item in self.items:
            if item.form == ROW or item.form == FLOAT_ROW or item.form == AT_MOST_ONE:
                count += 1
                plain += item.guard == ALWAYS and item.relation != DIFFERENT
        return plain, count

    def constraint_at(self, place: Index) -> Any:
        """The `Constraint` of a global; None for any other item."""
        item = self.items[place]
        return self.signature_at(place).constraint if item.form == GLOBAL else None

    def global_at(self, place: Index) -> Global:
        """Each integer or Boolean that may be a variable is an `Affine`. Other arrays may be
        shared between calls, and must not be changed."""
        item = self.items[place]
        form = self.signature_at(place).form
        home = self.home(place)
        first: Index = home.calls[item.first].first
        arguments = [
            self._argument(home, home.terms[first + at], kind)
            for at, kind in enumerate(form.signature)
        ]
        count = len(form.constraint.signature)
        guard: Any = arguments[count] if len(arguments) > count else _truth(ALWAYS)
        return Global(form.constraint, arguments[:count], guard, bool(item.is_reified))

    def _argument(self, home: Model, term: Term, kind: Any) -> Any:
        if kind.is_variable and kind.element in ("int", "bool"):
            return self._operands(home.decode(term))
        if term.kind != ARRAY or term.size < _LONG_ARRAY:
            return home.decode(term)
        key = home is self, term.value, term.size
        if key not in self.tables:
            self.tables[key] = home.decode(term)
        return self.tables[key]

    def _operands(self, argument: Any) -> Any:
        if type(argument) is list:
            return [self._operands(member) for member in argument]
        return (
            self.operand(argument.variable)
            if type(argument) is Ref
            else Affine(0, 0, int(argument))
        )

    def encode(self, argument: Any, kind: Kind) -> Term:
        """A constant of that kind, a `Ref` or a list of them, as an argument of a new call."""
        if type(argument) is Ref:
            return Term(VARIABLE, 0, argument.variable)
        if type(argument) is not list:
            return Term(kind, 0, argument)
        first: Index = self.terms.size()
        for member in argument:
            self.terms.push_back(self.encode(member, kind))
        return Term(ARRAY, len(argument), first)


@cython.cfunc
@cython.inline
def _skip(view: cython.pointer[View], above: View) -> cython.void:
    if above.kind == AFFINE:
        offset = view.scale * above.offset + view.offset
        view[0] = View(view.scale * above.scale, offset, above.source, AFFINE)


@cython.cfunc
def _truth(literal: Literal) -> Affine:
    if literal < 0:
        return Affine(0, 0, int(literal == ALWAYS))
    if is_negative(literal):
        return Affine(-1, variable_of(literal), 1)
    return Affine(1, variable_of(literal), 0)
