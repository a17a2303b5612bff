# The flat records of the invariant graph. `records.pyi` mirrors this file for mypy.

from fzn_solver.native cimport Index, Keyed, Value, vector

cdef enum Kind:
    INPUT
    SUM       # of an offset and the terms
    TEST      # whether such a sum lies in `least..most`
    CELL      # the weight of the terms that take the value `least`
    ELEMENT   # the sum of the first term selects among the others
    MAXIMUM
    PRODUCT
    QUOTIENT

# Its value is its function clamped to `lo..hi`, and `need` is what the clamp added: the violation.
cdef struct Node:
    Value sum
    Value need
    Value kept_value  # these three from before the move
    Value kept_sum
    Value kept_need
    Value lo
    Value hi
    double weight     # of a violation by one
    Kind kind
    Index depth       # 0 if no other node reads it
    char is_touched
    char is_queued
    char is_strict    # its violation counts as a breach, and not as a penalty
    Index partner     # of a cell: where the last item to enter came from, or the last to leave went
    Value least
    Value most
    Index first       # its terms
    Index end

# weight * x if `y` is NONE, or else weight * tables[base + x * x_stride + y * y_stride].
# In a cell it stands for `x + base`.
cdef struct Term:
    Value weight
    Value base
    Value least       # of the table
    Value most
    Index x
    Index y
    Index x_stride
    Index y_stride

# A term with a table, as one of its two nodes sees it.
cdef struct Lookup:
    Value weight
    Value base
    Index stride
    Index other
    Index other_stride
    Index reader

# With the value v, a node weighs on the cell `v + shift`, if that is in `first..end - 1`.
cdef struct Load:
    Value weight
    Value shift
    Index first
    Index end

# Whom a change of one node concerns.
cdef struct Readers:
    vector[Keyed] sums              # with the weight
    vector[Lookup] lookups
    vector[Load] loads
    vector[Keyed] selections        # with its position in an element; NONE in a maximum
    vector[vector[Keyed]] by_value  # what each value from `lo` up adds to sums

cdef inline Value size_of(Value value) noexcept:
    return value if value > 0 else -value
