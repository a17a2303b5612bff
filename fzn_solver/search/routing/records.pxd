# The flat records of the routing heuristic. `records.pyi` mirrors this file for mypy.

from fzn_solver.native cimport Index

cdef extern from "<cmath>" namespace "std" nogil:
    double exp(double) noexcept
    double log(double) noexcept
    double floor(double) noexcept

cdef enum:
    NOWHERE = -1

cdef enum FactKind:
    AT_MOST    # of the operands, each a weight and a variable, against the limit
    EQUAL
    DIFFERENT
    LOOKUP     # result, row, column; the indices count from 0
    PRODUCT    # result, factors
    MAXIMUM    # result, items

cdef struct Operand:
    double scale
    double offset
    Index variable

cdef struct Fact:
    double limit
    Index first  # of the operands
    Index count
    Index first_item
    Index width
    Index height
    Index guard  # a signed variable that is at its upper bound if the fact holds, or NOWHERE
    char kind
    char is_reified

cdef struct Difference:  # head >= tail + gap, of signed variables; the tail may be NOWHERE, for 0
    double gap
    Index tail
    Index head

cdef struct Entry:
    double value
    Index index

cdef struct Fixing:
    double value
    Index leg
    Index depth  # the inferences that came before it

cdef struct Step:  # of a quantity along a leg
    double transit
    double floor
    double ceiling

cdef struct Mark:
    double scale
    double offset
    Index term

cdef enum Bond:
    TOGETHER
    APART
    BEFORE
    AFTER

cdef struct Partner:
    Index place
    Index bond

cdef struct Spot:  # for a customer, behind the stop of that rank
    double price
    Index route
    Index rank

cdef inline double excess(double value, double limit) noexcept:
    return value - limit if value > limit else 0.0

# The value at the head of a leg. What passes the ceiling is paid for and forgotten.
cdef inline double arrival(Step* step, double value) noexcept:
    cdef double carried = min(value, step.ceiling) + step.transit
    return max(carried, step.floor)

# The most that the tail can have without causing more excess, if `latest` is that of the head.
cdef inline double deadline(Step* step, double latest) noexcept:
    cdef double carried = max(latest, step.floor) - step.transit
    return min(carried, step.ceiling)

# The excess that arises where a leg joins two parts of a route.
cdef inline double warp(Step* step, double earliest, double latest) noexcept:
    return excess(step.floor, latest) + excess(earliest, deadline(step, latest))
