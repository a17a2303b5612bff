"""What the catalogue cannot reach: MiniZinc's forms, long arrays and wide domains."""

from itertools import pairwise, product
from random import Random

import pytest
from harness import Problem, solve
from harness.solving import load, read

from fzn_solver.constraints.poster import Poster
from fzn_solver.engine.engine import Engine
from fzn_solver.model.items import InputError

COLOURS = "enum Colour = {Red, Green, Blue};"
PLAIN = ("array [-1..1] of var 1..3: x;", [1, 2, 3])
ENUMS = (f"{COLOURS} array [Colour] of var Colour: x;", [1, 2, 3])
BOOLEANS = ("array [4..6] of var bool: x;", [0, 1])
OPTIONAL = ("array [2..4] of var opt 1..3: x;", [None, 1, 2, 3])


def rising(values, gap=0):
    return all(a + gap <= b for a, b in pairwise(v for v in values if v is not None))


def precedes(before, after, x):
    return after not in x or before in x[: x.index(after)]


FORMS = [
    (PLAIN, "decreasing(x)", lambda x: rising(x[::-1])),
    (ENUMS, "strictly_decreasing(x)", lambda x: rising(x[::-1], 1)),
    (BOOLEANS, "decreasing(x)", lambda x: rising(x[::-1])),
    (OPTIONAL, "strictly_increasing(x)", lambda x: rising(x, 1)),
    (PLAIN, "lex_greater(x, [x[1], 2])", lambda x: x > (x[2], 2)),
    (BOOLEANS, "lex_lesseq(x, reverse(x))", lambda x: x <= x[::-1]),
    (
        PLAIN,
        "lex2([| x[-1], x[0] | x[1], 2 |])",
        lambda x: x[:2] <= (x[2], 2) and x[::2] <= (x[1], 2),
    ),
    (ENUMS, "value_precede(Blue, Red, x)", lambda x: precedes(3, 1, x)),
    (OPTIONAL, "value_precede(0, 2, x)", lambda x: precedes(0, 2, x)),
    (OPTIONAL, "value_precede_chain([3, 1], x)", lambda x: precedes(3, 1, x)),
    (OPTIONAL, "value_precede_chain([3, 1], [<>, x[2], x[3], x[4]])", lambda x: precedes(3, 1, x)),
    (OPTIONAL, "strictly_increasing([1, <>, x[2], x[4]])", lambda x: rising([1, *x[::2]], 1)),
    (PLAIN, "seq_precede_chain(x)", lambda x: precedes(1, 2, x) and precedes(2, 3, x)),
    (PLAIN, "sort(x, array1d(5..7, [1, x[0], 3]))", lambda x: sorted(x) == [1, x[1], 3]),
    (PLAIN, "arg_sort(x, [1, -1, 0])", lambda x: x[2] < x[0] <= x[1]),
    (ENUMS, "arg_sort(x) = [Green, Blue, Red]", lambda x: x[1] <= x[2] < x[0]),
]


@pytest.mark.parametrize(("array", "call", "holds"), FORMS, ids=[form[1] for form in FORMS])
def test_a_form_through_minizinc(minizinc, array, call, holds):
    declaration, values = array
    model = f"""include "globals.mzn"; {declaration} var bool: b;
        constraint b <-> {call};"""
    run = minizinc("-a", model=model)
    truths = [bool(holds(row)) for row in product(values, repeat=3)]
    counts = run.stdout.count("b = true"), run.stdout.count("b = false")
    assert counts == (truths.count(True), truths.count(False)), run.stderr


def test_an_unbounded_cycle_is_refuted():
    for call in (
        "fzn_lex_less_int([x, 1], [y, 0])",
        "fzn_strictly_increasing_int([x, y])",
    ):
        model = f"""var int: x; var int: y; constraint {call};
            constraint fzn_increasing_int([y, x]); solve satisfy;"""
        assert not solve(model).rows


def test_a_descent_prunes_a_sparse_wide_domain():
    model = """var {-5000, 0, 5000}: x; constraint fzn_increasing_int_reif([-2000, x, 2000], false);
        solve satisfy;"""
    p = Poster(Engine())
    parsed = read(model)
    x = load(parsed, p).var(0)
    p.engine.propagate(2**62)
    assert p.values(x) == [-5000, 5000]


@pytest.mark.parametrize("seed", range(8))
def test_sort_finds_a_planted_solution(seed):
    random = Random(seed)
    values = [random.randrange(40) for _ in range(25)]
    problem = Problem()

    def near(value):
        return problem.int_var(range(value - random.randrange(5), value + 1 + random.randrange(5)))

    xs, ys = list(map(near, values)), list(map(near, sorted(values)))
    problem.post("fzn_sort", xs, ys)
    problem.post("int_lin_eq", [1] * len(xs), xs, sum(values))
    rows = solve(problem.text()).rows
    assert rows
    assert all(call.holds(row) for call in problem.calls for row in rows)


@pytest.mark.parametrize(
    "call",
    [
        "fzn_sort([1, 2], [1])",
        "pysolver_arg_sort([1, 2], 1, [1])",
        "pysolver_increasing_opt([true], [1, 2])",
        "pysolver_value_precede_chain_opt([1, 2], [true], [1, 2])",
    ],
)
def test_lengths_must_agree(call):
    with pytest.raises(InputError, match="2 variables"):
        solve(f"constraint {call}; solve satisfy;")
