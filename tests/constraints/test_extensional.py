"""What the catalogue cannot reach: large graphs and tables, bad arguments, and MiniZinc."""

from itertools import product
from random import Random

import pytest
from catalogue import extensional as generators
from harness import CONTEXTS, Entry, check_entry

from fzn_solver.constraints.extensional import graph, paths
from fzn_solver.constraints.extensional.graph import count_arcs, symbols_of, unfold
from fzn_solver.constraints.poster import Poster
from fzn_solver.engine.engine import Engine
from fzn_solver.model.intset import IntSet

FIXPOINT = 0
HUGE = 10**18


def letters(p, length, width):
    xs = [p.new_var(0, width - 1) for _ in range(length)]
    classes = [IntSet.between(value, value) for value in range(width)]
    return xs, [symbols_of(p, x, classes) for x in xs]


def settled(p):
    return p.engine.propagate(2**62) == FIXPOINT


def solutions(process):
    assert process.returncode == 0, process.stderr
    assert process.stdout.rstrip().endswith(("==========", "=====UNSATISFIABLE====="))
    return sorted(process.stdout.split("----------\n")[:-1])


def test_useless_states_go_and_equivalent_ones_merge():
    p = Poster(Engine())
    _, symbols = letters(p, 3, 2)
    # The ones are counted modulo 4, but only their parity matters. State 4 is out of reach.
    transitions = [[(0, state, 0), (1, (state + 1) % 4, 0)] for state in range(5)]
    found = unfold(p, symbols, [transitions] * 3, 0, {0, 2})
    assert [len(layer.nodes) for layer in found] == [1, 2, 2]
    assert count_arcs(found) == 8


@pytest.mark.parametrize("seed", range(30))
def test_the_weight_of_a_nondeterministic_graph_is_domain_consistent(seed):
    random = Random(seed)
    p = Poster(Engine())
    xs, symbols = letters(p, 4, 3)
    transitions = [
        [(random.randrange(3), random.randrange(3), random.randint(-2, 4)) for _ in range(5)]
        for _ in range(3)
    ]
    cost = p.new_var(-20, 20)
    paths.post_weight_at_most(p, unfold(p, symbols, [transitions] * 4, 0, {0, 1, 2}), cost)
    walks = [((), 0, 0)]
    for _ in xs:
        walks = [
            ((*word, symbol), head, total + weight)
            for word, state, total in walks
            for symbol, head, weight in transitions[state]
        ]
    assert settled(p)
    for _ in range(2):
        left = walks
        while len({word for word, _, _ in left}) > 1:
            word, _, total = random.choice(left)
            at = random.randrange(4)
            if random.random() < 0.3:
                p.engine.decide(cost ^ 1, -total)
                left = [walk for walk in left if walk[2] <= total]
            else:
                sign = random.choice((1, -1))
                p.engine.decide(xs[at] ^ (sign < 0), sign * word[at])
                left = [walk for walk in left if sign * walk[0][at] >= sign * word[at]]
            assert settled(p)
            assert [p.values(x) for x in xs] == [
                sorted({w[at] for w, _, _ in left}) for at in range(4)
            ]
            assert p.lb(cost) == min(total for _, _, total in left)
        p.engine.backtrack(0)


@pytest.mark.parametrize("context", ["reified", "negated"])
@pytest.mark.parametrize(
    "entry",
    [
        Entry("pysolver_regular_nfa", generators.nfa),
        Entry("pysolver_table_int", generators.table),
        Entry("pysolver_cost_regular", generators.weighted_dfa),
    ],
    ids=str,
)
def test_a_complement_that_is_too_large(monkeypatch, entry, context):
    monkeypatch.setattr(paths, "_SPARE_COMPLEMENT_ARCS", -HUGE)
    check_entry(entry._replace(effort=0.5), context)


@pytest.mark.parametrize("context", CONTEXTS)
def test_classes_of_values_without_a_literal_for_each(monkeypatch, context):
    monkeypatch.setattr(graph, "_MOST_LITERALS", 0)
    check_entry(Entry("pysolver_mdd", generators.diagram, effort=0.5), context)


def test_a_negation_with_exponentially_many_subsets_prunes_early():
    """The automaton guesses two ones that stand 40 apart."""
    p = Poster(Engine())
    xs, symbols = letters(p, 80, 2)
    transitions = [[(0, state + 1, 0), (1, state + 1, 0)] for state in range(42)]
    transitions[0] = [(0, 0, 0), (1, 0, 0), (1, 1, 0)]
    transitions[40] = [(1, 41, 0)]
    transitions[41] = [(0, 41, 0), (1, 41, 0)]
    paths.post_no_path(p, unfold(p, symbols, [transitions] * 80, 0, {41}))
    for at in range(40):
        p.bound(xs[at], at == 7, at == 7)
    for at in range(40, 47):
        p.bound(xs[at], 0, 0)
    assert settled(p)
    assert [x for x in xs[47:] if p.is_fixed(x)] == [xs[47]]


@pytest.mark.parametrize("annotation", ["", ":: domain"])
def test_overlapping_tables_of_many_words(fzn_pysolver, annotation):
    random = Random(1)
    every = list(product(range(5), repeat=4))
    tables = [set(random.sample(every, 150)) for _ in range(5)]
    scopes = [random.sample(range(7), 4) for _ in tables]
    lines = [f"var 0..4: x{at} :: output_var;" for at in range(7)]
    words = list(product(range(5), repeat=7))
    for scope, rows in zip(scopes, tables, strict=True):
        cells = [cell for row in sorted(rows) for cell in row]
        xs = ", ".join(f"x{at}" for at in scope)
        lines.append(f"constraint pysolver_table_int([{xs}], {cells}) {annotation};")
        words = [word for word in words if tuple(word[at] for at in scope) in rows]
    model = "\n".join([*lines, "solve satisfy;"])
    assert len(solutions(fzn_pysolver("-a", "--check-reasons", model=model))) == len(words) > 0


@pytest.mark.parametrize(
    ("cells", "count"), [([0, 0, 0], 0), ([0, 0, 0, 0, 1, 1], 1), ([0, 0, 0, 0, 0, 1, 0, 1, 0], 1)]
)
def test_a_column_shrinks_while_another_is_confined(fzn_pysolver, cells, count):
    model = f"""var 0..1: x :: output_var; var 0..1: y :: output_var; var 0..1: z :: output_var;
        var bool: a; var bool: b; constraint bool2int(a, x); constraint bool2int(b, y);
        constraint bool_clause([a, b], []);
        constraint pysolver_table_int([x, y, z], {cells}); solve satisfy;"""
    assert len(solutions(fzn_pysolver("-a", model=model))) == count


def test_labels_and_domains_may_be_wide(fzn_pysolver):
    model = f"""var int: x :: output_var; var int: y :: output_var; var int: z;
        constraint pysolver_cost_mdd([x, y], [1, 2, 2], [1, 1, 2, 3],
            [-{HUGE}..-1, 5..{HUGE}, {{7}}, 0..{HUGE}], [2, 3, 0, 0], [1, 2, 3, 4], z);
        constraint int_le(5, z); constraint int_le(y, 0);
        solve minimize x;"""
    assert solutions(fzn_pysolver(model=model)) == ["x = 5;\ny = 0;\n"]


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        ("table_int([x, x], [1, 2, 3])", "3 cells do not make rows of 2"),
        ("table_opt([true], [x], [true], [1, 2])", "differ in length"),
        ("regular([x], 0, 1, [], 1, {})", "start state 1 is outside 1..0"),
        ("regular([x], 2, 1, [1, 1, 1], 1, {1})", "a row for each of 2 states"),
        ("regular([x], 1, 1, [2], 1, {1})", "outside 0..1"),
        ("regular_nfa([x], 1, 1, [0..1], 1, {1})", "outside 1..1"),
        ("cost_regular([x], 1, 1, [1], 1, {1}, [], x)", "one cost for each transition"),
        ("mdd([x], [1], [2], [{1}], [0])", "a node that does not exist"),
        ("mdd([x], [1], [1], [{1}], [1])", "to the next"),
        ("cost_mdd([x], [1], [1, 1], [{1}, 1..2], [0, 0], [1, 2], x)", "share a value"),
    ],
)
def test_bad_arguments(fzn_pysolver, call, complaint):
    process = fzn_pysolver(model=f"var 1..2: x; constraint pysolver_{call}; solve satisfy;")
    assert process.returncode != 0
    assert complaint in process.stderr


DIAGRAM = "3, [1, 2, 2], 4, [1, 1, 2, 3], [{1, 2}, {%s}, {1}, 2..3]"
CALLS = {
    "table(x, array2d(4..5, 0..1, [1, 2, 3, 3]))": "x[0] = 1 /\\ x[1] = 2 \\/ sum(x) = 6",
    "table(e, [| A, C | B, B |])": "e[1] = A /\\ e[2] = C \\/ e[1] = B /\\ e[2] = B",
    "table([x[0] > 1, x[1] > 1], [| true, false | false, true |])": "x[0] > 1 xor x[1] > 1",
    "table([o, x[0]], [| 1, <> | 2, 3 |])": "o != 2 \\/ x[0] = 3",
    "table([<>, x[0]], [| 1, 2 | <>, 3 |])": "x[0] > 1",
    "regular(x, 2, 2, [| 1, 2 | 0, 2 |], 1, {2})": "x[0] < 3 /\\ x[1] = 2",
    "regular(x, 2, 2..3, array2d(1..2, 2..3, [1, 2, 0, 2]), 1, {2})": "x[0] > 1 /\\ x[1] = 3",
    "regular_nfa(x, 2, 2, [| {1, 2}, {1} | {}, {2} |], 1, {2})": "max(x) < 3 /\\ min(x) = 1",
    "regular_nfa(x, 1, 2..3, array2d(1..1, 2..3, [{1}, {}]), 1, {1})": "x[0] = 2 /\\ x[1] = 2",
    "cost_regular(x, 1, 2, [| 1, 1 |], 1, {1}, [| 0, 1 |], x[0])": "x[0] < 3 /\\ x[1] = 2",
    f"mdd(x, {DIAGRAM % 3}, [2, 3, 0, 0])": "x[0] < 3 <-> x[1] = 1",
    f"mdd_nondet(x, {DIAGRAM % 2}, [2, 3, 0, 0])": "x[0] = 2 \\/ x[0] = 1 /\\ x[1] = 1",
    f"cost_mdd(x, {DIAGRAM % 3}, [1, 1, 0, 2], [2, 3, 0, 0], x[1])": (
        "x[0] < 3 /\\ x[1] = 1 \\/ sum(x) = 6"
    ),
}
DECLARATIONS = """include "globals.mzn"; enum E = {A, B, C};
    array [0..1] of var 1..3: x; array [1..2] of var E: e; var opt 1..2: o;"""


def test_minizinc_agrees_with_the_plain_meaning(minizinc):
    differs = " \\/ ".join(f"({call} xor ({meaning}))" for call, meaning in CALLS.items())
    assert solutions(minizinc("-a", model=f"{DECLARATIONS} constraint {differs};")) == []


@pytest.mark.parametrize("context", ["{1}", "not {1}", "{0} -> {1}", "{0} <-> {1}"])
def test_minizinc_hands_each_over_whole(minizinc, tmp_path, context):
    lines = [
        f"var bool: b{at}; constraint let {{ array [0..1] of var 1..3: x }} in "
        f"{context.format(f'b{at}', call)};"
        for at, call in enumerate(CALLS)
    ]
    process = minizinc("-c", model=DECLARATIONS + "\n".join(lines))
    assert process.returncode == 0, process.stderr
    assert (tmp_path / "model.fzn").read_text().count("constraint pysolver_") == len(CALLS)
