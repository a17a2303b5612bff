"""How the workers differ, and how much they tell one another."""

from __future__ import annotations

from typing import NamedTuple

from fzn_solver.search.tactic import Name

HEAD_START = 1_200_000  # the leader's work before the others start: small models need less
LONGEST_NOGOOD = 12  # that is shared, or five times that if it spans few levels
LOOK_SECONDS = 0.001  # between two looks at the links
SHARE_SECONDS = 0.02  # between two batches of facts


class Role(NamedTuple):
    emphasis: dict[str, float]  # multiplies the shares of tactics; 0 leaves one out
    decay: float = 0.95  # of activities
    follows_best: bool = True  # phases come from the best solution, not from the last assignment
    patience: float = 1.0  # multiplies the wait before the tactics that take setting up


ALL_ROUND = Role({})
_PROVING = {
    Name.LNS: 0,
    Name.THRESHOLD_ACCEPTING: 0,
    Name.ROUTING: 0,
    Name.SCHEDULING: 0,
    Name.LOCAL_SEARCH: 0,
    Name.BRANCH_AND_CUT: 0,
}
_ONLY_PROVING = _PROVING | {
    Name.RELAXATION: 0,
    Name.LP_BRANCHING: 0,
    Name.DIVING: 0,
    Name.RINS: 0,
    Name.OLL: 0,
    Name.OBJECTIVE_PROBING: 0,
    Name.PROBING: 0,
}
# By worker, and round again with other seeds.
_OPTIMISING = (
    Role(_ONLY_PROVING | {Name.LNS: 0.5, Name.ROUTING: 0.5, Name.SCHEDULING: 0.5}, patience=10),
    Role(
        {Name.MODEL: 0.4, Name.VSIDS: 0.4, Name.LNS: 1.5, Name.BRANCH_AND_CUT: 2},
        0.92,
        patience=0.25,
    ),
    Role(
        _PROVING | {Name.MODEL: 0.1, Name.OLL: 6, Name.OBJECTIVE_PROBING: 6, Name.LP_BRANCHING: 3},
        0.9,
        False,
    ),
    Role(
        {Name.MODEL: 0.1, Name.VSIDS: 0.1, Name.LNS: 8, Name.THRESHOLD_ACCEPTING: 8, Name.OLL: 0},
        0.9,
    ),
    Role(_PROVING | {Name.MODEL: 0, Name.OLL: 0, Name.LP_BRANCHING: 0}, 0.99, False),
    Role({Name.MODEL: 4, Name.LOCAL_SEARCH: 4}, 0.85),
)
_SATISFYING = (
    Role({Name.DOM_WDEG: 0, Name.LOCAL_SEARCH: 0, Name.PROBING: 0, Name.BRANCH_AND_CUT: 0}),
    Role({Name.MODEL: 0.1}, 0.9, patience=0.25),
    Role({Name.MODEL: 0, Name.DOM_WDEG: 0, Name.LOCAL_SEARCH: 0}, 0.99),
    Role({Name.DOM_WDEG: 4, Name.LOCAL_SEARCH: 4}, 0.8),
)


def role_of(number: int, is_optimising: bool, is_leader_free: bool) -> Role:
    """A leader that only follows the model leaves everything else to worker 1."""
    if not is_leader_free:
        if number <= 1:
            return ALL_ROUND
        number -= 1
    roles = _OPTIMISING if is_optimising else _SATISFYING
    return roles[number % len(roles)]
