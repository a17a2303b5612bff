cimport cython

from fzn_solver.native cimport Index, Value, Wide, vector

cdef Wide unreached() noexcept

@cython.final
cdef class MinCostFlow:
    cdef readonly Wide total
    cdef vector[Index] heads
    cdef vector[Index] rooms
    cdef vector[Wide] costs
    cdef vector[Index] places
    cdef vector[vector[Index]] leaving
    cdef vector[Index] excesses
    cdef vector[Wide] potentials
    cdef vector[Wide] distances
    cdef vector[Index] parents
    cdef vector[Index] labelled
    cdef vector[Index] settled
    cdef vector[Index] heap
    cdef vector[Wide] keys
    cdef bint is_centred

    cdef inline Index tail(self, Index arc) noexcept:
        return self.heads[arc ^ 1]

    cdef inline bint is_open(self, Index arc) noexcept:
        return self.places[arc] >= 0

    cdef inline Wide reduced_cost(self, Index arc) noexcept:
        return self.costs[arc] + self.potentials[self.tail(arc)] - self.potentials[self.heads[arc]]

    cpdef Index carried(self, Index arc) noexcept
    cpdef void open(self, Index arc) noexcept
    cpdef void close(self, Index arc) noexcept
    cpdef void refit(self, Index terminal) noexcept
    cpdef bint repair(self) noexcept
    cdef void centre(self, Index origin) noexcept
    cdef void measure(self, Index source, Wide radius, bint backward) noexcept
    cdef void _push(self, Index arc, Index amount) noexcept
    cdef void _augment(self, Index source, Index target) noexcept
    cdef void _forget(self) noexcept
    cdef void _label(self, Index node, Wide distance) noexcept
    cdef Index _search(self, Wide radius, bint backward) noexcept
    cdef void _enqueue(self, Index node) noexcept
    cdef Index _nearest(self) noexcept
    cdef void _drop_top(self) noexcept
