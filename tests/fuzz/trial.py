"""Takes one input from bytes to printed solutions, and judges what happens."""

import re
from itertools import count, islice
from typing import NamedTuple

from fuzz.enumeration import TooLarge, every_solution
from fzn_solver.api.job import Job
from fzn_solver.api.status import Status
from fzn_solver.flatzinc.output import format_solution
from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.model.items import InputError, Ref
from fzn_solver.settings import Settings

_MOST_SOLUTIONS = 150
_MOST_POLLS = 40
_CAVEAT = "has no bounds that the solver can hold"
_FINISHED = (Status.ALL_SOLUTIONS, Status.OPTIMAL_SOLUTION, Status.UNSATISFIABLE)


class Case(NamedTuple):
    data: bytes
    switches: tuple = ()  # the fields of `Settings` that are on
    use_scanner: bool = True

    def __str__(self):
        try:
            text = self.data.decode()
        except UnicodeDecodeError:
            text = repr(self.data)
        return f"{self.switches}, use_scanner={self.use_scanner}\n{text}"


def some_switches(random):
    chances = {"no_presolve": 0.5, "free_search": 0.2, "no_learning": 0.1, "explain": 0.1}
    return tuple(name for name, chance in chances.items() if random.random() < chance)


def trial(case):
    """Returns "refused", "searched" or, if brute force could confirm the answer, "confirmed"."""
    settings = Settings()
    for name in ("all_solutions", *case.switches):
        setattr(settings, name, True)
    polls = count()

    def should_stop():
        return next(polls) > _MOST_POLLS

    try:
        model = read_bytes(case.data, "m.fzn", use_scanner=case.use_scanner)
        warnings = []
        job = Job(model, settings, 0, warnings.append, print)
        found = list(islice(job.solutions(should_stop), _MOST_SOLUTIONS))
        for solution in found[:3]:
            format_solution(model, solution)
        if job.status == Status.UNSATISFIABLE:
            list(job.blame(should_stop))
    except InputError as error:
        assert re.match(r"m\.fzn:\d+:\d+: \S", str(error)), f"no place in: {error}"
        assert len(str(error)) < 2000 + len(case.data), "the message is endless"
        return "refused"
    if job.status not in _FINISHED or any(_CAVEAT in warning for warning in warnings):
        return "searched"
    try:
        _compare(model, found, every_solution(model))
    except TooLarge:
        return "searched"
    return "confirmed"


def _compare(model, found, expected):
    """Each solution has passed the solver's own check, so what is left is to miss none."""
    assert bool(found) == bool(expected), f"{len(found)} solutions, not {len(expected)}"
    if model.goal.method == "satisfy":
        terms = [model.term(output.term) for output in model.outputs]
        members = [x for term in terms for x in (term if isinstance(term, list) else [term])]
        places = [x.variable for x in members if isinstance(x, Ref)]
        wanted = len({tuple(row[at] for at in places) for row in expected})
        assert len(found) == wanted, f"{len(found)} solutions, not {wanted}"
    elif found and isinstance(model.goal.objective, Ref):
        best = min if model.goal.method == "minimize" else max
        optimum = best(row[model.goal.objective.variable] for row in expected)
        assert found[-1].objective == optimum, f"the optimum is {optimum}"
