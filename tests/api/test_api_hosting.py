"""The solver as a guest in a process: signals, threads, workers and memory."""

import gc
import itertools
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from api_models import COUNTING, HANG_SECONDS, THREE, endless, queens, run_script, write
from harness.signals import USER_SIGNAL, exists

from fzn_solver import Result, solve, stream
from fzn_solver.api import signals
from fzn_solver.budget import collection
from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.constraints import registry
from fzn_solver.constraints.definition import VAR, Constraint
from fzn_solver.engine.engine import Engine
from fzn_solver.flatzinc.values import Outputs
from fzn_solver.parallel import messages, processes, roles, team
from fzn_solver.search import worker

pytestmark = pytest.mark.filterwarnings("error")  # even an exception that compiled code drops


@pytest.fixture(autouse=True)
def usual_ctrl_c():
    """A job in the background inherits a SIGINT that is ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.fixture
def children(monkeypatch):
    """The ids of the workers that get started, which happens at once."""
    ids = []
    fork, popen = getattr(os, "fork", None), subprocess.Popen
    monkeypatch.setattr(roles, "HEAD_START", 0)
    monkeypatch.setattr(os, "fork", lambda: ids.append(fork()) or ids[-1], raising=False)

    def spawn(*arguments, **options):
        child = popen(*arguments, **options)
        ids.append(child.pid)
        return child

    monkeypatch.setattr(subprocess, "Popen", spawn)
    return ids


def assert_gone(ids):
    assert ids
    assert not any(map(exists, ids))


def register(monkeypatch, meaning, post):
    """`probe(x)`, whose negation calls `meaning` from inside the engine."""
    constraint = Constraint("probe", (VAR,), meaning, post)
    monkeypatch.setitem(registry._forms, "probe", {1: registry.Form(constraint, registry.POSTED)})
    form = registry.Form(constraint, registry.REIFIED)
    monkeypatch.setitem(registry._forms, "probe_reif", {2: form})


@pytest.mark.parametrize("parallel", [1, 2])
def test_ctrl_c_during_search_keeps_the_best(tmp_path, children, parallel):
    solutions = stream(write(tmp_path, endless()), parallel=parallel)
    assert next(solutions) == {"z": 0}
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    timer = threading.Timer(0.05, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt) as caught:
        timer.start()
        next(solutions)
    timer.join()
    solutions.close()
    assert (solutions.status, solutions.result.solutions) == ("SATISFIED", [{"z": 0}])
    assert caught.type is KeyboardInterrupt
    if parallel > 1:
        assert_gone(children)


@pytest.mark.parametrize("kind", [KeyboardInterrupt, TimeoutError, SystemExit])
@pytest.mark.parametrize("moment", [1, 7, 40])
def test_a_signal_inside_a_propagator(tmp_path, monkeypatch, kind, moment):
    calls = itertools.count(1)

    def is_odd(x):
        if next(calls) == moment:
            signal.raise_signal(USER_SIGNAL)
        return x % 2 == 1

    def handler(*_):
        raise kind

    register(monkeypatch, is_odd, lambda p, x: None)
    path = write(tmp_path, COUNTING.replace("solve", "constraint probe_reif(z, false); solve"))
    before = signal.signal(USER_SIGNAL, handler)
    try:
        with pytest.raises(kind) as caught:
            solve(path, all_solutions=True)
    finally:
        assert signal.signal(USER_SIGNAL, before) is handler
    result = Result.of(caught.value)
    found = [each["z"] for each in result.solutions]
    assert found == list(range(2, 2 * len(found) + 1, 2))
    assert result.status == ("SATISFIED" if found else "UNKNOWN")
    assert len(found) == result.statistics["nSolutions"] >= moment // 8


def test_ctrl_c_in_the_body_of_the_loop(tmp_path):
    with pytest.raises(KeyboardInterrupt) as caught, stream(write(tmp_path, COUNTING)) as solutions:
        for _ in solutions:
            signal.raise_signal(signal.SIGINT)
    assert Result.of(caught.value).solutions == [{"z": 1}]


@pytest.mark.parametrize("moment", range(4))
def test_a_signal_while_the_handlers_are_swapped(tmp_path, monkeypatch, moment):
    swap, swaps = signals._signal.signal, itertools.count()

    def interrupted_swap(*arguments):
        if next(swaps) == moment:
            raise KeyboardInterrupt
        swap(*arguments)

    before = signal.signal(USER_SIGNAL, signal.default_int_handler)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(signals._signal, "signal", interrupted_swap)
        solve(write(tmp_path, THREE))
    assert signal.signal(USER_SIGNAL, before) is signal.default_int_handler


def test_ctrl_c_reaches_a_plugin_that_hangs(tmp_path):
    plugin = """\
import signal, time
from fzn_solver.plugins import predicate

@predicate
def good(x):
    signal.raise_signal(signal.SIGINT)
    time.sleep(1000)
"""
    path = write(tmp_path, THREE.replace("solve", "constraint good(x); solve"))
    with pytest.raises(KeyboardInterrupt) as caught:
        solve(path, plugin=write(tmp_path, plugin, "hangs.py"))
    assert Result.of(caught.value).status == "UNKNOWN"


@pytest.mark.posix("mkfifo")
def test_ctrl_c_while_waiting_for_input(tmp_path):
    os.mkfifo(path := tmp_path / "pipe.fzn")
    is_over = threading.Event()

    def interrupt():
        with open(path, "wb"):  # returns once the solver has opened it
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            is_over.wait(HANG_SECONDS)

    with ThreadPoolExecutor() as pool, pytest.raises(KeyboardInterrupt):
        writer = pool.submit(interrupt)
        try:
            solve(path)
        finally:
            was_waiting = not writer.done()
            is_over.set()
    assert was_waiting


@pytest.mark.parametrize("how", ["signal", "cancel"])
def test_loading_can_be_stopped(tmp_path, monkeypatch, how):
    posted = []

    def post(p, x):
        posted.append(x)
        solutions.cancel() if how == "cancel" else signal.raise_signal(signal.SIGINT)

    register(monkeypatch, lambda x: True, post)
    model = THREE.replace("solve", "constraint probe(x); constraint probe(2); solve")
    solutions = stream(write(tmp_path, model))
    if how == "cancel":
        assert list(solutions) == []
    else:
        with pytest.raises(KeyboardInterrupt):
            list(solutions)
    assert (len(posted), solutions.status) == (1, "UNKNOWN")


def test_the_time_limit_covers_reading(tmp_path):
    path = write(tmp_path, "".join(f"var bool: b{i};\n" for i in range(20_000)) + "a fault")
    assert solve(path, time_limit=-1).status == "UNKNOWN"


@pytest.mark.parametrize("how", ["cancel", "close"])
def test_another_thread_stops_a_stream(tmp_path, how):
    solutions = stream(write(tmp_path, endless()))
    assert next(solutions) == {"z": 0}
    timer = threading.Timer(0.05, getattr(solutions, how))
    timer.start()
    assert list(solutions) == []
    timer.join()
    assert (solutions.status, solutions.objective) == ("SATISFIED", 0)


@pytest.mark.parametrize("how", ["with", "drop"])
@pytest.mark.parametrize("spawn", [False, True])
def test_leaving_early_ends_the_workers(tmp_path, children, how, spawn):
    solutions = stream(write(tmp_path, COUNTING), all_solutions=True, parallel=3, spawn=spawn)
    next(solutions)
    if how == "with":
        with solutions:
            pass
        assert (solutions.status, solutions.statistics["workers"]) == ("SATISFIED", 3)
    else:
        del solutions
    assert_gone(children)
    assert not processes._parental


def wait_for(condition):
    deadline = time.monotonic() + HANG_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def await_a_follower(solutions):
    """Until one has found a solution."""
    deadline = time.monotonic() + HANG_SECONDS
    for _ in solutions:
        assert time.monotonic() < deadline
        if solutions._session._solver.finder[0]:
            return
    pytest.fail("the stream has ended")


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers in /proc")
@pytest.mark.parametrize("how", ["time", "cancel"])
@pytest.mark.parametrize("spawn", [False, True])
def test_the_workers_of_a_paused_stream_are_stopped(tmp_path, children, how, spawn):
    with stream(write(tmp_path, endless()), parallel=2, spawn=spawn) as solutions:
        next(solutions)
        if how == "cancel":
            solutions.cancel()
        else:
            solutions._session.budget.deadline = time.monotonic() + 0.05
        wait_for(lambda: not os.path.exists(f"/proc/{children[0]}"))
        assert (list(solutions), solutions.status) == ([], "SATISFIED")


@pytest.mark.parametrize("spawn", [False, True])
def test_a_stream_left_open_at_exit_is_silent(tmp_path, spawn):
    write(tmp_path, COUNTING)
    script = f"""
import fzn_solver.parallel.roles
fzn_solver.parallel.roles.HEAD_START = 0
solutions = fzn_solver.stream("model.fzn", all_solutions=True, parallel=2, spawn={spawn})
next(solutions)
print(solutions.statistics["workers"])
"""
    assert run_script(tmp_path, script) == "2\n"


def test_a_spawned_worker_takes_any_search_path(tmp_path, children, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, tmp_path, b"bytes", None])
    path = write(tmp_path, COUNTING)
    with stream(path, all_solutions=True, parallel=2, spawn=True) as solutions:
        await_a_follower(solutions)


READS_ITS_FILE = """\
import os
from fzn_solver.plugins import predicate

file = os.open(__file__, os.O_RDONLY)

@predicate(work_limit=1)
def good(z):
    return os.fstat(file).st_ino == os.stat(__file__).st_ino
"""


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.parametrize("has_plugin", [False, True])
def test_a_forked_worker_keeps_no_file_of_the_host(tmp_path, children, monkeypatch, has_plugin):
    import fcntl

    monkeypatch.setattr(processes, "can_fork", lambda: True)  # the test runner may have threads
    model = COUNTING.replace("solve", "constraint good(z); solve") if has_plugin else COUNTING
    plugin = write(tmp_path, READS_ITS_FILE, "reads.py") if has_plugin else None
    path = write(tmp_path, model)
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    with stream(path, all_solutions=True, parallel=2, plugin=plugin) as solutions:
        with open(path) as locked, open(writing, "w"):
            fcntl.flock(locked, fcntl.LOCK_EX)
            next(solutions)
        with open(path) as again, open(reading, "rb", 0) as pipe:
            fcntl.flock(again, fcntl.LOCK_EX | fcntl.LOCK_NB)
            assert pipe.read() == b""
        await_a_follower(solutions)


def test_our_own_thread_does_not_prevent_forking(tmp_path):
    write(tmp_path, COUNTING.replace("solve", "constraint good(z); solve"))
    write(tmp_path, READS_ITS_FILE, "reads.py")
    script = """
import sys, threading, fzn_solver
from fzn_solver.parallel import processes
with fzn_solver.stream("model.fzn", plugin="reads.py") as solutions:
    next(solutions)
    print(threading.active_count(), processes.can_fork() == (sys.platform == "linux"))
"""
    assert run_script(tmp_path, script) == "2 True\n"


def test_paths_mean_what_they_did_at_the_call(tmp_path, children, monkeypatch):
    write(tmp_path, COUNTING.replace("solve", "constraint good(z); solve"))
    write(tmp_path, READS_ITS_FILE, "reads.py")
    write(tmp_path, "z = 5;", "known.dzn")
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path)
    one = stream("model.fzn", plugin="reads.py", known_solution="known.dzn")
    many = stream("model.fzn", plugin="reads.py", all_solutions=True, parallel=2, spawn=True)
    os.chdir("elsewhere")
    if os.name == "posix":
        os.rmdir("../elsewhere")
    with one, many:
        assert list(one) == [{"z": 1}]
        await_a_follower(many)


@pytest.mark.parametrize("place", [(Outputs, "of"), (messages, "unpack")], ids=["ours", "theirs"])
def test_a_checked_solution_is_never_abandoned(tmp_path, children, monkeypatch, place):
    convert, converted = getattr(*place), []

    def stop_and_convert(*arguments):
        solutions.cancel()
        converted.append(arguments)
        checkpoint()
        return convert(*arguments)

    monkeypatch.setattr(*place, stop_and_convert)
    solutions = stream(write(tmp_path, COUNTING), all_solutions=True, parallel=2)
    assert len(list(solutions)) == solutions.statistics["nSolutions"] >= len(converted) > 0
    assert solutions.status == "SATISFIED"
    assert_gone(children)


@pytest.mark.parametrize("spawn", [False, True])
def test_an_abandoned_leader_passes_on_what_was_sent(tmp_path, children, monkeypatch, spawn):
    start = team.Team.start

    def start_and_give_up(self):
        start(self)
        wait_for(lambda: self.look() or self.arrivals)
        solutions.cancel()
        checkpoint()

    monkeypatch.setattr(team.Team, "start", start_and_give_up)
    solutions = stream(write(tmp_path, endless()), parallel=2, spawn=spawn)
    assert (list(solutions), solutions.status) == ([{"z": 0}], "SATISFIED")
    assert_gone(children)


@pytest.mark.parametrize("parallel", [1, 2])
def test_an_abandoned_check_leads_to_no_claim(tmp_path, children, monkeypatch, parallel):
    def give_up(_):
        solutions.cancel()
        checkpoint()
        time.sleep(HANG_SECONDS)  # only a follower gets here

    monkeypatch.setattr(worker.Worker, "solution", give_up)
    solutions = stream(write(tmp_path, THREE), all_solutions=True, parallel=parallel)
    assert (list(solutions), solutions.status) == ([], "UNKNOWN")


def test_a_closed_stream_holds_no_engine(tmp_path, monkeypatch):
    def engines():
        return [each for each in gc.get_objects() if type(each) is Engine]

    monkeypatch.setattr(collection, "_credit", 0.0)
    before = engines()  # those of other tests stay for as long as this list
    with stream(write(tmp_path, queens(8)), all_solutions=True, free_search=True) as solutions:
        next(solutions)
        assert len(engines()) > len(before)
    assert len(engines()) == len(before)


def test_interleaved_streams_find_what_they_would_alone(tmp_path):
    paths = [write(tmp_path, queens(n), f"{n}.fzn") for n in (7, 8, 8)]
    keywords = {"num_solutions": 40, "free_search": True, "random_seed": 3}
    together = zip(*[stream(path, **keywords) for path in paths], strict=True)
    alone = zip(*[solve(path, **keywords).solutions for path in paths], strict=True)
    assert list(together) == list(alone)


def test_threads_with_workers(tmp_path, children):
    path = write(tmp_path, queens(8))
    with ThreadPoolExecutor() as pool:
        for result in pool.map(lambda _: solve(path, all_solutions=True, parallel=2), range(3)):
            assert result.status == "ALL_SOLUTIONS"
            assert (
                len({tuple(each["q"]) for each in result.solutions}) == len(result.solutions) == 92
            )
    assert_gone(children)


def test_threads_in_a_new_process_leave_it_as_it_was(tmp_path):
    """They race for the first imports, and for the grammar, which words the syntax error."""
    write(tmp_path, queens(8))
    write(tmp_path, "solve :: " + "f(" * 40 + ";", "bad.fzn")
    script = """
import gc, os, random, signal, sys
from concurrent.futures import ThreadPoolExecutor
import fzn_solver

def state():
    handlers = [signal.getsignal(number) for number in signal.valid_signals()]
    collector = gc.isenabled(), gc.get_freeze_count(), gc.get_threshold()
    return handlers, collector, sys.getrecursionlimit(), random.getstate(), dict(os.environ)

def work(_):
    found = fzn_solver.solve("model.fzn", num_solutions=20, free_search=True).solutions
    try:
        fzn_solver.solve("bad.fzn")
    except fzn_solver.InputError as error:
        return str((found, error))

before = state()
sys.setswitchinterval(1e-5)
with ThreadPoolExecutor(6) as pool:
    outcomes = {*pool.map(work, range(6)), work(0)}
print(len(outcomes), state() == before)
"""
    assert run_script(tmp_path, script) == "1 True\n"


def test_the_host_may_use_highs_too(tmp_path):
    script = """
import highspy
from fzn_solver.lp.highs import MixedProgramme

def ours():
    programme = MixedProgramme([True], [({0: 2.0}, 7.0, False)], {0: 1.0})
    return programme.solve([(0, 9)], 0, 0, 60, lambda _: False).point == [3]

def theirs():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 3)
    highs.addVars(1, [0], [1])
    return highs.run() == highspy.HighsStatus.kOk

print(ours(), theirs(), ours(), theirs())
"""
    assert run_script(tmp_path, script) == "True True True True\n"
