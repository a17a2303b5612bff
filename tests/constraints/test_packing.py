"""What brute force cannot reach: the library files, exact pruning, and larger instances."""

from itertools import product
from random import Random

import pytest

UNSATISFIABLE = "=====UNSATISFIABLE====="


def solutions(run):
    assert run.returncode == 0, run.stderr
    return sorted(run.stdout.split("----------\n")[:-1])


def flatzinc(variables, constraint):
    declared = [f"var {domain}: {name} :: output_var;\n" for name, domain in variables.items()]
    return "".join(declared) + f"constraint {constraint};\nsolve satisfy;\n"


BOXES = "array[E, 0..2] of var 0..1: p; array[E, 0..2] of int: s = array2d(E, 0..2, [1,0,2,2,2,1]);"
RECTANGLES = "array[E] of var 0..2: x; array[E] of var 0..1: y; array[E] of var 0..2: w;"
ITEMS = "array[E] of var -2..1: x; array[E] of int: w = [2, 3];"


@pytest.mark.parametrize("context", ["{}", "b <-> {}", "b -> {}"])
@pytest.mark.parametrize(
    ("declarations", "call"),
    [
        (RECTANGLES, "diffn(x, y, w, array1d(E, [2, 1]))"),
        (RECTANGLES, "diffn_nonstrict(x, y, w, array1d(E, [2, 1]))"),
        (BOXES, "diffn_k(p, s)"),
        (BOXES, "diffn_nonstrict_k(p, s)"),
        (ITEMS, "bin_packing(4, x, w)"),
        (ITEMS, "bin_packing_capa(array1d(-1..0, [2, 5]), x, w)"),
        (ITEMS + "array[-1..0] of var 0..5: l;", "bin_packing_load(l, x, w)"),
    ],
    ids=lambda text: text.partition("(")[0] if text.endswith(")") else "",
)
def test_the_library_agrees_with_the_standard_one(minizinc, declarations, call, context):
    model = f"""include "{call.partition("(")[0]}.mzn"; enum E = {{A, B}}; var bool: b;
        {declarations} constraint {context.format(call)};"""
    expected = solutions(minizinc("-a", "-G", "std", model=model))
    assert expected
    assert solutions(minizinc("-a", model=model)) == expected


def test_optional_items_weigh_on_no_bin(minizinc):
    model = """include "globals.mzn"; array[1..2] of var opt -1..1: x; array[0..1] of var 0..3: l;
        constraint not bin_packing_load(l, x, [1, 2]);"""
    run = minizinc("-a", model=model)
    if "no function or predicate with this signature" in run.stderr:
        pytest.skip("this MiniZinc has no optional bin packing")
    assert len(solutions(run)) == 4**4 - 3**2


def test_energy_refutes_a_crowded_corner_without_search(fzn_pysolver):
    corner = {f"{axis}{at}": "0..3" for axis, at in product("xy", range(17))}
    xs, ys = (", ".join(f"{axis}{at}" for at in range(17)) for axis in "xy")
    call = f"fzn_diffn([{xs}, 50], [{ys}, 50], {[1] * 18}, {[1] * 18})"
    run = fzn_pysolver("-s", model=flatzinc(corner, call))
    assert UNSATISFIABLE in run.stdout
    assert "nodes=0\n" in run.stdout


def test_a_load_in_a_gap_is_refuted_without_search(fzn_pysolver):
    bins = {f"x{at}": "1..3" for at in range(9)}
    call = f"pysolver_bin_packing_load([25, a, b], 1, [{', '.join(bins)}], {[10] * 6 + [11, 1, 1]})"
    run = fzn_pysolver("-s", model=flatzinc({**bins, "a": "0..70", "b": "0..70"}, call))
    assert UNSATISFIABLE in run.stdout
    assert "nodes=0\n" in run.stdout


@pytest.mark.parametrize("annotation", ["", ":: value_propagation"])
def test_boxes_cannot_chase_each_other_through_a_wide_domain(fzn_pysolver, annotation):
    """The second is too long to come first."""
    model = f"""var 0..{10**18}: x; var 0..{10**18}: y; constraint int_le(y, x);
        constraint fzn_diffn([x, y], [0, 0], [2, {10**18 + 1}], [1, 1]) {annotation};
        solve satisfy;"""
    assert UNSATISFIABLE in fzn_pysolver(model=model).stdout


@pytest.mark.parametrize("annotation", ["", ":: value_propagation", ":: bounds"])
def test_tilings_are_counted_with_sound_reasons(fzn_pysolver, annotation):
    """A 2 by 2 square and three upright dominoes fill a 5 by 2 strip in 4! ways."""
    variables = {"x": "0..3", "a": "0..4", "b": "0..4", "c": "0..4"}
    call = f"fzn_diffn([x, a, b, c], [0, 0, 0, 0], [2, 1, 1, 1], [2, 2, 2, 2]) {annotation}"
    run = fzn_pysolver("-a", "--check-reasons", model=flatzinc(variables, call))
    assert len(solutions(run)) == 24


@pytest.mark.parametrize("seed", range(3))
def test_knapsack_reasoning_loses_no_packing(fzn_pysolver, seed):
    weights = [Random(seed * 100 + at).randint(5, 40) for at in range(12)]
    bins = {f"x{at}": "1..3" for at in range(1, 12)}
    call = f"fzn_bin_packing({sum(weights) // 3 + 1}, [1, {', '.join(bins)}], {weights})"
    plain = fzn_pysolver("-a", model=flatzinc(bins, call + " :: value_propagation"))
    assert solutions(plain)
    assert solutions(fzn_pysolver("-a", model=flatzinc(bins, call))) == solutions(plain)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        ("fzn_diffn([x], [x, x], [1], [1])", "same length"),
        ("pysolver_diffn_k(0, [], [])", "at least one dimension"),
        ("pysolver_diffn_k(2, [x, x, x], [1, 1, 1])", "no multiple of 2"),
        (f"pysolver_diffn_k(1, [x, {2**62}], [1, 1])", "2^60"),
        ("fzn_bin_packing(3, [x], [1, 2])", "2 weights"),
        ("fzn_bin_packing(3, [x], [-1])", "weight is negative"),
        ("pysolver_bin_packing_capa([-1], 1, [x], [1])", "capacity is negative"),
    ],
)
def test_senseless_arguments_are_refused(fzn_pysolver, call, complaint):
    run = fzn_pysolver(model=flatzinc({"x": "1..2"}, call))
    assert run.returncode != 0
    assert complaint in run.stderr
