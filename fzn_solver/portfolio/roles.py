"""How the workers differ, and how much they tell one another."""

from __future__ import annotations

from typing import NamedTuple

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
_PROVING = {"neighbourhood": 0, "wandering": 0, "jump": 0}
_ONLY_PROVING = _PROVING | {"relaxation": 0, "rounding": 0, "cores": 0, "probing": 0, "shaving": 0}
# By worker, and round again with other seeds.
_OPTIMISING = (
    Role(_ONLY_PROVING | {"neighbourhood": 0.5}, patience=10),
    Role({"model": 0.4, "activity": 0.4, "neighbourhood": 1.5}, 0.92, patience=0.25),
    Role(_PROVING | {"model": 0.1, "cores": 6, "probing": 6, "relaxation": 3}, 0.9, False),
    Role({"model": 0.1, "activity": 0.1, "neighbourhood": 8, "wandering": 8, "cores": 0}, 0.9),
    Role(_PROVING | {"model": 0, "cores": 0, "relaxation": 0}, 0.99, False),
    Role({"model": 4, "jump": 4}, 0.85),
)
_SATISFYING = (
    Role({"failures": 0, "jump": 0, "shaving": 0}),
    Role({"model": 0.1}, 0.9, patience=0.25),
    Role({"model": 0, "failures": 0, "jump": 0}, 0.99),
    Role({"failures": 4, "jump": 4}, 0.8),
)


def role_of(number: int, is_optimising: bool, is_leader_free: bool) -> Role:
    """A leader that only follows the model leaves everything else to worker 1."""
    if not is_leader_free:
        if number <= 1:
            return ALL_ROUND
        number -= 1
    roles = _OPTIMISING if is_optimising else _SATISFYING
    return roles[number % len(roles)]
