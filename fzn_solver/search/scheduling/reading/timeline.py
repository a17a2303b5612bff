"""Which variables are times, and which of those belong to one task.

Times spread from the starts on resources, along differences and maxima. Those that equations tie
together, such as a start, an end and the starts of optional copies, make up a task.
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced, spend
from fzn_solver.model.normal import NormalModel
from fzn_solver.model.structure import Apart, Maximum, Operand, Resource, constant
from fzn_solver.search.scheduling.reading.copies import equations_of
from fzn_solver.search.scheduling.reading.definitions import Definitions
from fzn_solver.search.scheduling.reading.probe import Probe
from fzn_solver.search.scheduling.reading.statements import Statement, Statements
from fzn_solver.search.structures import structures_of
from fzn_solver.standard import Iterable, Iterator, NamedTuple

_MOST_LANES = 64  # boxes on a wider second axis are a packing, not machines


class Slot(NamedTuple):
    """What a constraint says of one task. It takes the resources `lane` to `lane + lanes - 1`."""

    constraint: int
    start: Operand
    duration: Operand
    demand: Operand
    presence: Operand
    lane: Operand = constant(0)
    lanes: Operand = constant(1)


class Timeline:
    def __init__(
        self,
        model: NormalModel,
        statements: Statements,
        definitions: Definitions,
        ordered: Iterable[int],
        probe: Probe,
    ) -> None:
        """`ordered` are times, except for those that are looked up, as a machine's pause may be."""
        self._model = model
        self._statements = statements
        self._definitions = definitions
        self.constraints: list[Resource | Apart] = []
        self.slots = [slot for slot in paced(self._read_slots()) if slot.start[0] >= 0]
        self.amounts = {x[1] for slot in self.slots for x in slot[2:] if x[0]}
        self.rows: dict[int, list[Statement]] = {}  # all that are on times, by place
        self.maxima: list[Maximum] = []
        starts = [slot.start[1] for slot in self.slots if slot.start[0]]
        ordered = [index for index in ordered if not definitions.is_looked_up(index)]
        self.task_of = dict.fromkeys([*starts, *ordered], 0)
        self._optional = self._optional_starts()
        extrema = structures_of(model, Maximum)
        if self._optional and any(each.result[0] < 0 for each in extrema):
            self._add_copies(probe)
        self._spread(extrema)
        self._substitute_extents()
        self.points = self._group()

    def width(self, index: int) -> int:
        lo, hi = self._model.bounds(index)
        return hi - lo

    def _settled(self, x: Operand) -> Operand:
        if x[0] and not self.width(x[1]):
            return constant(x[0] * self._model.bounds(x[1])[0] + x[2])
        return x

    def _read_slots(self) -> Iterator[Slot]:
        one = constant(1)
        for resource in structures_of(self._model, Resource):
            self.constraints.append(resource)
            for at, start in enumerate(resource.starts):
                parts = [resource.durations, resource.demands, resource.presences]
                operands = [start, *[one if part is None else part[at] for part in parts]]
                if resource.machines is not None:
                    scale, index, offset = resource.machines[at]
                    operands.append((scale, index, offset - resource.machine))
                yield Slot(len(self.constraints) - 1, *map(self._settled, operands))
        for boxes in structures_of(self._model, Apart):
            if boxes.axes == 2 and boxes.origins:
                yield from self._read_boxes(boxes)

    def _read_boxes(self, boxes: Apart) -> Iterator[Slot]:
        origins, sizes = ([self._settled(x) for x in xs] for xs in (boxes.origins, boxes.sizes))
        widths = [max(x[0] and self.width(x[1]) for x in origins[axis::2]) for axis in (0, 1)]
        if min(widths) < _MOST_LANES and 2 * min(widths) < max(widths):
            self.constraints.append(boxes)
            number, one = len(self.constraints) - 1, constant(1)
            for at in range(widths[1] > widths[0], len(origins), 2):
                yield Slot(number, origins[at], sizes[at], one, one, origins[at ^ 1], sizes[at ^ 1])

    def _optional_starts(self) -> dict[int, Operand]:
        """Those that matter only if one Boolean is true, with that Boolean."""
        switches: dict[int, set[Operand]] = {}
        for slot in self.slots:
            if slot.start[0]:
                switch = slot.presence if slot.presence[0] else slot.demand
                switches.setdefault(slot.start[1], set()).add(switch)
        lone = {index: min(each) for index, each in switches.items() if len(each) == 1}
        return {index: x for index, x in lone.items() if x[0] and self.width(x[1]) == 1}

    def _add_copies(self, probe: Probe) -> None:
        starts = {slot.start[1]: constant(1) for slot in self.slots if slot.start[0]}
        starts |= self._optional
        self.rows[-1] = [row for each in starts.items() for row in equations_of(probe, *each)]
        self.task_of.update((index, 0) for row in self.rows[-1] for index in row.terms or ())

    def _spread(self, extrema: list[Maximum]) -> None:
        maxima: dict[int, list[Maximum]] = {}
        for maximum in extrema:
            if maximum.result[0] == 1 and all(item[0] >= 0 for item in maximum.items):
                for index in _variables([maximum.result, *maximum.items]):
                    maxima.setdefault(index, []).append(maximum)
        pending, met = list(self.task_of), set()
        for index in pending:
            spend(50)
            found = []
            for place in self._statements.short_rows_on(index):
                if place not in self.rows:
                    self.rows[place] = self._statements.at(place)
                    found += [
                        x for each in self.rows[place][:1] for x in self._partner(each, index)
                    ]
            for maximum in maxima.get(index, ()):
                if id(maximum) not in met:
                    met.add(id(maximum))
                    self.maxima.append(maximum)
                    found += _variables([maximum.result, *maximum.items])
            for other in found:
                if other not in self.task_of and other not in self.amounts:
                    self.task_of[other] = 0
                    pending.append(other)

    def _partner(self, row: Statement, index: int) -> list[int]:
        """The variable, if any, that stands against the only time in a row."""
        terms = row.terms or {}
        if abs(terms.get(index, 0)) != 1 or len(terms.keys() & self.task_of.keys()) > 1:
            return []
        if row.escapes and row.relation != "<=" and index not in self._optional:
            return []
        rivals = [
            other
            for other, weight in terms.items()
            if weight == -terms[index] and self.width(other) > 1 and not self._is_amount(other)
        ]
        return [max(rivals, key=self.width)] if rivals else []

    def _is_amount(self, index: int) -> bool:
        return index in self.amounts or self._definitions.is_looked_up(index)

    def _substitute_extents(self) -> None:
        """Where `begin + extent = end` and no mode settles the extent, other rows get the end."""
        extents: dict[int, Statement] = {}
        for row in paced([row for rows in self.rows.values() for row in rows if not row.escapes]):
            if row.relation == "=" and row.terms and [*map(abs, row.terms.values())] == [1, 1, 1]:
                times = [index for index in row.terms if index in self.task_of]
                if len(times) == 2 and not self._is_rigid(row.terms, *times):
                    extents[min(row.terms.keys() - times)] = row
        for extent, equation in paced(extents.items()):
            for place in self._statements.short_rows_on(extent):
                if place != equation.place and place in self.rows:
                    self.rows[place] = [_without(row, extent, equation) for row in self.rows[place]]

    def _group(self) -> list[list[int]]:
        groups = {index: [index] for index in self.task_of}
        for one, other in paced(self._ties()):
            large, small = sorted((groups[one], groups[other]), key=len, reverse=True)
            if large is not small:
                large += small
                groups.update(dict.fromkeys(small, large))
        points = list({id(group): group for group in groups.values()}.values())
        self.task_of = {index: task for task, group in enumerate(points) for index in group}
        return points

    def _ties(self) -> Iterator[tuple[int, int]]:
        for statements in self.rows.values():
            for _, escapes, terms, relation, _ in statements:
                if relation == "=" and terms:
                    times = [index for index in terms if index in self.task_of]
                    if len(times) == 2 and self._is_rigid(terms, *times):
                        if not escapes or any(index in self._optional for index in times):
                            yield times[0], times[1]
        yield from self._alternatives()

    def _is_rigid(self, terms: dict[int, int], one: int, other: int) -> bool:
        if terms[one] * terms[other] != -1:
            return False
        loose = [
            index for index in terms if index not in (one, other) and not self._is_amount(index)
        ]
        return all(2 * self.width(index) < self.width(one) for index in loose)

    def _alternatives(self) -> Iterator[tuple[int, int]]:
        """Optional starts of which only one is ever present."""
        starts: dict[int, list[tuple[int, int]]] = {}
        for index, (scale, switch, _) in self._optional.items():
            starts.setdefault(switch, []).append((scale, index))
        for switch, signed in starts.items():
            if sorted(scale for scale, _ in signed) == [-1, 1]:
                yield signed[0][1], signed[1][1]
            for siblings in self._statements.exactly_ones(switch):
                if all(len(starts.get(each, ())) == 1 for each in siblings):
                    yield signed[0][1], starts[siblings[0]][0][1]


def _variables(operands: list[Operand]) -> list[int]:
    return [index for scale, index, _ in operands if scale]


def _without(row: Statement, index: int, equation: Statement) -> Statement:
    terms, others = dict(row.terms or {}), equation.terms or {}
    factor = terms.get(index, 0) * others[index]
    for other, weight in others.items():
        terms[other] = terms.get(other, 0) - factor * weight
    terms = {other: weight for other, weight in terms.items() if weight}
    return row._replace(terms=terms, limit=row.limit - factor * equation.limit)
