from typing import TypeAlias

from fzn_solver.native import Index, Keyed, Value, vector

Kind: TypeAlias = int
INPUT: Kind
SUM: Kind
TEST: Kind
CELL: Kind
ELEMENT: Kind
MAXIMUM: Kind
PRODUCT: Kind
QUOTIENT: Kind

class Node:
    sum: Value
    need: Value
    kept_value: Value
    kept_sum: Value
    kept_need: Value
    lo: Value
    hi: Value
    weight: float
    kind: Kind
    depth: Index
    is_touched: bool
    is_queued: bool
    is_strict: bool
    partner: Index
    least: Value
    most: Value
    first: Index
    end: Index

class Term:
    weight: Value
    base: Value
    least: Value
    most: Value
    x: Index
    y: Index
    x_stride: Index
    y_stride: Index

class Lookup:
    weight: Value
    base: Value
    stride: Index
    other: Index
    other_stride: Index
    reader: Index
    def __init__(
        self,
        weight: Value,
        base: Value,
        stride: Index,
        other: Index,
        other_stride: Index,
        reader: Index,
    ) -> None: ...

class Load:
    weight: Value
    shift: Value
    first: Index
    end: Index
    def __init__(self, weight: Value, shift: Value, first: Index, end: Index) -> None: ...

class Readers:
    sums: vector[Keyed]
    lookups: vector[Lookup]
    loads: vector[Load]
    selections: vector[Keyed]
    by_value: vector[vector[Keyed]]

def size_of(value: Value) -> Value: ...
