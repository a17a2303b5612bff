"""array[index] = result, in one or two dimensions. An index out of range makes it false.

FlatZinc's own forms count from 1. The `pysolver_` forms are told the first index, and take a
matrix row by row. The other `element_` modules hold the clauses and the filters.
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.builtins.element_encodings import (
    choices,
    flat_index,
    post_constants,
    post_literals,
    reachable,
)
from fzn_solver.constraints.builtins.element_filters import post_variables
from fzn_solver.constraints.builtins.element_matrix import Lookup
from fzn_solver.constraints.builtins.element_tables import Tables, is_too_wide
from fzn_solver.constraints.builtins.functional import Interval, ends, function, rearranged
from fzn_solver.constraints.definition import (
    BOOLS,
    FALSE,
    INT,
    INTS,
    LIT,
    LITS,
    TRUE,
    VAR,
    VARS,
    Constraint,
    Linear,
    Span,
    Type,
    require,
)
from fzn_solver.lp.relaxer import MOST_TERMS, Relaxer
from fzn_solver.model.items import Ref
from fzn_solver.model.structure import Cell, Element, Operand, constant
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_solver.constraints.poster import Poster
    from fzn_solver.model.normal import NormalModel

_MOST_PICKS = 64  # cells of variables that get an auxiliary column each
_MOST_CASES = 32  # that get big-M rows of their own


def entry_of(index: int, first: int, array: list[int]) -> int | None:
    return array[index - first] if 0 <= index - first < len(array) else None


def cell_of(row: int, column: int, top: int, left: int, width: int, array: list[int]) -> int | None:
    if row < top or not 0 <= column - left < width:
        return None
    return entry_of((row - top) * width + column, left, array)


def _height(width: int, array: list[Any]) -> int:
    return len(array) // width if width > 0 else 0


def _image(*operands: Any) -> Interval:
    """The hull of the array, which holds constants or spans."""
    array = operands[-1] or [0]
    if isinstance(array[0], Span):
        array = [end for span in array for end in ends(span)]
    return min(array), max(array)


def index_bounds(index: Span, first: int, array: list[Any], result: Span) -> None:
    index.supply(first, first + max(len(array) - 1, 0))


def cell_bounds(
    row: Span, column: Span, top: int, left: int, width: int, array: list[Any], result: Span
) -> None:
    row.supply(top, top + max(_height(width, array) - 1, 0))
    column.supply(left, left + max(width - 1, 0))


def _within(index: object, first: int, count: int) -> list[list[Linear]]:
    return [[Linear([-1], [index], "<=", -first)], [Linear([1], [index], "<=", first + count - 1)]]


def _entry_pieces(
    index: object, first: int, array: list[Any], result: object
) -> list[list[Linear]]:
    return _cell_pieces(0, index, 0, first, len(array), array, result)


def _cell_pieces(
    row: object, column: object, top: int, left: int, width: int, array: list[Any], result: object
) -> list[list[Linear]]:
    picks = [
        [
            Linear([1], [row], "!=", top + at // width),
            Linear([1], [column], "!=", left + at % width),
            Linear([1, -1], [cell, result], "=", 0),
        ]
        for at, cell in enumerate(array if width else [])
    ]
    return [*_within(row, top, _height(width, array)), *_within(column, left, width), *picks]


def _selection(index: Operand, first: int, array: list[Any], result: Operand) -> Element:
    return Element(result, index, first, [*map(_operand, paced(array))])


def _operand(entry: Operand | int) -> Operand:
    return entry if isinstance(entry, tuple) else constant(int(entry))


def relax_entry(
    rows: Relaxer, index: Operand, first: int, array: list[Any], result: Operand
) -> None:
    if (core := rows.core(index)) is not None:
        _relax_by_core(rows, index, core, dict(enumerate(array, first)), result)
    if (truths := rows.cases(index)) is None:
        return
    picks = [(at - first, truth) for at, truth in truths.items() if 0 <= at - first < len(array)]
    if len(picks) < len(truths):
        rows.equal([(1, truth) for _, truth in picks], 1)
    relax_choice(rows, result, [(_operand(array[at]), truth) for at, truth in picks])


def _relax_by_core(
    rows: Relaxer, index: Operand, core: dict[int, Operand], array: dict[int, Any], result: Operand
) -> None:
    """Any other index gives at least the least of the other entries."""
    values = [value for value in rows.values(index) if value in array]
    rows.charge(len(values) // 8)
    floors = {value: rows.range(_operand(array[value]))[0] for value in values}
    rest = min([floors[value] for value in values if value not in core], default=0)
    savings = [(floors[value] - rest, truth) for value, truth in core.items() if value in floors]
    rows.at_most([(-1, result), *savings], -rest)


def relax_choice(rows: Relaxer, result: Operand, cases: list[tuple[Operand, Operand]]) -> None:
    """The result is the item whose truth holds."""
    if not any(item[0] for item, _ in cases):
        rows.select(result, [(item[2], truth) for item, truth in cases])
        return
    lo, hi = rows.range(result)
    ends = [(*rows.range(item), truth) for item, truth in cases]
    rows.at_most([(-1, result), *[(max(least, lo), truth) for least, _, truth in ends]], 0)
    rows.at_most([(1, result), *[(-min(most, hi), truth) for _, most, truth in ends]], 0)
    for (item, truth), (least, most, _) in zip(cases, ends, strict=True):
        picked = rows.under(truth)
        if least < lo:
            picked.at_most([(-1, item)], -lo)
        if most > hi:
            picked.at_most([(1, item)], hi)
        if hi - lo == 1 or (lo < hi and len(cases) <= _MOST_CASES):
            picked.equal([(1, result), (-1, item)], 0)


def relax_cell(
    rows: Relaxer,
    row: Operand,
    column: Operand,
    top: int,
    left: int,
    width: int,
    array: list[Any],
    result: Operand,
) -> None:
    across, down = rows.cases(row), rows.cases(column)
    if across is None or down is None or len(across) * len(down) > MOST_TERMS // 3:
        return
    rows.charge(len(across) * len(down))
    cells = {
        (i, j): _operand(array[(i - top) * width + j - left])
        for i in across
        if 0 <= i - top < _height(width, array)
        for j in down
        if 0 <= j - left < width
    }
    is_constant = not any(cell[0] for cell in cells.values())
    if is_constant and row[0] and column[0]:
        from fzn_solver.constraints.extensional.table_rows import relax_tuples

        relax_tuples(rows, [row, column, result], [(*at, cell[2]) for at, cell in cells.items()])
    elif not (row[0] and column[0]) or (len(cells) <= _MOST_PICKS and rows.has_room(len(cells))):
        picks = {(i, j): rows.all_of([[across[i]], [down[j]]]) for i, j in cells}
        rows.equal([(1, pick) for pick in picks.values()], 1)
        for axis, index in enumerate((row, column)) if row[0] and column[0] else ():
            rows.select(index, [(at[axis], pick) for at, pick in picks.items()])
        relax_choice(rows, result, [(cells[at], pick) for at, pick in picks.items()])


def _slice(
    model: NormalModel, index: Any, first: int, array: list[Any], result: Any
) -> list[Any] | None:
    """array[a * x + b] is a slice of the array, indexed by x."""
    if not isinstance(index, Ref) or model.is_held(index.variable):
        return None
    scale, x, offset = model.operand(index.variable)
    lo, hi = model.bounds(x)
    places = range(scale * lo + offset - first, scale * (hi + 1) + offset - first, scale)
    if model.type_of(x) != "int" or not all(0 <= at < len(array) for at in (places[0], places[-1])):
        return None
    return [Ref(x), lo, [array[at] for at in paced(places)], result]


def has_entry(p: Poster, index: int, first: int, array: list[int]) -> int:
    return p.all_of([p.ge(index, first), p.le(index, first + len(array) - 1)])


def has_cell(
    p: Poster, row: int, column: int, top: int, left: int, width: int, array: list[int]
) -> int:
    require_matrix(width, array)
    bottom, right = top + _height(width, array) - 1, left + width - 1
    return p.all_of([p.ge(row, top), p.le(row, bottom), p.ge(column, left), p.le(column, right)])


def require_matrix(width: int, array: list[int]) -> None:
    is_matrix = _height(width, array) * width == len(array)
    require(is_matrix, f"{len(array)} entries do not make rows of {width}")


def _post_filter(
    p: Poster, axes: list[tuple[int, range, int]], array: list[int], corner: int, result: int
) -> bool:
    """False if clauses suit better. An axis is an index, its values, and its step in the array."""
    tables = Tables.of(p)
    is_matrix = all(len(values) > 1 for _, values, _ in axes)
    if not p.is_guarded() and any(is_too_wide(p, index, is_matrix) for index, _, _ in axes):
        from fzn_solver.constraints.builtins.element_bounds import BoundsLookup

        steps = [(index, values[0], step) for index, values, step in axes]
        p.add(BoundsLookup(steps, tables.table(array), corner, result))
        return True
    if not is_matrix or tables.grant_clauses(p, len(axes[0][1]) * len(axes[1][1]), result):
        return False
    lines = [(x, values[0], choices(p, x, values[0], len(values))) for x, values, _ in axes]
    p.add(Lookup(lines, tables.table(array), corner, axes[0][2], result))
    return True


def post_values(p: Poster, index: int, first: int, values: list[int], result: int) -> None:
    if values and is_too_wide(p, index):
        p.bound(index, first, first + len(values) - 1)
        axes = [(p.constant(0), range(1), 0), (index, range(first, first + len(values)), 1)]
        if _post_filter(p, axes, values, 0, result):
            return
    post_constants(p, index, first, values, result)


def post_integers(p: Poster, index: int, first: int, xs: list[int], result: int) -> None:
    first, xs = reachable(p, index, first, xs)
    if all(map(p.is_fixed, xs)):
        post_values(p, index, first, list(map(p.lb, xs)), result)
    else:
        post_variables(p, index, first, xs, result)


def post_truths(p: Poster, index: int, first: int, truths: list[int], result: int) -> None:
    first, truths = reachable(p, index, first, truths)
    post_literals(p, index, first, [TRUE if truth else FALSE for truth in truths], result)


def post_booleans(p: Poster, index: int, first: int, lits: list[int], result: int) -> None:
    first, lits = reachable(p, index, first, lits)
    if p.is_true(result) or p.is_false(result):
        post_literals(p, index, first, lits, result)
    else:
        p.post(ELEMENT, index, first, list(map(p.as_var, lits)), p.as_var(result))


def _vector(kind: str, array: Type, result: Type, post: Callable[..., None]) -> Constraint:
    def simplify(model: NormalModel, *arguments: Any) -> tuple[Constraint, list[Any]] | None:
        sliced = _slice(model, *arguments)
        return None if sliced is None else (vector, sliced)

    vector = function(
        f"pysolver_{kind}_element",
        (VAR, INT, array, result),
        entry_of,
        post,
        _image,
        defined=has_entry,
        operand_bounds=index_bounds,
        simplify=simplify,
        structure=lambda *arguments: [_selection(*arguments)],
        relax=relax_entry,
        is_tight=array != VARS,
        pieces=_entry_pieces,
    )
    return vector


def counted_from_one(vector: Constraint) -> Constraint:
    """FlatZinc's own form of a `pysolver_` element."""
    name = vector.name.replace("pysolver", "array")
    signature = (VAR, *vector.signature[2:])
    return rearranged(name, signature, vector, lambda index, *rest: (index, 1, *rest))


def _matrix(vector: Constraint) -> Constraint:
    def post(
        p: Poster,
        row: int,
        column: int,
        top: int,
        left: int,
        width: int,
        array: list[int],
        result: int,
    ) -> None:
        require_matrix(width, array)
        rows = range(max(p.lb(row), top), min(p.ub(row) + 1, top + _height(width, array)))
        columns = range(max(p.lb(column), left), min(p.ub(column) + 1, left + width))
        if not rows or not columns:
            p.fail()
            return
        p.bound(row, rows[0], rows[-1])
        p.bound(column, columns[0], columns[-1])
        starts = range((rows[0] - top) * width + columns[0] - left, len(array), width)[: len(rows)]
        if vector.signature[2] == INTS:
            axes = [(row, rows, width), (column, columns, 1)]
            if _post_filter(p, axes, array, starts[0], result):
                return
        cells = [cell for start in paced(starts) for cell in array[start : start + len(columns)]]
        if len(rows) == 1:
            p.post(vector, column, columns[0], cells, result)
        elif len(columns) == 1:
            p.post(vector, row, rows[0], cells, result)
        else:
            p.post(vector, flat_index(p, row, rows, column, columns), 0, cells, result)

    return function(
        f"{vector.name}2d",
        (VAR, VAR, INT, INT, INT, *vector.signature[2:]),
        cell_of,
        post,
        _image,
        defined=has_cell,
        operand_bounds=cell_bounds,
        structure=lambda *arguments: [Cell(arguments[-1], *arguments[:-1])],
        pieces=_cell_pieces,
        relax=relax_cell,
    )


ELEMENT = _vector("var_int", VARS, VAR, post_integers)
_VECTORS = [
    ELEMENT,
    _vector("int", INTS, VAR, post_values),
    _vector("var_bool", LITS, LIT, post_booleans),
    _vector("bool", BOOLS, LIT, post_truths),
]
_FROM_ONE = [counted_from_one(vector) for vector in _VECTORS]

CONSTRAINTS = [
    *_VECTORS,
    *_FROM_ONE,
    *map(_matrix, _VECTORS),
    # In a FlatZinc file every array counts from 1.
    *[form._replace(name=f"{form.name}_nonshifted") for form in _FROM_ONE if "var" in form.name],
]
