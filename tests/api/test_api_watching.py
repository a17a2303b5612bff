"""Watching a solve: `on_progress`, `stall_time`, `async for` and the manual's recipes."""

import asyncio
import os
import re
import shlex
import threading
import time
import warnings
from datetime import timedelta
from functools import partial

import pytest
from api_models import CLIMB, HANG_SECONDS, THREE, endless, queens, run_script, write

from fzn_solver import Problem, Result, SolverWarning, solve, stream
from fzn_solver.api import pulse
from fzn_solver.parallel import processes

HANG = {"time_limit": 1000 * HANG_SECONDS}


@pytest.fixture(params=["file", "problem"])
def calls(request, tmp_path):
    """`solve` and `stream` of a model with one solution at once, and no end."""
    path = write(tmp_path, endless())
    if request.param == "file":
        return partial(solve, path, **HANG), partial(stream, path, **HANG)
    problem = Problem.read(path)
    return partial(problem.solve, **HANG), partial(problem.stream, **HANG)


@pytest.fixture
def followers(monkeypatch):
    """The links to the workers that have been started."""
    links = []

    def noting(start):
        return lambda *arguments: links.append(start(*arguments)) or links[-1]

    monkeypatch.setattr(processes, "fork", noting(processes.fork))
    monkeypatch.setattr(processes, "spawn", noting(processes.spawn))
    return links


def has_children():
    """Even one that waits to be reaped, which on Windows none does."""
    if os.name == "nt":
        return False
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return False
    return True


@pytest.mark.parametrize("parallel", [1, 2])
def test_a_stalled_search_stops_and_claims_nothing(calls, parallel):
    result = calls[0](stall_time=200, parallel=parallel)
    assert (result.status, result.objective) == ("SATISFIED", 0)
    assert result.statistics["solveTime"] < HANG_SECONDS / 2


def test_a_stalled_stage_gives_way_to_the_next(tmp_path):
    model = "var 0..9: w :: output_var;\n" + endless().rpartition("\n")[0]
    goals = "solve :: goal_hierarchy([int_max_goal(z), int_max_goal(w)]) satisfy;"
    result = solve(write(tmp_path, model + goals), stall_time=300, **HANG)
    assert (result.status, result.solutions[-1]) == ("SATISFIED", {"w": 9, "z": 0})


def test_a_pool_that_finds_no_more_stalls(calls):
    result = calls[0](pool=3, pool_gap=1, stall_time=100)
    assert (result.status, len(result.solutions)) == ("SATISFIED", 1)
    assert result.statistics["solveTime"] < HANG_SECONDS / 2


def test_the_command_stalls(fzn_pysolver):
    done = fzn_pysolver("--stall-time", "100", "-v", model=endless())
    assert done.stdout == "z = 0;\n----------\n"
    assert "stalled: no new solution in 100 ms" in done.stderr


def test_no_stall_comes_before_the_first_solution(tmp_path):
    result = solve(write(tmp_path, queens(30)), stall_time=timedelta(microseconds=1))
    assert len(result.solutions) == 1


def test_a_list_that_stalls_is_not_called_complete(tmp_path):
    model = endless().replace("maximize z", "satisfy")
    result = solve(write(tmp_path, model), all_solutions=True, stall_time=100)
    assert (result.status, result.solutions) == ("SATISFIED", [{"z": 0}])


def test_the_readers_time_is_no_stall(tmp_path, monkeypatch):
    clock, hours = time.monotonic, []
    monkeypatch.setattr(time, "monotonic", lambda: clock() + 3600 * len(hours))
    solutions = stream(write(tmp_path, CLIMB), stall_time=1000 * HANG_SECONDS)
    for solution in solutions:
        hours.append(solution)
    assert solutions.status == "OPTIMAL_SOLUTION"


@pytest.mark.parametrize("parallel", [1, 2])
def test_progress_comes_without_solutions(calls, parallel, tmp_path):
    heard = []

    def watch(progress):
        with open(tmp_path / "callers", "a") as file:
            print(os.getpid(), threading.get_ident(), file=file)
        heard.append(progress)
        return sum(each.solutions for each in heard) >= 4

    result = calls[0](on_progress=watch, parallel=parallel)
    assert (result.status, result.objective) == ("SATISFIED", 0)
    assert (heard[0].objective, heard[0].solutions) == (None, 0)
    assert {(each.objective, each.bound, each.solutions) for each in heard[-4:]} == {(0, 1, 1)}
    assert [each.seconds for each in heard] == sorted({each.seconds for each in heard})
    callers = {*(tmp_path / "callers").read_text().splitlines()}
    assert callers == {f"{os.getpid()} {threading.get_ident()}"}


def test_the_last_progress_is_the_result(tmp_path):
    heard = []
    solve(write(tmp_path, CLIMB), on_progress=lambda progress: heard.append(progress) or 80)
    assert (heard[-1].objective, heard[-1].bound) == (4, 4)


def test_an_exception_of_the_callback_keeps_the_result(calls):
    def watch(progress):
        if progress.solutions:
            raise LookupError("enough") from OSError()

    with pytest.raises(LookupError, match="enough") as caught:
        calls[0](on_progress=watch)
    assert isinstance(caught.value.__cause__, OSError)
    assert [each["z"] for each in Result.of(caught.value).solutions] == [0]


@pytest.mark.parametrize("moment", [1, 2, 3, 5, 8, 13, 21])
def test_the_callback_may_raise_at_any_look(tmp_path, monkeypatch, moment):
    monkeypatch.setattr(pulse, "BEAT_SECONDS", 0)
    heard = []

    def watch(progress):
        heard.append(progress)
        return 1 / (moment - len(heard)) < 0

    with pytest.raises(ZeroDivisionError) as caught:
        solve(write(tmp_path, endless()), on_progress=watch)
    assert len(heard) == moment
    assert Result.of(caught.value).status in ("UNKNOWN", "SATISFIED")


@pytest.mark.parametrize("callback", [3, asyncio.sleep])
def test_a_callback_that_cannot_work_is_refused(callback):
    with pytest.raises(TypeError, match="`on_progress` must be a function that is not `async`"):
        solve("never read.fzn", on_progress=callback)


@pytest.mark.parametrize("parallel", [1, 2])
@pytest.mark.parametrize("is_in_body", [False, True])
def test_cancelling_a_task_ends_the_search(calls, followers, parallel, is_in_body):
    had_children = has_children()
    solutions, seen = calls[1](parallel=parallel), []

    async def read():
        async for solution in solutions:
            seen.append(solution.objective)
            await asyncio.sleep(HANG_SECONDS * is_in_body)

    async def serve():
        task, failures = asyncio.create_task(read()), set()
        while not seen or not (
            is_in_body or (len(failures) > 2 and len(followers) == parallel - 1)
        ):
            assert not task.done()
            failures.add(solutions.statistics.get("failures"))  # which change meanwhile
            await asyncio.sleep(0.01)
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task
        assert [each async for each in solutions] == []

    asyncio.run(serve())
    assert (seen, solutions.status) == ([0], "SATISFIED")
    assert had_children or not has_children()


def test_async_for_gives_every_solution_and_errors(tmp_path):
    async def listed(path):
        async with stream(path, all_solutions=True) as solutions:
            return sorted([each["x"] async for each in solutions]), solutions.status

    assert asyncio.run(listed(write(tmp_path, THREE))) == ([1, 2, 3], "ALL_SOLUTIONS")
    with pytest.raises(Exception, match="No such file"):
        asyncio.run(listed(tmp_path / "missing.fzn"))


@pytest.mark.parametrize("limit", [2.5, 0.5, 10, 30.0, 60])
def test_a_limit_in_seconds_gets_a_warning(limit):
    with pytest.warns(SolverWarning, match=f"in milliseconds; .* write {1000 * limit:g}") as caught:
        stream("never read.fzn", time_limit=limit)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("limit", [5000, 500, 733.25, 0, None, timedelta(milliseconds=2.5)])
def test_other_limits_get_none(limit):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        stream("never read.fzn", time_limit=limit)
    assert caught == []


def listings(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.MULTILINE | re.DOTALL)


def test_the_manuals_recipes_in_python(minizinc, pytestconfig, tmp_path):
    (tmp_path / "instances").symlink_to(pytestconfig.rootpath / "instances")
    page = (pytestconfig.rootpath / "docs/python.md").read_text("utf-8").partition("## Errors")[0]
    assert minizinc(*shlex.split(listings(page, "sh")[0])[3:]).returncode == 0
    printed = run_script(tmp_path, "\n".join(listings(page, "python")))
    assert re.search(r"^[\d.]+ 25 25 \d+$", printed, re.MULTILINE)
    assert re.search(r"\n25 \d+\n25\n$", printed)


def test_the_manuals_recipe_for_a_warm_start(minizinc, pytestconfig, tmp_path):
    (tmp_path / "instances").symlink_to(pytestconfig.rootpath / "instances")
    page = (pytestconfig.rootpath / "docs/usage.md").read_text("utf-8").partition("### Re-plan")[2]
    first, second = [shlex.split(line)[3:] for line in listings(page, "sh")[0].splitlines()]
    write(tmp_path, minizinc(*first[:-2]).stdout, first[-1])
    assert "kept 142 of 142 values" in minizinc(*second).stderr
