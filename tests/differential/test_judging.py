"""Proof that the campaign can fail: a solver that lies in each way, and what may be excused."""

import os
import shutil
import signal
import time
from fractions import Fraction
from itertools import product
from math import inf

import pytest

from differential import exact, solving
from differential.campaign import Campaign, Tally
from differential.cases import Case, Trial, read_record
from differential.expressions import Array, Call, walk
from differential.flattening import Compiler, pinned
from differential.isolation import isolated
from differential.judging import Referee
from differential.reals import GAP, truth_of
from differential.solving import Answer
from differential.written import Truth, Written
from fzn_solver.compiler.library import find_library

BELOW_THREE = Case(0, {"x0": (1, 2, 3)}, {"x0": 1}, (Call("lt", ("x0", 3)),), objective="x0")
LIMIT = "`x0` has no bounds that the solver can hold; integers must lie within +-2^61"
COMPLETE, STOPPED, WITHHELD = {"is_complete": True}, {"was_stopped": True}, {"warnings": [LIMIT]}


def verdict(compiler, case, rows, **ending):
    """What the campaign counts, if the solver gives that answer."""
    answer = Answer([row if isinstance(row, tuple) else (row,) for row in rows], **ending)
    campaign, tally = Campaign(compiler, "none", solve=lambda *_: answer), Tally()
    if isinstance(case, Written):
        campaign.try_written([case], tally)
    else:
        campaign.try_cases([Referee(case)], "alone", tally)
    (outcome,) = tally.counts["Models"]
    assert any(not each.is_the_compilers for each in tally.failures) == ("FAILED" in outcome)
    return outcome.removeprefix("FAILED: ")


@pytest.fixture(scope="module")
def recalling(compiler):
    """A compiler that flattens each text once."""
    twin, done = Compiler(compiler.executable, compiler.folder), {}

    def run(flags, text, *more):
        if (key := (*flags, text, *more)) not in done:
            done[key] = compiler.run(flags, text, *more)
        return done[key]

    twin.run = run
    return twin


@pytest.mark.parametrize(
    ("goal", "rows", "ending", "outcome"),
    [
        ("satisfy", [1, 2], COMPLETE, "right"),
        ("satisfy", [1], COMPLETE, "lost solution"),
        ("satisfy", [1, 2, 3], COMPLETE, "false solution"),
        ("satisfy", [0, 1, 2], COMPLETE, "false solution"),
        ("satisfy", [1, 2, 1], COMPLETE, "repeated solution"),
        ("satisfy", [(1, 2)], COMPLETE, "garbled output"),
        ("satisfy", [1, 2], STOPPED, "no end"),
        ("satisfy", [1, 2], WITHHELD, "no claim"),
        ("satisfy", [1, 2, 3], COMPLETE | WITHHELD, "false solution"),
        ("satisfy", [], COMPLETE | WITHHELD, "lost solution"),
        ("satisfy", [], {"trouble": "refusal", "message": LIMIT}, "refusal"),
        ("satisfy", [3], {"trouble": "refusal", "message": LIMIT}, "false solution"),
        ("maximize", [1, 2], COMPLETE, "right"),
        ("maximize", [1], COMPLETE, "lost solution"),
        ("maximize", [1, 2], COMPLETE | {"objective": 5}, "false objective"),
        ("maximize", [1, 2], {"is_unbounded": True}, "false unboundedness"),
        ("minimize", [2], COMPLETE, "lost solution"),
        ("minimize", [], COMPLETE, "lost solution"),
    ],
)
def test_each_lie_about_a_small_model_is_caught(recalling, goal, rows, ending, outcome):
    assert verdict(recalling, BELOW_THREE._replace(goal=goal), rows, **ending) == outcome


@pytest.mark.parametrize(
    ("rows", "ending", "outcome"),
    [
        ([1], STOPPED, "unfinished"),
        ([], STOPPED, "unfinished"),
        ([1, 3], STOPPED, "false solution"),
        ([1], STOPPED | {"objective": 2}, "false objective"),
        ([], STOPPED | {"bound": 0}, "lost solution"),
        ([1, 2], COMPLETE, "unconfirmed"),
    ],
)
def test_a_large_model_is_right_only_if_finished_and_confirmed(recalling, rows, ending, outcome):
    case = BELOW_THREE._replace(goal="maximize", is_large=True)
    assert verdict(recalling, case, rows, **ending) == outcome


@pytest.mark.parametrize(
    ("way", "rows", "ending", "outcome"),
    [
        ("bounds", [1, 2], WITHHELD, "no claim"),
        ("disjunction", [1, 2], WITHHELD, "claim withheld"),
        ("disjunction", [1], WITHHELD, "lost solution"),
        ("disjunction", [1, 2], {}, "no reason for withholding the claim"),
    ],
)
def test_a_claim_is_withheld_only_with_cause(recalling, way, rows, ending, outcome):
    case = BELOW_THREE._replace(trials=(Trial(unbinding=way),))
    assert verdict(recalling, case, rows, **ending) == outcome


def written(text, goal, truth=None):
    flatzinc = text.replace("; ", ";\n")
    truth = truth or truth_of(exact.read(flatzinc), {"y": 2 * 10**9, "objective": 4 * 10**9}, goal)
    return Written(0, "tests", flatzinc, goal, truth, (Trial(),))


@pytest.mark.parametrize(
    ("goal", "best", "rows", "ending", "outcome"),
    [
        ("maximize", inf, [5], {"is_unbounded": True}, "right"),
        ("maximize", inf, [10**18], COMPLETE | WITHHELD, "false optimum"),
        ("maximize", inf, [10**18], WITHHELD, "claim withheld"),
        ("maximize", inf, [5], STOPPED | {"bound": 10**18}, "false bound"),
        ("maximize", inf, [4], WITHHELD, "false solution"),
        ("maximize", inf, [], COMPLETE | WITHHELD, "false unsatisfiability"),
        ("minimize", -5, [5], COMPLETE, "right"),
        ("minimize", -5, [6], COMPLETE, "false optimum"),
        ("minimize", -5, [5], {"is_unbounded": True}, "false unboundedness"),
        ("satisfy", inf, [5, 6], COMPLETE, "lost solution"),
        ("satisfy", inf, [5, 5], STOPPED, "repeated solution"),
    ],
)
def test_each_lie_about_all_the_integers_is_caught(goal, best, rows, ending, outcome):
    case = written("var int: objective; constraint int_le(5, objective);", goal, Truth(inf, best))
    assert verdict(None, case, rows, **ending) == outcome


CLOCK = (
    "var float: objective; var 1.0e9..2.0e9: y; constraint float_lin_lt([1.0], [y], 1000000009.0); "
    "constraint float_lin_le([-1.0], [y], -1000000003.0); "
    "constraint float_lin_eq([1.0, -1.0], [y, objective], 1.0e9);"
)


@pytest.mark.parametrize(
    ("goal", "times", "ending", "outcome"),
    [
        ("minimize", [3], COMPLETE, "right"),
        ("minimize", [3 - 2**-23], COMPLETE, "right"),
        ("minimize", [2.999], COMPLETE, "false solution"),
        ("minimize", [3.001], COMPLETE, "false optimum"),
        ("minimize", [], COMPLETE, "false unsatisfiability"),
        ("minimize", [3], WITHHELD, "no claim"),
        ("maximize", [9 - 2**-22], COMPLETE, "right"),
        ("maximize", [9], COMPLETE, "false solution"),
        ("satisfy", [4], COMPLETE, "lost solution"),
        ("satisfy", [4], WITHHELD, "claim withheld"),
        ("satisfy", [], WITHHELD, "lost solution"),
    ],
)
def test_floats_may_be_off_by_rounding_only(goal, times, ending, outcome):
    rows = [(Fraction(time), Fraction(1e9 + time)) for time in times]
    assert verdict(None, written(CLOCK, goal), rows, **ending) == outcome


def test_elimination_finds_the_optimum_and_each_feasible_choice():
    text = """var bool: b; var 1..3: i; var float: objective; var 0.0..4.0: y; var 0.0..4.0: z;
    constraint array_var_float_element(i, [z, 3.0, 7.0], y);
    constraint float_lin_le_reif([1.0, 2.0], [y, z], 2.0, b);
    constraint float_lin_le([2.0, 1.0], [y, z], 7.0);
    constraint float_lin_eq([1.0, 1.0, -1.0], [y, z, objective], 0.0);"""
    program = exact.read(text.replace(";\n    ", "; ").replace("; ", ";\n"))
    truth = truth_of(program, {"y": 4, "z": 4, "objective": 8}, "maximize")
    assert truth.shown == {(True, 1), (False, 1), (False, 2)}
    assert truth.best == pytest.approx(Fraction(14, 3) - GAP, abs=1e-9)


def rounded_case():
    """MiniZinc bounds the equation in doubles, and loses its solutions."""
    low = -(2**61) - 2
    entry = Call("element_par_int", (Array((low, low + 2), 1, True), "x0"))
    equation = Call("eq", (entry, Call("plus", ("x1", low))))
    return Case(0, {"x0": (1, 2), "x1": (-3, 0, 1, 2)}, {"x0": 1, "x1": 0}, (equation,))


def test_what_the_compiler_does_without_us_is_excused(compiler):
    (failure,) = Campaign(compiler).failures([rounded_case()], "alone")
    assert (failure.fault.kind, failure.is_the_compilers) == ("lost solution", True)


@pytest.mark.parametrize(
    ("rows", "outcome"),
    [
        ([(2, 2)], "MiniZinc's fault: lost solution"),
        ([], "lost solution"),
        ([(2, 2), (1, 1)], "false solution"),
    ],
)
def test_a_solution_that_the_compiler_loses_excuses_nothing_else(
    recalling, monkeypatch, rows, outcome
):
    monkeypatch.delattr(solving, "Solver")  # which has no say
    assert verdict(recalling, rounded_case(), rows, **COMPLETE) == outcome


@pytest.mark.parametrize("offset", [0, 2**40])
def test_exact_evaluation_of_flatzinc_agrees_with_brute_force(compiler, offset):
    xs = Array(("x0", "x1", Call("max", ("x0", "x2"))))
    halves = Call("div", (Call("minus", ("x0", "x2")), Call("minus", ("x1", offset + 1))))
    formula = Call("xor", (Call("all_different", (xs,)), Call("lt", (halves, 0))))
    domain = (offset, offset + 1, offset + 2)
    names = ("x0", "x1", "x2")
    case = Case(0, dict.fromkeys(names, domain), dict.fromkeys(names, offset), (formula,))
    flatzinc, rows = compiler.alone(case, for_peer=True), [*product(domain, repeat=3)]
    admitted = {
        row for row in rows if exact.is_satisfiable(exact.read(pinned(flatzinc, case, row)))
    }
    assert set() < admitted == set(case.solutions()) < set(rows)


def spoilt(compiler, folder, file, change):
    library = shutil.copytree(find_library(), folder / "mznlib")
    (library / file).write_text(change((library / file).read_text("utf-8")), "utf-8")
    return Campaign(Compiler(compiler.executable, folder, library))


def test_a_wrong_definition_is_found_blamed_on_us_and_shrunk(compiler, tmp_path):
    wrong = """predicate fzn_member_int(array [int] of var int: xs, var int: y) =
      exists (x in xs) (x <= y);"""
    campaign = spoilt(compiler, tmp_path, "fzn_member_int.mzn", lambda _: wrong)
    xs = Array(("x0", Call("plus", ("x1", 1)), "x2"), first=-1)
    case = Case(
        seed=0,
        domains={"x0": (1, 2, 4), "x1": (0, 1), "x2": (2, 3), "x3": (1, 2, 3)},
        witness={"x0": 2, "x1": 0, "x2": 3, "x3": 2},
        constraints=(Call("ne", ("x0", "x2")), Call("member", (xs, "x3"), "domain")),
        trials=(Trial(free_search=True, restarts=1),),
    )
    failure = campaign.investigate(next(campaign.failures([case], "together")))
    assert (failure.fault.kind, failure.is_the_compilers) == ("false solution", False)
    (constraint,) = failure.case.constraints
    assert constraint.name == "member"
    assert len(walk(constraint)) <= 5
    assert failure.case.trials == (Trial(),)
    assert read_record(failure.record(compiler.version)) == failure.case


def test_a_wrong_global_of_our_own_is_not_the_compilers_fault(compiler, tmp_path):
    """Though it goes wrong alike with Gecode, which would get it from our library too."""

    def unconstrained(text):
        text = text.replace("predicate min_distance(", "predicate unused(")
        return text + "predicate min_distance(array [int] of var int: x, int: k) = true;"

    campaign = spoilt(compiler, tmp_path, "pysolver.mzn", unconstrained)
    apart = Call("min_distance", (Array(("x0", "x1")), 2))
    case = Case(0, {"x0": (1, 2), "x1": (2, 3)}, {"x0": 1, "x1": 3}, (apart,))
    (failure,) = campaign.failures([case], "alone")
    assert (failure.fault.kind, failure.is_the_compilers) == ("false solution", False)


def test_a_crash_is_an_answer_and_the_run_goes_on():
    def crash():
        os.kill(os.getpid(), signal.SIGKILL)

    answers = isolated([Answer, crash, lambda: Answer(conflicts=1)])
    assert [answer.trouble for answer in answers] == ["", "crash", ""]
    assert answers[2].conflicts == 1


def test_a_hang_is_an_answer():
    (answer,) = isolated([lambda: time.sleep(600)], hang_seconds=0.1)
    assert answer.trouble == "hang"
