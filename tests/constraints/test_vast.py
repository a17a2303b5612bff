"""How the largest models are posted: against brute force when small, and by its cost when large."""

import random

import pytest
from catalogue import entries
from harness import scaled
from harness.rounds import check_solutions
from harness.solving import read
from harness.vast import AS_IF_VAST

from fzn_solver.options import Options
from fzn_solver.search.worker import Worker

NAMES = (
    "all_different",
    "alldifferent",
    "circuit",
    "inverse",
    "int_element",
    "table",
    "bin_p",
    "fzn_global_c",
)
ENTRIES = [entry for entry in entries() if any(name in entry.name for name in NAMES)]


@pytest.fixture
def as_if_vast(monkeypatch):
    for (module, name), value in AS_IF_VAST.items():
        monkeypatch.setattr(module, name, value)


def first_solution(text, most_work):
    worker = Worker(read(text), Options(free_search=True), print)
    worker.pause_when(lambda: worker.space.engine.work() > most_work)
    assert next(worker.solutions(), None) is not None
    return worker.space


def model_of(size, domain, *calls, more=""):
    constraints = "".join(f"constraint {call};" for call in calls)
    return f"array [1..{size}] of var {domain}: x; {more} {constraints} solve satisfy;"


@pytest.mark.usefixtures("as_if_vast")
@pytest.mark.parametrize("entry", ENTRIES, ids=str)
def test_against_brute_force(entry):
    for turn in range(scaled(60)):
        check_solutions(entry, "posted", f"{entry}/vast/{turn}")


@pytest.mark.parametrize(
    "call",
    [
        "fzn_all_different_int(x)",
        "fzn_alldifferent_except(x, 0..0)",
        "pysolver_circuit(x, 1)",
        "pysolver_inverse(x, 1, y, 1)",
    ],
)
def test_a_permutation_takes_few_literals_and_no_conflict(call):
    text = model_of(2000, "1..2000", call, more="array [1..2000] of var 1..2000: y;")
    space = first_solution(text, 3_000_000)
    assert space.search.variable_count() < 20_000
    assert space.search.conflicts == 0


def test_as_many_bins_as_items_are_filled_by_first_fit():
    weights = random.Random(0).choices(range(20, 60), k=2000)
    space = first_solution(model_of(2000, "1..2000", f"fzn_bin_packing(100, x, {weights})"), 10**7)
    assert space.search.variable_count() < 20_000
    assert space.search.conflicts == 0


def test_too_many_for_their_values_need_no_search():
    worker = Worker(read(model_of(2000, "1..1999", "fzn_all_different_int(x)")), Options(), print)
    assert (list(worker.solutions()), worker.strategy.exhausted) == ([], True)
    assert worker.space.search.nodes == 0


def test_a_chain_in_any_order_takes_one_pass():
    links = [f"int_lt(x[{at}], x[{at + 1}])" for at in range(1, 3000)]
    random.Random(0).shuffle(links)
    assert first_solution(model_of(3000, "0..6000", *links), 10**8).engine.propagations < 50_000


def test_lookups_in_one_matrix_have_no_literal_for_each_cell():
    draw = random.Random(0)
    cells = [draw.randrange(8) for _ in range(24 * 24)]
    pairs = [draw.sample(range(1, 101), 2) for _ in range(1000)]
    calls = [
        f"pysolver_int_element2d(x[{a}], x[{b}], 1, 1, 24, cells, y[{at}])"
        for at, (a, b) in enumerate(pairs, 1)
    ]
    more = f"array [1..576] of int: cells = {cells}; array [1..1000] of var 0..7: y;"
    space = first_solution(model_of(100, "1..24", *calls, more=more), 10**8)
    assert space.search.variable_count() < 1000 * 576 // 4


@pytest.mark.parametrize(
    ("size", "domain", "call"),
    [
        (20_000, "0..2000", "array_int_maximum(y, x)"),
        (5000, "1..50", "fzn_nvalue(25, x)"),
    ],
    ids=["maximum", "nvalue"],
)
def test_a_filter_over_all_variables_does_not_run_at_each_decision(size, domain, call):
    first_solution(model_of(size, domain, call, more="var 500..2000: y;"), 60_000_000)
