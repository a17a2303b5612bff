from typing import TypeAlias

from fzn_solver.model.terms import Call
from fzn_solver.native import Index

Shape: TypeAlias = int
GONE: Shape
OPAQUE: Shape
AT_MOST: Shape
EQUAL: Shape
UNEQUAL: Shape
CLAUSE: Shape
ANY: Shape
ALL: Shape
MAXIMUM: Shape
MINIMUM: Shape
SAME: Shape
TEST: Shape
CONVERSION: Shape
FUNCTION: Shape
GLOBAL: Shape

Context: TypeAlias = int
POSTED: Context
REIFIED: Context
IMPLIED: Context

class Role:
    shape: Shape
    context: Context
    family: Index
    operands: Index
    is_strict: bool
    def __init__(
        self, shape: Shape, context: Context, family: Index, operands: Index, is_strict: bool
    ) -> None: ...

class Definition:
    variable: Index
    source: Index
    call: Call
    role: Role
    def __init__(self, variable: Index, source: Index, call: Call, role: Role) -> None: ...

def largest() -> int: ...
