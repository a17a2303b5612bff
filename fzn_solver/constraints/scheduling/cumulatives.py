"""cumulatives(starts, durations, demands, machines, limits, is_upper, first_machine): each task
runs on one machine, and while any task runs on a machine, the demands there add up to at most its
limit, or at least its limit. Demands may have either sign; durations are not negative.

Each machine sees all the tasks as optional. It is a cumulative where signs allow, and otherwise
has the filters of least_load.py.
"""

from __future__ import annotations

from fzn_solver.constraints.definition import BOOL, INT, VARS, Constraint, require
from fzn_solver.constraints.scheduling.cumulative import (
    OPTIONAL_CUMULATIVE,
    WHILE_BUSY,
    fits_while_busy,
)
from fzn_solver.constraints.scheduling.tasks import (
    post_not_negative,
    require_in_range,
    unless_negative,
)
from fzn_solver.constraints.scheduling.volume_rows import relax_energy
from fzn_solver.lp.relaxer import MOST_TERMS, Relaxer
from fzn_solver.model.structure import Operand, Resource, Structure, constant
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def fits_machines(
    starts: list[int],
    durations: list[int],
    demands: list[int],
    machines: list[int],
    limits: list[int],
    is_upper: bool,
    first: int,
) -> bool:
    sign = 1 if is_upper else -1
    signed = [sign * demand for demand in demands]
    return (
        all(duration >= 0 for duration in durations)
        and all(first <= machine < first + len(limits) for machine in machines)
        and all(
            fits_while_busy(starts, durations, signed, [m == at for m in machines], sign * limit)
            for at, limit in enumerate(limits, first)
        )
    )


def post_cumulatives(p: Poster, *arguments: Any) -> None:
    _, durations, _, machines, limits, _, first = arguments
    resources = _resources(p, *arguments)
    post_not_negative(p, durations)
    for machine in machines:
        p.bound(machine, first, first + len(limits) - 1)
    for resource in resources:
        _, _, demands, _, limit = resource
        is_plain = all(p.lb(x) >= 0 for x in [*demands, limit])
        p.post(OPTIONAL_CUMULATIVE if is_plain else WHILE_BUSY, *resource)


def post_some_breach(p: Poster, *arguments: Any) -> None:
    _, durations, _, machines, limits, _, first = arguments
    resources = _resources(p, *arguments)
    strays = [p.le(x, first - 1) for x in machines]
    strays += [p.ge(x, first + len(limits)) for x in machines]
    breaches = [p.reify(WHILE_BUSY, *resource) ^ 1 for resource in resources]
    unless_negative(p, durations).clause(strays + breaches)


def relax_cumulatives(rows: Relaxer, *arguments: Any) -> None:
    starts, durations, demands, machines, limits, is_upper, first = arguments
    amounts: list[Operand] = [*demands, *limits]
    is_plain = is_upper and all(rows.range(x)[0] >= 0 for x in amounts)
    if is_plain and len(starts) * len(limits) <= MOST_TERMS:
        for machine, limit in enumerate(limits, first):
            presences = [rows.equals(x, machine) for x in machines]
            relax_energy(rows, starts, durations, demands, presences, limit)


def as_resources(*arguments: Any) -> list[Structure]:
    """Lower limits have no description, so the tasks then demand nothing."""
    starts, durations, demands, machines, limits, is_upper, first = arguments
    if not is_upper or not limits:
        return [Resource(starts, durations, [constant(0)] * len(starts))]
    return [
        Resource(starts, durations, demands, limit, machines=machines, machine=machine)
        for machine, limit in enumerate(limits, first)
    ]


def _resources(
    p: Poster,
    starts: list[int],
    durations: list[int],
    demands: list[int],
    machines: list[int],
    limits: list[int],
    is_upper: bool,
    first: int,
) -> list[tuple[Any, ...]]:
    """The arguments of WHILE_BUSY for each machine. A lower limit is an upper one, negated."""
    require(
        len(starts) == len(durations) == len(demands) == len(machines),
        "the arrays that describe the tasks differ in length",
    )
    require_in_range(p, starts + durations + demands + limits)
    sign = 0 if is_upper else 1
    signed = [demand ^ sign for demand in demands]
    return [
        (starts, durations, signed, [p.eq(x, machine) for x in machines], limit ^ sign)
        for machine, limit in enumerate(limits, first)
    ]


CUMULATIVES = Constraint(
    "fzn_cumulatives",
    (VARS, VARS, VARS, VARS, VARS, BOOL, INT),
    fits_machines,
    post_cumulatives,
    post_some_breach,
    structure=as_resources,
    relax=relax_cumulatives,
)

CONSTRAINTS = [CUMULATIVES]
