"""Expands a call of a composite constraint into the items that it is made of."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.arguments import Converter, Signature
from cython.cimports.fzn_solver.model.forms import (
    AT_MOST,
    CLAUSE,
    DIFFERENT,
    EQUAL,
    ITSELF,
    ROW,
    Item,
    Literal,
    Summand,
    View,
    is_negative,
    largest,
    positive,
    variable_of,
)
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.model.terms import BOOL, Call, Kind, Variable
from cython.cimports.fzn_solver.native import Index, Value
from cython.cimports.fzn_solver.presolve.draft import write_call

from fzn_solver.constraints.definition import (
    FALSE,
    TRUE,
    ArgumentError,
    Constraint,
    Linear,
    Type,
    require,
)
from fzn_solver.constraints.registry import IMPLIED, POSTED, REIFIED, Form
from fzn_solver.model.items import Affine, Ref
from fzn_solver.standard import Any

_RELATIONS = {"<=": AT_MOST, "=": EQUAL, "!=": DIFFERENT}
_SHIFT = cython.declare(Literal, 2)  # from a `Literal` to a builder's, whose constants are 0 and 1


def expand(model: NormalModel, at: Index, signature: Signature) -> bool:
    """False, with the model as it was, if the arguments make no sense or are too large for a row.
    The call is then left to the loader."""
    call: Call = model.read.calls[at]
    constraint, context = signature.constraint, signature.context
    arguments = [*_Handles(model.read).convert(call, signature, call.arity)]
    guard = TRUE if context == POSTED else arguments.pop()
    items, variables = model.items.size(), model.variables.size()
    try:
        if guard != FALSE:
            constraint.post(Expander(model, at, guard), *arguments)
        if guard != TRUE and context == REIFIED:
            assert constraint.negation is not None
            constraint.negation(Expander(model, at, guard ^ 1), *arguments)
    except ArgumentError:
        model.items.resize(items)
        model.variables.resize(variables)
        model.views.resize(variables)
        return False
    return True


@cython.final
@cython.cclass
class _Handles(Converter):
    @cython.cfunc
    def variable(self, index: Index, kind: Kind) -> Any:
        return positive(index) + _SHIFT if kind == BOOL else Affine(1, index, 0)

    @cython.cfunc
    def constant(self, value: Value, kind: Kind) -> Any:
        return value if kind == BOOL else Affine(0, 0, value)


@cython.final
@cython.cclass
class Expander:
    """The `Builder` that writes into the normalised model. Its integers are `Affine`s."""

    model: NormalModel
    origin: Index
    guard = cython.declare(Literal, visibility="readonly")

    def __init__(self, model: NormalModel, origin: Index, guard: Literal) -> None:
        self.model, self.origin, self.guard = model, origin, guard

    def under(self, condition: Literal) -> Expander:
        both = condition
        if self.guard != TRUE:
            both = self.new_lit()
            self.clause([condition ^ 1, both])
        return Expander(self.model, self.origin, both)

    def unguarded(self) -> Expander:
        return Expander(self.model, self.origin, TRUE)

    # Literals

    def new_lit(self) -> int:
        spend(20)
        offset = self.model.read.calls[self.origin].offset
        self.model.variables.push_back(Variable(0, 1, offset, 0, 0, BOOL, False, True, False))
        self.model.views.push_back(View(1, 0, 0, ITSELF))
        return positive(self.model.variables.size() - 1) + _SHIFT

    def eq(self, x: Affine, value: int) -> int:
        if not x.scale:
            return int(x.offset == value)
        lit = self.new_lit()
        Expander(self.model, self.origin, lit)._add_row(Linear([1], [x], "=", value), True)
        return lit

    def as_var(self, lit: Literal) -> Affine:
        literal: Literal = lit - _SHIFT
        if literal < 0:
            return Affine(0, 0, lit)
        return Affine(1 - 2 * is_negative(literal), variable_of(literal), int(is_negative(literal)))

    def is_true(self, lit: Literal) -> bool:
        return self.model.find_literal(lit - _SHIFT) + _SHIFT == TRUE

    def is_false(self, lit: Literal) -> bool:
        return self.is_true(lit ^ 1)

    # Items

    def clause(self, lits: list[int]) -> None:
        spend(20 + len(lits))
        item = self._item(CLAUSE, self.model.literals.size(), len(lits) + 1)
        item.guard = TRUE - _SHIFT
        for lit in [self.guard ^ 1, *lits]:
            self.model.literals.push_back(lit - _SHIFT)
        self.model.items.push_back(item)

    def post(self, constraint: Constraint, *arguments: Any) -> None:
        if constraint.linear is not None:
            self._add_row(constraint.linear(*arguments), False)
            return
        form = Form(constraint, POSTED if self.guard == TRUE else IMPLIED)
        pairs = zip(form.signature, (*arguments, self.guard), strict=False)
        terms = [self._term(kind, argument) for kind, argument in pairs]
        item: Item = self._item(CLAUSE, 0, 0)
        item.guard = TRUE - _SHIFT
        write_call(self.model, cython.address(item), form, terms)
        self.model.items.push_back(item)

    @cython.cfunc
    def _item(self, form: cython.char, first: Index, count: Index) -> Item:
        strength = self.model.read.calls[self.origin].strength
        return Item(0, first, count, self.guard - _SHIFT, self.origin, form, 0, False, strength)

    @cython.cfunc
    def _add_row(self, linear: Linear, is_reified: cython.bint) -> None:
        spend(20 + 10 * len(linear.terms))
        terms = [*zip(linear.coefficients, linear.terms, strict=True)]
        limit = linear.limit - sum([a * x.offset for a, x in terms])
        terms = [(a * x.scale, x.variable) for a, x in terms if x.scale]
        require(max(abs(limit), sum([abs(a) for a, _ in terms])) <= largest(), "too large")
        item = self._item(ROW, self.model.summands.size(), len(terms))
        item.limit, item.relation, item.is_reified = limit, _RELATIONS[linear.relation], is_reified
        for weight, index in terms:
            self.model.summands.push_back(Summand(weight, index))
        self.model.items.push_back(item)

    def _term(self, kind: Type, argument: Any) -> Any:
        """A global takes constants and variables as they are, and no views of them."""
        if not kind.is_variable:
            return argument
        if type(argument) is list:
            return [self._term(kind, member) for member in argument]
        spend(10)
        x = self.as_var(argument) if kind.element == "bool" else argument
        if x.scale < 0:
            twin = self.new_lit()
            for sign in (0, 1):
                self.unguarded().clause([twin ^ sign, argument ^ sign ^ 1])
            x = self.as_var(twin)
        return Ref(x.variable) if x.scale else x.offset
