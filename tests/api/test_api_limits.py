"""Every phase looks at the limits. The tests count looks, so that none depends on a clock."""

import json
import os
import sys
from contextlib import suppress
from contextvars import Context
from importlib import import_module
from itertools import count
from pathlib import Path

import pytest
from harness.commands import run

import fzn_solver
from fzn_solver.api import Options, Solver
from fzn_solver.budget.budget import Budget
from fzn_solver.budget.checkpoints import Abandoned, current_budget
from fzn_solver.constraints.last_open import LastOpen
from fzn_solver.constraints.poster import Poster
from fzn_solver.engine.engine import Engine
from fzn_solver.flatzinc import json_document
from fzn_solver.flatzinc.json_source import JsonSource
from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.model.items import InputError

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.fixture
def large(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return import_module("large_models")


def under(budget, action):
    def act():
        current_budget.set(budget)
        return action()

    return Context().run(act)


def from_look(first):
    looks = count(1)
    return Budget().until(lambda: next(looks) >= first)


def read(text):
    return read_bytes(text.encode(), "large")


def load(model):
    return Solver(model, Options(), print)


@pytest.mark.parametrize(
    "name",
    [
        *[f"text/{name}" for name in ("array", "array_for_grammar", "string", "set", "integers")],
        *[f"json/{name}" for name in ("array", "ignored", "domain", "constraint")],
    ],
)
def test_one_long_item_can_be_abandoned(large, name):
    text = next(text for each, text, _ in large.phase_cases(100_000) if each == name)()
    with pytest.raises(Abandoned):
        under(from_look(40), lambda: read(text))


@pytest.mark.parametrize(
    "name", ["integers", "booleans", "unbounded", "floats", "sets", "shared_domain"]
)
def test_making_variables_can_be_abandoned(large, name):
    text = next(text for each, text, _ in large.phase_cases(50_000) if each == f"text/{name}")
    model = read(text())
    with pytest.raises(Abandoned):
        under(from_look(100), lambda: load(model))


@pytest.mark.parametrize("context", ["posted", "reified"])
@pytest.mark.parametrize(
    "name", ["pysolver_inverse", "pysolver_regular", "pysolver_soft_same", "fzn_partition_set"]
)
def test_posting_one_global_can_be_abandoned(large, name, context):
    cases = large.global_cases({"": (500, 500)})
    model = read(next(text for each, text, _ in cases if each == f"{name}//{context}")())
    with pytest.raises(Abandoned):
        under(from_look(100), lambda: load(model))


@pytest.mark.parametrize(
    "call",
    [
        "fzn_all_different_int(x) :: domain",
        "fzn_cumulative(starts, s, t, capacity)",
        "fzn_diffn(x, y, s, t)",
        "fzn_global_cardinality(x, cover, counts) :: domain",
        "fzn_sliding_sum(window, heavy, window, x) :: bounds",
        "pysolver_at_least_nvalue(v, x) :: domain",
        "pysolver_soft_all_different_var(x, v)",
    ],
)
def test_a_filter_that_gives_up_proves_nothing(large, call):
    model = read(large.model_of(call, 210, 210))
    halts = 0
    for look in (1, 2, 5, 13):
        solver = load(model)
        with suppress(Abandoned):  # a late look may be that of a tactic that reads the model
            assert not under(
                from_look(look),
                lambda solver=solver: list(solver.solutions(lambda: solver.engine.is_halted)),
            )
            assert solver.engine.is_halted
        assert not solver.found and not solver.exhausted
        halts += solver.engine.is_halted
    assert halts >= 2


def test_a_large_allocation_is_refused_before_it_is_made():
    asked, budget = [], Budget()
    budget.fits = asked.append
    with pytest.raises(Abandoned):
        under(budget, lambda: read("array [1..9000000] of var bool: b;"))
    assert max(asked) > 9_000_000 * 16


@on_linux
@pytest.mark.unsanitized("their allocator takes addresses and memory of its own")
def test_a_failed_allocation_is_a_memory_error():
    script = """
import resource
from fzn_solver.flatzinc.reader import read_bytes
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + (70 << 20),) * 2)
for count in (9_000_000, 9):
    try:
        model = read_bytes(b"array [1..%d] of var bool: b; solve satisfy;" % count, "")
        print(model.variable_count)
    except MemoryError:
        print("no memory")
"""
    done = run([sys.executable, "-c", script])
    assert (done.returncode, done.stdout) == (0, "no memory\n9\n")


def test_an_error_in_a_filter_is_no_conflict():
    def fail(_):
        raise MemoryError

    engine = Engine()
    poster = Poster(engine)
    poster.add(LastOpen([poster.new_var(1, 5)], fail))
    with pytest.raises(MemoryError):
        engine.propagate(1000)
    assert not engine.failed


@on_linux
def test_time_limit_holds_while_a_pipe_is_silent(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert fzn_solver.solve(tmp_path / "pipe", time_limit=50).status == "UNKNOWN"


@pytest.mark.parametrize("window", [8, 30, 64, 200])
def test_long_json_values_are_read_like_short_ones(monkeypatch, window):
    members = [1.5e10, -7, True, "é", "x", {"set": [[1, 3], [5, 9]]}, {"string": 'a,"b]'}, 3, 4]
    document = {
        "variables": {"x": {"type": "int", "domain": [[at, at] for at in range(0, 99, 2)]}},
        "constraints": [{"id": "c", "args": [members * 9, 1234567890123456789]}] * 2,
        "solve": {"method": "satisfy"},
    }
    data = json.dumps(document, ensure_ascii=False).encode()
    expected = JsonSource("", lambda: data).text()
    monkeypatch.setattr(json_document, "_WINDOW", window)
    assert JsonSource("", lambda: data).text() == expected
    with pytest.raises(InputError, match=rf":1:{data.index(b'-7') + 1}: JSON syntax error"):
        JsonSource("", lambda: data.replace(b"-7", b"no")).text()
