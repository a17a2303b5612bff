"""Tries each spelling that a model may have, until one gives a routing problem."""

from __future__ import annotations

from fzn_solver.model.structure import Tour
from fzn_solver.search.routing.by_arcs import Arcs
from fzn_solver.search.routing.by_chains import Chains
from fzn_solver.search.routing.by_successor import Successors
from fzn_solver.search.routing.depots import forced_legs
from fzn_solver.search.routing.layout import Graph, Layout, Wishes
from fzn_solver.search.routing.problem import Problem, Vehicle
from fzn_solver.search.routing.reading import Reading
from fzn_solver.search.routing.recognition import Recognition
from fzn_solver.search.routing.suspicion import Suspicion
from fzn_solver.search.routing.trials import can_hold
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Generator, Iterator

_MOST_LEGS = 4_000_000
_BYTES_PER_LEG = 300
_SAMPLE = 5  # tails, and heads for each


def discover(
    space: Workspace, suspicion: Suspicion, room: int
) -> Generator[int, None, tuple[Layout, Problem] | None]:
    """Yields its work as it goes."""
    reading = Reading(space.model)
    yield from reading.read()
    for layout, is_certain in _layouts(space, suspicion, reading):
        legs = layout.layers * layout.side**2
        if legs > min(_MOST_LEGS, room // _BYTES_PER_LEG):
            continue
        recognition = Recognition(space, reading, layout)
        problem = yield from recognition.problem()
        if problem is not None and (is_certain or recognition.has_quantities):
            return recognition.layout, problem
    return None


def _layouts(
    space: Workspace, suspicion: Suspicion, reading: Reading
) -> Iterator[tuple[Layout, bool]]:
    """With each, whether it is one of routes even if nothing accumulates along it."""
    model, tours = space.model, suspicion.tours
    fleet = [t for t in tours if t.may_skip and len(t.successors) == len(tours[0].successors)]
    if len(fleet) > 1 and _finds_own_depots(space, graph := Successors(model, fleet)):
        yield graph, True
    elif tours:
        graphs = [Successors(model, [tour]) for tour in tours[:2]]
        yield max(graphs, key=lambda graph: _sample(reading, graph)), True
    if suspicion.sequences is not None:
        yield suspicion.sequences, True
    for items, exempt, nodes in sorted(suspicion.chains, key=lambda each: -len(each[0])):
        if len(items) ** 2 <= _MOST_LEGS:
            if _sample(reading, chains := Chains(reading, items, exempt, nodes))[0]:
                yield chains, False
    if suspicion.stars and (arcs := suspicion.stars.layout(reading.evaluator)) is not None:
        if _finds_own_depots(space, arcs) if arcs.layers > 1 else _find_hub(space, reading, arcs):
            yield arcs, True
        elif arcs.layers == 1 and (_sample(reading, arcs)[0] or arcs.has_loops_ruled_out()):
            yield arcs, True
    for items in suspicion.permutations:
        first = min(1, *(model.bounds(x)[0] if scale else value for scale, x, value in items))
        graph = Successors(model, [Tour(items, first, may_skip=True)])
        if _sample(reading, graph)[0]:
            yield graph, False


def _sample(reading: Reading, graph: Graph) -> tuple[int, int]:
    """The differences and the values that a few legs lead to."""
    evaluator = reading.evaluator
    differences = values = 0
    for tail in range(0, graph.side, graph.side // _SAMPLE + 1):
        heads = list(graph.heads(0, tail))
        for head in heads[:: len(heads) // _SAMPLE + 1]:
            if evaluator.assume([], graph.choice(0, tail, head)):
                differences += len(evaluator.found())
                values += len(evaluator.values())
    evaluator.retract()
    return differences, values


def _is_shared(space: Workspace, graph: Graph, place: int, layers: tuple[int, int]) -> bool:
    """Whether two vehicles can both leave the place, and both enter it."""

    def choices(layer: int, is_inward: bool) -> list[Wishes]:
        legs = [(at, place) if is_inward else (place, at) for at in range(graph.side)]
        return [graph.choice(layer, *leg) for leg in legs if leg[1] in graph.heads(layer, leg[0])]

    def can_both(these: list[Wishes], those: list[Wishes]) -> bool:
        pairs = list(zip(these, reversed(those), strict=False))
        return any(a != b and can_hold(space, a + b) for a, b in pairs[:_SAMPLE] + pairs[-_SAMPLE:])

    return all(can_both(*(choices(layer, way) for layer in layers)) for way in (False, True))


def _finds_own_depots(space: Workspace, graph: Graph) -> bool:
    """Gives each layer a vehicle, and tells whether that worked."""
    places = [p for p in range(graph.side) if any(graph.heads(layer, p) for layer in (0, 1))]
    spare = graph.side - 1
    shared = [spare] if isinstance(graph, Arcs) and spare in places else []
    shared = shared or [p for p in (places[0], places[-1]) if _is_shared(space, graph, p, (0, 1))]
    for layer in range(graph.layers):
        own = [place for place in range(graph.side) if graph.skip(layer, place) is None]
        ends = [(a, b) for a, b in forced_legs(graph, layer).items() if a in own and b in own]
        ends += [(place, place) for place in shared + own]
        if not ends:
            return False
        graph.vehicles.append(Vehicle(layer, ends[0][1], ends[0][0]))
    taken = {place for vehicle in graph.vehicles for place in vehicle[1:]}
    graph.customers = [
        place
        for place in range(graph.side)
        if place not in taken and any(graph.heads(layer, place) for layer in range(graph.layers))
    ]
    return True


def _find_hub(space: Workspace, reading: Reading, arcs: Arcs) -> bool:
    """The depot that several vehicles leave, in one layer. A sum will limit their number."""
    spare = arcs.side - 1
    hubs = [spare] if arcs.heads(0, spare) else []
    if not hubs and arcs.is_balanced:
        hubs = [place for place in (0, spare - 1) if _is_shared(space, arcs, place, (0, 0))]
    if not hubs:
        return False
    arcs.customers = [place for place in range(spare) if place != hubs[0]]
    rows = [row for row in map(space.model.row, reading.long_rows) if row and row.relation != "!="]
    limits = []
    for way in (1, -1):
        legs = [(hubs[0], place)[::way] for place in arcs.customers]
        star = [arcs.choice(0, tail, head) for tail, head in legs if head in arcs.heads(0, tail)]
        terms = {x: 1 for choice in star for x, _ in choice}
        limits += [row.limit + star.count([]) for row in rows if row.terms == terms]
    arcs.vehicles = [Vehicle(0, hubs[0], hubs[0])] * min([len(arcs.customers), *limits])
    return True
