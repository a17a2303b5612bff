"""A claim about integers without bounds holds for all of them, or is not made."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest
from catalogue import entries
from harness import WIDEST, Draw, scaled, solve
from harness.problem import SetVariable, Variable, written
from harness.solving import read, reporting

from fzn_solver.algorithms import diophantine, exact_simplex
from fzn_solver.constraints.arguments import resolve
from fzn_solver.constraints.definition import SOME_INTEGER
from fzn_solver.constraints.registry import IMPLIED, POSTED, forms_named
from fzn_solver.model.intset import IntSet
from fzn_solver.presolve.ranges import infer_spans
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.driver import Driver
from fzn_solver.search.runs import Runs, alternating
from fzn_solver.search.search import Outcome
from fzn_solver.search.unbounded.clamped import Clamped

FREE = "var int: x :: output_var; var int: y; var int: z; var bool: a; var bool: b;"
PIGEONS = "array [1..4] of var 1..3: p; constraint fzn_all_different_int(p);"


def model(calls, goal="satisfy", declarations=""):
    constraints = "".join(f"constraint {call};" for call in calls.split(";") if call.strip())
    return f"{FREE} {declarations} {constraints} solve {goal};"


@pytest.fixture(params=[{}, {"free_search": True, "presolve": True}], ids=["plain", "free"])
def options(request):
    return request.param


@pytest.mark.parametrize(
    ("calls", "x"),
    [
        ("int_times(x, x, y); int_lt(1500000000, x); int_le(x, 1500000001)", 1500000001),
        ("int_pow(2, x, y); int_le(61, x); int_ne(x, 62)", 61),
        ("int_lin_eq([1, -7], [x, y], 0); int_eq(y, 1000000000000000000)", 7 * 10**18),
        (f"int_plus(y, z, x); int_le(y, z); int_le({2**61}, y); int_le(x, {2**62})", 2**62),
    ],
)
def test_a_solution_beyond_the_first_range_is_found(calls, x, options):
    run = solve(model(calls), **options)
    assert [row[0] for row in run.rows] == [x]


def test_a_far_inferred_bound_does_not_trouble_a_global(options):
    calls = f"int_le(0, x); int_le(x, {2**61}); fzn_diffn([x, 0], [0, 0], [1, 1], [1, 1])"
    assert solve(model(calls, "minimize x"), **options).rows[-1][0] == 1


@pytest.mark.parametrize(
    "calls",
    [
        "int_times(x, x, y); int_lt(4000000000, x)",
        "int_pow(2, x, y); int_le(70, x)",
        f"int_lt({WIDEST}, x)",
        f"int_lt(x, y); int_lt(y, z); int_le({WIDEST - 1}, x)",
        f"int_lin_le([-1, 4], [x, y], 0); int_le({2**62}, y)",
        f"fzn_all_different_int([x, y, z]); int_le({WIDEST}, x); int_le(x, y); int_le(x, z)",
    ],
)
def test_solutions_beyond_64_bits_leave_no_claim(calls, options):
    run = solve(model(calls), **options)
    assert run.rows == []
    assert not run.solver.exhausted
    (warning,) = run.warnings
    assert warning[:3] in ("`x`", "`y`", "`z`")


def test_a_far_bound_leaves_a_range_that_globals_can_take():
    run = solve(model(f"int_le({2**60}, x); fzn_disjunctive([x, y], [1, 1])"))
    assert run.rows[0][0] >= 2**60


def test_a_domain_that_is_cut_leaves_no_claim():
    run = solve(f"var {{1, {WIDEST + 1}}}: x; constraint int_ne(x, 1); solve satisfy;")
    assert (run.rows, run.solver.exhausted) == ([], False)


@pytest.mark.parametrize(
    "calls",
    [
        "int_lt(x, y); int_lt(y, z); int_le(z, x)",
        "int_lin_eq([2, 4], [x, y], 7)",
        "int_lin_eq([1, -2], [x, y], 0); int_lin_eq([1, -2], [x, z], 1)",
        "int_lt_reif(x, y, a); int_lt_reif(y, x, b); bool_clause([a], []); bool_eq(a, b)",
        "int_times(x, x, y); int_lt(y, 0)",
        "int_times(x, y, z); int_le(1, x); int_le(1, y); int_le(z, 0)",
        "int_abs(x, y); int_lt(y, x)",
        "int_max(x, y, z); int_lt(z, x)",
        "array_var_int_element(2, [z, x], y); int_lt(x, y)",
        "int_mod(x, 2, 1); int_times(2, y, x)",
        "int_div(x, 2, y); int_le(0, x); int_lt(x, y)",
        "fzn_all_different_int([x, y, x])",
        "fzn_increasing_int([x, y, z]); int_le(5, x); int_le(z, 4)",
        "pysolver_table_int([x, y], [1, 2, 3, 4]); int_le(y, x)",
        "fzn_cumulative([0, 0], [1, 1], [2, 3], x); int_le(x, 4)",
        "int_eq_reif(x, 3, a); int_eq_reif(x, 5, b); bool_clause([a, b], []);"
        "int_times(x, x, y); int_le(26, y)",
    ],
)
def test_a_refutation_that_needs_no_range_stands(calls, options):
    run = solve(model(calls), **options)
    assert (run.rows, run.solver.exhausted, run.warnings) == ([], True, [])


def test_a_refutation_that_is_about_other_variables_stands(options):
    run = solve(model("int_times(x, y, z)", declarations=PIGEONS), **options)
    assert (run.rows, run.solver.exhausted, run.warnings) == ([], True, [])


@pytest.mark.parametrize(
    ("calls", "goal", "best"),
    [
        ("int_le(3, y); int_lt(y, x)", "minimize x", 4),
        ("int_abs(y, x); int_le(y, z)", "minimize x", 0),
        ("int_times(y, y, x); int_le(y, -3)", "minimize x", 9),
        ("int_max(y, z, x); int_lin_le([-1, -1], [y, z], -9)", "minimize x", 5),
        ("fzn_cumulative([0, 0], [1, 1], [2, 3], x)", "minimize x", 5),
        (
            f"int_le_reif(x, {3 * 10**18}, a); int_le_reif(x, 5, b); bool_clause([a, b], [])",
            "maximize x",
            3 * 10**18,
        ),
    ],
)
def test_an_optimum_over_all_the_integers_is_claimed(calls, goal, best, options):
    run = solve(model(calls, goal), **options)
    assert (run.solver.objective, run.solver.exhausted, run.warnings) == (best, True, [])


def test_a_float_bounds_the_integer_that_it_rounds_to():
    run = solve(model("float_le(2.5, f); float_ceil(f, x)", "minimize x", "var float: f;"))
    assert (run.solver.objective, run.solver.exhausted, run.warnings) == (3, True, [])


def test_a_float_objective_bounds_its_integer():
    calls = "int_le(3, x); int2float(x, f); float_lin_eq([2.5, -1.0], [f, g], 0.0)"
    run = solve(model(calls, "minimize g", "var float: f; var float: g;"))
    assert (run.solver.objective, run.solver.exhausted, run.warnings) == (7.5, True, [])


@pytest.mark.parametrize(
    ("calls", "goal"),
    [
        ("", "minimize x"),
        ("int_abs(y, x)", "maximize x"),
        ("int_div(y, 1000, x); int_mod(y, 7, 3)", "maximize x"),
        ("int_max(y, z, x); int_le(y, 5)", "maximize x"),
        ("int_lin_eq([3, -7], [x, y], 1); int_le(0, y)", "maximize x"),
        ("int_ne(x, y); int_lt(z, y); int_lin_le([1, -2], [x, z], 0)", "maximize x"),
        ("int_le_reif(x, y, a); int_le_reif(x, z, b); bool_clause([a, b], [])", "maximize x"),
    ],
)
def test_a_ray_shows_that_there_is_no_best(calls, goal, options):
    run = solve(model(calls, goal), **options)
    assert (run.solver.unbounded, run.solver.exhausted, run.solver.bound) == (True, False, None)


@pytest.mark.parametrize("calls", ["int_pow(2, y, x)", "int_pow(3, y, z); int_div(z, 1000, x)"])
def test_an_endless_objective_without_a_linear_ray_has_no_optimum_and_no_bound(calls):
    run = solve(model(calls, "maximize x"))
    assert run.rows
    assert (run.solver.exhausted, run.solver.bound, len(run.warnings)) == (False, None, 1)


def test_a_list_is_complete_if_the_rest_shows_nothing_new(options):
    run = solve(model("set_in(x, 1..3); int_lt(x, y)"), all_solutions=True, **options)
    assert (sorted(row[0] for row in run.rows), run.solver.exhausted) == ([1, 2, 3], True)


def test_a_list_of_sets_is_complete_beside_hidden_integers():
    text = "var set of 1..1: s :: output_var; var int: x; var int: y; constraint int_lt(x, y);"
    run = solve(f"{text} solve satisfy;", all_solutions=True)
    assert (len(run.rows), run.solver.exhausted) == (2, True)


def test_a_list_goes_on_beyond_the_first_range_without_repeats(options):
    calls = "set_in(x, 58..62); int_pow(2, x, y)"
    run = solve(model(f"{calls}; int_lt(y, z)"), all_solutions=True, **options)
    assert (sorted(row[0] for row in run.rows), run.solver.exhausted) == ([*range(58, 63)], True)


def test_a_list_with_more_beyond_64_bits_is_not_complete(options):
    run = solve(model("set_in(x, 61..64); int_pow(2, x, y)"), all_solutions=True, **options)
    assert (sorted(row[0] for row in run.rows), run.solver.exhausted) == ([61, 62], False)


def test_a_conflict_does_not_rest_on_the_range():
    calls = "int_le(x, 5); int_lt(4000000000, x); int_times(x, x, y); int_lt(y, z)"
    run = solve(model(calls))
    *_, core = run.solver.conflicting_constraints(lambda: False)
    assert core.members == [0, 1]


def test_a_conflict_among_unbounded_variables_is_found():
    run = solve(model("int_lt(x, y); int_le(0, z); int_lt(y, x)"))
    *_, core = run.solver.conflicting_constraints(lambda: False)
    assert core[:2] == ([0, 2], True)


def _random_call(draw, xs, bs):
    def term():
        return draw.choice([*xs, *xs, draw.randint(-3, 3)])

    shapes = {
        "int_lin_le": lambda: [draw.integers(3, -3, 3), xs, draw.randint(-30, 30)],
        "int_lin_eq": lambda: [draw.integers(3, -3, 3), xs, draw.randint(-30, 30)],
        "array_var_int_element": lambda: [term(), [term(), term()], term()],
        "fzn_all_different_int": lambda: [[term(), term(), term()]],
        "fzn_increasing_int": lambda: [[term(), term(), term()]],
        "fzn_nvalue": lambda: [term(), [term(), 2]],
        **dict.fromkeys(("int_lt", "int_ne", "int_abs"), lambda: [term(), term()]),
        **dict.fromkeys(
            ("int_times", "int_div", "int_mod", "int_max", "int_min", "int_pow"),
            lambda: [term(), term(), term()],
        ),
    }
    name = draw.choice([*shapes])
    suffix = draw.choice(("", "", "_reif", "_imp"))
    return name + suffix, shapes[name]() + ([draw.choice(bs)] if suffix else [])


def test_the_relaxation_keeps_every_solution_however_near_the_edges_are():
    """A solution is planted far beyond the edges, and the search is held to its clamped values."""
    for seed in range(scaled(300)):
        draw, reach = Draw(seed), Random(seed).choice((2, 10, 200))
        xs = [draw.problem.int_var([0, 1]) for _ in range(3)]
        bs = [draw.problem.bool_var() for _ in range(2)]
        sizes = (3, 3, 2 * reach, 10**25)
        values = {x: draw.choice((1, -1)) * draw.randint(0, draw.choice(sizes)) for x in xs}
        values[xs[2]] = draw.choice((values[xs[2]], values[xs[0]] * values[xs[1]], values[xs[0]]))
        values |= {b: draw.boolean() for b in bs}
        calls = []
        while len(calls) < 5:
            name, arguments = _random_call(draw, xs, bs)
            constraint, context = forms_named(name)[len(arguments)]
            holds = _holds(constraint, arguments[: len(constraint.signature)], values)
            wanted = context == POSTED or values[arguments[-1]]
            if holds == wanted or (context == IMPLIED and not wanted):
                calls.append(f"constraint {name}({written(arguments)[1:-1]});")
        text = "".join(f"var int: {x};" for x in xs) + "".join(f"var bool: {b};" for b in bs)
        with reporting(f"{text} {' '.join(calls)} {values} {reach}", seed):
            assert _admits(read(f"{text} {' '.join(calls)} solve satisfy;"), values, reach)


def _admits(model, values, reach):
    signatures = resolve(model)
    clamped = Clamped(model, signatures, infer_spans(model, signatures), reach)
    space = clamped.space
    for x, value in values.items():
        for sign, bound in enumerate((value, -value)):
            space.poster.clause([clamped.at_least(space.variables.var(x.index) ^ sign, bound)])
    runs = Runs(Driver(space), alternating(space, AnnotatedSearch(space, print)))
    while runs.advance() == Outcome.solved:
        if not clamped.reject():
            return True
    return False


# What the relaxation takes on trust


def _drawn(argument, pick):
    if isinstance(argument, list | tuple):
        return [_drawn(member, pick) for member in argument]
    return pick(argument) if isinstance(argument, Variable) else argument


def _plain_draws(entry):
    for seed in range(scaled(60)):
        draw = Draw(seed, plain=True)
        draw.is_wide = False
        arguments = entry.generate(draw)
        members = [x for part in arguments for x in (part if isinstance(part, list) else [part])]
        if not any(isinstance(x, SetVariable | IntSet) and draw.problem.sets for x in members):
            constraint = forms_named(entry.name)[len(arguments)].constraint
            yield draw, arguments[: len(constraint.signature)], constraint


def _holds(constraint, arguments, values):
    return bool(constraint.meaning(*_drawn(arguments, values.get)))


ENTRIES = list({entry.name: entry for entry in entries() if "set" not in entry.name}.values())
EDGE = 10**6


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.name)
def test_clamping_keeps_what_it_is_said_to(entry):
    for draw, arguments, constraint in _plain_draws(entry):
        integers = [x for x in draw.problem.variables if not x.is_bool]
        is_global = entry.name.startswith(("fzn_", "pysolver_"))
        is_dwarfed = all(abs(value) < 1000 for x in integers for value in x.values)
        for _ in range(10 if integers and is_dwarfed else 0):
            small = {x: draw.choice(x.values) for x in draw.problem.variables}
            huge = draw.sample(integers, draw.randint(1, len(integers)))
            real = small | {x: draw.choice((1, -1)) * (EDGE + draw.randint(0, 2)) for x in huge}
            clamped = {x: max(-EDGE, min(value, EDGE)) for x, value in real.items()}
            if is_global and len(huge) == 1:
                assert _holds(constraint, arguments, real) == _holds(constraint, arguments, clamped)
            elif constraint.survives_clamping and _holds(constraint, arguments, real):
                assert _holds(constraint, arguments, clamped)


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.name)
def test_linear_forms_say_what_the_meaning_says(entry):
    for draw, arguments, constraint in _plain_draws(entry):
        for _ in range(5 if constraint.linear or constraint.pieces else 0):
            values = _drawn(
                arguments, {x: draw.choice(x.values) for x in draw.problem.variables}.get
            )
            clauses = (
                [[constraint.linear(*values)]] if constraint.linear else constraint.pieces(*values)
            )
            if clauses is not None:
                assert all(any(map(_is_met, clause)) for clause in clauses) == constraint.meaning(
                    *values
                )


def _is_met(linear):
    terms = list(zip(linear.coefficients, linear.terms, strict=True))
    excess = sum(a * value for a, value in terms if value is not SOME_INTEGER) - linear.limit
    for a, value in terms:
        if value is SOME_INTEGER and a:
            excess %= a
    return {"<=": excess <= 0, "=": excess == 0, "!=": excess != 0}[linear.relation]


def _random_rows(random):
    for _ in range(random.randint(1, 6)):
        terms = {x: random.randint(-4, 4) for x in random.sample(range(3), random.randint(1, 3))}
        yield terms, random.randint(-5, 5), random.random() < 0.3


def test_the_exact_simplex_gives_a_point_or_a_true_conflict():
    outcomes = set()
    for seed in range(scaled(400)):
        rows = [exact_simplex.Inequality(*row[:2]) for row in _random_rows(Random(seed))]
        point, conflict = exact_simplex.solve(rows)
        outcomes.add(point is None)
        if point is not None:
            assert all(sum(a * point.get(x, 0) for x, a in t.items()) <= b for t, b in rows)
            continue
        for values in product([Fraction(n, 2) for n in range(-6, 7, 3)], repeat=3):
            sums = [sum(a * values[x] for x, a in rows[at].terms.items()) for at in conflict]
            assert any(total > rows[at].limit for total, at in zip(sums, conflict, strict=True))
    assert outcomes == {True, False}


def test_refuted_rows_have_no_integer_solution():
    refuted = 0
    for seed in range(scaled(300)):
        drawn = list(_random_rows(Random(seed)))
        rows = [diophantine.Row(*row, frozenset([at])) for at, row in enumerate(drawn)]
        premises = diophantine.refute(rows)
        refuted += premises is not None
        for values in product(range(-4, 5), repeat=3) if premises else ():
            assert not all(
                total == limit or (total < limit and not is_equation)
                for terms, limit, is_equation in map(drawn.__getitem__, premises)
                for total in [sum(a * values[x] for x, a in terms.items())]
            )
    assert refuted > 30


@pytest.mark.parametrize(
    "call", ["fzn_knapsack([{0}], [0], [w], x, 0)", "pysolver_all_different_sum([w], [{0}], x)"]
)
def test_a_weighted_sum_beyond_64_bits_is_no_refutation(call):
    text = model(call.format(2**33), declarations=f"var {2**33}..{2**33 + 1}: w;")
    assert not solve(text).solver.exhausted
