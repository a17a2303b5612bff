"""Models that are written as FlatZinc, so that no compiler stands between them and their truth."""

from fractions import Fraction
from math import inf
from random import Random
from typing import NamedTuple

from differential import exact
from differential.judging import Fault, faults_of_ending, outcome_of_ending

MOST_SOLUTIONS = 40  # that are read of a satisfaction problem


class Truth(NamedTuple):
    """Rounding can leave room between what a float model surely has and what it may have."""

    count: int | float  # of the solutions that it surely has; may be `inf`
    best: Fraction | float | None = None  # that some solution surely attains; `inf` if unbounded
    is_plain: bool = False  # neither an assumed range nor rounding can matter: a claim is due
    shown: frozenset = frozenset()  # with floats: what the solutions give the other variables


class Written(NamedTuple):
    """Each variable is an output, and the objective is the one called `objective`."""

    seed: int
    family: str
    flatzinc: str
    goal: str
    truth: Truth
    trials: tuple = ()

    def text(self):
        return self.flatzinc

    def record(self, comment):
        lines = [*comment.splitlines(), str(self.truth._replace(shown=len(self.truth.shown)))]
        return "".join([f"% {line}\n" for line in lines]) + self.flatzinc


class Writer(Random):
    def __init__(self, seed):
        super().__init__(seed)
        self.declarations, self.calls = {}, []

    def chance(self, probability):
        return self.random() < probability

    def declare(self, domain, letter):
        name = f"{letter}{len(self.declarations)}"
        self.declarations[name] = domain
        return name

    def post(self, name, *arguments):
        self.calls.append(f"constraint {name}({', '.join(map(_spell, arguments))});")

    def text(self, goal):
        lines = [
            f"var {self.declarations[x]}: {x} :: output_var;" for x in sorted(self.declarations)
        ]
        self.shuffle(self.calls)
        objective = "" if goal == "satisfy" else " objective"
        return "\n".join([*lines, *self.calls, f"solve {goal}{objective};", ""])


def _spell(term):
    if isinstance(term, list | tuple):
        return f"[{', '.join(map(_spell, term))}]"
    if isinstance(term, float) and "." not in repr(term):
        return repr(term).replace("e", ".0e")
    return str(term)


class WrittenReferee:
    """`Truth.best` is a gain: the objective, or its negative if that is minimised."""

    def __init__(self, case):
        self.case, self._program = case, exact.read(case.flatzinc)
        self._sign = -1 if case.goal == "minimize" else 1

    def faults(self, answer, trial):
        truth, names = self.case.truth, list(self._program.domains)
        if garbled := [row for row in answer.rows if len(row) != len(names)]:
            yield Fault("garbled output", str(garbled[0]))
            return
        solutions = [dict(zip(names, row, strict=True)) for row in answer.rows]
        for values in solutions:
            if broken := exact.violation(self._program, values):
                yield Fault("false solution", f"{_shown(values)} breaks {broken}")
        shown = [tuple([x for x in row if isinstance(x, int)]) for row in answer.rows]
        if len(set(answer.rows)) < len(answer.rows):
            yield Fault("repeated solution")
        if answer.trouble:
            yield Fault(answer.trouble, answer.message)
        elif answer.is_unbounded:
            if truth.best != inf or self.case.goal == "satisfy":
                yield Fault("false unboundedness")
        elif not self._has_enough(answer, trial):
            if answer.is_complete:
                yield from self._faults_of_claim(solutions, shown)
            else:
                yield from self._faults_without_claim(answer, shown)

    def _faults_without_claim(self, answer, shown):
        truth = self.case.truth
        # No list of the values of floats is due, but one solution for each of the other values is.
        lists_floats = self.case.goal == "satisfy" and truth.shown
        yield from faults_of_ending(answer, lists_floats or not truth.is_plain, truth.is_plain)
        if lists_floats and truth.is_plain and not truth.shown.issubset(shown):
            yield Fault("lost solution", f"{len(shown)} were printed")
        if answer.bound is not None and truth.count and self._is_beaten(answer.bound):
            yield Fault("false bound", str(answer.bound))

    def _faults_of_claim(self, solutions, shown):
        truth = self.case.truth
        if truth.count and not solutions:
            yield Fault("false unsatisfiability")
        elif self.case.goal == "satisfy":
            if len(solutions) < truth.count or not truth.shown.issubset(shown):
                yield Fault("lost solution", f"{len(solutions)} were printed")
        elif truth.count and self._is_beaten(solutions[-1]["objective"]):
            yield Fault("false optimum", _shown(solutions[-1]))

    def _is_beaten(self, objective):
        return self._sign * Fraction(objective) < self.case.truth.best

    def _has_enough(self, answer, trial):
        wanted = 1 if trial.first_only else MOST_SOLUTIONS
        return self.case.goal == "satisfy" and len(answer.rows) >= wanted

    def outcome(self, answer, trial):
        is_done = answer.is_complete or answer.is_unbounded or self._has_enough(answer, trial)
        return "right" if is_done else outcome_of_ending(answer)


def _shown(values):
    return ", ".join(
        [f"{name} = {x if isinstance(x, int) else float(x)}" for name, x in values.items()]
    )
