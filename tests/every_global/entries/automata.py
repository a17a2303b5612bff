"""Tables, automata and decision diagrams."""

import re

from differential.vocabulary.sequences import accepts, nfa_accepts

from every_global.cases import Text, boolean, integer, keyed, optional, several
from every_global.entries.family import Family, known

CASES = Family()
add = CASES.add


def fits_a_row(xs, rows):
    """What is absent on either side matches anything."""
    return any(all(None in (x, y) or x == y for x, y in zip(xs, row, strict=True)) for row in rows)


add("table", known("table"), several(3, integer(0, 2)), [[0, 1, 2], [2, 2, 0], [3, 0, 0]])
add("table", known("table"), several(3, boolean()), [[True, False, True], [False, False, True]])
add("table", fits_a_row, several(3, optional(integer(0, 2))), [[0, None, 2], [2, 2, 0]])

MOVES = ((2, 1), (0, 3), (3, 1))
CHOICES = (({1, 2}, {1}), (set(), {3}), ({3}, set()))
WORD = several(3, integer(0, 3))


def by_index(moves, state, letter):
    return keyed(state, [keyed(letter, row) for row in moves])


def runs_to_the_end(xs, moves, start, final):
    """The moves are by state and letter; each is a state, a set of them, or absent."""
    reached = {start}
    for x in xs:
        targets = [moves[state].get(x) for state in reached & moves.keys()]
        reached = {to for each in targets for to in (each if isinstance(each, set) else [each])}
    return bool(reached & final)


def with_alphabet(xs, states, letters, moves, start, final):
    return runs_to_the_end(xs, moves, start, final)


add("regular", accepts, WORD, 3, 2, MOVES, 1, {2, 3})
add("regular", with_alphabet, WORD, 3, {2, 3}, by_index(MOVES, 1, 2), 1, {2, 3})
for letter in (1, 2):
    moves = by_index(((5, 4), (None, 6), (6, 4)), 4, letter)
    add("regular", runs_to_the_end, WORD, moves, 4, {5, 6})
add(
    "regular",
    lambda xs, _: re.fullmatch("1*(2|31)+", "".join(map(str, xs))),
    *(several(3, integer(1, 3)), Text("string", '"1* (2 | 3 1)+"')),
)
add("regular_nfa", nfa_accepts, WORD, 3, 2, CHOICES, 1, {3})
add("regular_nfa", with_alphabet, WORD, 3, {2, 3}, by_index(CHOICES, 1, 2), 1, {3})
add("regular_nfa", runs_to_the_end, WORD, by_index(CHOICES, 1, 2), 1, {3})
add(
    "cost_regular",
    known("cost_regular"),
    *(several(3, integer(1, 3)), 3, 2, MOVES, 1, {2, 3}, ((1, 0), (5, -1), (2, 1)), integer(0, 3)),
)

PAIR = (*several(2, integer(0, 3)),)
GRAPH = 3, (1, 2, 2), 4, (1, 1, 2, 3)
LABELS, HEADS = ({0}, {1, 3}, {1, 2}, {0}), (2, 3, 0, 0)
add("mdd", known("mdd"), PAIR, *GRAPH, LABELS, HEADS)
add("mdd_nondet", known("mdd_nondet"), PAIR, *GRAPH, ({0, 1}, *LABELS[1:]), HEADS)
add(
    "cost_mdd",
    lambda *args: known("cost_mdd")(*args[:6], args[7], args[6], args[8]),
    *(PAIR, *GRAPH, LABELS, (1, -1, 2, 0), HEADS, integer(-1, 3)),
)
