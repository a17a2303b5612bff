"""Answers: from pysolver in this process, from pysolver through MiniZinc, and from Gecode."""

import importlib
import pkgutil
import random
import re
import shutil
import subprocess
import time
import traceback
from contextlib import ExitStack, closing, contextmanager
from itertools import islice
from math import inf
from typing import NamedTuple

from harness.vast import AS_IF_VAST

import fzn_solver
from differential.cases import Trial
from differential.exact import literal
from fzn_solver.api import Options, Solver
from fzn_solver.flatzinc.output import format_solution
from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.model.items import InputError
from fzn_solver.parallel import cubes, division, roles
from fzn_solver.parallel.team import Team
from fzn_solver.search import driver, guessing, proving, repertoire, runs, small_values
from fzn_solver.search.enumeration import listing
from fzn_solver.search.lns import threshold_accepting
from fzn_solver.search.local import repertoire as local
from fzn_solver.search.relaxation import cores, relaxation, root
from fzn_solver.search.relaxation import repertoire as linear
from fzn_solver.search.routing import repertoire as routing
from fzn_solver.search.routing import suspicion
from fzn_solver.search.schedule import Schedule
from fzn_solver.search.scheduling import repertoire as scheduling
from fzn_solver.search.tactic import Name

GECODE = shutil.which("fzn-gecode")
_MOST_WORK = 3 * 10**7
_MOST_CHECKED_WORK = 10**5  # proving a reason takes thousands of times as long as giving it
_MOST_SOLUTIONS = 2000  # more than a small model has
_OPEN = "var int:"
_PEER_NODES = 100_000
_VALUE = re.compile(r"true|false|\{[^}]*\}|-?\d[-+.e\d]*")


class Answer(NamedTuple):
    rows: list | tuple = ()
    is_complete: bool = False  # it claims that there is no other solution, or no better one
    is_unbounded: bool = False
    was_stopped: bool = False  # by the tests' limit on its work
    objective: int | float | None = None  # as the solver has it
    bound: int | float | None = None  # on the objective
    warnings: list | tuple = ()
    trouble: str = ""  # "no FlatZinc", "refusal", "error", "crash" or "hang"
    message: str = ""
    conflicts: int = 0
    workers: int = 1
    lp_solves: int = 0
    lp_cuts: int = 0
    is_watched: bool = False  # by a debug solution
    tactics: frozenset = frozenset()  # those that had a turn


def preload():
    """So that each fork need not import what the solver imports lazily."""
    for package in ("constraints", "loading", "presolve", "search"):
        path = [f"{fzn_solver.__path__[0]}/{package}"]
        for module in pkgutil.walk_packages(path, f"fzn_solver.{package}."):
            importlib.import_module(module.name)
    for name in ("follower", "processes", "race"):
        importlib.import_module(f"fzn_solver.parallel.{name}")
    importlib.import_module("highspy")


def tactics():
    return Name.all()


def in_process(flatzinc, trial, is_large, most_solutions=None):
    if trial.restarts:
        flatzinc = flatzinc.replace("\nsolve ", f"\nsolve :: restart_constant({trial.restarts}) ")
    printed, turns = [], set()
    try:
        known = _known_solution(flatzinc, trial, is_large) if trial.is_relaxed else None
        with _hurried(trial, is_large, _OPEN in flatzinc, turns):
            answer = _solve(flatzinc, trial, is_large, most_solutions, printed, known)
    except InputError as error:
        answer = Answer(trouble="refusal", message=str(error))
    except Exception:
        answer = Answer(trouble="error", message=traceback.format_exc(-3))
    return answer._replace(rows=_rows(b"".join(printed).decode()), tactics=frozenset(turns))


def _known_solution(flatzinc, trial, is_large):
    """The last that a search without the relaxation finds, if the model can follow one."""
    model = read_bytes(flatzinc.encode(), "model.fzn")
    if any(
        model.type_of(x) == "float" or model.is_unbounded(x) for x in range(model.variable_count)
    ):
        return None
    printed = []
    plain = Trial(presolve=trial.presolve, free_search=True, first_only=True, seed=trial.seed)
    with _changed({(linear, "RELAXATION_DELAY"): 10**15}):
        _solve(flatzinc, plain, is_large, None, printed)
    return ("known.dzn", printed[-1]) if printed else None


def _solve(flatzinc, trial, is_large, most_solutions, printed, known=None):
    shared = {name: getattr(trial, name) for name in trial._fields if name in Options._fields}
    options = Options(
        all_solutions=not trial.first_only, start_method="fork", known_solution=known, **shared
    )
    model, warnings = read_bytes(flatzinc.encode(), "model.fzn"), []
    solver = Solver(model, options, warnings.append)
    if trial.capacity:
        solver.search.learnts.capacity = trial.capacity
    most = _MOST_CHECKED_WORK if is_large and trial.check_reasons else _MOST_WORK
    # The searches beyond an assumed range have engines of their own, whose work is out of sight.
    seconds = inf if _OPEN not in flatzinc else 1 if is_large else 5
    was_stopped, end = False, time.process_time() + seconds

    def should_stop():
        nonlocal was_stopped
        was_stopped |= solver.engine.work() > most or len(printed) > _MOST_SOLUTIONS
        was_stopped |= time.process_time() > end
        return was_stopped

    with closing(solver.solutions(should_stop)) as found:
        for solution in islice(found, most_solutions):
            printed.append(format_solution(model, solution))
    statistics = solver.statistics()
    return Answer(
        is_complete=solver.exhausted,
        is_unbounded=solver.unbounded,
        was_stopped=was_stopped and not (solver.exhausted or solver.unbounded),
        objective=solver.objective,
        bound=solver.bound,
        warnings=warnings,
        conflicts=statistics["failures"],
        workers=statistics.get("workers", 1),
        lp_solves=statistics.get("lpSolves", 0),
        lp_cuts=statistics.get("lpCuts", 0),
        is_watched=known is not None,
    )


@contextmanager
def _hurried(trial, is_large, is_open, turns):
    """A small model is solved long before a late tactic or a second worker would start."""
    choose = Schedule.next

    def note_turn(schedule):
        tactic = choose(schedule)
        turns.add(tactic.name)
        return tactic

    changes = {(Schedule, "next"): note_turn}
    if trial.is_eager:
        changes |= _eager_tactics(random.Random(trial.seed), is_large)
    if trial.workers == 1 and trial.seed % 4 == 0:
        changes |= AS_IF_VAST
    if trial.workers > 1:
        changes |= _eager_team(trial.seed)
        if not is_open:  # so short a slice would end each fixpoint before a cycle is noticed
            changes[driver, "_SLICE"] = 200
    if trial.is_relaxed:
        changes |= _relaxation_first(changes[Schedule, "next"])
        if trial.seed % 2:
            changes |= {(cores, "MOST_ARCS"): 0, (cores, "CORE_SIZE"): 2}
    with _changed(changes):
        yield


@contextmanager
def _changed(changes):
    with ExitStack() as stack:
        for (owner, name), value in changes.items():
            stack.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, value)
        yield


def _eager_tactics(draw, is_large):
    add = Schedule.add

    def add_anywhere(schedule, tactic):
        add(schedule, tactic)
        draw.shuffle(schedule._accounts)
        if tactic.name != Name.VSIDS:
            schedule._emphasis.setdefault(tactic.name, draw.choice((0, 1, 30)))

    return {
        (Schedule, "add"): add_anywhere,
        (repertoire, "_warm_up"): lambda model: -1,
        (threshold_accepting, "_LEAST_STALL"): -(10**9),
        (linear, "RELAXATION_DELAY"): 0,
        (local, "DELAY"): 0,
        (routing, "DELAY"): 0,
        (suspicion, "_FEWEST_NODES"): 3,
        (scheduling, "DELAY"): 0,
        (guessing, "FEWEST_VARIABLES"): 0,
        (guessing, "WORK_PER_CONFLICT"): 0,
        (small_values, "_PATIENCE"): -(10**9),
        (linear, "BRANCH_AND_CUT_DELAY"): 0,
        (proving, "_delay"): lambda driver: 0,
        (proving, "_STALL"): 0,
        (runs, "RESTART_SCALE"): 5 if is_large else 1,
        (listing, "_LEAST_STINT"): 200,
    }


def _relaxation_first(choose):
    """It is set up before any search, whatever it is worth, and never rests."""
    separate = relaxation.Separators

    def set_up_first(schedule):
        for account in schedule._accounts:
            if account.tactic.name == Name.RELAXATION:
                schedule._emphasis[Name.RELAXATION] = 1
                account.due = schedule._now = -1.0
        return choose(schedule)

    def eager_separators(*arguments):
        separators = separate(*arguments)
        separators.is_eager = True
        return separators

    return {
        (Schedule, "next"): set_up_first,
        (repertoire, "_warm_up"): lambda model: -1,
        (linear, "RELAXATION_DELAY"): 0,
        (linear, "_MOST_OPAQUE"): 1,
        (relaxation, "Separators"): eager_separators,
        (root, "_LEAST_CLOSURE"): -1,
        (root, "_LONGEST_REST"): 0,
    }


def _eager_team(seed):
    look = Team.look

    def wait_for_the_other(team):
        look(team)
        while not team._figures.keys() >= team.links.keys() and team.fault is None:
            time.sleep(0.0005)
            look(team)

    return {
        (Team, "look"): wait_for_the_other,
        (roles, "HEAD_START"): seed % 2,
        (roles, "SHARE_SECONDS"): 0,
        (roles, "LOOK_SECONDS"): 0.0002,
        (roles, "LONGEST_NOGOOD"): 50,
        (cubes, "_PIECES"): 4,
        (division, "_MEMORY"): 2000,
        (division, "_LEAST_PATIENCE"): 0.002,
    }


def through_minizinc(compiler, case, trial):
    """Just as a user would, so without the options that have no flag."""
    switches = {
        "-a": not trial.first_only,
        "-f": trial.free_search,
        "--no-presolve": not trial.presolve,
        "--no-learning": not trial.learning,
        "--check-reasons": trial.check_reasons,
    }
    flags = [flag for flag, is_on in switches.items() if is_on]
    flags += ["-p", str(trial.workers), "-r", str(trial.seed), "--non-unique"]
    flags += ["-t", "2000"] * case.is_large
    done = compiler.run(
        flags, case.text(*[f"restart_constant({trial.restarts})"] * bool(trial.restarts))
    )
    answer = _printed(done, may_stop=case.is_large)
    if done.returncode:
        return answer._replace(trouble="refusal", message=done.stderr.strip()[-400:])
    return answer


def by_gecode(flatzinc):
    command = [GECODE, "-a", "-node", str(_PEER_NODES), "-time", "5000", "-"]
    done = subprocess.run(command, input=flatzinc, capture_output=True, encoding="utf-8")
    if done.returncode:
        return Answer(trouble="refusal", message=done.stderr.strip())
    return _printed(done, may_stop=True)


def _printed(done, may_stop):
    is_complete = "==========" in done.stdout or "=====UNSATISFIABLE=====" in done.stdout
    return Answer(
        _rows(done.stdout),
        is_complete,
        is_unbounded="=====UNBOUNDED=====" in done.stdout,
        was_stopped=may_stop and not is_complete,
        warnings=done.stderr.splitlines(),
    )


def _rows(output):
    """The names of the outputs sort as the variables do."""
    values = re.sub(r"\w+ = (array1d\(1\.\.\d+,)?", "", output)
    return [tuple(map(literal, _VALUE.findall(each))) for each in values.split("----------\n")[:-1]]
