cimport cython

from fzn_solver.native cimport Bits, Index, Value, vector

@cython.final
cdef class Numbering:
    cdef vector[Value] values
    cdef vector[Index] buckets
    cdef Index shift

    # Fibonacci hashing spreads consecutive and evenly spaced values alike.
    cdef inline Index _bucket(self, Value value) noexcept:
        cdef Index at = (<Bits>value * <Bits>0x9E3779B97F4A7C15ULL) >> self.shift
        while self.buckets[at] >= 0 and self.values[self.buckets[at]] != value:
            at = (at + 1) & (self.buckets.size() - 1)
        return at

    cdef inline Index find(self, Value value) noexcept:
        return self.buckets[self._bucket(value)]

    cdef void clear(self) noexcept
    cdef Index number(self, Value value) noexcept
