"""A search that `on_restart.mzn` scripts does as it is told, and claims only what it may."""

from itertools import pairwise

import pytest
from harness import Draw, Problem, scaled, solve
from harness.models import queens, random_model
from harness.solving import random_search, read, reporting

import fzn_solver
from fzn_solver.api import Options, Solver
from fzn_solver.model.items import InputError
from fzn_solver.search.scripted import restarting

START, UNKNOWN, UNSAT, SAT = range(1, 5)


class Scripting:
    """Adds a script to a problem. Its variables come after the problem's in a row of values."""

    def __init__(self, problem):
        self.problem = problem
        self.places = {}
        self._declarations, self._calls = [], []
        self.post("fzn_on_restart_status", self.var("1..5", "status"))

    def var(self, domain, name=None):
        name = name or f"helper{len(self.places)}"
        self.places[name] = len(self.problem.variables) + len(self.places)
        self._declarations.append(f"var {domain}: {name} :: var_is_introduced;")
        return name

    def post(self, name, *arguments):
        self._calls.append(f"constraint {name}({', '.join(map(str, arguments))});".replace("'", ""))

    def truth(self, name, *arguments):
        self.post(f"{name}_reif", *arguments, result := self.var("bool"))
        return result

    def copy(self, function, x, domain):
        kind = "bool" if domain == "bool" else "int"
        self.post(f"fzn_on_restart_{function}_{kind}", x, result := self.var(domain))
        return result

    def sol(self, x):
        return self.copy("sol", x, "bool" if x.is_bool else f"{min(x.values)}..{max(x.values)}")

    def implies(self, conditions, consequence):
        self.post("bool_clause", [consequence], conditions)

    def complete_if(self, *conditions):
        self.post("fzn_on_restart_complete", marker := self.var("bool"))
        self.implies(list(conditions), marker)

    def text(self, search="", goal="satisfy"):
        lines = self.problem.text().splitlines()[:-1]
        return "\n".join([*lines, *self._declarations, *self._calls, f"solve {search} {goal};"])


def random_options(draw):
    return {"presolve": draw.boolean(), "free_search": draw.boolean(), "seed": draw.randrange(99)}


def integers_of(draw):
    random_model(draw)
    return [x for x in draw.problem.variables if not x.is_bool]


@pytest.fixture(params=[False, True], ids=["patient", "eager"])
def refuter(request, monkeypatch):
    if request.param:
        monkeypatch.setattr(restarting, "_WARM_UP", -(10**9))


def test_neighbourhoods_are_obeyed_and_the_optimum_is_true(refuter):
    steps = 0
    for seed in range(scaled(60)):
        draw = Draw(seed)
        objective = draw.choice(integers_of(draw))
        xs, script = list(draw.problem.variables), Scripting(draw.problem)
        has_begun, kept = script.truth("int_ne", "status", START), {}
        for x in xs:
            script.post("fzn_on_restart_uniform_int", 1, 4, die := script.var("1..4"))
            kept[x] = die, script.sol(x)
            is_same = script.truth("bool_eq" if x.is_bool else "int_eq", x, kept[x][1])
            script.implies([has_begun, script.truth("int_eq", die, 1)], is_same)
        text = script.text(random_search(draw, xs), f"maximize {objective}")
        with reporting(text, seed):
            run = solve(text, **random_options(draw))
            solutions, at = draw.problem.solutions(), objective.index
            assert {row[: len(xs)] for row in run.rows} <= set(solutions)
            assert run.solver.exhausted
            assert run.solver.objective == max((row[at] for row in solutions), default=None)
            for before, after in pairwise(run.rows):
                assert after[script.places["status"]] != START
                for x, (die, previous) in kept.items():
                    assert after[script.places[previous]] == before[x.index]
                    assert after[script.places[die]] != 1 or after[x.index] == before[x.index]
                steps += 1
    assert steps > 20


def test_a_script_that_keeps_too_much_claims_only_a_true_optimum(refuter):
    claims = set()
    for seed in range(scaled(60)):
        draw = Draw(seed)
        objective, x = draw.choices(integers_of(draw), k=2)
        script = Scripting(draw.problem)
        is_same = script.truth("int_eq", x, script.sol(x))
        script.implies([script.truth("int_ne", "status", START)], is_same)
        text = script.text("", f"maximize {objective}")
        with reporting(text, seed):
            run, solutions = solve(text, **random_options(draw)), draw.problem.solutions()
            near = [row for row in solutions if row[x.index] == run.rows[0][x.index]]
            best, local = (
                max((row[objective.index] for row in rows), default=None)
                for rows in (solutions, near)
            )
            assert run.solver.objective == local
            assert run.solver.exhausted == (best == local) == (not run.warnings)
            claims.add(run.solver.exhausted)
    assert claims == {False, True}


def test_a_lexicographic_script_ends_at_the_least_solution(refuter):
    for seed in range(scaled(60)):
        draw = Draw(seed)
        order = draw.sample(xs := integers_of(draw), min(3, len(xs)))
        if not all(x.is_visible for x in order):
            continue
        script, stages = Scripting(draw.problem), f"0..{len(order) + 1}"
        stage = script.var(stages)
        last = script.copy("last_val", stage, stages)
        for status, step in ((START, 0), (UNKNOWN, 0), (SAT, 0), (UNSAT, 1)):
            follows = script.truth("int_lin_eq", [1, -1], [stage, last], step)
            script.implies([script.truth("int_eq", "status", status)], follows)
        has_begun = script.truth("int_ne", "status", START)
        for at, x in enumerate(order):
            best = script.sol(x)
            is_now, is_past = script.truth("int_eq", stage, at), script.truth("int_lt", at, stage)
            script.implies([has_begun, is_now], script.truth("int_lt", x, best))
            script.implies([is_past], script.truth("int_eq", x, best))
        script.complete_if(script.truth("int_le", len(order), stage))
        text = script.text()
        with reporting(text, seed):
            run = solve(text, all_solutions=True, **random_options(draw))
            found = [[row[x.index] for x in order] for row in run.rows]
            every = [[row[x.index] for x in order] for row in draw.problem.solutions()]
            assert found[-1:] == sorted(every)[:1]
            assert all(a > b for a, b in pairwise(found))
            assert run.solver.exhausted


def test_a_list_has_no_repeats_and_is_called_whole_only_if_it_is(refuter):
    for seed in range(scaled(40)):
        draw = Draw(seed)
        x, problem = draw.choice(integers_of(draw)), draw.problem
        script = Scripting(problem)
        script.post("fzn_on_restart_uniform_int", 1, len(x.values), die := script.var("1..99"))
        script.post("array_int_element", die, list(x.values), x)
        text = script.text(random_search(draw, problem.variables))
        with reporting(text, seed):
            run = solve(text, all_solutions=True, **random_options(draw))
            assert sorted(problem.shown(run.rows)) == sorted({*problem.shown(problem.solutions())})
            assert run.solver.exhausted


def test_a_counter_sees_every_restart_whatever_has_been_learnt():
    """Turn i allows only x = values[i], which the bound on x refutes for good."""
    for seed in range(scaled(30)):
        draw = Draw(seed)
        values = draw.choices(range(10), k=8)
        x = draw.problem.int_var(range(12))
        script = Scripting(draw.problem)
        turn = script.var("0..9")
        script.post("int_plus", script.copy("last_val", turn, "0..9"), 1, turn)
        for at, value in enumerate(values, 1):
            script.implies([script.truth("int_eq", turn, at)], script.truth("int_eq", x, value))
        script.complete_if(script.truth("int_eq", turn, 9))
        run = solve(script.text("", f"maximize {x}"), **random_options(draw))
        records = [v for at, v in enumerate(values) if v > max(values[:at], default=-1)]
        assert [row[0] for row in run.rows] == records
        assert run.solver.exhausted


def test_the_status_tells_how_the_last_restart_ended():
    problem = Problem()
    xs = queens(problem, 8)
    script = Scripting(problem)
    search = f":: int_search({xs}, input_order, indomain_min)"
    for restarts, status in (("", START), (":: restart_constant(1)", UNKNOWN)):
        assert solve(script.text(search + restarts)).rows[0][8] == status
    script.implies([script.truth("int_eq", "status", START)], script.truth("int_eq", *xs[:2]))
    assert solve(script.text(search)).rows[0][8] == UNSAT


def test_last_val_remembers_a_branch_that_failed():
    run = solve("""var 1..9: x; var 1..9: last; var 1..5: status; var bool: is_first;
        var bool: a; var bool: b; var bool: is_high;
        constraint fzn_on_restart_status(status); constraint int_eq_reif(status, 1, is_first);
        constraint fzn_on_restart_last_val_int(x, last);
        constraint bool_clause([a, b], [is_first]); constraint bool_clause([a], [b, is_first]);
        constraint bool_clause([b], [a, is_first]); constraint bool_clause([], [a, b, is_first]);
        solve :: seq_search([int_search([x], input_order, indomain_median),
            bool_search([a], input_order, indomain_max)]) satisfy;""")
    assert run.rows[0][1:3] == (5, UNSAT)


@pytest.mark.parametrize("free_search", [False, True])
@pytest.mark.parametrize("presolve", [False, True])
def test_complete_counts_only_in_a_solution_that_forces_it(presolve, free_search):
    """The bound x >= 5 implies the marker before 5 is found, and the search sets it needlessly."""
    text = """var 1..9: x; var bool: is_high :: var_is_introduced; var bool: marker;
        constraint int_le_reif(5, x, is_high); constraint bool_clause([marker], [is_high]);
        constraint fzn_on_restart_complete(marker);
        solve :: seq_search([bool_search([marker], input_order, indomain_max),
            int_search([x], input_order, indomain_min)]) maximize x;"""
    run = solve(text, presolve=presolve, free_search=free_search)
    assert [row[0] for row in run.rows] == [1, 2, 3, 4, 5]
    assert run.solver.exhausted


def test_complete_at_the_start_does_not_deny_a_solution():
    problem = Problem()
    queens(problem, 8)
    script = Scripting(problem)
    script.post("fzn_on_restart_complete", "true")
    run = solve(script.text(":: restart_constant(1)"), all_solutions=True)
    assert len(run.rows) == 1
    assert run.solver.exhausted


DRAWS = """var 1..1000000: n :: output_var; var float: f :: output_var;
    constraint fzn_on_restart_uniform_int(1, 1000000, n);
    constraint fzn_on_restart_uniform_float(-1.0, 3.0, f); solve satisfy;"""


def test_draws_are_uniform_and_follow_the_seed(fzn_pysolver):
    def draws(*flags):
        return fzn_pysolver("-n", 400, *flags, model=DRAWS).stdout

    first = draws("-r", 1)
    assert first == draws("-r", 1, "-p", 2, "-f", "--no-learning") != draws("-r", 2)
    for name, low, width in (("n", 1, 10**6), ("f", -1, 4)):
        values = [float(line[4:-1]) for line in first.splitlines() if line.startswith(name)]
        quarters = [int(4 * (value - low) / width) for value in values]
        assert len(values) == 400
        assert all(70 < quarters.count(quarter) < 130 for quarter in range(4))


def test_a_stop_claims_nothing():
    solver = Solver(read(DRAWS), Options(all_solutions=True), pytest.fail)
    assert len(list(solver.solutions(lambda: solver.found >= 3))) == 3
    assert solver.status == "SATISFIED"


def test_from_python(tmp_path):
    path = tmp_path / "model.fzn"
    path.write_text("""var float: t :: output_var; var 0.0..8.0: last; var 0.0..8.0: u;
        var bool: marker; constraint fzn_on_restart_last_val_float(u, last);
        constraint float_lin_eq([1.0, -0.5], [u, last], 4.0); constraint float_eq(t, u);
        constraint float_le_reif(7.25, last, marker); constraint fzn_on_restart_complete(marker);
        solve maximize t;""")
    result = fzn_solver.solve(path)
    assert result.status == "OPTIMAL_SOLUTION"
    assert result.objective == pytest.approx(7.5)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        ("uniform_int(3, 2, x)", "no value can be drawn from 3..2"),
        ("uniform_float(0.0, infinity, f)", "no value can be drawn from 0.0..inf"),
        ("uniform_int(x, 2, x)", "argument 1"),
        ("sol_int(x, f)", "argument 2"),
        ("last_val_bool(x, b)", "argument 1"),
        ("status(x, x)", "argument"),
        ("status_reif(x, b)", "cannot be reified"),
        ("complete_imp(b, b)", "cannot be reified"),
    ],
)
def test_bad_arguments(call, complaint):
    text = f"var 1..3: x; var float: f; var bool: b;\nconstraint fzn_on_restart_{call};"
    with pytest.raises(InputError, match=r"model.fzn:2:.*fzn_on_restart") as raised:
        solve(text + "solve satisfy;")
    assert complaint in str(raised.value)


MODELS = {
    "on_restart": (
        """var 1..9: x; predicate enough() = x >= 3 -> complete();
        solve :: on_restart("enough") :: int_search([x], input_order, indomain_min) maximize x;""",
        ["1", "2", "3"],
    ),
    "bool": (
        """var bool: b; var 0..9: n; var int: x = 10 * b + n;
        constraint if status() = START then b /\\ n = 0 else b != sol(b) /\\ n = sol(n) + 1 endif;
        constraint n = 2 -> complete();""",
        ["10", "1", "12"],
    ),
    "set": (
        """var set of 1..3: s; var int: x = card(s);
        constraint if status() = START then x = 0
          else sol(s) subset s /\\ last_val(s) subset s /\\ x = card(sol(s)) + 1 endif;
        constraint status() = UNSAT -> complete();""",
        ["0", "1", "2", "3"],
    ),
    "optional": (
        """var opt 1..2: x;
        constraint if status() = START then absent(x) elseif absent(sol(x)) then x = 1
          else occurs(x) /\\ deopt(x) = deopt(last_val(x)) + 1 endif;""",
        ["<>", "1", "2"],
    ),
    "float": (
        """var 0.0..10.0: x;
        constraint if status() = START then x = 8.0 else x = sol(x) / 2 endif;
        constraint x <= 1.5 -> complete();""",
        ["8.0", "4.0", "2.0", "1.0"],
    ),
    "unbounded": (
        """var int: x; constraint x = if status() = START then 0 else sol(x) + 10 endif;
        constraint x >= 20 -> complete();""",
        ["0", "10", "20"],
    ),
    "basic_lns": (
        """var 0..6: x; constraint basic_lns(x = sol(x) + uniform_on_restart({2, 7, 9}));
        solve :: int_search([x], input_order, indomain_min) maximize x;""",
        ["0", "2", "4", "6"],
    ),
    "round_robin": (
        """array [1..4] of var 0..2: y; var int: x = sum(y);
        constraint round_robin([forall (j in 1..4 where j != i) (y[j] = sol(y[j])) | i in 1..4]);
        solve :: int_search(y, input_order, indomain_min) maximize x;""",
        [*"012345678"],
    ),
}


@pytest.mark.parametrize("name", MODELS)
def test_through_minizinc(minizinc, standard, name):
    if not (standard / "experimental" / "on_restart.mzn").exists():
        pytest.skip("this MiniZinc has no on_restart")
    text, expected = MODELS[name]
    model = f'include "experimental/on_restart.mzn"; {text} output [show(x)];'
    result = minizinc("-a", model=model)
    assert result.stdout.replace("----------", "").split() == [*expected, "=========="]
    assert "fzn-pysolver" not in result.stderr
