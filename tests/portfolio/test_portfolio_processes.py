"""`-p` as users run it: what is printed, and which processes are left, whoever is killed."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
from itertools import pairwise
from pathlib import Path

import pytest
from harness import Problem
from harness.models import market_split, queens

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds the workers in /proc")

HANG_SECONDS = 60
COMPLETE = "==========\n"
FIRST = "z = 1;\n----------\n"

# Every Python process of a run executes this first, so the patches reach spawned workers too.
PRELUDE = """
import itertools, os, sys, time
from fzn_solver.parallel import follower
from fzn_solver.parallel import roles
from fzn_solver.parallel import team
from fzn_solver.search import worker

roles.HEAD_START = 0

def hold_the_gil(*_):
    os.write(2, b"stuck\\n")
    all(itertools.repeat(True))

def fail_to_allocate(*_):
    import ctypes, fzn_solver._compiled as library
    ctypes.CDLL(library.__file__)._Znwm(ctypes.c_size_t(2**62))  # operator new

def leave_the_search_to_the_others():
    start = team.Team.start
    def start_and_idle(self):
        start(self)
        def idle():
            while not self.worker.strategy.driver.budget.is_spent():
                time.sleep(0.001)
            return []
        self.worker.solutions = idle
    team.Team.start = start_and_idle
"""
IDLE_LEADER = "leave_the_search_to_the_others()"


def queens_text(count, is_optimising=False):
    problem = Problem()
    xs = queens(problem, count)
    if not is_optimising:
        return problem.text()
    cost = problem.int_var(range(count**3))
    problem.post("int_lin_eq", [*range(1, count + 1), -1], [*xs, cost], 0)
    return problem.text("", f"maximize {cost}")


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] not in "ZX"
    except OSError:
        return False


def children_of(pid):
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            if int(path.read_text().rpartition(") ")[2].split()[1]) == pid:
                found.append(int(path.parent.name))
        except OSError:
            pass
    return found


def wait_for(condition):
    deadline = time.monotonic() + HANG_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Run:
    def __init__(self, process):
        self.process = process
        self.workers = []

    def await_workers(self, count):
        wait_for(lambda: len(children_of(self.process.pid)) == count)
        self.workers = children_of(self.process.pid)
        return self.workers

    def await_log(self, pattern):
        assert any(re.search(pattern, line) for line in self.process.stderr)

    def finish(self):
        """Returns the exit status and the output, once no known worker is left."""
        output = self.process.stdout.read()
        status = self.process.wait()
        wait_for(lambda: not any(map(is_alive, self.workers)))
        self.log = self.process.stderr.read()
        return status, output


@pytest.fixture(params=["fork", "spawn"])
def launch(request, fzn_executable, tmp_path):
    """Starts the solver in a process group of its own, with the model on standard input."""
    started = []

    def start(model, *flags, patch=None):
        environment = dict(os.environ)
        if patch is not None:
            (tmp_path / "sitecustomize.py").write_text(PRELUDE + patch)
            paths = [str(tmp_path), *filter(None, [environment.get("PYTHONPATH")])]
            environment["PYTHONPATH"] = os.pathsep.join(paths)
        process = subprocess.Popen(
            [fzn_executable, *["--spawn"] * (request.param == "spawn"), *flags, "-"],
            **dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE),
            text=True,
            env=environment,
            process_group=0,
        )
        timer = threading.Timer(HANG_SECONDS, process.kill)
        timer.start()
        started.append((Run(process), timer))
        process.stdin.write(model)
        process.stdin.close()
        return started[-1][0]

    start.method = request.param
    yield start
    for run, timer in started:
        timer.cancel()
        with run.process:
            run.process.kill()
        for pid in filter(is_alive, run.workers):
            os.kill(pid, signal.SIGKILL)


def figures_of(output):
    return {name: float(value) for name, value in re.findall(r"mzn-stat: (\w+)=(\S+)", output)}


def solutions_of(output):
    return output.split("----------\n")[:-1]


def test_small_model_starts_no_worker(fzn_pysolver):
    model = queens_text(5)
    result = fzn_pysolver("-p", "4", "-a", "-s", model=model)
    assert figures_of(result.stdout)["workers"] == 1
    assert result.stdout.startswith(fzn_pysolver("-a", model=model).stdout)


def test_followers_alone_prove_the_optimum_and_are_counted(launch, fzn_pysolver):
    model = queens_text(8, is_optimising=True)
    run = launch(model, "-p", "3", "-i", "-s", patch=IDLE_LEADER)
    status, output = run.finish()
    costs = [int(re.findall(r"\d+", text)[-1]) for text in solutions_of(output)]
    assert (status, run.log, COMPLETE in output) == (0, "", True)
    assert all(a < b for a, b in pairwise(costs))
    figures, alone = figures_of(output), figures_of(fzn_pysolver("-s", model=model).stdout)
    assert costs[-1] == figures["objectiveBound"] == alone["objective"]
    assert (figures["workers"], figures["variables"]) == (3, alone["variables"])
    assert figures["failures"] > 0


def test_leader_takes_in_nogoods(launch):
    watch = """
from fzn_solver.parallel import member
take_in = member.Member.take_in
def take_in_and_tell(self):
    take_in(self)
    if self.exchange.imported and os.getpid() == os.getpgrp():
        print("imported", file=sys.stderr, flush=True)
member.Member.take_in = take_in_and_tell
roles.LONGEST_NOGOOD = 1000
"""
    run = launch(market_split("minimize z"), "-p", "2", "-f", patch=watch)
    run.await_log("imported")
    run.process.terminate()
    assert run.finish()[0] == 0


@pytest.mark.parametrize(
    ("model", "flags", "expected"),
    [
        (
            "var 0.5..9.5: x :: output_var; var 1..9: n; var float: y; constraint int2float(n,y);"
            "constraint float_lin_le([2.0,-1.0],[x,y],0.0); solve maximize x;",
            ["--check-reasons"],
            r"x = 4\.(5|49999\d*);\n-+\n=+\n",
        ),
        (
            "var float: x; var float: y; constraint float_le(y,x); solve maximize x;",
            [],
            "=====UNBOUNDED=====\n",
        ),
        (
            "var set of 1..4: s :: output_var; var 0..4: n; constraint set_card(s,n);"
            "constraint set_subset(s,{1,3,4}); solve maximize n;",
            ["--no-learning"],
            r"s = \{1, 3, 4\};\n-+\n=+\n",
        ),
        (queens_text(3), ["--explain"], r"(?s)%.*int_lin_ne.*=====UNSATISFIABLE=====\n"),
        (queens_text(6), [], r"(\w+ = \d;\n){6}-+\n"),
    ],
    ids=["floats", "unbounded", "sets", "explain", "satisfy"],
)
def test_a_follower_can_give_any_kind_of_answer(launch, model, flags, expected):
    status, output = launch(model, "-p", "2", *flags, patch=IDLE_LEADER).finish()
    assert status == 0
    assert re.fullmatch(expected, output)


def test_a_followers_bound_closes_the_gap(launch):
    run = launch(market_split("minimize z"), "-p2", "--absolute-gap=1", patch=IDLE_LEADER)
    assert run.finish() == (0, FIRST)


COUNTING = "var 1..{}: z :: output_var;\nsolve satisfy;\n"
# The leader waits until a follower has a cube, and a follower says when it is well into one.
LISTING = """
from fzn_solver.parallel import division
roles.HEAD_START, division._LEAST_PATIENCE = 1, 600
solution, look = worker.Worker.solution, team.Team.look
count = 0
def counted(self):
    global count
    count += 1
    if count == 300 and os.getpid() != os.getpgrp():
        print("listing", os.getpid(), file=sys.stderr, flush=True)
        {then}
    return solution(self)
def dawdle(self):
    look(self)
    while self.links and not self._tasks.keys() - {{0}} and self._waiting:
        time.sleep(0.001)
        look(self)
worker.Worker.solution, team.Team.look = counted, dawdle
"""


def assert_each_once(output, count):
    assert sorted(solutions_of(output)) == sorted(f"z = {z + 1};\n" for z in range(count))
    assert output.endswith(COMPLETE)


def test_all_solutions_come_once(launch):
    run = launch(COUNTING.format(20_000), "-a", "-p", "3", patch=LISTING.format(then="pass"))
    assert_each_once(run.finish()[1], 20_000)
    assert "listing" in run.log


def test_all_solutions_survive_a_death_within_a_cube(launch):
    patch = LISTING.format(then="os.kill(os.getpid(), 9)")
    run = launch(COUNTING.format(20_000), "-a", "-p", "2", patch=patch)
    assert_each_once(run.finish()[1], 20_000)
    assert "warning: worker 1 has died" in run.log


def test_number_of_solutions(launch):
    run = launch(COUNTING.format(10**12), "-n", "9000", "-p", "3", patch=LISTING.format(then="0"))
    status, output = run.finish()
    assert (status, len(solutions_of(output)), len(set(solutions_of(output)))) == (0, 9000, 9000)
    assert "=====" not in output


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_signal_to_the_group_is_clean(launch, number):
    run = launch(market_split("minimize z"), "-p", "3", "-i")
    assert run.process.stdout.readline() == "z = 1;\n"
    run.await_workers(2)
    os.killpg(run.process.pid, number)
    assert (*run.finish(), run.log) == (0, "----------\n", "")


def test_time_limit_ends_everyone(launch):
    run = launch(market_split("minimize z"), "-p", "2", "-t", "500")
    assert run.finish() in [(0, FIRST), (0, "=====UNKNOWN=====\n")]
    assert run.log == ""


@pytest.mark.parametrize("stage", ["searching", "holding the GIL", "loading", "stopped"])
def test_no_worker_outlives_a_killed_parent(launch, stage):
    patches = {
        "holding the GIL": "follower._Racer.work = hold_the_gil",
        "loading": "follower.Worker = hold_the_gil",
    }
    if (stage, launch.method) in [("loading", "fork"), ("stopped", "spawn")]:
        pytest.skip("only a spawned worker loads, and only a forked one has the kernel's help")
    if stage == "stopped":
        patches[stage] = patches["holding the GIL"]
    run = launch(market_split("minimize z"), "-p", "3", patch=patches.get(stage))
    workers = run.await_workers(2)
    for _ in workers if stage in patches else ():
        run.await_log("stuck")
    for pid in workers if stage == "stopped" else ():
        os.kill(pid, signal.SIGSTOP)
    run.process.kill()
    assert run.finish()[0] == -signal.SIGKILL


def test_best_solution_outlives_its_finder(launch):
    run = launch(market_split("minimize z"), "-p", "2", "-v", patch=IDLE_LEADER)
    run.await_log(r"  1  [a-z]+")
    os.kill(*run.await_workers(1), signal.SIGKILL)
    run.await_log("warning: worker 1 has died")
    run.process.terminate()
    assert run.finish() == (0, FIRST)


@pytest.mark.unsanitized("their allocator reports a failed allocation as a fault")
@pytest.mark.parametrize("death", ["fail_to_allocate", "lambda _: bytes(2**62)"])
def test_worker_out_of_memory_is_a_warning(launch, death):
    run = launch(market_split("minimize z"), "-p", "2", patch=f"follower._Racer.work = {death}")
    run.await_log("warning: worker 1 has died")
    run.process.terminate()
    assert run.finish() in [(0, FIRST), (0, "=====UNKNOWN=====\n")]


def test_worker_that_never_reads_holds_nobody_up(launch, fzn_pysolver):
    model = queens_text(8, is_optimising=True) + "%" * 3_000_000  # more than a pipe holds
    patch = "follower.serve = follower.load_and_serve = lambda *_: time.sleep(600)"
    status, output = launch(model, "-p", "2", "-f", patch=patch).finish()
    assert (status, output.endswith(COMPLETE)) == (0, True)


def test_failed_check_in_a_worker_is_an_error(launch):
    patch = """
def doubt(self):
    raise worker.SolverError("a solution failed its check")
worker.Worker.solution = doubt
"""
    run = launch(queens_text(6), "-p", "2", patch=patch + IDLE_LEADER)
    assert run.finish() == (1, "=====ERROR=====\n")
    assert "internal error: in worker 1: a solution failed its check" in run.log


def test_search_goes_on_if_no_worker_can_be_started(launch):
    patch = """
def refuse():
    raise OSError(24, "Too many open files")
os.pipe = refuse
"""
    run = launch(COUNTING.format(50), "-a", "-p", "2", patch=patch)
    assert_each_once(run.finish()[1], 50)
    assert "warning: cannot start worker 1: Too many open files" in run.log


def test_minizinc_passes_the_flag_on(minizinc):
    result = minizinc("-p", "2", "-s", model="var 1..3: x; solve maximize x;")
    assert "mzn-stat: workers=" in result.stdout
