"""Makes calls of a model optional: each holds only while a new Boolean, its switch, is on."""

from __future__ import annotations

from fzn_solver.budget.budget import Budget
from fzn_solver.budget.steps import paced
from fzn_solver.constraints.arguments import Signature, resolve
from fzn_solver.constraints.builtins.assume import ASSUME
from fzn_solver.constraints.builtins.boolean import BOOL2INT
from fzn_solver.constraints.registry import IMPLIED, POSTED, REIFIED, Form
from fzn_solver.flatzinc import writing
from fzn_solver.flatzinc.conflicts import item_keys
from fzn_solver.model.editor import Editor
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model
from fzn_solver.search.explanation.mus import Core, Shrinker
from fzn_solver.standard import Iterable, Iterator

_PATIENCE = 8_000_000  # any core answers `assume`, so a smaller one is worth only so much work


def conflicting_constraints(
    model: Model, signatures: list[Signature], budget: Budget
) -> Iterator[Core]:
    """Ever smaller sets of places of calls that have no solution, given the domains and what
    defines the compiler's own Booleans. A group is the calls of one constraint item."""
    everything = range(model.constraint_count)
    suspects = [*_suspects(model, signatures)]
    for places in (suspects, everything):
        guarded = _Guarded(model, signatures)
        place_of = {guarded.add_switch(at): at for at in paced(places)}
        groups: dict[object, list[int]] = {}
        for switch, key in zip(place_of, item_keys(model, places), strict=True):
            groups.setdefault(key, []).append(switch)
        core = None
        for core in guarded.shrinker([*groups.values()], budget).cores():
            if core.members or len(places) == len(everything):
                yield core._replace(members=[place_of[switch] for switch in core.members])
        if core is None or core.members or len(places) == len(everything):
            return  # or else the definitions go round in a circle


def conflicting_assumptions(
    model: Model, signatures: list[Signature], budget: Budget
) -> Iterator[Core]:
    """Ever smaller sets of the variables given to `fzn_assume` that cannot all be true."""
    calls = model.calls_of(ASSUME.name)
    others = sorted({*range(model.constraint_count)}.difference(calls))
    guarded = _Guarded(model.keeping(others), [signatures[at] for at in others])
    editor, assumed = guarded.editor, {}
    for term in dict.fromkeys(_arguments(model, calls)):
        # A switch of its own, because turning it off must not make the variable false.
        switch = editor.add_boolean() if isinstance(term, Ref) else True
        writing.add_implication(editor, switch, term)
        if isinstance(switch, Ref) and isinstance(term, Ref):
            assumed[switch.variable] = term.variable
    for core in guarded.shrinker([[switch] for switch in assumed], budget).cores(_PATIENCE):
        yield core._replace(members=sorted(assumed[switch] for switch in core.members))


def _arguments(model: Model, calls: Iterable[int]) -> Iterator[Ref | bool]:
    for at in calls:
        (terms,) = model.constraint(at)[1]
        assert isinstance(terms, list)
        yield from terms


def _suspects(model: Model, signatures: list[Signature]) -> Iterator[int]:
    """A call that only gives an introduced 0..1 variable its meaning can always hold. Without a
    switch it is a view, as in a plain solve, and costs nothing."""
    defined: set[int] = set()
    for at, signature in enumerate(paced(signatures)):
        defines = signature.context != POSTED or signature.constraint is BOOL2INT
        index = model.free_result(at) if defines else None
        if index is None or index in defined:
            yield at
        elif signature.context != IMPLIED:
            defined.add(index)


class _Guarded:
    """A copy of a model, whose calls keep their places and their names."""

    def __init__(self, model: Model, signatures: list[Signature]) -> None:
        self.editor = Editor(model.keeping([*range(model.constraint_count)]))
        self._signatures = list(signatures)
        self._implied: dict[Signature, Signature] = {}

    def add_switch(self, at: int) -> int:
        editor, signature = self.editor, self._signatures[at]
        switch = editor.add_boolean()
        if signature.context == POSTED:
            if signature not in self._implied:
                self._implied[signature] = Signature(Form(signature.constraint, IMPLIED))
            self._signatures[at] = self._implied[signature]
            editor.set_argument(at, len(signature.constraint.signature), switch)
        else:
            truth = editor.add_boolean()
            given = editor.set_argument(at, len(signature.constraint.signature), truth)
            writing.add_implication(editor, switch, given, truth)
            if signature.context == REIFIED:
                writing.add_implication(editor, switch, truth, given)
        return switch.variable

    def shrinker(self, groups: list[list[int]], budget: Budget) -> Shrinker:
        model = self.editor.model
        signatures = self._signatures + resolve(model, first=len(self._signatures))
        return Shrinker(model, signatures, groups, budget)
