"""Restart schedules, as the number of conflicts allowed to each run.

The Luby sequence is from Luby, Sinclair and Zuckerman (1993).
"""

from __future__ import annotations

from itertools import count, repeat

from fzn_solver.standard import Iterator

FOREVER = 2**60


def constant(scale: int) -> Iterator[int]:
    return repeat(scale)


def linear(scale: int) -> Iterator[int]:
    return count(scale, scale)


def geometric(base: float, scale: int) -> Iterator[int]:
    length = float(scale)
    while True:
        yield max(1, int(length))
        length = min(length * base, FOREVER)


def luby(scale: int) -> Iterator[int]:
    """1, 1, 2, 1, 1, 2, 4, ... times the scale, by Knuth's reluctant doubling."""
    turn, length = 1, 1
    while True:
        yield scale * length
        turn, length = (turn + 1, 1) if turn & -turn == length else (turn, 2 * length)
