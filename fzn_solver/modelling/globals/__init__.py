"""The global constraints by their MiniZinc names, and the predicates of plugins."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from numbers import Integral
from typing import Any

from fzn_solver.constraints.definition import ArgumentError
from fzn_solver.modelling.expressions import Condition
from fzn_solver.modelling.globals.forms import Form
from fzn_solver.modelling.globals.kinds import Mismatch, listed
from fzn_solver.modelling.globals.table import TABLE


def global_named(name: Any, arguments: Sequence[Any], first: int | None) -> Condition:
    """`first` is the number of an array's first place, where values are places."""
    if first is not None and (isinstance(first, bool) or not isinstance(first, Integral)):
        raise TypeError(f"`first` must be an integer, such as 0 or 1, not {first!r}")
    given = listed(arguments)
    if not isinstance(name, str):
        from fzn_solver.modelling.globals.predicates import call_of

        return call_of(name, given, first)
    mismatches = []
    for form in _forms_named(name):
        if len(form.parameters) == len(given):
            try:
                return form.condition(given, None if first is None else int(first))
            except Mismatch as mismatch:
                mismatches.append(mismatch.args)
            except ArgumentError as error:
                raise ValueError(f"in `{name}({form.heading})`, {error}") from None
    raise TypeError(_misuse(name, len(given), mismatches))


@cache
def rows_by_name() -> dict[str, list[tuple[str, Any]]]:
    rows: dict[str, list[tuple[str, Any]]] = {}
    for names, parameters, target in TABLE:
        for name in names.split():
            rows.setdefault(name, []).append((parameters, target))
    return rows


@cache
def _forms_named(name: str) -> list[Form]:
    if name not in rows_by_name():
        from difflib import get_close_matches

        nearest = get_close_matches(name.lower().removeprefix("fzn_"), rows_by_name(), 1)
        advice = f"did you mean `{nearest[0]}`?" if nearest else "the manual lists the names"
        raise ValueError(f"there is no global constraint named `{name}`; {advice}")
    return [Form(*row) for row in rows_by_name()[name]]


def _misuse(name: str, count: int, mismatches: list[tuple[Any, ...]]) -> str:
    """Of the forms with that many parameters, those that matched longest are taken as meant."""
    from reprlib import repr as shortly

    forms = _forms_named(name)
    usage = " or ".join(dict.fromkeys(f"`{name}({form.heading})`" for form in forms))
    if not mismatches:
        return f"`{name}` cannot take {count} argument{'s' * (count != 1)}; write {usage}"
    furthest = max(at for at, _, _ in mismatches)
    meant = [(parameter, given) for at, parameter, given in mismatches if at == furthest]
    wanted = ", or ".join(dict.fromkeys(parameter.wording for parameter, _ in meant))
    parameter, given = meant[0]
    return f"in {usage}, `{parameter.name}` must be {wanted}; it is {shortly(given)}"
