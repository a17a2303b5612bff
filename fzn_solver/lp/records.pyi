from typing import TypeAlias

from cython import pointer

Standing: TypeAlias = int
Ending: TypeAlias = int

INFINITY: float
AT_UPPER: Standing
AT_LOWER: Standing
BASIC: Standing
FREE: Standing
OPTIMAL: Ending
INFEASIBLE: Ending
UNBOUNDED: Ending
UNFINISHED: Ending
FAILED: Ending
CUT_OFF: Ending

def ceil(value: float) -> float: ...
def floor(value: float) -> float: ...
def frexp(value: float, exponent: pointer[int]) -> float: ...
def ldexp(value: float, exponent: int) -> float: ...
def sqrt(value: float) -> float: ...

class Entry:
    value: float
    index: int
    def __init__(self, value: float, index: int) -> None: ...

class Pivot:
    inverse: float
    row: int
    start: int
    end: int
    def __init__(self, inverse: float, row: int, start: int, end: int) -> None: ...

class Variable:
    lo: float
    hi: float
    value: float
    cost: float
    reduced: float
    weight: float
    standing: int

class Column:
    lo: float
    hi: float
    root_lo: float
    root_hi: float
    value: float
    offset: float
    scale: float
    var: int
    is_float: int
    is_shed: int

class Row:
    limit: float
    length: float
    start: int
    end: int
    first_condition: int
    last_condition: int
    place: int
    age: int
    is_equation: int
    is_exact: int
    is_cut: int

class Loaded:
    factor: float
    limit: float
    row: int
    def __init__(self, factor: float, limit: float, row: int) -> None: ...

class Premise:
    slope: float
    rise: float
    bound: int
    var: int
    is_float: int
    def __init__(self, slope: float, rise: float, bound: int, var: int, is_float: int) -> None: ...

class Conclusion:
    slope: float
    spare: float
    bound: int
    var: int
    proof: int
    is_float: int
    def __init__(
        self, slope: float, spare: float, bound: int, var: int, proof: int, is_float: int
    ) -> None: ...

class Proof:
    premises: int
    conclusions: int
    is_sorted: int
    def __init__(self, premises: int, conclusions: int, is_sorted: int) -> None: ...
