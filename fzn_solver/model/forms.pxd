# The flat records that the normalised model is made of. `forms.pyi` mirrors this file for mypy.

from fzn_solver.native cimport Index, Value

# Twice a 0..1 variable, plus one for its negation. So `literal ^ 1` negates, the constants too.
ctypedef int Literal

cdef enum:
    ALWAYS = -1
    NEVER = -2

cdef enum Form:
    GONE
    ROW          # the sum of `summands` stands in `relation` to `limit`
    CLAUSE       # one of `literals` is true
    CONJUNCTION  # all of them are
    AT_MOST_ONE  # of `literals`; exactly one if the relation is EQUAL
    FLOAT_ROW    # a row whose weights and limit are the bits of doubles
    GLOBAL       # the call `first` of its `home`, whose last argument is any guard

cdef enum Relation:
    AT_MOST
    EQUAL
    DIFFERENT
    LESS  # of floats only

# One constraint: `guard -> body`, or `guard <-> body`. Its place among the items is its id.
cdef struct Item:
    Value limit
    Index first
    Index count
    Literal guard
    Index origin  # the call, in the model as read, that it came from
    char form
    char relation
    char is_reified
    char strength

# A clause that the items imply. Only the engine gets it, as it would hide their structure.
cdef struct Implied:
    Index premise  # an item
    Literal first
    Literal second
    Literal third

cdef struct Summand:
    Value weight
    Index variable

cdef enum ViewKind:
    ITSELF
    AFFINE      # scale * source + offset
    EQUALS      # the truth of source = offset; of its negation if the scale is -1
    AT_LEAST    # likewise of source >= offset
    ELIMINATED  # what the equation, or the reified item, whose id is `source` makes it;
                # the scale is 1 if that was a row, and 0 for a clause

cdef struct View:
    Value scale
    Value offset
    Index source
    char kind

cdef inline Literal positive(Index variable) noexcept:
    return 2 * variable

cdef inline Index variable_of(Literal literal) noexcept:
    return literal >> 1

cdef inline bint is_negative(Literal literal) noexcept:
    return literal & 1

# A row's limit and the sum of its weights stay within this, so its terms add up in 128 bits.
cdef inline Value largest() noexcept:
    return 1LL << 61
