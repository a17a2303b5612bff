"""A quick slice of each fuzzer, and the smallest input of each fault that they have found."""

import os
import re
import signal

import pytest
from harness.rounds import scaled

from fuzz import arguments, files, sandbox
from fuzz.enumeration import enumerated
from fuzz.trial import Case, judge, trial
from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.solver.status import Status


@pytest.fixture(scope="module", autouse=True)
def imported():
    """Or else each child would import the solver anew."""
    arguments.every_form()
    for sample in files.TEXTS + files.JSONS:
        assert trial(Case(sample)) != "refused"


def test_spoilt_arguments_of_every_form():
    forms = arguments.every_form()
    cases = [arguments.spoilt_call(*form, seed) for seed in range(scaled(3)) for form in forms]
    counts = sandbox.check(trial, cases)
    assert min(counts["refused"], counts["confirmed"]) > len(cases) // 10


@pytest.mark.parametrize(
    ("samples", "use_scanner", "rounds"),
    [(files.TEXTS, True, 500), (files.TEXTS, False, 50), (files.JSONS, True, 300)],
    ids=["scanner", "grammar", "json"],
)
def test_mutated_files(samples, use_scanner, rounds):
    cases = [files.mutated(samples, seed, use_scanner) for seed in range(scaled(rounds))]
    counts = sandbox.check(trial, cases)
    assert 0 < counts["refused"] < len(cases)


FOUND = [
    (
        "var 5..infinity: i; constraint pysolver_var_int_element(i, -2, [1, 2], 1);",
        "searched",
    ),
    ("constraint pysolver_int_element(3, -9223372036854775805, [2, 1], 1);", "confirmed"),
    (
        "var set of int: s :: output_var; constraint set_eq(s, {-9223372036854775808});",
        "searched",
    ),
    ("var 1e290..1e300: x :: output_var;", "unfinished"),
    ("var 1e20..1e29: x :: output_var;", "unfinished"),
    ("var float: x; constraint float_eq(x, infinity);", "refused"),
    ("var float: x; constraint float_cos(-infinity, x);", "refused"),
    ("var float: x; constraint float_le(infinity, x);", "refused"),
    ("var float: x; constraint array_float_minimum(x, [infinity]);", "refused"),
    ("constraint float_lin_le([0.0], [infinity], 1.0);", "refused"),
    ("var float: x; constraint float_le(x, infinity);", "searched"),
    ("var 0.0..1.0: x; var bool: b; constraint float_eq_reif(x, infinity, b);", "searched"),
    (
        "var 1..3: i; var 0.0..1.0: x;"
        "constraint array_var_float_element(i, [infinity, x, -infinity], 0.5);",
        "searched",
    ),
    ("var float: x; constraint float_max(-infinity, 2.0, x);", "searched"),
    (
        "var 1..2: i; var float: x; constraint array_float_element(i, [infinity, 1.0], x);",
        "searched",
    ),
    ("var float: x; constraint float_round_reif(x, 9223372036854775807, false);", "searched"),
    ("var 1..2: x; constraint int_lin_le_imp([1, 2], [x], 3, false);", "refused"),
    ("var 1..0: x; constraint int_lin_eq([1], [x, x], 3);", "refused"),
]


@pytest.mark.parametrize("switches", [(), ("no_presolve",)], ids=["presolve", "plain"])
@pytest.mark.parametrize(("text", "outcome"), FOUND)
def test_past_faults(text, outcome, switches):
    assert sandbox.check(trial, [Case(f"{text} solve satisfy;".encode(), switches)]) == {outcome: 1}


@pytest.mark.parametrize(
    ("choice", "value"),
    [("min", "1000000000000"), ("max", "0"), ("median", r"\d+"), ("random", r"\d+")],
)
def test_excluding_values_fixes_a_wide_variable(choice, value, fzn_pysolver):
    search = f"int_search([x], input_order, outdomain_{choice})"
    done = fzn_pysolver(model=f"var 0..{10**12}: x :: output_var; solve :: {search} satisfy;")
    assert re.match(f"x = {value};", done.stdout)


@pytest.mark.parametrize(
    ("domain", "goal", "status", "values", "complaint"),
    [
        ("1..3", "satisfy", "SATISFIED", [1], "false solution"),
        ("1..3", "satisfy", "SATISFIED", [2, 3], "must end"),
        ("1..3", "satisfy", "ALL_SOLUTIONS", [2, 2, 3], "repeated"),
        ("1..3", "satisfy", "ALL_SOLUTIONS", [2], "lost"),
        ("1..3", "maximize x", "UNBOUNDED", [2], "has bounds"),
        ("int", "satisfy", "UNSATISFIABLE", [], "lost"),
        ("int", "maximize x", "OPTIMAL_SOLUTION", [10**18], "there is a solution"),
    ],
)
def test_a_lie_is_caught(domain, goal, status, values, complaint):
    text = f"var {domain}: x :: output_var; constraint int_le(2, x); solve {goal};"
    model = read_bytes(text.encode(), "m.fzn")
    printed = [b"x = %d;\n----------\n" % value for value in values]
    with pytest.raises(AssertionError, match=complaint):
        judge(model, enumerated(model), Status(status), printed, max(values, default=0))


def _fragile(case):
    if b"crash" in case.data:
        os.kill(os.getpid(), signal.SIGKILL)
    while b"hang" in case.data:
        pass
    return str(1 / len(case.data))


def test_the_sandbox_survives_each_kind_of_fault():
    cases = [Case(data) for data in (b"crash", b"", b"hang", b"ok")]
    causes = [outcome.cause for outcome in sandbox.outcomes(_fragile, cases, seconds=0.2)]
    assert causes == ["a crash with status -9", "ZeroDivisionError in _fragile", "a hang", ""]


def test_a_fault_is_reported_with_a_small_input():
    with pytest.raises(AssertionError, match=r"status -9\n.*\ncrash\n"):
        sandbox.check(_fragile, [Case(b"fine"), Case(b"one;\ntwo(crash);\nthree;\n")])
