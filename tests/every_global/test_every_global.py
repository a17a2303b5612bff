"""No global aborts or gives a wrong answer, whether posted, reified, implied or negated."""

import re
from random import Random

import pytest
from differential.flattening import Compiler, Refusal
from harness.rounds import scaled

import fzn_solver
from every_global import table
from every_global.cases import CONTEXTS
from every_global.entries import CASES, FAMILIES
from every_global.flattening import Model, flatten
from every_global.overloads import available, offered


@pytest.fixture(scope="module")
def compiler(minizinc_executable, tmp_path_factory):
    return Compiler(minizinc_executable, tmp_path_factory.mktemp("globals"))


def fault_in(model, flatzinc, folder):
    if isinstance(flatzinc, Refusal):
        return flatzinc.message
    (folder / "model.fzn").write_text(flatzinc, "utf-8")
    result = fzn_solver.solve(folder / "model.fzn", all_solutions=True)
    found = {model.read(solution) for solution in result.solutions}
    expected = model.case.solutions(model.context)
    if lost := expected - found:
        return f"loses {len(lost)} of {len(expected)}, such as {min(lost, key=str)}"
    if false := found - expected - model.case.tolerated(model.context):
        return f"admits {len(false)}, such as {min(false, key=str)}"
    return None if result.status == "ALL_SOLUTIONS" else f"ends as {result.status}"


def faults(cases, compiler, folder):
    models = [
        Model(case, context) for case in cases for context in CONTEXTS if case.solutions(context)
    ]
    return [
        f"{model.context} {model.case.call()}: {fault}"
        for model, flatzinc in zip(models, flatten(compiler, models), strict=True)
        if (fault := fault_in(model, flatzinc, folder))
    ]


def test_every_overload_has_a_case(standard):
    predicates = [each for each in offered(standard) if not each.is_function]
    assert len(predicates) > 200
    missing = [p for p in predicates if not any(p.takes(case, is_exact=True) for case in CASES)]
    assert not missing, "\n".join(map(str, missing))


def test_every_case_can_go_either_way():
    assert [case.call() for case in CASES if len({*case.truths().values()}) < 2] == []


@pytest.mark.parametrize("family", FAMILIES)
def test_all_solutions_in_all_contexts(family, compiler, tmp_path):
    cases = available(FAMILIES[family], compiler)
    assert cases
    found = faults(cases, compiler, tmp_path)
    assert not found, "\n".join(found)


@pytest.mark.parametrize("family", FAMILIES)
def test_with_constants_and_other_indices(family, compiler, tmp_path):
    cases = [
        variant
        for case in available(FAMILIES[family], compiler)
        if case.takes_constants
        for seed in range(scaled(1))
        for variant in case.variants(Random(f"{case.call()} {seed}"))
    ]
    found = faults(cases, compiler, tmp_path)
    assert not found, "\n".join(found)


def test_the_manual_says_which_are_native(compiler):
    page = table.PAGE.read_text("utf-8")
    assert page == table.renewed(page, compiler), "`make globals` renews the table"


# The first neuron is the input; each of the others is half of the next, plus 1.
RING = "neural_net([0.0], [1], [y], [2], [0.0, 1.0, 1.0], [0.5, 0.5, 0.0], [3, 2, 1], [1, 1, 2])"


def test_a_net_with_a_cycle_can_be_posted(minizinc):
    result = minizinc(model=f'include "globals.mzn"; var 0.0..9.0: y; constraint {RING};')
    assert float(re.search(r"y = (.*);", result.stdout)[1]) == pytest.approx(2), result.stderr


def test_it_cannot_be_negated(minizinc):
    result = minizinc(model=f'include "globals.mzn"; var 0.0..9.0: y; constraint not {RING};')
    assert "neural_net: a net with a cycle can only be posted" in result.stderr
