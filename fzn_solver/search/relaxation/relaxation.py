"""The linear programme over a model's rows: solving it at the root, and at the nodes."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf

from fzn_solver.budget.steps import paced, spend
from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.engine.log import Justification, justified
from fzn_solver.lp import highs as lp
from fzn_solver.search.driver import Driver
from fzn_solver.search.relaxation.columns import Columns, Terms
from fzn_solver.search.relaxation.cuts import Cliques, gomory_cut, rounding_cut, subtour_cuts
from fzn_solver.search.relaxation.lp_propagator import LpPropagator
from fzn_solver.search.relaxation.matrix import Matrix
from fzn_solver.search.relaxation.reading import WORK_PER_TERM
from fzn_solver.search.relaxation.rows import Row, Rows

_CALL = 12_000  # the work of a call to HiGHS, whatever its size
_SLICE = 3_000_000  # the work of one call, at most
_FEW_ROWS = 300  # up to so many inequalities are in the programme from the start
_ROUNDS = 100
_PATIENCE = 4  # rounds without progress, after which no more cuts are sought
_GOMORY_WORK = 8_000_000  # in all
_GOMORY_TRIES = 30  # in a round
_MOST_GOMORY_TERMS = 30_000
_VIOLATED = 1e-4


class Relaxation:
    """Maximises the column `goal`. Inequalities join the programme only once they are violated."""

    def __init__(self, driver: Driver, columns: Columns, rows: Rows, goal: int, sign: int) -> None:
        self._driver = driver
        self._columns = columns
        self._kept = rows.compact(goal)
        self._goal = goal = 1
        self._sign = sign
        self._count = len(self._kept)
        self._rows: list[Row] = []
        self._chosen: list[int] = []
        self._size = 0  # the terms in the programme
        self._matrix = Matrix(self._count)
        self._programme = lp.LinearProgramme(self._count, [])
        self._programme.set_tolerance(1e-7)
        self._programme.set_costs({goal: 1.0})
        self._bounder: LpPropagator | None = None
        self._root_inequality: tuple[Terms, int] = {}, 0
        self.xs: list[int] = []  # the engine's variables, once it is `installed`
        self.point: list[float] = []  # the optimum at the root; empty if there is none
        self.bound = inf
        self._stalls = 0
        self._ranges = ranges = [columns.ranges[column] for column in self._kept]
        for row in rows.rows:
            if sign < 0 and goal in row.terms:
                row.terms[goal] *= -1
            self._note(row)
        ranges[goal] = columns.range((sign, self._kept[goal], 0))
        self._tours = [
            {arc: (a * sign if at == goal else a, at, b) for arc, (a, at, b) in tour.items()}
            for tour in rows.tours
        ]
        self._cliques = Cliques(self._rows, ranges)
        self._first_cut = len(self._rows)
        self._gomory_work = _GOMORY_WORK
        self._knapsacks = {
            at
            for at, row in enumerate(paced(self._rows))
            if goal not in row.terms and max(map(abs, row.terms.values())) > 1
        }
        is_small = sum(not row.is_equation for row in self._rows) <= _FEW_ROWS
        self._choose(
            [
                at
                for at, row in enumerate(self._rows)
                if is_small or row.is_equation or goal in row.terms
            ]
        )

    def _note(self, row: Row) -> int:
        spend(100)
        self._rows.append(row)
        self._matrix.add(*row)
        return len(self._rows) - 1

    def _choose(self, places: list[int]) -> None:
        rows = [self._rows[at] for at in places]
        ends = [(row.limit if row.is_equation else -inf, float(row.limit)) for row in rows]
        self._programme.add_rows([row.terms for row in rows], ends)
        self._set_chosen(self._chosen + places)

    def _set_chosen(self, chosen: list[int]) -> None:
        self._chosen = chosen
        self._matrix.choose(chosen)
        self._size = sum([len(self._rows[at].terms) for at in chosen])
        self._programme.limit_iterations(max(20, _SLICE // self._work_per_iteration()))

    def _work_per_iteration(self) -> int:
        return 200 + 2 * len(self._chosen) + (self._count + self._size) // 4

    def _run(self) -> int:
        spend(_CALL + self._size)
        status = self._programme.solve()
        overhead = _CALL + 25 * (self._count + len(self._chosen)) + 2 * self._size
        self._driver.search.charge(
            overhead + self._programme.iterations * self._work_per_iteration()
        )
        return status

    def solve_root(self) -> Iterator[None]:
        """Pauses after each call to HiGHS. Meanwhile nothing else may use the programme."""
        self._tell_root()
        self.point = []
        objective = self._driver.space.objective
        for _ in range(_ROUNDS):
            while (status := self._run()) == lp.UNFINISHED and self._programme.iterations:
                yield
            if status == lp.INFEASIBLE:
                ray = self._programme.farkas_ray() or []
                self._root_inequality = self._matrix.inequality(ray, 1)
                self.point, self.bound = [], -inf
            if status != lp.OPTIMAL:
                return
            duals, self.point = self._programme.negated_duals_and_point()
            self._root_inequality = self._matrix.inequality(duals, -1)
            excesses = self._matrix.excesses(self.point)
            self._driver.search.charge(20 * len(excesses))
            gap = self.point[self._goal] - self._driver.engine.root_bounds(objective)[0]
            gain = self.bound - self.point[self._goal]
            self._stalls = 0 if gain > 0.005 * gap else self._stalls + 1
            if gain > 1e-6:
                self.bound = self.point[self._goal]
            if gap < -0.01 or self._has_stalled() or not (violated := self._violated(excesses)):
                return
            if gain > 1e-6:
                self._drop_slack_rows(excesses)
            self._choose(violated)
            yield

    def _has_stalled(self) -> bool:
        is_ahead = self.bound < self._driver.dual_bound() + 1
        return self._stalls > (3 * _PATIENCE if is_ahead else _PATIENCE)

    def _tell_root(self) -> None:
        ranges = [*map(self._driver.engine.root_bounds, self.xs)]
        ranges = ranges or [self._columns.ranges[column] for column in self._kept]
        lows = [float(min(lo, 10**15)) for lo, _ in ranges]
        highs = [float(max(hi, -(10**15))) for _, hi in ranges]
        lows[self._goal], highs[self._goal] = -inf, 1e19
        self._programme.change_columns(list(range(self._count)), lows, highs)
        self._programme.set_cutoff(-inf)
        self._driver.search.charge(100 * self._count)
        if self._bounder is not None:
            self._bounder.forget()

    def _drop_slack_rows(self, excesses: list[float]) -> None:
        slack = [place for place, at in enumerate(self._chosen) if excesses[at] < -0.1]
        if len(slack) <= max(_FEW_ROWS, len(self._chosen) // 2):
            slack = [place for place in slack if self._chosen[place] >= self._first_cut]
        if gone := set(slack):
            self._programme.remove_rows(slack)
            self._set_chosen([at for place, at in enumerate(self._chosen) if place not in gone])

    def _violated(self, excesses: list[float]) -> list[int]:
        chosen = set(self._chosen)
        found = [
            at for at, excess in enumerate(excesses) if excess > _VIOLATED and at not in chosen
        ]
        found.sort(key=lambda at: -excesses[at])
        cuts = [cut for arcs in self._tours for cut in subtour_cuts(arcs, self.point)]
        self._driver.search.charge(sum(map(len, self._tours)) * WORK_PER_TERM // 2)
        if self._stalls < _PATIENCE:
            cuts += self._cliques.cuts(self.point)
            self._driver.search.charge(self._cliques.work)
            cuts += filter(self._is_sparse, self._rounding_cuts(excesses))
            if not found and not cuts:
                cuts += filter(self._is_sparse, self._gomory_cuts())
        return self._varied([*map(self._note, cuts), *found])

    def _is_sparse(self, cut: Row) -> bool:
        """Dense cuts slow every node down, and lengthen its reasons."""
        return len(cut.terms) <= min(150, 10 + self._count // 3)

    def _rounding_cuts(self, excesses: list[float]) -> Iterator[Row]:
        for at in self._chosen:
            if at in self._knapsacks and excesses[at] > -_VIOLATED:
                self._driver.search.charge(len(self._rows[at].terms) * 2 * WORK_PER_TERM)
                spend(100 * len(self._rows[at].terms))
                if cut := rounding_cut(self._rows[at], self.point, self._ranges):
                    yield cut

    def _gomory_cuts(self) -> Iterator[Row]:
        if self._gomory_work <= 0 or self._size > _MOST_GOMORY_TERMS:
            return
        basics = self._programme.basic_columns()
        parts = {
            at: self.point[column] % 1 for at, column in enumerate(basics) if column > self._goal
        }
        places = [at for at, part in parts.items() if 0.02 < part < 0.98]
        for place in sorted(places, key=lambda at: abs(parts[at] - 0.5))[:_GOMORY_TRIES]:
            multipliers = self._programme.tableau_multipliers(place)
            rows = [
                (y, self._rows[self._chosen[at]]) for at, y in multipliers.items() if abs(y) < 1e9
            ]
            work = 3000 + sum([len(row.terms) for _, row in rows]) * WORK_PER_TERM // 2
            self._driver.search.charge(work)
            self._gomory_work -= work
            if self._gomory_work <= 0:
                return
            spend(work)
            if cut := gomory_cut(rows, self.point, self._ranges):
                yield cut

    def _varied(self, places: list[int]) -> list[int]:
        """Leaves out rows whose columns are all in several earlier ones."""
        if len(places) <= _FEW_ROWS:
            return places
        uses = [0] * self._count
        kept = []
        for at in paced(places):
            terms = self._rows[at].terms
            if min([uses[column] for column in terms]) < 2:
                kept.append(at)
                for column in terms:
                    uses[column] += 1
        self._driver.search.charge(len(places) * WORK_PER_TERM // 2)
        return kept

    def install(self) -> None:
        """Gives each column its variable in the engine, and adds the propagator."""
        self.xs = [self._columns.in_engine(column) for column in paced(self._kept)]
        self.xs[self._goal] ^= self._sign < 0
        self._bounder = LpPropagator(self._matrix, self.xs, self._goal)
        self._driver.space.add_scaffold(self._bounder)
        self._driver.search.charge(self._count * WORK_PER_TERM)

    def post_root_inequality(self) -> None:
        """As an ordinary constraint it bounds the objective, and fixes by reduced costs at every
        node of every tactic."""
        poster = self._driver.space.poster
        terms, slack = self._root_inequality
        signed = [(abs(a), self.xs[column] ^ (a < 0)) for column, a in terms.items()]
        slack -= sum([a * poster.lb(x) for a, x in signed])
        spans = [a * (poster.ub(x) - poster.lb(x)) for a, x in signed]
        reach = sum([a * max(poster.ub(x), -poster.lb(x)) for a, x in signed])
        # Dividing and rounding down is valid for terms measured from their lower bounds. It makes
        # the sum fit 64 bits, as the fast propagator needs. Tiny terms are rounding noise.
        divisor = 1 + (reach >> 58)
        unit = abs(terms.get(self._goal, 0))
        divisor = min(divisor, 1 + (unit >> 20))
        kept = [
            (a // divisor, x)
            for (a, x), span in zip(signed, spans, strict=True)
            if span > unit >> 20
        ]
        limit = slack // divisor + sum([a * poster.lb(x) for a, x in kept])
        with justified(poster.d, Justification.lemma):
            poster.post(LINEAR_LE, [a for a, _ in kept], [x for _, x in kept], limit)
        self._driver.search.charge(len(terms) * WORK_PER_TERM)

    @contextmanager
    def propagating(self) -> Iterator[LpPropagator]:
        lp_propagator = self._bounder
        assert lp_propagator is not None
        lp_propagator.oracle = self._solve_node
        try:
            yield lp_propagator
        finally:
            lp_propagator.oracle = None
        if isinstance(lp_propagator.error, BaseException):
            raise lp_propagator.error

    def _solve_node(
        self, places: list[int], lows: list[float], highs: list[float], needed: float
    ) -> tuple[list[float], int, list[float] | None]:
        programme = self._programme
        programme.change_columns(places, lows, highs)
        programme.set_cutoff(needed - 0.01)
        status = self._run()
        if status == lp.INFEASIBLE:
            return programme.farkas_ray() or [], 1, None
        if status not in (lp.OPTIMAL, lp.UNFINISHED):
            return [], 1, None
        duals, point = programme.negated_duals_and_point()
        return duals, -1, point if status == lp.OPTIMAL and len(point) == self._count else None
