"""All that passes between the leader, which is worker 0, and a follower.

A message is a tuple of plain values that starts with its kind, so any transport can carry it.
"""

from __future__ import annotations

from typing import Any, Protocol

from fzn_solver.model.intset import IntSet
from fzn_solver.model.model import Solution
from fzn_solver.parallel.exchange import solution_with, values_as_bytes

Message = tuple[Any, ...]
Packed = tuple[bytes, dict[int, Any], float | None]

# From the leader.
JOB = 0  # to a worker with nothing loaded: number, options, the pickled model, fingerprint
BEST = 1  # the bound that a better solution must reach, and the phases of the best
CUBE = 2  # list the solutions of this one
RECALL = 3  # give the cube back in pieces
# Both ways.
FACTS = 4  # root bounds and nogoods, true of every solution that beats the leader's best
# From a follower.
PROGRESS = 5  # its dual bound on the objective or None, and its statistics
SOLUTION = 6  # packed, the tactic that found it, then as BEST
VERDICT = 7  # its search has run out
LISTED = 8  # pairs of visible values and a packed solution, from its cube
IDLE = 9  # the pieces of its cube that are left, if any, and its verdict on the rest
FAULT = 10  # what went wrong, and whether in a plugin


class Link(Protocol):
    """Messages arrive whole and in order until the link closes. No call ever waits."""

    @property
    def is_closed(self) -> bool:
        """The other side is gone, and all that it sent has been received."""

    @property
    def is_congested(self) -> bool:
        """So much is on its way that the sender should hold back whatever can wait."""

    def send(self, message: Message) -> None: ...

    def receive(self) -> list[Message]:
        """Also moves along what has been sent, so it must be called often."""

    def close(self) -> None:
        """On the leader's side this ends the follower."""


def pack(solution: Solution) -> Packed:
    sets = {index: list(members.ranges) for index, members in solution.sets.items()}
    return values_as_bytes(solution), sets, solution.objective


def unpack(packed: Packed) -> Solution:
    values, sets, objective = packed
    solution = solution_with(values)
    if sets:
        solution.sets = {index: IntSet(ranges) for index, ranges in sets.items()}
    solution.objective = objective
    return solution
