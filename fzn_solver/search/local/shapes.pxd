# The records that describe moves. `shapes.pyi` mirrors this file for mypy.

from fzn_solver.native cimport Index, vector

cdef enum Shape:
    CHANGE       # one input, at random
    DESCEND      # one that a walk finds, from a violation or else from the objective
    SWAP         # two cells of a line
    REVERSE
    ROTATE
    RELABEL      # two values, all along a line
    CROSS        # one cell of a line, with the same of another
    CROSS_BLOCK
    CROSS_ALL

# The ranks of constraints.
cdef enum:
    RIGID  # an equation, or the one all_different of its items
    CLASH  # of two inputs, or in an all_different that overlaps others
    LOOSE

# A neighbourhood: a shape in one grid, and the highest rank of a constraint that it then repairs.
cdef struct Neighbourhood:
    Shape shape
    Index grid
    Index reach

# Lines of `length` cells, each of which has `width` inputs or else as many times NONE.
cdef struct Grid:
    vector[Index] inputs
    vector[Index] places  # by node, in `inputs`
    Index lines
    Index length
    Index width
