"""diffn: no two boxes overlap. On some axis one ends at or before the origin of the other, or, in
the nonstrict forms, one has size 0.

value    the last way for a pair to be apart is enforced                      pairwise.py
bounds   the same through literals for relative positions, if pairs are few   positions.py
         no window holds more than its volume                                 energy.py
         the projection on each axis is a cumulative

The negation, some pair overlaps, is in pairwise.py. Arrays hold box after box, an entry for each
axis.
"""

from __future__ import annotations

from itertools import islice
from math import prod

from fzn_solver.budget.steps import spend
from fzn_solver.constraints.builtins.extremum import MAXIMUM
from fzn_solver.constraints.builtins.linear import LINEAR_EQ
from fzn_solver.constraints.definition import INT, VARS, Constraint, require
from fzn_solver.constraints.packing.energy import Energy
from fzn_solver.constraints.packing.pairwise import Apart, SomeOverlap
from fzn_solver.constraints.packing.positions import post_positions
from fzn_solver.constraints.scheduling.cumulative import CUMULATIVE
from fzn_solver.constraints.scheduling.volume_rows import relax_boxes
from fzn_solver.engine.pacing import Pace
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.model import structure
from fzn_solver.standard import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from fzn_solver.constraints.poster import Poster

_WIDEST = 2**60  # sums of a few origins and sizes must fit in 64 bits
_MOST_PAIRS = 20_000  # that get literals
_LONGEST_REST = 64  # runs that energy reasoning skips by default, if it keeps finding nothing


class Boxes(NamedTuple):
    axes: int
    origins: list[int]
    sizes: list[int]
    is_strict: bool

    @property
    def numbers(self) -> range:
        return range(len(self.origins) // self.axes)

    def places(self, box: int) -> range:
        return range(box * self.axes, (box + 1) * self.axes)


def are_apart(boxes: Boxes) -> bool:
    """By a sweep along the first axis."""
    _, origins, sizes, is_strict = boxes
    active: list[range] = []
    for box in sorted(map(boxes.places, boxes.numbers), key=lambda places: origins[places[0]]):
        spend(10 + 10 * len(active))
        active = [each for each in active if origins[each[0]] + sizes[each[0]] > origins[box[0]]]
        for other in active:
            if not any(
                origins[a] + sizes[a] <= origins[b]
                or origins[b] + sizes[b] <= origins[a]
                or (not is_strict and 0 in (sizes[a], sizes[b]))
                for a, b in zip(box, other, strict=True)
            ):
                return False
        active.append(box)
    return True


def post_apart(p: Poster, boxes: Boxes) -> None:
    _check_magnitudes(p, boxes)
    if len(boxes.numbers) > 1:
        _post_filters(p, boxes)


def post_some_overlap(p: Poster, boxes: Boxes) -> None:
    _check_magnitudes(p, boxes)
    if len(boxes.numbers) > 1:
        p.add(SomeOverlap(p.d, *_arrays(p, boxes)))
    else:
        p.fail()


def _post_filters(p: Poster, boxes: Boxes) -> None:
    arrays = _arrays(p, boxes)
    pairs = (
        [] if p.has_weakest_strength() else list(islice(_meeting_pairs(p, boxes), _MOST_PAIRS + 1))
    )
    if p.has_weakest_strength() or len(pairs) > _MOST_PAIRS:
        p.add(Apart(p.d, *arrays))
    else:
        post_positions(p, *arrays, pairs)
    if len(pairs) > 1:
        p.add(Energy(p.d, *arrays, Pace(_LONGEST_REST if p.has_default_strength() else 0)))
        _post_projections(p, boxes)


def _check_magnitudes(p: Poster, boxes: Boxes) -> None:
    fit = all(p.lb(x) >= -_WIDEST and p.ub(x) <= _WIDEST for x in boxes.origins + boxes.sizes)
    require(fit, "an origin or a size may exceed 2^60 in magnitude")


def _arrays(p: Poster, boxes: Boxes) -> tuple[int, list[int], list[int], list[int]]:
    zeros = [] if boxes.is_strict else [p.eq(size, 0) for size in boxes.sizes]
    return boxes.axes, boxes.origins, boxes.sizes, zeros


def _reaches(p: Poster, boxes: Boxes) -> list[list[tuple[int, int]]]:
    """For each box and axis, its least origin and its greatest end."""
    return [
        [
            (p.lb(boxes.origins[at]), p.ub(boxes.origins[at]) + p.ub(boxes.sizes[at]))
            for at in places
        ]
        for places in map(boxes.places, boxes.numbers)
    ]


def _meeting_pairs(p: Poster, boxes: Boxes) -> Iterator[tuple[int, int]]:
    """The pairs that the bounds do not keep apart, by a sweep along the first axis."""
    reaches = _reaches(p, boxes)
    present = [box for box in boxes.numbers if not _has_vanished(p, boxes, box)]
    active: list[int] = []
    for box in sorted(present, key=reaches.__getitem__):
        spend(10 * len(active))
        active = [other for other in active if reaches[other][0][1] > reaches[box][0][0]]
        for other in active:
            for (lo, hi), (other_lo, other_hi) in zip(reaches[box], reaches[other], strict=True):
                if hi <= other_lo or other_hi <= lo:
                    break
            else:
                yield other, box
        active.append(box)


def _has_vanished(p: Poster, boxes: Boxes, box: int) -> bool:
    sizes = [boxes.sizes[at] for at in boxes.places(box)]
    return not boxes.is_strict and any(p.lb(size) == p.ub(size) == 0 for size in sizes)


def _post_projections(p: Poster, boxes: Boxes) -> None:
    """The boxes that one plane cuts have sections that fit side by side."""
    by_axis = zip(*_reaches(p, boxes), strict=True)
    extents = [max(hi for _, hi in axis) - min(lo for lo, _ in axis) for axis in by_axis]
    if max(extents) > _WIDEST or any(p.lb(size) < 0 for size in boxes.sizes):
        return
    axes = boxes.axes
    for axis in range(axes):
        across = [other for other in range(axes) if other != axis]
        starts, durations = boxes.origins[axis::axes], boxes.sizes[axis::axes]
        if len(across) == 1:
            widths = boxes.sizes[across[0] :: axes]
            p.post(CUMULATIVE, starts, durations, widths, _depth(p, boxes, across[0]))
        elif (area := prod(extents[other] for other in across)) <= _WIDEST:
            sections = [
                p.constant(prod(p.lb(boxes.sizes[box * axes + other]) for other in across))
                for box in boxes.numbers
            ]
            p.post(CUMULATIVE, starts, durations, sections, p.constant(area))


def _depth(p: Poster, boxes: Boxes, axis: int) -> int:
    """A variable for how far the boxes reach along an axis, which follows an objective down."""
    origins, sizes = boxes.origins[axis :: boxes.axes], boxes.sizes[axis :: boxes.axes]
    root, floor = p.unguarded(), min(map(p.lb, origins))
    ends = []
    for origin, size in zip(origins, sizes, strict=True):
        end = p.new_var(p.lb(origin) + p.lb(size) - floor, p.ub(origin) + p.ub(size) - floor)
        root.post(LINEAR_EQ, [1, 1, -1], [origin, size, end], floor)
        ends.append(end)
    depth = p.new_var(max(map(p.lb, ends)), max(map(p.ub, ends)))
    root.post(MAXIMUM, depth, ends)
    return depth


def _rectangles(
    xs: list[int], ys: list[int], widths: list[int], heights: list[int], is_strict: bool
) -> Boxes:
    same = len(xs) == len(ys) == len(widths) == len(heights)
    require(same, "the four arrays must have the same length")
    origins = [x for pair in zip(xs, ys, strict=True) for x in pair]
    sizes = [x for pair in zip(widths, heights, strict=True) for x in pair]
    return Boxes(2, origins, sizes, is_strict)


def _boxes(axes: int, origins: list[int], sizes: list[int], is_strict: bool) -> Boxes:
    require(axes > 0, "there must be at least one dimension")
    require(len(origins) == len(sizes), f"there are {len(origins)} origins, but {len(sizes)} sizes")
    require(
        len(origins) % axes == 0, f"{len(origins)} origins are no multiple of {axes} dimensions"
    )
    return Boxes(axes, origins, sizes, is_strict)


def _diffn(name: str, is_planar: bool, is_strict: bool) -> Constraint:
    read: Callable[..., Boxes] = _rectangles if is_planar else _boxes

    def relax(rows: Relaxer, *arguments: Any) -> None:
        boxes: Any = read(*arguments, is_strict)
        relax_boxes(rows, boxes.axes, boxes.origins, boxes.sizes)

    def describe(*arguments: Any) -> list[structure.Structure]:
        boxes: Any = read(*arguments, is_strict)
        return [structure.Apart(*boxes)]

    return Constraint(
        name,
        (VARS,) * 4 if is_planar else (INT, VARS, VARS),
        lambda *arguments: are_apart(read(*arguments, is_strict)),
        lambda p, *arguments: post_apart(p, read(*arguments, is_strict)),
        lambda p, *arguments: post_some_overlap(p, read(*arguments, is_strict)),
        structure=describe,
        relax=relax,
        interchangeable=(0, 1, 2, 3) if is_planar else (),
    )


CONSTRAINTS = [
    _diffn("fzn_diffn", is_planar=True, is_strict=True),
    _diffn("fzn_diffn_nonstrict", is_planar=True, is_strict=False),
    _diffn("pysolver_diffn_k", is_planar=False, is_strict=True),
    _diffn("pysolver_diffn_nonstrict_k", is_planar=False, is_strict=False),
]
