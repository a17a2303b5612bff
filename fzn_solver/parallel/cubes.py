"""Cubes: parts of the search space that bounds on the visible variables mark out."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator

from fzn_solver.parallel.member import Member

# Lower bounds, by twice a place in the list of visible variables, plus one for the negation.
Cube = dict[int, int]

_PIECES = 32
_SPLITTING_WORK = 5_000_000


def explore(member: Member, cube: Cube) -> Iterator[bytes]:
    """The visible values of each solution in the cube, while the engine holds it."""
    for _ in member.worker.strategy.every(member.visible, _bounds(member, cube)):
        yield member.exchange.visible_values()
    member.worker.audit()


def split(member: Member, cube: Cube) -> list[Cube]:
    """Disjoint cubes that hold all the solutions of this one, by halving domains breadth first.
    Propagation picks a variable that is still open, and weeds out empty halves."""
    search, engine = member.worker.space.search, member.worker.space.engine
    end = engine.work() + _SPLITTING_WORK
    waiting, points = deque([cube]), list[Cube]()
    while waiting and len(waiting) + len(points) < _PIECES and engine.work() < end:
        cube = waiting.popleft()
        search.assume(_bounds(member, cube))
        if search.is_refuted() or engine.failed:
            continue
        for place, x in enumerate(member.visible):
            # The cube's own bounds count even if propagation has stopped short of them.
            lo, hi = engine.bounds(x)
            lo, hi = max(lo, cube.get(2 * place, lo)), min(hi, -cube.get(2 * place + 1, -hi))
            if lo < hi:
                middle = (lo + hi) // 2
                waiting += cube | {2 * place + 1: -middle}, cube | {2 * place: middle + 1}
                break
        else:
            points.append(cube)
    search.assume([])
    member.worker.audit()
    return [*points, *waiting]


def _bounds(member: Member, cube: Cube) -> list[tuple[int, int]]:
    return [(member.visible[side >> 1] ^ (side & 1), bound) for side, bound in cube.items()]
