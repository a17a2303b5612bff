"""`--memory-limit`, and memory that really runs out."""

import os
import re
import subprocess
import sys

import pytest
from harness.commands import run

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
unsanitized = pytest.mark.unsanitized("their allocator takes addresses and memory of its own")

MIB = 1 << 20
UNKNOWN = "=====UNKNOWN=====\n"
FIRST = "z = 1;\n----------\n"
# Solved at once with z = 1. With z = 0 it has to put 30 pigeons into 29 holes.
PIGEONS = "\n".join(
    [
        "var 0..1: z :: output_var;",
        *(f"var 1..30: x{i};" for i in range(30)),
        *(f"constraint int_lin_le([1,-1],[x{i},z],29);" for i in range(30)),
        *(f"constraint int_lin_ne([1,-1],[x{i},x{j}],0);" for i in range(30) for j in range(i)),
        "solve :: int_search([z],input_order,indomain_max,complete) minimize z;",
    ]
)
PLAIN = ["--no-presolve"]  # or else the pigeons are counted

# Runs the command, with a statement that is executed after the first solution.
PATCHED = """
import itertools, sys, time
from fzn_solver.solver import solver
from fzn_solver.cli import solve
from fzn_solver.budget import gauge
from fzn_solver.budget import limits
from fzn_solver.parallel import follower

kept = []

def grow_with_the_gil():
    kept.extend(map(bytearray, itertools.repeat(1 << 12, 1 << 18)))

def grow_beyond(mib):
    while gauge.resident_memory() < mib << 20:
        kept.append(bytearray(1 << 12))

def leave_addresses(mib):
    import resource
    size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (size + (mib << 20),) * 2)

def swallow(size):
    try:
        bytes(size)
    except MemoryError:
        pass

class Unraisable:
    def __del__(self):
        raise MemoryError

class Solver(solver.Solver):
    def solutions(self):
        solutions = super().solutions()
        yield next(solutions)
        {statement}
        yield from solutions

solver.Solver = Solver
{setup}
solve.main()
"""


@pytest.fixture
def patched(tmp_path):
    def solve(statement, *flags, setup=""):
        (tmp_path / "model.fzn").write_text(PIGEONS)
        script = PATCHED.format(statement=statement, setup=setup)
        return run([sys.executable, "-c", script, *PLAIN, *flags, tmp_path / "model.fzn"])

    return solve


def outcome(process):
    return process.returncode, process.stdout, process.stderr


def reached(limit):
    return f"fzn-pysolver: the memory limit of {limit} MiB is reached\n"


def statistics(output):
    assert output.endswith("%%%mzn-stat-end\n")
    return {name: float(value) for name, value in re.findall(r"mzn-stat: (\w+)=(.*)", output)}


def test_limit_that_is_passed_from_the_start(fzn_pysolver):
    model = "var 1..2: x; constraint int_lt(x, x); solve satisfy;"
    assert outcome(fzn_pysolver("--memory-limit", 1, model=model)) == (0, UNKNOWN, reached(1))


@pytest.mark.parametrize("limit", [0, 4000, 10**30])
def test_ample_limit_changes_nothing(fzn_pysolver, limit):
    done = fzn_pysolver(
        "--memory-limit", limit, model="var 1..2: z :: output_var; solve minimize z;"
    )
    assert outcome(done) == (0, FIRST + "==========\n", "")


@pytest.mark.parametrize("limit", ["-1", "1.5", "2G"])
def test_senseless_limit_is_refused(fzn_pysolver, limit):
    done = fzn_pysolver("--memory-limit", limit, model=PIGEONS)
    assert (done.returncode, done.stdout) == (1, "")
    assert re.search("memory.limit", done.stderr)


def test_limit_passes_through_minizinc(minizinc):
    done = minizinc("--memory-limit", 1, model="var 1..2: x;")
    assert (done.stdout, reached(1) in done.stderr) == (UNKNOWN, True)


@unsanitized
def test_limit_holds_while_reading(fzn_executable):
    command = [fzn_executable, "--memory-limit", "60", "-"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, bufsize=0, **pipes) as process:
        with pytest.raises(BrokenPipeError if os.name == "posix" else OSError):
            for _ in range(2000):
                process.stdin.write(b"\n" * MIB)
        output = process.stdout.read().decode(), process.stderr.read().decode()
    assert (process.returncode, *output) == (0, UNKNOWN, reached(60))


@unsanitized
@pytest.mark.parametrize("statement", ["grow_beyond(81)", "grow_with_the_gil()"])
@pytest.mark.parametrize("flags", [[], ["-i"]])
def test_limit_keeps_the_best_solution_and_statistics(patched, statement, flags):
    done = patched(statement, "--memory-limit", 80, "-s", *flags)
    assert (done.returncode, done.stderr) == (0, reached(80))
    assert done.stdout.partition("%")[0] == FIRST
    figures = statistics(done.stdout)
    assert (figures["nSolutions"], figures["objective"]) == (1, 1)
    assert figures["peakMem"] >= 80


@pytest.mark.posix("SIGTERM")
def test_statistics_outlive_a_search_that_does_not_stop(patched):
    statement = "import os; os.kill(os.getpid(), 15); all(itertools.repeat(True))"
    done = patched(statement, "-s")
    assert (done.returncode, done.stdout.partition("%")[0], done.stderr) == (0, FIRST, "")
    figures = statistics(done.stdout)
    assert list(figures) == ["nSolutions", "objective", "initTime", "solveTime", "peakMem"]
    assert (figures["nSolutions"], figures["objective"]) == (1, 1)


@unsanitized
@pytest.mark.skipif(sys.platform != "linux", reason="patches reach workers by fork")
def test_followers_go_before_the_leader(patched):
    setup = """
follower._Racer.work = lambda _: (grow_beyond(200), time.sleep(600))
complain = print
def print(message, **options):
    complain(message, **options)
    grow_beyond(151)
from fzn_solver.cli import command
command.print = print
"""
    warning = "worker 1 was ended to keep within the memory limit; the search goes on without it"
    messages = f"fzn-pysolver: warning: {warning}\n{reached(150)}"
    done = patched("pass", "--memory-limit", 150, "-p", 2, setup=setup)
    assert outcome(done) == (0, FIRST, messages)


@unsanitized
@on_linux
def test_search_stops_short_of_the_control_groups_limit(patched, tmp_path):
    """Others in the group hold most of it."""
    (tmp_path / "stat").write_text(f"inactive_anon 0\nanon {700 * MIB}\nshmem {90 * MIB}\n")
    group = f"limits.Group({800 * MIB}, {str(tmp_path / 'stat')!r}, ('anon', 'shmem'))"
    done = patched("grow_beyond(101)", setup=f"limits.tightest_group = lambda: {group}")
    message = "fzn-pysolver: out of memory: the control group's 800 MiB are nearly used up\n"
    assert outcome(done) == (0, FIRST, message)


@unsanitized
@pytest.mark.parametrize(
    "statement",
    [
        "swallow(2**62)",
        "Unraisable()",
        "leave_addresses(30); grow_with_the_gil()",
        "leave_addresses(5); import highspy",
        "leave_addresses(60); from fzn_solver.lp.highs import MixedProgramme;"
        " MixedProgramme([True], [], {})",
    ],
)
def test_failed_allocation_ends_the_search_wherever_it_falls(patched, statement):
    if "leave_addresses" in statement and sys.platform != "linux":
        pytest.skip("reads /proc")
    assert outcome(patched(statement)) == (0, FIRST, "fzn-pysolver: out of memory\n")


@unsanitized
@pytest.mark.parametrize("flags", [[], ["-f", "-p", "2"]])
@on_linux
def test_any_address_limit_gives_an_orderly_end(fzn_pysolver, flags):
    import resource

    probe = "import re; print(open('/proc/self/statm').read().split()[0])"
    least = int(run([sys.executable, "-c", probe]).stdout) * resource.getpagesize() + MIB
    for limit in range(least, least + 24 * MIB, 3 * MIB // 2):

        def restrict(limit=limit):
            resource.setrlimit(resource.RLIMIT_AS, (limit, limit))

        done = fzn_pysolver("-t", 300, *PLAIN, *flags, model=PIGEONS, preexec_fn=restrict)
        assert (done.returncode, done.stdout) in [(0, UNKNOWN), (0, FIRST)], done.stderr
        assert all(re.match("fzn-pysolver: .*memory", line) for line in done.stderr.splitlines())
        assert limit > least or "out of memory" in done.stderr
