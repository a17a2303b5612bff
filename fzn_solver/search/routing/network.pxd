cimport cython

from fzn_solver.native cimport Index, vector
from fzn_solver.search.routing.records cimport Entry, Mark, Partner, Step

@cython.final
cdef class Network:
    cdef object problem
    cdef list tables
    cdef Index side
    cdef Index most_quantities
    cdef double guidance
    cdef bint has_marked_sums
    cdef bint has_partners
    cdef double* lengths
    cdef vector[Index] customers
    cdef vector[char] is_optional
    cdef vector[vector[Index]] neighbours
    cdef vector[vector[Partner]] partners
    cdef vector[Index] layers
    cdef vector[Index] starts
    cdef vector[Index] ends
    cdef vector[Index] span_quantities
    cdef vector[Index] span_sums
    cdef vector[double*] costs
    cdef vector[char*] is_open
    cdef vector[vector[Step*]] steps
    cdef vector[vector[vector[Mark]]] marks
    cdef vector[vector[Index]] leg_sums
    cdef vector[vector[double*]] leg_weights
    cdef vector[vector[vector[Entry]]] visit_weights
    cdef vector[double] least
    cdef vector[double] most
    cdef vector[vector[Mark]] sum_marks
    cdef vector[double] term_weights
    cdef vector[double] term_floors
    cdef vector[char] is_peak

    cdef double* _address(self, object table) except NULL
