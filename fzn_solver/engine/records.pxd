# The engine's plain records. `records.pyi` mirrors this file for mypy.

from fzn_solver.model.terms cimport Range
from fzn_solver.native cimport Index, Value, Wide, vector

# A variable `x` and its negation `x ^ 1` are neighbours, and so are a literal and its negation.
ctypedef int Var
ctypedef int Lit
# A `ReasonKind` in the low three bits, and the kind's data above them.
ctypedef long long Reason
# Who answers for a propagator, clause, variable or fact: the id of a constraint, which is its place
# in the normalised model, or one of the justifications below.
ctypedef int Owner

cdef enum:
    DECLARED = -1      # by the model's variables
    SEARCH = -2        # scaffolds, and clauses that exclude what has been seen
    LEARNT = -3
    LOCAL = -4         # learnt in a neighbourhood, and of no use outside it
    IMPORTED = -5      # from another worker
    OBJECTIVE = -6     # only better solutions are wanted
    PROBED = -7
    CORE = -8
    LEMMA = -9         # from the linear relaxation
    CONFINEMENT = -10  # bounds a neighbourhood, or ends it
    LOWEST_OWNER = -10

cdef enum:
    ZERO = 0       # the variable that is always 0
    FALSE = 0      # the literal ZERO >= 1
    TRUE = 1
    NONE = -1      # no literal, event, variable or reason
    NOW = 0x7FFFFFFF  # the moment after every event
    DECISION = 0   # the reason that is GIVEN, and no `fact`
    UNTESTED = -2  # from `Propagator.refute`: try the filter instead

cdef enum ReasonKind:
    GIVEN     # no premises: a DECISION, or a `fact` with its owner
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
    LBD       # of a learnt clause, with its justification; 0 for a clause of the model
    ACTIVITY  # the bits of a float; for a clause of the model, its owner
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
    vector[Subscription] on_decision

cdef struct Watch:
    Lit blocker
    Index clause  # or, if the blocker is all the rest of the clause, a `binary_watch`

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

# Variables and literals

cdef inline Index number_of(Var x) noexcept:  # the same for `x` and its negation
    return x >> 1

cdef inline bint is_negated(Var x) noexcept:  # of a literal too
    return x & 1

cdef inline Var without_sign(Var x) noexcept:
    return x & ~1

cdef inline Value sign_of(Var x) noexcept:
    return 1 - 2 * (x & 1)

cdef inline Index atom_of(Lit lit) noexcept:  # the same for `lit` and its negation
    return lit >> 1

# Reasons. A negative may not be shifted left, so a payload is multiplied.

cdef inline ReasonKind kind_of(Reason why) noexcept:
    return <ReasonKind>(why & 7)

cdef inline Reason with_payload(Reason why, Index payload) noexcept:
    return why | payload * (<Reason>1 << 32)

cdef inline Index payload_of(Reason why) noexcept:  # of a LAZY reason; of a fact, its owner
    return why >> 32

cdef inline Reason fact(Owner owner) noexcept:  # GIVEN, and no DECISION
    return with_payload(GIVEN | 8, owner)

cdef inline Reason reason_at(ReasonKind kind, Index place) noexcept:
    return kind | <Reason>place << 3

cdef inline Index place_of(Reason why) noexcept:  # of a LITERAL, CLAUSE, CHANNEL or EDGE reason
    return why >> 3

cdef inline Reason run_reason(ReasonKind kind, Index start, Index length) noexcept:
    return with_payload(reason_at(kind, length), start)

cdef inline Index run_start(Reason why) noexcept:  # of an EAGER or FOLLOW reason
    return why >> 32

cdef inline Index run_length(Reason why) noexcept:
    return <unsigned int>why >> 3

cdef inline Reason lazy_reason(Index propagator, bint is_guarded) noexcept:  # without its payload
    return LAZY | is_guarded << 3 | <Reason>propagator << 4

cdef inline Index propagator_of(Reason why) noexcept:  # of a LAZY reason
    return <unsigned int>why >> 4

cdef inline bint needs_guard(Reason why) noexcept:
    return why & 8 != 0

# A clause keeps its owner in bits that it has no other use for.

cdef inline Index lbd_word(Index lbd, Owner justification) noexcept:
    return (lbd if lbd < 0xFFFFFF else 0xFFFFFF) | -justification << 24

cdef inline Index lbd_of(Lit* header) noexcept:
    return header[LBD] & 0xFFFFFF

cdef inline Owner clause_owner(Lit* header) noexcept:
    return -(header[LBD] >> 24) if header[LBD] else header[ACTIVITY]

cdef inline Index binary_watch(Owner owner) noexcept:  # below zero, and its own inverse
    return LOWEST_OWNER - 1 - owner
