# The engine's plain records. `records.pyi` mirrors this file for mypy.

from fzn_solver.model.terms cimport Range
from fzn_solver.native cimport Index, Value, Wide, vector

# A variable `x` and its negation `x ^ 1` are neighbours, and so are a literal and its negation.
ctypedef int Var
ctypedef int Lit
# A `ReasonKind` in the low three bits, and the kind's data above them.
ctypedef long long Reason

cdef enum:
    ZERO = 0       # the variable that is always 0
    FALSE = 0      # the literal ZERO >= 1
    TRUE = 1
    NONE = -1      # no literal, event, variable or reason
    NOW = 0x7FFFFFFF  # the moment after every event
    UNTESTED = -2  # from `Propagator.refute`: try the filter instead

cdef enum ReasonKind:
    DECISION  # or a fact at the root
    LITERAL   # the one premise
    CLAUSE    # its place in the arena
    EAGER     # a run of `Trail.premises`
    FOLLOW    # the same, but the first is a variable and the offset at which this one follows it
    LAZY      # a flag for "needs the guard", the propagator and its payload
    CHANNEL   # between a variable and its value literals
    EDGE      # in `Trail.premises`: why a value went, and the bound that was at that value

cdef enum Priority:
    CHEAP      # constant time
    LINEAR
    COSTLY     # sorts, or walks domains
    EXPENSIVE  # matchings, flows

cdef enum Activity:
    IDLE
    QUEUED
    RETIRED

cdef enum Status:
    FIXPOINT
    CONFLICT
    PAUSED

# Subscription tags below zero; those from zero up are reported in `Propagator.changed`.
cdef enum:
    UNTAGGED = -1
    GUARD_TAG = -2
    WEIGHT_TAG = -3

# A clause in the arena is this header followed by its literals.
cdef enum:
    SIZE
    LBD      # the number of levels in a learnt clause; 0 for a clause of the model
    ACTIVITY  # the bits of a float
    RESUME    # where the last search for a new watch ended
    HEADER

cdef struct Bound:  # var >= value
    Var var
    Value value

cdef struct State:
    Value lb
    Index event  # the latest that raised lb
    Index link   # a Boolean's literal, or the complement of an integer's place in `ints`

cdef struct Event:
    Value old
    Reason why
    Var var
    Index previous  # for the same variable
    Index level
    Index mark      # scratch for the analysis

cdef struct Level:  # sizes when the level was opened
    Index events
    Index cells
    Index premises

cdef struct Cell:
    Value* address
    Value old

cdef struct Step:
    Value value
    Lit lit

cdef struct Subscription:
    Value weight
    Index propagator
    Index tag

# What a variable that is not a Boolean needs, in terms of its positive sign.
cdef struct IntInfo:
    vector[Step] order_encoding   # the literals x >= value, ascending
    Index first_open      # the order encoding is true before this
    Index first_false
    vector[Range] ranges  # the declared domain; empty when it is one interval
    vector[Step] values   # the literals x = value, ascending
    bint encoded          # every value of the domain has its literal
    bint lags             # above the root, a bound leaves the value literals that it passes open
    bint dense            # `values` has an entry for every integer that it spans,
    Value first_value     # from this one
    vector[Subscription] on_fix
    vector[Subscription] on_hole

cdef struct Watch:
    Lit blocker
    Index clause  # NONE for a binary clause, whose other literal is the blocker

cdef struct Slot:  # what waking a propagator needs, without touching the object
    void* propagator
    Value slack      # lowered by weighted subscriptions,
    Value threshold  # which wake the filter only once it is below this
    Lit guard
    unsigned short cost
    unsigned char priority
    unsigned char activity

cdef struct Link:  # scale * target >= gain * source + offset
    Var source
    Value scale
    Value gain
    Wide offset

cdef inline Index run_length(Reason why) noexcept:  # of an EAGER or FOLLOW reason
    return <unsigned int>why >> 3

cdef inline Index propagator_of(Reason why) noexcept:  # of a LAZY reason
    return <unsigned int>why >> 4
