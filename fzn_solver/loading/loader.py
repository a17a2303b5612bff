"""Posts the items of a normalised model."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.arguments import Signature
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.meter import is_metered, meter_of
from cython.cimports.fzn_solver.engine.records import DECLARED, NONE, TRUE, Lit, Var
from cython.cimports.fzn_solver.loading.variables import Arguments, Variables
from cython.cimports.fzn_solver.model.forms import (
    AT_MOST,
    AT_MOST_ONE,
    CLAUSE,
    EQUAL,
    FLOAT_ROW,
    GLOBAL,
    GONE,
    ROW,
    Item,
    positive,
)
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.model.terms import (
    ARRAY,
    BOOL,
    INT,
    VARIABLE,
    Call,
    Strength,
    float_of,
)
from cython.cimports.fzn_solver.native import Index, Value, Wide, vector

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.constraints import registry
from fzn_solver.constraints.builtins.linear import LINEAR_EQ, LINEAR_LE, LINEAR_NE
from fzn_solver.constraints.definition import ArgumentError
from fzn_solver.constraints.poster import WIDEST
from fzn_solver.standard import Any, partial

_POSTED = cython.declare(Index, registry.POSTED)
_REIFIED = cython.declare(Index, registry.REIFIED)
_WIDEST = cython.declare(Value, WIDEST)
_LINEAR = (LINEAR_LE, LINEAR_EQ, LINEAR_NE)  # by relation


@cython.final
@cython.cclass
class Loader:
    """Making one makes the variables and posts the items; `p.finish()` is left to the caller."""

    variables = cython.declare(Variables, visibility="readonly")
    model: NormalModel
    p: Poster
    arguments: list[Arguments]  # for the calls as read, and for those of presolve
    lits: vector[Lit]

    def __init__(self, model: NormalModel, p: Poster) -> None:
        self.model = model
        self.p = p
        p.shared.locate = partial(_locate, model)
        self.variables = Variables(model, p)
        self.arguments = [Arguments(home, self.variables) for home in (model.read, model)]
        if model.is_refuted:
            p.fail()
        self.variables.make_numbers_and_sets()
        is_done: vector[cython.char] = vector[cython.char]()
        is_done.resize(model.items.size())
        for place in range(model.items.size()):
            if model.items[place].form == GLOBAL and self._goes_first(place):
                self._post(place)
                is_done[place] = True
        _tell_meter(p, None)
        self.variables.make_booleans()
        for place in range(model.items.size()):
            if not is_done[place] and model.items[place].form != GONE:
                self._post(place)
        self._post_implied()

    @cython.cfunc
    def _post_implied(self) -> None:
        for clause in self.model.implied:
            spend(10)
            self.p.d.owner = clause.premise
            self.lits.assign(1, self.variables.lit(clause.first))
            self.lits.push_back(self.variables.lit(clause.second))
            self.lits.push_back(self.variables.lit(clause.third))
            self.p.engine.add_clause(cython.address(self.lits))
        self.p.d.owner = DECLARED

    @cython.cfunc
    @cython.exceptval(-1)
    def _goes_first(self, place: Index) -> cython.bint:
        """So that it can supply the literal of its Boolean, or because it asks to."""
        item, constraint = self.model.items[place], self.model.signature_at(place).constraint
        is_early = constraint.literal if item.is_reified else constraint.goes_first
        return bool(is_early)

    @cython.cfunc
    def _post(self, place: Index) -> None:
        item = self.model.items[place]
        spend(10 + item.count)
        self.p.strength = cython.cast(Strength, item.strength)
        self.p.d.owner = place
        if is_metered(self.p.engine.log):
            _tell_meter(self.p, self.model.signature_at(place) if item.form == GLOBAL else None)
        try:
            if item.form == GLOBAL:
                checkpoint()
                converter: Arguments = self.arguments[item.count]
                call: Call = converter.model.calls[item.first]
                _post_call(converter, self.p, call, self.model.signature_at(place))
            elif item.form == ROW:
                self._post_row(item)
            elif item.form == FLOAT_ROW:
                self._post_float_row(item)
            else:
                self._post_literals(item)
        except ArgumentError as error:
            raise _complaint(self.model.read, self.model.read.calls[item.origin], error) from None
        self.p.d.owner = DECLARED

    @cython.cfunc
    def _post_guarded(self, item: Item, constraint: Any, arguments: tuple[Any, ...]) -> None:
        guard: Lit = self.variables.lit(item.guard)
        (self.p if guard == TRUE else self.p.under(guard)).post_tuple(constraint, arguments, True)
        if item.is_reified:
            self.p.under(guard ^ 1).post_tuple(constraint, arguments, False)

    @cython.cfunc
    def _post_row(self, item: Item) -> None:
        model, d = self.model, self.p.d
        terms = model.summands.data() + item.first
        if item.count == 2 and item.relation != AT_MOST and self._is_parity(item):
            self._post_parity(item)
            return
        weights, xs = [], []
        limit: Wide = item.limit
        for at in range(item.count):
            index = terms[at].variable
            x: Var = NONE
            if model.variables[index].kind == BOOL:  # a negated one needs no variable of its own
                atom = d.atoms[self.variables.lit(positive(index))]
                if d.is_boolean(atom.var):
                    x = atom.var
                    limit -= terms[at].weight * (1 - atom.value)
            weights.append(terms[at].weight)
            xs.append(self.variables.var(index) if x == NONE else x)
        self._post_guarded(item, _LINEAR[item.relation], (weights, xs, limit))

    @cython.cfunc
    def _is_parity(self, item: Item) -> cython.bint:
        """Whether a row of two terms says that two 0..1 variables are equal, or differ."""
        terms = self.model.summands.data() + item.first
        for at in range(2):
            index = terms[at].variable
            if not self.model.is_binary(index) or self.model.find(index).source != index:
                return False
        is_balanced: cython.bint = 2 * item.limit == terms[0].weight + terms[1].weight
        return is_balanced and abs(terms[0].weight) == abs(terms[1].weight)

    @cython.cfunc
    def _post_parity(self, item: Item) -> None:
        terms = self.model.summands.data() + item.first
        guard: Lit = self.variables.lit(item.guard)
        a: Lit = self.variables.lit(positive(terms[0].variable))
        b: Lit = self.variables.lit(positive(terms[1].variable))
        b ^= (item.limit == 0) != (item.relation == EQUAL)  # the body is now a = b
        for sign in range(2):
            self.p.clause([guard ^ 1, a ^ sign, b ^ sign ^ 1])
            if item.is_reified:
                self.p.clause([guard, a ^ sign, b ^ sign])

    @cython.cfunc
    def _post_float_row(self, item: Item) -> None:
        from fzn_solver.constraints.floats.linear import BY_RELATION

        terms = self.model.summands.data() + item.first
        weights = [float_of(terms[at].weight) for at in range(item.count)]
        xs = [self.variables.var(terms[at].variable) for at in range(item.count)]
        self.variables.float_family()
        self._post_guarded(item, BY_RELATION[item.relation], (weights, xs, float_of(item.limit)))

    @cython.cfunc
    def _post_literals(self, item: Item) -> None:
        if item.form == AT_MOST_ONE:
            from fzn_solver.constraints.builtins import at_most_one

            lits = [
                self.variables.lit(self.model.literals[item.first + at]) for at in range(item.count)
            ]
            self.p.post(at_most_one.AT_MOST_ONE, lits)
            if item.relation == EQUAL:
                self.p.clause(lits)
            return
        guard: Lit = self.variables.lit(item.guard)
        is_clause: cython.bint = item.form == CLAUSE
        if is_clause or item.is_reified:
            self._post_some(item, guard ^ (not is_clause), not is_clause)
        if not is_clause or item.is_reified:
            for at in range(item.first, item.first + item.count):
                self.lits.assign(1, guard ^ (not is_clause))
                self.lits.push_back(self.variables.lit(self.model.literals[at]) ^ is_clause)
                self.p.engine.add_clause(cython.address(self.lits))

    @cython.cfunc
    def _post_some(self, item: Item, guard: Lit, is_negated: cython.bint) -> None:
        self.lits.assign(1, guard ^ 1)
        for at in range(item.first, item.first + item.count):
            self.lits.push_back(self.variables.lit(self.model.literals[at]) ^ is_negated)
        self.p.engine.add_clause(cython.address(self.lits))

    # For calls that were kept out of the normalised model

    def post_call(self, p: Poster, model: Model, at: Index, signature: Signature) -> None:
        post_call(self.variables, p, model, at, signature)

    def arguments_of(self, model: Model, at: Index, signature: Signature) -> tuple[Any, ...]:
        """In the engine's terms, without the Boolean of a reified call."""
        count: Index = len(signature.constraint.signature)
        return Arguments(model, self.variables).convert(model.calls[at], signature, count)


def post_call(
    variables: Variables, p: Poster, model: Model, at: Index, signature: Signature
) -> None:
    """As it stands, without normalising."""
    p.strength = model.calls[at].strength
    _tell_meter(p, signature)
    try:
        _post_call(Arguments(model, variables), p, model.calls[at], signature)
    except ArgumentError as error:
        raise _complaint(model, model.calls[at], error) from None


@cython.cfunc
def _tell_meter(p: Poster, signature: Signature | None) -> None:
    """Only a filter over arrays may have tables that are worth weighing."""
    if is_metered(p.engine.log):
        meter_of(p.engine.log).post(p.d.owner, signature is not None and any(signature.arrays))


def _locate(model: NormalModel, owner: Index) -> str | None:
    origin: Index = model.origin(owner) if 0 <= owner < model.items.size() else NONE
    return None if origin == NONE else model.read.source.place(model.read.calls[origin].offset)


@cython.cfunc
def _complaint(model: Model, call: Call, error: ArgumentError) -> Exception:
    return model.error(call.offset, f"in `{model.predicates[call.name]}`, {error}")


@cython.cfunc
def _post_call(converter: Arguments, p: Poster, call: Call, signature: Signature) -> None:
    model, constraint = converter.model, signature.constraint
    if signature.is_global:
        _refuse_extremes(model, call)
    last: Index = call.arity - (signature.context != _POSTED)
    arguments = converter.convert(call, signature, last)
    if signature.context == _POSTED:
        p.post_tuple(constraint, arguments, True)
        return
    term = model.terms[call.first + last]
    is_variable = term.kind == VARIABLE and model.variables[term.value].kind == BOOL
    if signature.context == _REIFIED and is_variable and constraint.literal and p.guard == TRUE:
        lit: Lit = constraint.literal(p, *arguments)
        if lit != NONE:
            converter.variables.bind(positive(term.value), lit)
            return
    guard: Lit = converter.argument(call, signature, last)
    p.under(guard).post_tuple(constraint, arguments, True)
    if signature.context == _REIFIED:
        p.under(guard ^ 1).post_tuple(constraint, arguments, False)


@cython.cfunc
def _refuse_extremes(model: Model, call: Call) -> None:
    """A global's filter may step one past any value, and there is nothing past these."""
    for at in range(call.arity):
        argument = model.terms[call.first + at]
        first = argument.value if argument.kind == ARRAY else call.first + at
        for place in range(first, first + (argument.size if argument.kind == ARRAY else 1)):
            term = model.terms[place]
            value = term.value if term.kind == INT else 0
            if term.kind == VARIABLE and model.variables[term.value].kind == INT:
                declared = model.variables[term.value]
                value = declared.lo if declared.lo == declared.hi else 0
            if value > _WIDEST or value < -_WIDEST:
                raise ArgumentError(
                    f"{value} is beyond the limit of a global constraint, +-{WIDEST}"
                )
