from typing import TypeAlias

from cython import pointer

from fzn_solver.lp.records import Column

Origin: TypeAlias = int

ABOVE_LOWER: Origin
BELOW_UPPER: Origin
SLACK: Origin

class Item:
    weight: int
    gain: int
    size: float
    value: float
    most: float
    index: int
    origin: Origin

def is_fixed(column: pointer[Column]) -> bool: ...
def is_binary(column: pointer[Column]) -> bool: ...
def reach(column: pointer[Column]) -> float: ...
def distance(column: pointer[Column]) -> float: ...
def offset(column: pointer[Column], is_upper: bool) -> float: ...
def truncated(value: float) -> int: ...
def roughly(value: int) -> float: ...
def quotient(value: int, divisor: int) -> int: ...
