"""What the catalogue cannot show of sets: their meanings, their limits, and their search."""

from itertools import combinations, product

import pytest
from harness import Draw, Problem, scaled, solve
from harness.solving import check_all_solutions, random_search, read, reporting

from fzn_solver.api import Options, Solver
from fzn_solver.constraints.registry import forms_named
from fzn_solver.constraints.sets import selection
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import InputError

SUBSETS = [set(part) for size in range(6) for part in combinations((-1, 0, 1, 2, 4), size)]
WIDE = f"{-(10**18)}..{10**18}"


def meaning(name, *sets):
    return forms_named(name)[len(sets)].constraint.meaning(*map(IntSet.of, sets))


def solutions(text, **options):
    """The values of all the variables, with sets as lists."""
    model = read(text)
    solver = Solver(model, Options(all_solutions=True, **options), pytest.fail)
    for solution in solver.solutions(lambda: False):
        values = [solution.value(model, at) for at in range(model.variable_count)]
        yield [list(value) if isinstance(value, IntSet) else value for value in values]


def test_the_meanings_are_those_of_python_sets():
    for a, b in product(SUBSETS, repeat=2):
        assert meaning("set_subset", a, b) == meaning("set_superset", b, a) == (a <= b)
        assert meaning("set_lt", a, b) == (sorted(a) < sorted(b))
        assert meaning("set_le", a, b) == (sorted(a) <= sorted(b))
        results = {"union": a | b, "intersect": a & b, "diff": a - b, "symdiff": a ^ b}
        for name, result in results.items():
            assert meaning(f"set_{name}", a, b, result)
            assert not meaning(f"set_{name}", a, b, result ^ {3})


@pytest.mark.parametrize(
    ("constraint", "count"),
    [
        (f"set_subset(s, {WIDE})", 8),
        (f"set_superset(s, {WIDE})", 0),
        (f"set_ne(s, {WIDE})", 8),
        (f"set_lt(s, {WIDE})", 1),
        (f"set_le(1..{10**18}, s)", 4),
        (f"set_union(s, {WIDE}, {WIDE})", 8),
        (f"set_symdiff(s, 1..{10**18}, 3..{10**18})", 1),
        (f"array_set_element(x, [{WIDE}, 2..3], s)", 1),
        (f"set_card({WIDE}, x)", 8),
        (f"set_in(x, 1..{10**12})", 8),
        ("set_in(x, s)", 7),
        ("set_in_reif(x, s, false)", 8),
    ],
)
def test_wide_constants_and_unbounded_integers_are_not_enumerated(constraint, count):
    text = f"var set of 1..3: s :: output_var; var int: x; constraint {constraint}; solve satisfy;"
    assert len(solve(text, all_solutions=True).rows) == count


def test_a_universe_beyond_the_limit_is_refused():
    with pytest.raises(InputError, match="at most 1048576 elements"):
        solve(f"var set of {WIDE}: s; solve satisfy;")


@pytest.mark.parametrize(
    ("constraints", "sizes"),
    [
        ("set_subset(a, b)", (11, 10, 0)),
        ("set_eq(a, b)", (11, 10, 0)),
        ("set_union(a, b, c)", (7, 7, 15)),
        ("set_intersect(a, b, c)", (20, 20, 9)),
        ("set_intersect(a, b, {})", (16, 15, 0)),
        ("set_diff(a, b, c)", (20, 10, 9)),
        ("set_symdiff(a, b, c)", (10, 10, 9)),
        ("set_union(a, b, d); set_union(d, c, 1..30)", (10, 10, 9)),
        ("set_union(a, b, c); set_intersect(a, b, {})", (10, 10, 19)),
        ("array_var_set_element(x, [a, b], c)", (10, 11, 12)),
        ("fzn_all_disjoint([a, b, c])", (10, 10, 11)),
        ("fzn_partition_set([a, b, c], 1..30)", (10, 10, 9)),
    ],
)
def test_cardinalities_refute_without_search(constraints, sizes):
    calls = constraints.split("; ") + [
        f"set_card({name}, {size})" for name, size in zip("abc", sizes, strict=True)
    ]
    text = "".join(f"var set of 1..30: {name};" for name in "abcd") + "var 1..2: x;"
    run = solve(text + "".join(f"constraint {call};" for call in calls) + "solve satisfy;")
    assert run.rows == []
    assert run.solver.search.conflicts <= 1


def test_a_model_without_cardinalities_is_only_clauses():
    text = "".join(f"var set of 1..9: {name};" for name in "abc")
    text += "constraint set_union(a, b, c); constraint set_subset(a, b); solve satisfy;"
    assert solve(text).solver.engine.propagators == []


def test_a_large_constant_array_keeps_its_solutions(monkeypatch):
    monkeypatch.setattr(selection, "MOST_PAIRS", 0)
    text = """var 0..5: x :: output_var; var set of 1..3: s :: output_var;
        constraint array_set_element(x, [{1, 3}, {}, 3..4, 1..2], s); solve satisfy;"""
    assert sorted(solutions(text)) == [[1, [1, 3]], [2, []], [4, [1, 2]]]


@pytest.mark.parametrize("turn", range(scaled(60)))
def test_several_constraints_over_the_same_sets(turn):
    draw = Draw(f"sets/{turn}")
    problem: Problem = draw.problem
    sets = draw.set_vars(4, 0, 2)
    for _ in range(draw.randint(2, 3)):
        name = draw.choice(("union", "intersect", "diff", "symdiff", "subset", "le", "ne"))
        arguments = draw.sample(sets, 2 if name in ("subset", "le", "ne") else 3)
        if draw.chance(0.2):
            problem.post(f"set_{name}_reif", *arguments, draw.lit())
        else:
            problem.post(f"set_{name}", *arguments)
    text = problem.text(random_search(draw, problem.variables))
    with reporting(text, turn):
        check_all_solutions(problem, text)


@pytest.mark.parametrize(
    ("choice", "order"),
    [
        ("indomain_min", [1, 2, 3, 8, 20]),
        ("indomain_max", [20, 8, 3, 2, 1]),
        ("indomain_median", [3, 2, 8, 1, 20]),
        ("indomain_middle", [8, 3, 2, 1, 20]),
        ("outdomain_min", [20, 8, 3, 2, 1]),
        ("outdomain_max", [1, 2, 3, 8, 20]),
        ("outdomain_median", [20, 1, 8, 2, 3]),
        ("indomain_split", [1, 2, 3, 8, 20]),
        ("indomain_reverse_split", [20, 8, 3, 2, 1]),
    ],
)
def test_value_choices(choice, order):
    for size in range(1, 5):
        text = f"""var set of {{1, 2, 3, 8, 20}}: s :: output_var; constraint set_card(s, {size});
            solve :: set_search([s], input_order, {choice}, complete) satisfy;"""
        assert next(solutions(text)) == [sorted(order[:size])]


@pytest.mark.parametrize(
    ("criterion", "winner"),
    [
        ("input_order", 0),
        ("first_fail", 1),
        ("anti_first_fail", 2),
        ("smallest", 3),
        ("largest", 4),
        ("max_regret", 5),
    ],
)
def test_variable_choices(criterion, winner):
    """Only one set may have members: the first to be chosen."""
    universes = ["2..4", "2..3", "2..6", "1..3", "7..9", "{2, 7, 8}"]
    text = "".join(
        f"var set of {universe}: s{at} :: output_var;" for at, universe in enumerate(universes)
    )
    text += "".join(f"var bool: b{at};" for at in range(6))
    text += "".join(f"constraint set_ne_reif(s{at}, {{}}, b{at});" for at in range(6))
    text += "constraint bool_lin_le([1, 1, 1, 1, 1, 1], [b0, b1, b2, b3, b4, b5], 1);"
    text += f"solve :: set_search([s0, s1, s2, s3, s4, s5], {criterion}, indomain_min) satisfy;"
    assert next(solutions(text))[6:].index(True) == winner


@pytest.mark.parametrize(("universe", "solutions"), [("1..2", 3), ("0..1", 12)])
def test_seq_precede_chain_starts_empty_only_if_zero_is_possible(minizinc, universe, solutions):
    model = f"""include "globals.mzn"; array [1..2] of var set of {universe}: s;
        constraint seq_precede_chain(s);"""
    for library in ([], ["-G", "std"]):
        result = minizinc("-a", *library, model=model)
        assert result.stdout.count("----------") == solutions, result.stderr
