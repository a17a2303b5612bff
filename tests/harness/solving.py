"""Runs the solver on FlatZinc text, with its reasons checked."""

from collections import Counter
from contextlib import contextmanager
from typing import NamedTuple

from fzn_solver.api import Options, Solver
from fzn_solver.constraints.arguments import resolve
from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.loading.loader import Loader
from fzn_solver.presolve.pipeline import prepare
from fzn_solver.search.branching.labelling import VALUE_CHOICES
from fzn_solver.search.branching.selection import CRITERIA

_MOST_WORK = 10**9  # turns a search that would never end into a failure


class Run(NamedTuple):
    rows: list  # the values of all the variables, for each solution
    warnings: list
    solver: Solver


def read(text):
    return read_bytes(text.encode(), "model.fzn")


def normalised(model, rules=(), **keywords):
    return prepare(model, resolve(model), rules, **keywords)


def load(model, p):
    """Posts a model without presolve, and gives its variables."""
    variables = Loader(normalised(model), p).variables
    p.finish()
    return variables


def solve(text, capacity=None, **options):
    """Keywords are `Options`, and the `capacity` of the clause database."""
    model = read(text)
    warnings = []
    defaults = {"check_reasons": True, "presolve": False}  # so that the filters are tested
    solver = Solver(model, Options(**{**defaults, **options}), warnings.append)
    if capacity is not None:
        solver.search.learnts.capacity = capacity
    places = range(model.variable_count)
    solutions = solver.solutions(lambda: solver.engine.work() > _MOST_WORK)
    rows = [tuple([solution[at] for at in places]) for solution in solutions]
    assert solver.engine.work() <= _MOST_WORK, "the search does not end"
    return Run(rows, warnings, solver)


def random_search(draw, variables, first=(), last=()):
    """Annotations for a solve item."""
    middle = [x for x in variables if x not in first and x not in last]
    draw.shuffle(middle)
    cut = draw.randint(0, len(middle))
    phases = [
        f"int_search({list(xs)}, {draw.choice([*CRITERIA])}, {draw.choice([*VALUE_CHOICES])})"
        for xs in (first, middle[:cut], middle[cut:], last)
        if xs
    ]
    if draw.problem.sets and draw.boolean():
        choices = f"{draw.choice([*CRITERIA])}, {draw.choice([*VALUE_CHOICES])}"
        phases.insert(bool(first), f"set_search({draw.problem.sets}, {choices}, complete)")
    search = f":: seq_search([{', '.join(phases)}])" if draw.chance(0.9) else ""
    return search + f" :: restart_constant({draw.randint(1, 4)})" * draw.chance(0.4)


def check_all_solutions(problem, text, **options):
    """Each assignment of the visible variables comes exactly once."""
    run = solve(text, all_solutions=True, **options)
    found = Counter(problem.shown(run.rows))
    expected = Counter(set(problem.shown(problem.solutions())))
    visible = [x for x in problem.variables if x.is_visible]
    if missing := expected - found:
        raise AssertionError(f"{len(missing)} solutions are lost, as {visible} = {min(missing)}")
    if extra := found - expected:
        raise AssertionError(f"{len(extra)} solutions are extra, as {visible} = {min(extra)}")
    assert run.solver.exhausted, "the search stopped early"
    return run


@contextmanager
def reporting(text, seed):
    """Adds to any failure what is needed to repeat it."""
    try:
        yield
    except Exception as error:
        error.add_note(f"seed {seed}\n{text}")
        raise
