from fzn_solver.native import Index, Value

class Arc:
    tail: Index
    head: Index
    length: Value
    place: Index
    def __init__(self, tail: Index, head: Index, length: Value, place: Index) -> None: ...
