from fzn_solver.model.model cimport Model
from fzn_solver.model.terms cimport Call, Kind, Term
from fzn_solver.native cimport Index, Value, vector

cdef class Signature:
    cdef readonly object form
    cdef readonly object constraint
    cdef readonly Index context
    cdef readonly bint is_global
    cdef vector[Kind] kinds
    cdef vector[char] variables
    cdef vector[char] arrays

cdef class Converter:
    cdef Model model
    cdef dict long_arrays

    cdef object variable(self, Index index, Kind kind)
    cdef object constant(self, Value value, Kind kind)
    cdef object constant_set(self, members)
    cdef tuple convert(self, Call call, Signature signature, Index count)
    cdef object argument(self, Call call, Signature signature, Index at)
    cdef object _scalar(self, Term term, Kind kind, bint is_variable)
    cdef object _float_set(self, Term term)
