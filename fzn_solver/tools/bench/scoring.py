"""Judges the runs of a race against one another, and scores them by the Challenge's rules."""

from __future__ import annotations

import math
import statistics
from dataclasses import dataclass

from fzn_solver.tools.bench.records import Entrant, Instance, Race, Run
from fzn_solver.tools.bench.store import Results

TIME_SHIFT = 0.25  # seconds added to both sides of a time ratio, so that tiny times do not rule it
_SAME_FLOAT = 1e-6
_REFUTING_FLOAT = 1e-4  # well beyond what two solvers' tolerances could explain


@dataclass
class Outcome:
    """A run in the light of the others on its instance."""

    run: Run
    instance: Instance
    wrong: str = ""  # why, if it is
    doubt: str = ""  # why we cannot vouch for it, though it is scored
    points: float = 0.0

    @property
    def is_solved(self) -> bool:
        return not self.wrong and self.run.status not in ("unknown", "error")

    @property
    def is_finished(self) -> bool:
        is_open = self.run.status == "satisfied" and self.instance.method != "sat"
        return self.is_solved and not is_open


@dataclass
class Row:
    instance: Instance
    outcomes: list[Outcome]  # in the order of the entrants


@dataclass
class Total:
    entrant: Entrant
    complete: float
    incomplete: float
    solved: int
    finished: int
    wrong: int
    unchecked: int
    errors: int


@dataclass
class Duel:
    """Our entrant against one peer."""

    peer: Entrant
    share: float | None
    our_finished: int
    their_finished: int
    both_finished: int
    time_ratio: float | None


@dataclass
class Standings:
    race: Race
    rows: list[Row]  # the instances that are scored
    totals: list[Total]
    duels: list[Duel]
    skipped: dict[str, str]
    pending: int  # instances that some entrant has yet to run
    outcomes: list[Outcome]  # of every run, scored or not


def score(results: Results) -> Standings:
    """Scores the latest race."""
    race = results.races[-1]
    rows, skipped, pending, every = [], dict(race.skipped), 0, []
    for instance in race.instances:
        runs = [run for entrant in race.entrants if (run := results.find(instance, entrant))]
        outcomes = judge(instance, runs)
        if len(runs) < len(race.entrants):
            pending += 1
        elif all(run.status == "error" for run in runs):
            skipped[instance.name] = f"no solver could run it; {runs[0].entrant}: {runs[0].error}"
            continue
        else:
            rows.append(Row(instance, outcomes))
            for outcome in outcomes:
                outcome.points = sum(points(outcome, o) for o in outcomes if o is not outcome)
        every += outcomes
    totals = [_total(entrant, index, rows) for index, entrant in enumerate(race.entrants)]
    duels = [_duel(peer, index, rows) for index, peer in enumerate(race.entrants) if index]
    return Standings(race, rows, totals, duels, skipped, pending, every)


def judge(instance: Instance, runs: list[Run]) -> list[Outcome]:
    outcomes = [Outcome(run, instance) for run in runs]
    for outcome in outcomes:
        run = outcome.run
        if run.verdict == "wrong":
            outcome.wrong = run.verdict_reason
        elif run.verdict == "unchecked":
            outcome.doubt = f"its solution could not be checked: {run.verdict_reason}"
        for other in runs:
            if other.verdict == "wrong" or not _refutes(other, run, instance):
                continue
            claim = (
                f"{run.objective} is optimal" if run.status == "optimal" else "there is no solution"
            )
            value = "" if other.objective is None else f" of {other.objective}"
            text = f"it claims that {claim}, but {other.entrant} has a solution{value}"
            if other.verdict == "checked":
                outcome.wrong = outcome.wrong or f"{text}, which passed the check"
            else:
                outcome.doubt = f"{text}, which could not be checked"
    return outcomes


def _refutes(witness: Run, claim: Run, instance: Instance) -> bool:
    if witness.solution is None:
        return False
    if claim.status == "optimal":
        return _compare(witness, claim, instance, _REFUTING_FLOAT) > 0
    return claim.status == "unsatisfiable"


def _compare(run: Run, other: Run, instance: Instance, tolerance: float) -> int:
    """1 if `run` has the better objective, -1 if `other` has, else 0."""
    a, b = run.objective, other.objective
    if run.solution is not None and other.solution is not None and (a is None) != (b is None):
        return 1 if b is None else -1  # to MiniZinc, an absent objective is the worst
    if a is None or b is None or a == b:
        return 0
    if isinstance(a, float) and math.isclose(a, b, rel_tol=tolerance, abs_tol=tolerance):
        return 0
    return 1 if (a < b) == (instance.method == "min") else -1


def points(ours: Outcome, theirs: Outcome, *, proofs: bool = True, exact: bool = False) -> float:
    """What `ours` scores against `theirs`: by default as in the Challenge's complete scoring."""
    if not ours.is_solved or not theirs.is_solved:
        return float(ours.is_solved)
    if proofs and ours.is_finished != theirs.is_finished:
        return float(ours.is_finished)
    if lead := _compare(ours.run, theirs.run, ours.instance, _SAME_FLOAT):
        return float(lead > 0)
    mine, other = (o.run.seconds if exact else math.floor(o.run.seconds) for o in (ours, theirs))
    return other / (mine + other) if mine + other else 0.5


def _total(entrant: Entrant, index: int, rows: list[Row]) -> Total:
    own = [row.outcomes[index] for row in rows]
    pairs = [(a, b) for a, row in zip(own, rows, strict=True) for b in row.outcomes if a is not b]
    return Total(
        entrant,
        complete=sum(outcome.points for outcome in own),
        incomplete=sum(points(a, b, proofs=False) for a, b in pairs),
        solved=sum(outcome.is_solved for outcome in own),
        finished=sum(outcome.is_finished for outcome in own),
        wrong=sum(bool(outcome.wrong) for outcome in own),
        unchecked=sum(outcome.run.verdict == "unchecked" for outcome in own),
        errors=sum(bool(outcome.run.error) for outcome in own),
    )


def _duel(peer: Entrant, index: int, rows: list[Row]) -> Duel:
    pairs = [(row.outcomes[0], row.outcomes[index]) for row in rows]
    shares = [points(a, b, exact=True) for a, b in pairs if a.is_solved or b.is_solved]
    ratios = [
        (a.run.seconds + TIME_SHIFT) / (b.run.seconds + TIME_SHIFT)
        for a, b in pairs
        if a.is_finished and b.is_finished
    ]
    return Duel(
        peer,
        share=statistics.fmean(shares) if shares else None,
        our_finished=sum(a.is_finished for a, _ in pairs),
        their_finished=sum(b.is_finished for _, b in pairs),
        both_finished=len(ratios),
        time_ratio=statistics.geometric_mean(ratios) if ratios else None,
    )
