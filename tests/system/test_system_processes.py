"""What each system does in its own way, tested in the same way on all."""

import os
import signal
import subprocess
import threading
import time

import pytest
from harness.commands import HANG_SECONDS, run
from harness.models import market_split
from harness.signals import INTERRUPTIBLE, exists, send

from fzn_solver.budget import gauge
from fzn_solver.parallel.pipes import CAPACITY, PipeLink
from fzn_solver.system import host

FIRST = "z = 1;\n----------\n"
ONE = "var 1..1: z :: output_var; solve satisfy;"
# A follower says who it is and who its leader, and then executes a statement.
PLUGIN = """
import itertools, os, sys, time
from fzn_solver.plugins import predicate

@predicate
def anything(z):
    return True

leader = os.environ.setdefault("LEADER", str(os.getpid()))
if leader != str(os.getpid()):
    print("follower", os.getpid(), leader, file=sys.stderr, flush=True)
    {statement}
"""


@pytest.fixture
def launch(fzn_executable, tmp_path):
    """Returns the command and the ids of its follower and leader, once it has a solution."""
    started = []

    def start(statement, *flags):
        (tmp_path / "plugin.py").write_text(PLUGIN.format(statement=statement))
        (tmp_path / "model.fzn").write_text(market_split("minimize z"))
        words = ["-i", "-p", "2", "--spawn", "--plugin", "plugin.py", *flags, "model.fzn"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        process = subprocess.Popen([fzn_executable, *words], cwd=tmp_path, **pipes, **INTERRUPTIBLE)
        started.append((process, timer := threading.Timer(HANG_SECONDS, process.kill)))
        timer.start()
        assert process.stdout.readline() + process.stdout.readline() == FIRST
        return process, *map(int, process.stderr.readline().split()[1:])

    yield start
    for process, timer in started:
        timer.cancel()
        with process:
            process.kill()


def test_a_worker_that_holds_the_gil_ends_with_its_leader(launch):
    process, follower, leader = launch("all(itertools.repeat(True))")
    assert exists(follower)
    os.kill(leader, getattr(signal, "SIGKILL", 9))
    assert process.communicate(timeout=HANG_SECONDS) == ("", "")  # it shares standard error


def test_an_interrupt_is_for_the_leader_alone(launch):
    process, *_ = launch("time.sleep(1000)")
    send(process, signal.SIGINT)
    assert (*process.communicate(timeout=HANG_SECONDS), process.returncode) == ("", "", 0)


@pytest.mark.unsanitized("their allocator takes memory of its own")
def test_a_workers_memory_counts(launch):
    process, *_ = launch("kept = b'x' * (400 << 20); time.sleep(1000)", "--memory-limit", "300")
    assert "worker 1 was ended to keep within the memory limit" in process.stderr.readline()


@pytest.mark.unsanitized("their allocator keeps what is freed")
def test_resident_memory_is_not_the_peak():
    block = b"x" * (64 << 20)
    most = gauge.resident_memory()
    del block
    assert gauge.resident_memory() + (32 << 20) < most <= gauge.peak_memory() + (4 << 20)


def test_a_link_never_waits_and_changes_no_byte():
    (reading, its_writing), (its_reading, writing) = host.pipe(CAPACITY), host.pipe(CAPACITY)
    ours, theirs = PipeLink(reading, writing), PipeLink(its_reading, its_writing)
    message = (bytes(range(256)) * (CAPACITY // 64), "\r\n\n\x1a")
    assert theirs.receive() == []
    ours.send(message)
    assert ours.is_congested
    while not (arrived := theirs.receive()):
        ours.receive()
    assert arrived == [message]
    ours.send(("last",))
    ours.close()
    assert (theirs.receive(), theirs.is_closed) == ([("last",)], True)


def test_standard_input_is_read_to_its_end(fzn_executable):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([fzn_executable, "-"], bufsize=0, **pipes) as process:
        for _ in range(20):
            process.stdin.write(b"% the model is still to come\n" * 100)
            time.sleep(0.02)
        assert process.communicate(ONE.encode(), HANG_SECONDS)[0] == FIRST.encode()


def test_a_path_may_have_spaces_and_accents(fzn_pysolver, tmp_path):
    path = tmp_path / "a modèl, Δ.fzn"
    assert fzn_pysolver(path).stderr.startswith(f"{path}: cannot read it")
    path.write_text(ONE)
    assert fzn_pysolver(path).stdout == FIRST


@pytest.mark.skipif(host.IS_POSIX, reason="both work here")
def test_what_windows_lacks_is_named(fzn_pysolver, fzn_executable):
    assert "needs Linux or macOS" in fzn_pysolver("--ray", "auto", model=ONE).stderr
    assert "needs Linux or macOS" in run([fzn_executable.with_stem("pysolver"), "bench"]).stderr
