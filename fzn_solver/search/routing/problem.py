"""A routing problem, as the heuristic sees it. It may lack some of what the model demands.

A *place* is a customer or a depot, and the *leg* from `tail` to `head` has the index
`tail * side + head`. Numbers are doubles, which cannot overflow; the engine does the exact sums.
"""

from __future__ import annotations

from array import array
from itertools import pairwise

from fzn_solver.standard import Iterator, NamedTuple, TypeAlias

Table: TypeAlias = "array[float]"
Tours: TypeAlias = list[list[int]]  # the customers of each vehicle, in order

ENDLESS = 1e18


class Vehicle(NamedTuple):
    layer: int
    start: int
    end: int


class Mark(NamedTuple):
    """A term of the objective is at least `scale * value + offset`."""

    term: int
    scale: float
    offset: float


class Term(NamedTuple):
    """The largest of the floor and of its marks, such as a tardiness or a makespan."""

    weight: float
    floor: float
    is_peak: bool  # several places or sums mark it


class Layer:
    """What legs mean to the vehicles that the model does not tell apart."""

    def __init__(self, is_open: bytearray, costs: Table) -> None:
        self.is_open, self.costs = is_open, costs
        # For each leg a transit, a floor and a ceiling: value[head] >= max(value[tail] + transit,
        # floor), and value[tail] <= ceiling.
        self.quantities: list[Table] = []
        self.marks: dict[tuple[int, int], list[Mark]] = {}  # by quantity and place
        self.leg_weights: dict[int, Table] = {}  # by sum
        self.visit_weights: dict[int, dict[int, float]] = {}  # by place, then sum


class Sum(NamedTuple):
    """The limits on the weight of all legs and visits."""

    least: float
    most: float
    marks: list[Mark]


class Span(NamedTuple):
    """A sum that is the least difference of a quantity between a route's ends: its duration."""

    quantity: int
    sum: int
    start: int  # the model's variable for the quantity there


class Problem:
    def __init__(
        self, side: int, customers: list[int], vehicles: list[Vehicle], layers: list[Layer]
    ) -> None:
        self.side, self.customers, self.vehicles, self.layers = side, customers, vehicles, layers
        self.optional: set[int] = set()
        self.sums: list[Sum] = []
        # By vehicle and customer, until a `Fleet` moves them into layers.
        self.own_weights: dict[tuple[int, int], dict[int, float]] = {}  # then by sum
        self.own_costs: dict[tuple[int, int], float] = {}
        self.spans: dict[int, Span] = {}  # by vehicle
        self.terms: list[Term] = []
        self.offset = 0.0  # the objective is this, the costs of the legs and the terms
        self.together: set[tuple[int, int]] = set()  # on one vehicle
        self.apart: set[tuple[int, int]] = set()
        self.ordered: set[tuple[int, int]] = set()  # if they are on one vehicle

    def departures(self, tours: Tours) -> Iterator[tuple[int, int]]:
        """The latest value for the start of each span, which makes that shortest."""
        for at, span in self.spans.items():
            layer, start, end = self.vehicles[at]
            steps = self.layers[layer].quantities[span.quantity]
            latest = ENDLESS
            for head, tail in pairwise([end, *reversed(tours[at]), start]):
                step = 3 * (tail * self.side + head)
                latest = min(latest - steps[step], steps[step + 2])
            yield span.start, round(max(latest, -ENDLESS))

    def describe(self) -> str:
        quantities = max(len(layer.quantities) for layer in self.layers)
        counts = [
            (len(self.vehicles), "vehicle", "vehicles"),
            (len(self.optional), "optional visit", "optional visits"),
            (quantities, "accumulating quantity", "accumulating quantities"),
            (len(self.sums), "sum", "sums"),
            (len(self.together), "pair on one vehicle", "pairs on one vehicle"),
            (len(self.apart), "pair kept apart", "pairs kept apart"),
            (len(self.ordered), "precedence", "precedences"),
        ]
        parts = [f"{count} {one if count == 1 else many}" for count, one, many in counts if count]
        return f"a tour of {len(self.customers)} customers with {', '.join(parts)}"
