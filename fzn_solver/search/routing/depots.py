"""Cuts one tour into the routes of vehicles, at the nodes where quantities start afresh."""

from __future__ import annotations

from fzn_solver.search.routing.layout import Graph
from fzn_solver.search.routing.problem import Vehicle
from fzn_solver.search.routing.quantities import Quantity
from fzn_solver.search.routing.reading import Reading
from fzn_solver.standard import defaultdict


def forced_legs(graph: Graph, layer: int) -> dict[int, int]:
    heads = {tail: list(graph.heads(layer, tail)) for tail in range(graph.side)}
    return {
        tail: only[0]
        for tail, only in heads.items()
        if len(only) == 1 and graph.skip(layer, tail) is None
    }


def find_depots(graph: Graph, is_open: bytes, quantities: list[Quantity]) -> None:
    """Gives the graph its vehicles and customers."""
    side = graph.side
    quantities = [each for each in quantities if each.is_common]
    has_exit = [any(is_open[_leaving(place, side)]) for place in range(side)]
    has_entry = [any(is_open[_entering(place, side)]) for place in range(side)]
    starts = [place for place in range(side) if has_exit[place] and not has_entry[place]]
    ends = [place for place in range(side) if has_entry[place] and not has_exit[place]]
    inner = [place for place in range(side) if has_entry[place] and has_exit[place]]
    depots = []  # each runs from the end of one route to the start of the next
    if not starts or len(starts) != len(ends):
        depots = _forced_depots(graph, quantities) or _copies(graph, is_open, quantities, inner)
        starts = [depot[-1] for depot in depots]
        ends = [depot[0] for depot in depots[1:] + depots[:1]]
    graph.vehicles = sorted(Vehicle(0, start, end) for start, end in zip(starts, ends, strict=True))
    graph.customers = sorted(set(inner).difference(*depots))


def _leaving(place: int, side: int) -> slice:
    return slice(place * side, (place + 1) * side, 1)


def _entering(place: int, side: int) -> slice:
    return slice(place, side * side, side)


def _forced_depots(graph: Graph, quantities: list[Quantity]) -> list[list[int]]:
    forced = forced_legs(graph, 0)
    depots = []
    for place in sorted(forced.keys() - forced.values()):
        path, is_carried = [place], bool(quantities)
        while place in forced and len(path) <= len(forced):
            is_carried &= all(each.carries(_leaving(place, graph.side)) for each in quantities)
            path.append(place := forced[place])
        if not is_carried:
            depots.append(path)
    return depots


def _copies(
    graph: Graph, is_open: bytes, quantities: list[Quantity], places: list[int]
) -> list[list[int]]:
    """Nodes that break the same quantities and are alike; or else any one, as an anchor."""
    side = graph.side

    def breaks(place: int) -> int:
        stars = _leaving(place, side), _entering(place, side)
        return sum(not all(map(each.carries, stars)) for each in quantities)

    ranks = {
        place: (
            graph.skip(0, place) is None,
            breaks(place),
            min(sum(is_open[star(place, side)]) for star in (_leaving, _entering)),
        )
        for place in places
    }
    kinds = defaultdict(list)
    others = [place for place in places if not ranks[place][1]]
    for place in places:
        if ranks[place][1] and graph.skip(0, place) is None:
            legs = [leg for at in others for leg in (place * side + at, at * side + place)]
            floors = [q.steps[3 * leg + 1] for q in quantities if not q.is_label for leg in legs]
            kinds[bytes(is_open[leg] for leg in legs), *floors].append(place)
    copies = sorted(place for alike in kinds.values() if len(alike) > 1 for place in alike)
    return [[place] for place in copies or sorted(places, key=ranks.__getitem__, reverse=True)[:1]]


def name_vehicles(reading: Reading, graph: Graph, labels: dict[int, int]) -> list[int]:
    """The label of each, if the depots fix them. Each is made to end where its label says."""
    starts = [_label(reading, graph, labels, vehicle.start, True) for vehicle in graph.vehicles]
    ends = {_label(reading, graph, labels, end, False): end for _, _, end in graph.vehicles}
    values = [value for value in starts if value is not None]
    if len(set(values)) < max(len(starts), 2):
        return []
    if ends.keys() == set(values):
        graph.vehicles = [
            vehicle._replace(end=ends[value])
            for vehicle, value in zip(graph.vehicles, values, strict=True)
        ]
    return values


def _label(
    reading: Reading, graph: Graph, labels: dict[int, int], depot: int, is_start: bool
) -> int | None:
    value = None
    for place, label in labels.items():
        tail, head = (depot, place) if is_start else (place, depot)
        if head in graph.heads(0, tail) and reading.evaluator.assume(
            [], graph.choice(0, tail, head)
        ):
            value = reading.evaluator.values().get(label)
            break
    reading.evaluator.retract()
    return None if value is None else int(value)
