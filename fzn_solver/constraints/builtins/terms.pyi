class Summand:
    coefficient: int
    span: int
    var: int
    def __init__(self, coefficient: int, span: int, var: int) -> None: ...
