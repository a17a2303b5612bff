"""The search annotations are followed exactly."""

from itertools import islice

import pytest
from harness import Draw, Problem, scaled, solve
from harness.models import queens, random_model
from harness.solving import check_all_solutions, read, reporting

from fzn_solver.api import Options, Solver
from fzn_solver.search.branching import restarts
from fzn_solver.search.branching.labelling import VALUE_CHOICES
from fzn_solver.search.branching.selection import CRITERIA

# From a domain and a degree to a key, of which the least wins.
KEYS = {
    "input_order": lambda values, degree: 0,
    "first_fail": lambda values, degree: len(values),
    "anti_first_fail": lambda values, degree: -len(values),
    "smallest": lambda values, degree: values[0],
    "largest": lambda values, degree: -values[-1],
    "smallest_largest": lambda values, degree: values[-1],
    "largest_smallest": lambda values, degree: -values[0],
    "max_regret": lambda values, degree: values[0] - values[1],
    "occurrence": lambda values, degree: -degree,
    "most_constrained": lambda values, degree: (len(values), -degree),
}


def median(values):
    return values[(len(values) - 1) // 2]


def lower_half(values):
    return {value for value in values if 2 * value <= values[0] + values[-1]}


def first_interval(values):
    run = {value for rank, value in enumerate(values) if value == values[0] + rank}
    return run if len(run) < len(values) else lower_half(values)


# From a domain to the values that are tried first.
BRANCHES = {
    "indomain": lambda values: {values[0]},
    "indomain_min": lambda values: {values[0]},
    "indomain_max": lambda values: {values[-1]},
    "indomain_median": lambda values: {median(values)},
    "indomain_middle": lambda vs: {min(vs, key=lambda v: abs(2 * v - vs[0] - vs[-1]))},
    "indomain_split": lower_half,
    "indomain_reverse_split": lambda values: set(values) - lower_half(values),
    "indomain_interval": first_interval,
    "outdomain_min": lambda values: set(values[1:]),
    "outdomain_max": lambda values: set(values[:-1]),
    "outdomain_median": lambda values: set(values) - {median(values)},
}


def depth_first(domains, neighbours, key, branch):
    """The colourings of a graph in the order of a plain search; None for each failure."""
    candidates = [at for at, values in enumerate(domains) if len(values) > 1]
    if not candidates:
        yield tuple(values[0] for values in domains)
        return
    chosen = min(candidates, key=lambda at: key(domains[at], len(neighbours[at])))
    first = branch(domains[chosen])
    for is_first in (True, False):
        left = list(domains)
        left[chosen] = [value for value in domains[chosen] if (value in first) == is_first]
        changed = [chosen]
        for at in changed:
            for other in neighbours[at]:
                if len(left[at]) == 1 and left[at][0] in left[other]:
                    left[other] = [value for value in left[other] if value != left[at][0]]
                    changed.append(other)
        yield from depth_first(left, neighbours, key, branch) if all(left) else [None]


def colouring(draw, count):
    xs = [
        draw.problem.int_var([draw.randint(-5, -3), *draw.sample(range(-3, 4), 4), 3 + at % 3])
        for at in range(count)
    ]
    neighbours = [[] for _ in xs]
    for a, b in sorted({tuple(sorted(draw.sample(range(count), 2))) for _ in range(2 * count)}):
        draw.problem.post("int_ne", xs[a], xs[b])
        neighbours[a].append(b)
        neighbours[b].append(a)
    return xs, neighbours


@pytest.mark.parametrize("count", [6, 70])
@pytest.mark.parametrize("criterion", KEYS)
def test_solutions_come_in_the_order_of_a_plain_search(criterion, count):
    compared = 0
    for choice in BRANCHES:
        draw = Draw(f"{criterion}/{choice}")
        xs, neighbours = colouring(draw, count)
        walk = depth_first([x.values for x in xs], neighbours, KEYS[criterion], BRANCHES[choice])
        expected = [*islice(walk, 60), None]
        del expected[expected.index(None) :]  # after a failure, learning may change the order
        text = draw.problem.text(f":: int_search({xs}, {criterion}, {choice}, complete)")
        solver = Solver(read(text), Options(all_solutions=True), pytest.fail)
        found = islice(solver.solutions(lambda: False), len(expected))
        with reporting(text, choice):
            assert [tuple(solution[at] for at in range(count)) for solution in found] == expected
        compared += len(expected)
    assert compared > 200


@pytest.mark.parametrize("criterion", CRITERIA)
def test_every_choice_is_complete(criterion):
    for choice in VALUE_CHOICES:
        draw = Draw(f"{criterion}/{choice}")
        xs = random_model(draw)
        # Enough fixed variables bring in the tournament tree.
        xs += [draw.problem.int_var([0]) for _ in range(draw.choice((0, 50)))]
        text = draw.problem.text(f":: int_search({xs}, {criterion}, {choice}, complete)")
        with reporting(text, choice):
            assert check_all_solutions(draw.problem, text).warnings == []


@pytest.mark.parametrize(("choice", "best"), [("indomain_min", min), ("indomain_max", max)])
def test_learning_keeps_a_static_order(choice, best):
    for seed in range(scaled(40)):
        draw = Draw(seed)
        random_model(draw)
        order = draw.sample(draw.problem.variables, len(draw.problem.variables))
        phases = [
            f"{'bool' if x.is_bool else 'int'}_search([{x}], input_order, {choice}, complete)"
            for x in order
        ]
        text = draw.problem.text(f":: seq_search([{', '.join(phases)}])")
        expected = [[row[x.index] for x in order] for row in draw.problem.solutions()]
        with reporting(text, seed):
            found = [[row[x.index] for x in order] for row in solve(text).rows]
            assert found == ([best(expected)] if expected else [])


@pytest.mark.parametrize("learning", [False, True])
@pytest.mark.parametrize("bystanders", [0, 60])
def test_impact_chooses_what_prunes_most_though_nothing_fails(bystanders, learning):
    """Whichever of `weak` and `strong` is decided first becomes 0, and makes the other 1."""
    problem = Problem()
    weak, strong = problem.int_var(range(2)), problem.int_var(range(2))
    others = [problem.int_var(range(10)) for _ in range(3 + bystanders)]
    problem.post("int_lin_le", [-1, -1], [weak, strong], -1)
    for x in others[:3]:
        problem.post("int_lin_le", [1, -8], [x, strong], 1)
    for criterion, first in (("input_order", (0, 1)), ("impact", (1, 0))):
        search = f":: int_search({[weak, *others, strong]}, {criterion}, indomain_min)"
        run = solve(problem.text(search), learning=learning)
        assert run.rows[0][:2] == first
        assert run.solver.statistics()["failures"] == 0


def test_impact_follows_what_decisions_turn_out_to_do():
    """At its ends no variable prunes anything, but the middle value of `late` does."""
    problem = Problem()
    early, late, other = (problem.int_var(range(3)) for _ in range(3))
    outer, is_middle = problem.int_var(range(2)), problem.bool_var()
    problem.post("int_eq_reif", late, 1, is_middle)
    problem.post("int_ne_imp", other, 1, is_middle)
    phases = f"int_search([{outer}], input_order, indomain_min), "
    phases += f"int_search({[early, late, other]}, impact, indomain_median)"
    text = problem.text(f":: seq_search([{phases}])")
    rows = solve(text, all_solutions=True, learning=False).rows
    assert len(rows) == 48
    # The variable that is decided first changes last.
    assert {row[early.index] for row in rows[:8]} == {1}
    assert {row[late.index] for row in rows[24:30]} == {1}


def test_impact_chooses_among_sets(fzn_pysolver):
    model = """var set of 1..1: s :: output_var; var set of 1..1: t :: output_var;
    var set of 1..6: u; var bool: a; var bool: b; var 0..6: n;
    constraint set_in_reif(1, s, a); constraint set_in_reif(1, t, b);
    constraint bool_clause([], [a, b]);
    constraint set_card(u, n); constraint int_le_reif(n, 0, b);
    solve :: set_search([s, t, u], %s, indomain_min) satisfy;"""
    assert fzn_pysolver(model=model % "input_order").stdout.splitlines()[0] != "s = {};"
    assert fzn_pysolver(model=model % "impact").stdout.splitlines()[0] == "s = {};"


def test_the_seed_decides_a_random_search():
    text = "var 1..1000: x; solve :: int_search([x], input_order, indomain_random) satisfy;"
    firsts = [solve(text, seed=seed).rows[0] for seed in (1, 1, 2, 3, 4)]
    assert firsts[0] == firsts[1]
    assert len(set(firsts)) > 2


@pytest.mark.parametrize(
    "restart",
    ["none", "constant(2)", "linear(1)", "luby(1)", "geometric(1.5, 2)", "geometric(2, 1)"],
)
def test_restarts_lose_and_repeat_nothing(restart):
    problem = Problem()
    xs = queens(problem, 7)
    text = problem.text(f":: int_search({xs}, first_fail, indomain_random) :: restart_{restart}")
    run = solve(text, all_solutions=True)
    assert len(run.rows) == len(set(run.rows)) == 40
    assert (run.solver.statistics()["restarts"] > 0) == (restart != "none")
    assert run.warnings == []


@pytest.mark.parametrize(
    ("schedule", "lengths"),
    [
        (restarts.constant(3), [3, 3, 3]),
        (restarts.linear(3), [3, 6, 9]),
        (restarts.geometric(1.5, 4), [4, 6, 9]),
        (restarts.luby(2), [2, 2, 4, 2, 2, 4, 8, 2, 2, 4, 2, 2, 4, 8, 16]),
    ],
)
def test_restart_schedules(schedule, lengths):
    assert list(islice(schedule, len(lengths))) == lengths


@pytest.mark.parametrize(
    ("annotation", "name"),
    [
        ("mystery(1)", "mystery"),
        ("int_search([x], mystery, indomain_min, complete)", "mystery"),
        ("int_search([x], input_order, mystery, complete)", "mystery"),
        ("int_search([x])", "int_search"),
        ("restart_luby(0)", "restart_luby"),
    ],
)
def test_an_unknown_annotation_warns_once(annotation, name):
    search = f":: {annotation} :: seq_search([{annotation}])"
    run = solve(f"var 1..3: x :: output_var; solve {search} satisfy;", all_solutions=True)
    assert sorted(run.rows) == [(1,), (2,), (3,)]
    assert len(run.warnings) == 1
    assert f"`{name}`" in run.warnings[0]


def test_activity_search_takes_over_from_completion_after_a_conflict():
    # Deciding x value by value would never end; deciding `a` ends it at once.
    run = solve("""var 0..1000000000000: x; var 0..1000000000000: y;
        var bool: a :: var_is_introduced; var bool: b :: var_is_introduced;
        constraint int_le(x, y);
        constraint int_lin_le([1, -1], [y, x], 1);
        constraint int_lin_le_reif([1, -1], [x, y], -2, a);
        constraint int_lin_le_reif([1, -1], [y, x], -2, b);
        constraint bool_clause([a, b], []);
        solve satisfy;""")
    assert run.rows == []
    assert run.solver.exhausted
