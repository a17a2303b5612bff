"""Finds the rows that limit a sum over legs or visits, and reads the objective."""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.model.items import Row
from fzn_solver.model.structure import Operand
from fzn_solver.search.routing.fixings import Fixings
from fzn_solver.search.routing.problem import ENDLESS, Mark, Problem, Span, Sum, Term
from fzn_solver.search.routing.reading import Reading
from fzn_solver.standard import Iterator, defaultdict

_MOST_TABLES = 4  # of weights by leg, in a layer
_MOST_SUMS = 5000
_FEWEST_TERMS = 5  # that are worth a table

# The layer, the quantity and the place that a signed variable is the pivot of.
Pivots = dict[int, list[tuple[int, int, int]]]


class Sums:
    """Adds to a problem. A *total* is the one variable of a row that legs do not determine."""

    def __init__(
        self, reading: Reading, fixings: Fixings, problem: Problem, pivots: Pivots
    ) -> None:
        self._pivots = pivots
        self._reading, self._fixings, self._problem = reading, fixings, problem
        self._least = reading.evaluator.lowest
        self._weights = dict(reading.cost.weights)  # of the objective
        self._totals: dict[int, list[tuple[int, float, float]]] = defaultdict(list)
        self._wanted = {x >> 1 for x in reading.priced}

    def add_rows(self, shortest: int) -> Iterator[None]:
        reading = self._reading
        places = set(reading.long_rows)
        for variable in self._fixings.visited:
            places.update(reading.incidence.constraints_on(variable))
        for place in sorted(places):
            row = reading.model.row(place) if place < reading.model.item_count else None
            if row and not row.guard.scale and row.relation != "!=" and len(row.terms) >= shortest:
                self._add_row(row)
            yield

    def add_tallies(self) -> Iterator[None]:
        for items, weights, limits in self._reading.tallies:
            terms: dict[int, int] = defaultdict(int)
            fixed: dict[int, int] = defaultdict(int)
            for (scale, variable, offset), weight in zip(items, weights, strict=True):
                if scale:
                    terms[variable] += weight
                else:
                    fixed[offset] += weight
            is_plain = all(item[0] in (0, 1) and not item[0] * item[2] for item in items)
            if not is_plain or not all(map(self._fixings.determines, terms)):
                continue
            for value, (least, most) in limits.items():
                self._fixings.weigh(dict(terms), value)
                lo, hi = self._range(least)[0] - fixed[value], self._range(most)[1] - fixed[value]
                if (index := self._add_weighed(lo, hi, len(terms))) is not None and most[0]:
                    self._totals[2 * most[1]].append((index, 1, fixed[value] - most[2]))
                yield

    def _range(self, x: Operand) -> tuple[float, float]:
        scale, variable, offset = x
        ends = scale * self._least(2 * variable), -scale * self._least(2 * variable + 1)
        return min(ends) + offset, max(ends) + offset

    def _add_row(self, row: Row) -> None:
        terms, base, others = self._split(row.terms)
        if len(others) > 1 or not terms:
            return
        least, most = self._limits(others, row.relation, row.limit - base)
        if others and self._wanted.isdisjoint(others) and self._always_holds(terms, least, most):
            return
        self._fixings.weigh(terms)
        if (index := self._add_weighed(least, most, len(terms))) is not None:
            self._note_total(index, others, row.relation, row.limit - base)

    def _limits(self, total: dict[int, int], relation: str, limit: float) -> tuple[float, float]:
        """On a sum that stands in that relation together with a total, if any."""
        lowest, highest = next((self._range((w, x, 0)) for x, w in total.items()), (0, 0))
        return limit - highest if relation == "=" else -ENDLESS, limit - lowest

    def _note_total(self, index: int, total: dict[int, int], relation: str, limit: float) -> None:
        for variable, weight in total.items():
            scale, offset = 1 / abs(weight), -limit / abs(weight)
            self._totals[2 * variable + (weight > 0)].append((index, scale, offset))
            if relation == "=":
                self._totals[2 * variable + (weight < 0)].append((index, -scale, -offset))

    def add_spans(self) -> None:
        """The differences between the two ends of a route that rows limit, or the objective has."""
        holders = {holder: x for x, holders in self._pivots.items() for holder in holders}
        for at, (layer, start, end) in enumerate(self._problem.vehicles):
            for quantity in range(len(self._problem.layers[layer].quantities)):
                first, last = (holders.get((layer, quantity, place), 1) for place in (start, end))
                if first != last and first % 2 == last % 2 == 0 and at not in self._problem.spans:
                    self._add_span(at, quantity, first >> 1, last >> 1)

    def _add_span(self, vehicle: int, quantity: int, first: int, last: int) -> None:
        problem, index = self._problem, len(self._problem.sums)
        limits, marks = [], []
        for _, (terms, relation, limit, _, _) in self._reading.rows_on(last):
            sign = terms.pop(last, 0)
            if terms.pop(first, 0) == -sign and len(terms) < 2 and relation != "!=":
                if sign == 1 or (sign == -1 and relation == "="):
                    total = {x: sign * weight for x, weight in terms.items()}
                    limits.append(self._limits(total, relation, sign * limit)[1])
                    self._note_total(index, total, "<=", sign * limit)
        if self._weights.get(last, 0) == -self._weights.get(first, 0) > 0:
            marks.append(Mark(len(problem.terms), 1, 0))
            problem.terms.append(Term(self._weights.pop(last), 0, False))
            del self._weights[first]
        if marks or limits:
            problem.spans[vehicle] = Span(quantity, index, first)
            problem.sums.append(Sum(-ENDLESS, min([ENDLESS, *limits]), marks))

    def _split(self, terms: dict[int, int]) -> tuple[dict[int, int], float, dict[int, int]]:
        """The terms that legs determine, the sum without any legs, and the other terms."""
        fixings, is_fixed = self._fixings, self._reading.evaluator.is_constant
        determined, base, others = {}, 0.0, {}
        for variable, weight in paced(terms.items()):
            if is_fixed(variable):
                base += weight * self._least(2 * variable)
            elif fixings.determines(variable):
                determined[variable] = weight
                base += weight * fixings.default(variable)
            else:
                others[variable] = weight
        return determined, base, others

    def _always_holds(self, terms: dict[int, int], least: float, most: float) -> bool:
        """Or is the objective's, whose bounds are seldom meant as limits."""
        if terms.keys() <= self._reading.cost.weights.keys() and len(terms) * 2 > len(
            self._weights
        ):
            weights = self._reading.cost.weights
            if all(abs(weight) == abs(weights[x]) for x, weight in terms.items()):
                return True
        ranges = [self._range((w, x, -w * int(self._fixings.default(x)))) for x, w in terms.items()]
        return least <= sum(lo for lo, _ in ranges) and sum(hi for _, hi in ranges) <= most

    def _add_weighed(self, least: float, most: float, size: int) -> int | None:
        problem, index = self._problem, len(self._problem.sums)
        visits = self._fixings.take_visits()
        layers = sorted(self._fixings.weighed_layers())
        own = {visit: weight for visit, weight in self._fixings.own_weights.items() if weight}
        both = [*visits.items(), *own.items()]
        places = sorted({place for (_, place), _ in both})
        if layers:
            tables = max(len(problem.layers[layer].leg_weights) for layer in layers)
            if size < _FEWEST_TERMS or tables >= _MOST_TABLES:
                return None
            if not both and len(layers) == 1 and self._is_fleet_size(layers[0], least, most):
                return None
        elif len(places) < 2:
            return None
        elif len(both) == 2 and least == most == sum(weight for _, weight in both) == 0:
            if len(problem.vehicles) > 1 and len({layer for (layer, _), _ in both}) == 1:
                problem.together.add((places[0], places[1]))
                return None
        if index >= _MOST_SUMS:
            return None
        for layer in layers:
            problem.layers[layer].leg_weights[index] = self._fixings.table(layer)
        for (layer, place), weight in visits.items():
            problem.layers[layer].visit_weights.setdefault(place, {})[index] = weight
        for visit, weight in own.items():
            problem.own_weights.setdefault(visit, {})[index] = weight
        problem.sums.append(Sum(least, most, []))
        return index

    def _is_fleet_size(self, layer: int, least: float, most: float) -> bool:
        """Whether the weights only count the vehicles that leave a depot, within their number."""
        problem, side = self._problem, self._problem.side
        vehicles = [vehicle for vehicle in problem.vehicles if vehicle.layer == layer]
        _, start, end = vehicles[0]
        table, is_open = self._fixings.table(layer), problem.layers[layer].is_open
        each = 0.0
        for legs in (
            [start * side + p for p in problem.customers],
            [p * side + end for p in problem.customers],
        ):
            weights = {table[leg] for leg in legs if is_open[leg]}
            if len(weights) != 1:
                return False
            each += weights.pop()
            for leg in legs:
                table[leg] = 0
        fewest = each if len(problem.vehicles) == 1 else 0
        ends = fewest, each * len(vehicles)
        return not any(table) and least <= min(ends) and max(ends) <= most

    # The objective

    def _sources(self, x: int, ends: set[int]) -> dict[int, float]:
        """Signed variables that this one always exceeds, and by how much."""
        earlier = {} if x >> 1 in ends else self._reading.later_than(x ^ 1, ends)
        return {x: 0.0} | {y ^ 1: gap for y, gap in earlier.items()}

    def add_objective(self) -> dict[int, float]:
        """Gives the terms that nothing explains, which are taken to be at their best."""
        problem, cost = self._problem, self._reading.cost
        ends = {x >> 1 for x in self._pivots}
        terms, base, others = self._split(self._weights)
        # A depot fixes the time of its neighbour, yet that is no cost of the leg.
        for variable in [x for x in terms if self._is_accumulated(x, ends)]:
            others[variable] = terms.pop(variable)
            base -= others[variable] * self._fixings.default(variable)
        problem.offset = cost.offset + base
        self._fixings.weigh(terms)
        problem.own_costs = self._fixings.own_weights
        for at, layer in enumerate(problem.layers):
            layer.costs = self._fixings.table(at)
        unexplained: dict[int, float] = {}
        for variable, weight in paced(others.items()):
            x = 2 * variable + (weight < 0)
            if not self._add_term(x, self._sources(x, ends)):
                problem.offset += abs(weight) * self._least(x)
                unexplained[variable] = weight
        return unexplained

    def _is_accumulated(self, variable: int, ends: set[int]) -> bool:
        x = 2 * variable + (self._reading.cost.weights[variable] < 0)
        return any(y >> 1 in ends for y in self._sources(x, ends))

    def _add_term(self, x: int, sources: dict[int, float]) -> bool:
        problem, term = self._problem, len(self._problem.terms)
        places, others = set(), 0  # the customers that mark it; the ends of routes, and the sums
        for y, gap in sources.items():
            for layer, quantity, place in self._pivots.get(y, ()):
                marks = problem.layers[layer].marks.setdefault((quantity, place), [])
                marks.append(Mark(term, 1, gap))
                ends = sum((each.layer, each.end) == (layer, place) for each in problem.vehicles)
                others += ends
                places.update([] if ends else [place])
            for index, scale, offset in self._totals.get(y, ()):
                problem.sums[index].marks.append(Mark(term, scale, offset + gap))
                others += 1
        if markers := len(places) + others:
            problem.terms.append(Term(abs(self._weights[x >> 1]), self._least(x), markers > 1))
        return markers > 0
