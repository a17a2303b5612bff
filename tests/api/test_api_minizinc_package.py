"""The `minizinc` package drives the solver."""

import asyncio
import sys
import time
from datetime import timedelta
from pathlib import Path

import pytest
from api_models import HANG_SECONDS

QUEENS = """
include "all_different.mzn";
array [1..6] of var 1..6: q;
constraint all_different(q);
constraint all_different(i in 1..6)(q[i] + i) /\\ all_different(i in 1..6)(q[i] - i);
"""
CLIMB = "var 1..4: x; solve :: int_search([x], input_order, indomain_min) maximize x;"
# The first solution comes at once; the proof that it is the best, never.
ENDLESS = """
var 0..1: z;
array [1..30] of var 1..29: hole;
constraint forall (i, j in 1..30 where i < j) (z = 0 \\/ hole[i] != hole[j]);
solve :: int_search([z] ++ hole, input_order, indomain_min) maximize z;
"""


@pytest.fixture
def instance_of(minizinc_executable, minizinc_environment, monkeypatch):
    import minizinc

    for name in ("HOME", "MZN_SOLVER_PATH"):
        monkeypatch.setenv(name, minizinc_environment[name])
    monkeypatch.setattr(minizinc, "default_driver", minizinc.Driver(Path(minizinc_executable)))

    def make(text):
        instance = minizinc.Instance(minizinc.Solver.lookup("pysolver"))
        instance.add_string(text)
        return instance

    return make


def test_all_solutions_and_some(instance_of):
    instance = instance_of(QUEENS)
    result = instance.solve(all_solutions=True)
    assert result.status.name == "ALL_SOLUTIONS"
    assert sorted(each.q[0] for each in result.solution) == [2, 3, 4, 5]
    result = instance.solve(nr_solutions=3, processes=2, random_seed=1, free_search=True)
    assert (result.status.name, len(result)) == ("SATISFIED", 3)


def test_intermediate_solutions_and_statistics(instance_of):
    result = instance_of(CLIMB).solve(intermediate_solutions=True)
    assert result.status.name == "OPTIMAL_SOLUTION"
    assert [each.objective for each in result.solution] == [1, 2, 3, 4]
    figures = result.statistics
    assert (figures["objective"], figures["objectiveBound"], figures["nSolutions"]) == (4, 4, 4)
    assert isinstance(figures["solveTime"], timedelta)
    assert isinstance(figures["failures"], int)


def test_no_solution(instance_of):
    assert instance_of(QUEENS + "constraint q[1] = 1;").solve().status.name == "UNSATISFIABLE"


def test_extra_flags(instance_of):
    result = instance_of(CLIMB).solve(**{"absolute-gap": "2", "no-presolve": True})
    assert (result.status.name, result.objective) == ("SATISFIED", 2)
    assert "presolveRemovedConstraints" not in result.statistics


def test_a_time_out_keeps_the_best(instance_of):
    instance = instance_of(ENDLESS)
    for seconds in (1, 4, 16, 64):  # a busy machine may need longer for the first solution
        result = instance.solve(time_limit=timedelta(seconds=seconds))
        if result.status.name != "UNKNOWN":
            break
    assert (result.status.name, result.objective) == ("SATISFIED", 0)


@pytest.mark.skipif(sys.platform != "linux", reason="finds the processes in /proc")
@pytest.mark.parametrize("workers", [1, 2])
def test_cancelling_ends_the_processes(instance_of, workers):
    instance = instance_of(ENDLESS)
    started = []

    async def search(has_solution):
        async for _ in instance.solutions(intermediate_solutions=True, processes=workers):
            has_solution.set()

    async def cancel_midway():
        has_solution = asyncio.Event()
        task = asyncio.create_task(search(has_solution))
        await has_solution.wait()
        while len(started) < workers:
            started[:] = [pid for pid in descendants("self") if is_solver(pid)]
            await asyncio.sleep(0.01)
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task

    asyncio.run(asyncio.wait_for(cancel_midway(), HANG_SECONDS))
    deadline = time.monotonic() + HANG_SECONDS
    while any(map(is_solver, started)):
        assert time.monotonic() < deadline
        time.sleep(0.01)


def descendants(pid):
    for task in Path("/proc", pid, "task").glob("*"):
        for child in read(task / "children").split():
            yield child
            yield from descendants(child)


def is_solver(pid):
    """A process that has ended has no command line, even before it is reaped."""
    return "fzn-pysolver" in read(Path("/proc", pid, "cmdline"))


def read(path):
    try:
        return path.read_text()
    except OSError:
        return ""
