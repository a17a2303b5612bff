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


def test_newer_compilers_get_a_full_reification_for_every_half_one():
    library = Path(__file__).parents[2] / "mznlib"
    declared = set()
    for file in library.glob("*.mzn"):
        declared.update(re.findall(r"predicate (\w+_imp)\([^()]*\);", file.read_text("utf-8")))
    replacements = (library / "pysolver_full_reification.mzn").read_text("utf-8")
    assert declared == set(re.findall(r"predicate (\w+_imp)\([^()]*\) =", replacements))
