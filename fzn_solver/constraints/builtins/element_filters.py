"""xs[index] = result, for an array of variables.

`Element` is bounds consistent on the result, and drops an entry that cannot equal it. A run
reads the entries that changed and two watched supports, unless the result changed or a support
is lost. `ElementValues` adds domain consistency, with a residual support for each value and entry.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.constraints.reasons import kind_of, packed, place_of
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import COSTLY, LINEAR, Bound, Lit, Priority, Var
from cython.cimports.fzn_solver.model.terms import BOUNDS_STRENGTH, DOMAIN_STRENGTH
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.constraints.builtins.comparison import INT_EQ
from fzn_solver.constraints.builtins.element_encodings import choices
from fzn_solver.standard import partial

# Limits on entries times values, for reasoning about values unasked and when asked.
_FEW_PAIRS = 1024
_MOST_PAIRS = 1_000_000
_FEW_ENTRIES = 32  # that get clauses too

# What the place in a payload is.
_ENTRY = cython.declare(Index, 0)  # that was dropped
_VALUE = cython.declare(Index, 1)  # that was dropped
_SIGN = cython.declare(Index, 2)  # of the result whose lower bound rose


def post_variables(p: Poster, index: Var, first: int, xs: list[Var], result: Var) -> None:
    """`xs` lies within the bounds of the index."""
    if len(xs) == 1:
        p.post(INT_EQ, xs[0], result)
        return
    picks = choices(p, index, first, len(xs))
    p.add(Element(index, first, picks, xs, result))
    if p.ub(result) == p.lb(result) + 1 and len(xs) <= _FEW_ENTRIES:
        _post_copies(p, picks, xs, result)
    attempt = partial(_post_values, p, index, picks, xs, result)
    if p.strength == DOMAIN_STRENGTH:
        p.encode(result, _MOST_PAIRS // len(xs))
        attempt(_MOST_PAIRS)
    elif p.strength != BOUNDS_STRENGTH and 2 < p.size(result) <= _FEW_PAIRS // len(xs):
        p.postpone(partial(attempt, _FEW_PAIRS))


def _post_copies(p: Poster, picks: list[Lit], xs: list[Var], result: Var) -> None:
    """For a result with two values. Clauses run before the filter, and give shorter reasons."""
    top = p.ub(result)
    is_high = p.ge(result, top)
    for pick, x in zip(picks, xs, strict=True):
        reaches = p.ge(x, top)
        p.clause([pick ^ 1, reaches ^ 1, is_high])
        p.clause([pick ^ 1, reaches, is_high ^ 1])


def _post_values(
    p: Poster, index: Var, picks: list[Lit], xs: list[Var], result: Var, limit: int
) -> bool:
    """Only a result whose values matter to something else is worth it."""
    limit //= len(xs)
    if not p.is_encoded(result) or p.size(result) > limit:
        return False
    # The gaps of the result count too, since the chosen entry must lose them.
    is_narrow = p.ub(result) - p.lb(result) < limit
    values = list(range(p.lb(result), p.ub(result) + 1)) if is_narrow else p.values(result)
    for x in xs:
        p.encode(x, 2 * len(values))
    takes = [p.eq(result, value) for value in values]
    holds = [p.eq(x, value) for x in xs for value in values]
    p.add(ElementValues([index, result, *xs], picks, takes, holds))
    return True


@cython.final
@cython.cclass
class Element(Propagator):
    """Tags are entries, and the one after the last stands for the result."""

    index: Var
    first: Value
    picks: vector[Lit]
    xs: vector[Var]
    result: Var
    supports: vector[Index]  # by sign: an entry that reaches down to the result's lower bound

    def __init__(
        self, index: Var, first: Value, picks: list[Lit], xs: list[Var], result: Var
    ) -> None:
        self.index = index
        self.first = first
        for lit in picks:
            self.picks.push_back(lit)
        for x in xs:
            self.xs.push_back(x)
        self.result = result
        self.supports.resize(2)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for at in range(self.xs.size()):
            if not d.is_false(self.picks[at]):
                d.watch_domain(self.xs[at], at)
        d.watch_domain(self.result, self.xs.size())
        d.watch_domain(self.index)
        return LINEAR

    @cython.cfunc
    @cython.inline
    def _start(self, d: Domains) -> Index:
        """The first entry within the index's bounds, which an open guard may leave too wide."""
        count: Index = self.xs.size()
        return min(max(d.past_lb(self.index), self.first), self.first + count) - self.first

    @cython.cfunc
    @cython.inline
    def _end(self, d: Domains) -> Index:
        count: Index = self.xs.size()
        return min(max(d.past_ub(self.index) + 1, self.first), self.first + count) - self.first

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        start = self._start(d)
        end = self._end(d)
        if d.is_fixed(self.index) and start < end:
            return self._equate(d, self.xs[start])
        count: Index = self.xs.size()
        everything: cython.bint = self.fresh
        for at in self.changed:
            if at == count:
                everything = True
            elif not self._check(d, at):
                return False
        if everything:
            for at in range(start, end):
                if not self._check(d, at):
                    return False
        return self._bound(d, 0) and self._bound(d, 1)

    @cython.cfunc
    def _equate(self, d: Domains, x: Var) -> cython.bint:
        for sign in range(2):
            if not self._follow(d, self.result ^ sign, x ^ sign):
                return False
            if not self._follow(d, x ^ sign, self.result ^ sign):
                return False
        return True

    @cython.cfunc
    @cython.inline
    def _follow(self, d: Domains, x: Var, y: Var) -> cython.bint:
        if d.lb(x) >= d.lb(y):
            return True
        d.because_fixed(self.index)
        return d.set_lb(x, d.lb(y), d.following(y, 0))

    @cython.cfunc
    @cython.inline
    def _check(self, d: Domains, at: Index) -> cython.bint:
        if d.is_false(self.picks[at]):
            return True
        x = self.xs[at]
        y = self.result
        if d.ub(x) < d.lb(y) or d.lb(x) > d.ub(y) or _is_hole(d, x, y) or _is_hole(d, y, x):
            return d.set_lit(self.picks[at] ^ 1, d.lazy(packed(at, _ENTRY)))
        return True

    @cython.cfunc
    def _bound(self, d: Domains, sign: Index) -> cython.bint:
        y = self.result ^ sign
        support = self.supports[sign]
        if not d.is_false(self.picks[support]) and d.lb(self.xs[support] ^ sign) <= d.lb(y):
            return True
        least = d.ub(y) + 1
        for at in range(self._start(d), self._end(d)):
            if not d.is_false(self.picks[at]) and d.lb(self.xs[at] ^ sign) < least:
                least = d.lb(self.xs[at] ^ sign)
                self.supports[sign] = at
                if least <= d.lb(y):
                    return True
        return d.set_lb(y, least, d.lazy(packed(sign, _SIGN)))

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        if kind_of(payload) == _SIGN:
            self._explain_bound(d, place_of(payload), bound)
        else:
            _explain_difference(d, self.xs[place_of(payload)], self.result)

    @cython.cfunc
    def _explain_bound(self, d: Domains, sign: Index, bound: Value) -> cython.void:
        """Each entry was high enough or was not picked, whichever was known first."""
        start = self._start(d)
        end = self._end(d)
        for at in range(start, end):
            x = self.xs[at] ^ sign
            _because_earlier(d, Bound(x, bound), d.atoms[self.picks[at] ^ 1])
        while start > 0 and d.root_lb(self.xs[start - 1] ^ sign) >= bound:
            start -= 1
        if start > 0:
            d.because_ge(self.index, self.first + start)
        count: Index = self.xs.size()
        while end < count and d.root_lb(self.xs[end] ^ sign) >= bound:
            end += 1
        if end < count:
            d.because_le(self.index, self.first + end - 1)


@cython.cfunc
@cython.inline
def _is_hole(d: Domains, x: Var, y: Var) -> cython.bint:
    return d.is_fixed(x) and not d.contains(y, d.lb(x))


@cython.cfunc
def _explain_difference(d: Domains, x: Var, y: Var) -> cython.void:
    for sign in range(2):
        if d.past_ub(x ^ sign) < d.past_lb(y ^ sign):
            # The result's own bound serves many entries, so a nogood names it only once.
            split = min(d.past_lb(y ^ sign) - 1, d.root_ub(x ^ sign))
            d.because_le(x ^ sign, split)
            d.because_ge(y ^ sign, split + 1)
            return
    if d.past_lb(x) != d.past_ub(x) or d.past_contains(y, d.past_lb(x)):
        x, y = y, x
    d.because_fixed(x)
    d.because_absent(y, d.past_lb(x))


@cython.final
@cython.cclass
class ElementValues(Propagator):
    scope: vector[Var]
    picks: vector[Lit]  # by entry
    takes: vector[Lit]  # by value: the result has it
    holds: vector[Lit]  # by entry, then value: the entry has it
    value_of: vector[Index]  # the residual supports
    entry_of: vector[Index]

    def __init__(
        self, scope: list[Var], picks: list[Lit], takes: list[Lit], holds: list[Lit]
    ) -> None:
        for x in scope:
            self.scope.push_back(x)
        for lit in picks:
            self.picks.push_back(lit)
        for lit in takes:
            self.takes.push_back(lit)
        for lit in holds:
            self.holds.push_back(lit)
        self.value_of.resize(len(picks))
        self.entry_of.resize(len(takes))

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.scope:
            d.watch_domain(x)
        return COSTLY

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        picks = cython.address(self.picks)
        takes = cython.address(self.takes)
        width: Index = self.takes.size()
        for entry in range(self.picks.size()):
            pick = self.picks[entry]
            if d.is_false(pick):
                continue
            row = self.holds.data() + entry * width
            if not _supported(d, takes, row, 1, cython.address(self.value_of[entry])):
                if not d.set_lit(pick ^ 1, d.lazy(packed(entry, _ENTRY))):
                    return False
            elif d.is_true(pick) and not self._restrict(d, pick, row):
                return False
        for value in range(width):
            column = self.holds.data() + value
            if d.is_false(self.takes[value]):
                continue
            if not _supported(d, picks, column, width, cython.address(self.entry_of[value])):
                if not d.set_lit(self.takes[value] ^ 1, d.lazy(packed(value, _VALUE))):
                    return False
        return True

    @cython.cfunc
    def _restrict(self, d: Domains, pick: Lit, row: cython.pointer[Lit]) -> cython.bint:
        """The chosen entry loses what the result has lost."""
        for value in range(self.takes.size()):
            if d.is_false(self.takes[value]) and not d.is_false(row[value]):
                d.because(pick)
                d.because(self.takes[value] ^ 1)
                if not d.set_lit(row[value] ^ 1, d.reason()):
                    return False
        return True

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        width: Index = self.takes.size()
        dropped = place_of(payload)
        if kind_of(payload) == _ENTRY:
            for value in range(width):
                _because_either(d, self.takes[value], self.holds[dropped * width + value])
            return
        for entry in range(self.picks.size()):
            if d.was_true(self.picks[entry]):
                d.because(self.picks[entry])
                d.because(self.holds[entry * width + dropped] ^ 1)
                return
        for entry in range(self.picks.size()):
            _because_either(d, self.picks[entry], self.holds[entry * width + dropped])


@cython.cfunc
@cython.inline
def _supported(
    d: Domains,
    lits: cython.pointer[vector[Lit]],
    partners: cython.pointer[Lit],
    stride: Index,
    residue: cython.pointer[Index],
) -> cython.bint:
    """Is some literal possible together with its partner? The search resumes at the residue."""
    count: Index = lits.size()
    at = residue[0]
    for _ in range(count):
        if not d.is_false(lits[0][at]) and not d.is_false(partners[at * stride]):
            residue[0] = at
            return True
        at = at + 1 if at + 1 < count else 0
    return False


@cython.cfunc
@cython.inline
def _because_either(d: Domains, a: Lit, b: Lit) -> cython.void:
    """Because one of two literals was false."""
    _because_earlier(d, d.atoms[a ^ 1], d.atoms[b ^ 1])


@cython.cfunc
def _because_earlier(d: Domains, a: Bound, b: Bound) -> cython.void:
    """One of two premises held; if both did, the older is named."""
    if d.past_lb(a.var) < a.value or (
        d.past_lb(b.var) >= b.value and d.event_of(b.var, b.value) < d.event_of(a.var, a.value)
    ):
        a = b
    d.because_ge(a.var, a.value)
