"""A model can call a functional builtin directly in a reified or implied context."""

import re
from itertools import product
from pathlib import Path

import pytest

CALLS = {
    "int_plus(x, y, z)": lambda x, y, z: x + y == z,
    "int_times(x, y, z)": lambda x, y, z: x * y == z,
    "int_div(x, y, z)": lambda x, y, z: y != 0 and int(x / y) == z,
    "int_mod(x, y, z)": lambda x, y, z: y != 0 and x - y * int(x / y) == z,
    "int_pow(x, y, z)": lambda x, y, z: (x != 0 or y >= 0) and int(x**y) == z,
    "int_abs(x, z)": lambda x, y, z: abs(x) == z,
    "int_min(x, y, z)": lambda x, y, z: min(x, y) == z,
    "int_max(x, y, z)": lambda x, y, z: max(x, y) == z,
    "array_int_minimum(z, [x, y])": lambda x, y, z: min(x, y) == z,
    "array_int_maximum(z, [x, y])": lambda x, y, z: max(x, y) == z,
    "array_int_element(x, [2, 0], z)": lambda x, y, z: x > 0 and [2, 0][x - 1] == z,
    "array_var_int_element(x, [y, 0], z)": lambda x, y, z: x > 0 and [y, 0][x - 1] == z,
    "array_bool_element(x, [true, false], y > 0)": lambda x, y, z: x > 0 and (x == 1) == (y > 0),
    "array_var_bool_element(x, [z > 0, false], y > 0)": (
        lambda x, y, z: x > 0 and (x == 1 and z > 0) == (y > 0)
    ),
}


@pytest.mark.parametrize("arrow", ["->", "<->"])
@pytest.mark.parametrize("call", CALLS)
def test_direct_call(minizinc, call, arrow):
    declarations = "var -1..2: x; var -1..2: y; var -1..2: z; var bool: b;"
    printed = minizinc("-a", model=f"{declarations} constraint b {arrow} {call};").stdout
    holding = sum(CALLS[call](*values) for values in product(range(-1, 3), repeat=3))
    assert printed.count("b = true") == holding
    assert printed.count("b = false") == (64 if arrow == "->" else 64 - holding)


@pytest.mark.parametrize("element", ["x > 0", "x > 0 \\/ z > 1", "all_different([x, y, z])"])
def test_array_elements_are_not_half_reified(minizinc, element):
    """Whatever the element's truth, one value of `c` makes the parity odd."""
    model = f"""include "all_different.mzn";
        var -1..2: x; var -1..2: y; var -1..2: z; var bool: b; var bool: c;
        constraint b -> xorall([{element}, y > 0, c]);"""
    assert minizinc("-a", model=model).stdout.count("b = true") == 64


@pytest.mark.parametrize("counted", ["x < y \\/ z < 1", "not forall([x >= y, z >= 1])"])
def test_counted_connectives_are_not_half_reified(minizinc, counted):
    """Five of the eight assignments make it true, and forbid w = 1 without c."""
    model = f"""var 0..1: x; var 0..1: y; var 0..1: z; var 0..1: w; var bool: c;
        constraint bool2int({counted}) + w >= 2 -> c;"""
    assert minizinc("-a", model=model).stdout.count("----------") == 32 - 5


@pytest.mark.parametrize(("guard", "allowed"), [("b", 3 * 4 + 1 * 2), ("b /\\ c", 3 * 4 + 1 * 3)])
def test_a_direct_call_of_a_half_reification_stays_an_implication(minizinc, guard, allowed):
    model = f"""var 0..1: x; var 0..1: y; var bool: b; var bool: c;
        constraint int_le_imp(x, y, {guard});"""
    assert minizinc("-a", model=model).stdout.count("----------") == allowed


@pytest.mark.parametrize(
    ("calls", "allowed"),
    [
        ("int_le_imp(x, y, b) /\\ int_le_imp(y, x, b)", 4 + 2),
        ("int_le_imp(x, y, false) /\\ int_le_imp(y, x, false)", 4 * 2),
        ("not b /\\ int_le_imp(x, y, b)", 4),
        ("b /\\ int_le_imp(x, y, b)", 3),
        ("array_bool_or_imp([x = 0, y = 0], b)", 4 + 3),
        ("fzn_lex_less_int_imp([x], [y], b)", 4 + 1),
    ],
)
def test_direct_calls_are_independent_implications(minizinc, calls, allowed):
    model = f"var 0..1: x; var 0..1: y; var bool: b; constraint {calls};"
    assert minizinc("-a", model=model).stdout.count("----------") == allowed


def test_a_refuted_constraint_is_not_half_reified(minizinc):
    """MiniZinc 2.10 takes this context for positive, and fixes the Boolean before it asks us."""
    model = """include "all_different.mzn"; var 0..2: x; var 0..2: y;
        constraint not (true <-> all_different([x, y]));"""
    assert minizinc("-a", model=model).stdout.count("----------") == 3


def test_every_half_reification_has_a_full_one_in_its_place():
    library = Path(__file__).parents[2] / "mznlib"
    declared = set()
    for file in library.glob("*.mzn"):
        declared.update(re.findall(r"predicate (\w+_imp)\([^()]*\);", file.read_text("utf-8")))
    replacements = (library / "pysolver_full_reification.mzn").read_text("utf-8")
    form = r"predicate (\w+_imp)\([^()]*\) =\s+pysolver_binds\((\w+)\) -> [^;]*pysolver_truth\(\2\)"
    assert declared == {name for name, _ in re.findall(form, replacements)}
