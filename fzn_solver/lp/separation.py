"""What a separator of cuts is, and when each one gets a turn."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.scaling import row_factor
from cython.cimports.fzn_solver.native import Index, Value

from fzn_solver.standard import TYPE_CHECKING

# In the tree, a separator rests for so many times its work, after a turn that found a cut or none.
_REST = cython.declare(Value, 20)
_REST_IN_VAIN = cython.declare(Value, 100)
_PATIENCE = cython.declare(Index, 2)  # turns in vain, after which it rests at the root too
_MOST_MISSES = cython.declare(Index, 6)  # each turn in vain doubles the rest, so many times


class Separator:
    """One that `is_essential` stands for rows that are too many to list, and hardly rests."""

    if TYPE_CHECKING:
        is_essential: bool
        found: Value
        spent: Value
        due: Value
        misses: Index  # its latest turns in vain

    def separate(self, lp: Programme) -> cython.void:
        """Offers `lp.pool` cuts that its point violates, and adds the work to `lp.effort`."""


class Separators:
    def __init__(self, lp: Programme, members: list[Separator]) -> None:
        self.lp = lp
        self.members = members
        self.are_worthwhile = True  # in the tree
        self.is_eager = False  # nobody rests

    def has_essential(self) -> bool:
        return True in [separator.is_essential for separator in self.members]

    def separate(self, is_at_root: cython.bint) -> Index:
        """For a programme with a point. Returns how many cuts were loaded."""
        lp, pool = self.lp, self.lp.pool
        first = pool.cuts
        # While essential rows are missing, other cuts would be aimed at a passing point.
        only_essential: cython.bint = not is_at_root and not self.are_worthwhile
        for at in range(len(self.members)):
            separator: Separator = self.members[at]
            if only_essential and not separator.is_essential:
                continue
            is_wanted: cython.bint = is_at_root and (
                separator.misses < _PATIENCE or separator.is_essential
            )
            if is_wanted or self.is_eager or lp.work() >= separator.due:
                work, cuts = lp.work(), pool.cuts
                separator.separate(lp)
                work, cuts = lp.work() - work + 10, pool.cuts - cuts
                separator.spent += work
                separator.found += cuts
                rest: Value = _REST if cuts else _REST_IN_VAIN << separator.misses
                separator.misses = 0 if cuts else min(separator.misses + 1, _MOST_MISSES)
                if separator.is_essential:
                    rest = 0 if cuts else 1
                    only_essential |= cuts > 0
                separator.due = lp.work() + work * rest
        return lp.load_violated() if pool.cuts > first else 0


def offer_closely(lp: Programme, limit: cython.double) -> cython.bint:
    """Like `Pool.offer`, for a cut that stands for a constraint: it is kept if the simplex could
    tell that it is violated."""
    pool = lp.pool
    row = pool._close(limit)
    row.is_cut, row.is_exact = True, False
    excess = pool.excess(row) - 2e-12 * abs(limit)
    if not (row.length and excess * row_factor(pool, row) > 4 * lp.simplex.primal_tolerance):
        pool._reopen()
        return False
    pool.cuts += 1
    return True
