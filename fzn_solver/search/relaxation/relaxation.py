"""Makes the relaxation of a model, solves it at the root, and puts it into the engine."""

from __future__ import annotations

from math import inf

from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.engine.log import Justification, justified
from fzn_solver.lp.programme import Programme
from fzn_solver.lp.propagator import LpPropagator
from fzn_solver.lp.separation import Separators
from fzn_solver.search.driver import Driver
from fzn_solver.search.relaxation.branching import PseudoCosts
from fzn_solver.search.relaxation.cores import choose_cores
from fzn_solver.search.relaxation.reading import WORK_PER_TERM, Reading
from fzn_solver.search.relaxation.rows import Rows
from fzn_solver.search.relaxation.separators import separators_for
from fzn_solver.search.relaxation.statement import NO_GOAL, Statement
from fzn_solver.standard import TYPE_CHECKING, Iterator

if TYPE_CHECKING:
    from fzn_solver.search.relaxation.nonlinear.envelopes import Envelopes

SLICE = 2_000_000  # of work, between two pauses
_MOST_TERMS = 1_000_000
_MOST_COLUMNS = 60_000
_ROUNDS = 200
_PATIENCE = 4  # rounds without progress, after which no more cuts are sought
_CURVED_ROUNDS = 30  # the envelopes stop sooner if they gain little
_LEAST_PAYOFF = 0.1
_NONE = -1


def stated(driver: Driver, reading: Reading) -> Iterator[Statement | None]:
    """None at each pause, and last the statement, unless it is empty or too large."""
    while not reading.advance(SLICE):
        yield None
    for arcs in choose_cores(reading.facts, reading.columns):
        driver.search.charge(arcs * WORK_PER_TERM // 8)
        yield None
    rows, charged = Rows(reading.columns), 0
    for fact in reading.facts:
        rows.add(fact)
        if rows.size > 2 * _MOST_TERMS or len(reading.columns.keys) > _MOST_COLUMNS:
            return
        if (rows.size - charged) * WORK_PER_TERM > SLICE:
            driver.search.charge((rows.size - charged) * WORK_PER_TERM)
            charged = rows.size
            yield None
    statement = Statement(driver.space, reading.columns, rows)
    driver.search.charge((rows.size - charged + statement.size // 2) * WORK_PER_TERM)
    if 0 < statement.size <= _MOST_TERMS:
        yield statement


class Relaxation:
    """Until it is installed, it has cost the engine nothing. Values of the goal are in the
    programme's units, and signed so that more is better."""

    def __init__(self, driver: Driver, statement: Statement, is_lean: bool = False) -> None:
        self._driver = driver
        self._is_lean = is_lean
        self.statement = statement
        self.lp = Programme(statement.pool, statement.goal, statement.sense)
        self._envelopes = self._make_envelopes()
        members = separators_for(statement, self.lp)
        self.separators = Separators(self.lp, [*members, *filter(None, [self._envelopes])])
        self.more_rounds = _CURVED_ROUNDS if self._envelopes else 0  # of cuts at a node
        self.pseudo_costs = PseudoCosts(self.lp)
        self.propagator: LpPropagator
        self.xs: list[int] = []  # the engine's variables, once it is installed
        self.point: list[float] = []  # the optimum at the root; empty if there is none
        self.bound = inf
        self.has_floats = statement.has_floats
        self.has_goal = statement.goal != NO_GOAL
        self._slot = _NONE
        self._charged = 0
        self._uncut = inf  # the first bound
        self._posted = inf  # the bound of the last inequality that was posted

    def _make_envelopes(self) -> Envelopes | None:
        nonlinear = self.statement.nonlinear
        if nonlinear is None or not (terms := nonlinear.terms(self.statement.number)):
            return None
        from fzn_solver.search.relaxation.nonlinear.envelopes import Envelopes

        return Envelopes(self.lp, terms)

    def _guide_completion(self, envelopes: Envelopes) -> None:
        from fzn_solver.search.relaxation.nonlinear.spatial import SpatialBranching

        space, guide = self._driver.space, SpatialBranching(self.propagator, envelopes)
        assert space.continuum is not None
        space.finishers.insert(space.finishers.index(space.continuum), guide)
        most = self.statement.goal_range()[1] if self.statement.has_float_goal else inf
        space.continuum.follow(guide, most if most < inf else -inf)

    def solve_root(self, work: int) -> Iterator[None]:
        """With about so much work for rounds of cuts. It pauses often, and meanwhile the
        propagator must be off."""
        lp, stalls = self.lp, 0
        self.point = []
        if self.xs:
            lp.read_columns()
        yield from self._solve()
        start = lp.work()
        if lp.has_point and self._uncut == inf:
            self._uncut = lp.bound
        for _ in range(_ROUNDS):
            if not lp.has_point:
                self.bound = -inf if lp.is_infeasible else self.bound
                return
            self.point = lp.point()
            if not self.has_goal:
                stalls += 1
            else:
                gap = min(lp.bound - self.statement.goal_range()[0], 0.05 * abs(lp.bound) + 1e-9)
                stalls = 0 if self.bound - lp.bound > 0.003 * gap else stalls + 1
                self.bound = lp.bound
                if gap < -1e-6:
                    return
            is_stalled = stalls > _PATIENCE
            worth = 1 if self.separators.has_essential() else 0.12 + 3 * self._payoff()
            if lp.work() - start > work * min(worth, 1) or stalls > 5 * _PATIENCE:
                break
            if not self.separators.separate(not is_stalled):
                break
            lp.unload_slack(2)
            yield
            yield from self._solve()
        if self.xs and not self.do_cuts_pay():
            lp.drop_cuts()
            yield from self._solve()
            self.bound, self.point = (lp.bound, lp.point()) if lp.has_point else (self.bound, [])
        lp.unload_slack(1)
        yield from self._solve()

    def _payoff(self) -> float:
        """The part of the gap at the root that cuts have closed."""
        if not self.has_goal or self._uncut == inf:
            return 0.0
        gap = min(self._uncut - self.statement.goal_range()[0], abs(self._uncut) + abs(self.bound))
        return (self._uncut - self.bound) / gap if gap > 0 else 1.0

    def do_cuts_pay(self) -> bool:
        """Those that do not only make each node dearer."""
        is_needed = self.separators.has_essential() or self.separators.is_eager
        return is_needed or self._payoff() >= _LEAST_PAYOFF

    def _solve(self) -> Iterator[None]:
        while True:
            self.lp.solve(SLICE, -inf)
            self._charge()
            if not self.lp.is_unfinished:
                return
            yield

    def _charge(self) -> None:
        if self.xs:
            self.propagator.charge()
        else:
            self._driver.search.charge(self.lp.work() - self._charged)
            self._charged = self.lp.work()

    def install(self) -> None:
        """Gives each column its variable, and adds the propagator."""
        engine, space = self._driver.engine, self._driver.space
        self._charge()
        self.xs = self.statement.variables()
        self.lp.bind(engine.d, self.xs)
        self.propagator = LpPropagator(engine, self.lp, self.separators)
        space.relaxations.append(self.propagator)
        slot = len(engine.propagators)
        space.add_scaffold(self.propagator)
        self._slot = slot if slot < len(engine.propagators) else _NONE
        if space.continuum is not None and self.has_floats:
            space.continuum.rely_on(self.propagator)
        self._driver.search.charge(len(self.xs) * WORK_PER_TERM)
        if self._envelopes is not None:
            self._guide_completion(self._envelopes)

    def switch_on(self, least_rest: float = 0, most_rest: float = 0) -> None:
        """From now on it runs at each node, or rests within those multiples of its work."""
        self._close_with(self._slot)
        self.propagator.pace(least_rest, most_rest)

    def switch_off(self) -> None:
        self._close_with(_NONE)
        if self.xs:
            self.propagator.is_current = False

    def _close_with(self, slot: int) -> None:
        if self._is_lean:
            self._driver.engine.precloser = slot
        else:
            self._driver.engine.closer = slot

    def apply_at_root(self) -> None:
        """Bounds the objective. The inequality that does so is also posted as an ordinary
        constraint, which fixes by reduced costs while the propagator rests. Every tactic pays for
        that, so a new one must close a good part of the gap."""
        driver = self._driver
        self._bound_floats()
        self.switch_on()
        self.propagator.forget()
        if not driver.settle() or not self.has_goal:
            return
        if self.statement.has_float_goal:
            self._widen_gap()
            return
        least = self.statement.goal_range()[0]
        if self.lp.has_point and self.bound - least < 0.8 * (self._posted - least):
            self._posted = self.bound
            self._post(*self.propagator.inequality())

    def _bound_floats(self) -> None:
        driver, continuum = self._driver, self._driver.space.continuum
        if continuum is not None and self.has_floats and driver.settle():
            for bounds in continuum.implied_bounds(SLICE + self.lp.work() // 4):
                for x, bound in bounds:
                    driver.engine.require(x, bound, Justification.lemma)
                if not driver.settle():
                    return

    def _widen_gap(self) -> None:
        driver, continuum = self._driver, self._driver.space.continuum
        if continuum is not None and driver.bound is not None and self.lp.has_point:
            driver.bound = continuum.widened(driver.bound, self.propagator.rounding_error())

    def _post(self, terms: dict[int, int], limit: int) -> None:
        """Dividing and rounding down is valid for terms measured from their lower bounds. It makes
        the sum fit 64 bits, as the fast propagator needs. Tiny terms are rounding noise."""
        p, xs = self._driver.space.poster, self.xs
        if not (unit := abs(terms.get(self.statement.goal, 0))):
            return
        signed = [(abs(a), xs[column] ^ (a < 0)) for column, a in terms.items()]
        slack = limit - sum([a * p.lb(x) for a, x in signed])
        reach = sum([a * max(p.ub(x), -p.lb(x)) for a, x in signed])
        divisor = 1 + min(reach >> 58, unit >> 20)
        kept = [(a // divisor, x) for a, x in signed if a * (p.ub(x) - p.lb(x)) > unit >> 20]
        limit = slack // divisor + sum([a * p.lb(x) for a, x in kept])
        with justified(p.d, Justification.lemma):
            p.post(LINEAR_LE, [a for a, _ in kept], [x for _, x in kept], limit)
        self._driver.search.charge(len(terms) * WORK_PER_TERM)
