"""Carries a search of assumed ranges on to a claim about all the integers, or withholds the claim.

When the search runs out, a second one looks for a solution beyond the edges, in a relaxation that
assumes nothing. If there may be one, both are repeated over all of 64 bits.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import closing

from fzn_solver.constraints.definition import Span
from fzn_solver.constraints.poster import WIDEST
from fzn_solver.model.items import InputError
from fzn_solver.model.model import Solution
from fzn_solver.parallel.solo import Solo, Verdict
from fzn_solver.presolve.ranges import Edges, infer_spans
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.driver import Driver
from fzn_solver.search.strategy import Strategy
from fzn_solver.search.unbounded.clamped import Clamped
from fzn_solver.search.unbounded.rays import has_improving_ray
from fzn_solver.search.worker import Worker
from fzn_solver.verify.faults import SolverError

_MOST_REMEMBERED = 1 << 18  # solutions that are not to be listed again
# The second search may have to repeat the first one's proof. It gets this many times the work.
_PATIENCE = 10
_LEAST_WORK = 20_000_000
_COUNTS = ("nodes", "failures", "restarts", "propagations", "nogoods", "nogoodLiterals")


class Widening(Solo):
    """`equip` does to the wider search whatever was done to `team`."""

    def __init__(self, team: Solo, equip: Callable[[Solo], Solo]) -> None:
        super().__init__(team.worker)
        self._equip = equip
        self._team = team
        self._model = team.worker.model
        self._is_optimising = self._model.goal.method != "satisfy"
        self._best: Solution | None = None
        self._bound: int | None = None  # from the search before this one
        self._found = 0
        self._is_confined = False  # no better solution can lie beyond the edges
        self._verdict: Verdict | None = None
        self._earlier: dict[str, int | float] = {}
        self._shown = self.worker.space.model.shown()
        self._listed: set[tuple[object, ...]] = set()
        self._shows_floats = any(self._model.type_of(index) == "float" for index in self._shown)

    def solutions(self) -> Generator[Solution, None, None]:
        yield from self._search()
        while self._verdict is None and (verdict := self._team.verdict()) is not None:
            has_proof = verdict.is_exact and not verdict.is_unbounded and not verdict.is_declared
            suspect = self._escapee() if has_proof else None
            if suspect is None:
                self._verdict = verdict
            elif not self.worker.budget.is_spent() and self._widen():
                yield from self._search()
            else:
                self._verdict = Verdict(False, False, [self._caveat(suspect)])

    def finder(self) -> tuple[int, str]:
        return self._team.finder()

    def verdict(self) -> Verdict | None:
        return self._verdict

    def dual_bound(self) -> int | None:
        return self._team.dual_bound() if self._is_confined else None

    def statistics(self) -> dict[str, int | float]:
        figures = self._team.statistics()
        return figures | {name: figures[name] + count for name, count in self._earlier.items()}

    @property
    def _assumed(self) -> dict[int, Edges]:
        return self._team.worker.space.model.assumed

    def _search(self) -> Iterator[Solution]:
        with closing(self._team.solutions()) as solutions:
            for solution in solutions:
                if not self._is_optimising and not self._note_listed(solution):
                    continue
                self._best = solution
                self._found += 1
                yield solution
                if self._is_optimising and self._found.bit_count() == 1 and self._is_endless():
                    return
        if self._is_optimising and self._best is not None and self._team.verdict() is not None:
            self._is_endless()

    def _key(self, solution: Solution) -> tuple[object, ...]:
        return tuple(solution.value(self._model, index) for index in self._shown)

    def _note_listed(self, solution: Solution) -> bool:
        """False if an earlier search has listed it."""
        key = self._key(solution)
        is_new = key not in self._listed or not self._earlier
        if len(self._listed) < _MOST_REMEMBERED:
            self._listed.add(key)
        return is_new

    def _spans(self) -> dict[int, Span]:
        """Of the solutions that are still of interest."""
        best = self._best.objective if self._best is not None and self._is_optimising else None
        beats = best if isinstance(best, int) else None
        return infer_spans(self._model, self.worker.signatures, beats=beats)

    def _is_endless(self) -> bool:
        """Sees what the best solution says of the edges, and whether it starts an endless ray."""
        assert self._best is not None
        if not self._is_confined:
            spans = self._spans()
            self._is_confined = all(edges.enclose(spans[x]) for x, edges in self._assumed.items())
        if not self._is_confined and has_improving_ray(
            self._model, self.worker.signatures, self._best
        ):
            self._verdict = Verdict(True, True, [])
        return self._verdict is not None

    def _escapee(self) -> int | None:
        """A variable that may lie beyond its edges in a solution that is yet to be found."""
        if self._is_confined or not self._assumed:
            return None
        worker, searched = self.worker, self._team.worker.space
        suspect = next(iter(self._assumed))
        clamped = Clamped(
            self._model,
            worker.signatures,
            self._spans(),
            searched.model.reach,
            worker.options.check_reasons,
        )
        space, p = clamped.space, clamped.space.poster
        escapes = {index: clamped.escapes(index, edges) for index, edges in self._assumed.items()}
        p.clause([lit for lits in escapes.values() for lit in lits])
        if (bound := self._next_bound()) is not None:
            p.clause([clamped.at_least(space.objective, bound)])
        allowed = _LEAST_WORK + _PATIENCE * searched.engine.work() * worker.options.parallel
        driver = Driver(space, worker.budget.up_to(allowed, space.engine.work))
        strategy = Strategy(driver, AnnotatedSearch(space, lambda _: None), is_free=True)
        while not strategy.exhausted:
            driver.return_to_root()
            for _ in strategy.first():
                suspect = next(x for x, lits in escapes.items() if any(map(p.is_true, lits)))
                if clamped.reject() or self._pass_listed(clamped):
                    break
                return suspect
            else:
                break
        worker.audit()
        if space.auditor is not None and space.auditor.fault is not None:
            raise SolverError(f"a reason is unsound: {space.auditor.fault}")
        return None if strategy.exhausted and space.is_exact else suspect

    def _pass_listed(self, clamped: Clamped) -> bool:
        """Excludes the solution held if one with its outputs has been listed."""
        space = clamped.space
        integers = [index for index in self._shown if self._model.type_of(index) == "int"]
        if self._is_optimising or self._shows_floats or any(map(clamped.is_saturated, integers)):
            return False
        if self._key(space.variables.solution()) not in self._listed:
            return False
        values = [(x, space.poster.lb(x)) for x in space.variables.outputs()]
        space.search.assume([])
        space.poster.clause([space.poster.eq(x, value) ^ 1 for x, value in values])
        return True

    def _next_bound(self) -> int | None:
        """What the signed objective must reach, in any engine, to beat the best solution."""
        found = self._team.next_bound()
        return self._bound if found is None else found

    def _widen(self) -> bool:
        """Sets up a search over all of 64 bits, if that is more and can be done."""
        edges = [abs(end) for ends in self._assumed.values() for end in ends if end]
        may_repeat = len(self._listed) >= (1 if self._shows_floats else _MOST_REMEMBERED)
        if min(edges) == WIDEST or may_repeat:
            return False
        options = self.worker.options.replace(parallel=1, ray="", known_solution_file=None)
        try:
            worker = Worker(self._model, options, lambda _: None, self.worker.budget, WIDEST)
        except InputError:  # a constraint cannot take such values
            return False
        self._bound = self._next_bound()
        if self._bound is not None:
            worker.space.poster.clause(
                [worker.space.poster.ge(worker.space.objective, self._bound)]
            )
        figures = self._team.statistics()
        self._earlier = {name: figures[name] for name in _COUNTS}
        self._team = self._equip(Solo(worker))
        return True

    def _caveat(self, index: int) -> str:
        lo, hi = self._assumed[index]
        sides = [f"{word} {end}" for word, end in (("below", lo), ("above", hi)) if end]
        return (
            f"`{self._model.variable_name(index)}` was not searched {' or '.join(sides)}, where "
            "there may be solutions, so the search proves nothing; give it bounds"
        )
