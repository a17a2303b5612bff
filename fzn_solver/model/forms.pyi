from typing import TypeAlias

from fzn_solver.native import Index, Value

Literal: TypeAlias = int
ALWAYS: Literal
NEVER: Literal

Form: TypeAlias = int
GONE: Form
ROW: Form
CLAUSE: Form
CONJUNCTION: Form
AT_MOST_ONE: Form
FLOAT_ROW: Form
GLOBAL: Form

Relation: TypeAlias = int
AT_MOST: Relation
EQUAL: Relation
DIFFERENT: Relation
LESS: Relation

class Item:
    limit: Value
    first: Index
    count: Index
    guard: Literal
    origin: Index
    form: Form
    relation: Relation
    is_reified: int
    strength: int
    def __init__(
        self,
        limit: Value,
        first: Index,
        count: Index,
        guard: Literal,
        origin: Index,
        form: Form,
        relation: Relation,
        is_reified: int,
        strength: int,
    ) -> None: ...

class Implied:
    premise: Index
    first: Literal
    second: Literal
    third: Literal
    def __init__(self, premise: Index, first: Literal, second: Literal, third: Literal) -> None: ...

class Summand:
    weight: Value
    variable: Index
    def __init__(self, weight: Value, variable: Index) -> None: ...

ViewKind: TypeAlias = int
ITSELF: ViewKind
AFFINE: ViewKind
EQUALS: ViewKind
AT_LEAST: ViewKind
ELIMINATED: ViewKind

class View:
    scale: Value
    offset: Value
    source: Index
    kind: ViewKind
    def __init__(self, scale: Value, offset: Value, source: Index, kind: ViewKind) -> None: ...

def positive(variable: Index) -> Literal: ...
def variable_of(literal: Literal) -> Index: ...
def is_negative(literal: Literal) -> bool: ...
def largest() -> Value: ...
