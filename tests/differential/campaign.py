"""Runs the cases of some seeds, and counts what was tested."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

from differential import judging, solving
from differential.cases import Case, Trial
from differential.expressions import Call, walk
from differential.generator import draw_case
from differential.judging import Fault, Referee
from differential.shrinking import shrink

COMMAND_EVERY = 503  # seeds; these also go through `minizinc --solver pysolver`


class Failure(NamedTuple):
    case: Case  # with the one trial that failed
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


class Campaign:
    def __init__(self, compiler, shrinks="ours"):
        """`shrinks` says which failures: "none", "ours", or "all" with the compiler's."""
        self.compiler, self.shrinks = compiler, shrinks

    def run(self, seeds):
        tally = Tally()
        drawn = [draw_case(seed, self.compiler.is_recent) for seed in seeds]
        referees = [Referee(case, solutions) for case, solutions in drawn]
        self._consult_gecode([each for each in referees if each.case.is_large], tally)
        # Huge values trouble the compiler most often, so they get small batches of their own.
        for is_huge, width in ((False, 270), (True, 40)):
            group = [each for each in referees if _is_huge(each.case) == is_huge]
            for start in range(0, len(group), width):
                self._try(group[start : start + width], "together", tally)
        for referee in referees:
            if referee.case.seed % COMMAND_EVERY == 0:
                referee.case = referee.case._replace(trials=referee.case.trials[:1])
                self._try([referee], "command", tally)
        return tally

    def _consult_gecode(self, referees, tally):
        """Its solutions count only once the evaluator has accepted them."""
        if solving.GECODE is None:
            tally.counts["Gecode"]["not installed"] += len(referees)
            return
        cases = [referee.case for referee in referees]
        answers = judging.peer_answers(self.compiler, cases, "together")
        for referee, answer in zip(referees, answers, strict=True):
            referee.learn(answer.rows)
            referee.peer = answer

    def _try(self, referees, route, tally):
        cases = [referee.case for referee in referees]
        flatzincs = judging.flatten(self.compiler, cases, route)
        answers = judging.our_answers(self.compiler, cases, flatzincs)
        for referee, flatzinc, own in zip(referees, flatzincs, answers, strict=True):
            if referee.case.is_large:
                referee.learn([row for answer in own for row in answer.rows])
            outcome = self._settle(referee, route, own, tally.failures)
            tally.counts["Models" if flatzinc else "Models through the command"][outcome] += 1
            if flatzinc and outcome == "solved":
                _count(tally.counts, referee, flatzinc, own)

    def _settle(self, referee, route, answers, failures):
        for trial, answer in zip(referee.case.trials, answers, strict=True):
            if fault := referee.fault(answer, trial.first_only):
                if limit := judging.limit_met(answer):
                    return f"skipped: {limit}"
                case = referee.case._replace(trials=(trial,))
                if case.is_large and fault.kind == "lost solution":
                    case = case._replace(witness=dict(zip(case.domains, fault.row, strict=True)))
                failure = self.investigate(Failure(case, route, fault))
                failures.append(failure)
                culprit = "skipped: MiniZinc's fault" if failure.is_the_compilers else "FAILED"
                return f"{culprit}: {fault.kind}"
        return "solved" if any(each.is_complete or each.rows for each in answers) else "too hard"

    def investigate(self, failure):
        """Tries it alone, finds whose fault it is, and shrinks it."""
        if failure.fault.kind == "hang":
            return failure
        alone = self.first_failure([failure.case], "alone", failure.fault.kind)
        blamed = self._blame(alone or failure)
        if self.shrinks == "none" or (blamed.is_the_compilers and self.shrinks == "ours"):
            return blamed
        small = self._shrink(failure) if failure.route == "together" else blamed
        if alone:
            again = self.first_failure([small.case], "alone", failure.fault.kind)
            small = self._shrink(again or alone) if failure.route != "together" else again or small
        elif failure.route == "command":
            small = self._shrink(failure)
        small = self._blame(small)
        # Shrinking can slide from one fault to another. A model that Gecode could not try is
        # judged by its shrunk form, but one that Gecode gets right stays ours.
        return blamed if small.is_the_compilers and blamed.is_the_compilers is False else small

    def _blame(self, failure):
        verdict = judging.is_the_compilers(
            self.compiler, failure.case, failure.fault, failure.route
        )
        return failure._replace(is_the_compilers=verdict)

    def _shrink(self, failure):
        history = [failure]

        def first_failing(cases):
            if found := self.first_failure(cases, failure.route, failure.fault.kind):
                if found.fault.row or _gist(found.fault) == _gist(failure.fault):
                    history.append(found)
                    return found.case
            return None

        shrink(failure.case, first_failing, 30 if failure.route == "together" else 1)
        return history[-1]

    def first_failure(self, cases, route, kind=None):
        """Of cases with one trial each."""
        flatzincs = judging.flatten(self.compiler, cases, route)
        answers = judging.our_answers(self.compiler, cases, flatzincs)
        for case, (answer,) in zip(cases, answers, strict=True):
            fault = Referee(case).fault(answer, case.trials[0].first_only)
            if fault and kind in (None, fault.kind) and not judging.limit_met(answer):
                return Failure(case, route, fault)
        return None


def _is_huge(case):
    return any(abs(value) > 2**30 for domain in case.domains.values() for value in domain)


def _gist(fault):
    """Of a message: its last line, less the names and numbers that shrinking changes."""
    return re.sub(r"\S*\d\S*", "", fault.detail.strip().rpartition("\n")[2])[:50]


def _count(counts, referee, flatzinc, answers):
    case = referee.case
    counts["Kinds"].update(
        {
            case.goal: 1,
            "large": case.is_large,
            "unsatisfiable": not referee.known,
            "values beyond 2^30": _is_huge(case),
            "with set variables": any(name[0] == "s" for name in case.domains),
            "annotated": bool(case.searches),
        }
    )
    if case.is_large and referee.peer:
        fault = referee.fault(referee.peer)
        agreement = "same optimum" if referee.peer.is_complete else "no proof"
        counts["Gecode"][f"its fault: {fault.kind}" if fault else agreement] += 1
    calls = [node for each in case.constraints for node in walk(each) if isinstance(node, Call)]
    counts["MiniZinc operators"].update({call.name for call in calls})
    counts["Strengths"].update({call.strength for call in calls} - {""})
    counts["FlatZinc constraints"].update(set(re.findall(r"constraint (\w+)", flatzinc)))
    for trial, answer in zip(case.trials, answers, strict=True):
        conflicts = answer.counts.pop("conflicts")
        counts["Solves"].update(answer.counts)
        counts["Solves"].update(
            {
                "all": 1,
                "presolve": trial.presolve,
                "no presolve": not trial.presolve,
                "-f": trial.free_search,
                "-p 2": trial.workers > 1,
                "no learning": not trial.learning,
                "checked reasons": trial.check_reasons,
                "constant restarts": trial.restarts > 0,
                "tiny database": trial.capacity > 0,
                "early tactics": trial.is_eager,
                "unfinished": case.is_large and not answer.is_complete,
            }
        )
        counts["Conflicts"].update(
            {"all": conflicts, **{f"solves with {n}+": conflicts >= n for n in (1, 10, 100, 1000)}}
        )
