"""From a layout to a routing problem, by evaluating the model under each leg in turn."""

from __future__ import annotations

from itertools import combinations, islice

from fzn_solver.algorithms.union_find import UnionFind
from fzn_solver.search.routing import depots
from fzn_solver.search.routing.by_arcs import Arcs
from fzn_solver.search.routing.by_position import Sequences
from fzn_solver.search.routing.by_successor import Labelled
from fzn_solver.search.routing.differences import Differences
from fzn_solver.search.routing.fixings import Fixings
from fzn_solver.search.routing.fleet import Fleet
from fzn_solver.search.routing.flows import find_flows
from fzn_solver.search.routing.layout import NO_POSITIONS, Graph, Layout, Reversed
from fzn_solver.search.routing.measuring import measure_costs
from fzn_solver.search.routing.problem import Layer, Problem, Sum, Table
from fzn_solver.search.routing.quantities import Quantity, can_bind, find_quantities
from fzn_solver.search.routing.reading import Reading
from fzn_solver.search.routing.sums import Pivots, Sums
from fzn_solver.search.routing.tables import finish_tables
from fzn_solver.search.routing.trials import can_hold
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Generator, Iterator, defaultdict

_BATCH = 2000  # legs
_WORK_PER_LEG = 120
_WORK_PER_CELL = 30  # of a table
_WORK_PER_ROW = 500
_FEWEST_CUSTOMERS = 3
_MOST_LEGS = 2_500_000  # of vehicles that one tour tells apart


class Recognition:
    """Its generators yield their work as they go."""

    def __init__(self, space: Workspace, reading: Reading, layout: Layout) -> None:
        self._space, self._reading, self.layout = space, reading, layout
        self._fixings = Fixings(reading.evaluator, layout.side, layout.layers)
        self._layers: list[Layer] = []
        self._pivots: Pivots = defaultdict(list)
        self._labels: dict[int, set[int]] = defaultdict(set)  # the customers that a variable labels
        self._ordered: set[tuple[int, int]] = set()
        self._tables: dict[bytes, tuple[Table, bool]] = {}  # shared, and whether each can bind
        self._fleet: Fleet | None = None
        self.has_quantities = False

    def problem(self) -> Generator[int, None, Problem | None]:
        layout = self.layout
        yield from self._find_defaults()
        for layer in range(layout.layers):
            quantities = yield from self._survey(layer)
            is_open = self._fixings.open_legs(layer)
            self.has_quantities |= bool(quantities)
            if better := (yield from self._better_layout(is_open, quantities)):
                del self._fixings, quantities
                other = Recognition(self._space, self._reading, better)
                found = yield from other.problem()
                self.layout = other.layout
                return found
            if len(layout.customers) < _FEWEST_CUSTOMERS or not layout.vehicles:
                return None
            self._fixings.close_layer(layer, layout.customers, layout.is_by_position)
            self._add_layer(layer, is_open, quantities)
            yield _WORK_PER_CELL * layout.side**2 * (1 + len(quantities))
        problem = Problem(layout.side, layout.customers, layout.vehicles, self._layers)
        if self._fleet:
            self._fleet.record(self._fixings)
        yield from self._add_sums(problem)
        self._add_pairs(problem)
        self._add_options(problem)
        finish_tables(problem, lambda layer, depot: layout.skip(layer, depot) is not None)
        if self._fleet:
            self._fleet.divide(problem)
        yield self._fixings.work
        return problem

    def _better_layout(
        self, is_open: bytes, quantities: list[Quantity]
    ) -> Generator[int, None, Layout | None]:
        """If there is none, this one has its vehicles afterwards."""
        layout, priced = self.layout, self._reading.priced
        if layout.layers > 1 or not isinstance(layout, Graph):
            return None
        rising = {x for each in quantities if each.transits[1] > 0 for x in each.pivots.values()}
        # Values are worked out from a route's start, so time must run that way if it costs.
        if priced.isdisjoint(rising) and any(x ^ 1 in priced for x in rising):
            if not isinstance(layout, Reversed):
                return Reversed(layout)
        if layout.vehicles:
            return None
        depots.find_depots(layout, is_open, quantities)
        labels = self._label(quantities)
        values = depots.name_vehicles(self._reading, layout, labels)
        fleet = Fleet(self._reading, layout, labels, values)
        yield from fleet.survey(is_open)
        if not values or not fleet.matters():
            return None
        if not fleet.shares_legs and len(values) * layout.side**2 <= _MOST_LEGS:
            return Labelled(layout, is_open, labels, values)
        self._fleet = fleet
        return None

    def _find_defaults(self) -> Iterator[int]:
        evaluator, layout = self._reading.evaluator, self.layout
        self._fixings.set_defaults(self._reading.truths)
        for layer in range(layout.layers):
            before = evaluator.work
            for place in range(layout.side):
                skip = layout.skip(layer, place) or []
                for variable, value in skip[:1]:
                    evaluator.mind(variable, value)
                if skip and evaluator.assume([], skip):
                    self._fixings.set_defaults(evaluator.values())
            yield evaluator.work - before
        if isinstance(layout, Sequences) and layout.pad is not None:
            for variable in (x for chain in layout.chains for x in chain):
                evaluator.mind(variable, layout.pad)

    def _survey(self, layer: int) -> Generator[int, None, list[Quantity]]:
        evaluator, layout = self._reading.evaluator, self.layout
        differences = Differences(evaluator, layout.side)
        assume, fix, note = evaluator.assume, self._fixings.record, differences.record
        legs, count = layout.legs(layer), _BATCH
        while count == _BATCH:
            before, count = evaluator.work, 0
            for tail, head, context, choice, positions, sign in islice(legs, _BATCH):
                count += 1
                if assume(context, choice):
                    fix(layer, tail, head, sign)
                    if sign > 0 or positions != NO_POSITIONS:
                        note(tail, head, positions, sign > 0)
            yield _WORK_PER_LEG * count + evaluator.work - before
        evaluator.retract()
        forced = depots.forced_legs(layout, layer) if isinstance(layout, Graph) else {}
        last = len(layout.chains[layer]) - 1 if isinstance(layout, Sequences) else None
        quantities = find_quantities(self._reading, differences, layout.side, forced.items(), last)
        if isinstance(layout, Arcs):
            quantities += find_flows(self._reading, layout, layer)
        yield differences.work
        return quantities

    def _label(self, quantities: list[Quantity]) -> dict[int, int]:
        """The variable that names each customer's vehicle."""
        pivots = next((each.pivots for each in quantities if each.is_label), {})
        return {place: pivots[place] >> 1 for place in self.layout.customers if place in pivots}

    def _add_layer(self, index: int, is_open: bytes, quantities: list[Quantity]) -> None:
        layout, reading = self.layout, self._reading
        layer = Layer(bytearray(is_open), self._fixings.table(index))
        for place, label in self._label(quantities).items():
            self._labels[label].add(place)
        for quantity in sorted(quantities, key=lambda each: min(each.pivots.values(), default=0)):
            if quantity.transits[0] >= 0 and not quantity.is_label:
                self._ordered.update(quantity.precedences)
            if (key := quantity.steps.tobytes()) not in self._tables:
                self._tables[key] = quantity.steps, can_bind(quantity, is_open, layout.side)
            steps, binds = self._tables[key]
            if not binds and reading.priced.isdisjoint(quantity.pivots.values()):
                continue
            for seat, x in quantity.pivots.items():
                if seat == max(quantity.pivots) >= layout.side:  # the last position
                    seat = layout.vehicles[index].end
                if seat < layout.side:
                    self._pivots[x].append((index, len(layer.quantities), seat))
            layer.quantities.append(steps)
        self._layers.append(layer)

    def _add_sums(self, problem: Problem) -> Iterator[int]:
        sums = Sums(self._reading, self._fixings, problem, self._pivots)
        layout = self.layout
        # One pair of positions can stand only for rows that take in them all.
        shortest = len(layout.chains[0]) - 2 if isinstance(layout, Sequences) else 2
        for _ in sums.add_rows(shortest):
            yield _WORK_PER_ROW
        for _ in () if layout.is_by_position else sums.add_tallies():
            yield _WORK_PER_ROW
        sums.add_spans()
        unexplained = sums.add_objective()
        if isinstance(layout, Graph) and layout.layers == 1:
            yield from measure_costs(self._space, self._reading, layout, problem, unexplained)

    def _add_pairs(self, problem: Problem) -> None:
        customers = set(problem.customers)
        if isinstance(self.layout, Sequences):
            self._ordered.update(self.layout.precedences(self._reading))
        problem.ordered = {pair for pair in self._ordered if customers.issuperset(pair)}
        if len(problem.vehicles) < 2:
            return
        labels = self._labels | (self._fixings.visited if self.layout.layers > 1 else {})
        groups = UnionFind()
        groups.reset(problem.side)
        for a, b in [*problem.together, *((min(ps), p) for ps in labels.values() for p in ps)]:
            groups.merge(a, b)
        members = defaultdict(list)
        for place in problem.customers:
            members[groups.find(place)].append(place)
        problem.together = {pair for group in members.values() for pair in combinations(group, 2)}
        for x, y in self._reading.unequal(labels):
            if groups.find(a := min(labels[x])) != groups.find(b := min(labels[y])):
                problem.apart.add((a, b))

    def _add_options(self, problem: Problem) -> None:
        layout = self.layout
        if isinstance(layout, Sequences):
            self._limit_lengths(problem, layout)
            return
        for place in problem.customers:
            skips = [layout.skip(layer, place) for layer in range(layout.layers)]
            wishes = [each for skip in skips for each in skip or []]
            if None not in skips and can_hold(self._space, wishes):
                problem.optional.add(place)

    def _limit_lengths(self, problem: Problem, layout: Sequences) -> None:
        """Nothing says which values a padded sequence must have, but only those earn a prize."""
        room = sum(map(len, layout.chains))
        has_prizes = layout.pad is not None and min(problem.layers[0].costs) < 0
        if has_prizes or room < len(problem.customers):
            problem.optional = set(problem.customers)
        for layer, chain in zip(problem.layers, layout.chains, strict=True):
            if len(chain) < len(problem.customers):
                for place in problem.customers:
                    layer.visit_weights.setdefault(place, {})[len(problem.sums)] = 1
                problem.sums.append(Sum(len(chain) if layout.pad is None else 0, len(chain), []))
