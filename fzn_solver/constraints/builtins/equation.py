"""sum(a[i] * x[i]) = limit, and its negation.

An equation is two inequalities. With two variables, or three if domain consistency is asked
for, the value literals are linked as well; under a guard, only if they are few.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.builtins.sums import Sum
from cython.cimports.fzn_solver.constraints.builtins.terms import Summand
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, NONE, Lit, Priority, Reason, Var
from cython.cimports.fzn_solver.model.terms import DOMAIN_STRENGTH
from cython.cimports.fzn_solver.native import Index, Value, Wide, narrow, vector, wide

from fzn_solver.constraints.builtins.inequality import post_inequality
from fzn_solver.constraints.encodings import post_rows
from fzn_solver.standard import partial

_MOST_ROWS = cython.declare(Value, 5000)
_MOST_CLAUSES = cython.declare(Value, 100_000)  # beyond which loading would be felt
_FEW_VALUES = cython.declare(Value, 64)


def post_equation(p: Poster, total: Sum) -> None:
    d = p.d
    count: Index = total.terms.size()
    if not total.is_exact or not total.least(d) <= total.limit <= total.most(d):
        p.fail()
        return
    if count == 1:
        p.clause([p.eq(total.terms[0].var, total.limit)])
        return
    wants_values = p.strength == DOMAIN_STRENGTH and 2 <= count <= 3
    if wants_values or (count == 2 and (not p.is_guarded() or _are_few_valued(d, total))):
        terms = [(term.coefficient, term.var) for term in total.terms]
        p.postpone(partial(_link_values, p, terms, total.limit, wants_values))
    if count == 2 and _is_shift(total):
        p.add(Shift(total.terms[0].var, total.terms[1].var ^ 1, narrow(total.limit)))
        return
    post_inequality(p, total)
    total.negate()
    post_inequality(p, total)


def post_disequation(p: Poster, total: Sum) -> None:
    d = p.d
    if not total.is_exact or not total.least(d) <= total.limit <= total.most(d):
        return
    if total.terms.empty():
        p.fail()
    elif total.terms.size() == 1:
        p.clause([p.eq(total.terms[0].var, total.limit) ^ 1])
    elif total.limit == total.most(d) or total.limit == total.least(d):
        if total.limit == total.least(d):
            total.negate()
        total.limit -= 1
        post_inequality(p, total)
    else:
        if total.terms.size() == 2:
            p.encode(total.terms[0].var, _FEW_VALUES)
            p.encode(total.terms[1].var, _FEW_VALUES)
            if _suits_clauses(p, total):
                _forbid_pairs(p, total.terms[0], total.terms[1], total.limit)
                p.add(Neighbours(total.terms[0].var, total.terms[1].var))
                return
        p.add(Disequation(total))


@cython.cfunc
def _suits_clauses(p: Poster, total: Sum) -> cython.bint:
    """A binary clause for each value costs far less to propagate than a filter does to wake."""
    x, y = total.terms[0].var, total.terms[1].var
    if p.is_guarded() or p.engine.clauses.model_clauses > _MOST_CLAUSES:
        return False
    return p.d.size(x) <= _FEW_VALUES // 2 and p.d.is_encoded(x) and p.d.is_encoded(y)


@cython.cfunc
def _forbid_pairs(p: Poster, first: Summand, second: Summand, limit: Wide) -> None:
    lits: vector[Lit] = vector[Lit]()
    for value in p.values(first.var):
        rest: Wide = limit - wide(first.coefficient) * cython.cast(Value, value)
        other: Wide = rest // second.coefficient
        if other * second.coefficient == rest and narrow(other) == other:
            lits.assign(1, p.d.find_eq(first.var, value) ^ 1)
            lits.push_back(p.d.find_eq(second.var, narrow(other)) ^ 1)
            p.engine.add_clause(cython.address(lits))


@cython.cfunc
def _are_few_valued(d: Domains, total: Sum) -> cython.bint:
    for term in total.terms:
        if not 2 < d.size(term.var) <= _FEW_VALUES // 4:
            return False
    return True


@cython.cfunc
def _is_shift(total: Sum) -> cython.bint:
    return total.terms[0].coefficient == total.terms[1].coefficient and total.magnitude < 2.0**62


def _link_values(p: Poster, terms: list[tuple[int, Var]], limit: int, always: bool) -> bool:
    """List the solutions, if they are few and somebody reasons about these values."""
    if not always and not any(p.size(x) > 2 and p.is_encoded(x) for _, x in terms):
        return False
    if not always and p.is_guarded():  # these can be very many
        is_crowded = p.engine.clauses.model_clauses > _MOST_CLAUSES // 3
        if is_crowded or not all(p.is_encoded(x) for _, x in terms):
            return is_crowded
    *given, (divisor, derived) = sorted(terms, key=lambda term: p.size(term[1]))
    tries: int = 1
    for _, x in given:
        tries *= p.size(x)
    if tries <= _MOST_ROWS:
        rests: list[tuple[tuple[int, ...], int]] = [((), limit)]
        for a, x in given:
            domain = p.values(x)
            rests = [((*row, value), rest - a * value) for row, rest in rests for value in domain]
        rows = [(*row, rest // divisor) for row, rest in rests if rest % divisor == 0]
        post_rows(p, [x for _, x in given] + [derived], rows)
    return True


@cython.final
@cython.cclass
class Shift(Propagator):
    """x = y + offset, on bounds. It is also refuted by a hole where the other is fixed."""

    x: Var
    y: Var
    offset: Value

    def __init__(self, x: Var, y: Var, offset: Value) -> None:
        self.x = x
        self.y = y
        self.offset = offset

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        if d.is_true(d.slot().guard):
            d.watch_bounds(self.x)
            d.watch_bounds(self.y)
        else:
            d.watch_domain(self.x)
            d.watch_domain(self.y)
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        return (
            _follow(d, self.x, self.y, self.offset)
            and _follow(d, self.y, self.x, -self.offset)
            and _follow(d, self.x ^ 1, self.y ^ 1, -self.offset)
            and _follow(d, self.y ^ 1, self.x ^ 1, self.offset)
        )

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        if _misses(d, self.x, self.y, self.offset) or _misses(d, self.y, self.x, -self.offset):
            return d.reason()
        if d.ub(self.x) < d.lb(self.y) + self.offset:
            d.because_ub(self.x)
            d.because_ge(self.y, d.ub(self.x) - self.offset + 1)
        elif d.ub(self.y) + self.offset < d.lb(self.x):
            d.because_ub(self.y)
            d.because_ge(self.x, d.ub(self.y) + self.offset + 1)
        else:
            return NONE
        return d.reason()


@cython.cfunc
@cython.inline
def _follow(d: Domains, x: Var, y: Var, offset: Value) -> cython.bint:
    bound = d.lb(y) + offset
    return bound <= d.lb(x) or d.set_lb(x, bound, d.following(y, offset))


@cython.cfunc
@cython.inline
def _misses(d: Domains, x: Var, y: Var, offset: Value) -> cython.bint:
    """Is `y` fixed, and y + offset not a value of `x`? If so, name the premises."""
    if not d.is_fixed(y) or d.contains(x, d.lb(y) + offset):
        return False
    if not d.is_encoded(x) and not d.lb(x) < d.lb(y) + offset < d.ub(x):
        return False  # the bounds say it better
    d.because_fixed(y)
    d.because_absent(x, d.lb(y) + offset)
    return True


@cython.final
@cython.cclass
class Disequation(Propagator):
    """Domain consistent: the last open variable loses one value."""

    terms: vector[Summand]
    limit: Wide

    def __init__(self, total: Sum) -> None:
        self.terms = total.terms
        self.limit = total.limit

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for term in self.terms:
            d.watch_fixed(term.var)
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        last: Index = NONE
        rest = self.limit
        for at in range(self.terms.size()):
            if d.is_fixed(self.terms[at].var):
                rest -= wide(self.terms[at].coefficient) * d.lb(self.terms[at].var)
            elif last == NONE:
                last = at
            else:
                return True
        if last == NONE:
            return rest != 0 or d.fail(self._because_others(d, NONE))
        term = self.terms[last]
        if term.coefficient != 1:
            if rest % term.coefficient:
                return True
            rest //= term.coefficient
        if not d.contains(term.var, narrow(rest)):
            return True
        return d.remove(term.var, narrow(rest), self._because_others(d, last))

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        rest = self.limit
        for term in self.terms:
            if not d.is_fixed(term.var):
                return NONE
            rest -= wide(term.coefficient) * d.lb(term.var)
        return NONE if rest else self._because_others(d, NONE)

    @cython.cfunc
    def _because_others(self, d: Domains, last: Index) -> Reason:
        for at in range(self.terms.size()):
            if at != last:
                d.because_fixed(self.terms[at].var)
        return d.reason()


@cython.final
@cython.cclass
class Neighbours(Propagator):
    """Stands, asleep, for a disequation in clauses, so that search still sees the degrees."""

    x: Var
    y: Var

    def __init__(self, x: Var, y: Var) -> None:
        self.x = x
        self.y = y

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_fixed(self.x)
        d.watch_fixed(self.y)
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        d.retire()
        return True
