"""FlatZinc that calls a global by an older or a standard name means what MiniZinc says it does."""

import re

import pytest
from harness.solving import read

from fzn_solver.constraints.arguments import resolve
from fzn_solver.constraints.registry import all_forms
from fzn_solver.constraints.synonyms import SYNONYMS
from fzn_solver.model.items import InputError

X, Y, P = "[x, y, z]", "[z, 1, y]", "[p, q]"
AUTOMATON = "2, 3, [|1, 2, 0|2, 1, 2|], 1, {2}"
DIAGRAM = "3, [1, 2, 3], 4, [1, 2, 3, 3], [{1, 2}, 2..3, {1}, {3}]"
# The arguments, and the MiniZinc predicate if its name is not the synonym without its type.
CALLS = {
    "all_different_int": X,
    "all_different": X,
    "alldifferent": X,
    "alldifferent_except": f"{X}, {{2}}",
    "alldifferent_except_0": "[x, y, 0, 0]",
    "all_different_except_0": ("[x, y, 0, 0]", "alldifferent_except_0"),
    "all_equal_int": X,
    "among": "x, [y, z], {1, 3}",
    "nvalue": "x, [y, z]",
    "sort": "[x, y], [z, 3]",
    "arg_sort_int": f"[2, x, 1], {X}",
    "count": "[x, y], 2, z",
    "at_least_int": (f"{X}, 3, 2", "count_leq"),
    "at_most_int": (f"{X}, 3, 1", "count_geq"),
    "exactly_int": (f"{X}, 3, 1", "count_eq"),
    "global_cardinality": "[x, y], [1, 3], [z, 1]",
    "global_cardinality_closed": "[x, y], [1, 3], [z, 1]",
    "global_cardinality_low_up": (f"{X}, [1, 3], [0, 1], [1, 2]", "global_cardinality"),
    "global_cardinality_low_up_closed": (
        f"{X}, [1, 3], [0, 1], [1, 2]",
        "global_cardinality_closed",
    ),
    "value_precede_int": f"2, 1, {X}",
    "value_precede_chain_int": f"[2, 1, 3], {X}",
    "seq_precede_chain_int": X,
    "sliding_sum": f"3, 4, 2, {X}",
    "cumulative": f"{X}, [2, 1, 1], [1, 1, 2], 2",
    "disjunctive": f"{X}, [2, 0, 1]",
    "disjunctive_strict": f"{X}, [2, 0, 1]",
    "diffn": f"{X}, [1, 1, 2], [2, 1, 0], [2, 1, 1]",
    "diffn_nonstrict": f"{X}, [1, 1, 2], [2, 1, 0], [2, 1, 1]",
    "bin_packing": f"3, {X}, [2, 2, 1]",
    "bin_packing_capa": f"[3, 2], {X}, [2, 2, 1]",
    "bin_packing_load": "[x, 2], [y, z], [2, 1]",
    "all_disjoint": "[s, {1}]",
    "partition_set": "[s, {1}], 1..2",
    "table_int": "[x, y], [|1, 2|3, 1|]",
    "table_bool": f"{P}, [|true, false|false, false|]",
    "circuit": X,
    "subcircuit": X,
    "symmetric_all_different": X,
    "inverse": f"{X}, [2, 3, 1]",
    "inverse_in_range": "[x, y], [z, 1]",
    "regular": f"{X}, {AUTOMATON}",
    "regular_nfa": f"{X}, 2, 2, [|1..2, {{}}|{{1}}, {{2}}|], 1, {{2}}",
    "cost_regular": f"[x, y], {AUTOMATON}, [|1, 2, 0|0, 1, 1|], z",
    "mdd": f"{X}, {DIAGRAM}, [2, 3, 0, 0]",
    "mdd_nondet": f"{X}, {DIAGRAM}, [2, 3, 0, 0]",
    "cost_mdd": f"[x, 2, y], {DIAGRAM}, [1, 0, 0, 2], [2, 3, 0, 0], z",
}
for relation in ("eq", "neq", "leq", "lt", "geq", "gt"):
    CALLS[f"count_{relation}"] = "[x, y], 2, z" if relation != "lt" else "[x, y, 2], 2, z"
    CALLS[f"count_{relation}_par"] = (f"{X}, 2, 1", f"count_{relation}")
for extreme in ("maximum", "minimum"):
    CALLS[f"{extreme}_int"] = "x, [y, z]"
    CALLS[f"{extreme}_float"] = "2.0, [1.0, 2.0]"
    CALLS |= {f"{extreme}_arg_int": "[x, y], z", f"{extreme}_arg_bool": f"{P}, z"}
for order in ("increasing", "decreasing", "strictly_increasing", "strictly_decreasing"):
    CALLS |= {f"{order}_int": X, f"{order}_bool": P}
for order in ("less", "lesseq", "greater", "greatereq"):
    CALLS |= {f"lex_{order}_int": f"{X}, {Y}", f"lex_{order}_bool": f"{P}, [q, true]"}
CALLS |= {"member_int": "[x, y], z", "member_bool": "[p, false], q"}
# These count first, unlike the predicates that replaced them.
OLDER = {"at_least_int": f"2, {X}, 3", "at_most_int": f"1, {X}, 3", "exactly_int": f"1, {X}, 3"}

VARIABLES = ["1..3: x", "1..3: y", "1..3: z", "bool: p", "bool: q", "set of 1..2: s"]
NAMES = [variable.split()[-1] for variable in VARIABLES]


def in_minizinc(name):
    call = CALLS[name]
    if isinstance(call, str):
        call = call, re.sub("_(int|bool|float)$", "", name)
    return f"{call[1]}({call[0]})"


def arguments_of(name):
    call = OLDER.get(name) or CALLS[name]
    text = call if isinstance(call, str) else call[0]
    return text.replace("[|", "[").replace("|]", "]").replace("|", ", ")


def flatzinc(constraints, truths=0):
    lines = [f"var {variable} :: output_var;" for variable in VARIABLES]
    lines += [f"var bool: b{at} :: output_var;" for at in range(truths)]
    return "\n".join([*lines, *(f"constraint {each};" for each in constraints), "solve satisfy;"])


def rows(result, names):
    *solutions, end = result.stdout.split("----------\n")
    assert end in ("==========\n", "=====UNSATISFIABLE=====\n"), result.stderr
    solutions = [dict(re.findall(r"(\w+) = (.*);", each)) for each in solutions]
    for each in solutions:
        each["s"] = "".join(sorted(set(re.findall(r"\d", each["s"].replace("1..0", "")))))
    return sorted(tuple(each[name] for name in names) for each in solutions)


def test_each_synonym_is_tried_and_hides_no_constraint():
    assert set(CALLS) == set(SYNONYMS) - {"cumulatives"}  # which MiniZinc 2.6 lacks
    assert not set(SYNONYMS) & set(all_forms())


@pytest.mark.parametrize("prefix", ["", "fzn_"])
def test_reified_they_agree_with_minizinc(minizinc, fzn_pysolver, prefix):
    truths = [f"b{at}" for at in range(len(CALLS))]
    model = 'include "globals.mzn";' + "".join(f"var {each};" for each in VARIABLES)
    model += "".join(f"var bool: {b};" for b in truths)
    calls = list(zip(truths, CALLS, strict=True))
    model += "".join(f"constraint {b} <-> {in_minizinc(name)};" for b, name in calls)
    expected = rows(minizinc("-a", model=model), NAMES + truths)
    saved = [f"{prefix}{name}_reif({arguments_of(name)}, {b})" for b, name in calls]
    found = rows(fzn_pysolver("-a", model=flatzinc(saved, len(truths))), NAMES + truths)
    assert len(expected) == 27 * 16
    assert found == expected


@pytest.mark.parametrize(
    ("constraint", "solutions"),
    [
        (f"all_different_int({X})", 6),
        (f"circuit({X})", 2),
        (f"fzn_inverse({X}, {X})", 4),
        (f"circuit_imp({X}, p)", (27 + 2) / 2),
        ("cumulatives([x, y], [1, 1], [1, 1], [1, 1], [1], true, 1)", 18),
    ],
)
def test_posted_and_implied(fzn_pysolver, constraint, solutions):
    assert len(rows(fzn_pysolver("-a", model=flatzinc([constraint])), NAMES)) == 16 * solutions


def test_they_bound_unbounded_integers(fzn_pysolver):
    model = "var int: x :: output_var; var int: y; constraint circuit([x, y]); solve satisfy;"
    result = fzn_pysolver("-a", model=model)
    assert (result.stdout, result.stderr) == ("x = 2;\n----------\n==========\n", "")


def test_a_size_that_does_not_match_is_an_error(fzn_pysolver):
    result = fzn_pysolver(model=flatzinc([f"regular({X}, 2, 3, [1, 2, 2, 1], 1, {{2}})"]))
    assert "a transition for each state and letter" in result.stderr


@pytest.mark.parametrize("name", ["circuit_reif_imp", "fzn_fzn_circuit", "fzn_int_le"])
def test_other_names_stay_unknown(name):
    with pytest.raises(InputError, match="unknown constraint"):
        resolve(read(flatzinc([f"{name}({X})"])))


def test_a_plugin_may_take_a_synonym_for_its_own(fzn_pysolver, tmp_path):
    plugin = tmp_path / "mine.py"
    plugin.write_text(
        "from fzn_solver.plugins import predicate\n"
        "@predicate\ndef circuit(xs): return sum(xs) == 3\n"
    )
    result = fzn_pysolver("-a", "--plugin", plugin, model=flatzinc([f"circuit({X})"]))
    assert len(rows(result, NAMES)) == 16
