"""Judges the runs of a race against one another, and scores them by the Challenge's rules."""

from __future__ import annotations

import math
import statistics
from dataclasses import dataclass

from fzn_solver.solver.gap import relative_gap
from fzn_solver.tools.bench.records import Entrant, Instance, Race, Run
from fzn_solver.tools.bench.store import Results

TIME_SHIFT = 0.25  # seconds added to both sides of a time ratio, so that tiny times do not rule it
_SAME_FLOAT = 1e-6
_REFUTING_FLOAT = 1e-4  # well beyond what two solvers' tolerances could explain
_PRINTED_FLOAT = 1e-5  # a bound on an integer may come as a float of six digits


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

    @property
    def gap(self) -> float | None:
        """Between its own objective and bound, as `--relative-gap` measures it."""
        run = self.run
        if self.wrong or run.objective is None:
            return None
        if run.status == "optimal":
            return 0.0
        return None if run.bound is None else relative_gap(run.objective, run.bound)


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
    earlier_builds: list[tuple[Entrant, int]]  # that made some of the runs, and how many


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
    earlier = _earlier_builds(results, every)
    return Standings(race, rows, totals, duels, skipped, pending, every, earlier)


def _earlier_builds(results: Results, outcomes: list[Outcome]) -> list[tuple[Entrant, int]]:
    authors = (results.author(outcome.run) for outcome in outcomes)
    former = [author for author in authors if author and author not in results.races[-1].entrants]
    distinct = {(author.label, author.build): author for author in former}
    return [(author, former.count(author)) for author in distinct.values()]


def judge(instance: Instance, runs: list[Run]) -> list[Outcome]:
    outcomes = [Outcome(run, instance) for run in runs]
    for outcome in outcomes:
        run = outcome.run
        if run.verdict == "wrong":
            outcome.wrong = run.verdict_reason
        elif run.verdict == "unchecked":
            outcome.doubt = f"its solution could not be checked: {run.verdict_reason}"
        for other in runs:
            if other.verdict == "wrong" or not (claim := _refuted_claim(run, other, instance)):
                continue
            value = "" if other.objective is None else f" of {other.objective}"
            text = f"it claims that {claim}, but {other.entrant} has a solution{value}"
            if other.verdict == "checked":
                outcome.wrong = outcome.wrong or f"{text}, which passed the check"
            else:
                outcome.doubt = f"{text}, which could not be checked"
    return outcomes


def _refuted_claim(run: Run, witness: Run, instance: Instance) -> str:
    """What `run` claims and the solution of `witness` contradicts, if anything."""
    if witness.solution is None:
        return ""
    if run.status == "unsatisfiable":
        return "there is no solution"
    if run.status == "optimal" and _compare(witness, run, instance, _REFUTING_FLOAT) > 0:
        return f"{run.objective} is optimal"
    if _beats(witness.objective, run.bound, instance):
        return f"no solution is better than its bound of {run.bound}"
    return ""


def _beats(objective: float | None, bound: float | None, instance: Instance) -> bool:
    if objective is None or bound is None or objective == bound:
        return False
    if isinstance(objective, float) or isinstance(bound, float):
        tolerance = _REFUTING_FLOAT if isinstance(objective, float) else _PRINTED_FLOAT
        if math.isclose(objective, bound, rel_tol=tolerance, abs_tol=tolerance):
            return False
    return (objective < bound) == (instance.method == "min")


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
