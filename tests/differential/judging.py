"""Whether an answer is wrong, and whose fault that is."""

import re
from collections import Counter
from functools import partial
from typing import NamedTuple

from differential import solving
from differential.expressions import Call, kind_of, reach, spell
from differential.flattening import INCONSISTENT, Refusal, pinned
from differential.isolation import isolated
from differential.solving import Answer

# What is said of a model that passes a limit in docs/constraints.md or docs/usage.md. The last is
# MiniZinc's own, which its bounds on an expression can pass.
_LIMITS = re.compile(
    r"must lie within \+-2\^61|may exceed 2\^60|has no bounds that the solver can hold"
    r"|arithmetic error: integer overflow"
)


class Fault(NamedTuple):
    kind: str
    detail: str = ""
    row: tuple = ()  # the assignment that shows it


class Referee:
    """Holds answers to what is known of a case: its solutions or, if it is large, some of them."""

    def __init__(self, case, solutions=None):
        self.case, self._evaluate = case, case.evaluator()
        self.peer = None  # Gecode's answer
        self._sign = -1 if case.goal == "minimize" else 1
        if case.is_large:
            self.known = set()
            self.learn([tuple([case.witness[name] for name in case.domains])])
        else:
            self.known = set(case.solutions() if solutions is None else solutions)

    def learn(self, rows):
        self.known.update(row for row in rows if self._evaluate(row) is not None)

    def merit(self, row):
        return self._sign * self._evaluate(row)

    def fault(self, answer, first_only=False):
        if answer.trouble:
            return Fault(answer.trouble, answer.message)
        rows, case = answer.rows, self.case
        for row in rows:
            if len(row) != len(case.domains):
                return Fault("garbled output", str(row))
            if row not in self.known and self._evaluate(row) is None:
                return self._fault("false solution", row)
        if case.goal == "satisfy" and first_only and rows:
            return None
        if not answer.is_complete:
            return None if case.is_large else Fault("no end", f"after {len(rows)} solutions")
        if self.known and not rows:
            return self._fault("lost solution", next(iter(self.known)))
        if case.goal == "satisfy":
            if lost := self.known.difference(rows):
                return self._fault("lost solution", lost.pop())
            if len(rows) > len(self.known):
                return self._fault("repeated solution", Counter(rows).most_common(1)[0][0])
        elif rows:
            if self.merit(best := max(self.known, key=self.merit)) > self.merit(rows[-1]):
                return self._fault("lost solution", best)
            if answer.objective not in (None, self._evaluate(rows[-1])):
                return self._fault("false objective", rows[-1])
        return None

    def _fault(self, kind, row):
        pairs = zip(self.case.domains, row, strict=False)
        return Fault(kind, ", ".join([f"{name} = {spell(value)}" for name, value in pairs]), row)


def limit_met(answer):
    """The words for a documented limit that the model has passed, if any."""
    found = _LIMITS.search(" ".join([answer.message, *answer.warnings]))
    return found and found[0]


def flatten(compiler, cases, route, for_peer=False):
    """The routes are "together", "alone", and "command", on which MiniZinc runs the solver."""
    if route == "together":
        return compiler.together(cases, for_peer)
    if route == "command" and not for_peer:
        return [None] * len(cases)
    return [compiler.alone(case, for_peer) for case in cases]


def our_answers(compiler, cases, flatzincs):
    """For each case, one for each of its trials."""

    def solve(case, flatzinc, trial):
        if flatzinc is None:
            return solving.through_minizinc(compiler, case, trial)
        if isinstance(flatzinc, Refusal):
            return Answer(trouble="no FlatZinc", message=flatzinc.message)
        return solving.in_process(flatzinc, trial, case.is_large)

    pairs = zip(cases, flatzincs, strict=True)
    answers = iter(isolated([partial(solve, *pair, t) for pair in pairs for t in pair[0].trials]))
    return [[next(answers) for _ in case.trials] for case in cases]


def peer_answers(compiler, cases, route):
    return [
        Answer(trouble="no FlatZinc", message=flatzinc.message)
        if isinstance(flatzinc, Refusal)
        else solving.by_gecode(flatzinc)
        for flatzinc in flatten(compiler, cases, route, for_peer=True)
    ]


def is_the_compilers(compiler, case, fault, route):
    """Whether MiniZinc's standard library, with Gecode, goes wrong on the same assignment.

    None if Gecode cannot say.
    """
    if route == "together" and "syntax error" in fault.detail:
        return True  # in a long batch, 2.10 can print garbage for an integer beyond 2^62
    if fault.kind == "no FlatZinc":
        plain = compiler.alone(case, for_peer=True)
        return isinstance(plain, Refusal) and (plain.message == fault.detail or None)
    if fault.kind == "false objective":
        answer = _pinned_answer(compiler.alone(case, for_peer=True), case, fault.row)
        return answer.objective != case.evaluator()(fault.row) if answer.rows else None
    if fault.kind not in ("false solution", "lost solution"):
        return False
    case, is_false = case._replace(goal="satisfy"), fault.kind == "false solution"
    if is_false and _has_a_false_half_clause(compiler, case, fault.row):
        return True
    if _is_rounded(compiler, case, None if is_false else fault.row):
        return True
    (flatzinc,) = flatten(compiler, [case], route, for_peer=True)
    if isinstance(flatzinc, Refusal) or solving.GECODE is None:
        return None
    peer = solving.by_gecode(pinned(flatzinc, case, fault.row))
    if peer.is_complete:
        return bool(peer.rows) == is_false
    # Gecode's integers are short. A row that we print has passed the meanings of the builtins.
    return (is_false and bool(_pinned_answer(flatzinc, case, fault.row).rows)) or None


def _is_rounded(compiler, case, solution):
    """MiniZinc bounds an equation in doubles. Does it refute that solution, or else one of the
    first few, before any solver runs?"""

    def refutes(row):
        pairs = zip(case.domains, row, strict=True)
        pins = [Call("eq", (name, value)) for name, value in pairs if kind_of(name) == "int"]
        return compiler.alone(case._replace(constraints=(*case.constraints, *pins))) == INCONSISTENT

    is_inexact = any(reach(constraint, case.domains) > 2**53 for constraint in case.constraints)
    return is_inexact and any(map(refutes, [solution] if solution else case.solutions()[:5]))


def _has_a_false_half_clause(compiler, case, row):
    """MiniZinc 2.6.4 half-reifies clauses by itself, also where it must not. Under the standard
    library the same clause may get another context, so Gecode does not always show it."""
    if compiler.is_recent or isinstance(half := compiler.alone(case), Refusal):
        return False
    if not re.search(r"constraint bool_clause\(.*defines_var", half):
        return False
    full = compiler.alone(case, False, "--no-half-reifications")
    halved, whole = [_pinned_answer(flatzinc, case, row) for flatzinc in (half, full)]
    return bool(halved.rows) and whole.is_complete and not whole.rows


def _pinned_answer(flatzinc, case, row):
    if isinstance(flatzinc, Refusal):
        return Answer()
    trial = case.trials[0]._replace(workers=1)
    return solving.in_process(pinned(flatzinc, case, row), trial, case.is_large)
