"""Float models under the relaxation: its points as solutions, its bounds, and ties."""

import math
import random

import pytest
from floats.linear_models import RandomModel, solve
from harness.relaxing import driver_for, optimise, rooted

from fzn_solver.search.floats.completion import FloatCompletion


def fixed_charges(count, domain="0.0..50.0", is_symmetric=False):
    """Plants that must meet a demand. Each has a charge for opening, and a cost for each unit."""
    rng, plants = random.Random(count), range(count)
    charges = [1e5 / 3 if is_symmetric else rng.uniform(1e4, 5e4) for _ in plants]
    costs = [1e3 / 7 if is_symmetric else rng.uniform(100, 900) for _ in plants]
    made, opened = ", ".join(f"x{i}" for i in plants), ", ".join(f"f{i}" for i in plants)
    return "\n".join(
        [
            "var float: z;",
            *[f"var 0..1: y{i}; var float: f{i}; var {domain}: x{i};" for i in plants],
            *[f"constraint int2float(y{i}, f{i});" for i in plants],
            *[f"constraint float_lin_le([1.0, -10.0], [x{i}, f{i}], 0.0);" for i in plants],
            f"constraint float_lin_le({[-1.0] * count}, [{made}], {-10.0 * (count // 2)});",
            f"constraint float_lin_eq({[*costs, *charges, -1.0]}, [{made}, {opened}, z], 0.0);",
            "solve minimize z;",
        ]
    )


def test_the_relaxation_gives_the_point_of_a_leaf(monkeypatch):
    expected = solve(fixed_charges(10)).solver.objective
    monkeypatch.delattr(FloatCompletion, "solve_programme")
    monkeypatch.delattr(FloatCompletion, "_is_plain_solution")

    assert optimise(driver_for(fixed_charges(10))) == pytest.approx(expected, rel=1e-10)


def test_the_relaxation_prunes_ties():
    run = solve(fixed_charges(30, is_symmetric=True), most_work=30_000_000)

    assert run.solver.exhausted
    assert run.solver.objective == pytest.approx(15 * (1e5 / 3 + 1e4 / 7), rel=1e-10)


def test_a_relative_gap_stops_at_the_bound_of_the_relaxation(monkeypatch):
    monkeypatch.setattr("fzn_solver.search.relaxation.relaxation.separators_for", lambda *_: [])
    text = fixed_charges(40).replace("-200.0", "-195.0")
    solver, best = solve(text, relative_gap=0.2).solver, solve(text).solver.objective

    assert not solver.exhausted
    assert 0.8 * solver.objective <= solver.bound <= best


@pytest.mark.parametrize(
    "signs", ["", "constraint float_le(0.0, x); constraint float_le(0.0, y);"], ids=["free", "half"]
)
def test_floats_that_only_a_sum_of_rows_bounds_do_not_spoil_the_bound(signs):
    driver = driver_for(
        f"""var float: x; var float: y; var float: z; {signs}
        constraint float_lin_le([1.1, -0.7], [x, y], 1.0);
        constraint float_lin_le([-0.9, 1.3], [x, y], 3.0);
        constraint float_lin_le([-1.0, -1.5], [x, y], 4.0);
        constraint float_lin_eq([1.0, 2.0, -1.0], [x, y, z], 0.0); solve maximize z;"""
    )
    rooted(driver)

    assert driver.space.variables.floats.bounds(driver.space.objective)[1] == pytest.approx(14.75)


@pytest.mark.parametrize("seed", range(40))
def test_the_optimum_is_the_exact_one_with_the_relaxation_from_the_start(seed):
    model = RandomModel(random.Random(seed))
    best = max(model.suprema().values(), default=None)
    driver = driver_for(model.text("maximize x0"), check_reasons=True)
    found = optimise(driver)

    assert driver.space.auditor.fault is None
    assert driver.space.is_unbounded <= (best == math.inf)
    if found != "unused" and best != math.inf:
        assert found is None if best is None else found == pytest.approx(best, rel=3e-6, abs=3e-6)


def test_a_linear_programme_is_not_bisected_for_an_annotation():
    run = solve(
        """var 0.0..100.0: x; var 0.0..100.0: y; var float: z;
        constraint float_lin_le([6.0, 4.0], [x, y], 24.0);
        constraint float_lin_le([1.0, 2.0], [x, y], 6.0);
        constraint float_lin_eq([5.0, 4.0, -1.0], [x, y, z], 0.0);
        solve :: float_search([x, y], 1e-6, input_order, indomain_split) maximize z;"""
    )

    assert run.rows == [(3.0, 1.5, 21.0)]
    assert run.solver.statistics()["nodes"] < 5
