"""Shrinks a set of switches that cannot all be on to a minimal one, a MUS.

Each member in turn is left out: if a solution appears it is needed, and otherwise the new core
replaces the old (Marques-Silva and Lynce, "On improving MUS extraction algorithms", 2011). Whole
groups go first, and then the members of those that are left (Leo and Tack, "Debugging unsatisfiable
constraint models", 2017).
"""

from __future__ import annotations

from fzn_solver.budget.budget import Budget
from fzn_solver.constraints.arguments import Signature, resolve
from fzn_solver.flatzinc import writing
from fzn_solver.model.editor import Editor
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model
from fzn_solver.search.branching.restarts import FOREVER
from fzn_solver.search.explanation.oracle import Oracle
from fzn_solver.standard import Iterator, NamedTuple

# Narrowing the groups only improves an answer. So it has limits of work: on one step, and on all of
# them beyond what the groups took.
_STEP = 60_000_000
_NARROWING = 1_000_000_000


class Core(NamedTuple):
    members: list[int]
    is_minimal: bool
    has_minimal_groups: bool = False  # no group can be left out, though some members perhaps can


class Shrinker:
    """It takes the model over. Switches are Booleans of the model, each in one group."""

    def __init__(
        self, model: Model, signatures: list[Signature], groups: list[list[int]], budget: Budget
    ) -> None:
        editor, first = Editor(model), model.constraint_count
        self._groups: dict[int, list[int]] = {}  # by the switch that turns on all their members
        for group in groups:
            master = group[0] if len(group) == 1 else editor.add_boolean().variable
            self._groups[master] = group
            for member in group if len(group) > 1 else ():
                writing.add_implication(editor, Ref(master), Ref(member))
        switches = [*{*self._groups, *[member for group in groups for member in group]}]
        signatures = signatures + resolve(model, first=first)
        self._oracle = Oracle(model, signatures, sorted(switches), budget)
        self.has_solution = False  # with all of them on, so that there is nothing to explain

    def cores(self, patience: int = FOREVER) -> Iterator[Core]:
        """Ever smaller ones. A group stays if so much work does not tell whether it is needed."""
        oracle, groups = self._oracle, self._groups
        self.has_solution, first = oracle.ask([*groups])
        if first is None:
            return
        has_parts = any(len(groups[master]) > 1 for master in first)
        masters, is_minimal = first, False
        for masters, is_minimal in self._shrunk([*groups], first, patience, not has_parts):
            members = sorted(member for master in masters for member in groups[master])
            yield Core(members, is_minimal and len(members) == len(masters), is_minimal)
        members = [member for master in masters for member in groups[master]]
        if len(members) == len(masters) or oracle.budget.is_spent():
            return
        oracle.budget = oracle.budget.up_to(2 * oracle.work() + _NARROWING, oracle.work)
        core = oracle.ask(members).core
        for kept, is_narrow in self._shrunk(members, core, _STEP, True) if core else ():
            yield Core(sorted(kept), is_narrow, is_minimal or is_narrow)

    def _shrunk(
        self, suspects: list[int], core: list[int], patience: int, is_last: bool
    ) -> Iterator[tuple[list[int], bool]]:
        """With whether each is minimal. In the last pass what is needed can be made a fact."""
        oracle = self._oracle
        needed: list[int] = []
        is_minimal = True
        while True:
            for cleared in {*suspects}.difference(core):
                for switch in {cleared, *self._groups.get(cleared, ())}:
                    oracle.fix(switch, False)
            suspects = [*filter({*core}.__contains__, suspects)]
            if suspects:
                yield needed + suspects, False
            smaller = None
            while suspects and smaller is None:
                has_solution, smaller = oracle.ask(needed * (not is_last) + suspects[:-1], patience)
                if smaller is None:
                    if oracle.budget.is_spent():
                        return
                    is_minimal &= has_solution
                    needed.append(suspects.pop())
                    if is_last:
                        oracle.fix(needed[-1], True)
            if smaller is None:
                yield needed, is_minimal
                return
            core = smaller
