"""MiniZinc can evaluate every native global on fixed arguments, and agrees with its meaning."""

import re

from catalogue import entries, is_scripted
from declarations import LIBRARY, code_of, declared_in
from harness import Draw
from harness.problem import Call, written

from fzn_solver.constraints.registry import forms_named

DECLARED = declared_in(LIBRARY)
NATIVE = sorted(
    {
        each.name
        for each in DECLARED
        if not each.has_body and not each.name.endswith("_reif") and "_element" not in each.name
        if each.name.startswith(("fzn_", "pysolver_", "array_int_m")) and not is_scripted(each.name)
    }
    - {"fzn_assume"}  # its file is MiniZinc 2.10's
    - {"fzn_piecewise_linear", "fzn_piecewise_linear_non_continuous"}  # they need the tolerance
    | {"pysolver_global_cardinality_bc_plus"}
)
INCLUDES = """include "globals.mzn"; include "pysolver.mzn";"""
EACH_WAY = 12


def literal(value, kind, first):
    if kind.is_array:
        members = [literal(each, kind._replace(is_array=False), first) for each in value]
        return f"array1d({first}..{first + len(value) - 1}, [{', '.join(members)}])"
    return written(bool(value) if kind.element == "bool" else value)


def examples(name):
    """Calls on values from the catalogue's draws, and whether they hold."""
    (form,) = forms_named(name).values()
    generators = [entry.generate for entry in entries() if entry.name == name]
    found = {True: {}, False: {}}
    for seed in range(2000):
        draw = Draw(seed, plain=True)
        if draw.is_wide:
            continue
        call = Call(name, draw.choice(generators)(draw))
        for _ in range(5):
            row = [draw.choice(x.values) for x in draw.problem.variables]
            values = [read(row) for read in call._readers]
            first = draw.randint(0, 2)
            text = ", ".join(map(literal, values, form.signature, [first] * len(values)))
            if not re.search(r"\d{10}", text):  # MiniZinc would report an overflow
                found[call.holds(row)].setdefault(seed, f"{name}({text})")
        if min(map(len, found.values())) >= EACH_WAY:
            break
    assert all(found.values()), name
    return {text: holds for holds in found for text in list(found[holds].values())[:EACH_WAY]}


def test_each_native_global_has_a_test_overload():
    assert len(NATIVE) > 80
    assert set(NATIVE) - {each.name for each in DECLARED if each.keyword == "test"} == set()


def test_the_overloads_agree_with_the_meanings(minizinc, standard):
    # No version of MiniZinc loads all of our files by itself, and the older ones lack an option.
    files = [f"{name}.mzn" for name in NATIVE if (LIBRARY / f"{name}.mzn").exists()]
    front = INCLUDES + "".join(f'include "{name}";' for name in files)
    if "mzn_half_reify_clause" not in code_of(standard / "stdlib" / "stdlib_language.mzn"):
        front += "bool: mzn_half_reify_clause;"
    calls = {text: holds for name in NATIVE for text, holds in examples(name).items()}
    model = f"""{front} array [int] of bool: holds = [{", ".join(calls)}];
        output [show(bool2int(each)) | each in holds];"""
    result = minizinc(model=model)
    assert result.returncode == 0 and not result.stderr, result.stderr
    found = zip(calls.items(), result.stdout.split()[0], strict=True)
    assert [text for (text, holds), digit in found if int(digit) != holds] == []


TABLE = "[|1, 2, 3|2, 3, 1|]"
AUTOMATON = "2, 3, [|1, 2, 0|2, 1, 2|], 1, {2}"
DIAGRAM = "3, [1, 2, 3], 3, [1, 2, 3], [{1, 2}, {2}, 1..3]"
OPTIONAL = "[x[1], <>, x[3]]"
CALLS = [
    *(f"{name}(x)" for name in ("all_different", "all_equal", "circuit", "subcircuit")),
    *(f"{name}(x)" for name in ("increasing", "decreasing", "strictly_increasing")),
    *(f"{name}(x)" for name in ("symmetric_all_different", "seq_precede_chain")),
    *(f"{name}(x, [2, 3, 1])" for name in ("inverse", "inverse_in_range", "lex_less", "same")),
    *(f"{name}(x, [1, 2, 3])" for name in ("sort", "arg_sort", "lex_greatereq", "disjunctive")),
    *(f"{name}(x, 2)" for name in ("member", "maximum_arg", "minimum_arg", "min_distance")),
    *(f"{name}(2, x)" for name in ("nvalue", "maximum", "minimum", "cycle", "at_most_nvalue")),
    *(f"count_{relation}(x, 2, 1)" for relation in ("eq", "neq", "leq", "lt", "geq", "gt")),
    *(f"{name}({OPTIONAL})" for name in ("all_different", "circuit")),
    "alldifferent_except_0([v - 1 | v in x])",
    "all_disjoint([{v} | v in x])",
    "partition_set([{v} | v in x], 1..3)",
    "among(1, x, {1, 2})",
    "global_cardinality(x, [1, 2], [1, 1])",
    "global_cardinality_closed(x, [1, 2], [1, 0], [2, 2])",
    "distribute([1, 2], [1, 2], x)",
    "value_precede(1, 2, x)",
    "value_precede_chain([1, 2, 3], x)",
    "sliding_sum(3, 4, 2, x)",
    f"table(x, {TABLE})",
    f"regular(x, {AUTOMATON})",
    f"cost_regular(x, {AUTOMATON}, [|1, 1, 1|0, 0, 0|], 1)",
    f"soft_regular_edit(x, {AUTOMATON}, 0)",
    f"mdd(x, {DIAGRAM}, [2, 3, 0])",
    "cumulative(x, [1, 2, 1], [1, 1, 2], 2)",
    f"disjunctive({OPTIONAL}, [1, 1, 2])",
    "diffn(x, [1, 1, 2], [1, 1, 1], [2, 1, 1])",
    "bin_packing(3, x, [2, 2, 1])",
    "bin_packing_load([2, 2, 1], x, [2, 2, 1])",
    "stretch(x, [1], [2], [3])",
    "soft_global_cardinality_val(x, [1, 2], [1, 1], [1, 2], 0)",
]
# MiniZinc 2.6 makes no fixed version of the standard wrappers that call `array1d`.
IN_OLDEST = {
    *("circuit", "subcircuit", "inverse", "member", "lex_less", "maximum", "maximum_arg"),
    *("partition_set", "value_precede_chain", "sliding_sum", "same", "cycle", "min_distance"),
    *("at_most_nvalue", "stretch", "soft_regular_edit", "soft_global_cardinality_val"),
}


def test_a_parameter_can_be_defined_by_a_global(minizinc):
    model = f"""{INCLUDES} array [1..3] of int: x = [2, 3, 1];
        array [int] of bool: holds = fix([circuit(x), all_equal(x), same(x, [1, 2, 3])]);
        output [show(holds)];"""
    assert minizinc(model=model).stdout.startswith("[true, false, true]")


def test_an_output_item_agrees_with_the_solver(minizinc):
    is_oldest = "version 2.6." in minizinc("--version").stdout
    calls = [call for call in CALLS if not is_oldest or call.partition("(")[0] in IN_OLDEST]
    listed = f"[{', '.join(calls)}]"
    model = f"""{INCLUDES} array [1..3] of var 1..3: x;
        array [int] of var bool: holds = {listed};
        output [show(holds), "\\n", show({listed}), "\\n"];"""
    result = minizinc("-a", "--non-unique", model=model)
    *solutions, end = result.stdout.split("----------\n")
    assert (len(solutions), end) == (27, "==========\n"), result.stderr
    for solution in solutions:
        solved, evaluated = solution.splitlines()
        assert solved == evaluated
