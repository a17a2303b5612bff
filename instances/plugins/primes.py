from math import isqrt

from fzn_solver.plugins import predicate


@predicate
def prime_sum(a: int, b: int) -> bool:
    n = a + b
    return n > 1 and all(n % d for d in range(2, isqrt(n) + 1))
