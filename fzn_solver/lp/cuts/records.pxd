# The plain records of cuts. `records.pyi` mirrors this file for mypy.

from fzn_solver.lp.records cimport Column
from fzn_solver.native cimport Index, Wide

cdef enum Origin:
    ABOVE_LOWER  # a column less its lower bound
    BELOW_UPPER
    SLACK        # of a row

cdef struct Item:  # of a knapsack: an integer from zero up
    Wide weight
    Wide gain      # its coefficient in the cut
    double size    # the weight, roughly
    double value   # at the point
    double most
    Index index    # of its column or row
    Origin origin

cdef inline bint is_fixed(Column* column) noexcept:
    return column.root_lo >= column.root_hi

cdef inline bint is_binary(Column* column) noexcept:
    return not column.is_float and column.root_hi - column.root_lo == 1

cdef inline double reach(Column* column) noexcept:
    return max(1.0, -column.root_lo, column.root_hi)

# Of the value at the point from the nearer bound.
cdef inline double distance(Column* column) noexcept:
    return min(column.value - column.root_lo, column.root_hi - column.value)

# Of the value at the point from one bound.
cdef inline double offset(Column* column, bint is_upper) noexcept:
    return column.root_hi - column.value if is_upper else column.value - column.root_lo

cdef inline Wide truncated(double value) noexcept:
    return <Wide>value

cdef inline double roughly(Wide value) noexcept:
    return <double>value

# Rounds down. The divisor is positive.
cdef inline Wide quotient(Wide value, Wide divisor) noexcept:
    cdef Wide result = value // divisor
    return result - (result * divisor > value)
