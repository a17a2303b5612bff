# The arcs of a `LabelledGraph`. `arcs.pyi` mirrors this file for mypy.

from fzn_solver.native cimport Bits, Index, Value

cdef struct Arc:
    Value role
    Value value
    Index head

cdef inline Bits mixed(Bits bits) noexcept:
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBULL
    return bits ^ bits >> 31

cdef inline Bits label_of(Arc* arc) noexcept:
    return mixed(mixed(arc.role + 1) + arc.value)
