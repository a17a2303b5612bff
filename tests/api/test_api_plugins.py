"""A plugin that never returns is stopped, and what it makes of that is never believed."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from api_models import HANG_SECONDS, write
from harness.signals import USER_SIGNAL

from fzn_solver import PluginError, Result, SolverWarning, solve, stream
from fzn_solver.budget import gauge
from fzn_solver.parallel import roles

pytestmark = pytest.mark.filterwarnings("error")  # even an exception that compiled code drops

MODEL = """var 1..9: x :: output_var;
constraint good(x);
solve :: int_search([x], input_order, indomain_min, complete) maximize x;
"""
HEADER = """\
import builtins, itertools, signal, time
from fzn_solver.plugins import Failure, predicate

def spin():
    getattr(builtins, "on_hanging", int)()
    while True:
        try:
            sum(range(100))
        except Exception:
            pass

def then(outcome):
    try:
        spin()
    except BaseException:
        return outcome()
"""


def check(hang):
    return f"@predicate\ndef good(x):\n    return x < 3 or {hang}\n"


def late_filter(hang):
    return f"{check('True')}@good.filter\ndef prune(x):\n    return x.min < 3 or {hang}\n"


PLUGINS = {
    "import": "spin()",
    "check": check("spin()"),
    "check that says no": check("then(lambda: False)"),
    "check that raises": check("then(lambda: 1 / 0)"),
    "filter": late_filter("spin()"),
    "filter that fails": late_filter("then(lambda: False)"),
    "filter that prunes": late_filter("then(lambda: x.set_max(3, because=[]))"),
    "reason": late_filter("x.set_max(8, because=(spin() for _ in [0]))"),
}


@pytest.fixture
def files(tmp_path):
    def write_both(plugin, model=MODEL):
        return write(tmp_path, model), write(tmp_path, HEADER + plugin, "hangs.py")

    threads = set(threading.enumerate())  # one that an earlier test left may end meanwhile
    yield write_both
    assert set(threading.enumerate()) <= threads
    if hasattr(signal, "SIGURG"):
        assert signal.getsignal(signal.SIGURG) == signal.SIG_DFL


@pytest.fixture
def on_hanging(monkeypatch):
    return lambda action: monkeypatch.setattr("builtins.on_hanging", action, raising=False)


@pytest.mark.parametrize("place", PLUGINS)
@pytest.mark.parametrize("is_main", [True, False])
def test_cancel_keeps_the_solutions_and_claims_nothing(files, on_hanging, place, is_main):
    path, plugin = files(PLUGINS[place])
    solutions = stream(path, plugin=plugin)
    on_hanging(solutions.cancel)
    with ThreadPoolExecutor() as pool:
        found = list(solutions) if is_main else pool.submit(list, solutions).result(HANG_SECONDS)
    assert found == ([{"x": 1}, {"x": 2}] if place.startswith(("filter", "reason")) else [])
    assert solutions.status == ("SATISFIED" if found else "UNKNOWN")
    assert solutions.statistics.get("objectiveBound", 9) == 9


@pytest.mark.parametrize(
    ("text", "keywords"),
    [
        ("spin()", {}),
        pytest.param(check("time.sleep(1000)"), {}, marks=pytest.mark.posix("SIGURG")),
        (check("time.sleep(0.002) or False"), {}),
        (check("spin()"), {"parallel": 2}),
        (check("spin()"), {"parallel": 2, "spawn": True}),
    ],
    ids=["import", "asleep", "slow", "forked", "spawned"],
)
def test_the_time_limit(files, monkeypatch, text, keywords):
    monkeypatch.setattr(roles, "HEAD_START", 0)
    path, plugin = files(text, MODEL.replace("1..9", "1..9000"))
    assert solve(path, plugin=plugin, time_limit=150, **keywords).status in ("UNKNOWN", "SATISFIED")


def test_a_check_that_hangs_while_a_reason_is_checked(files, on_hanging):
    path, plugin = files(check("spin()") + "good.filter(lambda x: x.set_max(8))")
    solutions = stream(path, plugin=plugin, check_reasons=True)
    on_hanging(solutions.cancel)
    assert (list(solutions), solutions.status) == ([], "UNKNOWN")


@pytest.mark.unsanitized("their allocator takes memory of its own")
def test_the_memory_limit(files):
    hoard = "[(b'x' * 2**20, time.sleep(0.001)) for _ in range(2000)] and 1 / 0"
    path, plugin = files(late_filter(hoard))
    with pytest.warns(SolverWarning, match="memory limit"):
        result = solve(path, plugin=plugin, memory_limit=(gauge.resident_memory() >> 20) + 60)
    assert (result.status, result.solutions) == ("SATISFIED", [{"x": 2}])


def test_a_swallowed_signal_leads_to_no_claim(files, on_hanging):
    path, plugin = files(PLUGINS["check that says no"])
    on_hanging(lambda: signal.raise_signal(USER_SIGNAL))
    before = signal.signal(USER_SIGNAL, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt) as caught:
        solve(path, plugin=plugin)
    signal.signal(USER_SIGNAL, before)
    assert Result.of(caught.value).status == "UNKNOWN"


def test_a_plugin_that_hangs_on_import_does_not_hold_another_solve(files, on_hanging):
    path, plugin = files("spin()")
    first, is_hanging = stream(path, plugin=plugin), threading.Event()
    on_hanging(is_hanging.set)
    with ThreadPoolExecutor() as pool, first:
        pool.submit(list, first)
        is_hanging.wait(HANG_SECONDS)
        assert solve(path, plugin=plugin, time_limit=50).status == "UNKNOWN"


def test_an_import_that_is_under_way_may_finish(files, tmp_path, on_hanging):
    library = "import builtins, time\nbuiltins.on_hanging()\ntime.sleep(0.1)\nbuiltins.on_hanging()"
    write(tmp_path, library, "library.py")
    path, plugin = files("import library\nspin()")
    solutions, calls = stream(path, plugin=plugin), []
    on_hanging(lambda: calls.append(solutions.cancel()))
    assert (list(solutions), len(calls)) == ([], 3)


@pytest.mark.parametrize("aid", ["check_reasons", "known_solution"])
def test_a_wrong_filter_is_the_plugins_fault(files, tmp_path, aid):
    path, plugin = files(check("True") + "good.filter(lambda x: x.set_max(4, because=[]))")
    value = aid == "check_reasons" or write(tmp_path, "x = 9;", "known.dzn")
    with pytest.raises(PluginError, match=r"hangs\.py: .* the filter of `good`"):
        solve(path, plugin=plugin, **{aid: value})
