# The standard binary heap, whose top is the greatest. `heap.pyi` mirrors this file for mypy.

cdef extern from "<algorithm>" namespace "std" nogil:
    void push_heap[Iterator](Iterator, Iterator)
    void pop_heap[Iterator](Iterator, Iterator)
