"""How much to stake on the relaxation of a model, before anything is known of what it does."""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.definition import FVAR, FVARS
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import NamedTuple


class Outlook(NamedTuple):
    """Amounts are of work, and shares as a `Tactic` has them."""

    delay: int
    delay_per_constraint: int
    eager_work: int  # at the root; what takes longer goes on in the background
    eager_share: float
    background_share: float
    cutting_work: int  # for the rounds of one solve of the root, if they pay
    search_share: float  # of a tactic that follows the relaxation, at best


LINEAR = Outlook(400_000, 400, 100_000_000, 10, 1, 30_000_000, 14)
TIGHT = Outlook(8_000_000, 2500, 8_000_000, 1.5, 0.2, 15_000_000, 8)  # its rows lose little
LOOSE = Outlook(70_000_000, 20_000, 5_000_000, 0.5, 0.08, 6_000_000, 4)  # it needs many big-M rows


def appraise(space: Workspace) -> tuple[Outlook, int]:
    """The outlook, and the number of constraints that have no rows."""
    model = space.model
    others = [model.constraint_at(place) for place in paced(model.global_places())]
    others = [each for each in others if not {FVAR, FVARS} & {*each.signature}]  # these have rows
    opaque = sum([not (each.structure or each.relax) for each in others])
    plain, rows = model.count_rows()
    tight, telling = plain + sum([each.is_tight for each in others]), rows + len(others)
    has_floats = bool(space.continuous())  # on which propagation alone is weak
    is_linear = not opaque and (tight >= 0.95 * telling > 0 or has_floats)
    if is_linear and model.goal.method != "satisfy":
        return LINEAR, opaque
    return TIGHT if 2 * tight >= telling or has_floats else LOOSE, opaque
