"""Finds the sequences and matrices that the inputs form, from what the constraints list together.

A *cell* is the few inputs behind one item of a constraint, a *line* is the cells of one constraint,
and a *grid* is lines that share no input. Moves rearrange a line, or exchange cells between two.
"""

from __future__ import annotations

from itertools import islice

from fzn_solver.budget.steps import paced
from fzn_solver.search.local.expression import Expression, Operation
from fzn_solver.standard import Iterator

Cell = tuple[int, ...]  # empty for a hole
Line = tuple[Cell, ...]
Lines = list[Line]

_WIDEST_CELL = 3
_MOST_GRIDS = 6
_MOST_OPEN = 12  # grids that are being filled at once
_LONG = 5  # cells in a line
_LEAST_COVER, _FULL_COVER = 0.2, 0.95  # of the inputs


def find_grids(expressions: list[Expression], order: dict[int, int]) -> list[Lines]:
    """`order` ranks the inputs as the model declares them. Lines come padded to one length."""
    lines = _without_windows([*dict.fromkeys(_lines(expressions, order))])
    lines.sort(key=_size, reverse=True)
    packed = [each for each in _pack(lines, order) if _is_telling(each, len(order))]
    packed.sort(key=_cover, reverse=True)
    grids: dict[frozenset[frozenset[Cell]], Lines] = {}
    for each in packed[:_MOST_GRIDS]:
        aligned = _align(each, packed)
        for grid in aligned, [*zip(*aligned, strict=True)]:
            if len(grid[0]) > 1 and len(grid) * len(grid[0]) <= 4 * _cover(each):
                grids.setdefault(frozenset(map(frozenset, grid)), grid)
    return [*grids.values()][:_MOST_GRIDS]


def _size(line: Line) -> int:
    return sum(map(len, line))


def _cover(lines: Lines) -> int:
    return sum(map(_size, lines))


def _is_telling(lines: Lines, inputs: int) -> bool:
    """Short lines fit together by chance, but then they leave gaps."""
    is_short = max(map(len, lines)) < _LONG
    return _cover(lines) >= (_FULL_COVER if is_short else _LEAST_COVER) * inputs


def _lines(expressions: list[Expression], order: dict[int, int]) -> Iterator[Line]:
    cells: list[Cell | None] = []  # by expression; None if it depends on more inputs
    for at, each in enumerate(paced(expressions)):
        below = [cells[child[0]] for child in each.children]
        known = [cell for cell in below if cell is not None]
        inputs = {x for cell in known for x in cell}
        is_small = len(known) == len(below) and len(inputs) <= _WIDEST_CELL
        if each.operation == Operation.INPUT:
            cells.append((at,))
        elif is_small and each.operation != Operation.CELL:
            cells.append(tuple(sorted(inputs, key=order.__getitem__)))
        else:
            cells.append(None)
        if len(known) == len(below) > 2 and each.operation != Operation.ELEMENT:
            line = sorted({*known} - {()}, key=lambda cell: order[cell[0]])
            if len(line) > 2 and len(inputs) == len(line) * len(line[0]) == _size(tuple(line)):
                yield tuple(line)
    yield from _alike(expressions, order)


def _alike(expressions: list[Expression], order: dict[int, int]) -> Iterator[Line]:
    """The inputs that have most of one range, whatever constraints list them."""
    classes: dict[tuple[int, int], list[int]] = {}
    for x in paced(sorted(order, key=lambda x: expressions[x].lo - expressions[x].hi)):
        lo, hi = expressions[x].lo, expressions[x].hi
        last = [*islice(reversed(classes), _MOST_OPEN)]
        wider = [(a, b) for a, b in last if a <= lo <= hi <= b and 4 * (hi - lo) >= 3 * (b - a)]
        classes.setdefault(wider[-1] if wider else (lo, hi), []).append(x)
    for members in classes.values():
        if len(members) > 2:
            yield tuple([(x,) for x in sorted(members, key=order.__getitem__)])


def _without_windows(lines: Lines) -> Lines:
    """Those that slide along a sequence only cut it into arbitrary pieces."""
    heads, tails = {line[:-1] for line in paced(lines)}, {line[1:] for line in paced(lines)}
    return [line for line in paced(lines) if line[1:] not in heads and line[:-1] not in tails]


def _pack(lines: Lines, order: dict[int, int]) -> list[Lines]:
    """First fit, among lines of about one length."""
    grids: list[tuple[Lines, set[int]]] = []
    for line in paced(lines):
        inputs = [x for cell in line for x in cell]
        for members, taken in grids[-_MOST_OPEN:]:
            is_alike = len(line[0]) == len(members[0][0]) and 2 * len(line) > len(members[0])
            if is_alike and taken.isdisjoint(inputs):
                members.append(line)
                taken.update(inputs)
                break
        else:
            grids.append(([line], set(inputs)))
    return [sorted(members, key=lambda line: order[line[0][0]]) for members, _ in grids]


def _align(lines: Lines, others: list[Lines]) -> Lines:
    """A fixed variable leaves no trace in a line. The lines that cross it show where it was."""
    length = max(map(len, lines))
    for crossing in others if min(map(len, lines)) < length else ():
        places = {x: at for at, line in enumerate(crossing) for cell in paced(line) for x in cell}
        placed = [{places.get(cell[0]): cell for cell in line} for line in paced(lines)]
        if all(
            len(p) == len(line) and None not in p for p, line in zip(placed, lines, strict=True)
        ):
            if len(lines) * len(crossing) <= 4 * _cover(lines):
                return [tuple([p.get(at, ()) for at in range(len(crossing))]) for p in placed]
    return [line + ((),) * (length - len(line)) for line in lines]
