# What presolve knows of a call. `shapes.pyi` mirrors this file for mypy.

from fzn_solver.model.terms cimport Call
from fzn_solver.native cimport Index, Value

cdef enum Shape:
    GONE
    OPAQUE      # left as it is
    AT_MOST     # the three kinds of linear row
    EQUAL
    UNEQUAL
    CLAUSE      # bool_clause
    ANY         # array_bool_or
    ALL         # array_bool_and
    MAXIMUM
    MINIMUM
    SAME        # bool_eq
    TEST        # another builtin that any well-typed arguments make true or false
    CONVERSION  # bool2int
    FUNCTION    # its last argument is a function of the others
    GLOBAL

cdef enum Context:
    POSTED
    REIFIED
    IMPLIED

cdef struct Role:
    Shape shape
    Context context  # POSTED also where the guard is the constant `true`
    Index family     # the same for all contexts of one constraint
    Index operands   # the number of arguments without the guard
    bint is_strict   # int_lt

# How a variable that has left the model gets its value.
cdef struct Definition:
    Index variable
    Index source     # the variable that it equals, or -1 if `call` defines it
    Call call
    Role role

# No rule touches a number beyond this, nor a row whose terms can add up to more.
cdef inline Value largest() noexcept:
    return 1LL << 40
