cimport cython

from fzn_solver.lp.records cimport Entry, Pivot
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Lines:
    cdef vector[Index] starts
    cdef vector[Entry] entries

    cdef inline Index count(self) noexcept:
        return self.starts.size() - 1

    cdef inline void push(self, Index index, double value) noexcept:
        cdef Entry* entry = &self.entries.emplace_back()
        entry.value = value
        entry.index = index

    cdef inline void close(self) noexcept:
        self.starts.push_back(self.entries.size())

    cdef void clear(self) noexcept
    cdef void transpose(self, Lines other, Index count) noexcept

@cython.final
cdef class Sweep:
    cdef vector[Pivot] pivots
    cdef vector[Entry] entries

    cdef inline void push(self, Index index, double value) noexcept:
        cdef Entry* entry = &self.entries.emplace_back()
        entry.value = value
        entry.index = index

    cdef void close(self, Index row, double inverse) noexcept
    cdef void truncate(self, Index count) noexcept
    cdef Value scatter(self, double* x) noexcept
    cdef Value gather(self, double* x) noexcept

@cython.final
cdef class Accumulator:
    cdef vector[double] values
    cdef vector[Index] support
    cdef vector[char] is_listed

    cdef inline void add(self, Index index, double value) noexcept:
        if not self.is_listed[index]:
            self.is_listed[index] = True
            self.support.push_back(index)
        self.values[index] += value

    cdef void reset(self, Index size) noexcept
