"""The copy in Fages and Soliman's experiments survives flattening and loading, and then sleeps."""

import re
from pathlib import Path

import pytest
from harness.solving import load, read

from fzn_solver.constraints.distinct.all_different import ALL_DIFFERENT
from fzn_solver.constraints.poster import Poster
from fzn_solver.engine.engine import Engine

MODELS = Path(__file__).parents[1] / "instances" / "experiments"
UNLIMITED = 2**62


@pytest.fixture(params=[("langford", "n = 20;"), ("contrived", "n = 50; holes = 6;")])
def flatten(request, minizinc, tmp_path):
    name, data = request.param

    def text(with_copy):
        flags = ["-c", "--no-output-ozn", "--fzn", "flat.fzn"]
        done = minizinc(*flags, MODELS / f"{name}.mzn", "-D", f"{data} with_copy = {with_copy};")
        assert done.returncode == 0, done.stderr
        return (tmp_path / "flat.fzn").read_text()

    return text


def test_the_copy_has_an_open_boolean_and_its_own_propagators(flatten):
    text = flatten("true")
    assert re.search(r"^constraint fzn_all_different_int\(", text, re.MULTILINE)
    assert re.search(r"^constraint fzn_all_different_int_reif\(\w+, ?holds\)", text, re.MULTILINE)
    declarations = re.findall(r"^var .*", text, re.MULTILINE)
    (at,) = [at for at, line in enumerate(declarations) if re.match(r"var bool: holds[^=]*$", line)]
    model, p = read(text), Poster(Engine())
    holds = load(model, p).var(at)
    assert p.engine.propagate(UNLIMITED) == 0
    assert p.engine.bounds(holds) == (0, 1)
    kinds = [type(propagator).__name__ for propagator in p.engine.propagators]
    expected = {"ValueFilter": 2, "BoundsFilter": 2, "WatchedMatching": 1, "SomeEqual": 1}
    assert {kind: kinds.count(kind) for kind in expected} == expected


def test_the_copy_does_not_change_the_search(flatten, fzn_pysolver):
    def tree(with_copy):
        # Presolve would refute the contrived model without any search.
        output = fzn_pysolver("-s", "--no-presolve", model=flatten(with_copy)).stdout
        return re.findall(r"(?:nodes|failures|nogoodLiterals)=[1-9]\d*", output)

    assert len(alone := tree("false")) == 3
    assert tree("true") == alone


def test_an_open_guard_sleeps_while_its_witnesses_last():
    p = Poster(Engine())
    xs = [p.new_var(0, 19) for _ in range(10)]
    p.reify(ALL_DIFFERENT, xs)
    assert p.engine.propagate(UNLIMITED) == 0
    runs = p.engine.propagations
    for x in xs:  # the matching takes the lowest values, and the clash the highest
        p.exclude(x, 12, 17)
        assert p.engine.propagate(UNLIMITED) == 0
    assert p.engine.propagations == runs
