"""Limits on memory in the caller's process, and how the system's limits are found."""

import sys

import pytest
from harness.commands import run

import fzn_solver
from fzn_solver.api import Options, Solver
from fzn_solver.budget import gauge, limits
from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.solver import choice

COUNTDOWN = """\
var 1..1000000000000: z :: output_var;
solve :: int_search([z],input_order,indomain_min,complete) satisfy;
"""
BEST = """var 1..9: z :: output_var;
solve :: int_search([z],input_order,indomain_min,complete) maximize z;"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
unsanitized = pytest.mark.unsanitized("their allocator takes addresses and memory of its own")


@pytest.fixture
def write(tmp_path):
    def write(text, name="model.fzn"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_limit_that_is_passed_from_the_start(write):
    with pytest.warns(fzn_solver.SolverWarning, match="memory limit of 1 MiB"):
        result = fzn_solver.solve(write(BEST), memory_limit=1)
    assert (result.status, result.solutions) == ("UNKNOWN", [])


@on_linux
@unsanitized
def test_limit_ends_a_stream(write):
    limit = (gauge.resident_memory() >> 20) + 50
    stream = fzn_solver.stream(write(COUNTDOWN), all_solutions=True, memory_limit=limit)
    ballast = []
    with pytest.warns(fzn_solver.SolverWarning, match=f"memory limit of {limit} MiB"):
        for _ in stream:
            if gauge.resident_memory() >> 20 <= limit:
                ballast.append(b"x" * (10 << 20))
    assert (stream.status, len(stream.result.solutions)) == ("SATISFIED", 1)


@pytest.mark.parametrize("intermediate", [False, True])
def test_memory_error_keeps_the_best_solution(write, monkeypatch, intermediate):
    class Failing(choice.Solver):
        def solutions(self):
            yield next(super().solutions())
            raise MemoryError

    monkeypatch.setattr(choice, "Solver", Failing)
    with pytest.warns(fzn_solver.SolverWarning, match="out of memory"):
        stream = fzn_solver.stream(write(BEST), intermediate=intermediate)
        assert list(stream) == [{"z": 1}]
    assert stream.status == "SATISFIED"


@on_linux
@unsanitized
def test_host_survives_the_end_of_its_address_space(write):
    script = f"""
import resource, fzn_solver
solve = fzn_solver.solve
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + (70 << 20),) * 2)
result = solve({str(write(COUNTDOWN))!r}, all_solutions=True)
print(result.status, result.solutions[-1] == dict(z=len(result.solutions)))
"""
    done = run([sys.executable, "-c", script])
    assert (done.returncode, done.stdout) == (0, "SATISFIED True\n")
    assert "SolverWarning: out of memory: the address space's" in done.stderr


def test_fewer_nogoods_are_kept_under_a_tight_limit():
    def budget(limit):
        solver = Solver(read_bytes(BEST.encode(), "best"), Options(memory_limit=limit), print)
        return solver.search.learnts.byte_budget

    assert 0 < budget((gauge.resident_memory() >> 20) + 30) <= 8 << 20 < budget(0)


@pytest.mark.parametrize(
    ("membership", "files", "folder"),
    [
        ("0::/a/b\n", {"a/b/memory.max": "max", "a/memory.max": "500", "memory.max": "900"}, "/a"),
        ("0::/hidden/by/the/container\n", {"memory.max": "500"}, ""),
        ("4:cpu,memory:/a\n0::/\n", {"memory/a/memory.limit_in_bytes": "500"}, "/memory/a"),
    ],
)
def test_tightest_control_group_is_found(write, tmp_path, membership, files, folder):
    for name, limit in files.items():
        write(f"{limit}\n", name)
    group = limits.tightest_group(str(write(membership, "cgroup")), str(tmp_path))
    assert (group.limit, group.statistics) == (500, f"{tmp_path}{folder}/memory.stat")


def test_no_control_group_is_no_limit(tmp_path):
    assert limits.tightest_group(str(tmp_path / "absent")).limit == limits.UNLIMITED
