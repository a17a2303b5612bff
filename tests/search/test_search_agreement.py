"""On models too large for brute force, every mix of tactics ends where activity search does."""

from itertools import combinations

import pytest
from harness import Draw, scaled
from harness.solving import read, reporting

from fzn_solver.options import Options
from fzn_solver.search import repertoire
from fzn_solver.search.lns import threshold_accepting
from fzn_solver.search.relaxation import repertoire as linear
from fzn_solver.search.tactic import Name
from fzn_solver.search.worker import Worker

OTHERS = sorted(Name.all() - {Name.VSIDS})


def project(draw):
    problem = draw.problem
    durations = [draw.randint(1, 5) for _ in range(draw.randint(5, 8))]
    starts = [problem.int_var(range(draw.randint(0, 3), draw.randint(12, 22))) for _ in durations]
    problem.post("fzn_cumulative", starts, durations, [draw.randint(1, 3) for _ in starts], 4)
    problem.post("fzn_disjunctive", starts[:3], durations[:3])
    if draw.boolean():
        return [(draw.choice((1, 1, 2, -1)), x) for x in starts]
    end = problem.int_var(range(30))
    for start, duration in zip(starts, durations, strict=True):
        problem.post("int_lin_le", [1, -1], [start, end], -duration)
    return [(1, end)]


def knapsacks(draw):
    xs = [draw.problem.int_var(range(draw.randint(2, 3))) for _ in range(draw.randint(12, 18))]
    for _ in range(3):
        draw.problem.post("int_lin_le", [draw.randint(0, 9) for _ in xs], xs, draw.randint(15, 40))
    return [(-draw.randint(1, 12), x) for x in xs]


def independent_set(draw):
    xs = [draw.problem.int_var(range(2)) for _ in range(draw.randint(20, 36))]
    for pair in combinations(xs, 2):
        if draw.chance(0.15):
            draw.problem.post("int_lin_le", [1, 1], list(pair), 1)
    return [(-draw.choice((1, 1, 1, 3)), x) for x in xs]


def tour(draw):
    problem = draw.problem
    count = draw.randint(6, 9)
    successors = [problem.int_var(range(1, count + 1)) for _ in range(count)]
    problem.post("pysolver_circuit", successors, 1)
    legs = [problem.int_var(range(30)) for _ in successors]
    for successor, leg in zip(successors, legs, strict=True):
        problem.post("array_int_element", successor, [draw.randrange(30) for _ in legs], leg)
    return [(1, leg) for leg in legs]


def optimum(text, emphasis, **options):
    worker = Worker(read(text), Options(free_search=True, **options), print)
    worker.strategy.repertoire.emphasis.update(emphasis)
    worker.pause_when(lambda: worker.space.engine.work() > 10**10)
    found = list(worker.solutions())
    assert worker.strategy.exhausted
    return found[-1].objective if found else None


@pytest.mark.parametrize("build", [project, knapsacks, independent_set, tour])
def test_the_optimum_is_the_same(build, monkeypatch):
    monkeypatch.setattr(repertoire, "_warm_up", lambda model: -1)
    monkeypatch.setattr(threshold_accepting, "_LEAST_STALL", -(10**9))
    monkeypatch.setattr(linear, "RELAXATION_DELAY", 0)
    for seed in range(scaled(10)):
        draw = Draw(f"{build.__name__}/{seed}")
        weights, xs = zip(*build(draw), strict=True)
        cost = draw.problem.int_var(range(-500, 500))
        draw.problem.post("int_lin_eq", [*weights, -1], [*xs, cost], 0)
        text = draw.problem.text(
            f":: int_search({[*xs]}, first_fail, indomain_max)", f"minimize {cost}"
        )
        with reporting(text, seed):
            expected = optimum(text, dict.fromkeys(OTHERS, 0), no_presolve=True)
            emphasis = {name: draw.choice((0, 1, 30)) for name in OTHERS}
            assert optimum(text, emphasis, random_seed=seed) == expected, emphasis
