"""What the catalogue cannot reach: long sequences, early pruning, bad arguments, and MiniZinc."""

from random import Random

import pytest
from catalogue import sequences as generators
from harness import CONTEXTS, Entry, check_entry, solve

from fzn_solver.constraints.poster import Poster
from fzn_solver.constraints.registry import forms_named
from fzn_solver.constraints.sequences import stretch
from fzn_solver.engine.engine import Engine
from fzn_solver.model.intset import IntSet

FIXPOINT = 0
A, B, C = 1, 2, 3
# Figure 7 of van Hoeve et al., which accepts a+b+a+ and c+
FIGURE_7 = (5, 3, [2, 0, 5, 2, 3, 0, 4, 3, 0, 4, 0, 0, 0, 0, 5], 1, IntSet.of([4, 5]))
# Their §7.1: pairs of a and pairs of b alternate.
PAIRS = (5, 2, [2, 4, 3, 0, 0, 4, 0, 5, 2, 0], 1, IntSet.of([3, 5]))


def named(name):
    (form,) = forms_named(f"pysolver_{name}").values()
    return form.constraint


def settled(p):
    return not p.engine.failed and p.engine.propagate(2**62) == FIXPOINT


def distance(name, word, automaton):
    return next(cost for cost in range(99) if named(name).meaning(word, *automaton, cost))


@pytest.mark.parametrize(
    ("name", "word", "automaton", "violation"),
    [
        ("soft_regular_var", [C, A, A, B], FIGURE_7, 3),
        ("soft_regular_edit", [C, A, A, B], FIGURE_7, 2),
        ("soft_regular_var", [A, B, B, A, A, B, B, A, A, B], PAIRS, 5),
        ("soft_regular_edit", [A, B, B, A, A, B, B, A, A, B], PAIRS, 2),
        ("soft_regular_edit", [], PAIRS, 2),
        ("soft_regular_edit", [A, 7, A], PAIRS, 1),
    ],
)
def test_known_distances(name, word, automaton, violation):
    p = Poster(Engine())
    xs = [p.constant(letter) for letter in word]
    enough, short = p.new_var(0, 20), p.new_var(0, 20)
    p.post(named(name), xs, *automaton, enough)
    p.post_negation(named(name), xs, *automaton, short)
    assert settled(p)
    assert p.lb(enough) == p.ub(short) + 1 == distance(name, word, automaton) == violation


@pytest.mark.parametrize("name", ["soft_regular_var", "soft_regular_edit"])
@pytest.mark.parametrize("seed", range(5))
def test_long_words_and_sparse_automata(name, seed):
    random = Random(seed)
    moves = [
        to
        for state in range(1, 13)
        for to in random.sample([state % 12 + 1, 0, random.choice((0, state, 1))], 3)
    ]
    moves[moves.index(0, 33)] = 12  # so that a word of this length is accepted
    automaton = (12, 3, moves, 1, IntSet.of([12]))
    word = [random.randint(1, 3) for _ in range(30)]
    places = random.sample(range(30), 4)
    letters = ", ".join(f"x{at}" if at in places else str(word[at]) for at in range(30))
    call = f"[{letters}], 12, 3, {moves}, 1, {{12}}"
    limit = distance(name, word, automaton)
    text = "".join(f"var 1..3: x{at} :: output_var;\n" for at in places)
    text += f"var bool: b :: output_var; constraint pysolver_{name}_reif({call}, {limit}, b);"
    rows = solve(text + "solve satisfy;", all_solutions=True, check_reasons=seed == 0).rows
    assert len(set(rows)) == len(rows) == 3**4
    for row in rows:
        for at, letter in zip(places, row, strict=False):
            word[at] = letter
        assert row[4] == (distance(name, word, automaton) <= limit)


@pytest.mark.parametrize("name", ["soft_regular_var", "soft_regular_edit"])
def test_a_soft_negation_prunes_while_every_letter_is_open(name):
    p = Poster(Engine())
    xs = [p.new_var(1, 2) for _ in range(10)]
    p.post_negation(named(name), xs, 1, 2, [1, 0], 1, IntSet.of([1]), p.constant(9))
    assert settled(p)
    assert [p.values(x) for x in xs] == [[2]] * 10


@pytest.mark.parametrize("context", CONTEXTS)
@pytest.mark.parametrize("name", ["pysolver_stretch", "pysolver_stretch_cyclic"])
def test_runs_whose_graph_is_too_large(monkeypatch, name, context):
    monkeypatch.setattr(stretch, "_MOST_ARCS", -1)
    monkeypatch.setattr(stretch, "_MOST_RING_ARCS", -1)
    check_entry(Entry(name, generators.runs), context)


def test_long_runs_on_a_ring():
    p = Poster(Engine())
    xs = [p.new_var(0, 1) for _ in range(500)]
    p.post(named("stretch_cyclic"), xs, [0, 1], [100, 150], [400, 150])
    p.bound(xs[449], 0, 0)
    p.bound(xs[450], 1, 1)
    assert settled(p)
    assert [p.values(x) for x in xs[450:] + xs[:200]] == [[1]] * 150 + [[0]] * 100


def one_in_three(p, size, wanted):
    """At most one of three neighbours is a 1 or a 2, and each of those has a quota."""
    xs = [p.new_var(1, 3) for _ in range(size)]
    return xs, (xs, IntSet.of([1, 2]), 3, 0, 1, [1, 2], wanted, wanted)


def test_quotas_that_just_fit_the_windows_fix_their_places():
    p = Poster(Engine())
    xs, arguments = one_in_three(p, 58, [10, 10])
    p.post(named("global_sequence"), *arguments)
    assert settled(p)
    assert [p.values(x) for x in xs] == [[3] if at % 3 else [1, 2] for at in range(58)]


def test_quotas_that_the_windows_cannot_hold_refute_the_guard():
    p = Poster(Engine())
    holds = p.reify(named("global_sequence"), *one_in_three(p, 57, [10, 10])[1])
    assert settled(p)
    assert p.is_false(holds)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        ("soft_regular_var([x], 0, 1, [], 1, {}, x)", "needs a state and a letter"),
        ("soft_regular_var([x], 2, 2, [1, 1], 1, {1}, x)", "do not make 2 rows of 2"),
        ("soft_regular_edit([x], 1, 1, [2], 1, {1}, x)", "leads outside 0..1"),
        ("soft_regular_edit([x], 1, 1, [1], 2, {1}, x)", "start state 2"),
        ("soft_regular_edit([x], 1, 1, [1], 1, {2}, x)", "final state"),
        ("stretch([x], [1], [1], [])", "there are 0 upper bounds"),
        ("stretch_cyclic([x], [1, 1], [1, 1], [1, 1])", "repeats the value 1"),
        ("stretch([x], [1], [2], [1])", "0 <= 2 <= 1"),
        ("global_sequence([x], {1}, 0, 0, 0, [], [], [])", "not positive"),
        ("global_sequence([x], {1}, 1, -1, 0, [], [], [])", "limits -1..0"),
    ],
)
def test_bad_arguments(fzn_pysolver, call, complaint):
    process = fzn_pysolver(model=f"var 1..2: x; constraint pysolver_{call}; solve satisfy;")
    assert process.returncode != 0
    assert complaint in process.stderr
