cimport cython

from fzn_solver.budget.system cimport Text
from fzn_solver.native cimport Value

@cython.final
cdef class Gauge:
    cdef Value limit, machine, group, addresses, data
    cdef Value first_size, wanted
    cdef bint is_guest
    cdef double next_census, next_inquiry
    cdef list texts
    cdef Text statistics, anonymous, shared
    cdef Text over_limit, over_machine, over_group, over_addresses
    cdef readonly Value resident

    cdef Text _keep(self, str text) except NULL
    cdef Text shortage(self) noexcept nogil
    cdef Text _system_shortage(self, Value total) noexcept nogil
    cdef bint _lacks_addresses(self, Text status) noexcept nogil
    cdef void _fit_followers(self) noexcept nogil

cpdef Value resident_memory() noexcept nogil
cpdef Value peak_memory() noexcept nogil
