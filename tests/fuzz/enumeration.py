"""Solves a model as it was read by brute force, from the meanings alone."""

from itertools import combinations

from fzn_solver.constraints.registry import IMPLIED, POSTED, forms_named
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Ref

_MOST_ROWS = 600
_LARGEST_UNIVERSE = 6


class TooLarge(Exception):
    pass


def every_solution(model):
    """Rows of values for all the variables."""
    if model.variable_count > _MOST_ROWS or any("float" in name for name in model.predicates):
        raise TooLarge
    domains = [_values(model, index) for index in range(model.variable_count)]
    if not all(domains):
        return []
    due = {}  # by the last of their variables
    for name, arguments in map(model.constraint, range(model.constraint_count)):
        members = [x for part in arguments for x in (part if isinstance(part, list) else [part])]
        last = max((x.variable for x in members if isinstance(x, Ref)), default=-1)
        due.setdefault(last, []).append((forms_named(name)[len(arguments)], arguments))
    rows = [()] if all(_holds(*call, ()) for call in due.get(-1, ())) else []
    for index, values in enumerate(domains):
        if len(rows) * len(values) > _MOST_ROWS:
            raise TooLarge
        rows = [(*row, value) for row in rows for value in values]
        for call in due.get(index, ()):
            rows = [row for row in rows if _holds(*call, row)]
    return rows


def _values(model, index):
    kind = model.type_of(index)
    most = _LARGEST_UNIVERSE if kind == "set of int" else _MOST_ROWS
    if kind == "float" or model.domain(index).size() > most:
        raise TooLarge
    values = list(model.domain(index))
    if kind != "set of int":
        return values
    return [IntSet.of(s) for size in range(len(values) + 1) for s in combinations(values, size)]


def _holds(form, arguments, row):
    values = [_evaluated(argument, row) for argument in arguments]
    guard = True if form.context == POSTED else values.pop()
    if form.context == IMPLIED and not guard:
        return True
    return bool(form.constraint.meaning(*values)) == guard


def _evaluated(term, row):
    if isinstance(term, list):
        return [_evaluated(member, row) for member in term]
    if isinstance(term, bool):
        return int(term)
    return row[term.variable] if isinstance(term, Ref) else term
