cimport cython

from fzn_solver.native cimport Value, vector

@cython.final
cdef class Table:
    cdef vector[Value] values
    cdef list source
