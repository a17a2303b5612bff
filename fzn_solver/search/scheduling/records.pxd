# The flat records of a scheduling problem. `records.pyi` mirrors this file for mypy.

from fzn_solver.native cimport Index, Value

cdef extern from "<math.h>" nogil:
    double log(double)
    double sqrt(double)

# Each pair of `first_` and `end_` is a range of one of the problem's arrays.
cdef struct FlatMode:
    Value release
    Value deadline
    Value period
    Value phase  # where the period of the closed stretches begins
    Value begin  # the offsets between which it uses resources
    Value end
    double cost
    double work  # the time that it takes of whole resources
    Index first_use
    Index end_machine  # machines come first
    Index end_use
    Index first_pause
    Index end_pause
    Index end_closed  # these follow the pauses
    Index first_spending
    Index end_spending

cdef struct FlatUse:
    Value begin
    Value end
    Value demand
    Index task
    Index resource
    Index slot  # its row and column among the machine's set-up times

cdef struct FlatResource:
    Value capacity
    Value longest_setup
    Value first_setup
    Index slots

# The lag is at `base + own_stride * mode[task] + other_stride * mode[other]`.
cdef struct FlatArc:
    Value base
    Index other
    Index own_stride
    Index other_stride

cdef struct FlatPiece:
    Value since
    Value until
    Value time
    double value
    double slope

cdef struct Stretch:
    Value begin
    Value end
    Value amount

cdef struct Totals:
    double cost
    double lateness
    double excess
    double broken_lags
    double squared_loads
    double setup_time
    double centre  # of all the work, in time
