"""Tries a catalogue entry in one context, on many random arguments."""

import os
from contextlib import contextmanager
from itertools import count
from math import prod

from fzn_solver.model.items import InputError
from harness.consistency import Walk
from harness.drawing import Draw
from harness.problem import Variable, variables_in
from harness.rows import check_relaxation
from harness.solving import check_all_solutions, random_search, reporting

CONTEXTS = ("posted", "reified", "implied", "negated")

_SUFFIXES = {"posted": "", "reified": "_reif", "implied": "_imp", "negated": "_reif"}
_TANGLED = 0.25  # the share of rounds
_FEWEST_ROUNDS = 12
_MOST_ROUNDS = 40
_ROW_ROUNDS = 6
_ASSIGNMENTS = 8000  # between those two, rounds go on until they have covered this many


def scaled(rounds):
    return max(1, round(rounds * float(os.environ.get("PYSOLVER_ROUNDS", 1))))


def check_entry(entry, context):
    assignments = 0
    for turn in range(scaled(_MOST_ROUNDS * entry.effort)):
        seed = f"{entry}/{context}/{turn}"
        assignments += check_solutions(entry, context, seed)
        assignments += _check_propagation(entry, context, seed)
        if turn >= scaled(_FEWEST_ROUNDS * entry.effort):
            if assignments > scaled(_ASSIGNMENTS * entry.effort):
                break


def check_rows(entry, context):
    for turn in range(scaled(_ROW_ROUNDS)):
        seed = f"{entry}/{context}/rows/{turn}"
        draw, arguments, _ = _draw_arguments(entry, seed, plain=False)
        scope = list(draw.problem.variables)
        if draw.chance(_TANGLED):
            arguments = _tangled(draw, arguments)
        _post(draw, entry, context, arguments, scope if draw.chance(0.25) else [])
        text = draw.problem.text()
        with reporting(text, seed), _allowing_refusal(entry, draw):
            check_relaxation(draw.problem, text)


def check_solutions(entry, context, seed):
    draw, arguments, size = _draw_arguments(entry, seed, plain=False)
    problem = draw.problem
    scope = list(problem.variables)
    if draw.chance(_TANGLED):
        arguments = _tangled(draw, arguments)
    guard = _post(draw, entry, context, arguments, scope if draw.chance(0.25) else [])
    ends = [] if isinstance(guard, bool) else [guard]
    if scope and draw.chance(0.7):
        _add_obstacles(draw, scope + ends)
    draw.shuffle(problem.calls)
    first, last = draw.choice([(ends, []), ([], ends), ([], [])])
    text = problem.text(random_search(draw, list(dict.fromkeys(scope + ends)), first, last))
    options = {"seed": draw.randrange(1000), "capacity": draw.choice((None, 2))}
    with reporting(text, f"{seed}, {options}"), _allowing_refusal(entry, draw):
        check_all_solutions(problem, text, **options)
    return size


def _check_propagation(entry, context, seed):
    draw, arguments, size = _draw_arguments(entry, f"{seed}/walk", plain=True)
    guard = _post(draw, entry, context, arguments, [])
    text = draw.problem.text()
    with reporting(text, seed), _allowing_refusal(entry, draw):
        Walk(draw, entry, arguments, guard, context != "implied").run(text)
    return size


def _draw_arguments(entry, seed, plain):
    for attempt in count():
        draw = Draw(f"{seed}/{attempt}", plain)
        arguments = tuple(entry.generate(draw))
        size = prod(len(x.values) for x in draw.problem.variables if x.is_visible)
        if size <= entry.most_assignments:
            return draw, arguments, size
        assert attempt < 200, f"the arguments of {entry} are too large to enumerate"


def _tangled(draw, arguments):
    """With one variable in two roles, so that a filter's inference changes another argument."""
    xs = variables_in(arguments)
    integers = [x for x in xs if not x.is_bool]
    if not integers:
        return arguments
    host = draw.choice(integers)
    guests = draw.sample(xs, min(len(xs), draw.randint(1, 2)))
    stand_ins = {x: draw.atom(host) if x.is_bool else host for x in guests}

    def replaced(part):
        if isinstance(part, list):
            return [*map(replaced, part)]
        return stand_ins.get(part, part) if isinstance(part, Variable) else part

    return tuple(map(replaced, arguments))


def _post(draw, entry, context, arguments, hosts):
    """Returns the guard, which says something of one of the `hosts` if there are any."""
    if context in ("posted", "negated"):
        guard = context == "posted"
    else:
        guard = draw.atom(draw.choice(hosts)) if hosts else draw.problem.bool_var()
    extra = () if context == "posted" else (guard,)
    name = entry.name + _SUFFIXES[context]
    draw.problem.post(name, *arguments, *extra, annotation=entry.annotation)
    return guard


def _add_obstacles(draw, variables):
    """Clauses that fail rather than propagate, so that the search has to learn."""
    problem = draw.problem
    clauses = [
        [draw.atom(draw.choice(variables)) for _ in range(draw.randint(2, 3))]
        for _ in range(draw.randint(1, 3))
    ]
    either = problem.bool_var(visible=False)
    for lits in clauses:
        problem.post("bool_clause", [*lits, either], [])
        problem.post("bool_clause", lits, [either])
    integers = [x for x in variables if not x.is_bool]
    if len(integers) > 1 and draw.chance(0.4):
        problem.post(draw.choice(("int_ne", "int_le")), *draw.sample(integers, 2))


@contextmanager
def _allowing_refusal(entry, draw):
    try:
        yield
    except InputError:
        if not (entry.may_refuse and draw.is_wide):
            raise
