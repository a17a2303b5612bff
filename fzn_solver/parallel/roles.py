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


def _times(factor: float, *names: str) -> dict[str, float]:
    return dict.fromkeys(names, factor)


_SPECIALISTS = (Name.ROUTING, Name.SCHEDULING)
_WALKS = (Name.LNS, Name.THRESHOLD_ACCEPTING)
_LINEAR = (Name.LP_BRANCHING, Name.DIVING, Name.RINS, Name.BRANCH_AND_CUT)
_BOUNDS = (Name.OLL, Name.OBJECTIVE_PROBING)
_PROVING = _times(0, *_SPECIALISTS, *_WALKS, *_LINEAR, Name.LOCAL_SEARCH)
_IMPROVING = _times(0.1, Name.MODEL, Name.VSIDS) | _times(0, *_BOUNDS)
# By worker, and round again with other seeds. Even one that proves has OLL and the relaxations:
# the sums and rows that they add cannot be shared, and may shorten its proof many times over.
_OPTIMISING = (
    Role(_PROVING | _times(0.5, *_SPECIALISTS, Name.MODEL) | {Name.LNS: 0.3}, patience=2),
    Role(
        {Name.MODEL: 0.4, Name.VSIDS: 0.4, Name.LNS: 1.5, Name.BRANCH_AND_CUT: 2},
        0.92,
        patience=0.25,
    ),
    Role(_PROVING | _times(6, *_BOUNDS) | {Name.MODEL: 0.1}, 0.9, False),
    Role(_IMPROVING | _times(8, *_WALKS), 0.9),
    Role(_IMPROVING | _times(8, Name.RELAXATION, *_LINEAR), patience=0.1),
    Role(_PROVING | {Name.MODEL: 0}, 0.99, False),
    Role(_PROVING | {Name.MODEL: 8, Name.LNS: 0.3}, 0.85),
    Role(_IMPROVING | _times(8, *_SPECIALISTS, Name.LOCAL_SEARCH), patience=0.25),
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
