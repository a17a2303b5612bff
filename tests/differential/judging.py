"""What is wrong with an answer, if anything."""

import re
from collections import Counter
from typing import NamedTuple

from differential import unbinding
from differential.expressions import function, spell

# What became of a model that shows no fault, from best to worst. Only the first counts as right.
OUTCOMES = ("right", "unconfirmed", "claim withheld", "unfinished")


class Fault(NamedTuple):
    kind: str
    detail: str = ""
    row: tuple = ()  # the assignment that shows it


def faults_of_ending(answer, may_withhold, must_finish):
    """Of a search that ended without a claim, though its task was not done."""
    if answer.was_stopped:
        if must_finish:
            yield Fault("no end", f"after {len(answer.rows)} solutions")
    elif not may_withhold:
        yield Fault("no claim", " ".join(answer.warnings))
    elif not answer.warnings:
        yield Fault("no reason for withholding the claim")


def outcome_of_ending(answer):
    return "unfinished" if answer.was_stopped else "claim withheld"


class Referee:
    """Holds answers to what is known of a case: its solutions or, if it is large, some of them."""

    def __init__(self, case, solutions=None):
        self.case, self._evaluate = case, case.evaluator()
        self._objective = function(case.domains, case.objective)
        self.peer = None  # Gecode's answer
        self._sign = -1 if case.goal == "minimize" else 1
        if case.is_large:
            self.known = set()
            self.learn([tuple([case.witness[name] for name in case.domains])])
        else:
            self.known = set(case.solutions() if solutions is None else solutions)

    def learn(self, rows):
        self.known.update(row for row in rows if self._evaluate(row) is not None)

    def faults(self, answer, trial):
        """All of them, since one that is the compiler's must not hide another."""
        case, rows = self.case, answer.rows
        if garbled := [row for row in rows if len(row) != len(case.domains)]:
            yield Fault("garbled output", str(garbled[0]))
            return
        for row, count in Counter(rows).items():
            if row not in self.known and self._evaluate(row) is None:
                yield self._fault("false solution", row)
            if count > 1:
                yield self._fault("repeated solution", row)
        if answer.trouble:
            yield Fault(answer.trouble, answer.message)
            return
        if answer.is_unbounded:
            yield Fault("false unboundedness")
        if case.goal != "satisfy" and rows and answer.objective is not None:
            if self._evaluate(rows[-1]) not in (None, answer.objective):
                yield self._fault("false objective", rows[-1])
        if self._is_done_by_one(answer, trial):
            return
        if not answer.is_complete:
            is_hidden = trial.unbinding in unbinding.HIDDEN or case.has_open_integers()
            may_withhold = is_hidden or case.is_huge()
            yield from faults_of_ending(answer, may_withhold, not (case.is_large or is_hidden))
        yield from [self._fault("lost solution", row) for row in self._lost(answer)]

    def _is_done_by_one(self, answer, trial):
        return self.case.goal == "satisfy" and trial.first_only and answer.rows

    def _lost(self, answer):
        # A search that withholds its claim has still been through the range that it assumed.
        is_through = answer.is_complete or not (answer.was_stopped or self.case.is_huge())
        if self.case.goal == "satisfy" or (is_through and not answer.rows):
            return self.known.difference(answer.rows) if is_through else ()
        best = answer.objective if is_through else answer.bound
        if best is None and is_through:
            best = self._evaluate(answer.rows[-1])
        if best is None:
            return ()
        return [row for row in self.known if self._sign * (self._objective(*row) - best) > 0]

    def outcome(self, answer, trial):
        """Of an answer without a fault."""
        if not answer.is_complete and not self._is_done_by_one(answer, trial):
            return outcome_of_ending(answer)
        if not self.case.is_large:
            return "right"
        peer = self.peer
        is_confirmed = peer and peer.is_complete and not any(self.faults(peer, trial))
        return "right" if is_confirmed else "unconfirmed"

    def _fault(self, kind, row):
        pairs = zip(self.case.domains, row, strict=True)
        return Fault(kind, ", ".join([f"{name} = {spell(value)}" for name, value in pairs]), row)


def gist(fault):
    """Of a message: its last line, less the names and numbers that shrinking changes."""
    return re.sub(r"\S*\d\S*", "", fault.detail.strip().rpartition("\n")[2])[:50]
