from typing import TypeAlias

from fzn_solver.native import Index, Value

Kind: TypeAlias = int
BOOL: Kind
INT: Kind
FLOAT: Kind
SET: Kind
VARIABLE: Kind
ARRAY: Kind
OTHER: Kind

class Term:
    kind: Kind
    size: Index
    value: Value
    def __init__(self, kind: Kind, size: Index, value: Value) -> None: ...

class Range:
    lo: Value
    hi: Value
    def __init__(self, lo: Value, hi: Value) -> None: ...

class Variable:
    lo: Value
    hi: Value
    offset: Value
    first_range: Index
    ranges: Index
    kind: Kind
    unbounded: int
    introduced: int
    defined: int
    def __init__(
        self,
        lo: Value,
        hi: Value,
        offset: Value,
        first_range: Index,
        ranges: Index,
        kind: Kind,
        unbounded: int,
        introduced: int,
        defined: int,
    ) -> None: ...

Strength: TypeAlias = int
DEFAULT_STRENGTH: Strength
VALUE_STRENGTH: Strength
BOUNDS_STRENGTH: Strength
DOMAIN_STRENGTH: Strength

class Call:
    offset: Value
    name: Index
    first: Index
    arity: Index
    strength: Strength
    def __init__(
        self, offset: Value, name: Index, first: Index, arity: Index, strength: Strength
    ) -> None: ...

def float_of(bits: Value) -> float: ...
def bits_of(number: float) -> Value: ...
