"""The one way to change the normalised model. Each change is recorded with its rule and premise."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.arguments import Signature
from cython.cimports.fzn_solver.model.forms import (
    AFFINE,
    ALWAYS,
    AT_MOST,
    CLAUSE,
    CONJUNCTION,
    DIFFERENT,
    ELIMINATED,
    EQUAL,
    GLOBAL,
    GONE,
    NEVER,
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
from cython.cimports.fzn_solver.model.terms import BOOL, INT, Call, Range, Term
from cython.cimports.fzn_solver.native import (
    Index,
    Value,
    Wide,
    ceil_div,
    floor_div,
    vector,
    wide,
)
from cython.cimports.fzn_solver.presolve.steps import Step

from fzn_solver.constraints.registry import Form
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Iterable

_NONE = cython.declare(Index, -1)
# A view with a scale or an offset keeps all its values within this, so that views compose.
_WIDEST_VIEW = cython.declare(Value, 1 << 30)


class Draft:
    """A `pinned` variable must stay in the engine, if only as a direct view."""

    if TYPE_CHECKING:
        model: NormalModel
        steps: vector[Step]
        rule: Index  # the one that is running
        news: Value  # how often a variable has been narrowed or has departed
        pinned: vector[cython.char]
        places: vector[Index]  # scratch, by variable
        least: Wide  # of the row last measured
        most: Wide

    def __init__(self, model: NormalModel, pinned: Iterable[int]) -> None:
        self.model = model
        self.places.assign(model.variables.size(), _NONE)
        self.pinned.resize(model.variables.size())
        for index in range(model.variables.size()):
            x = cython.address(model.variables[index])
            # The modeller's own decisions stay, since the search prefers them.
            self.pinned[index] = not x.introduced and not x.defined
            if x.kind <= INT and x.lo > x.hi:
                model.is_refuted, x.lo, x.hi, x.ranges = True, 0, 0, 0
        for index in pinned:
            self.pinned[index] = True

    def __len__(self) -> int:
        return self.steps.size()

    # Items

    def note(self, place: Index, premise: Index) -> cython.void:
        self.steps.push_back(Step(self.rule, place, premise))

    def remove(self, place: Index, premise: Index) -> cython.void:
        self.note(place, premise)
        self.model.items[place].form = GONE

    def settle(self, place: Index, holds: cython.bint, premise: Index) -> cython.void:
        """The truth of the item's body is known, so all that is left is its guard."""
        item = self.model.items[place]
        if not holds or item.is_reified:
            self.require(item.guard if holds else item.guard ^ 1)
        self.remove(place, premise)

    def replace(self, place: Index, form: Form, arguments: list[Any]) -> None:
        """The item becomes a global. It keeps its id and its origin."""
        write_call(self.model, cython.address(self.model.items[place]), form, arguments)
        self.note(place, _NONE)

    def negate(self, item: cython.pointer[Item]) -> cython.void:
        """Its body and its guard."""
        item.guard ^= 1
        if item.form != ROW:
            item.form = CLAUSE + CONJUNCTION - item.form
            for at in range(item.first, item.first + item.count):
                self.model.literals[at] ^= 1
        elif item.relation != AT_MOST:
            item.relation = EQUAL + DIFFERENT - item.relation
        else:
            item.limit = -1 - item.limit
            for at in range(item.first, item.first + item.count):
                self.model.summands[at].weight = -self.model.summands[at].weight

    def measure(self, item: cython.pointer[Item]) -> cython.void:
        self.least = self.most = 0
        for at in range(item.first, item.first + item.count):
            term = self.model.summands[at]
            x = cython.address(self.model.variables[term.variable])
            self.least += wide(term.weight) * (x.lo if term.weight > 0 else x.hi)
            self.most += wide(term.weight) * (x.hi if term.weight > 0 else x.lo)

    # Variables

    def require(self, literal: Literal) -> cython.void:
        literal = self.model.find_literal(literal)
        if literal >= 0:
            value: Value = not is_negative(literal)
            self.narrow(variable_of(literal), value, value)
        elif literal == NEVER:
            self.model.is_refuted = True

    def narrow(self, index: Index, lo: Wide, hi: Wide) -> cython.void:
        model = self.model
        x = cython.address(model.variables[index])
        if lo <= x.lo and hi >= x.hi:
            return
        if lo > x.hi or hi < x.lo:
            model.is_refuted = True
            return
        least: Value = x.lo if lo < x.lo else cython.cast(Value, lo)
        most: Value = x.hi if hi > x.hi else cython.cast(Value, hi)
        if x.ranges:
            least = max(least, model.ranges[model.first_range_from(index, least)].lo)
            last = model.first_range_from(index, most)
            if model.ranges[last].lo > most:
                most = model.ranges[last - 1].hi
        if least > most:
            model.is_refuted = True
        else:
            x.lo, x.hi = least, most
            self.news += 1

    def make_view(self, index: Index, view: View) -> cython.bint:
        """Makes one representative a function of another, which takes on its domain. False, with
        no change, if that cannot be done."""
        model = self.model
        y, x = model.variables[index], model.variables[view.source]
        if y.kind == BOOL and x.kind != BOOL:
            return False
        if not model.is_direct(view):
            widest = max(max(y.hi, -y.lo), max(x.hi, -x.lo), max(view.scale, -view.scale))
            if self.pinned[index] or widest > _WIDEST_VIEW or abs(view.offset) > _WIDEST_VIEW:
                return False
        near, far = (y.lo, y.hi) if view.scale > 0 else (y.hi, y.lo)
        lo, hi = ceil_div(near - view.offset, view.scale), floor_div(far - view.offset, view.scale)
        self.narrow(view.source, lo, hi)
        if y.ranges:
            self._keep_holes(index, view)
        self.pinned[view.source] |= self.pinned[index]
        model.views[index] = view
        model.departed.push_back(index)
        self.news += 1
        return True

    def _keep_holes(self, index: Index, view: View) -> cython.void:
        """Takes from the source each value that would put the variable into a hole."""
        model = self.model
        y = model.variables[index]
        x = cython.address(model.variables[view.source])
        first: Index = model.ranges.size()
        for step in range(y.ranges):
            part = model.ranges[y.first_range + (step if view.scale > 0 else y.ranges - 1 - step)]
            part = Range(max(part.lo, y.lo), min(part.hi, y.hi))
            near, far = (part.lo, part.hi) if view.scale > 0 else (part.hi, part.lo)
            if part.lo > part.hi:
                continue
            lo = max(x.lo, ceil_div(near - view.offset, view.scale))
            hi = min(x.hi, floor_div(far - view.offset, view.scale))
            while lo <= hi:
                own = Range(lo, hi)
                if x.ranges:
                    own = model.ranges[model.first_range_from(view.source, lo)]
                common = Range(max(lo, own.lo), min(hi, own.hi))
                if common.lo > common.hi:
                    break
                if model.ranges.size() > first and model.ranges.back().hi + 1 == common.lo:
                    model.ranges[model.ranges.size() - 1].hi = common.hi
                else:
                    model.ranges.push_back(common)
                if common.hi == hi:
                    break
                lo = common.hi + 1
        count: Index = model.ranges.size() - first
        spend(y.ranges + count)
        if count:
            x.lo, x.hi = model.ranges[first].lo, model.ranges.back().hi
            x.first_range, x.ranges = first, count if count > 1 else 0
        else:
            model.is_refuted = True

    def equate(self, a: Literal, b: Literal) -> cython.void:
        """Two literals of Booleans."""
        a, b = self.model.find_literal(a), self.model.find_literal(b)
        if a > b:
            a, b = b, a
        if a < 0:
            self.require(b if a == ALWAYS else b ^ 1)
        elif variable_of(a) != variable_of(b):
            flip: Value = is_negative(a ^ b)
            self.make_view(variable_of(b), View(1 - 2 * flip, flip, variable_of(a), AFFINE))
        elif a != b:
            self.model.is_refuted = True

    def eliminate(self, index: Index, place: Index) -> cython.void:
        """The variable leaves with the item that it reifies, or in which its weight is 1 or -1."""
        is_row: Value = self.model.items[place].form == ROW
        self.model.views[index] = View(is_row, 0, place, ELIMINATED)
        self.model.departed.push_back(index)
        self.remove(place, _NONE)

    # Bringing items up to date

    def refresh(self) -> None:
        for place in range(self.model.items.size()):
            self.refresh_item(place)

    def refresh_item(self, place: Index) -> cython.void:
        """Afterwards a row, clause or conjunction names open representatives, each once, and its
        bounds do not decide it. A reified one is neither a conjunction nor a disequation."""
        item = cython.address(self.model.items[place])
        if not ROW <= item.form <= CONJUNCTION:
            return
        spend(2 + item.count)
        item.guard = self.model.find_literal(item.guard)
        if item.is_reified:
            is_denied: cython.bint = item.form == CONJUNCTION or item.relation == DIFFERENT
            if item.guard == NEVER or (is_denied and item.guard != ALWAYS):
                self.negate(item)
            item.is_reified = item.guard != ALWAYS
        if item.guard == NEVER:
            self.remove(place, _NONE)
        elif item.form == ROW:
            self._refresh_row(place)
        else:
            self._refresh_literals(place)

    def _refresh_row(self, place: Index) -> cython.void:
        item = cython.address(self.model.items[place])
        self._collect(item)
        is_whole = self._divide(item)
        self.measure(item)
        if item.relation == AT_MOST:
            if self.most <= item.limit or self.least > item.limit:
                self.settle(place, self.most <= item.limit, _NONE)
        elif not is_whole or not self.least <= item.limit <= self.most:
            self.settle(place, item.relation == DIFFERENT, _NONE)
        elif self.least == self.most:
            self.settle(place, item.relation == EQUAL, _NONE)
        if item.form == ROW and item.count == 1:
            self._use_unary(place)

    def _collect(self, item: cython.pointer[Item]) -> cython.void:
        """In place and in order: models list related terms side by side. A term whose numbers
        would grow too large keeps its view or its fixed variable."""
        model = self.model
        terms = model.summands.data() + item.first
        total: Wide = 0
        for at in range(item.count):
            total += abs(terms[at].weight)
        kept: Index = 0
        for at in range(item.count):
            term = terms[at]
            view = model.find(term.variable)
            x = cython.address(model.variables[view.source])
            if x.lo == x.hi:
                view = View(0, view.scale * x.lo + view.offset, view.source, AFFINE)
            limit = item.limit - wide(term.weight) * view.offset
            growth = wide(abs(term.weight)) * (abs(view.scale) - 1)
            if -largest() <= limit <= largest() and total + growth <= largest():
                item.limit, total = cython.cast(Value, limit), total + growth
                term = Summand(term.weight * view.scale, view.source)
            if self.places[term.variable] != _NONE:
                terms[self.places[term.variable]].weight += term.weight
            else:
                self.places[term.variable] = kept
                terms[kept] = term
                kept += 1
        item.count = 0
        for at in range(kept):
            self.places[terms[at].variable] = _NONE
            if terms[at].weight:
                terms[item.count] = terms[at]
                item.count += 1

    def _divide(self, item: cython.pointer[Item]) -> cython.bint:
        """By the common factor of the weights. False if the limit had to be rounded down."""
        terms = self.model.summands.data() + item.first
        divisor: Value = 0
        for at in range(item.count):
            rest: Value = abs(terms[at].weight)
            while rest and divisor != 1:
                divisor, rest = rest, divisor % rest
        if divisor <= 1:
            return True
        for at in range(item.count):
            terms[at].weight //= divisor
        is_whole: cython.bint = item.limit % divisor == 0
        item.limit = floor_div(item.limit, divisor)
        return is_whole

    def _use_unary(self, place: Index) -> cython.void:
        """A bound goes into the domain, and a test of a 0..1 variable is an alias."""
        model = self.model
        item = model.items[place]
        term = model.summands[item.first]
        if model.views[term.variable].kind == AFFINE:
            return
        value = item.limit * term.weight
        x = model.variables[term.variable]
        if model.is_binary(term.variable) and (item.is_reified or item.guard == ALWAYS):
            literal = positive(term.variable) ^ (value == 0) ^ (item.relation == DIFFERENT)
            if x.kind == BOOL or item.guard == ALWAYS:
                self.equate(literal, item.guard)
            else:
                flip: Value = is_negative(literal ^ item.guard)
                self.make_view(term.variable, View(1 - 2 * flip, flip, item.guard >> 1, AFFINE))
        elif item.guard != ALWAYS or item.relation == DIFFERENT:
            return
        elif item.relation == EQUAL:
            self.narrow(term.variable, value, value)
        elif term.weight > 0:
            self.narrow(term.variable, x.lo, value)
        else:
            self.narrow(term.variable, value, x.hi)
        self.remove(place, _NONE)

    def _refresh_literals(self, place: Index) -> cython.void:
        model = self.model
        item = cython.address(model.items[place])
        literals = model.literals.data() + item.first
        decisive: Literal = ALWAYS if item.form == CLAUSE else NEVER
        is_decided: cython.bint = False
        kept: Index = 0
        for at in range(item.count):
            literal = model.find_literal(literals[at])
            if literal < 0:
                is_decided |= literal == decisive
            elif self.places[variable_of(literal)] != _NONE:
                is_decided |= self.places[variable_of(literal)] != literal
            else:
                self.places[variable_of(literal)] = literals[kept] = literal
                kept += 1
        item.count = kept
        for at in range(kept):
            self.places[variable_of(literals[at])] = _NONE
        if is_decided or not kept:
            self.settle(place, is_decided == (item.form == CLAUSE), _NONE)
        elif item.guard == ALWAYS and (kept == 1 or item.form == CONJUNCTION):
            for at in range(kept):
                self.require(literals[at])
            self.remove(place, _NONE)
        elif kept == 1 and item.is_reified:
            self.equate(literals[0], item.guard)
            self.remove(place, _NONE)


def write_call(
    model: NormalModel, item: cython.pointer[Item], form: Any, arguments: Any
) -> cython.void:
    """The item becomes that global, at the place of its origin."""
    terms: vector[Term] = vector[Term]()
    signature = Signature(form)
    for at, argument in enumerate(arguments):
        terms.push_back(model.encode(argument, signature.kinds[at]))
    call: Call = model.read.calls[item.origin]
    call.first, call.arity = model.terms.size(), terms.size()
    for term in terms:
        model.terms.push_back(term)
    item.form, item.first, item.count = GLOBAL, model.calls.size(), 1
    model.calls.push_back(call)
    model.signatures.append(signature)
