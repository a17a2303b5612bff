cimport cython

from fzn_solver.native cimport Index, vector

@cython.final
cdef class Incidence:
    cdef vector[Index] scope_starts
    cdef vector[Index] scopes
    cdef vector[Index] use_starts
    cdef vector[Index] uses
