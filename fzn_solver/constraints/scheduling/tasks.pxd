cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Lit, Reason, Var
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Tasks:
    cdef Index count
    cdef Index sign
    cdef vector[Var] starts
    cdef vector[Var] durations
    cdef vector[Var] demands
    cdef vector[Lit] presences
    cdef vector[Value] est
    cdef vector[Value] lst
    cdef vector[Value] length
    cdef vector[Value] height

    cdef inline Value ect(self, Index at) noexcept:
        return self.est[at] + self.length[at]

    cdef inline Value lct(self, Index at) noexcept:
        return self.lst[at] + self.length[at]

    cdef inline void read_task(self, Domains d, Index at) noexcept:
        cdef Var start = self.starts[at] ^ self.sign
        self.length[at] = max(0, d.past_lb(self.durations[at]))
        self.height[at] = d.past_lb(self.demands[at])
        self.est[at] = d.past_lb(start) - self.sign * self.length[at]
        self.lst[at] = d.past_ub(start) - self.sign * self.length[at]

    cdef void watch(self, Domains d, bint tagged) noexcept
    cdef void read(self, Domains d, Index sign) noexcept
    cdef void because_length(self, Domains d, Index at) noexcept
    cdef void because_starts_from(self, Domains d, Index at, Value time) noexcept
    cdef void because_starts_by(self, Domains d, Index at, Value time) noexcept
    cdef bint delay(self, Domains d, Index at, Value time, Reason why) noexcept
