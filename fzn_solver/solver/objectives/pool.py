"""`--pool`: good solutions that differ as much as possible in their outputs.

Each new member maximises its least Hamming distance to the others: the greedy method of Hebrard,
Hnich, O'Sullivan and Walsh, "Finding diverse and similar solutions in constraint programming"
(AAAI 2005). Any new solution is sought first, and is then moved away for a fixed amount of work.
"""

from __future__ import annotations

import operator
import time
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from math import ceil, inf
from random import Random

from fzn_solver.budget.checkpoints import Abandoned
from fzn_solver.budget.steps import paced
from fzn_solver.flatzinc.distances import Distances, traits_of
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Solution
from fzn_solver.model.question import Assumption, Question, Value
from fzn_solver.solver.incremental import Layer
from fzn_solver.solver.objectives.series import Series
from fzn_solver.solver.objectives.stages import KEPT_BACK, Stages
from fzn_solver.solver.solving import Statistics
from fzn_solver.solver.status import Status

WORK = 20_000_000  # for moving one member away
_WORK_PER_VARIABLE = 200  # to complete and check a solution, which the engine hardly counts
MOST_TRAITS = 2000  # of more, a sample is measured for as long as solutions differ in it
_ROUNDING = 1e-12
_ANY_SEARCH = {"free_search": True, "relative_gap": 0.0, "absolute_gap": 0.0}


class Pool(Series):
    """Without an objective, members are given as they come. With one they are held, since a better
    solution may push them out of the gap, and are given at the end with the best last."""

    def _prepare(self) -> None:
        count, model = len(self.goals.objectives), self.model
        self._stages = Stages(self, range(count)) if count else None
        self._members: list[Solution] = []
        self._random = Random(self._options.random_seed)
        terms = [model.term(output.term) for output in model.outputs] + [self._base.shown]
        shown = [x for term in terms for x in (term if isinstance(term, list) else [term])]
        self._shown = [*dict.fromkeys(x.variable for x in shown if isinstance(x, Ref))]
        self._is_exhausted = False

    @property
    def bound(self) -> float | None:
        return None if self._stages is None else self._stages.bound

    def score(self) -> Statistics:
        return self._scores(None if self._stages is None else self._stages.best)

    def _verdict(self) -> Status | None:
        if self._stages is not None:
            return self._stages.verdict
        if not self._members:
            return self.outcome if self.outcome == Status.UNSATISFIABLE else None
        is_discrete = all(self.model.type_of(index) != "float" for index in self._shown)
        return Status.ALL_SOLUTIONS if self._is_exhausted and is_discrete else None

    def _answers(self) -> Generator[Solution, None, None]:
        if self._stages is not None:
            self._gather(self._stages)
            return
        self._members += self.ask(Question(self.goals.rest), lambda: False)
        yield from self._members[:]
        with closing(self._newcomers()) as newcomers:
            for solution in newcomers:
                self._members.append(solution)
                yield solution

    # With objectives

    def _gather(self, stages: Stages) -> None:
        """Time that a full pool leaves over goes back to the objectives."""
        filling = 0.0  # the seconds that it took last
        while stages.open_stages() and not self.is_stopped():
            left = self.deadline - time.monotonic()
            if self._members and KEPT_BACK * left <= filling:
                return
            kept_back = KEPT_BACK * left if left < inf and self._options.pool > 1 else 0.0
            former = stages.best
            with closing(stages.solutions(self.deadline - kept_back)) as solutions:
                for solution in solutions:
                    self._admit(solution, solution, self._members[1:])
            if stages.best is not former and Status.UNBOUNDED not in stages.outcomes:
                started = time.monotonic()
                self._fill(stages)
                filling = time.monotonic() - started

    def _fill(self, stages: Stages) -> None:
        is_stale = True
        while is_stale:
            is_stale = False
            with closing(self._newcomers()) as newcomers:
                for solution in newcomers:
                    is_stale = stages.offer(solution)  # so the gap has moved
                    self._admit(solution, stages.best or solution, [*self._members, solution])
                    if is_stale:
                        break

    def _admit(self, solution: Solution, best: Solution, others: list[Solution]) -> None:
        """The best is the first member."""
        solution.objective = self.objectives_of(solution)[0]
        if solution is best:
            floors, outputs = self._floors(best), self._outputs(best) if others else None
            others = [x for x in others if self._reaches(x, floors) and self._outputs(x) != outputs]
        others = sorted([x for x in others if x is not best], key=self.merits, reverse=True)
        self._members = [best, *others][: self._options.pool]
        self.objective = best.objective
        self.hold(self._members[::-1])

    def _floors(self, best: Solution) -> list[float]:
        """On the merits. Those that no variable could miss are minus infinity."""
        floors: list[float] = []
        for merit in self.merits(best):
            slack = self._options.pool_gap * abs(merit) if self._options.pool_gap < inf else inf
            if isinstance(merit, float):
                floors.append(merit - slack)
            elif merit - slack > -(2**62):
                floors.append(merit + ceil(-slack * (1 + _ROUNDING)))
            else:
                floors.append(-inf if slack else merit)
        return floors

    def _reaches(self, solution: Solution, floors: list[float]) -> bool:
        return all(map(operator.ge, self.merits(solution), floors))

    def _outputs(self, solution: Solution) -> list[Value]:
        return [solution.value(self.model, index) for index in self._shown]

    # Distance

    def _newcomers(self) -> Generator[Solution, None, None]:
        """The caller makes each a member."""
        if not self._has_room():
            return
        traits = [*traits_of(self.model, self._shown, self._members[0])]
        samples = [self._random.sample(traits, MOST_TRAITS)] if len(traits) > MOST_TRAITS else []
        for sample in *samples, traits:
            layer = Layer()
            try:
                yield from self._distant(Distances(self._base.editor, sample), layer)
            finally:
                self._base.drop(layer)
            if not self._has_room() or self.outcome != Status.UNSATISFIABLE:
                return
        self._is_exhausted = True

    def _has_room(self) -> bool:
        return 0 < len(self._members) < self._options.pool and not self.is_stopped()

    def _distant(self, distances: Distances, layer: Layer) -> Iterator[Solution]:
        limits = [Assumption(distances.least.variable, ">=", 1)]
        for at, floor in enumerate(self._floors(self._members[0])):
            limits += self.at_least(at, floor) if floor > -inf else []
        unmeasured = self._members[:]
        while self._has_room():
            with self._base.adding_to(layer):
                for member in unmeasured:
                    distances.add(member)
            question = Question(self.goals.rest, limits, self._hint())
            found = [*self.ask(question, lambda: False, **_ANY_SEARCH)]
            if not found:
                return
            unmeasured = [self._moved_away(found[0], distances.least, limits)]
            yield from unmeasured

    def _moved_away(self, solution: Solution, least: Ref, limits: list[Assumption]) -> Solution:
        now = time.monotonic()
        end = now + (self.deadline - now) / (2 * (self._options.pool - len(self._members)))

        def is_enough() -> bool:
            assert self.answering is not None
            checking = _WORK_PER_VARIABLE * self.model.variable_count * self.answering.found
            return self.answering.work() + checking > WORK or time.monotonic() > end

        goal = self.goals.rest._replace(method="maximize", objective=least)
        question = Question(goal, limits, incumbent=solution)
        with suppress(Abandoned):
            for farther in self.ask(question, is_enough, **_ANY_SEARCH):
                solution = farther
        distance = solution[least.variable]
        self.remark(f"member {len(self._members) + 1} is at distance {distance} or more")
        solution.objective = None
        return solution

    def _hint(self) -> dict[int, Value]:
        """Solutions within a gap are rare, and lie near those known. Others may lie anywhere."""
        model = self.model
        if self._stages is not None:
            member = self._random.choice(self._members)
            own = [index for index in range(len(member)) if not model.is_defined(index)]
            return {index: member.value(model, index) for index in own}
        return {
            index: self._random.randint(*self._random.choice(model.domain(index).ranges))
            for index in paced(self._shown)
            if model.type_of(index) in ("int", "bool")
            and not (model.is_defined(index) or model.is_unbounded(index))
        }
