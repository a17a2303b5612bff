"""Routes spelt by successors that all differ, but for one value that means the depot."""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.model.items import Row
from fzn_solver.model.structure import Operand
from fzn_solver.search.routing.clues import tests_in
from fzn_solver.search.routing.layout import Graph, Wishes, wish
from fzn_solver.search.routing.problem import Vehicle
from fzn_solver.search.routing.reading import Reading
from fzn_solver.standard import Callable, Iterable, defaultdict

_WITNESSES = 3  # legs to a customer, which must agree on the variable for its predecessor


class Chains(Graph):
    """The places are the customers, the depot, and a start for each vehicle whose first customer
    is an item too. Without those, a route starts at a customer that is nobody's successor."""

    def __init__(
        self, reading: Reading, items: list[Operand], exempt: int, nodes: list[int]
    ) -> None:
        super().__init__(len(items) + 1)
        self._reading, self._values, self._depot = reading, [*nodes, exempt], len(nodes)
        self.customers = list(range(len(nodes)))
        spare = len(items) - len(nodes)
        successors, firsts = min(
            (items[: len(nodes)], items[len(nodes) :]),
            (items[spare:], items[:spare]),
            key=lambda split: self._effects_of_loops(split[0]),
        )
        self._items = dict(enumerate(successors)) | dict(enumerate(firsts, self._depot + 1))
        self._variables = {x for scale, x, _ in successors if scale}
        for x in self._variables:
            reading.evaluator.mind(x, exempt)
        self._heads = [self._reach(tail) for tail in range(self.side)]
        # What else holds of a customer that follows another, and of one that follows none.
        self._entries: list[Wishes] = [[] for _ in self._values]
        self._openings: list[Wishes] = [[] for _ in self._values]
        self.vehicles = [Vehicle(0, at, self._depot) for at in range(self._depot + 1, self.side)]
        if not firsts:
            self._heads[self._depot] = self.customers
            self.vehicles = [Vehicle(0, self._depot, self._depot)] * self._read_counts()
            self._read_tests()
            for place in paced(self.customers):
                self._openings[place] += [(x, exempt) for x in self._predecessors(place)]
        reading.evaluator.retract()

    def heads(self, layer: int, tail: int) -> Iterable[int]:
        return self._heads[tail]

    def choice(self, layer: int, tail: int, head: int) -> Wishes:
        return [] if tail == self._depot else wish(self._items[tail], self._values[head])

    def evidence(self, layer: int, tail: int, head: int) -> Wishes:
        if tail == self._depot:
            return self._openings[head]
        return self.choice(layer, tail, head) + self._entries[head]

    def is_used(self, layer: int, tail: int, head: int, value_of: Callable[[int], int]) -> bool:
        if tail != self._depot:
            return super().is_used(layer, tail, head, value_of)
        values = (a * value_of(x) + b if a else b for a, x, b in self._items.values())
        return self._values[head] not in values

    def skip(self, layer: int, place: int) -> Wishes | None:
        return [] if place == self._depot else None

    def _reach(self, tail: int) -> list[int]:
        if tail == self._depot:
            return []
        scale, x, offset = self._items[tail]
        domain = self._reading.model.domain(x) if scale else [offset]
        return [
            at for at, value in enumerate(paced(self._values)) if at != tail and value in domain
        ]

    def _effects_of_loops(self, successors: list[Operand]) -> int:
        """Few, if these are the customers' own: no time passes from a customer to itself."""
        evaluator, model = self._reading.evaluator, self._reading.model
        return sum(
            1 + len(evaluator.found())
            for (scale, x, _), value in zip(successors, self._values, strict=False)
            if scale and value in model.domain(x) and evaluator.assume([], [(x, value)])
        )

    def _read_counts(self) -> int:
        """Of the successors that take a value. Gives the most routes that there can be."""
        fleet = len(self.customers)
        places = {value: place for place, value in enumerate(self._values)}
        for items, weights, limits in self._reading.tallies:
            if {x for scale, x, _ in items if scale} != self._variables or set(weights) != {1}:
                continue
            for value in places.keys() & limits.keys():
                least, (scale, x, offset) = limits[value]
                if places[value] == self._depot:
                    ends = self._reading.model.bounds(x) if scale else [0]
                    fleet = min(fleet, max(scale * end + offset for end in ends))
                if scale and least == (scale, x, offset) and places[value] != self._depot:
                    self._entries[places[value]] += wish(least, 1)
                    self._openings[places[value]] += wish(least, 0)
        return fleet

    def _read_tests(self) -> None:
        """None of those for a route's first customer holds. Long rows over them are not facts."""
        reading = self._reading
        denials: dict[int, dict[int, int]] = defaultdict(dict)
        for truth, x, is_equality, value in paced(tests_in(reading.model)):
            if is_equality and x in self._variables:
                denials[value].update(wish(truth, 0))
        for place in paced(self.customers):
            denied = denials[self._values[place]]
            self._openings[place] += denied.items()
            for at in reading.incidence.constraints_on(min(denied)) if denied else ():
                if at < reading.model.item_count and (row := reading.model.row(at)):
                    self._read_row(place, row, denied)

    def _read_row(self, place: int, row: Row, denied: dict[int, int]) -> None:
        others = [(weight, x) for x, weight in row.terms.items() if x not in denied]
        rest = row.limit - sum(weight * denied.get(x, 0) for x, weight in row.terms.items())
        if not others and row.guard.scale:
            holds = {"<=": rest >= 0, "=": rest == 0, "!=": rest != 0}[row.relation]
            if row.is_reified or not holds:
                self._openings[place] += wish(row.guard, int(holds))
        elif len(others) == 1 and not row.guard.scale and len(row.terms) > 2:
            ((weight, x),) = others
            steps = {w * (1 - 2 * denied[y]) for y, w in row.terms.items() if y != x}
            if row.relation == "=" and abs(weight) == 1 == len(steps):
                self._openings[place].append((x, rest * weight))
                self._entries[place].append((x, (rest - steps.pop()) * weight))
            elif row.relation == "<=" and self._reading.model.bounds(x) == (0, 1):
                values = [value for value in (0, 1) if weight * value <= rest]
                self._openings[place] += [(x, values[0])] if len(values) == 1 else []

    def _predecessors(self, place: int) -> set[int]:
        """The variables that name it."""
        evaluator, model = self._reading.evaluator, self._reading.model
        found: list[set[int]] = []
        for tail in self.customers:
            if len(found) < _WITNESSES and place in self._heads[tail]:
                if evaluator.assume([], self.choice(0, tail, place)):
                    values = evaluator.values().items()
                    found.append({x for x, value in values if value == self._values[tail]})
        return {
            x
            for x in (set.intersection(*found) if found else ())
            if model.bounds(x) != (0, 1) and self._values[-1] in model.domain(x)
        }
