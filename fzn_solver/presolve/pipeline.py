"""The order of the rules."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.constraints.arguments import Signature, resolve
from fzn_solver.constraints.registry import Lookup, forms_named
from fzn_solver.model.model import Model, Solution
from fzn_solver.presolve.cliques import Cliques, drop_subsumed
from fzn_solver.presolve.draft import Draft
from fzn_solver.presolve.elimination import Elimination
from fzn_solver.presolve.postsolve import Postsolve
from fzn_solver.presolve.redundancy import Sharing

_MOST_ROUNDS = 4
_WORTH_A_ROUND = 50  # another follows if this one removed a variable for so many calls


class Presolved(NamedTuple):
    model: Model
    signatures: list[Signature]
    restore: Callable[[Solution], None]  # in place
    counts: dict[str, int]  # how often each rule applied


def presolve(
    model: Model, signatures: list[Signature], keeps_outputs: bool, lookup: Lookup = forms_named
) -> Presolved:
    """The solutions stay as they are on the variables of the solve item and, if asked, on the
    output variables. `model` is not changed."""
    draft = Draft(model, signatures, keeps_outputs)
    if draft.is_well_typed:
        _apply_rules(draft)
    if not draft.counts:
        return Presolved(model, signatures, lambda _: None, {})
    smaller = draft.finish()
    return Presolved(
        smaller, resolve(smaller, lookup), Postsolve(draft, lookup).restore, draft.counts
    )


def _apply_rules(draft: Draft) -> None:
    sharing = Sharing(draft)
    draft.substitute()
    for _ in range(_MOST_ROUNDS):
        checkpoint()
        sharing.merge_aliases()
        draft.substitute()
        before = draft.departures()
        checkpoint()
        sharing.share_bodies()
        draft.substitute()
        checkpoint()
        elimination = Elimination(draft)
        elimination.drop_unused()
        elimination.substitute_sums()
        draft.substitute()
        if (draft.departures() - before) * _WORTH_A_ROUND <= draft.model.constraint_count:
            break
    checkpoint()
    sharing.drop_dominated()
    drop_subsumed(draft)
    checkpoint()
    cliques = Cliques(draft)
    cliques.at_most_one()
    cliques.all_different()
