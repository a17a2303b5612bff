"""A model as the local search sees it, and the way of assignments between that and the engine."""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.model.items import Ref
from fzn_solver.model.structure import constant
from fzn_solver.search.driver import Driver
from fzn_solver.search.local.choices import align_choices
from fzn_solver.search.local.definitions import Choice, Definitions
from fzn_solver.search.local.envelopes import Envelopes
from fzn_solver.search.local.facts import Facts
from fzn_solver.search.local.graph import TICKS_PER_WORK, InvariantGraph
from fzn_solver.search.local.grids import Lines, find_grids
from fzn_solver.search.local.moves import Moves
from fzn_solver.search.local.reading import read
from fzn_solver.search.local.translation import Translation
from fzn_solver.search.local.wiring import Wiring
from fzn_solver.search.proposals import best_values, propose
from fzn_solver.standard import Iterator, NamedTuple

SLICE = 1_000_000  # the work of one turn
SLICE_TICKS = SLICE * TICKS_PER_WORK
_CONFLICTS = 100  # in which the engine may repair an assignment


class Turn(NamedTuple):
    share: float  # of the time, from now on
    has_solution: bool = False  # the engine holds a better one


class Landscape:
    """Its attributes are there once `survey` has ended."""

    graph: InvariantGraph
    moves: Moves

    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._inputs: list[tuple[int, int] | Choice] = []
        self._members: dict[int, int] = {}  # the engine's variables for the members of sets
        self._cost = constant(0)
        self.has_cost = False
        self.leanings: dict[int, int] = {}  # of the nodes that are required to be in a range
        self.peaks: list[int] = []  # the nodes whose maximum is the cost, if it is one
        self.summary = "nothing to search"

    def __len__(self) -> int:
        return len(self._inputs)

    def survey(self) -> Iterator[int]:
        """It pauses with the terms that it has handled."""
        space = self._driver.space
        facts, goal = Facts(space.model), space.model.goal
        if isinstance(goal.objective, Ref) and not space.has_float_objective:
            a, x, b = space.model.operand(goal.objective.variable)
            self._cost = (a, x, b) if goal.method == "minimize" else (-a, x, -b)
        yield from read(space.model, facts)
        definitions = Definitions(facts, self._cost[1] if self._cost[0] else None)
        yield from definitions.choose()
        yield align_choices(definitions)
        yield from Envelopes(definitions).choose(self._cost)
        translation = Translation(definitions, self._cost)
        yield from translation.translate()
        if translation.inputs:
            yield from self._lay_out(translation, facts)

    def _lay_out(self, translation: Translation, facts: Facts) -> Iterator[int]:
        space, expressions = self._driver.space, translation.algebra.expressions
        wiring = Wiring(expressions, space.search.experience.random_below(2**62))
        for terms in wiring.lay_out(translation.objective):
            yield 1 + terms // 4
        self.graph, self._inputs = wiring.graph, [*translation.inputs.values()]
        self.peaks = [*map(wiring.node_of, translation.peaks)]
        for at, each in enumerate(paced(expressions)):
            if each.is_required:
                self.leanings[wiring.node_of(at)] = each.leaning
        for index, truths in facts.sets.items():
            members = [x for _, x, _ in truths.values()]
            self._members |= zip(members, space.variables.discrete(index), strict=True)
        order = {at: _first_unknown(each) for at, each in translation.inputs.items()}
        grids = [_over_nodes(each, wiring) for each in find_grids(expressions, order)]
        self.moves = Moves(self.graph, grids, [*self.leanings])
        terms = len(expressions[translation.objective].children)
        shapes = ", ".join([f"{len(each)}x{len(each[0])}" for each in grids]) or "none"
        self.has_cost = terms > 0
        self.summary = (
            f"{len(self)} inputs, {len(self.leanings)} requirements, {terms} terms of cost, "
            f"{facts.lacking} constraints left to the engine; grids: {shapes}"
        )
        yield 2 * len(expressions)

    def offer(self, assignment: list[int], cost: int | None) -> bool:
        """Whether the engine now holds a better solution. The cost is that of a solution."""
        wishes = []
        for each, value in zip(paced(self._inputs), assignment, strict=True):
            if isinstance(each, Choice):
                for a, x, b in each.truths.values() if value < 0 else [each.truths[value]]:
                    wishes.append((x, a * (int(value >= 0) - b)))
            else:
                wishes.append((each[0], each[1] + value))
        wishes.sort(key=lambda wish: wish[0])
        if cost is not None:  # which settles the unknowns that only inequalities bound
            a, x, b = self._cost
            wishes.append((x, a * (cost - b)))
        members = [(self._members[x], value) for x, value in wishes if x in self._members]
        self._driver.search.assume([(x, 1) if value else (x ^ 1, 0) for x, value in members])
        known = self._driver.space.model.variable_count
        return propose(self._driver, [wish for wish in wishes if wish[0] < known], _CONFLICTS)

    def incumbent(self) -> list[int]:
        """The inputs in the best solution, whoever found it."""
        assignment = []
        for each in paced(self._inputs):
            if isinstance(each, Choice):
                taken = [v for v, (a, x, b) in each.truths.items() if a * self._best(x) + b]
                assignment.append(taken[0] if taken else -1)
            else:
                assignment.append(self._best(each[0]) - each[1])
        return [max(-(2**62), min(value, 2**62)) for value in assignment]

    def _best(self, x: int) -> int:
        space = self._driver.space
        if x in self._members:
            return space.search.experience.value_in_best(self._members[x])
        return best_values(space, [x])[0] if x < space.model.variable_count else 0


def _first_unknown(each: tuple[int, int] | Choice) -> int:
    return min([x for _, x, _ in each.truths.values()]) if isinstance(each, Choice) else each[0]


def _over_nodes(lines: Lines, wiring: Wiring) -> Lines:
    return [tuple([tuple(map(wiring.node_of, cell)) for cell in paced(line)]) for line in lines]
