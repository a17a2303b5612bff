"""Finds out which assumptions or constraints make a model unsatisfiable.

A first core comes from one search under all of them. Then each member in turn is left out: if a
solution appears it is needed, and otherwise the new core replaces the old.

Deletion-based MUS extraction with clause-set refinement (Marques-Silva and Lynce, SAT 2011).
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

from fzn_solver.budget.budget import Budget
from fzn_solver.constraints.arguments import Signature
from fzn_solver.constraints.builtins.assume import ASSUME
from fzn_solver.engine.log import Justification
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model
from fzn_solver.presolve.pipeline import prepare
from fzn_solver.presolve.ranges import NARROW, edges_of, forget_far_bounds, infer_spans
from fzn_solver.search.branching.restarts import FOREVER
from fzn_solver.search.cores import failed_assumptions
from fzn_solver.search.runs import free_runs
from fzn_solver.search.search import Outcome
from fzn_solver.search.unbounded.clamped import Clamped
from fzn_solver.search.workspace import Workspace

# Any core answers `assume`, so a smaller one is worth only this many conflicts for each member.
_PATIENCE = 2000


class Core(NamedTuple):
    members: list[int]
    is_minimal: bool


def conflicting_constraints(
    model: Model, signatures: list[Signature], budget: Budget
) -> Iterator[Core]:
    """Ever smaller sets of places of constraints that have no solution within the domains."""
    space, clamped = _with_guards(model, signatures, range(model.constraint_count))
    switches = {at: space.poster.as_var(lit) for at, lit in space.guards.items()}
    return _shrinking_cores(space, clamped, switches, budget, FOREVER)


def conflicting_assumptions(
    model: Model, signatures: list[Signature], budget: Budget
) -> Iterator[Core]:
    """Ever smaller sets of the variables given to `fzn_assume` that cannot all be true."""
    calls = model.calls_of(ASSUME.name)
    space, clamped = _with_guards(model, signatures, calls)
    switches = {}
    for at in calls:
        space.poster.clause([space.guards[at] ^ 1])
        (terms,) = model.constraint(at)[1]
        assert isinstance(terms, list)
        for term in terms:
            if isinstance(term, Ref):
                # A switch of its own, because turning it off must not make the variable false.
                switch = space.poster.new_lit()
                assumed = space.poster.ge(space.variables.var(term.variable), 1)
                space.poster.clause([switch ^ 1, assumed])
                switches[term.variable] = space.poster.as_var(switch)
            elif not term:
                space.poster.fail()
    return _shrinking_cores(space, clamped, switches, budget, _PATIENCE)


def _with_guards(
    model: Model, signatures: list[Signature], optional: Collection[int]
) -> tuple[Workspace, Clamped | None]:
    """A core must not rest on an assumed range, so a model that needs one is clamped."""
    spans = forget_far_bounds(model, infer_spans(model, signatures, optional), NARROW)
    if not any(any(edges_of(span, NARROW)) for span in spans.values()):
        return Workspace(prepare(model, signatures, optional=optional)), None
    clamped = Clamped(model, signatures, spans, optional=optional)
    return clamped.space, clamped


def _shrinking_cores(
    space: Workspace,
    clamped: Clamped | None,
    switches: dict[int, int],
    budget: Budget,
    patience: int,
) -> Iterator[Core]:
    """`switches` has a 0..1 variable for each suspect, which holds if that is 1."""
    search, engine = space.search, space.engine
    runs = free_runs(space, budget)
    needed: list[int] = []
    suspects = list(switches)
    left_out: list[int] = []
    is_minimal = True
    while True:
        search.assume([(switches[suspect], 1) for suspect in suspects])
        outcome = runs.advance(patience if left_out else FOREVER)
        if outcome == Outcome.solved and clamped is not None and clamped.reject():
            continue
        if outcome in (Outcome.refuted, Outcome.exhausted) and space.is_exact:
            places = failed_assumptions(search) if outcome == Outcome.refuted else []
            cleared = {*suspects, *left_out} - {suspects[place] for place in places}
            suspects = [suspects[place] for place in places]
            engine.backtrack(0)
            for suspect in sorted(cleared):
                engine.require(switches[suspect] ^ 1, 0, Justification.core)
            if suspects:
                yield Core(sorted(needed + suspects), False)
        elif left_out and not budget.is_spent():
            if outcome == Outcome.solved and clamped is not None and clamped.is_saturated():
                search.assume([(switches[suspect], 1) for suspect in suspects] + clamped.inside())
                outcome = runs.advance(_PATIENCE)  # for a solution that is real
            is_minimal &= outcome == Outcome.solved
            needed += left_out
            engine.backtrack(0)
            engine.require(switches[left_out[0]], 1, Justification.search)
        else:
            return
        if not suspects:
            yield Core(sorted(needed), is_minimal)
            return
        left_out = [suspects.pop()]
