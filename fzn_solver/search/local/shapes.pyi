from typing import TypeAlias

from fzn_solver.native import Index, vector

Shape: TypeAlias = int
CHANGE: Shape
DESCEND: Shape
SWAP: Shape
REVERSE: Shape
ROTATE: Shape
RELABEL: Shape
CROSS: Shape
CROSS_BLOCK: Shape
CROSS_ALL: Shape

RIGID: int
CLASH: int
LOOSE: int

class Neighbourhood:
    shape: Shape
    grid: Index
    reach: Index
    def __init__(self, shape: Shape, grid: Index, reach: Index) -> None: ...

class Grid:
    inputs: vector[Index]
    places: vector[Index]
    lines: Index
    length: Index
    width: Index
