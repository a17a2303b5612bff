"""Costs that partial evaluation cannot see, as from a table or in floats, are read off the engine.

That takes a fixpoint for each leg, so it is the last resort.
"""

from __future__ import annotations

from fzn_solver.model.items import Ref
from fzn_solver.search.routing.clues import float_equation
from fzn_solver.search.routing.layout import Graph
from fzn_solver.search.routing.problem import ENDLESS, Problem
from fzn_solver.search.routing.reading import Reading
from fzn_solver.search.routing.trials import Gauge
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Iterator

_MOST_LEGS = 100_000
_PATIENCE = 4  # customers, one of whose legs must show a cost


def cost_at(space: Workspace, reach: int) -> float:
    """What is minimised, when the engine's objective has that value."""
    return -_value(space, reach)


def _value(space: Workspace, value: int) -> float:
    if not space.has_float_objective:
        return value
    from fzn_solver.constraints.floats.variables import real

    return real(value)


def measure_costs(
    space: Workspace, reading: Reading, graph: Graph, problem: Problem, terms: dict[int, float]
) -> Iterator[int]:
    """Adds to the legs' costs those of the objective's terms that they fix."""
    if space.has_float_objective:
        terms, problem.offset = _float_cost(space, reading)
    else:
        problem.offset -= sum(
            abs(w) * reading.evaluator.lowest(2 * x + (w < 0)) for x, w in terms.items()
        )
    xs = [space.variables.var(x) ^ (weight < 0) for x, weight in terms.items()]
    weights = [abs(weight) for weight in terms.values()]
    bounds = [space.engine.root_bounds(x) for x in xs]
    floors = [_value(space, lo) for lo, _ in bounds]
    if sum(map(abs, floors)) > ENDLESS:
        return
    problem.offset += sum(weight * floor for weight, floor in zip(weights, floors, strict=True))
    if 2 * len(xs) < len(problem.customers) or graph.side**2 > _MOST_LEGS:
        return
    gauge, layer = Gauge(space, xs), problem.layers[0]
    is_telling = False
    for done, tail in enumerate(
        sorted(range(graph.side), key=lambda p: p not in problem.customers)
    ):
        if done == _PATIENCE and not is_telling:
            return
        for head in graph.heads(0, tail):
            leg = tail * graph.side + head
            values = gauge.read(graph.choice(0, tail, head)) if layer.is_open[leg] else None
            layer.is_open[leg] = values is not None
            for at, value in (values or {}).items():
                layer.costs[leg] += weights[at] * (_value(space, value) - floors[at])
                is_telling |= value > bounds[at][0]
        yield 0


def _float_cost(space: Workspace, reading: Reading) -> tuple[dict[int, float], float]:
    model, goal = space.model, space.model.goal
    assert isinstance(goal.objective, Ref)
    scale, total, _ = model.operand(goal.objective.variable)
    for place in reading.incidence.constraints_on(total):
        found = float_equation(model, place) if place < model.item_count else None
        if found is not None and found[0].get(total) and len(found[0]) > 2:
            terms, limit = found
            factor = scale * (1 if goal.method == "minimize" else -1) / terms.pop(total)
            return {x: -factor * weight for x, weight in terms.items()}, factor * limit
    return {}, 0.0
