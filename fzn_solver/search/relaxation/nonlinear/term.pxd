from fzn_solver.lp.programme cimport Programme
from fzn_solver.native cimport Index

cdef double SLACK

cdef class Term:
    cdef void cut(self, Programme lp) noexcept
    cdef void cut_at(self, Programme lp, double* anchor) noexcept
    cdef void blame(self, Programme lp, double* scores) noexcept

cdef double end_of(Programme lp, Index at, double side) noexcept
cdef void require_end(Programme lp, Index at, double side) noexcept
cdef double weigh(Programme lp, Index at, double miss) noexcept
