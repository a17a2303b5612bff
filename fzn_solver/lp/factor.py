"""The inverse of a basis: LU factors, and an eta matrix for each change since (the product form of
Dantzig and Orchard-Hays, 1954). Each factor is also kept transposed, so that solves skip zeros."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.lp.elimination import Elimination
from cython.cimports.fzn_solver.lp.sparse import Lines, Sweep
from cython.cimports.fzn_solver.native import Index, vector

_MOST_UPDATES = cython.declare(Index, 100)
_NOISE = cython.declare(cython.double, 1e-14)


class Factor:
    """A column of the basis takes the place of its pivot's row, so every solve is in place."""

    def __init__(self) -> None:
        self.elimination = Elimination()
        self.transposed = Lines()
        self.forward, self.backward, self.etas = Sweep(), Sweep(), Sweep()
        self.updates = self.eta_steps = self.steps = 0

    def adopt(self) -> cython.void:
        """Takes the factors that the elimination has found."""
        found = self.elimination
        size: Index = found.pivots.size()
        for at in range(found.upper.entries.size()):
            found.upper.entries[at].index = found.row_of[found.upper.entries[at].index]
        self.forward.truncate(0)
        self.backward.truncate(0)
        self.etas.truncate(0)
        self._add_pass(self.forward, found.lower, False, False)
        self._add_pass(self.backward, found.upper, True, False)
        self.transposed.transpose(found.upper, size)
        self._add_pass(self.forward, self.transposed, True, True)
        self.transposed.transpose(found.lower, size)
        self._add_pass(self.backward, self.transposed, False, True)
        self.updates = self.eta_steps = 0
        self.steps += found.steps + 40 * size + 12 * self.forward.entries.size()

    def _add_pass(
        self, sweep: Sweep, lines: Lines, is_upper: cython.bint, is_transposed: cython.bint
    ) -> cython.void:
        """Transposed lines go by row and name pivots; they are taken from the last pivot back."""
        pivots = self.elimination.pivots.data()
        size = lines.count()
        for turn in range(size):
            pivot = pivots[size - 1 - turn if is_transposed else turn]
            line = pivot.index if is_transposed else turn
            for at in range(lines.starts[line], lines.starts[line + 1]):
                entry = lines.entries[at]
                sweep.push(pivots[entry.index].index if is_transposed else entry.index, entry.value)
            sweep.close(pivot.index, 1 / pivot.value if is_upper else 1.0)

    def solve(self, x: cython.pointer[cython.double]) -> cython.void:
        """FTRAN."""
        self.steps += self.forward.scatter(x)
        steps = self.etas.scatter(x)
        self.steps += steps
        self.eta_steps += steps

    def solve_transposed(self, x: cython.pointer[cython.double]) -> cython.void:
        """BTRAN."""
        steps = self.etas.gather(x)
        self.eta_steps += steps
        self.steps += steps + self.backward.scatter(x)

    def update(self, row: Index, column: cython.pointer[vector[cython.double]]) -> cython.void:
        """A column that has been solved for takes the place `row`."""
        for at in range(column.size()):
            if abs(column[0][at]) > _NOISE and at != row:
                self.etas.push(at, column[0][at])
        self.etas.close(row, 1 / column[0][row])
        self.updates += 1
        self.steps += column.size()

    def is_worn(self) -> cython.bint:
        """Whether the eta matrices have cost more than new factors would."""
        return self.updates >= _MOST_UPDATES or self.eta_steps > 3 * self.elimination.steps + 20_000
