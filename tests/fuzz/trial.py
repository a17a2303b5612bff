"""Takes one input from bytes to printed solutions, and judges what happens."""

import re
from itertools import count, islice
from typing import NamedTuple

from fuzz.enumeration import enumerated
from fzn_solver.flatzinc.output import format_solution
from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import InputError, Ref
from fzn_solver.options import Options
from fzn_solver.solver.solver import Solver
from fzn_solver.solver.status import Status

_MOST_SOLUTIONS = 150
_MOST_POLLS = 40
_CLAIMS = (Status.ALL_SOLUTIONS, Status.OPTIMAL_SOLUTION, Status.UNSATISFIABLE, Status.UNBOUNDED)
_VALUE = re.compile(r"true|false|\{[^}]*\}|-?\d[-+.e\d]*(?: union [-.\d]+)*")
_RANGE = re.compile(r"(-?\d+)(?:\.\.(-?\d+))?")


class Case(NamedTuple):
    data: bytes
    switches: tuple = ()  # the fields of `Options` that are on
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
    """Returns "refused", "unfinished", "searched" or, if brute force agrees, "confirmed"."""
    options = Options(all_solutions=True, **dict.fromkeys(case.switches, True))
    polls = count()

    def should_stop():
        """A model that brute force can exhaust must finish."""
        return next(polls) > _MOST_POLLS and not (known and known.is_exhaustive)

    try:
        model = read_bytes(case.data, "m.fzn", use_scanner=case.use_scanner)
        solver = Solver(model, options, lambda warning: None)
        known = enumerated(model)
        found = list(islice(solver.solutions(should_stop), _MOST_SOLUTIONS))
        printed = [format_solution(model, solution) for solution in found]
        if solver.status == Status.UNSATISFIABLE:
            list(solver.explain())
    except InputError as error:
        assert re.match(r"m\.fzn:\d+:\d+: \S", str(error)), f"no place in: {error}"
        assert len(str(error)) < 2000 + len(case.data), "the message is endless"
        return "refused"
    return judge(model, known, solver.status, printed, found[-1].objective if found else None)


def judge(model, known, status, printed, objective):
    has_claim = status in _CLAIMS
    if known is None:
        return "searched" if has_claim else "unfinished"
    rows, is_exhaustive = known
    expected = {_outputs(model, row) for row in rows}
    found = [_parsed(text) for text in printed]
    if model.goal.method == "satisfy":
        assert len(set(found)) == len(found), "a solution is repeated"
    if is_exhaustive:
        assert expected.issuperset(found), f"a false solution among {printed}"
        assert status != Status.UNBOUNDED, "every variable has bounds"
        assert has_claim or len(found) == _MOST_SOLUTIONS, "so small a search must end"
    if not has_claim:
        return "unfinished"
    assert found or not rows, f"a solution is lost: {rows[0]}"
    if model.goal.method == "satisfy":
        assert expected.issubset(found), f"solutions are lost: {expected.difference(found)}"
    elif rows and isinstance(model.goal.objective, Ref) and status != Status.UNBOUNDED:
        best = min if model.goal.method == "minimize" else max
        optimum = best(row[model.goal.objective.variable] for row in rows)
        is_right = objective == (optimum if is_exhaustive else best(objective, optimum))
        assert is_right, f"there is a solution with {optimum}"
    return "confirmed" if is_exhaustive else "searched"


def _outputs(model, row):
    terms = [model.term(output.term) for output in model.outputs]
    members = [x for term in terms for x in (term if isinstance(term, list) else [term])]
    values = [row[x.variable] if isinstance(x, Ref) else x for x in members]
    return tuple([tuple(x.ranges) if isinstance(x, IntSet) else x for x in values])


def _parsed(text):
    values = re.sub(rb"(?m)^.*? = (array\d+d\([^[]*)?", b"", text).decode()
    return tuple(map(_value, _VALUE.findall(values)))


def _value(word):
    if word[0] in "tf":
        return word == "true"
    if word[0] != "{" and ".." not in word:
        return int(word) if word.lstrip("-").isdigit() else float(word)
    ranges = [(int(low), int(high or low)) for low, high in _RANGE.findall(word)]
    ranges = [(low, high) for low, high in ranges if low <= high]
    return tuple(ranges if ".." in word else IntSet.of(low for low, _ in ranges).ranges)
