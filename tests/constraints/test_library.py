"""pysolver.mzn: the native constraints, their decompositions, and the assertions."""

import json
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PORTABLE = ROOT / "mznlib" / "portable"

DECLARATIONS = """
    include "pysolver.mzn";
    enum Colour = {Red, Green, Blue};
    array [-1..2] of var 0..3: x;
    array [5..4] of var 1..3: none;
    var -1..2: z;
    array [0..1] of int: cover = array1d(0..1, [3, 1]);
    array [4..5] of int: low = array1d(4..5, [2, 1]);
    array [1..2] of int: high = [3, 1];
    array [0..2, 3..4] of int: d = array2d(0..2, 3..4, [2, 0, 0, 3, 2, 1]);
"""

CALLS = [
    "soft_all_different_var(x, z)",
    "soft_all_different_dec(x, z)",
    "soft_global_cardinality_var(x, cover, low, high, z)",
    "soft_global_cardinality_val(x, cover, low, high, z)",
    "soft_regular_var(x, 3, 2, d, 1, {3}, z)",
    "soft_regular_edit(x, 3, 2, d, 1, {1}, z)",
    "soft_same(x[-1..0], x[1..2], z)",
    "same(x[-1..0], array1d(7..8, [x[2], z]))",
    "cost_global_cardinality(x, cover, low, high, array2d(3..6, 0..1, [2,-1,0,3,-2,1,1,0]), z)",
    "all_different_sum(x, array1d(3..6, [2, -1, 0, -1]), z)",
    "sum_with_inequalities(x, array1d(0..1, [-1, 2]), [0, -1], array1d(4..5, [-1, 0]), z + 2)",
    "global_sequence(x, {0, 1}, 2, 0, 1, cover, low, high)",
    "stretch(x, cover, low, high)",
    "stretch_cyclic(x, cover, low, high)",
    "min_distance(array1d(0..1, [x[0], z]), 2)",
    "at_least_nvalue(z + 2, x)",
    "at_most_nvalue(z, x)",
    "cycle(z, array1d(-1..2, [v - 1 | v in x]))",
]

CORNERS = [
    "soft_all_different_var(none, z)",
    "soft_all_different_var([1000 * x[0], x[1], x[2]], z)",
    "soft_global_cardinality_val(x, [], [], [], z)",
    "soft_regular_var(x, 3, 2, d, 1, {}, z)",
    "soft_regular_edit(none, 3, 2, d, 1, {3}, z)",
    "soft_same([10 * x[0] + x[1], x[2]], [x[-1], x[1]], z)",
    "same([10 * x[0] + x[1], x[2]], [x[-1], x[1]])",
    "same(none, none)",
    "cost_global_cardinality(none, cover, [0, 0], high, [||], z)",
    "global_sequence(x, {1}, 5, 1, 1, [], [], [])",
    "stretch_cyclic(x, [1, 2], [4, 5], [4, 6])",
    "cycle(z, none)",
    "cycle(z, array1d(Colour, [x[0], x[1], x[2]]))",
]


@pytest.fixture
def portable(minizinc_executable, fzn_executable, tmp_path):
    """Like `minizinc`, on a solver that has no library but the portable one."""
    solver = {"id": "plain", "name": "plain", "version": "1", "stdFlags": ["-a"]}
    (tmp_path / "plain.msc").write_text(json.dumps({**solver, "executable": str(fzn_executable)}))

    def solve(*words, model):
        (tmp_path / "model.mzn").write_text(model)
        command = [minizinc_executable, "--solver", "plain.msc", "-I", PORTABLE, *words]
        return subprocess.run(
            [*command, "model.mzn"], cwd=tmp_path, capture_output=True, text=True, check=False
        )

    return solve


def name_of(call):
    return call.partition("(")[0]


def solutions(result):
    assert result.stdout.endswith("==========\n"), result.stderr
    return sorted(result.stdout.split("----------\n"))


def reifying(calls):
    """A model with one solution for each assignment, which shows the calls that hold."""
    return f"""{DECLARATIONS}
        array [int] of var bool: holds :: add_to_output = [{", ".join(calls)}];
        array [int] of var int: values :: add_to_output = array1d(x) ++ [z];
    """


@pytest.mark.parametrize("calls", [CALLS, CORNERS], ids=["usual", "corners"])
def test_the_decompositions_agree_when_reified(minizinc, portable, calls):
    native = solutions(minizinc("-a", model=reifying(calls)))
    assert len(native) == 4**5 + 1
    assert native == solutions(portable("-a", model=reifying(calls)))


@pytest.mark.parametrize("call", CALLS, ids=name_of)
def test_the_decomposition_agrees_when_posted(minizinc, call):
    decomposed = call.replace("(", "_decomposition(", 1)
    native, plain = (
        solutions(minizinc("-a", model=f"{DECLARATIONS} constraint {each};"))
        for each in (call, decomposed)
    )
    assert native == plain


def flattened(minizinc, context):
    """Our own constraints in the FlatZinc of all the calls."""
    model = DECLARATIONS + f"array [1..{len(CALLS)}] of var bool: b;"
    model += "".join(f"constraint {context.format(k, call)};" for k, call in enumerate(CALLS, 1))
    result = minizinc("-c", "--output-fzn-to-stdout", model=model)
    assert result.returncode == 0, result.stderr
    return sorted(re.findall(r"^constraint pysolver_(\w+)", result.stdout, re.MULTILINE))


@pytest.mark.parametrize(
    ("context", "suffix"),
    [("{1}", ""), ("b[{0}] <-> {1}", "_reif"), ("b[{0}] -> {1}", "_reif"), ("not {1}", "_reif")],
)
def test_each_is_one_flatzinc_constraint(minizinc, context, suffix):
    assert flattened(minizinc, context) == sorted(name_of(call) + suffix for call in CALLS)


def test_the_portable_form_leaves_none(portable):
    assert flattened(portable, "b[{0}] <-> {1}") == []


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("same(x, [z])", "x and y must have the same length, but have 4 and 1"),
        ("all_different_sum(x, [1], z)", "x and coefficient must have the same length"),
        ("soft_global_cardinality_var(x, [1, 1], low, high, z)", "cover must be distinct"),
        ("soft_global_cardinality_val(x, cover, [1], high, z)", "cover and lbound must have"),
        ("soft_global_cardinality_val(x, cover, [-1, 0], high, z)", "0 <= lbound <= ubound"),
        ("cost_global_cardinality(x, cover, low, high, d, z)", "weight must have 4 rows and 2"),
        ("soft_regular_var(x, 3, 3, d, 1, {1}, z)", "d must have 3 rows and 3 columns"),
        ("soft_regular_var(x, 1, 1, [|2|], 1, {1}, z)", "d must be within 0..1, but has 2"),
        ("soft_regular_edit(x, 3, 2, d, 0, {1}, z)", "q0 must be within 1..3"),
        ("soft_regular_edit(x, 3, 2, d, 1, {4}, z)", "F must be within 1..3"),
        ("sum_with_inequalities(x, [0], [3], [1], z)", "right must be within -1..2, but has 3"),
        ("global_sequence(x, {1}, 0, 0, 1, cover, low, high)", "q must be at least 1"),
        ("global_sequence(x, {1}, 2, 2, 1, cover, low, high)", "0 <= least <= most"),
        ("stretch(x, cover, high, low)", "0 <= shortest <= longest"),
    ],
)
def test_an_assertion_names_the_cause(minizinc, call, cause):
    result = minizinc("-c", model=f"{DECLARATIONS} constraint z = 0 \\/ {call};")
    assert result.returncode != 0
    assert f"{name_of(call)}: {cause}" in result.stderr


def test_the_cheapest_roster_is_proved(minizinc):
    result = minizinc(ROOT / "instances" / "roster.mzn", ROOT / "instances" / "roster_8x14.dzn")
    assert result.stdout.endswith("price = 5\n----------\n==========\n"), result.stderr
