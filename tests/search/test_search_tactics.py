"""Each tactic, given nearly all the time, still ends at the optimum that brute force finds."""

from collections import Counter
from itertools import pairwise, product

import pytest
from harness import Draw, Problem, scaled
from harness.models import random_model
from harness.solving import normalised, random_search, read, reporting

from fzn_solver.model.incidence import Incidence
from fzn_solver.options import Options
from fzn_solver.presolve.objective import unfold_objective
from fzn_solver.search import repertoire
from fzn_solver.search.lns import threshold_accepting
from fzn_solver.search.lns.keeping import KeptOrder
from fzn_solver.search.lns.scope import Scope
from fzn_solver.search.schedule import Schedule
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.search.worker import Worker

TACTICS = (Name.LNS, Name.THRESHOLD_ACCEPTING, Name.OLL, Name.OBJECTIVE_PROBING, Name.DOM_WDEG)


@pytest.fixture(autouse=True)
def without_waiting(monkeypatch):
    monkeypatch.setattr(repertoire, "_warm_up", lambda model: -1)
    monkeypatch.setattr(threshold_accepting, "_LEAST_STALL", -(10**9))


def optimise(text, tactic, seed=0, **options):
    """The objective values in order, and who found them."""
    worker = Worker(read(text), Options(free_search=True, random_seed=seed, **options), print)
    emphasis = worker.strategy.repertoire.emphasis
    emphasis |= dict.fromkeys(
        (*TACTICS, Name.LP_BRANCHING, Name.DIVING, Name.LOCAL_SEARCH, Name.PROBING), 0
    ) | {tactic: 20}
    if tactic == Name.DOM_WDEG:  # it must come before any solution
        emphasis |= {Name.MODEL: 0, Name.VSIDS: 0}
    engine = worker.space.engine
    worker.pause_when(lambda: engine.work() > 10**9)
    found = [(solution.objective, worker.strategy.finder) for solution in worker.solutions()]
    assert worker.strategy.exhausted
    return [value for value, _ in found], [finder for _, finder in found]


def with_cost(draw, xs, is_sum):
    """The goal, and the cost of a row."""
    problem = draw.problem
    terms = [(draw.choice((-7, -2, -1, 1, 1, 3, 20)), x) for x in xs] if is_sum else [(1, xs[0])]
    rows = problem.solutions()
    costs = [sum(a * row[x.index] for a, x in terms) for row in rows]
    text = problem.text(random_search(draw, xs), "minimize cost")
    line = f"constraint int_lin_eq({[a for a, _ in terms] + [-1]}, "
    line += f"[{', '.join(str(x) for _, x in terms)}, cost], 0);\n"
    at = text.index("constraint")
    return f"{text[:at]}var int: cost :: output_var;\n{line}{text[at:]}", sorted(costs)[:1]


@pytest.mark.parametrize("tactic", TACTICS)
def test_random_models(tactic):
    finders = Counter()
    for seed in range(scaled(25)):
        draw = Draw(f"{tactic}/{seed}")
        draw.is_wide = False
        text, best = with_cost(draw, random_model(draw), is_sum=tactic != Name.OBJECTIVE_PROBING)
        with reporting(text, seed):
            values, names = optimise(
                text, tactic, seed, check_reasons=True, no_presolve=not seed % 2
            )
            assert values[-1:] == best
            assert all(earlier > later for earlier, later in pairwise(values))
            finders.update(name.partition(" (")[0] for name in names)
    assert finders[tactic]


def project(draw, count):
    problem = draw.problem
    durations = [draw.randint(0, 3) for _ in range(count)]
    starts = [problem.int_var(range(7)) for _ in range(count)]
    problem.post("fzn_cumulative", starts, durations, [draw.randint(1, 2) for _ in starts], 3)
    problem.post("fzn_disjunctive", starts[:2], durations[:2])
    return starts


def tour(draw, count):
    successors = [draw.problem.int_var(range(1, count + 1)) for _ in range(count)]
    draw.problem.post("pysolver_circuit", successors, 1)
    return successors


@pytest.mark.parametrize(("build", "move"), [(project, "order"), (tour, "tour")])
def test_neighbourhoods_that_follow_a_global(build, move):
    finders = set()
    for seed in range(scaled(15)):
        draw = Draw(seed)
        text, best = with_cost(draw, build(draw, 4 if build is project else 5), is_sum=True)
        with reporting(text, seed):
            values, names = optimise(text, Name.LNS, seed, check_reasons=True)
            assert values[-1:] == best
            finders.update(names)
    assert any(move in finder for finder in finders)


def test_an_order_that_cannot_be_kept_proves_nothing():
    """After the first solution the root alone rules out a before b, which that order demands."""
    text = """var 0..3: a; var 0..3: b;
    solve :: seq_search([int_search([a], input_order, indomain_min),
                         int_search([b], input_order, indomain_max)]) maximize a;"""
    worker = Worker(read(text), Options(no_presolve=True), print)
    space, driver = worker.space, worker.strategy.driver
    a, b, three = space.variables.var(0), space.variables.var(1), space.poster.constant(3)
    order = KeptOrder([[(a, three, three, 3), (b, three, three, 3)]], space.search.switch())
    space.add_scaffold(order)
    assert next(worker.solutions()).objective == 0
    driver.return_to_root()
    assert driver.settle()
    scope = Scope([(0, a), (1, b)], Incidence(space.model), space.search.experience)
    scope.scatter(0)
    order.keep(space.search, scope)
    space.search.confine()
    assert driver.run(10) == Outcome.refuted
    assert not space.engine.failed


def test_cores_prove_what_branching_cannot():
    """Sixty separate choices: a nogood over the sum covers few of their combinations."""
    problem = Problem()
    xs = [problem.int_var(range(2)) for _ in range(180)]
    total = problem.int_var(range(400))
    for at in range(0, 180, 3):
        problem.post("int_lin_le", [-1] * 3, xs[at : at + 3], -1)
    problem.post("int_lin_eq", [1, 2, 2] * 60 + [-1], [*xs, total], 0)
    values, _ = optimise(problem.text("", f"minimize {total}"), Name.OLL, no_presolve=True)
    assert values[-1] == 60


@pytest.mark.parametrize("tactic", [Name.LNS, Name.VSIDS])
def test_tactics_on_a_model_with_sets_and_floats(tactic):
    """Weights in thirds keep the floats from being scaled to integers."""
    text = "var set of 1..6: s; var 0.0..99.0: slack; var float: gain;"
    text += "".join(f"var bool: b{i}; var 0..1: x{i}; var float: f{i};" for i in range(1, 7))
    for i in range(1, 7):
        text += f"constraint set_in_reif({i}, s, b{i}); constraint bool2int(b{i}, x{i});"
        text += f"constraint int2float(x{i}, f{i});"
    sizes, worth = [4 / 3, 7 / 3, 5, 2, 10 / 3, 1], [3.0, 4.5, 8.0, 2.5, 7.0, 1.0]
    fs = ", ".join(f"f{i}" for i in range(1, 7))
    text += f"constraint float_lin_eq({[*map(float, sizes), 1.0]}, [{fs}, slack], 9.0);"
    text += f"constraint float_lin_eq({[*worth, 1.2, -1.0]}, [{fs}, slack, gain], 0.0);"
    loads = [(dot(sizes, row), dot(worth, row)) for row in product((0, 1), repeat=6)]
    best = max(value + 1.2 * (9 - load) for load, value in loads if load <= 9 + 1e-9)
    for seed in range(5):
        values, _ = optimise(text + "solve maximize gain;", tactic, seed)
        assert values[-1] == pytest.approx(best)


def dot(weights, row):
    return sum(weight * taken for weight, taken in zip(weights, row, strict=True))


def test_a_seed_repeats_a_run():
    draw = Draw(3)
    text, _ = with_cost(draw, tour(draw, 6), is_sum=True)
    assert optimise(text, Name.THRESHOLD_ACCEPTING, 5) == optimise(
        text, Name.THRESHOLD_ACCEPTING, 5
    )


def test_the_objective_unfolds_through_sums():
    model = read("""var 0..9: a; var 0..9: b; var 0..9: c; var int: part :: is_defined_var;
    var int: total;
    constraint int_lin_eq([2, 3, -1], [a, b, part], 4);
    constraint int_lin_eq([1, -5, 1], [total, part, c], 7);
    solve maximize total;""")
    model = normalised(model)
    assert unfold_objective(model, Incidence(model)) == ({0: -10, 1: -15, 2: 1}, 13)


def test_time_goes_to_the_tactic_that_succeeds():
    schedule = Schedule({})
    for name in ("lucky", "unlucky"):
        tactic = Tactic(None)
        tactic.name = name
        schedule.add(tactic)
    work = Counter()
    for _ in range(1000):
        name = schedule.next().name
        schedule.charge(10**6, name == "lucky")
        work[name] += 1
    assert 8 * work["unlucky"] < work["lucky"] < 11 * work["unlucky"]
