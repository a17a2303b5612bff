cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport Lit
from fzn_solver.native cimport Index, Value, vector

cdef class SymbolFilter(Propagator):
    cdef vector[Lit] lits
    cdef vector[Index] first_symbols
    cdef vector[char] blamed
    cdef Index depth

    @cython.final
    cdef void watch_symbols(self, Domains d) noexcept
    @cython.final
    cdef void suspect_all(self) noexcept
    @cython.final
    cdef void because_blamed(self, Domains d, Index layer) noexcept

cdef class ArcFilter(SymbolFilter):
    cdef vector[Index] ends
    cdef vector[Index] labels
    cdef vector[Value] weights
    cdef vector[Index] first_arcs
    cdef vector[Index] first_nodes
    cdef vector[Index] layers
    cdef Index sink
