cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Lit, Owner
from fzn_solver.native cimport Index

cdef class Listener:
    pass

@cython.final
cdef class Log:
    cdef Domains d
    cdef list listeners
    cdef bint is_heard

    cdef void infer(self, Index propagator, Index first_event, bint consistent) noexcept
    cdef void learn(self, object clause, Owner owner) noexcept
    cdef void delete(self, object clause) noexcept
    cdef void commit(self) noexcept
    cdef object bounds(self, Lit* lits, Index count)
