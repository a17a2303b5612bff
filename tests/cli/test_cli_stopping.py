"""Time limits, signals, closed pipes and failures: what is printed, never how soon."""

import os
import signal
import subprocess
import sys
import threading

import pytest
from harness.models import market_split
from harness.signals import INTERRUPTIBLE, SIGNALS, send

HANG_SECONDS = 60
UNKNOWN = "=====UNKNOWN=====\n"
FIRST = "z = 1;\n----------\n"
COUNTING = """\
var 1..1000000000000: z :: output_var;
solve :: int_search([z],input_order,indomain_min,complete) satisfy;
"""

# Runs the command with a solver that finds some solutions and then executes a statement.
MISBEHAVING = """
import itertools, sys
from fzn_solver.solver import solver
from fzn_solver.verify import faults
from fzn_solver.cli import solve

def hold_the_gil():
    print("stuck", file=sys.stderr, flush=True)
    all(itertools.repeat(True))

def fail_to_allocate():
    import ctypes, fzn_solver._compiled as library
    ctypes.CDLL(library.__file__)._Znwm(ctypes.c_size_t(2**62))  # operator new

class Solver(solver.Solver):
    def solutions(self):
        yield from itertools.islice(super().solutions(), {count})
        {statement}

solver.Solver = Solver
solve.main()
"""


@pytest.fixture
def launch(fzn_executable, tmp_path):
    """Starts the solver, and kills it if it hangs or outlives the test."""
    started = []

    def start(model, *flags, after=None, then=None, stdout=subprocess.PIPE):
        command = [fzn_executable]
        if then:
            command = [sys.executable, "-c", MISBEHAVING.format(count=after, statement=then)]
        file = tmp_path / "model.fzn"
        file.write_text(model or "")
        process = subprocess.Popen(
            [*command, *flags, file if model else "-"],
            stdin=subprocess.PIPE,
            stdout=stdout,
            stderr=subprocess.PIPE,
            text=True,
            **INTERRUPTIBLE,
        )
        timer = threading.Timer(HANG_SECONDS, process.kill)
        timer.start()
        started.append((process, timer))
        return process

    yield start
    for process, timer in started:
        timer.cancel()
        with process:
            process.kill()


def await_log(process, text):
    assert any(text in line for line in process.stderr)


def outcome(process):
    output = process.stdout.read()
    return process.wait(), output


def assert_counts_from_one(output):
    count = output.count("z")
    assert count > 0
    assert output == "".join(f"z = {z};\n----------\n" for z in range(1, count + 1))


@pytest.mark.parametrize("limit", ["1", "300", "-5"])
def test_time_limit_without_a_solution(launch, limit):
    assert outcome(launch(market_split("satisfy"), "-t", limit)) == (0, UNKNOWN)


def test_time_limit_prints_the_best_solution(launch):
    process = launch(market_split("minimize z"), "-v", "-t", "1500")
    status, output = outcome(process)
    assert status == 0
    # A machine can be too slow to reach the solution, but one that was logged must be printed.
    assert output in ([FIRST] if "0  model" in process.stderr.read() else [FIRST, UNKNOWN])


def test_a_large_last_solution_is_announced_on_standard_error(launch):
    """An interrupted MiniZinc waits on that stream before it reads the solution."""
    ballast = f"array [1..30000] of var int: a :: output_array([1..30000]) = {[7] * 30000};\n"
    model = market_split("minimize z").replace("constraint", ballast + "constraint", 1)
    process = launch(model, after=1, then="hold_the_gil()")
    await_log(process, "stuck")
    send(process, signal.SIGINT)
    assert process.stderr.readline() == "\n"
    status, output = outcome(process)
    assert (status, output.count("7"), output[-11:]) == (0, 30000, "----------\n")


def test_time_limit_covers_reading(launch):
    assert outcome(launch(None, "-t", "200")) == (0, UNKNOWN)


@pytest.mark.parametrize("number", SIGNALS)
@pytest.mark.parametrize("flags", [["-v"], ["-v", "-i"]])
def test_signal_prints_the_best_solution_once(launch, number, flags):
    process = launch(market_split("minimize z"), *flags)
    await_log(process, "0  model")
    send(process, number)
    assert outcome(process) == (0, FIRST)


@pytest.mark.parametrize("number", SIGNALS)
@pytest.mark.parametrize(("count", "expected"), [(0, UNKNOWN), (1, FIRST)])
@pytest.mark.parametrize("flags", [[], ["-i"]])
def test_signal_while_the_solver_holds_the_gil(launch, number, count, expected, flags):
    process = launch(market_split("minimize z"), *flags, after=count, then="hold_the_gil()")
    await_log(process, "stuck")
    send(process, number)
    send(process, number)  # as `timeout` does: to the process and then to its group
    assert outcome(process) == (0, expected)


def test_time_limit_while_the_solver_holds_the_gil(launch):
    process = launch(COUNTING, "-t", "300", after=0, then="hold_the_gil()")
    assert outcome(process) == (0, UNKNOWN)


def test_solution_is_flushed_though_the_search_goes_quiet(launch):
    process = launch(COUNTING, "-a", after=1, then="hold_the_gil()")
    assert process.stdout.readline() + process.stdout.readline() == FIRST
    assert process.poll() is None


@pytest.mark.parametrize(
    "blocking", [True, pytest.param(False, marks=pytest.mark.posix("O_NONBLOCK"))]
)
def test_signal_neither_tears_nor_drops_a_solution(launch, blocking):
    reading, writing = os.pipe()
    if not blocking:
        os.set_blocking(writing, False)
    process = launch(COUNTING, "-a", stdout=writing)
    os.close(writing)
    with open(reading) as pipe:
        output = "".join(pipe.read(1) for _ in range(300_000))  # slower than the solver
        send(process)
        output += pipe.read()
    assert process.wait() == 0
    assert_counts_from_one(output)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells how full a pipe is")
def test_a_slow_reader_gets_the_best_solution_without_all_before_it(launch):
    """Each solution is longer than a pipe holds, and is one better than the last."""
    model = f"""var 1..30: z :: output_var;
    array [1..40000] of var int: wide :: output_array([1..40000]) = [{", ".join(["z"] * 40000)}];
    solve :: int_search([z], input_order, indomain_min, complete) maximize z;"""
    process = launch(model, "-i")
    output = ""
    while chunk := process.stdout.read(30_000):
        output += chunk
        threading.Event().wait(0.1)
    values = [line for line in output.splitlines() if line.startswith("z = ")]
    assert values[-1] == "z = 30;"
    assert len(values) == len(set(values)) == output.count("----------\n") < 30
    assert output.endswith("==========\n")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells what a pipe holds")
@pytest.mark.parametrize("flags", ["-f -i", "-f -a", "-i"])
def test_a_free_search_queues_no_solutions_for_a_reader_that_is_busy(launch, flags):
    model = """var 0..1: a; var 0..1: b; var 0..1: c; var 0..1: d; var 1..16: z :: output_var;
    constraint int_lin_eq([8, 4, 2, 1, -1], [a, b, c, d, z], -1);
    solve :: int_search([a, b, c, d], input_order, indomain_min, complete) maximize z;"""
    process = launch(model, "-s", *flags.split())
    process.wait(HANG_SECONDS)
    output = process.stdout.read()
    found = int(output.partition("nSolutions=")[2].split()[0])
    assert output.startswith(FIRST)
    assert "z = 16;\n----------\n==========\n" in output
    assert found > 2
    assert output.count("----------\n") == (2 if flags == "-f -i" else found)


@pytest.mark.posix("O_NONBLOCK")
def test_repeated_signals_end_a_process_whose_reader_is_stuck(launch):
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    os.write(writing, bytes(1 << 22))  # fills the pipe
    os.set_blocking(writing, True)
    process = launch(COUNTING, "-v", stdout=writing)
    await_log(process, "loaded")
    while process.poll() is None:
        send(process)
        threading.Event().wait(0.1)
    os.close(reading)
    os.close(writing)
    assert process.returncode == 128 + SIGNALS[-1]


def test_closed_pipe_ends_quietly(launch):
    process = launch(COUNTING, "-a")
    process.stdout.readline()
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 0)


def test_closed_standard_error_does_not_stop_the_search(launch):
    process = launch(None, "-v")
    process.stderr.close()
    process.stdin.write(COUNTING)
    process.stdin.close()
    assert outcome(process) == (0, FIRST)


@pytest.mark.parametrize(("count", "expected"), [(0, UNKNOWN), (1, FIRST)])
@pytest.mark.parametrize(
    "statement",
    [
        "raise MemoryError",
        pytest.param(
            "fail_to_allocate()",
            marks=[
                pytest.mark.skipif(sys.platform != "linux", reason="calls the C++ library"),
                pytest.mark.unsanitized("their allocator reports a failed allocation as a fault"),
            ],
        ),
    ],
)
def test_running_out_of_memory_keeps_the_best_solution(launch, statement, count, expected):
    process = launch(market_split("minimize z"), after=count, then=statement)
    assert outcome(process) == (0, expected)
    assert process.stderr.read() == "fzn-pysolver: out of memory\n"


@pytest.mark.parametrize("kind", ["faults.SolverError", "KeyError"])
@pytest.mark.parametrize(("count", "flags"), [(0, []), (1, []), (1, ["-i"])])
def test_internal_failure_ends_in_an_error_after_the_best_solution(launch, kind, count, flags):
    statement = f"raise {kind}('wrong reason')"
    process = launch(market_split("minimize z"), *flags, after=count, then=statement)
    assert outcome(process) == (1, FIRST * count + "=====ERROR=====\n")
    message = process.stderr.read()
    assert message.startswith("fzn-pysolver: internal error")
    assert "wrong reason" in message
