"""The routing tactic, on the same few problems in many spellings."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from harness.solving import read

from fzn_solver.options import Options
from fzn_solver.search.routing import repertoire
from fzn_solver.search.routing.discovery import discover
from fzn_solver.search.routing.suspicion import Suspicion
from fzn_solver.search.routing.tactic import Routing
from fzn_solver.search.worker import Worker

MODELS = Path(__file__).parent / "routes"
CUSTOMERS = 20
TURNS = 5

# The spellings of each problem, and the best objective that is known.
PROBLEMS = {
    "tsp": ("successor order cycle flat_index arcs table floats", 1765),
    "tsptw": ("predecessor position position_by_node", 2040),
    "makespan": ("predecessor position", 2514),
    "cvrp": (
        "packing symmetry end_times arcs flow three_index subcircuits padded separators",
        1991,
    ),
    "vrptw": ("successor implications arcs three_index packing zero zero_firsts", 2846),
    "precedences": ("successor position", 2142),
    "orienteering": ("subcircuit arcs padded", 413),
    "longest": ("route time", 623),
}
SPELLINGS = {
    f"{problem}_{spelling}": best
    for problem, (spellings, best) in PROBLEMS.items()
    for spelling in spellings.split()
}
FEATURES = {
    "mixed_fleet": "4 vehicles, 2 accumulating quantities",
    "rivals": "1 pair on one vehicle, 12 pairs kept apart",
    "pickups": "10 pairs on one vehicle, 10 precedences",
    "duration": "4 sums",
    "shifts": "4 sums",
    "vehicle_count": "4 vehicles",
    "early_windows": "1 accumulating quantity",
    "highest_vehicle": "2 accumulating quantities, 4 sums",
    "tardiness": "1 accumulating quantity",
}
REFEREED = "the routes lack part of the model, and are checked against it"


@pytest.fixture(scope="module")
def flatten(minizinc_executable, minizinc_environment):
    @cache
    def flattened(name, customers=CUSTOMERS):
        words = ["-c", "--solver", "pysolver", "--output-fzn-to-stdout", "--no-output-ozn"]
        command = [minizinc_executable, *words, MODELS / f"{name}.mzn", "-D", f"n={customers}"]
        return subprocess.check_output(command, env=minizinc_environment, text=True)

    return flattened


def worker_for(text):
    return Worker(read(text), Options(free_search=True), print)


def route(text, turns=TURNS):
    """The objectives of the checked solutions that the tactic alone finds, and its remarks."""
    worker = worker_for(text)
    driver, objectives, remarks = worker.strategy.driver, [], []
    driver.space.remark = remarks.append
    assert driver.settle()
    suspicion = Suspicion(driver.space)
    assert suspicion
    tactic = Routing(driver, suspicion)
    while tactic.is_ready() and turns > 0 and not driver.exhausted:
        if remarks:  # it rests for some turns after a first proposal that the engine refuses
            turns -= 1 if objectives else 0.25
        for _ in tactic.turn():
            driver.note_solution()
            objectives.append(worker.solution().objective)
        driver.return_to_root()
    return objectives, remarks


@pytest.mark.parametrize("name", SPELLINGS)
def test_each_spelling_is_understood_and_solved(flatten, name):
    objectives, remarks = route(flatten(name))
    assert len(remarks) == 1 and remarks[0].startswith(f"found a tour of {CUSTOMERS} customers")
    assert objectives[-1] == pytest.approx(SPELLINGS[name], rel=0.02)


@pytest.mark.parametrize("name", FEATURES)
def test_common_side_constraints_need_no_referee(flatten, name):
    objectives, remarks = route(flatten(name))
    assert objectives and len(remarks) == 1 and FEATURES[name] in remarks[0]


@pytest.mark.parametrize("name", ["strange_rules", "one_crane"])
def test_other_side_constraints_are_met_under_the_referee(flatten, name):
    objectives, remarks = route(flatten(name), turns=20)
    assert remarks[1:] == [REFEREED]
    assert objectives[-1] <= 1.25 * SPELLINGS["vrptw_successor"]


@pytest.mark.parametrize("name", ["cvrp_packing", "duration", "strange_rules"])
def test_the_optimum_is_the_same_without_the_tactic(flatten, monkeypatch, name):
    def optimum(delay):
        monkeypatch.setattr(repertoire, "DELAY", delay)
        worker = worker_for(flatten(name, 7))
        objectives = [solution.objective for solution in worker.solutions()]
        assert worker.strategy.exhausted
        return objectives[-1]

    assert optimum(0) == optimum(10**15)


def test_vehicles_that_differ_only_in_their_visits_share_their_legs(flatten):
    space = (driver := worker_for(flatten("vrptw_packing")).strategy.driver).space
    assert driver.settle()
    steps = discover(space, Suspicion(space), 1 << 40)
    with pytest.raises(StopIteration) as end:
        while True:
            next(steps)
    layout, problem = end.value.value
    assert layout.layers == 1 and len(problem.layers) == len(problem.sums) == 4


def test_a_run_is_repeatable(flatten):
    assert route(flatten("pickups"), turns=3) == route(flatten("pickups"), turns=3)


def test_a_permutation_that_is_no_tour_costs_no_import():
    names = [f"x{at}" for at in range(8)]
    text = "".join(f"var 1..8: {name};\n" for name in names)
    text += f"constraint fzn_all_different_int([{', '.join(names)}]);\nsolve maximize x0;\n"
    script = f"""
import sys
from harness.solving import read
from fzn_solver.options import Options
from fzn_solver.search.routing import repertoire
from fzn_solver.search.worker import Worker
repertoire.DELAY = 0
list(Worker(read({text!r}), Options(free_search=True), print).solutions())
print(*sorted(name.split(".")[-1] for name in sys.modules if ".routing." in name))
"""
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1])}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed.split() == ["clues", "repertoire", "suspicion"]
