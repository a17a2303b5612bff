"""What a posting function works with: the root domains, fresh variables, and a guard."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import announce, spend
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.meter import is_metered, meter_of
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import (
    FALSE,
    NONE,
    SEARCH,
    TRUE,
    Lit,
    Owner,
    Var,
    is_negated,
    without_sign,
)
from cython.cimports.fzn_solver.model.terms import (
    DEFAULT_STRENGTH,
    DOMAIN_STRENGTH,
    VALUE_STRENGTH,
    Range,
    Strength,
)
from cython.cimports.fzn_solver.native import Value, vector

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.definition import ArgumentError, Constraint
from fzn_solver.model.intset import IntSet
from fzn_solver.standard import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from collections.abc import Callable

_LITERAL_BYTES = cython.declare(Value, 200)  # in all the engine's tables
# The largest magnitude of a variable that is not fixed: one more is still a 64-bit bound.
WIDEST = 2**63 - 2


class Claim(NamedTuple):
    """What a propagator enforces, for the reason checker: guard -> (meaning == holds)."""

    constraint: Constraint
    arguments: tuple[Any, ...]
    holds: bool
    guard: int


class Shared:
    """What all the posters of one engine have in common."""

    if TYPE_CHECKING:
        lits: vector[Lit]

    def __init__(self) -> None:
        self.constants: dict[int, Var] = {}
        self.twins: dict[Lit, Var] = {}
        self.postponed: list[tuple[Owner, Poster, Strength, Callable[[], bool]]] = []
        self.locate: Callable[[Owner], str | None] | None = None  # a constraint in the source
        self.claims: dict[int, Claim] | None = None  # by propagator, if reasons are checked
        self.families: dict[type, Any] = {}  # what a family of constraints keeps, by its class


class Poster:
    """Everything posted holds only under `guard`, so a posting function is written as if there
    were none. A propagator must enforce (part of) the constraint being posted, over that
    constraint's arguments; anything over fresh variables or under a further condition goes
    through `post` as a constraint of its own, so that its reasons can be checked."""

    if TYPE_CHECKING:
        d: Domains
        guard: Lit
        strength: Strength

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.d = engine.d
        self.shared = Shared()
        self.guard = TRUE
        self.strength = DEFAULT_STRENGTH
        self.claim: Claim | None = None

    def keep_claims(self) -> None:
        """From now on, record what each propagator enforces."""
        self.shared.claims = {}

    def describe(self, index: int) -> str:
        """One of the engine's propagators, for a message."""
        name = type(self.engine.propagators[index]).__name__
        claim = (self.shared.claims or {}).get(index)
        if claim is not None:
            name += f" for {'' if claim.holds else 'the negation of '}`{claim.constraint.name}`"
        place = self.shared.locate and self.shared.locate(self.engine.owner_of(index))
        return f"{name} at {place}" if place else name

    # Contexts

    def _guarded_by(self, guard: Lit) -> Poster:
        other: Poster = Poster.__new__(Poster)
        other.engine = self.engine
        other.d = self.d
        other.shared = self.shared
        other.guard = guard
        other.strength = self.strength
        other.claim = self.claim
        return other

    def under(self, condition: Lit) -> Poster:
        """A poster whose guard is this one's and `condition`."""
        if self.d.is_true(self.guard):
            return self._guarded_by(condition)
        return self._guarded_by(self.all_of([self.guard, condition]))

    def unguarded(self) -> Poster:
        """A poster for definitions of fresh variables, which must never restrict the others."""
        return self._guarded_by(TRUE)

    def is_guarded(self) -> bool:
        return not self.d.is_true(self.guard)

    def has_default_strength(self) -> bool:
        return self.strength == DEFAULT_STRENGTH

    def has_domain_strength(self) -> bool:
        return self.strength == DOMAIN_STRENGTH

    def has_weakest_strength(self) -> bool:
        return self.strength == VALUE_STRENGTH

    # Posting

    def post(self, constraint: Constraint, *arguments: Any) -> None:
        self.post_tuple(constraint, arguments, True)

    def post_negation(self, constraint: Constraint, *arguments: Any) -> None:
        self.post_tuple(constraint, arguments, False)

    def equate(self, lit: Lit, constraint: Constraint, *arguments: Any) -> None:
        """Post `lit <-> constraint`."""
        self.under(lit).post_tuple(constraint, arguments, True)
        self.under(lit ^ 1).post_tuple(constraint, arguments, False)

    def reify(self, constraint: Constraint, *arguments: Any) -> Lit:
        """A literal that is true exactly when the constraint is, whatever the guard."""
        root = self.unguarded()
        lit: Lit = constraint.literal(root, *arguments) if constraint.literal else NONE
        if lit == NONE:
            lit = self.d.new_lit()
            root.equate(lit, constraint, *arguments)
        return lit

    def post_tuple(
        self, constraint: Any, arguments: tuple[Any, ...], holds: cython.bint
    ) -> cython.void:
        if self.engine.failed or self.d.is_false(self.guard):
            return
        spend(20)
        p = self
        if self.shared.claims is not None:
            p = self._guarded_by(self.guard)
            p.claim = Claim(constraint, arguments, holds, self.guard)
        post = constraint.post if holds else constraint.negation
        if post is not None:
            post(p, *arguments)
        else:
            from fzn_solver.constraints.last_open import post_default_negation

            post_default_negation(p, constraint, arguments)

    def add(self, propagator: Propagator) -> cython.void:
        if self.shared.claims is not None and self.claim is not None:
            self.shared.claims[len(self.engine.propagators)] = self.claim
        self.engine.add(propagator, self.guard)
        spend(20 + 4 * self.d.subscriptions)

    def clause(self, lits: list[Lit]) -> cython.void:
        self.shared.lits.clear()
        self.shared.lits.push_back(self.guard ^ 1)
        for lit in lits:
            self.shared.lits.push_back(lit)
        work = self.engine.effort
        self.engine.add_clause(cython.address(self.shared.lits))
        spend(10 + len(lits) + self.engine.effort - work)

    def fail(self) -> None:
        self.clause([])

    def bound(self, x: Var, lo: int, hi: int) -> None:
        """Post lo <= x <= hi."""
        self.clause([self.ge(x, lo)])
        self.clause([self.le(x, hi)])

    def restrict(self, x: Var, allowed: IntSet) -> None:
        """Post x in allowed."""
        lb: int = self.d.lb(x)
        ub: int = self.d.ub(x)
        parts = [
            (max(lo, lb), min(hi, ub)) for lo, hi in paced(allowed.ranges) if lo <= ub and hi >= lb
        ]
        if not parts:
            self.fail()
        elif self.is_guarded():
            self.bound(x, parts[0][0], parts[-1][1])
            for at in range(1, len(parts)):
                self.exclude(x, parts[at - 1][1] + 1, parts[at][0] - 1)
        elif not self.engine.failed:
            ranges: vector[Range] = vector[Range]()
            for lo, hi in [(-hi, -lo) for lo, hi in reversed(parts)] if is_negated(x) else parts:
                spend(3)
                ranges.push_back(Range(lo, hi))
            self.engine.follow_up(self.d.restrict(without_sign(x), cython.address(ranges)))

    def exclude(self, x: Var, lo: int, hi: int) -> None:
        """Post that x is not in lo..hi. A short gap becomes holes, a long one a clause."""
        if hi - lo < 16:
            for value in range(lo, hi + 1):
                self.clause([self.eq(x, value) ^ 1])
        else:
            self.clause([self.le(x, lo - 1), self.ge(x, hi + 1)])

    def postpone(self, attempt: Callable[[], bool]) -> None:
        """Try something once the whole model is posted, and again while others succeed."""
        self.shared.postponed.append((self.d.owner, self, self.strength, attempt))

    def finish(self) -> None:
        waiting = self.shared.postponed
        while waiting and not self.engine.failed:
            self.shared.postponed = []
            left = []
            for entry in paced(waiting):
                self.d.owner, poster, strength, attempt = entry
                poster.strength = strength  # later constraints have set theirs
                if is_metered(self.engine.log):
                    meter_of(self.engine.log).post(self.d.owner, True)
                if not attempt():
                    left.append(entry)
            if len(left) == len(waiting):
                break
            waiting = left[::-1] + self.shared.postponed
        self.shared.postponed = []
        self.d.owner = SEARCH

    # Variables and literals

    def new_var(self, lo: int, hi: int) -> Var:
        if lo == hi and abs(lo) <= WIDEST:
            return self.constant(lo)
        if lo < -WIDEST or hi > WIDEST:
            raise ArgumentError("an intermediate result may not fit in 64 bits")
        if lo > hi:
            raise ArgumentError("an intermediate result has no possible value")
        spend(20)
        return self.d.new_var(lo, hi)

    def new_lit(self) -> Lit:
        spend(20)
        return self.d.new_lit()

    def constant(self, value: Value) -> Var:
        spend(5)
        x = self.shared.constants.get(value)
        if x is None:
            x = self.shared.constants[value] = self.d.new_var(value, value)
        return x

    def as_var(self, lit: Lit) -> Var:
        """A 0..1 variable that is 1 exactly when `lit` is true."""
        spend(3)
        if not self.d.is_open(lit):
            return self.constant(self.d.is_true(lit))
        x = self.d.atoms[lit].var
        if self.d.is_boolean(x) and not is_negated(x):
            return x
        if lit not in self.shared.twins:
            twin = self.d.new_lit()
            self.unguarded().same(twin, lit)
            self.shared.twins[lit] = self.d.atoms[twin].var
        return self.shared.twins[lit]

    def same(self, a: Lit, b: Lit) -> None:
        self.clause([a, b ^ 1])
        self.clause([a ^ 1, b])

    def all_of(self, lits: list[Lit]) -> Lit:
        """A literal for the conjunction, whatever the guard."""
        open_lits = [lit for lit in dict.fromkeys(lits) if not self.is_true(lit)]
        if any(self.is_false(lit) for lit in open_lits):
            return FALSE
        if len(open_lits) < 2:
            return open_lits[0] if open_lits else TRUE
        root = self.unguarded()
        result = self.d.new_lit()
        for lit in open_lits:
            root.clause([result ^ 1, lit])
        root.clause([result] + [lit ^ 1 for lit in open_lits])
        return result

    def any_of(self, lits: list[Lit]) -> Lit:
        return self.all_of([lit ^ 1 for lit in lits]) ^ 1

    def ge(self, x: Var, value: Any) -> Lit:
        spend(_steps_of_literal(self.d, x))
        if value <= self.d.lb(x):
            return TRUE
        return FALSE if value > self.d.ub(x) else self.d.ge_lit(x, value)

    def le(self, x: Var, value: Any) -> Lit:
        return self.ge(x, value + 1) ^ 1

    def eq(self, x: Var, value: Any) -> Lit:
        spend(_steps_of_literal(self.d, x))
        return self.d.eq_lit(x, value) if self.d.lb(x) <= value <= self.d.ub(x) else FALSE

    def encode(self, x: Var, limit: Value = 10_000) -> cython.bint:
        """Give every value of `x` its literal if it has at most `limit`; tell if all have one."""
        if not self.d.is_encoded(x) and self.d.size(x) <= limit:
            count: cython.double = self.d.size(x)
            if self.d.equalities.size() + count > self.d.equalities.capacity():
                count += self.d.equalities.size() // 2  # the tables are about to be copied
            announce(count * _LITERAL_BYTES)
            self.d.encode(x)
        return self.d.is_encoded(x)

    # The root domains. Asking spends steps too, so that most loops over variables can be stopped.

    def lb(self, x: Var) -> int:
        spend(5)
        return self.d.lb(x)

    def ub(self, x: Var) -> int:
        spend(5)
        return self.d.ub(x)

    def is_fixed(self, x: Var) -> bool:
        spend(5)
        return self.d.is_fixed(x)

    def size(self, x: Var) -> int:
        spend(_steps_of_literal(self.d, x))
        return self.d.size(x)

    def contains(self, x: Var, value: int) -> bool:
        spend(5)
        return self.d.lb(x) <= value <= self.d.ub(x) and self.d.contains(x, value)

    def values(self, x: Var) -> list[int]:
        """The whole domain, whose size the caller has checked."""
        found = [self.d.lb(x)]
        value = self.d.lb(x)
        while value < self.d.ub(x):
            spend(5)
            value = self.d.next_value(x, value)
            found.append(min(value, self.d.ub(x)))
        return found

    def is_encoded(self, x: Var) -> bool:
        return self.d.is_encoded(x)

    def is_true(self, lit: Lit) -> bool:
        spend(5)
        return self.d.is_true(lit)

    def is_false(self, lit: Lit) -> bool:
        spend(5)
        return self.d.is_false(lit)


@cython.cfunc
@cython.inline
def _steps_of_literal(d: Domains, x: Var) -> Value:
    """A new one may have to shift all the others."""
    if d.is_boolean(x):
        return 5
    count: Value = d.info(x).order_encoding.size() + d.info(x).values.size()
    return 5 + (count >> 6)
