"""A slice of the differential run, the failures that it once found, and proof that it can fail."""

import os
import shutil
import signal
import time
from collections import Counter
from pathlib import Path

import pytest

from differential import solving
from differential.campaign import Campaign
from differential.cases import Case, Trial, read_record
from differential.drawing import Draw
from differential.expressions import OPERATORS, Array, Call, is_partial, walk
from differential.flattening import Compiler
from differential.isolation import isolated
from differential.judging import Referee
from differential.solving import Answer
from differential.vocabulary.entries import GLOBALS
from fzn_solver.cli import registration

REGRESSIONS = sorted((Path(__file__).parent / "regressions").glob("*.mzn"))


@pytest.fixture(scope="module")
def compiler(minizinc_executable, tmp_path_factory):
    if solving.GECODE is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("fzn-gecode is not installed; `make test-tools` installs it")
    solving.preload()
    return Compiler(minizinc_executable, tmp_path_factory.mktemp("differential"))


def test_random_models_get_right_answers(compiler):
    tally = Campaign(compiler, shrinks="none").run(range(300))
    ours = [each.record(compiler.version) for each in tally.failures if not each.is_the_compilers]
    assert not ours, "\n".join(ours)
    assert tally.counts["Models"]["solved"] > 280
    assert tally.counts["Models through the command"]["solved"]
    assert tally.counts["Gecode"]["same optimum"] > 5
    assert tally.counts["Solves"]["second worker started"]
    assert tally.counts["Conflicts"]["solves with 100+"]


def test_an_undefined_argument_makes_a_global_false(compiler):
    cases = []
    for seed, name in enumerate(GLOBALS):
        if OPERATORS[name].traits.isdisjoint(
            {"bare"} if compiler.is_recent else {"bare", "recent"}
        ):
            d = Draw(seed, "small", compiler.is_recent)
            d.leaf()  # an index, while there is room for one
            either = Call("or", (d.flag(), d.call_of(OPERATORS[name], doubt=0.7)))
            cases.append(Case(seed, dict(sorted(d.domains.items())), d.planted, (either,)))
    assert sum(any(map(is_partial, case.constraints[0].args[1].args)) for case in cases) > 80
    failure = Campaign(compiler).first_failure(cases, "together")
    assert failure is None, failure.record(compiler.version)


def test_a_solution_that_the_compiler_rounds_away_is_not_our_fault(compiler):
    low = -(2**61) - 2
    entry = Call("element_par_int", (Array((low, low + 2), 1, True), "x0"))
    equation = Call("eq", (entry, Call("plus", ("x1", low))))
    case = Case(0, {"x0": (1, 2), "x1": (-3, 0, 1, 2)}, {"x0": 1, "x1": 0}, (equation,))
    campaign = Campaign(compiler, shrinks="none")
    assert campaign.investigate(campaign.first_failure([case], "alone")).is_the_compilers


@pytest.mark.parametrize("path", REGRESSIONS, ids=lambda path: path.stem)
def test_a_past_failure_stays_mended(compiler, path):
    case = read_record(path.read_text("utf-8"))
    assert case.text() in path.read_text("utf-8")
    assert Campaign(compiler).first_failure([case], "alone") is None


def test_a_wrong_definition_is_found_blamed_on_us_and_shrunk(compiler, tmp_path):
    library = shutil.copytree(registration.find_library(), tmp_path / "mznlib")
    (library / "fzn_member_int.mzn").write_text(
        "predicate fzn_member_int(array [int] of var int: xs, var int: y) =\n"
        "  exists (x in xs) (x <= y);\n"
    )
    campaign = Campaign(Compiler(compiler.executable, tmp_path, library))
    xs = Array(("x0", Call("plus", ("x1", 1)), "x2"), first=-1)
    case = Case(
        seed=0,
        domains={"x0": (1, 2, 4), "x1": (0, 1), "x2": (2, 3), "x3": (1, 2, 3)},
        witness={"x0": 2, "x1": 0, "x2": 3, "x3": 2},
        constraints=(Call("ne", ("x0", "x2")), Call("member", (xs, "x3"), "domain")),
        trials=(Trial(free_search=True, restarts=1),),
    )
    failure = campaign.investigate(campaign.first_failure([case], "together"))
    assert failure.fault.kind == "false solution"
    assert failure.is_the_compilers is False
    (constraint,) = failure.case.constraints
    assert constraint.name == "member"
    assert len(walk(constraint)) <= 5
    assert failure.case.trials == (Trial(),)
    assert read_record(failure.record(compiler.version)) == failure.case


@pytest.mark.parametrize(
    ("goal", "rows", "is_complete", "kind"),
    [
        ("satisfy", [1, 2], True, None),
        ("satisfy", [1], True, "lost solution"),
        ("satisfy", [1, 2, 3], True, "false solution"),
        ("satisfy", [0, 1, 2], True, "false solution"),
        ("satisfy", [1, 2, 1], True, "repeated solution"),
        ("satisfy", [1, 2], False, "no end"),
        ("maximize", [1, 2], True, None),
        ("maximize", [1], True, "lost solution"),
        ("minimize", [2], True, "lost solution"),
        ("minimize", [], True, "lost solution"),
    ],
)
def test_the_referee_knows_each_kind_of_wrong_answer(goal, rows, is_complete, kind):
    case = Case(0, {"x0": (1, 2, 3)}, {"x0": 1}, (Call("lt", ("x0", 3)),), goal, "x0")
    fault = Referee(case).fault(Answer([(x,) for x in rows], is_complete))
    assert (fault and fault.kind) == kind


def test_a_crash_is_an_answer_and_the_run_goes_on():
    def crash():
        os.kill(os.getpid(), signal.SIGKILL)

    answers = isolated([Answer, crash, lambda: Answer(counts=Counter(conflicts=1))])
    assert [answer.trouble for answer in answers] == ["", "crash", ""]
    assert answers[2].counts == {"conflicts": 1}


def test_a_hang_is_an_answer():
    (answer,) = isolated([lambda: time.sleep(600)], hang_seconds=0.1)
    assert answer.trouble == "hang"
