"""Holes at any width, the ends of 64 bits, and integers without bounds."""

import pytest
from harness import WIDEST, Draw, scaled, solve
from harness.solving import check_all_solutions, random_search, reporting

from fzn_solver.search.branching.labelling import VALUE_CHOICES

LARGEST = 2**63 - 1


@pytest.mark.parametrize("choice", VALUE_CHOICES)
def test_a_sparse_domain_is_listed_whole(choice):
    values = [-WIDEST, 1 - WIDEST, -(10**12), -1, 0, 2, 10**18, WIDEST - 1, WIDEST]
    text = f"""var {{{", ".join(map(str, values))}}}: x :: output_var;
        constraint int_ne(x, 2);
        solve :: int_search([x], input_order, {choice}) satisfy;"""
    assert sorted(solve(text, all_solutions=True).rows) == [(v,) for v in values if v != 2]


@pytest.mark.parametrize("choice", VALUE_CHOICES)
def test_holes_in_a_wide_interval(choice):
    centre = 10**17
    text = f"""var {-WIDEST}..{WIDEST}: x :: output_var; var bool: b; var bool: c;
        constraint int_ne(x, {centre}); constraint int_ne(x, {centre + 2});
        constraint set_in_imp(x, {centre - 1}..{centre + 3}, b);
        constraint set_in_imp(x, {centre - 1}..{centre + 3}, c);
        constraint bool_clause([b, c], []);
        solve :: bool_search([b], input_order, indomain)
            :: int_search([x], input_order, {choice}) satisfy;"""
    run = solve(text, all_solutions=True)
    assert sorted(row[0] for row in run.rows) == [centre - 1, centre + 1, centre + 3]


@pytest.mark.parametrize("choice", [name for name in VALUE_CHOICES if name.startswith("in")])
def test_every_value_choice_copes_with_the_widest_domain(choice):
    text = f"var {-WIDEST}..{WIDEST}: x; solve :: int_search([x], first_fail, {choice}) satisfy;"
    assert len(solve(text).rows) == 1


def test_restrictions_at_the_root_come_in_any_order():
    for seed in range(scaled(150)):
        draw = Draw(seed)
        problem = draw.problem
        xs = [problem.int_var(draw.sample(range(-6, 7), 10)) for _ in range(2)]
        for _ in range(draw.randint(2, 6)):
            x, kind = draw.choice(xs), draw.randrange(5)
            if kind == 0:
                problem.post("set_in", x, draw.int_set(-6, 6).complement(-6, 6))
            elif kind == 1:
                problem.post(draw.choice(("int_ne", "int_le", "int_ge")), x, draw.integer(-6, 6))
            elif kind == 2:
                problem.post("bool_clause", [draw.atom(x), draw.atom(draw.choice(xs))], [])
            else:
                name = draw.choice(("int_lin_ne", "int_lin_ne", "int_lin_eq"))
                problem.post(name, [1, draw.choice((1, -1))], xs, draw.integer(-2, 2))
        text = problem.text(random_search(draw, xs))
        with reporting(text, seed):
            check_all_solutions(problem, text)


@pytest.mark.parametrize(
    ("call", "values"),
    [
        (f"int_lt(x, {LARGEST})", [-WIDEST, 0, WIDEST]),
        (f"int_ge(x, {LARGEST})", []),
        (f"int_eq(x, {-LARGEST})", []),
        (f"int_ne(x, {-LARGEST})", [-WIDEST, 0, WIDEST]),
        (f"int_plus(x, 1, {LARGEST})", [WIDEST]),
        (f"int_lin_le([1], [x], {-LARGEST - 1})", []),
        (f"int_lin_le([-1, -1], [x, x], {-LARGEST - 1})", [WIDEST]),
        (f"int_lin_eq([2, 1], [x, {WIDEST}], {-WIDEST})", [-WIDEST]),
        (f"set_in(x, {-LARGEST - 1}..0)", [-WIDEST, 0]),
        (f"set_in_reif(x, {{{-LARGEST - 1}, 0, {LARGEST}}}, false)", [-WIDEST, WIDEST]),
    ],
)
def test_constants_at_the_limits(call, values):
    text = f"var {{{-WIDEST}, 0, {WIDEST}}}: x :: output_var; constraint {call}; solve satisfy;"
    assert sorted(solve(text, all_solutions=True).rows) == [(value,) for value in values]


@pytest.mark.parametrize("value", [LARGEST, -LARGEST])
def test_a_variable_fixed_at_the_limit(value):
    assert solve(f"var {value}..{value}: x; solve satisfy;").rows == [(value,)]


def test_bounds_that_the_constraints_imply_need_no_warning():
    text = f"""var int: x; var int: y :: output_var; var 4..5: z;
        constraint int_plus(x, 1, y);
        constraint int_lin_eq([1, {-(10**18)}], [x, z], 0);
        solve satisfy;"""
    run = solve(text, all_solutions=True)
    assert sorted(row[1] for row in run.rows) == [4 * 10**18 + 1, 5 * 10**18 + 1]
    assert run.warnings == []


def test_a_solution_needs_no_warning():
    run = solve("var int: x; var int: y; constraint int_lt(x, y); solve satisfy;")
    assert len(run.rows) == 1
    assert run.warnings == []


@pytest.mark.parametrize("domain", ["1..0", "{}"])
def test_an_empty_domain_has_no_solution(domain):
    run = solve(f"var {domain}: x; var 1..2: y; constraint int_lt(x, y); solve minimize x;")
    assert run.rows == []
    assert run.solver.exhausted
