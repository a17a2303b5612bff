from cython import pointer

from fzn_solver.native import Bits, Index, Value

class Arc:
    role: Value
    value: Value
    head: Index
    def __init__(self, role: Value, value: Value, head: Index) -> None: ...

def mixed(bits: Bits) -> Bits: ...
def label_of(arc: pointer[Arc]) -> Bits: ...
