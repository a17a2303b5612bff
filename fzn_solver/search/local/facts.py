"""What the local search knows of a model: rows and structures over numbered unknowns."""

from __future__ import annotations

from itertools import chain

from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Affine, Row
from fzn_solver.model.normal import NormalModel
from fzn_solver.model.structure import Member, Operand, Structure
from fzn_solver.standard import Any, Hashable, Iterable, NamedTuple

ALWAYS = Affine(0, 0, 1)


class Guarded(NamedTuple):
    """`guard -> structure`, and the converse too if it `is_reified`."""

    structure: Structure
    guard: Operand
    is_reified: bool


Fact = Row | Guarded | Structure


class Facts:
    """The first unknowns are the model's variables, at their indices."""

    def __init__(self, model: NormalModel) -> None:
        self.model = model
        self.bounds: list[tuple[int, int]] = []
        self.holed: set[int] = set()
        self.decisions: set[int] = set()  # what the modeller wrote, and did not define
        self.rows: list[Row] = []
        self.structures: list[Structure | Guarded] = []
        self.sets: dict[int, dict[int, Operand]] = {}  # by variable, the truth of each member
        self.tests: dict[tuple[Operand, int], Operand] = {}  # the truths of x = v that were named
        self.keyed: dict[Hashable, tuple[list[int], Any]] = {}  # how each table splits
        self.lacking = 0  # the constraints of which it knows nothing

    def unknown(self, lo: int, hi: int) -> Operand:
        self.bounds.append((lo, hi))
        return 1, len(self.bounds) - 1, 0

    def domain(self, x: int) -> IntSet:
        return self.model.domain(x) if x in self.holed else IntSet.between(*self.bounds[x])

    def range(self, x: Operand) -> tuple[int, int]:
        a, unknown, b = x
        lo, hi = self.bounds[unknown] if a else (0, 0)
        return (a * lo + b, a * hi + b) if a > 0 else (a * hi + b, a * lo + b)

    def reach(self, terms: Iterable[tuple[int, int]]) -> tuple[int, int]:
        """Of a sum of unknowns, each with its weight."""
        least = most = 0
        for x, a in terms:
            lo, hi = self.bounds[x]
            least += a * (lo if a > 0 else hi)
            most += a * (hi if a > 0 else lo)
        return least, most


def unknowns_of(fact: Fact) -> list[int]:
    if isinstance(fact, Row):
        return [*fact.terms, fact.guard[1]] if fact.guard[0] else [*fact.terms]
    if isinstance(fact, Guarded):
        return unknowns_of(fact.structure) + [fact.guard[1]] * abs(fact.guard[0])
    operands: list[Any] = []
    for part in fact:
        if isinstance(part, tuple):
            operands.append(part)
        elif isinstance(part, dict):
            operands += part.values() if isinstance(fact, Member) else chain(*part.values())
        elif isinstance(part, list) and part and isinstance(part[0], tuple):
            operands += part
    return [x for a, x, _ in operands if a]
