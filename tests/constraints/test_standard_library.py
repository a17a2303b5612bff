"""A model that works with MiniZinc's standard library works with ours."""

import pytest
from declarations import LIBRARY, brought_in, declared_in

ALWAYS = ["stdlib.mzn", "solver_redefinitions.mzn"]


def public(standard):
    """The files that a model may include."""
    names = [path.relative_to(standard).as_posix() for path in sorted(standard.rglob("*.mzn"))]
    return [name for name in names if "fzn_" not in name and "deprecated" not in name]


def test_our_files_bring_in_what_those_that_they_replace_do(standard):
    """Apart from the decompositions that they make needless."""
    ours = [path.relative_to(LIBRARY).as_posix() for path in LIBRARY.rglob("*.mzn")]
    replacing = [name for name in ours if (standard / name).exists()]
    assert len(replacing) > 100
    lost = {
        (name, other)
        for name in replacing
        for other in brought_in([name], standard) - brought_in([name], LIBRARY, standard)
        if not other.endswith("_decomp.mzn")
    }
    assert lost == set()


def test_they_bring_in_no_other_global(standard):
    """A model may have its own predicate of that name."""
    gained = {
        (name, other)
        for name in public(standard)
        for other in brought_in([name, *ALWAYS], LIBRARY, standard)
        - brought_in([name, *ALWAYS], standard)
        if not other.startswith(("fzn_", "pysolver_"))
    }
    assert gained == set()


def test_parameters_have_the_standard_names(standard):
    """MiniZinc 2.10 has named arguments, and finds a reified form by the names of its base."""
    if not (standard / "experimental" / "assume.mzn").exists():
        pytest.skip("this MiniZinc has no named arguments, and other names")
    known = {}
    for each in declared_in(standard):
        known.setdefault((each.name, len(each.parameters)), set()).add(each.parameters)
    compared = []
    for each in declared_in(LIBRARY):
        name, parameters = each.name, each.parameters
        if (name, len(parameters)) not in known and name.endswith(("_reif", "_imp")):
            name, parameters = name.rpartition("_")[0], parameters[:-1]
        if choices := known.get((name, len(parameters))):
            compared.append((each.name, parameters, parameters in choices))
    assert len(compared) > 300
    assert [each for each in compared if not each[-1]] == []


@pytest.mark.parametrize(
    ("constraint", "solutions"),
    [
        ("true", 16),
        ("s = t \\/ card(s) = 2", 7),
        ("s union t = 1..2 /\\ not (s subset t)", 5),
        ("set2bools(s)[1] /\\ not set2bools(t, 0..2)[2]", 4),
        ("all_disjoint([s, t]) /\\ 1 in s", 3),
        ("partition_set([s, t], 1..2) \\/ set_card(s, 0)", 7),
    ],
)
def test_nosets(minizinc, constraint, solutions):
    model = f"""include "nosets.mzn"; include "globals.mzn";
        var set of 1..2: s; var set of 1..2: t; constraint {constraint};"""
    result = minizinc("-a", model=model)
    assert result.stdout.count("----------") == solutions, result.stderr


@pytest.mark.parametrize(
    ("file", "constraint", "solutions"),
    [
        ("sort.mzn", "sort(x)[3] = 1", 1),
        ("inverse.mzn", "all_different(x)", 6),
        ("value_precede_chain.mzn", "seq_precede_chain(x)", 5),
        ("distribute.mzn", "distribute([2, 1], [1, 3], x)", 3),
    ],
)
def test_a_model_may_lean_on_what_is_brought_in(minizinc, file, constraint, solutions):
    model = f'include "{file}"; array [1..3] of var 1..3: x; constraint {constraint};'
    result = minizinc("-a", model=model)
    assert result.stdout.count("----------") == solutions, result.stderr
