"""What a script can ask of the search so far, and the values that the next restart sets."""

from __future__ import annotations

from math import isfinite
from random import Random

from fzn_solver.constraints.builtins.on_restart import START, Draw, Script, Term
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model, Solution
from fzn_solver.search.scripted.binding import Setting


class Memory:
    """`last_val` starts at the least value of a bounded variable. What has no value yet, as `sol`
    before the first solution, is left for the search to choose."""

    def __init__(self, model: Model, script: Script, seed: int) -> None:
        self.status = START
        self.last_values = {each.source: _least(model, each.source) for each in script.last_values}
        self._solution_values: dict[Term, float] = {}
        self._model = model
        self._script = script
        self._random = Random(seed)

    def settings(self) -> list[Setting]:
        """Those that choose a neighbourhood come before those that fill it in."""
        script = self._script
        settings: list[tuple[Term, float | None]] = [(x, self.status) for x in script.statuses]
        settings += [(target, self.last_values[source]) for source, target in script.last_values]
        settings += [(draw.target, self._drawn(draw)) for draw in script.draws]
        settings += [(to, self._solution_values.get(x)) for x, to in script.solution_values]
        return [(term, value) for term, value in settings if value is not None]

    def _drawn(self, draw: Draw) -> float:
        low, high, _ = draw
        if isinstance(low, int) and isinstance(high, int):
            return self._random.randint(low, high)
        share = self._random.random()  # the width itself may overflow
        return max(low, min((1 - share) * low + share * high, high))

    def note_solution(self, solution: Solution) -> None:
        for source, _ in self._script.solution_values:
            self._solution_values[source] = value_in(solution, self._model, source)
        for source in self.last_values:
            self.last_values[source] = value_in(solution, self._model, source)


def value_in(solution: Solution, model: Model, term: Term) -> float:
    value = solution.value(model, term.variable) if isinstance(term, Ref) else term
    assert isinstance(value, int | float)
    return value


def _least(model: Model, term: Term) -> float | None:
    if not isinstance(term, Ref):
        return term
    kind = model.type_of(term.variable)
    if kind == "int" and model.is_unbounded(term.variable):
        return None
    domain = (model.float_domain if kind == "float" else model.domain)(term.variable)
    return domain.ranges[0][0] if domain.ranges and isfinite(domain.ranges[0][0]) else None
