cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Var
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Cells:
    cdef vector[Var] xs
    cdef Index count
    cdef vector[Value] starts
    cdef Value dense_lo
    cdef Value dense_hi
    cdef vector[Var] least
    cdef vector[Var] most

    cdef inline Value first(self, Index cell) noexcept:
        return self.starts[cell]

    cdef inline Value last(self, Index cell) noexcept:
        return self.starts[cell + 1] - 1

    # The cell of a value; in constant time if the cover is an interval.
    cdef inline Index find(self, Value value) noexcept:
        if self.dense_lo <= value <= self.dense_hi:
            return value - self.dense_lo + 1
        return self._search(value)

    cdef void _append(self, Value start, Var least, Var most) noexcept
    cdef Index _search(self, Value value) noexcept
    cdef Index demand(self, Domains d, Index cell) noexcept
    cdef Index capacity(self, Domains d, Index cell) noexcept
    cdef bint meets(self, Domains d, Var x, Index cell) noexcept
    cdef Index next_met(self, Domains d, Var x, Index cell) noexcept
    cdef void list_met(self, Domains d, Var x, vector[Index]* met) noexcept
    cdef void watch_quotas(self, Domains d) noexcept
