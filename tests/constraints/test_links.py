"""Inferences that come from clauses beside a filter."""

import pytest
from harness.solving import normalised, read

from fzn_solver.presolve.pipeline import OPTIONAL_RULES
from fzn_solver.search.workspace import Workspace


def after(text, decisions):
    """The bounds of each variable, once some Booleans, by their indices, have been decided."""
    model = read(f"{text} solve satisfy;")
    space = Workspace(normalised(model, OPTIONAL_RULES))
    xs = [space.variables.var(index) for index in range(model.variable_count)]
    assert space.search.settle(2**62)
    for index, truth in decisions.items():
        space.engine.decide(xs[index] ^ (not truth), int(truth))
        assert space.engine.propagate(2**62) == 0
    return [space.engine.bounds(x) for x in xs]


def test_a_hole_passes_through_a_guarded_equation_of_few_values():
    text = """var bool: b; var bool: x_is_3; var bool: y_is_3;
        var 1..5: x; var 1..5: y; var 1..5: u; var 1..5: v;
        constraint fzn_all_different_int([x, u]); constraint fzn_all_different_int([y, v]);
        constraint int_eq_reif(x, y, b);
        constraint int_eq_reif(x, 3, x_is_3); constraint int_eq_reif(y, 3, y_is_3);"""
    assert after(text, {1: False})[2] == (0, 1)
    assert after(text, {0: True, 1: False})[2] == (0, 0)


@pytest.mark.parametrize(
    ("decisions", "truths"),
    [
        ({0: True}, [(1, 1), (0, 0), (0, 0)]),
        ({2: True}, [(0, 0), (0, 0), (1, 1)]),
        ({0: False, 1: False}, [(0, 0), (0, 0), (1, 1)]),
    ],
)
def test_one_of_less_greater_and_equal_holds_before_any_bound_is_known(decisions, truths):
    text = """var bool: less; var bool: greater; var bool: equal; var 0..999: x; var 0..999: y;
        constraint int_lt_reif(x, y, less); constraint int_lt_reif(y, x, greater);
        constraint int_eq_reif(x, y, equal);"""
    assert after(text, decisions)[:3] == truths
