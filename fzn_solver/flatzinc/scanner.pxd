cimport cython

from fzn_solver.flatzinc.syntax cimport Node, Tag, Text, Word
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Scanner:
    cdef bytes data
    cdef Text text
    cdef Value length
    cdef Value at
    cdef Index depth_left
    cdef vector[Node] nodes

    cdef void seek(self, Value offset) noexcept
    cdef bint item(self) noexcept
    cdef bint predicate(self) noexcept
    cdef bint parameter(self) noexcept
    cdef bint declaration(self) noexcept
    cdef bint solve(self) noexcept
    cdef bint typed_name(self) noexcept
    cdef bint plain_type(self) noexcept
    cdef bint annotations(self) noexcept
    cdef bint expression(self) noexcept
    cdef bint sequence(self, Index parent, unsigned char closing) noexcept
    cdef bint named(self) noexcept
    cdef bint number_or_set(self) noexcept
    cdef bint set_part(self) noexcept
    cdef bint range(self) noexcept
    cdef bint number(self) noexcept
    cdef bint real(self, Value start, Value end) noexcept
    cdef bint string(self) noexcept
    cdef bint name(self) noexcept
    cdef inline bint keyword(self, Word word) noexcept
    cdef inline bint symbol(self, unsigned char byte) noexcept
    cdef inline bint doubled(self, unsigned char byte) noexcept
    cdef inline bint leaf(self, Tag tag, Value offset, Value value) noexcept
    cdef inline Index open(self, Tag tag) noexcept
    cdef Index wrap(self, Index first, Tag tag) noexcept
    cdef inline bint close(self, Index parent, Value children) noexcept
    cdef inline void advance(self, Value offset) noexcept
