"""Solves a model as it was read by brute force, from the meanings alone."""

from itertools import combinations
from typing import NamedTuple

from fzn_solver.constraints.registry import IMPLIED, POSTED, forms_named
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Ref

_MOST_ROWS = 600
_LARGEST_UNIVERSE = 6
_FAR = 10**18 + 1  # just past the range in which an integer without bounds is first searched
_LARGEST = 2**63 - 2


class TooLarge(Exception):
    pass


class Enumeration(NamedTuple):
    rows: list  # of values for all the variables
    is_exhaustive: bool  # or else a domain is too wide for brute force, or for the solver


def enumerated(model):
    """None if it has floats, or is too large."""
    if model.variable_count > _MOST_ROWS or any("float" in name for name in model.predicates):
        return None
    indices = range(model.variable_count)
    try:
        rows = _rows(model, domains := [_values(model, index) for index in indices])
    except TooLarge:
        return None
    is_cut = any(isinstance(x, int) and abs(x) > _LARGEST for values in domains for x in values)
    return Enumeration(rows, not (is_cut or any(_is_wide(model, index) for index in indices)))


def _is_wide(model, index):
    return model.type_of(index) == "int" and model.domain(index).size() > _MOST_ROWS


def _rows(model, domains):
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
    if _is_wide(model, index):
        domain = model.domain(index)
        ends = max(domain.ranges[0][0], -_LARGEST), min(domain.ranges[-1][1], _LARGEST)
        return [value for value in sorted({*ends, -_FAR, _FAR, *range(-1, 4)}) if value in domain]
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
