"""One deliberate fault for each check of the sanitized build. Every function is called with 1."""

import cython
from cython.cimports.fzn_solver.native import Index, Value, Wide, vector


@cython.cclass
class Cell:
    value: Value


def write_after_free(one: Index):
    values: vector[Value] = vector[Value]()
    values.resize(one)
    first = values.data()
    values.resize(1000 * one)
    first[0] = 0


def read_a_dead_object(one: Index):
    cell: Cell = Cell()
    value = cython.address(cell.value)
    cell = None
    return value[one - 1]


def index_past_the_size(one: Index):
    values: vector[Value] = vector[Value]()
    values.reserve(8)
    values.resize(one)
    return values[one]


def point_past_the_size(one: Index):
    values: vector[Value] = vector[Value]()
    values.reserve(8)
    values.resize(one)
    return values.data()[one]


def overflow(one: Value):
    return (one << 62) + (one << 62)


def overflow_wide(one: Value):
    large: Wide = cython.cast(Wide, one) << 64
    return large * large > 0


def cast_a_huge_float(one: cython.double):
    return cython.cast(Value, one * 1e30)
