import asyncio
import json

import pytest

from fzn_solver.tools.bench import checking, running
from fzn_solver.tools.bench.records import Instance, Run
from fzn_solver.tools.bench.toolkit import open_toolkit

SHAPES = """enum Colour = {Red, Blue};
array[0..1, Colour] of var Colour: grid; var opt 1..3: lambda; var set of Colour: 'a set';
constraint grid[0, Red] != grid[1, Red];
solve satisfy;"""
SHAPED = (
    "grid = \n[| Red: Blue:\n | 0: Red, Red\n | 1: %s, Red\n |];\nlambda = <>;\n'a set' = {Red};\n"
)
HIDDEN = "var 1..3: x :: add_to_output; var 1..3: y; constraint y < x; solve maximize x + y;"
THIRD = "array[1..1] of var 0.0..1.0: f; constraint 3.0 * f[1] = 1.0; solve satisfy;"
FOREIGN = "predicate foreign(var int: x); var 1..3: x; constraint foreign(x); solve satisfy;"


@pytest.mark.parametrize(
    ("model", "solution", "verdict"),
    [
        (SHAPES, SHAPED % "Blue", "checked"),
        (SHAPES, SHAPED % "Red", "wrong"),
        (HIDDEN, "x = 3;\n_objective = 4;\n", "checked"),
        (HIDDEN, "x = 3;\n_objective = 6;\n", "wrong"),
        (THIRD, "f = [0.3333334];\n", "checked"),
        (THIRD, "f = [0.3334];\n", "unchecked"),
        (THIRD, "f = [0.34];\n", "wrong"),
        (FOREIGN, "x = 1;\n", "unchecked"),
    ],
    ids=range(8),
)
def test_verdicts(model, solution, verdict, tmp_path, minizinc_executable, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    path = tmp_path / "model.mzn"
    path.write_text(model)
    instance = Instance("", "", None, [], "", "sat", {"f": 1} if model is THIRD else {})
    run = Run("", "", "", solution=solution)
    with open_toolkit(minizinc_executable) as toolkit:
        found, reason = asyncio.run(checking.check(toolkit, "other", [path], instance, run, 100))
    assert found == verdict, reason


def test_a_large_objective_is_not_rounded():
    assert running.read_objective("-9007199254740993") == -(2**53) - 1


def test_only_a_program_that_reads_flatzinc_is_wrapped(tmp_path, minizinc_executable):
    with open_toolkit(minizinc_executable) as toolkit:
        for reads_minizinc in (False, True):
            path = tmp_path / "peer.msc"
            peer = {"id": "test.peer", "name": "peer", "version": "1", "executable": "/bin/true"}
            peer |= {"supportsMzn": reads_minizinc, "supportsFzn": not reads_minizinc}
            path.write_text(json.dumps(peer))
            assert (toolkit.find(str(path)).executable is None) == reads_minizinc
