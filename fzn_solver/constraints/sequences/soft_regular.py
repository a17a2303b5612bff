"""soft_regular_var and soft_regular_edit: the word `xs` is within `cost` of an accepted one.

The distance is Hamming's, to a word of the same length, or the edit distance, to a word of any
length (van Hoeve et al. §7.3, §7.4). Each is the layered graph of `regular` with violation arcs:
a substitution follows a transition on any letter, a deletion stays in its state, and an insertion
follows a transition within a layer. Shortest paths give domain consistency in O(n * transitions).
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced, spend
from fzn_solver.constraints.definition import INT, INTS, SET, TRUE, VAR, VARS, require
from fzn_solver.constraints.extensional.graph import (
    ANY,
    Arc,
    Graph,
    Layer,
    Spelling,
    symbols_of,
    unfold,
)
from fzn_solver.constraints.extensional.paths import violation_constraint
from fzn_solver.model.intset import IntSet
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def is_within_substitutions(
    word: list[int],
    states: int,
    width: int,
    moves: list[int],
    start: int,
    finals: IntSet,
    cost: int,
) -> bool:
    return _is_within(word, width, moves, start, finals, cost, may_shift=False)


def is_within_edits(
    word: list[int],
    states: int,
    width: int,
    moves: list[int],
    start: int,
    finals: IntSet,
    cost: int,
) -> bool:
    return _is_within(word, width, moves, start, finals, cost, may_shift=True)


def _is_within(
    word: list[int],
    width: int,
    moves: list[int],
    start: int,
    finals: IntSet,
    cost: int,
    may_shift: bool,
) -> bool:
    """Visit the pairs of a number of letters read and a state, by rising number of changes."""
    seen = set()
    frontier = [(0, start)]
    while frontier and cost >= 0:
        changed = []
        while frontier:
            read, state = frontier.pop()
            if state == 0 or read > len(word) or (read, state) in seen:
                continue
            seen.add((read, state))
            if read == len(word) and state in finals:
                return True
            spend(50 + 10 * width)
            row = moves[(state - 1) * width : state * width]
            if read < len(word) and 1 <= word[read] <= width:
                frontier.append((read + 1, row[word[read] - 1]))
            changed += [(read + 1, to) for to in row]
            if may_shift:
                changed += [(read + 1, state), *[(read, to) for to in row]]
        frontier = changed
        cost -= 1
    return False


def substitution_graph(
    p: Poster | Spelling,
    xs: list[int],
    states: int,
    width: int,
    moves: list[int],
    start: int,
    finals: IntSet,
) -> Graph | None:
    classes, matches = _automaton(states, width, moves, start, finals)
    transitions = [[*arcs, *[(ANY, to, 1) for to in _targets(arcs)]] for arcs in matches]
    symbols = [symbols_of(p, x, classes) for x in xs]
    return unfold(p, symbols, [transitions] * len(xs), start, set(finals))


def edit_graph(
    p: Poster | Spelling,
    xs: list[int],
    states: int,
    width: int,
    moves: list[int],
    start: int,
    finals: IntSet,
) -> Graph | None:
    """Insertions reach every state in every layer, so the layers are all alike."""
    classes, matches = _automaton(states, width, moves, start, finals)
    steps = [(state, to) for state, arcs in enumerate(matches) for to in _targets(arcs)]
    useful = _reachable([start], steps) & _reachable(list(finals), [step[::-1] for step in steps])
    if not useful:
        return None
    numbers = {state: node for node, state in enumerate(sorted(useful))}
    nodes, insertions = [], []
    for state, node in numbers.items():
        arcs = [(symbol, numbers[to], 0) for symbol, to, _ in matches[state] if to in useful]
        others = [head for head in _targets(arcs) if head != node]
        nodes.append((*arcs, *[(ANY, head, 1) for head in (node, *others)]))
        insertions += [(node, head) for head in others]
    return [
        Layer([TRUE], [((0, numbers[start], 0),)]),
        *[Layer(symbols_of(p, x, classes), nodes, insertions) for x in xs],
        Layer([TRUE], [((0, 0, 0),) if state in finals else () for state in numbers], insertions),
    ]


def _automaton(
    states: int, width: int, moves: list[int], start: int, finals: IntSet
) -> tuple[list[IntSet], list[list[Arc]]]:
    """The classes of letters that act alike, and by state the arcs that match them."""
    require(states > 0 and width > 0, "an automaton needs a state and a letter")
    complaint = f"{len(moves)} transitions do not make {states} rows of {width}"
    require(len(moves) == states * width, complaint)
    require(
        all(0 <= to <= states for to in paced(moves)), f"a transition leads outside 0..{states}"
    )
    require(1 <= start <= states, f"the start state {start} is outside 1..{states}")
    is_inside = all(lo >= 1 and hi <= states for lo, hi in finals.ranges)
    require(is_inside, f"a final state is outside 1..{states}")
    letters: dict[tuple[int, ...], list[int]] = {}
    for at in range(width):
        spend(5 * states)
        letters.setdefault((0, *moves[at::width]), []).append(at + 1)
    matches = [
        [
            (symbol, column[state], 0)
            for symbol, column in enumerate(paced(letters))
            if column[state]
        ]
        for state in range(states + 1)
    ]
    return [IntSet.of(alike) for alike in letters.values()], matches


def _targets(arcs: list[Arc]) -> list[int]:
    return sorted({head for _, head, _ in arcs})


def _reachable(sources: list[int], steps: list[tuple[int, int]]) -> set[int]:
    leaving: dict[int, list[int]] = {}
    for tail, head in steps:
        leaving.setdefault(tail, []).append(head)
    found = set()
    while sources:
        found.add(state := sources.pop())
        sources += leaving.pop(state, ())
    return found


_SOFT = (VARS, INT, INT, INTS, INT, SET, VAR)

CONSTRAINTS = [
    violation_constraint(
        "pysolver_soft_regular_var", _SOFT, is_within_substitutions, substitution_graph
    ),
    violation_constraint("pysolver_soft_regular_edit", _SOFT, is_within_edits, edit_graph),
]
