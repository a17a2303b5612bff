"""Linear and mixed models against exact rational answers, and the ends that a search can reach."""

import itertools
import math
import random
import subprocess
import sys

import pytest
from floats.linear_models import RandomModel, solve

RUN_SOLVER = "from fzn_solver.cli.solve import main; main()"


def check_enumeration(seed):
    model = RandomModel(random.Random(seed))
    run = solve(model.text("satisfy"), all_solutions=True)
    discrete = model.integers + len(model.guards)
    assert sorted(row[:discrete] for row in run.rows) == sorted(model.suprema())
    assert run.solver.exhausted


def check_optimum(seed):
    model = RandomModel(random.Random(seed))
    run = solve(model.text("maximize x0"), check_reasons=True)
    best = max(model.suprema().values(), default=None)
    assert run.solver.unbounded == (best == math.inf)
    if best is None:
        assert run.rows == []
    elif best < math.inf:
        found = run.rows[-1][model.integers + len(model.guards)]
        assert found == pytest.approx(float(best), rel=3e-6, abs=3e-6)
    assert run.solver.exhausted or best == math.inf


@pytest.mark.parametrize("seed", [*range(60), 560, 872, 982, 1561, 2490, 3103])
def test_each_feasible_discrete_assignment_is_listed_once(seed):
    check_enumeration(seed)


@pytest.mark.parametrize("seed", [*range(60), 560, 872, 982, 1561, 2490, 3103])
def test_the_optimum_is_the_exact_one(seed):
    check_optimum(seed)


def test_a_vertex_is_printed_clean():
    text = """var 0.0..100.0: x; var 0.0..100.0: y; var float: z;
        constraint float_lin_le([6.0, 4.0], [x, y], 24.0);
        constraint float_lin_le([1.0, 2.0], [x, y], 6.0);
        constraint float_lin_eq([5.0, 4.0, -1.0], [x, y, z], 0.0); solve maximize z;"""
    assert solve(text).rows[-1] == (3.0, 1.5, 21.0)


@pytest.mark.parametrize("domain", ["float", "0.0..1.0", "-1e9..1e9"])
@pytest.mark.parametrize(
    "constraints",
    [
        ["float_lt(x, y)", "float_lt(y, x)"],
        ["float_eq(x, y)", "float_ne(x, y)"],
        ["float_lin_le([1.0, -1.0], [x, y], -1e-4)", "float_le(y, x)"],
        ["float_lin_le([0.1, 0.7], [x, y], 0.3)", "float_lin_le([-0.3, -2.1], [x, y], -0.91)"],
    ],
)
def test_a_contradiction_is_proved_without_creeping(domain, constraints):
    items = "".join(f"constraint {each};" for each in constraints)
    run = solve(f"var {domain}: x; var {domain}: y; {items} solve satisfy;")
    assert run.rows == []
    assert run.solver.exhausted


@pytest.mark.parametrize(("relation", "holds"), [("eq", 1), ("le", 1), ("lt", 0), ("ne", 0)])
def test_constants_are_the_decimals_that_were_written(relation, holds):
    text = f"""var bool: b :: output_var; var float: x; constraint float_plus(0.1, 0.2, x);
        constraint float_{relation}_reif(x, 0.3, b); solve satisfy;"""
    assert solve(text, all_solutions=True).rows == [(holds, 0.3)]


def test_a_bound_that_was_added_up_in_doubles_loses_no_solution():
    text = f"""var 0..1: a; var 0..1: b; var float: f; var float: g; var 0.0..{0.1 + 0.7}: z;
        constraint int2float(a, f); constraint int2float(b, g);
        constraint float_lin_eq([0.1, 0.7, -1.0], [f, g, z], 0.0); solve maximize z;"""
    assert solve(text).rows[-1][:2] == (1, 1)


def test_a_contradiction_is_proved_after_the_bounds_have_run_off():
    text = """var float: x; var float: y; constraint float_lt(0.0, x);
        constraint float_lin_le([1.0, 1.0], [x, y], -1.0);
        constraint float_lin_lt([-0.1, -200.0], [x, y], 0.0); solve satisfy;"""
    run = solve(text)
    assert run.rows == []
    assert run.solver.exhausted


@pytest.mark.parametrize("constraint", ["float_exp(1000.0, y)", "float_ln(y, 1000.0)"])
def test_what_doubles_cannot_settle_is_given_up_and_proves_nothing(constraint):
    run = solve(f"var float: y; constraint {constraint}; solve minimize y;")
    assert not run.solver.exhausted
    assert "gave up" in run.warnings[0]


def test_a_strict_row_sees_a_definition_that_comes_after_it():
    text = """var 0..2: n :: output_var; var float: f; var -5.0..5.0: x; constraint int2float(n, f);
        constraint float_ne(x, 0.0); constraint float_lin_eq([1.0, -3.0], [x, f], -3.0);
        solve satisfy;"""
    run = solve(text, all_solutions=True)
    assert sorted(run.rows) == [(0, 0.0, -3.0), (2, 2.0, 3.0)]
    assert run.solver.exhausted


@pytest.mark.parametrize("choice", ["indomain_split", "indomain_reverse_split"])
def test_float_search_decides_the_first_solution(choice):
    text = f"""var 0.0..8.0: x; var 0.0..8.0: y; constraint float_plus(x, y, 9.0);
        solve :: float_search([x], 0.01, input_order, {choice}) satisfy;"""
    [(x, y)] = solve(text).rows
    assert x == pytest.approx(1.0 if choice == "indomain_split" else 8.0, abs=0.01)
    assert x + y == pytest.approx(9.0)


def test_a_nonlinear_optimum_does_not_use_up_the_tolerance():
    text = """var 0.0..5.0: x; var 0.0..5.0: y; var float: s; var float: t; var float: z;
        constraint float_times(x, x, s); constraint float_times(y, y, t);
        constraint float_lin_le([1.0, 1.0], [s, t], 25.0); constraint float_times(x, y, z);
        solve maximize z;"""
    run = solve(text)
    assert 12.5 * (1 - 1e-6) <= run.rows[-1][-1] <= 12.5 * (1 + 1e-8)
    assert run.solver.exhausted


def test_a_nonlinear_constraint_in_the_way_of_a_ray_bounds_the_objective():
    text = """var float: x; var float: y; var float: s; constraint float_times(y, y, s);
        constraint float_le(s, 4.0); constraint float_le(x, y); solve maximize x;"""
    run = solve(text)
    assert run.rows[-1][0] == pytest.approx(2.0)
    assert run.solver.exhausted


def test_a_nonlinear_constraint_beside_a_ray_does_not():
    text = """var float: x; var 0.0..9.0: y; var float: s; constraint float_times(y, y, s);
        constraint float_le(s, x); solve maximize x;"""
    assert solve(text).solver.unbounded


@pytest.mark.parametrize("weights", [[0.25, 1.5, 0.1], [2**0.5, math.pi, 1 / 3]])
def test_a_float_objective_over_integers_needs_no_linear_programme(weights, tmp_path):
    model = tmp_path / "model.fzn"
    model.write_text(
        f"""var 0..3: a; var 0..3: b; var 0..3: c; var float: f; var float: g; var float: h;
        var float: z :: output_var; constraint int_lin_le([2, 5, 1], [a, b, c], 13);
        constraint int2float(a, f); constraint int2float(b, g); constraint int2float(c, h);
        constraint float_lin_eq({[*weights, -1.0]}, [f, g, h, z], 0.0); solve maximize z;"""
    )
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-c", RUN_SOLVER, model],
        capture_output=True,
        text=True,
        check=True,
    )
    best = max(
        sum(w * n for w, n in zip(weights, ns, strict=True))
        for ns in itertools.product(range(4), repeat=3)
        if 2 * ns[0] + 5 * ns[1] + ns[2] <= 13
    )
    assert float(done.stdout.split("z = ")[-1].split(";")[0]) == pytest.approx(best, rel=1e-9)
    assert done.stdout.endswith("==========\n")
    assert "continuum" in done.stderr
    assert "highspy" not in done.stderr
    assert "numpy" not in done.stderr
