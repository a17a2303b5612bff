"""Extends a known solution, given on some output variables, to every variable of an engine.

It does so on engines of its own, so that the search that is to be watched starts as it always does.
"""

from __future__ import annotations

from fzn_solver.budget.budget import Budget
from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.constraints.arguments import Signature
from fzn_solver.flatzinc.assignments import read_assignments
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import InputError
from fzn_solver.model.model import Model
from fzn_solver.presolve.pipeline import prepare
from fzn_solver.search.runs import free_runs
from fzn_solver.search.search import Outcome
from fzn_solver.search.strategy import Strategy
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Callable, NoReturn
from fzn_solver.verify.checker import Checker
from fzn_solver.verify.debug_solution import DebugSolution
from fzn_solver.verify.faults import SolverError

Values = dict[int, int | IntSet]  # by the index of the model's variable


def follow(
    strategy: Callable[[], Strategy], values: list[int], visible: list[int] | None
) -> DebugSolution:
    """Watches the search, whose strategy may be replaced on the way."""
    space = strategy().driver.space

    def when() -> str:
        tactic = strategy().finder
        if not tactic and not space.search.nodes:
            return "before the search"
        return f"after {space.search.conflicts} conflicts" + f", by `{tactic}`" * bool(tactic)

    def target() -> int | None:
        return strategy().driver.bound

    analyser = space.search.analyser
    return DebugSolution(space.variables, analyser, values, visible, space.objective, target, when)


def complete(
    model: Model,
    signatures: list[Signature],
    space: Workspace,
    file: tuple[str, bytes],
    condemn: Callable[[str, str], NoReturn],
) -> list[int]:
    """A value for each variable that `space`, which may hold a presolved model, has loaded."""
    if space.variables.floats is not None:
        raise InputError(f"{file[0]}: a known solution cannot be followed in a model with floats")
    given = read_assignments(model, *file)
    plain = Workspace(prepare(model, signatures))
    if not _reaches(plain, given):
        if (fault := _unsound_reason(model, signatures, given)) is not None:
            condemn("a reason is unsound:", fault)
        raise InputError(f"{file[0]}: these values are part of no solution of the model")
    solution = plain.solution()
    if (fault := Checker(model, signatures).fault(solution)) is not None:
        raise SolverError(f"a solution failed its check: {fault}")
    whole = {at: solution.sets.get(at, solution[at]) for at in range(model.variable_count)}
    twin = Workspace(space.model)
    if not _reaches(twin, {at: whole[at] for at in whole if space.model.is_held(at)}):
        raise SolverError("the known solution is excluded by presolve")
    return [twin.search.experience.value_in_best(2 * at) for at in range(space.loaded_variables)]


def _unsound_reason(model: Model, signatures: list[Signature], given: Values) -> str | None:
    """Either the values are no solution, or this is the very fault that is being looked for."""
    audited = Workspace(prepare(model, signatures), check_reasons=True)
    _reaches(audited, given)
    assert audited.auditor is not None
    return None if audited.auditor.fault is None else str(audited.auditor.fault)


def _reaches(space: Workspace, required: Values) -> bool:
    """Whether there is such a solution; the engine then holds it."""
    for index, value in required.items():
        if isinstance(value, IntSet) and not {*value} <= space.variables.sets[index].members.keys():
            return False
    fixed = _in_engine(space, required)
    space.search.assume([side for x, value in fixed for side in ((x, value), (x ^ 1, -value))])
    return free_runs(space, Budget().until(_never_unless_abandoned)).advance() == Outcome.solved


def _never_unless_abandoned() -> bool:
    """This is part of loading, and is given up as that is."""
    checkpoint()
    return False


def _in_engine(space: Workspace, values: Values) -> list[tuple[int, int]]:
    pairs = []
    for index, value in values.items():
        if isinstance(value, IntSet):
            members = space.variables.sets[index].members.items()
            pairs += [(space.poster.as_var(lit), int(member in value)) for member, lit in members]
        else:
            pairs.append((space.variables.var(index), value))
    return pairs
