"""The relaxation of the linear backbone."""

import random
from itertools import combinations

import pytest
from harness import scaled
from harness.solving import normalised, read, reporting

from fzn_solver.options import Options
from fzn_solver.search import repertoire
from fzn_solver.search.relaxation import lean
from fzn_solver.search.relaxation import repertoire as linear
from fzn_solver.search.relaxation.backbone import backbone
from fzn_solver.search.tactic import Name
from fzn_solver.search.worker import Worker

ONLY_LEAN = dict.fromkeys(Name.all() - {Name.VSIDS, Name.LEAN_RELAXATION}, 0)


@pytest.fixture(autouse=True)
def without_waiting(monkeypatch):
    monkeypatch.setattr(repertoire, "_warm_up", lambda model: -1)
    monkeypatch.setattr(linear, "RELAXATION_DELAY", 0)


def selection(costs, count, rivals):
    """The cheapest `count` items; rivals exclude each other in a way that gives no plain row."""
    xs = ", ".join(f"x{at}" for at in range(len(costs)))
    lines = [f"var 0..1: x{at};" for at in range(len(costs))] + ["var 0..9999: cost;"]
    lines += [f"constraint int_lin_eq({[*costs, -1]}, [{xs}, cost], 0);"]
    lines += [f"constraint int_lin_eq({[1] * len(costs)}, [{xs}], {count});"]
    lines += [f"constraint int_times(x{a}, x{b}, 0);" for a, b in rivals]
    return "\n".join([*lines, "solve minimize cost;"])


def optimise(text, emphasis, **options):
    worker = Worker(read(text), Options(free_search=True, **options), print)
    worker.strategy.repertoire.emphasis.update(emphasis)
    worker.pause_when(lambda: worker.space.search.conflicts > 5000)
    found = [solution.objective for solution in worker.solutions()]
    return found[-1:], worker


def test_the_backbone_is_what_the_objective_reaches_by_plain_rows_and_maxima():
    text = """var 0..9: x; var 0..9: y; var 0..9: z; var 0..9: m; var 0..99: cost; var bool: b;
        var 0..9: u; var 0..9: v;
        constraint int_lin_eq([2, 3, 1, -1], [x, y, m, cost], 0);
        constraint int_max(y, z, m);
        constraint int_lin_le_reif([1, -1], [z, u], 3, b);
        constraint int_lin_ne([1, -1], [x, v], 2);
        constraint int_lin_le([1, 2], [u, v], 12);
        constraint int_times(x, y, u);
        solve minimize cost;"""
    assert backbone(normalised(read(text)), [], 100) == [0, 1]
    assert backbone(normalised(read(text)), [], 5) == []  # one row has no cycle


def test_a_count_beside_the_objective_ends_a_proof():
    costs = random.Random(0).choices(range(50, 100), k=60)
    text = selection(costs, 25, [(at, at + 1) for at in range(0, 8, 2)])
    assert optimise(text, ONLY_LEAN)[1].strategy.exhausted
    assert not optimise(text, ONLY_LEAN | {Name.LEAN_RELAXATION: 0})[1].strategy.exhausted


def test_the_optimum_stays_while_it_goes_on_and_off(monkeypatch):
    monkeypatch.setattr(lean, "_TRIAL", 100)
    monkeypatch.setattr(lean, "_REST", 1)
    solves = 0
    for seed in range(scaled(30)):
        draw = random.Random(seed)
        costs = draw.choices(range(1, 30), k=12)
        rivals = draw.sample([*combinations(range(12), 2)], 8)
        feasible = [
            sum(costs[at] for at in chosen)
            for chosen in map(set, combinations(range(12), 5))
            if not any(chosen.issuperset(pair) for pair in rivals)
        ]
        with reporting(text := selection(costs, 5, rivals), seed):
            found, worker = optimise(text, ONLY_LEAN, check_reasons=True)
            assert (found, worker.strategy.exhausted) == (sorted(feasible)[:1], True)
        solves += worker.statistics().get("lpSolves", 0)
    assert solves > 30
