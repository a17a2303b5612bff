"""table(xs, cells): `xs` equals one of the rows, which are given one after another.

Every way of posting it is domain consistent:

two columns                     a support clause for each value       encodings.py
a few isolated rows forbidden   a clause for each of them
small                           the clauses of its reduced diagram    paths.py
large, one of many, or `domain` a compact table                       row_filter.py

The negative table is the complement of the diagram.
"""

from __future__ import annotations

from itertools import product
from math import prod

from fzn_solver.budget.steps import paced, spend
from fzn_solver.constraints.definition import (
    BOOLS,
    FALSE,
    INTS,
    LITS,
    VARS,
    Constraint,
    Type,
    require,
)
from fzn_solver.constraints.encodings import confine, encode_rows, possible_rows
from fzn_solver.constraints.extensional.graph import Arc, Graph, symbols_of, unfold
from fzn_solver.constraints.extensional.paths import path_constraint, post_no_path, post_path
from fzn_solver.constraints.extensional.row_filter import RowFilter
from fzn_solver.lp.relaxer import MOST_TERMS, Relaxer
from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import Operand, Tuples
from fzn_solver.standard import TYPE_CHECKING, Callable, Iterator, Sequence, partial

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

Row = tuple[int, ...]

_MOST_ENCODED_CELLS = 20_000
LONG_TABLE = 2000  # cells
MANY_CELLS = 200_000  # in all long tables, after which the others are compact tables


def is_row(values: list[int], cells: list[int]) -> bool:
    return tuple(values) in _rows(cells, len(values))


def matches_row(occurs: list[int], values: list[int], given: list[int], cells: list[int]) -> bool:
    """The optional table, where an absent variable or cell matches anything."""
    width = len(values)
    return any(
        all(not (occurs[at] and known[at]) or values[at] == row[at] for at in range(width))
        for known, row in zip(_rows(given, width), _rows(cells, width), strict=True)
    )


def _rows(cells: list[int], width: int) -> Iterator[Row]:
    is_whole = len(cells) % width == 0 if width else not cells
    require(is_whole, f"{len(cells)} cells do not make rows of {width}")
    return zip(*[iter(cells)] * width, strict=True)


class _Shared:
    """What the long tables of one engine have in common. The loader gives each use of a long array
    the same list."""

    def __init__(self) -> None:
        self.encoded_cells = 0
        self._layouts: dict[object, tuple[list[int], list[list[int]], list[list[int]]]] = {}

    def layout(
        self, p: Poster, xs: list[int], cells: list[int]
    ) -> tuple[list[list[int]], list[list[int]]]:
        """Of the possible rows: each column's values, and its cells as places among them."""
        key = id(cells), *[tuple(p.values(x)) for x in xs]
        if key not in self._layouts:
            rows = sorted(possible_rows(p, xs, _rows(cells, len(xs))))
            self._layouts[key] = cells, *_numbered(rows)  # the list lives, so its id is its own
        return self._layouts[key][1:]


def _post_shared(p: Poster, xs: list[int], cells: list[int]) -> bool:
    """False unless the model has so many long tables that they must share their preparation."""
    if len(cells) < LONG_TABLE or p.is_guarded():
        return False
    shared: _Shared = p.shared.families.setdefault(_Shared, _Shared())
    shared.encoded_cells += len(cells)
    if shared.encoded_cells <= MANY_CELLS or len({x >> 1 for x in xs}) < len(xs):
        return False
    if max(map(p.size, xs)) > len(cells):
        return False
    values, columns = shared.layout(p, xs, cells)
    if not columns:
        p.fail()
        return True
    for x, allowed in zip(xs, values, strict=True):
        p.restrict(x, IntSet.of(allowed))
        p.encode(x, len(allowed))
    symbols = [[*[p.eq(x, v) for v in own], FALSE] for x, own in zip(xs, values, strict=True)]
    p.post(_ROWS, [lit for lits in symbols for lit in lits], symbols, columns)
    return True


def post_table(p: Poster, xs: list[int], cells: list[int]) -> None:
    if len(xs) > 2 and _post_shared(p, xs, cells):
        return
    xs, rows = _open_part(p, xs, cells)
    while rows and not p.is_guarded() and not confine(p, xs, rows) and not p.engine.failed:
        xs, rows = _open_part(p, xs, [cell for row in paced(rows) for cell in row])
    if not rows or p.engine.failed:
        p.fail()
        return
    if len(xs) == 2 and not p.is_guarded():
        encode_rows(p, xs, rows)
        return
    forbidden = prod(p.size(x) for x in xs) - len(rows)
    if forbidden == 0:
        return
    if p.has_domain_strength() or len(rows) * len(xs) > _MOST_ENCODED_CELLS:
        symbols, columns = _columns(p, xs, sorted(rows))
        p.post(_ROWS, [lit for lits in symbols for lit in lits], symbols, columns)
    elif forbidden > len(rows) or not _forbid_isolated(p, xs, _other_rows(p, xs, rows)):
        post_path(p, _diagram(p, xs, rows))


def post_negative_table(p: Poster, xs: list[int], cells: list[int]) -> None:
    xs, rows = _open_part(p, xs, cells)
    if not _forbid_isolated(p, xs, rows):
        post_no_path(p, _diagram(p, xs, rows))


def _open_part(p: Poster, xs: list[int], cells: list[int]) -> tuple[list[int], list[Row]]:
    """The possible rows, over one column for each variable that is not fixed."""
    rows = possible_rows(p, xs, _rows(cells, len(xs)))
    kept = list({x >> 1: at for at, x in enumerate(xs) if not p.is_fixed(x)}.values())
    if len(kept) == len(xs):
        return xs, rows
    return [xs[at] for at in kept], [tuple([row[at] for at in kept]) for row in paced(rows)]


def _other_rows(p: Poster, xs: list[int], rows: list[Row]) -> list[Row]:
    allowed = set(rows)
    return [row for row in product(*map(p.values, xs)) if row not in allowed]


def _forbid_isolated(p: Poster, xs: list[int], rows: list[Row]) -> bool:
    """Post a clause against each row, if that is domain consistent: no two are neighbours."""
    for at in range(len(xs) if len(rows) > 1 else 0):
        spend(len(rows) * len(xs))
        if len({row[:at] + row[at + 1 :] for row in rows}) < len(rows):
            return False
    for row in rows:
        p.clause([p.eq(x, value) ^ 1 for x, value in zip(xs, row, strict=True)])
    return True


def _columns(p: Poster, xs: list[int], rows: list[Row]) -> tuple[list[list[int]], list[list[int]]]:
    """The symbols of each column, and its cells as places among them."""
    values, columns = _numbered(rows)
    return [_value_symbols(p, x, own) for x, own in zip(xs, values, strict=True)], columns


def _numbered(rows: list[Row]) -> tuple[list[list[int]], list[list[int]]]:
    """The values of each column, and its cells as places among them."""
    values, columns = [], []
    for column in zip(*rows, strict=True):
        places = {value: at for at, value in enumerate(sorted(set(column)))}
        values.append(list(places))
        columns.append([places[value] for value in paced(column)])
    return values, columns


def _value_symbols(p: Poster, x: int, values: list[int]) -> list[int]:
    """A symbol for each of the ascending values, and a last one for all the others."""
    rest = symbols_of(p, x, [IntSet.of(values)])[1] if len(values) < p.size(x) else FALSE
    return [*[p.eq(x, value) for value in values], rest]


def _diagram(p: Poster, xs: list[int], rows: list[Row]) -> Graph | None:
    symbols, columns = _columns(p, xs, rows)
    return _merge_rows(p, symbols, columns, lambda _, cell: (cell,))


def _merge_rows(
    p: Poster,
    symbols: list[list[int]],
    columns: list[list[int]],
    matches: Callable[[int, int], Sequence[int]],
) -> Graph | None:
    """Rows share their beginnings here, and their endings by `unfold`. `matches` takes a column's
    place and a cell, and gives the symbols that the cell allows."""
    nodes = [0] * len(columns[0]) if columns else []
    count = 1
    transitions = []
    for at, column in enumerate(columns):
        children: dict[tuple[int, int], int] = {}
        nodes = [
            children.setdefault(key, len(children))
            for key in zip(paced(nodes), column, strict=True)
        ]
        arcs: list[list[Arc]] = [[] for _ in range(count)]
        for (node, cell), child in paced(children.items()):
            for symbol in paced(matches(at, cell)):
                arcs[node].append((symbol, child, 0))
        transitions.append(arcs)
        count = len(children)
    return unfold(p, symbols, transitions, 0, range(count))


def optional_graph(
    p: Poster, occurs: list[int], xs: list[int], given: list[int], cells: list[int]
) -> Graph | None:
    """A column's last symbol is the variable's absence; -1 is an absent cell."""
    require(len(occurs) == len(xs) and len(given) == len(cells), "paired arrays differ in length")
    if next(_rows(cells, len(xs)), None) is None:
        return None
    symbols, columns = [], []
    for at, (present, x) in enumerate(zip(occurs, xs, strict=True)):
        column = list(zip(given[at :: len(xs)], cells[at :: len(xs)], strict=True))
        values = sorted({value for known, value in column if known and p.contains(x, value)})
        places = {value: place for place, value in enumerate(values)}
        lits = [p.all_of([present, lit]) for lit in _value_symbols(p, x, values)]
        symbols.append([*lits, present ^ 1])
        p.unguarded().clause(symbols[-1])  # makes it absent once no value is left to it
        columns.append(
            [places.get(value, len(lits)) if known else -1 for known, value in paced(column)]
        )

    def matches(at: int, cell: int) -> Sequence[int]:
        absent = len(symbols[at]) - 1
        return range(absent + 1) if cell < 0 else (cell, absent)

    return _merge_rows(p, symbols, columns, matches)


def relax_table(rows: Relaxer, xs: list[Operand], cells: list[int], holds: bool = True) -> None:
    from fzn_solver.constraints.extensional.table_rows import relax_forbidden, relax_tuples

    if xs and len(cells) <= MOST_TERMS:
        tuples = [*_rows([*map(int, cells)], len(xs))]
        (relax_tuples if holds else relax_forbidden)(rows, xs, tuples)


def _over_booleans(post: Callable[[Poster, list[int], list[int]], None]) -> Callable[..., None]:
    return lambda p, lits, cells: post(p, [p.as_var(lit) for lit in lits], cells)


def _has_true_row(truths: list[int], symbols: list[list[int]], columns: list[list[int]]) -> bool:
    """What the compact table enforces, over its symbols."""
    unread = iter(truths)
    taken = [[at for at in range(len(lits)) if next(unread)] for lits in symbols]
    if any(len(places) != 1 for places in taken):
        return False
    return tuple(places[0] for places in taken) in zip(*columns, strict=True)


def _add_row_filter(
    p: Poster, _: list[int], symbols: list[list[int]], columns: list[list[int]]
) -> None:
    p.add(RowFilter(symbols, columns))


_ROWS = Constraint("rows", (LITS, Type("matrix"), Type("matrix")), _has_true_row, _add_row_filter)

TABLE = Constraint(
    "pysolver_table_int",
    (VARS, INTS),
    is_row,
    post_table,
    post_negative_table,
    survives_clamping=True,
    structure=lambda xs, cells: [Tuples(xs, cells)],
    relax=relax_table,
    relax_negation=partial(relax_table, holds=False),
)

CONSTRAINTS = [
    TABLE,
    Constraint(
        "pysolver_table_bool",
        (LITS, BOOLS),
        is_row,
        _over_booleans(post_table),
        _over_booleans(post_negative_table),
        structure=TABLE.structure,
        relax=relax_table,
        relax_negation=TABLE.relax_negation,
    ),
    path_constraint(
        "pysolver_table_opt", (LITS, VARS, BOOLS, INTS), matches_row, optional_graph
    )._replace(relax=None),
]
