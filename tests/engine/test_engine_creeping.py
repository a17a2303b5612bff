"""Bounds that creep are jumped or left to the search, and neither loses nor admits a solution."""

import random
from math import isqrt

import pytest
from harness import scaled, solve
from harness.solving import reporting

CHOICES = ["indomain_min", "indomain_max", "indomain_split", "indomain_random"]


def model_of(domains, calls, search="", goal="satisfy"):
    """The variables x and y are shown."""
    lines = [f"var {domain}: {x}{' :: output_var' * (x in 'xy')};" for x, domain in domains.items()]
    lines += [f"constraint {call};" for call in calls]
    return "\n".join([*lines, f"solve {search} {goal};"])


def check_pairs(draw, seed, domains, calls, expected):
    order = draw.choice(["[x, y]", "[y, x]"])
    search = f":: int_search({order}, input_order, {draw.choice(CHOICES)})"
    text = model_of(domains, calls, search)
    options = {"check_reasons": False, "seed": seed, "free_search": draw.random() < 0.3}
    with reporting(text, seed):
        assert (
            sorted(row[:2] for row in solve(text, all_solutions=True, **options).rows) == expected
        )
        rows = solve(model_of(domains, calls, search, "maximize x"), **options).rows
        assert [row[0] for row in rows[-1:]] == [x for x, _ in expected[-1:]]


def test_a_backlog_is_taken_up_again():
    """Trial division creeps, here through a filter that relies on its list of changes."""
    for seed in range(scaled(12)):
        draw = random.Random(seed)
        number, most = draw.randint(2000, 5000) * draw.randint(2000, 5000), 6000
        domains = dict.fromkeys("xyz", f"2..{most}")
        calls = ["array_int_maximum(z, [y, 2, 3])", f"int_times(x, z, {number})"]
        pairs = [(x, number // x) for x in range(2, most + 1) if number % x == 0]
        check_pairs(draw, seed, domains, calls, [(x, y) for x, y in pairs if y <= most])


def test_jumps_through_powers_lose_no_solution():
    for seed in range(scaled(20)):
        draw = random.Random(seed)
        exponent, values = draw.choice([2, 2, 3]), range(draw.choice([-3000, 0]), 3001)
        low = draw.choice(values[:-9])
        difference = (low + draw.randint(1, 9)) ** exponent - low**exponent
        domains = dict.fromkeys("xy", f"{values[0]}..3000")
        domains |= dict.fromkeys("uv", f"{-(10**11)}..{10**11}")
        calls = [f"int_pow(x, {exponent}, u)", f"int_pow(y, {exponent}, v)", "int_lt(x, y)"]
        calls.append(f"int_lin_eq([1, -1], [v, u], {difference})")
        roots = {}
        for y in values:
            roots.setdefault(y**exponent, []).append(y)
        pairs = [(x, y) for x in values for y in roots.get(x**exponent + difference, ()) if x < y]
        check_pairs(draw, seed, domains, calls, pairs)


def test_jumps_through_maxima_lose_no_solution():
    """max(x, y) + gap <= max(x - a, y - b, w), where the third item may have to serve."""
    for seed in range(scaled(30)):
        draw = random.Random(seed)
        a, b, gap = (draw.randint(0, 2) for _ in range(3))
        reach, cap = 10**9, draw.randint(5, 5000)
        domains = dict.fromkeys("xypqmn", f"{-reach}..{reach}") | {"w": f"0..{cap}"}
        calls = [f"int_plus(p, {a}, x)", f"int_plus(q, {b}, y)", "int_max(x, y, m)"]
        calls += ["array_int_maximum(n, [p, q, w])", f"int_lin_le([1, -1], [m, n], {-gap})"]
        search = ":: int_search([x, y], input_order, indomain_max)"
        if gap:
            rows = solve(model_of(domains, calls, search), check_reasons=False).rows
            assert rows[0][:2] == (cap - gap, cap - gap), seed
        elif not a * b:
            rows = solve(model_of(domains, calls, search), check_reasons=False).rows
            assert max(rows[0][:2]) == reach, seed


@pytest.mark.parametrize("search", ["", ":: int_search([x, y, z], input_order, indomain_min)"])
def test_a_right_triangle_needs_no_bounds(search):
    calls = ["int_lt(0, x)", "int_lt(x, y)", "int_lt(y, z)", "int_plus(a, b, c)"]
    calls += ["int_times(x, x, a)", "int_times(y, y, b)", "int_times(z, z, c)"]
    run = solve(model_of(dict.fromkeys("xyzabc", "int"), calls, search), check_reasons=False)
    x, y, z = run.rows[0][:3]
    assert z == isqrt(x * x + y * y)
    assert run.solver.engine.work() < 1_000_000


@pytest.mark.parametrize("domain", ["100000..999999", f"{10**12}..{10**13}"])
def test_a_proper_multiple_is_found(domain):
    text = model_of(dict.fromkeys("xy", domain), ["int_lt(y, x)", "int_mod(x, y, 0)"])
    run = solve(text, check_reasons=False)
    assert len(run.rows) == 1
    assert run.solver.engine.work() < 5_000_000


def test_small_values_are_tried_in_every_direction():
    """No y completes the first values of x in x*x*x + y*y*y + z*z*z = w*w*w."""
    domains = dict.fromkeys([*"xyzw", *[f"{v}{k}" for v in "xyzw" for k in (2, 3)]], "int")
    calls = ["int_lt(0, x)", "int_lt(x, y)", "int_lt(y, z)", "int_lt(z, w)"]
    for v in "xyzw":
        calls += [f"int_times({v}, {v}, {v}2)", f"int_times({v}, {v}2, {v}3)"]
    calls.append("int_lin_eq([1, 1, 1, -1], [x3, y3, z3, w3], 0)")
    text = model_of(domains, calls).replace("2;", "2 :: is_defined_var;")
    run = solve(text.replace("3;", "3 :: is_defined_var;"), check_reasons=False)
    assert run.solver.finder[1] == "small values"
    assert run.solver.engine.work() < 10_000_000
