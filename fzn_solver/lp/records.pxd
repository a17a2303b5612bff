# The plain records of linear programming. `records.pyi` mirrors this file for mypy.

from fzn_solver.engine.records cimport Var
from fzn_solver.native cimport Index, Value

cdef extern from "<math.h>" nogil:
    const double INFINITY
    double ceil(double) noexcept
    double floor(double) noexcept
    double frexp(double, int*) noexcept
    double ldexp(double, int) noexcept
    double sqrt(double) noexcept

cdef struct Entry:  # of a sparse vector
    double value
    Index index

cdef struct Pivot:  # one step of a triangular solve, with a run of entries
    double inverse
    Index row
    Index start
    Index end

# Where a variable stands. For the first two it is also the direction in which it can move.
cdef enum Standing:
    AT_UPPER = -1
    AT_LOWER = 1
    BASIC = 0
    FREE = 2  # between its bounds, with a reduced cost of zero

cdef struct Variable:  # of the simplex
    double lo
    double hi
    double value
    double cost
    double reduced
    double weight  # if it is basic: the squared norm of its row of the inverse
    Index standing

cdef enum Ending:
    OPTIMAL
    INFEASIBLE
    UNBOUNDED
    UNFINISHED  # another call carries on
    FAILED
    CUT_OFF     # the optimum is no better than was asked

cdef struct Column:
    double lo       # the present bounds
    double hi
    double root_lo  # those that hold everywhere
    double root_hi
    double value    # at the last optimum
    double offset   # the simplex has (value - offset) / scale
    double scale
    Var var         # NONE until the engine has it
    char is_float
    char is_shed    # fixed, and left out of the simplex's rows

cdef struct Row:  # of the pool: sum <= limit, or =
    double limit
    double length   # Euclidean
    Index start     # its entries
    Index end
    Index first_condition  # it holds only where these bounds do
    Index last_condition
    Index place     # in the simplex, or NONE
    Index age       # the solves for which it has been slack, or the looks that it has survived
    char is_equation
    char is_exact   # integers throughout
    char is_cut

cdef struct Loaded:  # a row of the simplex
    double factor  # by which it is multiplied there
    double limit   # as the simplex has it
    Index row      # in the pool

cdef struct Premise:  # var >= bound
    double slope  # weakening it costs no more than this for each unit,
    double rise   # and dropping it no more than this
    Value bound
    Var var
    char is_float

cdef struct Conclusion:  # var <= bound; a failure if the variable is ZERO
    double slope  # each unit beyond the bound violates the inequality by this much at least,
    double spare  # and the first value that is excluded by this much
    Value bound
    Var var
    Index proof
    char is_float

cdef struct Proof:  # where its premises and conclusions end
    Index premises
    Index conclusions
    char is_sorted
