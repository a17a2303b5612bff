"""The kinds of neighbourhood that a model offers."""

from __future__ import annotations

from random import Random

from fzn_solver.budget.steps import paced
from fzn_solver.model.incidence import Incidence
from fzn_solver.model.items import Ref
from fzn_solver.model.structure import Resource, Tour
from fzn_solver.presolve.objective import Cost
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.lns.scope import Scope
from fzn_solver.search.structures import structures_of
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Callable, partial

_FEWEST = 4  # variables that are worth a scope
_MOST_TOURS = 2
_ORDERS = ([-1, 1], [-1, 1, 1], [-1, -1, 1])  # the weights of a precedence


class Neighbourhood:
    """One way of choosing what to free, with the fraction of the variables that suits it."""

    def __init__(
        self, name: str, scope: Scope, choose: Callable[[int], None], keeps_order: bool = False
    ) -> None:
        self.name = name
        self.scope = scope
        self.choose = choose
        self.keeps_order = keeps_order
        self.fraction = 0.2
        self.trials = 0

    def resize(self, was_exhausted: bool) -> None:
        """The size settles where half of the neighbourhoods are exhausted."""
        self.trials += 1
        step = 1.1 + 1 / (1 + self.trials)
        odds = self.fraction / (1 - self.fraction) * (step if was_exhausted else 1 / step)
        self.fraction = min(max(odds / (1 + odds), 1 / (1 + len(self.scope))), 0.95)


def neighbourhoods_of(
    space: Workspace, annotated: AnnotatedSearch, incidence: Incidence, cost: Cost, random: Random
) -> list[Neighbourhood]:
    def scope_of(indices: list[int]) -> Scope:
        members = [(index, x) for index in paced(indices) for x in space.variables.discrete(index)]
        return Scope(members, incidence, space.search.experience)

    neighbourhoods = []
    resources = structures_of(space.model, Resource)
    starts = [index for tasks in resources for scale, index, _ in tasks.starts if scale]
    for number, indices in enumerate(_decision_sets(space, annotated)):
        scope = scope_of(indices)
        for name, choose in _choices(space, scope, cost, random).items():
            neighbourhoods.append(Neighbourhood(f"{name}{number}", scope, choose))
    if len(set(starts)) >= _FEWEST:
        scope = scope_of(list(dict.fromkeys(starts)))
        for name, choose in _choices(space, scope, cost, random).items():
            neighbourhoods.append(Neighbourhood(f"order-{name}", scope, choose, keeps_order=True))
    if len(orderings := _orderings(space)) >= _FEWEST:
        scope = scope_of(orderings)
        neighbourhoods.append(
            Neighbourhood("precedences", scope, _choices(space, scope, cost, random)["graph"])
        )
    for successors, first, _ in structures_of(space.model, Tour)[:_MOST_TOURS]:
        nowhere = space.model.variable_count
        members = [
            (x[1] if x[0] else nowhere, space.variables.var_of(x)) for x in paced(successors)
        ]
        if len(members) >= _FEWEST:
            scope = Scope(members, incidence, space.search.experience)
            neighbourhoods.append(Neighbourhood("tour", scope, partial(_follow, scope, first)))
    return neighbourhoods


def _orderings(space: Workspace) -> list[int]:
    """The Booleans that say which of two things comes first, where no global does."""
    found = []
    for place in paced(space.model.guarded_places()):
        row = space.model.row(place)
        if (
            row
            and row.relation == "<="
            and row.guard.scale
            and sorted(row.terms.values()) in _ORDERS
        ):
            found.append(row.guard.variable)
    return list(dict.fromkeys(found))


def _follow(scope: Scope, first: int, count: int) -> None:
    scope.follow(count, first)


def _decision_sets(space: Workspace, annotated: AnnotatedSearch) -> list[list[int]]:
    """What the model's search decides, what it decides first, and what nothing defines."""
    model = space.model
    goal = model.goal.objective
    objective = model.operand(goal.variable).variable if isinstance(goal, Ref) else None
    phases = annotated.phases
    undefined = [at for at in paced(range(model.variable_count)) if not model.is_defined(at)]
    candidates = [[at for phase in phases for at in phase], *phases[:1], undefined]
    found: dict[frozenset[int], list[int]] = {}
    for indices in candidates:
        chosen = [
            index
            for index in dict.fromkeys(model.operand(at).variable for at in paced(indices))
            if index != objective
            and not all(map(space.poster.is_fixed, space.variables.discrete(index)))
        ]
        if len(chosen) >= _FEWEST or any(model.type_of(at) == "set of int" for at in chosen):
            found.setdefault(frozenset(chosen), chosen)
    return list(found.values())


def _choices(
    space: Workspace, scope: Scope, cost: Cost, random: Random
) -> dict[str, Callable[[int], None]]:
    terms = [
        (index, space.variables.var(index) ^ (w < 0), abs(w))
        for index, w in paced(cost.weights.items())
    ]
    best, bounds = space.search.experience.value_in_best, space.engine.root_bounds

    def around_costs(count: int) -> None:
        sample = terms if len(terms) <= 64 else random.sample(terms, 64)
        excess = [max(0, weight * (best(x) - bounds(x)[0])) + 1e-9 for _, x, weight in sample]
        seeds = random.choices(sample, excess, k=random.randint(1, 3))
        scope.surround(count, [index for index, _, _ in seeds])

    choices = {
        "random": scope.scatter,
        "stretch": scope.stretch,
        "values": scope.gather,
        "graph": lambda count: scope.surround(count, []),
    }
    return choices | {"cost": around_costs} if len(terms) >= _FEWEST else choices
