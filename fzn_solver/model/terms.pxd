# The flat records that a model is made of. `terms.pyi` mirrors this file for mypy.

from libc.string cimport memcpy

from fzn_solver.native cimport Index, Value

cdef enum Kind:
    BOOL      # value: 0 or 1
    INT       # value: the integer
    FLOAT     # value: the bits of the double
    SET       # value: index of the first of `size` ranges; they ascend and do not touch
    VARIABLE  # value: index of the variable
    ARRAY     # value: index of the first of `size` terms
    OTHER     # a string or a set of floats; value: index into `Model.objects`

cdef struct Term:
    Kind kind
    Index size
    Value value

cdef struct Range:
    Value lo
    Value hi

cdef struct Variable:
    Value lo          # lo > hi: the domain is empty
    Value hi
    Value offset      # of the declaration in the source
    Index first_range
    Index ranges      # 0 unless the domain has holes
    Kind kind         # BOOL, INT, FLOAT or SET
    char unbounded    # declared as `var int`; lo and hi mean nothing
    char introduced
    char defined

cdef enum Strength:
    DEFAULT_STRENGTH
    VALUE_STRENGTH
    BOUNDS_STRENGTH
    DOMAIN_STRENGTH

cdef struct Call:
    Value offset      # of the constraint's name in the source
    Index name        # index into `Model.predicates`
    Index first       # index of the first of `arity` terms
    Index arity
    Strength strength

cdef inline double float_of(Value bits) noexcept nogil:
    cdef double number
    memcpy(&number, &bits, sizeof(number))
    return number

cdef inline Value bits_of(double number) noexcept nogil:
    cdef Value bits
    memcpy(&bits, &number, sizeof(bits))
    return bits
