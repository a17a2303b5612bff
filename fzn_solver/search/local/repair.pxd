cimport cython

from fzn_solver.native cimport Index, Keyed, Value
from fzn_solver.search.local.graph cimport InvariantGraph
from fzn_solver.search.local.records cimport Node, Term

@cython.final
cdef class Repair:
    cdef InvariantGraph graph
    cdef Value wanted
    cdef bint is_exact
    cdef Keyed turn
    cdef double miss

    cdef Index find(self, Index index, Value need) noexcept
    cdef bint _has_changed(self, Index node) noexcept
    cdef bint _is_pinned(self, Index node) noexcept
    cdef Value _need_of_test(self, Node* node) noexcept
    cdef Keyed _through_sum(self, Node* node, Value need) noexcept
    cdef Keyed _through_term(self, Term* term, Value need) noexcept
    cdef Keyed _through_table(self, Term* term, Value need) noexcept
    cdef void _scan(self, Term* term, Value need, Index node, Index stride, Index other) noexcept
    cdef Keyed _through_cell(self, Index index, Value need) noexcept
    cdef Keyed _through_element(self, Node* node, Value need) noexcept
