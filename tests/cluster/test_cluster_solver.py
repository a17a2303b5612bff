"""`--ray` on a real cluster. The tests that kill nodes come last, since a restart takes time."""

import ipaddress
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from harness import Problem
from harness.models import market_split, queens

from fzn_solver.api import Options, Solver
from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.parallel import roles
from fzn_solver.parallel.team import Team

HANG_SECONDS = 120
COUNTING = "var 1..1000: x :: output_var; var 1..20: y :: output_var; solve satisfy;"
PAIRS = 20_000
FIRST = "z = 1;\n----------\n"


def wait_for(condition):
    deadline = time.monotonic() + HANG_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def actors_on(*nodes):
    lines = {pid: line for node in nodes for pid, line in node.processes().items()}
    return [pid for pid, line in lines.items() if line.startswith("ray::Follower")]


def addresses_of(pids):
    """Both ends of their TCP and UDP sockets, apart from a listener's missing peer."""
    links = set()
    for descriptor in (each for pid in pids for each in Path(f"/proc/{pid}").glob("fd/*")):
        with suppress(OSError):
            links.add(os.readlink(descriptor))
    found = set()
    for table in Path("/proc/net").glob("[tu][cd]p*"):
        for row in map(str.split, table.read_text().splitlines()[1:]):
            if f"socket:[{row[9]}]" in links:
                for end in (row[1],) if row[2].endswith(":0000") else row[1:3]:
                    words = re.findall(".{8}", end.partition(":")[0])
                    packed = b"".join(int(word, 16).to_bytes(4, sys.byteorder) for word in words)
                    address = ipaddress.ip_address(packed)
                    found.add(getattr(address, "ipv4_mapped", None) or address)
    return found


def best_queens():
    problem = Problem()
    xs = queens(problem, 8)
    cost = problem.int_var(range(512))
    problem.post("int_lin_eq", [*range(1, 9), -1], [*xs, cost], 0)
    return problem.text("", f"maximize {cost}")


class Search:
    """In this process, so that a test can see who found what, and steer the leader."""

    def __init__(self, address, text, **options):
        self.warnings = []
        model = read_bytes(text.encode(), "model.fzn")
        self.solver = Solver(model, Options(ray=address, **options), self.warnings.append)
        self.team = self.solver._team

    def hold_until(self, condition):
        """Once it has started the gateway, the leader only listens until then."""

        def start():
            Team.start(self.team)
            self.team.tell = lambda: None
            wait_for(lambda: self.team.look() or condition())
            del self.team.tell

        self.team.start = start

    def have_spoken(self, count):
        return len(self.team._figures) == count

    def solutions(self):
        deadline = time.monotonic() + HANG_SECONDS
        return self.solver.solutions(lambda: time.monotonic() > deadline)

    def list_pairs(self, then=lambda: None):
        """The leader dawdles until each follower has found a solution; `then` comes next."""
        listed, silent = [], None
        for solution in self.solutions():
            silent = set(self.team._figures) if silent is None else silent
            listed.append((solution[0], solution[1]))
            if silent:
                silent.discard(self.solver.finder[0])
                time.sleep(0.001)
                if not silent:
                    then()
        assert not silent and self.solver.exhausted
        assert len(listed) == len(set(listed)) == PAIRS


@pytest.fixture(autouse=True)
def no_head_start(monkeypatch):
    monkeypatch.setattr(roles, "HEAD_START", 0)


@pytest.fixture
def nodes(ray_cluster):
    """The cluster, on which a test must leave no actor."""
    yield ray_cluster
    wait_for(lambda: not actors_on(ray_cluster.head, ray_cluster.second))


@pytest.fixture
def launch(nodes, fzn_executable):
    """Starts the command on a search that cannot finish, and returns once its actors exist."""
    started = []

    def start():
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        limit = str(HANG_SECONDS * 1000)
        command = [fzn_executable, "--ray", nodes.address, "-p", "3", "-t", limit, "-"]
        process = subprocess.Popen(command, text=True, start_new_session=True, **pipes)
        started.append(process)
        process.stdin.write(market_split("minimize z"))
        process.stdin.close()
        wait_for(lambda: len(actors_on(nodes.head, nodes.second)) == 2)
        return process

    yield start
    for process in started:
        with process:
            process.kill()


def test_followers_prove_the_optimum_on_loopback_alone(nodes):
    alone = Search("", best_queens())
    optimum = [solution.objective for solution in alone.solutions()][-1]
    search, addresses = Search(nodes.address, best_queens()), set()

    def is_settled():
        if search.have_spoken(4) and search.team.conclusion:
            addresses.update(addresses_of([*nodes.head.processes(), *nodes.second.processes()]))
        return addresses

    search.hold_until(is_settled)
    finders = {search.solver.finder[0] for _ in search.solutions()}
    assert finders and 0 not in finders
    assert search.solver.exhausted and search.solver.objective == optimum
    figures = search.solver.statistics()
    assert (figures["workers"], figures["clusterNodes"]) == (5, 2)  # one for each CPU, and 0
    assert all(address.is_loopback for address in addresses)


def test_both_nodes_list_while_other_actors_wait_for_a_cpu(nodes):
    plugin = b"from fzn_solver.plugins import predicate\n@predicate\ndef fine(x): return x > 0"
    text = "predicate fine(var int: x);" + COUNTING.replace("solve", "constraint fine(x); solve")
    plugins = (("on_no_disk.py", plugin),)
    search = Search(nodes.address, text, all_solutions=True, workers=8, plugins=plugins)
    search.hold_until(lambda: search.have_spoken(4))
    search.list_pairs()
    assert search.solver.statistics()["clusterNodes"] == 2
    assert "of 7 workers; the others wait" in search.warnings[0]


@pytest.mark.parametrize(
    "source, complaint",
    [
        ("__version__ = '0.0.1'", "it has pysolver 0.0.1+"),
        ("raise ModuleNotFoundError('fzn_solver')", "pysolver is not installed there"),
    ],
    ids=["other", "none"],
)
def test_node_without_this_pysolver_is_a_warning(nodes, request, source, complaint):
    package = nodes.overlay / "fzn_solver"
    package.mkdir()
    request.addfinalizer(lambda: shutil.rmtree(package))
    (package / "__init__.py").write_text(source)
    search = Search(nodes.address, COUNTING, all_solutions=True, workers=4)
    search.hold_until(lambda: search.team._figures and complaint in "".join(search.warnings))
    search.list_pairs()
    assert search.solver.statistics()["clusterNodes"] == 1


def test_actors_end_with_a_killed_leader(launch, nodes):
    launch().kill()
    wait_for(lambda: not actors_on(nodes.head, nodes.second))


def test_minizinc_passes_the_address_on(nodes, minizinc, minizinc_environment, monkeypatch):
    for name, text in nodes.settings.items():
        monkeypatch.setitem(minizinc_environment, name, text)
    result = minizinc("--ray", nodes.address, "-s", model="var 1..3: x; solve maximize x;")
    assert "x = 3;" in result.stdout and "mzn-stat: clusterNodes=" in result.stdout


def test_connection_is_shared_and_leaves_signals_alone(nodes):
    script = """
import signal, sys
from fzn_solver.parallel.cluster import connect
with connect(sys.argv[1]) as ray:
    with connect(sys.argv[1]):
        assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    assert ray.cluster_resources()["CPU"] == 4
assert not ray.is_initialized()
ray.init(sys.argv[1], logging_level="ERROR")
with connect(sys.argv[1]):
    pass
assert ray.is_initialized()
"""
    command = [sys.executable, "-c", script, nodes.address]
    assert subprocess.check_output(command, timeout=HANG_SECONDS) == b""


def test_refusal_by_the_cluster_is_a_warning(nodes, monkeypatch):
    monkeypatch.delenv("RAY_AUTH_TOKEN")
    monkeypatch.setenv("RAY_AUTH_MODE", "token")
    monkeypatch.setenv("HOME", nodes.folder)
    search = Search(nodes.address, COUNTING, all_solutions=True)
    search.hold_until(lambda: search.warnings)
    search.list_pairs()
    [warning] = search.warnings
    assert "token" in warning and warning.endswith("the search goes on without the cluster")


def test_count_is_exact_when_a_node_is_killed_mid_search(nodes):
    search = Search(nodes.address, COUNTING, all_solutions=True, workers=5)
    search.hold_until(lambda: search.have_spoken(4))
    search.list_pairs(then=nodes.second.kill)
    lost = [text for text in search.warnings if re.match(r"worker \d on .* is lost", text)]
    assert len(lost) == 2


def test_best_solution_outlives_the_cluster(launch, nodes):
    process = launch()
    nodes.kill()
    # The gateway may notice the head's death first, or that of its last actor.
    endings = "the search goes on without the cluster\n", "the search goes on here\n"
    assert any(line.endswith(endings) for line in process.stderr)
    assert process.poll() is None
    os.killpg(process.pid, signal.SIGINT)
    assert (process.stdout.read(), process.wait()) == (FIRST, 0)
