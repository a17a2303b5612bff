"""Runs the cases of some seeds, and counts what was tested."""

import re
from collections import Counter, defaultdict
from functools import partial
from random import Random
from typing import NamedTuple

from differential import solving
from differential.blaming import Blame
from differential.cases import Case, Trial
from differential.expressions import Call, walk
from differential.flattening import Refusal
from differential.generator import draw_case, draw_written
from differential.isolation import isolated
from differential.judging import OUTCOMES, Fault, Referee, gist
from differential.shrinking import shrink
from differential.solving import Answer
from differential.unbinding import unbound
from differential.written import MOST_SOLUTIONS, Written, WrittenReferee

COMMAND_EVERY = 503  # seeds; these also go through `minizinc --solver pysolver`
SINGLE_FILES_EVERY = 23  # these do without globals.mzn, so they cannot share a run of the compiler


class Failure(NamedTuple):
    case: Case | Written  # with the one trial that failed
    route: str
    fault: Fault
    is_the_compilers: bool = False

    def record(self, version):
        culprit = "MiniZinc's fault" if self.is_the_compilers else "Fault"
        trial = {k: v for k, v in self.case.trials[0]._asdict().items() if v != getattr(Trial(), k)}
        return self.case.record(
            f"{culprit}: {self.fault.kind}: {self.fault.detail}\n"
            f"Seed {self.case.seed}, MiniZinc {version}, route {self.route}, options {trial}"
        )


class Tally:
    def __init__(self):
        self.counts = defaultdict(Counter)  # by heading
        self.failures = []

    def add(self, other):
        for heading, counts in other.counts.items():
            self.counts[heading].update(counts)
        self.failures += other.failures

    def idle_tactics(self):
        return sorted(name for name in solving.tactics() if not self.counts["Tactics"][name])


class Campaign:
    def __init__(self, compiler, shrinks="ours", solve=solving.in_process, is_relaxed=False):
        """`shrinks` says which failures: "none", "ours", or "all" with the compiler's."""
        self._is_relaxed = is_relaxed
        self.compiler, self.shrinks, self._solve = compiler, shrinks, solve

    def run(self, seeds):
        tally = Tally()
        written = {seed: draw_written(seed) for seed in seeds}
        self.try_written([self._adapted(case) for case in written.values() if case], tally)
        drawn = [draw_case(seed, self.compiler.is_recent) for seed in seeds if not written[seed]]
        referees = [Referee(self._adapted(case), solutions) for case, solutions in drawn]
        self._consult_gecode([each for each in referees if each.case.is_large], tally)
        single = [each for each in referees if each.case.seed % SINGLE_FILES_EVERY == 0]
        for referee in single:
            case = referee.case
            files = self.compiler.standard.single_files(case.text(), Random(case.seed))
            referee.case = case._replace(files=files)
        self.try_cases(single, "alone", tally)
        # Huge values trouble the compiler most often, so they get small batches of their own.
        for is_huge, width in ((False, 270), (True, 40)):
            group = [r for r in referees if r.case.is_huge() == is_huge and r not in single]
            for start in range(0, len(group), width):
                self.try_cases(group[start : start + width], "together", tally)
        for referee in referees:
            if referee.case.seed % COMMAND_EVERY == 0:
                trial = referee.case.trials[0]._replace(unbinding="")
                referee.case = referee.case._replace(trials=(trial,))
                self.try_cases([referee], "command", tally)
        return tally

    def _adapted(self, case):
        """Listing does without the relaxation, and so does search without learning."""
        if not self._is_relaxed:
            return case
        changes = {"is_relaxed": True, "learning": True, "first_only": case.goal == "satisfy"}
        return case._replace(trials=tuple(trial._replace(**changes) for trial in case.trials))

    def _consult_gecode(self, referees, tally):
        """Its solutions count only once the evaluator has accepted them."""
        if solving.GECODE is None:
            tally.counts["Gecode"]["not installed"] += len(referees)
            return
        flatzincs = self.compiler.together([referee.case for referee in referees], for_peer=True)
        for referee, flatzinc in zip(referees, flatzincs, strict=True):
            if not isinstance(flatzinc, Refusal):
                referee.peer = solving.by_gecode(flatzinc)
                referee.learn(referee.peer.rows)

    def try_written(self, cases, tally):
        solves = [
            [
                partial(self._solve, case.flatzinc, trial, True, _wanted(case))
                for trial in case.trials
            ]
            for case in cases
        ]
        for case, answers in zip(cases, _isolated(solves), strict=True):
            outcome = self._settle(WrittenReferee(case), "FlatZinc", answers, tally.failures)
            tally.counts["Models"][outcome] += 1
            tally.counts[f"Models with {case.family}"][outcome] += 1
            _count_solves(tally.counts, case, answers)

    def try_cases(self, referees, route, tally):
        cases = [referee.case for referee in referees]
        for referee, (flatzinc, answers) in zip(referees, self._answers(cases, route), strict=True):
            if referee.case.is_large:
                referee.learn([row for answer in answers for row in answer.rows])
            outcome = self._settle(referee, route, answers, tally.failures)
            tally.counts["Models" if flatzinc else "Models through the command"][outcome] += 1
            if flatzinc and outcome in OUTCOMES:
                _count(tally.counts, referee, flatzinc)
                _count_solves(tally.counts, referee.case, answers)

    def _answers(self, cases, route):
        """For each case its FlatZinc, and an answer for each of its trials."""
        flatzincs = self.compiler.flatten(cases, route)
        solves = [
            [partial(self._answer, case, flatzinc, trial) for trial in case.trials]
            for case, flatzinc in zip(cases, flatzincs, strict=True)
        ]
        return zip(flatzincs, _isolated(solves), strict=True)

    def _answer(self, case, flatzinc, trial):
        if flatzinc is None:
            return solving.through_minizinc(self.compiler, case, trial)
        if isinstance(flatzinc, Refusal):
            return Answer(trouble="no FlatZinc", message=flatzinc.message)
        if trial.unbinding:
            flatzinc = unbound(flatzinc, trial.unbinding, trial.seed)
        return self._solve(flatzinc, trial, case.is_large)

    def _settle(self, referee, route, answers, failures):
        pairs = [*zip(answers, referee.case.trials, strict=True)]
        if (failure := self._worst_failure(referee, route, pairs)) is None:
            return max([referee.outcome(*pair) for pair in pairs], key=OUTCOMES.index)
        failures.append(failure := self.investigate(failure))
        culprit = "MiniZinc's fault" if failure.is_the_compilers else "FAILED"
        return f"{culprit}: {failure.fault.kind}"

    def _worst_failure(self, referee, route, pairs):
        """The first that is ours, or else one of the compiler's."""
        case, excused = referee.case, None
        blame = None if isinstance(case, Written) else Blame(self.compiler, case, route)
        for answer, trial in pairs:
            for fault in referee.faults(answer, trial):
                failed = case._replace(trials=(trial,))
                if blame and case.is_large and fault.kind == "lost solution":
                    failed = failed._replace(
                        witness=dict(zip(case.domains, fault.row, strict=True))
                    )
                if not (blame and blame.is_the_compilers(fault)):
                    return Failure(failed, route, fault)
                excused = excused or Failure(failed, route, fault, is_the_compilers=True)
        return excused

    def investigate(self, failure):
        """Shrinks it, which never changes whose fault it is."""
        if self.shrinks == "none" or (self.shrinks == "ours" and failure.is_the_compilers):
            return failure
        if isinstance(failure.case, Written) or failure.fault.kind == "hang":
            return failure
        small = self._shrink(failure)
        # Shrinking can slide from a fault of ours to one of the compiler's.
        for route in ("alone", failure.route):
            for found in self.failures([small], route):
                if (found.fault.kind, found.is_the_compilers) == (
                    failure.fault.kind,
                    failure.is_the_compilers,
                ):
                    return found
        return failure

    def _shrink(self, failure):
        def is_alike(fault):
            return fault.kind == failure.fault.kind and (
                fault.row or gist(fault) == gist(failure.fault)
            )

        def first_failing(cases):
            for case, (_, (answer,)) in zip(
                cases, self._answers(cases, failure.route), strict=True
            ):
                if any(map(is_alike, Referee(case).faults(answer, case.trials[0]))):
                    return case
            return None

        return shrink(failure.case, first_failing, 30 if failure.route == "together" else 1)

    def failures(self, cases, route):
        for case, (_, answers) in zip(cases, self._answers(cases, route), strict=True):
            pairs = zip(answers, case.trials, strict=True)
            if failure := self._worst_failure(Referee(case), route, pairs):
                yield failure


def _wanted(case):
    return MOST_SOLUTIONS if case.goal == "satisfy" else None


def _isolated(groups):
    answers = iter(isolated([solve for group in groups for solve in group]))
    return [[next(answers) for _ in group] for group in groups]


def _count(counts, referee, flatzinc):
    case = referee.case
    counts["Kinds"].update(
        {
            case.goal: 1,
            "large": case.is_large,
            "unsatisfiable": not referee.known,
            "values beyond 2^30": case.is_huge(),
            "with set variables": any(name[0] == "s" for name in case.domains),
            "with users' predicates": "user_" in case.text(),
            "without globals.mzn": "globals.mzn" not in case.files,
            "annotated": bool(case.searches),
        }
    )
    if referee.peer:
        fault = next(referee.faults(referee.peer, Trial()), None)
        agreement = "same optimum" if referee.peer.is_complete else "no proof"
        counts["Gecode"][f"its fault: {fault.kind}" if fault else agreement] += 1
    calls = [node for each in case.constraints for node in walk(each) if isinstance(node, Call)]
    counts["MiniZinc operators"].update({call.name for call in calls})
    counts["Strengths"].update({call.strength for call in calls} - {""})
    counts["FlatZinc constraints"].update(set(re.findall(r"constraint (\w+)", flatzinc)))


def _count_solves(counts, case, answers):
    for trial, answer in zip(case.trials, answers, strict=True):
        counts["Tactics"].update(answer.tactics)
        counts["Solves"].update(
            {
                "all": 1,
                "presolve": trial.presolve,
                "no presolve": not trial.presolve,
                "-f": trial.free_search,
                "-p 2": trial.workers > 1,
                "second worker started": answer.workers > 1,
                "no learning": not trial.learning,
                "checked reasons": trial.check_reasons,
                "constant restarts": trial.restarts > 0,
                "tiny database": trial.capacity > 0,
                "early tactics": trial.is_eager,
                "domains moved into constraints": bool(trial.unbinding),
                "proved unbounded": answer.is_unbounded,
                "unfinished": answer.was_stopped,
                "with the relaxation": answer.lp_solves > 0,
                "with cuts": answer.lp_cuts > 0,
                "with a debug solution": answer.is_watched,
            }
        )
        conflicts = answer.conflicts
        counts["Conflicts"].update(
            {"all": conflicts, **{f"solves with {n}+": conflicts >= n for n in (1, 10, 100, 1000)}}
        )
