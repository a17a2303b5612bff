"""Linear rows that set the total energy of some tasks, or the volume of some boxes, against the
room that they span. Cuts do the same for parts of that room (resource_cuts.py)."""

from __future__ import annotations

from math import prod

from fzn_solver.lp.relaxer import added, scaled
from fzn_solver.model.structure import constant
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.lp.relaxer import Relaxer, Sum
    from fzn_solver.model.structure import Operand

_MOST_TASKS = 1000


def relax_energy(
    rows: Relaxer,
    starts: list[Operand],
    durations: list[Operand],
    demands: list[Operand],
    presences: list[Operand],
    capacity: Operand,
) -> None:
    """Where the constraint holds, no duration or demand is negative."""
    tasks = [at for at, presence in enumerate(presences) if rows.range(presence)[1]]
    if not 1 < len(tasks) <= _MOST_TASKS:
        return

    def write() -> None:
        energy: Sum = []
        for at in tasks:
            sizes = [durations[at], demands[at]]
            if rows.range(presences[at])[0]:
                energy += _volume(rows, sizes)
            else:
                energy.append((prod(_least(rows, sizes)), presences[at]))
        longest, spans = _extent(
            rows, [starts[at] for at in tasks], [durations[at] for at in tasks]
        )
        rows.at_most([*energy, (-longest, capacity)], 0)
        for span in spans:
            rows.at_most([*energy, *scaled(span, -rows.range(capacity)[1])], 0)
        if not rows.is_guarded():
            from fzn_solver.constraints.scheduling.resource_cuts import Load, separate_resource

            loads = [Load(starts[at], durations[at], demands[at], presences[at]) for at in tasks]
            separate_resource(rows, loads, capacity)

    rows.later(write)


def relax_machine(
    rows: Relaxer, starts: list[Operand], durations: list[Operand], presences: list[Operand]
) -> None:
    relax_energy(rows, starts, durations, [constant(1)] * len(starts), presences, constant(1))


def relax_boxes(rows: Relaxer, axes: int, origins: list[Operand], sizes: list[Operand]) -> None:
    """The arrays hold box after box."""
    if not 1 < len(sizes) // axes <= _MOST_TASKS or any(rows.range(size)[0] < 0 for size in sizes):
        return

    def write() -> None:
        boxes = [sizes[at : at + axes] for at in range(0, len(sizes), axes)]
        volume = [part for box in boxes for part in _volume(rows, box)]
        extents = [_extent(rows, origins[axis::axes], sizes[axis::axes]) for axis in range(axes)]
        lengths = [length for length, _ in extents]
        rows.at_most(volume, prod(lengths))
        for axis, (_, spans) in enumerate(extents):
            section = prod(lengths[:axis] + lengths[axis + 1 :])
            for span in spans:
                rows.at_most([*volume, *scaled(span, -section)], 0)
        for axis in range(0 if rows.is_guarded() or axes == 1 else axes):
            _separate_projection(rows, axis, origins[axis::axes], boxes, extents)

    rows.later(write)


def _separate_projection(
    rows: Relaxer,
    axis: int,
    starts: list[Operand],
    boxes: list[list[Operand]],
    extents: list[tuple[int, list[Sum]]],
) -> None:
    """A box demands its section. That of a rectangle may be a variable, and so may the room."""
    from fzn_solver.constraints.scheduling.resource_cuts import Load, as_operand, separate_resource

    loads = []
    for start, box in zip(starts, boxes, strict=True):
        others = box[:axis] + box[axis + 1 :]
        section = others[0] if len(others) == 1 else constant(prod(_least(rows, others)))
        loads.append(Load(start, box[axis], section, constant(1)))
    across = extents[:axis] + extents[axis + 1 :]
    if len(across) == 1 and (spans := across[0][1]):
        separate_resource(rows, loads, as_operand(spans[0]))
    else:
        separate_resource(rows, loads, constant(prod([length for length, _ in across])))


def _least(rows: Relaxer, sizes: list[Operand]) -> list[int]:
    return [max(rows.range(size)[0], 0) for size in sizes]


def _volume(rows: Relaxer, sizes: list[Operand]) -> Sum:
    """A plane below the product, which is exact while only one size exceeds its least. So it is
    for a rectangle that may be turned."""
    least = _least(rows, sizes)
    slopes = [prod(least[:at] + least[at + 1 :]) for at in range(len(sizes))]
    return [*zip(slopes, sizes, strict=True), (1 - len(sizes), constant(prod(least)))]


def _extent(rows: Relaxer, origins: list[Operand], sizes: list[Operand]) -> tuple[int, list[Sum]]:
    """A constant and some sums, which are all at least the span from first origin to last end."""
    floor = min([rows.range(origin)[0] for origin in origins])
    highest, ceilings = rows.ceilings([added(pair) for pair in zip(origins, sizes, strict=True)])
    return highest - floor, [[*ceiling, (-1, constant(floor))] for ceiling in ceilings]
