"""regular, regular_nfa and cost_regular: an automaton accepts the word `xs`, at a cost.

The automaton is unfolded into a layered graph (Pesant, "A Regular Language Membership Constraint
for Finite Sequences of Variables"; van Hoeve et al. §7.2), in which letters that it does not tell
apart share a symbol. Matrices come row by row, a row for each state and a column for each letter
from `first` up. State 0 fails.

paths.py posts the graph. Acceptance is domain consistent, in O(n * transitions) memory.
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced, spend
from fzn_solver.constraints.definition import INT, INTS, SET, SETS, VAR, VARS, require
from fzn_solver.constraints.extensional.graph import Arc, Graph, Spelling, symbols_of, unfold
from fzn_solver.constraints.extensional.paths import path_constraint, weight_constraint
from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import Automaton, Operand, Structure, constant
from fzn_solver.standard import TYPE_CHECKING, Iterable, Sequence

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def is_accepted(
    word: list[int], states: int, first: int, moves: list[int], start: int, finals: IntSet
) -> bool:
    return costs(word, states, first, moves, start, finals, [0] * len(moves), 0)


def is_accepted_somehow(
    word: list[int], states: int, first: int, moves: list[IntSet], start: int, finals: IntSet
) -> bool:
    width = len(moves) // states
    current = {start}
    for letter in word:
        if not 0 <= letter - first < width:
            return False
        current = {to for state in current for to in moves[(state - 1) * width + letter - first]}
    return any(state in finals for state in current)


def costs(
    word: list[int],
    states: int,
    first: int,
    moves: list[int],
    start: int,
    finals: IntSet,
    weights: list[int],
    cost: int,
) -> bool:
    width = len(moves) // states
    state = start
    for letter in word:
        if not 0 <= letter - first < width:
            return False
        cell = (state - 1) * width + letter - first
        state = moves[cell]
        cost -= weights[cell]
        if state == 0:
            return False
    return state in finals and cost == 0


def deterministic_graph(
    p: Poster | Spelling,
    xs: list[int],
    states: int,
    first: int,
    moves: list[int],
    start: int,
    finals: IntSet,
    weights: list[int] | None = None,
) -> Graph | None:
    weights = [0] * len(moves) if weights is None else weights
    require(len(weights) == len(moves), "there must be one cost for each transition")
    is_inside = all(0 <= to <= states for to in paced(moves))
    require(is_inside, f"a transition leads outside 0..{states}")
    pairs = zip(paced(moves), weights, strict=True)
    cells = [((to, weight),) if to else () for to, weight in pairs]
    return _graph(p, xs, states, first, cells, start, finals)


def nondeterministic_graph(
    p: Poster | Spelling,
    xs: list[int],
    states: int,
    first: int,
    moves: list[IntSet],
    start: int,
    finals: IntSet,
) -> Graph | None:
    is_inside = all(lo >= 1 and hi <= states for move in paced(moves) for lo, hi in move.ranges)
    require(is_inside, f"a transition leads outside 1..{states}")
    _check_shape(states, moves, start)
    cells = [tuple((to, 0) for to in move) for move in paced(moves)]
    return _graph(p, xs, states, first, cells, start, finals)


def _check_shape(states: int, cells: Sequence[object], start: int) -> None:
    require(1 <= start <= states, f"the start state {start} is outside 1..{states}")
    is_matrix = len(cells) > 0 and len(cells) % states == 0
    require(is_matrix, f"{len(cells)} transitions do not make a row for each of {states} states")


def _graph(
    p: Poster | Spelling,
    xs: list[int],
    states: int,
    first: int,
    cells: Sequence[Iterable[tuple[int, int]]],
    start: int,
    finals: IntSet,
) -> Graph | None:
    """A cell holds the target and weight of each of its transitions."""
    _check_shape(states, cells, start)
    width = len(cells) // states
    letters: dict[tuple[Iterable[tuple[int, int]], ...], list[int]] = {}
    for at in range(width):
        spend(5 * states)
        letters.setdefault(tuple(cells[at::width]), []).append(first + at)
    transitions: list[list[Arc]] = [[] for _ in range(states + 1)]
    for symbol, column in enumerate(letters):
        for state, cell in enumerate(paced(column), 1):
            transitions[state] += [(symbol, to, weight) for to, weight in cell]
    classes = [IntSet.of(alike) for alike in letters.values()]
    symbols = [symbols_of(p, x, classes) for x in xs]
    accepting = {state for state in range(1, states + 1) if state in finals}
    return unfold(p, symbols, [transitions] * len(xs), start, accepting)


def as_automaton(
    word: list[Operand],
    states: int,
    first: int,
    moves: list[int],
    start: int,
    finals: IntSet,
    weights: list[int] | None = None,
    cost: Operand | None = None,
) -> list[Structure]:
    width = len(moves) // states
    return [Automaton(cost or constant(0), word, first, width, moves, start, finals, weights)]


_DFA = (VARS, INT, INT, INTS, INT, SET)
_NFA = (VARS, INT, INT, SETS, INT, SET)

CONSTRAINTS = [
    path_constraint("pysolver_regular", _DFA, is_accepted, deterministic_graph)._replace(
        structure=as_automaton
    ),
    path_constraint("pysolver_regular_nfa", _NFA, is_accepted_somehow, nondeterministic_graph),
    weight_constraint(
        "pysolver_cost_regular", (*_DFA, INTS, VAR), costs, deterministic_graph
    )._replace(structure=as_automaton),
]
