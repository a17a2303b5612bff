"""Arrays of constants that many lookups share, and the choice of how to post each lookup."""

from __future__ import annotations

from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import Var
from cython.cimports.fzn_solver.model.terms import BOUNDS_STRENGTH, DOMAIN_STRENGTH
from cython.cimports.fzn_solver.native import Value, vector

from fzn_solver.standard import TYPE_CHECKING

# Clauses are stronger, and are worth more cells if the result is a label rather than an amount.
_FEW_CELLS = 64
_FEW_LABELS = 32
_MOST_CELLS = 4096
_MOST_ENCODED_CELLS = 100_000  # of all the matrices of a model
# An index with more values gets their literals only while the engine has fewer than the second.
WIDE_INDEX = 500
MANY_LITERALS = 400_000
_LONGEST_SIDE = 2000  # of a matrix: beyond it, reasons over literals cost more than they prune


class Table:
    if TYPE_CHECKING:
        values: vector[Value]

    def __init__(self, values: list[Value]) -> None:
        self.source = values  # alive, so that its id names it
        spend(len(values))
        self.values.reserve(len(values))
        for value in values:
            self.values.push_back(value)


class Tables:
    """Those of one engine. The loader gives each use of a long array the same list."""

    def __init__(self) -> None:
        self._by_id: dict[int, Table] = {}
        self._encoded_cells = 0

    @staticmethod
    def of(p: Poster) -> Tables:
        if Tables not in p.shared.families:
            p.shared.families[Tables] = Tables()
        tables: Tables = p.shared.families[Tables]
        return tables

    def table(self, values: list[int]) -> Table:
        if id(values) not in self._by_id:
            self._by_id[id(values)] = Table(values)
        return self._by_id[id(values)]

    def grant_clauses(self, p: Poster, cells: int, result: Var) -> bool:
        """Whether a lookup in a matrix gets a literal for each cell."""
        if p.strength == BOUNDS_STRENGTH or p.strength == DOMAIN_STRENGTH:
            return p.strength == DOMAIN_STRENGTH
        if cells <= _FEW_CELLS:
            return True
        if cells > _MOST_CELLS or p.size(result) > _FEW_LABELS:
            return False
        self._encoded_cells += cells
        return self._encoded_cells <= _MOST_ENCODED_CELLS


def is_too_wide(p: Poster, index: Var, is_in_matrix: bool = False) -> bool:
    """Whether a lookup must do without the value literals of this index."""
    if p.is_encoded(index) or p.size(index) <= WIDE_INDEX or p.strength == DOMAIN_STRENGTH:
        return False
    if is_in_matrix and p.size(index) > _LONGEST_SIDE:
        return True
    return not p.d.info(index).on_decision.empty() or p.d.equalities.size() > MANY_LITERALS
