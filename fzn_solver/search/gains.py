"""Tells the profiler what a tactic's turn has gained, in the units of the objective."""

from __future__ import annotations

import sys

from fzn_solver.engine.ledger import Account
from fzn_solver.profiling.profiler import Profiler
from fzn_solver.search.driver import Driver
from fzn_solver.search.tactic import Name
from fzn_solver.standard import Iterator

_HEURISTICS = (Name.LOCAL_SEARCH, Name.ROUTING, Name.SCHEDULING)
_LINEAR = (
    Name.RELAXATION,
    Name.LEAN_RELAXATION,
    Name.LP_BRANCHING,
    Name.DIVING,
    Name.BRANCH_AND_CUT,
)
# By tactic: the account of what it does outside the engine.
_ACTIVITIES: dict[str, int] = {
    **dict.fromkeys(_HEURISTICS, Account.heuristics),
    **dict.fromkeys(_LINEAR, Account.relaxation),
}


def credited(
    turn: Iterator[None], tactic: str, driver: Driver, profiler: Profiler
) -> Iterator[None]:
    def gain(lower: int | None, higher: int | None) -> float:
        if lower is None or higher is None or higher <= lower:
            return 0
        if not driver.space.has_float_objective:
            return higher - lower
        from fzn_solver.constraints.floats.variables import real

        ends = real(lower), real(higher)
        return ends[1] - ends[0] if max(map(abs, ends)) < sys.float_info.max else 0

    profiler.begin_turn(tactic, _ACTIVITIES.get(tactic, Account.search))
    ceiling = driver.dual_bound()
    for _ in turn:
        former = driver.bound
        yield
        profiler.credit(objective=gain(former, driver.bound))
    profiler.credit(bound=gain(driver.dual_bound(), ceiling))
