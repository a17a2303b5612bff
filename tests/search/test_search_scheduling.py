"""Schedules are recognised however they are spelt, and what is foreseen of them is true."""

import subprocess
import sys
from itertools import permutations
from random import Random

import pytest
import shops
from harness.solving import read

from fzn_solver.options import Options
from fzn_solver.search.scheduling import repertoire
from fzn_solver.search.scheduling.annealing import Round
from fzn_solver.search.scheduling.census import Census
from fzn_solver.search.scheduling.graph import DisjunctiveGraph
from fzn_solver.search.scheduling.handover import Handover
from fzn_solver.search.scheduling.instance import Arc, Facility, Instance, Mode, Piece, Task, Use
from fzn_solver.search.scheduling.optimiser import Optimiser
from fzn_solver.search.scheduling.priorities import priority_rules
from fzn_solver.search.scheduling.problem import Problem
from fzn_solver.search.scheduling.reading.allowance import Allowance
from fzn_solver.search.scheduling.reading.evaluation import Evaluator
from fzn_solver.search.scheduling.reading.recognition import recognise
from fzn_solver.search.scheduling.reading.rules import ORIGIN, Difference, Rule
from fzn_solver.search.scheduling.reading.windows import apply_rule
from fzn_solver.search.scheduling.serial import JobList, SerialScheme
from fzn_solver.search.tactic import Name
from fzn_solver.search.worker import Worker

FOUND = {
    "job shop": "18 tasks, 18 precedences, 3 machines",
    "open shop": "18 tasks, 24 precedences, 9 machines",
    "flexible shop": "modes, 18 precedences, 3 machines, 1 costs",
    "parallel machines": "6 tasks, 18 modes, 6 precedences, 3 machines, 3 with set-up times",
    "project": "cumulative resources, 1 budgets",
}
SPELLINGS = [
    (family, spelling)
    for family in FOUND
    for spelling in shops.FAMILIES[family][1]
    if family != "open shop" or spelling == "pairs"
]
PLAINEST = {"flexible shop": "demands", "project": "element"}
UNREAD = ["same order", "distinct starts", "sum of starts"]


@pytest.fixture
def flatten(minizinc, tmp_path):
    def flatzinc(*case, **keywords):
        minizinc("-c", "-O-", "--fzn", "model.fzn", model=shops.model(*case, **keywords))
        return (tmp_path / "model.fzn").read_text("utf-8")

    return flatzinc


def worker_for(text, **options):
    return Worker(read(text), Options(free_search=True, **options), print)


def delivered(text):
    """What was found, once a schedule has proved to be a solution at the cost foreseen."""
    worker = worker_for(text)
    driver = worker.strategy.driver
    assert driver.settle()
    reading = recognise(driver.space, Census(driver.space.model))
    handover, optimiser = Handover(driver, reading), Optimiser(reading.instance, 1)
    for _ in range(4):
        optimiser.advance()
    assert not optimiser.best.violation
    assert driver.settle() and handover.complete(optimiser.best)
    assert (worker.solution().objective or 0) == optimiser.best.cost + reading.instance.base_cost
    return reading.instance.describe()


def solutions(worker, work=10**9):
    """The objective of each, and who found it."""
    worker.pause_when(lambda: worker.space.engine.work() > work)
    return [(solution.objective, worker.strategy.finder) for solution in worker.solutions()]


@pytest.mark.parametrize(("family", "spelling"), SPELLINGS)
def test_each_spelling_gives_the_same_problem(flatten, family, spelling):
    assert FOUND[family] in delivered(flatten(family, spelling, "makespan", 6, 3))


@pytest.mark.parametrize("goal", shops.GOALS)
def test_each_objective_is_foreseen(flatten, goal):
    found = delivered(flatten("job shop", "disjunctive", goal, 10, 3))
    assert ("costs" in found) == (goal != "any")


@pytest.mark.parametrize("side", [side for side in shops.SIDES if side not in UNREAD])
def test_these_side_constraints_are_read(flatten, side):
    family = shops.SIDES[side][0]
    delivered(flatten(family, PLAINEST.get(family, "disjunctive"), "makespan", 8, 4, side))


@pytest.mark.parametrize("side", ["pauses by machine", "maintenance"])
def test_a_pause_is_no_further_machine(flatten, side):
    assert " 4 machines" in delivered(flatten("flexible shop", "demands", "makespan", 8, 4, side))


@pytest.mark.parametrize("is_equation", [True, False])
def test_a_rule_that_no_start_meets_leaves_the_times_in_range(is_equation):
    mode = Mode({}, offsets={0: 0, 1: 5}, release=0, deadline=90)
    ends_by_zero = Rule((), (Difference(1, ORIGIN, {}, 0),), is_equation)
    apply_rule(Evaluator(None, None, [[mode]], Allowance(1)), 0, ends_by_zero)
    assert (mode.release, mode.deadline) == (0, 90 if is_equation else -1)


def test_a_curve_bends_above_a_loose_lower_bound(flatten):
    delivered(flatten("flexible shop", "ends", "conditional tardiness", 8, 4))


@pytest.mark.parametrize("side", UNREAD)
def test_the_engine_repairs_what_is_not_read(flatten, monkeypatch, side):
    family = shops.SIDES[side][0]
    text = flatten(family, PLAINEST.get(family, "disjunctive"), "makespan", 5, 3, side)
    alone = worker_for(text)
    alone.strategy.repertoire.emphasis[Name.SCHEDULING] = 0
    monkeypatch.setattr(repertoire, "DELAY", 0)
    found = solutions(worker_for(text, check_reasons=True))
    assert found[0][1] == Name.SCHEDULING
    assert found[-1][0] == solutions(alone)[-1][0]


def test_a_shop_beyond_the_engine_ends_near_its_load(flatten):
    text = flatten("flexible shop", "alternative", "makespan", 20, 6)
    worker = worker_for(text)
    driver = worker.strategy.driver
    assert driver.settle()
    tasks = recognise(driver.space, Census(driver.space.model)).instance.tasks
    load = sum(min(mode.span for mode in task.modes) for task in tasks) / 6
    assert solutions(worker, 60_000_000)[-1][0] < 1.06 * load


def test_jobs_are_ordered_by_their_due_dates_and_weights(flatten):
    driver = worker_for(flatten("job shop", "disjunctive", "tardiness", 20, 8)).strategy.driver
    assert driver.settle()
    instance = recognise(driver.space, Census(driver.space.model)).instance
    problem, modes = Problem(instance), [0] * len(instance.tasks)
    costs = [SerialScheme(problem, 0).construct(modes, x).cost for x in priority_rules(instance)]
    assert min(costs) < 0.8 * costs[0]
    plan = JobList(problem, 0)
    plan.load(modes, modes)
    best = Round(plan, 200, 30, 5_000_000, 1).advance(5_000_000)
    assert best.cost < 0.9 * min(costs)
    judge = SerialScheme(problem, 0)
    judge.load(best.modes, best.starts)
    assert judge.schedule() == best


def test_alternative_means_what_the_standard_says(minizinc):
    model = """include "globals.mzn";
    var opt -1..1: s; var -1..2: d; array[3..4] of var opt 0..1: o; array[3..4] of var 0..1: p;
    constraint {};"""
    texts = ["alternative(s, d, o, p)", "sum(x in o)(occurs(x)) = occurs(s) /\\ span(s, d, o, p)"]
    ours, standard = (minizinc("-a", model=model.format(text)).stdout for text in texts)
    assert set(ours.split("----------\n")) == set(standard.split("----------\n"))
    assert ours.count("----------") == 20


def test_span_means_what_it_says(minizinc):
    model = """include "globals.mzn";
    var -1..3: s; var -1..4: d; array[3..4] of var {} 0..1: o; array[3..4] of var 0..1: p;
    constraint span(s, d, o, p);"""
    counts = [minizinc("-a", model=model.format(opt)).stdout.count("-" * 10) for opt in ("", "opt")]
    assert counts == [16, 32]


def test_span_passes_over_tasks_that_are_known_to_be_absent(minizinc):
    model = """include "globals.mzn";
    var opt -1..1: s; var -1..2: d; var opt 0..1: o; array[1..2] of var 0..1: p;
    constraint span(s, d, [<>, o], p);"""
    assert minizinc("-a", model=model).stdout.count("-" * 10) == 12


def test_an_optional_span_starts_with_a_task_that_surely_occurs(minizinc):
    model = """include "globals.mzn";
    var opt -1..1: s; var 0..2: d; var 0..1: o; constraint span(s, d, [o], [1]);"""
    assert minizinc("-a", model=model).stdout.count("-" * 10) == 2


def one_resource(count, horizon, call, unit=1):
    random = Random(count)
    lengths = [unit * random.randint(1, 9) for _ in range(count)]
    demands = [random.randint(1, 4) for _ in range(count)]
    constraint = call.format(lengths=lengths, demands=demands)
    return f"array [1..{count}] of var 0..{horizon}: x; constraint {constraint}; solve satisfy;"


@pytest.mark.parametrize(
    "call",
    [
        "fzn_disjunctive(x, {lengths})",
        "fzn_cumulative(x, {lengths}, {demands}, 6)",
        "fzn_cumulatives(x, {lengths}, {demands}, [" + "1, 2, " * 999 + "1, 2], [4, 5], true, 1)",
    ],
    ids=["disjunctive", "cumulative", "cumulatives"],
)
def test_thousands_of_tasks_take_few_propagations(call):
    worker = worker_for(one_resource(2000, 20_000, call))
    assert solutions(worker) == [(None, Name.SCHEDULING)]
    assert worker.space.engine.propagations < 30


def test_times_that_could_overflow_are_left_to_the_engine(monkeypatch):
    monkeypatch.setattr(repertoire, "DELAY", 0)
    text = one_resource(5, 2**61, "fzn_disjunctive(x, {lengths})", unit=2**55)
    assert solutions(worker_for(text))[0][1] != Name.SCHEDULING


def test_a_resource_that_only_fixed_tasks_use_is_no_schedule(monkeypatch):
    monkeypatch.setattr(repertoire, "DELAY", 0)
    text = "var 0..9: x; constraint fzn_disjunctive([0, 4, x], [2, 2, 0]); solve satisfy;"
    assert solutions(worker_for(text))[0][1] != Name.SCHEDULING


def test_a_model_without_tasks_imports_only_the_census():
    script = """if True:
        import sys, fzn_solver
        from fzn_solver.flatzinc.reader import read_bytes
        from fzn_solver.options import Options
        from fzn_solver.search.worker import Worker
        text = b"array [1..200] of var 1..9: x; constraint fzn_increasing_int(x); solve satisfy;"
        list(Worker(read_bytes(text, "model.fzn"), Options(), print).solutions())
        print(*sorted(name.split(".")[3] for name in sys.modules if "search.scheduling." in name))
    """
    imported = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert imported.split() == ["census", "repertoire"]


def random_instance(random, count, has_cumulative):
    """Two machines with set-up times that break the triangle inequality, pauses and lags."""

    def mode():
        length, pause = random.randint(1, 6), random.randint(0, 30)
        uses = [Use(machine, 0, length) for machine in random.sample([0, 1], random.randint(1, 2))]
        uses += [Use(2, 0, length, random.randint(1, 3))] * has_cumulative
        return Mode({}, uses=uses, release=random.randint(0, 5), pauses=[(pause, pause + 3)])

    tasks = [Task([mode() for _ in range(random.randint(1, 2))]) for _ in range(count)]
    instance = Instance(tasks, [Facility(), Facility(), Facility(4, is_machine=False)])
    for number, machine in enumerate(instance.resources[:2]):
        claims = [(m, 0) for m in instance.modes() if number in [use.resource for use in m.uses]]
        machine.setups = {a: {b: random.choice((0, 1, 12)) for b in claims} for a in claims}
    for after in range(1, count):
        if random.random() < 0.5:
            instance.arcs.append(Arc(random.randrange(after), after, [[random.randint(0, 7)]]))
    instance.arcs += [Arc(at, count, [[m.span] for m in tasks[at].modes]) for at in range(count)]
    tasks.append(Task([Mode({}, release=0)], [[Piece(0, 0, 1)]]))
    return instance


def assert_feasible(instance, schedule):
    _, cost, numbers, starts = schedule
    modes = [task.modes[number] for task, number in zip(instance.tasks, numbers, strict=True)]
    placed = list(zip(modes, starts, strict=True))
    assert cost == max(start + mode.span for mode, start in placed[:-1])
    for mode, start in placed:
        assert start >= mode.release and not any(lo <= start <= hi for lo, hi in mode.pauses)
    for before, after, lags in instance.arcs:
        assert starts[before] + lags[numbers[before] % len(lags)][0] <= starts[after]
    for (one, start), (other, later) in permutations(placed, 2):
        for machine in instance.resources[:2]:
            if start <= later and (other, 0) in machine.setups.get((one, 0), ()):
                assert start + one.span + machine.setups[one, 0][other, 0] <= later
    for time in starts:
        running = [mode for mode, start in placed if start <= time < start + mode.span]
        assert sum(use.demand for mode in running for use in mode.uses if use.resource == 2) <= 4


@pytest.mark.parametrize("is_graph", [True, False], ids=["graph", "serial"])
def test_moves_keep_a_schedule_feasible(is_graph):
    for seed in range(30):
        instance = random_instance(Random(seed), 12, has_cumulative=not is_graph)
        problem, mirror = Problem(instance), SerialScheme(Problem(instance, is_mirrored=True), seed)
        plan = DisjunctiveGraph(problem, seed) if is_graph else SerialScheme(problem, seed, mirror)
        plan.load([0] * 13, list(range(13)))
        first = plan.schedule()
        annealing = Round(plan, 5, 0.5, 500_000, 1)
        while not annealing.is_over():
            best = annealing.advance(1)
            assert_feasible(instance, plan.schedule())
            assert_feasible(instance, best)
        assert best.cost < first.cost


def test_the_models_search_has_a_turn_before_a_schedule_is_read():
    text = one_resource(120, 20_000, "fzn_disjunctive(x, {lengths})")
    annotated = text.replace("solve ", "solve :: int_search(x, smallest, indomain_min, complete) ")
    assert solutions(worker_for(text)) == [(None, Name.SCHEDULING)]
    assert solutions(worker_for(annotated)) == [(None, Name.MODEL)]
