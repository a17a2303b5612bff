"""A model can call a functional builtin directly in a reified or implied context."""

from itertools import product

import pytest
from declarations import LIBRARY, declared_in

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


GUARDS = {
    "a[i]": lambda x, y, a, i: a[i - 1],
    "not a[i]": lambda x, y, a, i: not a[i - 1],
    "a[1] \\/ a[2]": lambda x, y, a, i: any(a),
    "a[1] xor a[2]": lambda x, y, a, i: a[0] != a[1],
    "defined": lambda x, y, a, i: y < i,
    "x > y": lambda x, y, a, i: x > y,
    "x <= y": lambda x, y, a, i: x <= y,
    "if i = 1 then a[2] else y = 0 endif": lambda x, y, a, i: a[1] if i == 1 else y == 0,
    "true": lambda x, y, a, i: True,
    "false": lambda x, y, a, i: False,
}


@pytest.mark.parametrize(
    ("call", "guard"),
    [
        *(("int_le_imp(x, y, {})", guard) for guard in GUARDS),
        ("fzn_decreasing_int_imp([y, x], {})", "a[i]"),
    ],
)
def test_a_direct_call_is_an_implication_whatever_its_guard(minizinc, call, guard):
    model = f"""include "fzn_decreasing_int_reif.mzn";
        var 0..1: x; var 0..1: y; array [1..2] of var bool: a; var 1..2: i;
        var bool: defined = y < i; constraint {call.format(guard)};"""
    rows = product((0, 1), (0, 1), product((0, 1), repeat=2), (1, 2))
    allowed = sum(x <= y or not GUARDS[guard](x, y, a, i) for x, y, a, i in rows)
    assert minizinc("-a", model=model).stdout.count("----------") == allowed


@pytest.mark.parametrize(
    "implied",
    [
        "int_le_imp(x, 0, b) /\\ int_le_imp(y, 0, b)",
        "int_le_imp(x, 0, b) /\\ (b -> y <= 0)",
        "forall (v in [x, y]) (int_le_imp(v, 0, b))",
    ],
)
def test_a_model_may_have_its_own_half_reification(minizinc, implied):
    model = f"""var 0..1: x; var 0..1: y; var bool: p;
        predicate zeros(var int: x, var int: y) = x <= 0 /\\ y <= 0;
        predicate zeros_reif(var int: x, var int: y, var bool: b) = b <-> x + y <= 0;
        predicate zeros_imp(var int: x, var int: y, var bool: b) = {implied};
        constraint p \\/ zeros(x, y);"""
    assert minizinc("-a", model=model).stdout.count("----------") == 4 + 1


def test_a_model_may_define_the_half_reification_of_a_builtin(minizinc):
    model = """var 0..1: x; var 0..1: y; var bool: p;
        predicate int_ne_imp(var int: a, var int: b, var bool: r) = r -> a + b = 1;
        constraint p \\/ int_ne(x, y);"""
    assert minizinc("-a", model=model).stdout.count("----------") == 4 + 2


def test_the_compiler_finds_no_half_reification_to_keep():
    declared = [each for each in declared_in(LIBRARY) if each.name.endswith("_imp")]
    assert len(declared) > 150
    assert [each for each in declared if not each.has_body or each.types[-1] != "var int"] == []
