cimport cython

from fzn_solver.flatzinc.syntax cimport Node, Text
from fzn_solver.native cimport Bits, Index, Value, vector

@cython.final
cdef class Symbols:
    cdef Text text
    cdef vector[Bits] slots
    cdef vector[Value] offsets
    cdef vector[Index] lengths

    cdef Index find(self, Node* name) noexcept
    cdef Index number(self, Node* name) noexcept
    cdef inline Bits probe(self, Node* name, Bits code) noexcept
    cdef void grow(self) noexcept
