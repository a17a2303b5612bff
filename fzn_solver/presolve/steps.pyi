from fzn_solver.native import Index

class Step:
    rule: Index
    target: Index
    premise: Index
    def __init__(self, rule: Index, target: Index, premise: Index) -> None: ...
