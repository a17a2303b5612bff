from fzn_solver.native import Index, Value

def log(x: float, /) -> float: ...
def sqrt(x: float, /) -> float: ...

class FlatMode:
    release: Value
    deadline: Value
    period: Value
    phase: Value
    begin: Value
    end: Value
    cost: float
    work: float
    first_use: Index
    end_machine: Index
    end_use: Index
    first_pause: Index
    end_pause: Index
    end_closed: Index
    first_spending: Index
    end_spending: Index

class FlatUse:
    begin: Value
    end: Value
    demand: Value
    task: Index
    resource: Index
    slot: Index

class FlatResource:
    capacity: Value
    longest_setup: Value
    first_setup: Value
    slots: Index

class FlatArc:
    base: Value
    other: Index
    own_stride: Index
    other_stride: Index

class FlatPiece:
    since: Value
    until: Value
    time: Value
    value: float
    slope: float

class Stretch:
    begin: Value
    end: Value
    amount: Value
    def __init__(self, begin: Value, end: Value, amount: Value) -> None: ...

class Totals:
    cost: float
    lateness: float
    excess: float
    broken_lags: float
    squared_loads: float
    setup_time: float
    centre: float
    def __init__(
        self,
        cost: float,
        lateness: float,
        excess: float,
        broken_lags: float,
        squared_loads: float,
        setup_time: float,
        centre: float,
    ) -> None: ...
