"""A slice of the differential run, and the failures that it once found."""

from pathlib import Path

import pytest

from differential.campaign import Campaign
from differential.cases import Case, Trial, read_record
from differential.drawing import Draw
from differential.expressions import OPERATORS, Call, is_partial
from differential.isolation import isolated
from differential.solving import in_process
from differential.vocabulary.entries import GLOBALS

REGRESSIONS = sorted((Path(__file__).parent / "regressions").glob("*.mzn"))


def test_random_models_get_right_answers(compiler):
    tally = Campaign(compiler, shrinks="none").run(range(300))
    ours = [each.record(compiler.version) for each in tally.failures if not each.is_the_compilers]
    assert not ours, "\n".join(ours)
    assert tally.idle_tactics() == []
    assert tally.counts["Models"]["right"] > 240
    assert tally.counts["Models with floats"]["right"] > 20
    assert tally.counts["Models with unbounded integers"]["right"] > 15
    assert tally.counts["Models through the command"]["right"]
    assert tally.counts["Kinds"]["with users' predicates"] > 30
    assert tally.counts["Kinds"]["without globals.mzn"] > 5
    assert tally.counts["Solves"]["domains moved into constraints"] > 30
    assert tally.counts["Solves"]["proved unbounded"]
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
    failure = next(Campaign(compiler).failures(cases, "together"), None)
    assert failure is None, failure.record(compiler.version)


@pytest.mark.parametrize("path", REGRESSIONS, ids=lambda path: path.stem)
def test_a_past_failure_stays_mended(compiler, path):
    case = read_record(path.read_text("utf-8"))
    assert case.text() in path.read_text("utf-8")
    assert not [*Campaign(compiler).failures([case], "alone")]


def test_a_guard_over_creeping_bounds_does_not_hang():
    flatzinc = (Path(__file__).parent / "regressions/guard_over_creeping_bounds.fzn").read_text()
    trial = Trial(presolve=False, free_search=True, seed=881, is_eager=True)
    (answer,) = isolated([lambda: in_process(flatzinc, trial, True)])
    assert not answer.trouble, answer.message
