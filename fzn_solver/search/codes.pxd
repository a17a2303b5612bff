# `codes.pyi` mirrors this file for mypy.

cdef enum Criterion:
    INPUT_ORDER
    FIRST_FAIL
    ANTI_FIRST_FAIL
    SMALLEST
    LARGEST
    SMALLEST_LARGEST
    LARGEST_SMALLEST
    OCCURRENCE
    MOST_CONSTRAINED
    MAX_REGRET
    DOM_W_DEG
    IMPACT
    RANDOM_ORDER

cdef enum:
    SOLVED
    EXHAUSTED
    REFUTED
    INTERRUPTED
