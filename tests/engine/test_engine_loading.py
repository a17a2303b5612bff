"""Aliases, and what the loader says of a call that it cannot post."""

import pytest
from harness import WIDEST, Draw, scaled, solve
from harness.solving import check_all_solutions, random_search, reporting

from fzn_solver.model.items import InputError


def test_chains_of_aliases_keep_every_domain():
    for seed in range(scaled(400)):
        draw = Draw(seed)
        problem = draw.problem
        for is_bool in draw.sample([True, False] * 4, 8):
            if is_bool:
                problem.bool_var(visible=draw.chance(0.8))
            else:
                problem.int_var(draw.sample(range(-1, 3), draw.randint(2, 4)), draw.chance(0.8))
        bs = [x for x in problem.variables if x.is_bool]
        xs = [x for x in problem.variables if not x.is_bool]
        shapes = {
            "bool2int": (bs, xs),
            "int_eq": (xs, xs),
            "bool_eq": (bs, bs),
            "bool_not": (bs, bs),
            "int_le_reif": (xs, [0, 1], bs),
            "int_eq_reif": (xs, [0, 1, *xs], bs),
            "bool_eq_reif": (bs, [True, False, *bs], bs),
        }
        for name in draw.choices([*shapes], k=draw.randint(3, 8)):
            problem.post(name, *map(draw.choice, shapes[name]))
        text = problem.text(random_search(draw, problem.variables))
        with reporting(text, seed):
            check_all_solutions(problem, text)


def test_aliases_and_comparisons_with_constants_need_no_propagator():
    text = """var 1..9: x :: output_var; var 3..12: y; var bool: b; var bool: c; var 0..1: n;
        constraint int_eq(x, y); constraint int_le_reif(y, 4, b);
        constraint bool_not(b, c); constraint bool2int(c, n);
        solve satisfy;"""
    run = solve(text, all_solutions=True)
    assert sorted(run.rows) == [(v, v, v <= 4, v > 4, v > 4) for v in range(3, 10)]
    assert run.solver.statistics()["propagators"] == 0


@pytest.mark.parametrize("call", ["int_eq(x, y)", "int_eq(y, x)"])
def test_an_unbounded_alias_takes_the_other_domain(call):
    text = f"var int: x :: output_var; var {{1, {WIDEST}}}: y; constraint {call}; solve satisfy;"
    run = solve(text, all_solutions=True)
    assert sorted(run.rows) == [(1, 1), (WIDEST, WIDEST)]
    assert run.warnings == []


@pytest.mark.parametrize("before", ["", "constraint int_lt(x, 0);"], ids=["open", "failed"])
@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        ("mystery(x)", "unknown constraint `mystery`"),
        ("int_le(x)", "`int_le` takes 2 arguments, not 1"),
        ("array_bool_or([b], b, b)", "`array_bool_or` takes 1 or 2 arguments, not 3"),
        ("int_le(x, b)", "argument 2 of `int_le` must be `var int`"),
        ("int_eq(b, b)", "argument 1 of `int_eq` must be `var int`"),
        ("bool2int(x, b)", "argument 1 of `bool2int` must be `var bool`"),
        ("int_le([x], 1)", "argument 1 of `int_le` must be `var int`"),
        ("int_le(x, 1.5)", "argument 2 of `int_le` must be `var int`"),
        ("int_le_reif(x, 2, x)", "argument 3 of `int_le_reif` must be `var bool`"),
        ("int_lin_le([x], [x], 1)", "argument 1 of `int_lin_le` must be `array of int`"),
        ("int_lin_le([1], x, 1)", "argument 2 of `int_lin_le` must be `array of var int`"),
        ("set_in(x, 1)", "argument 2 of `set_in` must be `var set of int`"),
    ],
)
def test_a_bad_call_is_refused_with_its_place(before, call, complaint):
    with pytest.raises(InputError) as caught:
        solve(f"var 1..3: x; var bool: b; {before}\n  constraint {call};\nsolve satisfy;")
    assert str(caught.value).splitlines()[0] == f"model.fzn:2:14: {complaint}"


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        ("int_lin_le([1, 2], [x], 1)", "2 coefficients, but 1 terms"),
        ("int_lin_eq_reif([1], [x, y], 1, b)", "1 coefficients, but 2 terms"),
        ("int_lin_le_imp([1], [x, y], 1, b)", "1 coefficients, but 2 terms"),
        ("bool_lin_eq([1, 2], [b], 1)", "2 coefficients, but 1 terms"),
        (f"int_lin_le([{WIDEST}, {WIDEST - 1}], [x, y], 1)", "may not fit"),
        (f"int_le(x, {-(2**63)})", "65 bits"),
    ],
)
def test_arguments_that_make_no_sense_are_refused(call, complaint):
    declarations = f"var 0..{WIDEST}: x; var 0..{WIDEST}: y; var bool: b;"
    with pytest.raises(InputError, match=rf"^model\.fzn:2:12: in `\w+`, .*{complaint}"):
        solve(f"{declarations}\nconstraint {call};\nsolve satisfy;")
