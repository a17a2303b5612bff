from cython import pointer

from fzn_solver.native import Index

NOWHERE: int

AT_MOST: int
EQUAL: int
DIFFERENT: int
LOOKUP: int
PRODUCT: int
MAXIMUM: int

TOGETHER: int
APART: int
BEFORE: int
AFTER: int

class Operand:
    scale: float
    offset: float
    variable: Index
    def __init__(self, scale: float, offset: float, variable: Index) -> None: ...

class Fact:
    limit: float
    first: Index
    count: Index
    first_item: Index
    width: Index
    height: Index
    guard: Index
    kind: int
    is_reified: int

class Difference:
    gap: float
    tail: Index
    head: Index
    def __init__(self, gap: float, tail: Index, head: Index) -> None: ...

class Entry:
    value: float
    index: Index
    def __init__(self, value: float, index: Index) -> None: ...

class Fixing:
    value: float
    leg: Index
    depth: Index
    def __init__(self, value: float, leg: Index, depth: Index) -> None: ...

class Step:
    transit: float
    floor: float
    ceiling: float

class Mark:
    scale: float
    offset: float
    term: Index
    def __init__(self, scale: float, offset: float, term: Index) -> None: ...

class Partner:
    place: Index
    bond: Index
    def __init__(self, place: Index, bond: Index) -> None: ...

class Spot:
    price: float
    route: Index
    rank: Index
    def __init__(self, price: float, route: Index, rank: Index) -> None: ...

def exp(x: float) -> float: ...
def log(x: float) -> float: ...
def floor(x: float) -> float: ...
def excess(value: float, limit: float) -> float: ...
def arrival(step: pointer[Step], value: float) -> float: ...
def deadline(step: pointer[Step], latest: float) -> float: ...
def warp(step: pointer[Step], earliest: float, latest: float) -> float: ...
