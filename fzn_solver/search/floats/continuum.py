"""The branchers for floats: `Continuum`, which finishes a solution, and `float_search`.

A brancher cannot fail, so `Continuum` has a propagator do that for it. It wakes the propagator
by raising a counter, which no reason ever names.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.reals import ordinal, real
from cython.cimports.fzn_solver.engine.records import EXPENSIVE, NONE, Bound, Lit, Priority, Var
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.branching.brancher import Brancher, Experience

from fzn_solver.budget.checkpoints import Abandoned
from fzn_solver.search.floats.completion import FloatCompletion
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_solver.constraints.floats.variables import Floats
    from fzn_solver.lp.certificate import Certificate
    from fzn_solver.lp.propagator import LpPropagator
    from fzn_solver.search.floats.exploration import Guide

_PAUSE = cython.declare(Value, 10**7)  # enough work for the clock to be looked at
_INCOMPLETE = (
    "the search gave up a box of floats that it could neither solve nor refute in double "
    "precision, so it proves nothing"
)


@cython.final
@cython.cclass
class Referee(Propagator):
    """Applies what the completion found at a leaf."""

    engine: Engine
    completion: Any
    counter: Var
    source: Any  # of the last cut
    error: Any  # raised where C could not pass it on

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_lb(self.counter)
        d.subscriptions = 0  # a run costs what `charge` says
        self.idempotent = True
        return EXPENSIVE

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        try:
            return bool(self._consult(d))
        except Abandoned:
            return True
        except Exception as error:
            self.error = error
            return True

    def _consult(self, d: Domains) -> bool:
        completion = self.completion
        cut, dropped = completion.cut, completion.dropped
        completion.cut = completion.dropped = self.source = None
        if dropped is not None and self._holds(d, *dropped):
            for x, bound in dropped[0]:
                d.because_ge(x, bound)
            for guard in dropped[1]:
                d.because(guard)
            return d.fail(d.reason())
        if cut is None or not self._are_true(d, cut.guards):  # after a restart
            return True
        self.source = cut.inequality.source
        return bool(cut.inequality.check(d, cut.guards))

    def _holds(self, d: Domains, bounds: list[tuple[Var, Value]], guards: list[Lit]) -> bool:
        for x, bound in bounds:
            if d.lb(x) < bound:
                return False
        return self._are_true(d, guards)

    def _are_true(self, d: Domains, guards: list[Lit]) -> bool:
        return all(d.is_true(guard) for guard in guards)

    def certificate(self) -> Certificate | None:
        """None for a box that was left."""
        source: Certificate | None = self.source
        return source

    def charge(self) -> None:
        """Count the completion's work as the engine's, so that the clock is looked at."""
        completion = self.completion
        self.engine.effort += completion.work + completion.programme.work
        completion.work = completion.programme.work = 0


@cython.final
@cython.cclass
class Continuum(Brancher):
    """Asked once every other variable is fixed. When it has no more to decide it holds a point,
    though the engine's floats need not be fixed. `objective` is a signed float to maximise."""

    completion: Any
    referee: Referee
    guards: vector[Lit]

    def __init__(self, floats: Floats, objective: int | None, experience: Experience) -> None:
        if objective is not None:
            floats.link(objective)
        self.completion = FloatCompletion(floats, objective, experience)
        referee = self.referee = Referee()
        referee.engine = floats.p.engine
        referee.completion = self.completion
        referee.counter = floats.p.new_var(0, 2**62)
        floats.xs.append(referee.counter)  # so that no other brancher takes it
        guards = [row.guard for row in floats.rows] + [each.guard for each in floats.conditions]
        for guard in set(guards):
            self.guards.push_back(guard)
        floats.p.add(referee)

    @cython.cfunc
    def choose(self, d: Domains) -> Bound:
        referee = self.referee
        for guard in self.guards:
            if d.is_open(guard):
                return d.atoms[guard]
        try:
            step = True if referee.error is not None else self.completion.step()
            referee.charge()
            if step is False:
                return Bound(referee.counter, d.lb(referee.counter) + 1)
            if step is not True:
                return Bound(step[0], step[1])
        except Abandoned:  # the search is about to stop
            referee.engine.effort += _PAUSE
            return Bound(referee.counter, d.lb(referee.counter) + 1)
        except Exception as error:
            referee.error = error
        return Bound(NONE, 0)

    def value(self, x: int) -> float:
        """In the solution that is held."""
        if self.referee.error is not None:
            raise self.referee.error
        return float(self.completion.points.value(self.completion.point, x))

    def rely_on(self, propagator: LpPropagator) -> None:
        """From now on the relaxation has the first try at a leaf."""
        from fzn_solver.search.floats.relaxed_leaf import RelaxedLeaf

        self.completion.relaxed = RelaxedLeaf(self.referee.engine, propagator)

    def implied_bounds(self, work: int) -> Iterator[list[tuple[int, int]]]:
        """At the root: see `bounding.py`."""
        from fzn_solver.search.floats.bounding import implied_bounds

        completion = self.completion
        yield from implied_bounds(
            completion.points.floats, completion.programme, completion.gap.objective, work
        )
        self.referee.charge()

    def widened(self, bound: int, error: float) -> int:
        """The bound of a solution, with a gap that allows for this error of the relaxation."""
        gap = self.completion.gap
        is_last = bound == gap.next_bound
        gap.note_relaxed_error(error)
        return int(gap.next_bound) if is_last else bound

    def follow(self, guide: Guide, interval_bound: float) -> None:
        """A relaxation has come to help with the nonlinear constraints."""
        self.completion.exploration.guide = guide
        self.completion.gap.interval_bound = interval_bound

    def next_bound(self) -> int:
        """The engine's bound on the objective for a solution that is better by the gap."""
        return int(self.completion.gap.next_bound)

    @property
    def signal(self) -> int:
        """The counter. Raising it wakes the referee, and is no choice between two branches."""
        return self.referee.counter

    @property
    def is_unbounded(self) -> bool:
        return bool(self.completion.is_unbounded)

    @property
    def is_complete(self) -> bool:
        return bool(self.completion.is_complete)

    @property
    def warning(self) -> str | None:
        return None if self.is_complete else _INCOMPLETE


_BLUR = cython.declare(cython.double, 2.0**-40)
# What a variable choice prefers; the others take the variables in order.
_IN_ORDER = cython.declare(Index, 0)
_NARROW = cython.declare(Index, 1)
_WIDE = cython.declare(Index, 2)
_LOW = cython.declare(Index, 3)
_HIGH = cython.declare(Index, 4)
_ANY = cython.declare(Index, 5)
_PREFERENCES = {
    "first_fail": _NARROW,
    "most_constrained": _NARROW,
    "dom_w_deg": _NARROW,
    "anti_first_fail": _WIDE,
    "smallest": _LOW,
    "largest": _HIGH,
    "random_order": _ANY,
}


@cython.final
@cython.cclass
class Bisection(Brancher):
    """Halves bounded variables until they are no wider than the precision."""

    xs: vector[Var]
    precision: cython.double
    preference: Index
    is_upward: cython.bint
    is_random: cython.bint
    experience: Experience

    def __init__(
        self, xs: list[Var], precision: float, criterion: str, choice: str, experience: Experience
    ) -> None:
        for x in xs:
            self.xs.push_back(x)
        self.precision = precision
        self.preference = _PREFERENCES.get(criterion, _IN_ORDER)
        self.is_upward = choice in ("indomain_max", "indomain_reverse_split", "outdomain_min")
        self.is_random = "random" in choice
        self.experience = experience

    @cython.cfunc
    def choose(self, d: Domains) -> Bound:
        chosen: Var = NONE
        best: cython.double = 0
        for x in self.xs:
            lo, hi = real(d.lb(x)), real(d.ub(x))
            # Rounding errors are not worth splitting, and an open side has no middle.
            noise = max(
                _BLUR * max(hi, -lo), _BLUR * min(real(d.root_ub(x)) - real(d.root_lb(x)), 1.0)
            )
            if max(self.precision, noise) < hi - lo < 1e300 and d.lb(x) + 1 < d.ub(x):
                key = self._key(lo, hi)
                if chosen == NONE or key < best:
                    chosen, best = x, key
        if chosen == NONE:
            return Bound(NONE, 0)
        middle = ordinal(real(d.lb(chosen)) / 2 + real(d.ub(chosen)) / 2)
        if self.experience.random_below(2) if self.is_random else self.is_upward:
            return Bound(chosen, middle)
        return Bound(chosen ^ 1, -middle)

    @cython.cfunc
    def _key(self, lo: cython.double, hi: cython.double) -> cython.double:
        if self.preference == _NARROW or self.preference == _WIDE:
            return hi - lo if self.preference == _NARROW else lo - hi
        if self.preference == _LOW or self.preference == _HIGH:
            return lo if self.preference == _LOW else -hi
        return self.experience.random_below(1 << 20) if self.preference == _ANY else 0


def float_brancher(
    floats: Floats,
    xs: list[int],
    precision: float,
    criterion: str,
    choice: str,
    experience: Experience,
) -> Brancher:
    for x in xs:
        floats.link(x)
    return Bisection(xs, precision, criterion, choice, experience)


def float_hint(floats: Floats, x: int, value: float) -> tuple[int, int]:
    """The engine's variable and value that a warm start of `x` asks for."""
    shadow = floats.shadows.get(x & ~1)
    if shadow is None:
        return x, ordinal(value)
    return shadow.integer ^ (x & 1), round(max(-1e18, min(value * shadow.divisor, 1e18)))
