"""Facts of algebra, which a search of wide domains would never reach."""

import random
from itertools import product
from math import prod

import pytest
from harness.solving import normalised, read, solve

from fzn_solver.algorithms.lattice import Lattice
from fzn_solver.presolve.pipeline import OPTIONAL_RULES

CONTRADICTIONS = {
    "equal and different": "int_le(a, b); int_le(b, a); int_ne(a, b)",
    "ring": "int_le(a, b); int_le(b, c); int_le(c, d); int_le(d, a); int_ne(a, c)",
    "ring with gaps": """int_lt(a, b); int_lt(b, c); int_lin_le([1, -1], [c, a], 2);
        int_lin_ne([1, -1], [b, a], 1)""",
    "named sum": """int_lin_eq([1, 1, 1, -1], [a, b, c, d], 0); int_le(1200, d);
        int_lin_le([3, 3, 3], [c, a, b], 3300)""",
    "two names": """int_lin_eq([1, 1, -1], [a, b, c], 0); int_lin_eq([2, 2, -1], [a, b, d], 0);
        int_le(1200, c); int_le(d, 2200)""",
    "even sum": "int_lin_eq([4, 6, 10, -1], [a, b, c, d], 0); int_mod(d, 2, 1)",
    "parity of two rows": """int_lin_eq([1, 1, -2], [a, b, c], 0);
        int_lin_eq([3, 5, -2], [a, b, d], 1)""",
    "between multiples": """int_lin_eq([30, 50, 70, -1], [a, b, c, d], 0); int_le(1001, d);
        int_le(d, 1009)""",
    "remainders": "int_mod(a, 6006, 5); int_mod(a, 10010, 7)",
}


def model_of(calls, domain, goal="satisfy"):
    constraints = "".join(f"constraint {call};" for call in calls.split(";"))
    return "".join(f"var {domain}: {x};" for x in "abcd") + f"{constraints} solve {goal};"


@pytest.mark.parametrize("domain", ["0..1000000000", f"{-(10**15)}..{10**15}", "int"])
@pytest.mark.parametrize("name", CONTRADICTIONS)
def test_presolve_refutes(name, domain):
    text = model_of(CONTRADICTIONS[name], domain)
    assert normalised(read(text), OPTIONAL_RULES).is_refuted
    run = solve(text, presolve=True, check_reasons=False)
    assert (run.rows, run.solver.exhausted) == ([], True)


@pytest.mark.parametrize("sign", [1, -1])
def test_remainders_leave_one_stride(sign):
    moduli, least = [1009, 1013, 1019], 123_456_789
    calls = ";".join(f"int_mod(a, {m}, {sign * (least % m)})" for m in moduli)
    goal = ":: int_search([a], input_order, indomain_split) satisfy"
    text = model_of(calls, f"{-(10**10)}..{10**10}", goal).replace(": a;", ": a :: output_var;")
    run = solve(text, presolve=True, all_solutions=True)
    assert {sign * row[0] for row in run.rows} == {*range(least, 10**10, prod(moduli))}
    assert run.solver.engine.propagations < 10_000


def test_a_remainder_that_need_not_hold_gives_no_equation():
    calls = "int_mod(a, 6006, 5); int_mod_imp(a, 10010, 7, p)"
    model = read("var bool: p :: output_var;" + model_of(calls, "0..1000000"))
    assert not normalised(model, OPTIONAL_RULES).is_refuted


@pytest.mark.parametrize("effort", [5, 20, 10_000])
def test_the_lattice_has_every_solution(effort):
    for seed in range(25):
        draw = random.Random(seed)
        point = [draw.randint(-3, 3) for _ in range(4)]
        rows = [{x: draw.randint(-6, 6) for x in range(4)} for _ in range(draw.randint(1, 3))]
        lattice = Lattice(effort)
        assert all(lattice.add(row, dot(row, point)) for row in rows)
        for values in product(range(-3, 4), repeat=4):
            if all(dot(row, values) == dot(row, point) for row in rows):
                parameters = {}
                for x, value in enumerate(values):
                    direction, scale, offset = lattice.express({x: 1})
                    multiple, rest = divmod(value - offset, scale) if scale else (0, value - offset)
                    assert (parameters.setdefault(direction, multiple), rest) == (multiple, 0)


def dot(row, values):
    return sum(a * values[x] for x, a in row.items())
