"""Solves cycles of inferences that fork at a maximum, such as max(x, y) < z <= max(y, x - 1).

Each variable is at least one of its sources plus an offset. In a solution, the choices that hold
form a path. If every cycle gains, that path ends at a variable whose bound is given, so the
shortest path to one is a bound too.
"""

from __future__ import annotations

Choices = dict[int, list[tuple[int, int]]]  # by variable: sources and offsets


def least_value(x: int, choices: Choices, given: dict[int, int], far: int) -> int | None:
    """`far` if no path ends; None if nothing follows."""
    arcs = [(y, source, offset) for y, sources in choices.items() for source, offset in sources]
    nodes = [*choices, *given]
    # These lengths make a cycle negative unless it gains.
    shortened = [(y, source, offset * (len(nodes) + 1) - 1) for y, source, offset in arcs]
    if not _relax(shortened, dict.fromkeys(nodes, 0)):
        return None
    values = dict(given)
    _relax(arcs, values)
    return values.get(x, far)


def _relax(arcs: list[tuple[int, int, int]], values: dict[int, int]) -> bool:
    """Bellman-Ford; False on a negative cycle."""
    for _ in range(len(arcs) + 1):
        before = dict(values)
        for y, source, offset in arcs:
            if source in values:
                reached = values[source] + offset
                values[y] = min(values.get(y, reached), reached)
        if values == before:
            return True
    return False
