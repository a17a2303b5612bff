"""Scheduling through MiniZinc, and what each filter adds to the others."""

import random
import re

import pytest
from catalogue.scheduling import optional_disjunctive
from harness import Entry, check_entry

from fzn_solver.constraints.scheduling import disjunctive
from fzn_solver.constraints.scheduling.cumulative import CUMULATIVE

PRELUDE = """include "globals.mzn";
enum Job = {A, B, C};
array [Job] of var 0..2: s;
array [Job] of var opt 1..2: o;
array [-1..1] of var 0..2: t;
var 0..2: d;
var bool: b;
"""


def load_fits(starts, durations, demands, capacity, jobs="Job"):
    runs = f"occurs({starts}[j]) /\\ deopt({starts}[j]) in 1 + at - {durations}[j]..at"
    return f"forall(at in 0..4)(sum(j in {jobs})(({runs}) * {demands}[j]) <= {capacity})"


def apart(starts, exempt):
    cases = [f"absent({starts}[{i}]) \\/ {exempt.format(i)}" for i in "ij"]
    cases += [f"deopt({starts}[{i}]) + lasts[{i}] <= deopt({starts}[{j}])" for i, j in ("ij", "ji")]
    return "forall(i, j in Job where i < j)(" + " \\/ ".join(cases) + ")"


CALLS = {
    "cumulative(t, array1d(-1..1, lasts), array1d(-1..1, needs), 3)": load_fits(
        "array1d(Job, t)", "lasts", "needs", 3
    ),
    "cumulative(o, lasts, needs, 3)": load_fits("o", "lasts", "needs", 3),
    "disjunctive(s, lasts)": apart("s", "lasts[{}] = 0"),
    "disjunctive(o, lasts)": apart("o", "lasts[{}] = 0"),
    "disjunctive_strict(s, lasts)": apart("s", "false"),
    "disjunctive_strict(o, lasts)": apart("o", "false"),
}


def model_of(constraint):
    return f"""{PRELUDE}array [Job] of var int: lasts = [2, d, 1];
        array [Job] of int: needs = [2, 1, 2];
        constraint {constraint};"""


@pytest.mark.parametrize("call", CALLS)
def test_a_call_means_what_the_documentation_says(minizinc, call):
    done = minizinc(model=model_of(f"({call}) xor ({CALLS[call]})"))
    assert "UNSATISFIABLE" in done.stdout, done.stderr


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("context", ["{}", "b -> {}", "not {}"])
def test_a_call_arrives_whole(minizinc, call, context):
    done = minizinc("-c", "--output-fzn-to-stdout", model=model_of(context.format(call)))
    names = re.findall(r"^constraint (\w+)", done.stdout, re.MULTILINE)
    assert sum(call.partition("(")[0] in name for name in names) == 1, done.stderr
    assert not any("lin" in name for name in names)


def windows(*tasks):
    """Declares s0, s1, ... from (earliest, latest) starts, and returns the array too."""
    text = "".join(f"var {lo}..{hi}: s{at} :: output_var;\n" for at, (lo, hi) in enumerate(tasks))
    return text, "[" + ", ".join(f"s{at}" for at in range(len(tasks))) + "]"


def first_start(fzn_pysolver, tasks, call):
    """The value that search gives s0 first, and whether it met any conflict on the way."""
    declarations, starts = windows(*tasks)
    search = f"int_search({starts}, input_order, indomain_min, complete)"
    model = f"{declarations}constraint {call.format(starts)};\nsolve :: {search} satisfy;"
    done = fzn_pysolver("-s", "--check-reasons", model=model)
    assert done.returncode == 0, done.stderr
    return int(re.search(r"s0 = (-?\d+)", done.stdout)[1]), "failures=0" not in done.stdout


@pytest.mark.parametrize(
    ("tasks", "call", "earliest"),
    [
        # Time-tabling crosses a compulsory part of any length.
        (
            [(0, 10**18), (0, 0), (0, 0)],
            f"fzn_cumulative({{}}, [1, {10**17}, {10**17}], [1, 1, 1], 2)",
            10**17,
        ),
        # Four tasks fill 0..3 between them, though none has a compulsory part.
        ([(0, 9)] + [(0, 2)] * 4, "fzn_cumulative({}, [2, 2, 2, 2, 2], [1, 1, 1, 1, 1], 2)", 4),
        # Edge finding: it precedes neither task detectably, but cannot fit before both.
        ([(0, 20), (0, 5), (1, 5)], "fzn_disjunctive({}, [3, 3, 3])", 6),
        # Detectable precedences: it follows both, which end later together than either alone.
        ([(14, 30), (0, 14), (1, 17)], "fzn_disjunctive_strict({}, [5, 11, 10])", 21),
        # The one instant that can be overloaded needs it.
        ([(0, 9), (7, 7)], "fzn_cumulative_reif({}, [3, 1], [1, 1], 1, false)", 5),
        ([(0, 9), (7, 7), (20, 30)], "fzn_disjunctive_reif({}, [3, 1, 1], false)", 5),
        # A producer has to cover the consumer.
        ([(0, 9), (6, 6)], "fzn_cumulatives({}, [4, 2], [-2, 3], [1, 1], [1], true, 1)", 4),
    ],
)
def test_the_earliest_start_is_found_without_search(fzn_pysolver, tasks, call, earliest):
    assert first_start(fzn_pysolver, tasks, call) == (earliest, False)


@pytest.mark.parametrize(
    ("tasks", "call", "holds"),
    [
        # Two compulsory parts leave the first task no gap that is long enough.
        ([(0, 7), (2, 2), (6, 6)], "fzn_cumulative_reif({}, [3, 2, 2], [1, 2, 2], 2, b)", False),
        # The possible profile stays within the capacity.
        ([(0, 3), (0, 9), (5, 9)], "fzn_cumulative_reif({}, [2, 2, 2], [1, 1, 1], 2, b)", True),
        ([(0, 3), (0, 3), (0, 3)], "fzn_disjunctive_reif({}, [2, 2, 2], b)", False),
        ([(0, 3), (5, 7), (9, 12)], "fzn_disjunctive_reif({}, [2, 2, 2], b)", True),
    ],
)
def test_the_boolean_is_set_before_any_start_is(fzn_pysolver, tasks, call, holds):
    declarations, starts = windows(*tasks)
    wrong = "indomain_min" if holds else "indomain_max"
    model = f"""{declarations}var bool: b :: output_var;
        constraint {call.format(starts)};
        solve :: bool_search([b], input_order, {wrong}, complete) satisfy;"""
    done = fzn_pysolver("-s", model=model)
    assert f"b = {str(holds).lower()};" in done.stdout
    assert "failures=0" in done.stdout


def test_a_long_disjunctive_needs_no_precedence_literals(fzn_pysolver):
    count = 2 * disjunctive.MOST_ORDERED
    durations = [1 + at % 5 for at in range(count)]
    declarations, starts = windows(*[(0, 10**9)] * count)
    model = f"{declarations}constraint fzn_disjunctive({starts}, {durations});\nsolve satisfy;"
    done = fzn_pysolver("-s", model=model)
    values = {int(at): int(value) for at, value in re.findall(r"s(\d+) = (\d+)", done.stdout)}
    assert CUMULATIVE.meaning([values[at] for at in range(count)], durations, [1] * count, 1)
    assert int(re.search(r"variables=(\d+)", done.stdout)[1]) < 10 * count


@pytest.mark.parametrize("context", ["posted", "reified"])
def test_disjunctive_holds_without_precedence_literals(monkeypatch, context):
    monkeypatch.setattr(disjunctive, "MOST_ORDERED", 0)
    check_entry(Entry("pysolver_disjunctive_strict_opt", optional_disjunctive), context)


@pytest.mark.parametrize("seed", range(4))
def test_every_strength_proves_the_same_makespan(fzn_pysolver, seed):
    draw = random.Random(seed)
    count = 8
    durations = [draw.randint(1, 5) for _ in range(count)]
    demands = [draw.randint(1, 4) for _ in range(count)]
    declarations, starts = windows(*[(draw.randint(0, 4), 40) for _ in range(count)])
    ends = "".join(
        f"constraint int_lin_le([1, -1], [s{at}, end], {-durations[at]});\n" for at in range(count)
    )
    optima = set()
    for strength in ("value_propagation", "bounds"):
        call = f"fzn_cumulative({starts}, {durations}, {demands}, 5) :: {strength}"
        model = f"{declarations}var 0..50: end :: output_var;\n{ends}constraint {call};\n"
        done = fzn_pysolver(model=model + "solve minimize end;")
        assert done.stdout.endswith("==========\n"), done.stderr
        optima.add(re.findall(r"end = (\d+)", done.stdout)[-1])
    assert len(optima) == 1


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        ("fzn_cumulative([1, 2], [1], [1, 1], 1)", "differ in length"),
        ("fzn_disjunctive_reif([1, 2], [1], false)", "differ in length"),
        ("fzn_cumulatives([1], [1], [1], [], [1], true, 1)", "differ in length"),
        (f"fzn_disjunctive([{2**62}, 0], [1, 1])", "2^61"),
    ],
)
def test_malformed_arguments_are_refused(fzn_pysolver, call, complaint):
    done = fzn_pysolver(model=f"constraint {call};\nsolve satisfy;")
    assert done.returncode != 0
    assert complaint in done.stderr
