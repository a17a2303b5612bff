"""The separators that every relaxation with integers gets."""

from __future__ import annotations

from fzn_solver.lp.cuts.aggregation import Aggregation
from fzn_solver.lp.cuts.cliques import Cliques
from fzn_solver.lp.cuts.derivation import Witness
from fzn_solver.lp.cuts.gomory import Gomory
from fzn_solver.lp.cuts.implied_bounds import ImpliedBounds
from fzn_solver.lp.cuts.paths import Paths
from fzn_solver.lp.cuts.survey import Survey
from fzn_solver.lp.cuts.zero_half import ZeroHalf
from fzn_solver.lp.programme import Programme
from fzn_solver.lp.separation import Separator

FAMILIES = (ImpliedBounds, Cliques, Paths, Aggregation, ZeroHalf, Gomory)


def general_separators(lp: Programme, witness: Witness | None = None) -> list[Separator]:
    """The `witness` is shown each step towards a cut."""
    survey = Survey(lp)
    survey.witness = witness
    return [family(survey) for family in FAMILIES]
