"""Answers: from pysolver in this process, from pysolver through MiniZinc, and from Gecode."""

import importlib
import pkgutil
import random
import re
import shutil
import subprocess
import time
import traceback
from collections import Counter
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

import fzn_solver
from fzn_solver.api import Options, Solver
from fzn_solver.flatzinc.output import format_solution
from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.model.items import InputError
from fzn_solver.portfolio import cubes, division, roles
from fzn_solver.portfolio.team import Team
from fzn_solver.search import driver, listing, runs
from fzn_solver.search.linear import repertoire as linear
from fzn_solver.search.tactics import repertoire, wandering
from fzn_solver.search.tactics.schedule import Schedule

GECODE = shutil.which("fzn-gecode")
_MOST_WORK = 3 * 10**7
_MOST_CHECKED_WORK = 10**5  # proving a reason takes thousands of times as long as giving it
_PEER_NODES = 100_000
_TACTICS = "model failures neighbourhood wandering cores probing shaving relaxation rounding jump"
_VALUE = re.compile(r"true|false|\{[^}]*\}|-?\d+(?:\.\.-?\d+)?")


class Answer(NamedTuple):
    rows: list | tuple = ()
    is_complete: bool = False
    objective: int | None = None  # as the solver has it
    warnings: list | tuple = ()
    trouble: str = ""  # "refusal", "error", "crash" or "hang"
    message: str = ""
    counts: Counter | None = None


def preload():
    """So that each fork need not import what the solver imports lazily."""
    for package in ("constraints", "loading", "presolve", "search"):
        path = [f"{fzn_solver.__path__[0]}/{package}"]
        for module in pkgutil.walk_packages(path, f"fzn_solver.{package}."):
            importlib.import_module(module.name)
    for name in ("follower", "processes", "race"):
        importlib.import_module(f"fzn_solver.portfolio.{name}")
    importlib.import_module("highspy")


def in_process(flatzinc, trial, is_large):
    if trial.restarts:
        flatzinc = flatzinc.replace("\nsolve ", f"\nsolve :: restart_constant({trial.restarts}) ")
    counts = Counter()
    try:
        with _hurried(trial, is_large, counts):
            return _solve(flatzinc, trial, is_large, counts)
    except InputError as error:
        return Answer(trouble="refusal", message=str(error))
    except Exception:
        return Answer(trouble="error", message=traceback.format_exc(-3))


def _solve(flatzinc, trial, is_large, counts):
    shared = {name: getattr(trial, name) for name in trial._fields if name in Options._fields}
    options = Options(all_solutions=not trial.first_only, start_method="fork", **shared)
    model, warnings = read_bytes(flatzinc.encode(), "model.fzn"), []
    solver = Solver(model, options, warnings.append)
    if trial.capacity:
        solver.search.learnts.capacity = trial.capacity
    most = _MOST_CHECKED_WORK if is_large and trial.check_reasons else _MOST_WORK
    found = solver.solutions(lambda: solver.engine.work() > most)
    rows = _rows(b"".join([format_solution(model, solution) for solution in found]).decode())
    statistics = solver.statistics()
    counts["conflicts"] = statistics["failures"]
    counts["second worker started"] = statistics.get("workers", 1) - 1
    return Answer(rows, solver.exhausted, solver.objective, warnings, counts=counts)


@contextmanager
def _hurried(trial, is_large, counts):
    """A small model is solved long before a late tactic or a second worker would start."""
    changes = {}
    if trial.is_eager:
        changes |= _eager_tactics(random.Random(trial.seed), is_large, counts)
    if trial.workers > 1:
        changes |= _eager_team(trial.seed)
    with ExitStack() as stack:
        for (owner, name), value in changes.items():
            stack.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, value)
        yield


def _eager_tactics(draw, is_large, counts):
    add, choose = Schedule.add, Schedule.next

    def add_anywhere(schedule, tactic):
        add(schedule, tactic)
        draw.shuffle(schedule._accounts)
        if tactic.name in _TACTICS.split():
            schedule._emphasis.setdefault(tactic.name, draw.choice((0, 1, 30)))

    def count_turn(schedule):
        tactic = choose(schedule)
        counts[f"tactic {tactic.name}"] = 1
        return tactic

    return {
        (Schedule, "add"): add_anywhere,
        (Schedule, "next"): count_turn,
        (repertoire, "_warm_up"): lambda model: -1,
        (wandering, "_LEAST_STALL"): -(10**9),
        (linear, "RELAXATION_DELAY"): 0,
        (linear, "JUMP_DELAY"): 0,
        (runs, "RESTART_SCALE"): 5 if is_large else 1,
        (listing, "_LEAST_STINT"): 200,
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
        (driver, "_SLICE"): 200,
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
    if done.returncode:
        return Answer(trouble="refusal", message=done.stderr.strip()[-400:])
    return _printed(done)


def by_gecode(flatzinc):
    command = [GECODE, "-a", "-node", str(_PEER_NODES), "-time", "5000", "-"]
    done = subprocess.run(command, input=flatzinc, capture_output=True, encoding="utf-8")
    if done.returncode:
        return Answer(trouble="refusal", message=done.stderr.strip())
    return _printed(done)


def _printed(done):
    is_complete = "==========" in done.stdout or "=====UNSATISFIABLE=====" in done.stdout
    return Answer(_rows(done.stdout), is_complete, warnings=done.stderr.splitlines())


def _rows(output):
    """The names of the outputs sort as the variables do."""
    values = re.sub(r"\w+ = (array1d\(1\.\.\d+,)?", "", output)
    return [tuple(map(_value, _VALUE.findall(each))) for each in values.split("----------\n")[:-1]]


def _value(word):
    if word[0] in "tf":
        return word == "true"
    if word[0] == "{":
        return frozenset(map(int, re.findall(r"-?\d+", word)))
    low, dots, high = word.partition("..")
    return frozenset(range(int(low), int(high) + 1)) if dots else int(word)
