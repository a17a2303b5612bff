"""Which separators of cuts suit a relaxation."""

from __future__ import annotations

from fzn_solver.lp.cuts.families import general_separators
from fzn_solver.lp.programme import Programme
from fzn_solver.lp.separation import Separator
from fzn_solver.search.relaxation.statement import Statement


def separators_for(statement: Statement, lp: Programme) -> list[Separator]:
    auditor = statement.space.auditor
    general = general_separators(lp, None if auditor is None else auditor.check_cut)
    return [make(lp, operands) for make, operands in statement.separators] + general
