"""`--profile`: who is charged, and that the tables appear. Times are only held to add up."""

import json
import pickle
import re
import subprocess
import sys
from itertools import combinations

import pytest
from harness.signals import INTERRUPTIBLE, SIGNALS, send

import fzn_solver
from fzn_solver import Problem

HEADING = "%   time memory propag. confl.  constraint item"
MATRIX = """include "globals.mzn";
array [1..5] of var 1..9: p;
array [1..9, 1..9] of int: cost = array2d(1..9, 1..9, [(a * a * b + b) mod 11 | a, b in 1..9]);
var int: spread = max(p) - min(p);
constraint :: "distinct" all_different(p);
constraint :: "a \\"wide\\"\\n----------\\n<b>one</b>" p[1] * p[2] + spread > p[3] * p[4];
solve minimize sum (i, j in 1..5 where i < j) (cost[p[i], p[j]]);
"""
STUCK = """
import itertools, sys
from fzn_solver.cli import solve
from fzn_solver.solver import solver

class Solver(solver.Solver):
    def solutions(self):
        yield from itertools.islice(super().solutions(), 1)
        print("stuck", file=sys.stderr, flush=True)
        all(itertools.repeat(True))

solver.Solver = Solver
solve.main()
"""


def golomb(marks, solve="minimize m{last}"):
    pairs = [*combinations(range(marks), 2)]
    lines = [f"var 0..{marks**2}: m{at} :: output_var;" for at in range(marks)]
    lines += [f"var 1..{marks**2}: d{a}_{b} :: var_is_introduced;" for a, b in pairs]
    lines += [f"constraint int_lin_eq([1, -1, -1], [m{b}, m{a}, d{a}_{b}], 0);" for a, b in pairs]
    distances = ", ".join(f"d{a}_{b}" for a, b in pairs)
    lines += [f'constraint fzn_all_different_int([{distances}]) :: mzn_constraint_name("apart");']
    return "\n".join([*lines, f"solve {solve.format(last=marks - 1)};"])


def labels(output):
    """Of the first table's items."""
    lines = output[output.index(HEADING) :].split("\n")[1:]
    found = [re.fullmatch(r"%(?: +(?:\d+%|-)){4}  ([^(].*)", line) for line in lines]
    return [each[1] for each in found[: found.index(None)]]


def repeatable(output):
    lines = output.split("\n")
    return [x for x in lines if not x.startswith("% ") and not re.search("Time=|peakMem=", x)]


@pytest.fixture
def solve(tmp_path):
    def solved(text, **keywords):
        (tmp_path / "model.fzn").write_text(text)
        return fzn_solver.solve(tmp_path / "model.fzn", profile=True, **keywords)

    return solved


@pytest.mark.parametrize("flags", [(), ("-f",), ("--no-learning",), ("--pool", "3")])
def test_the_search_is_the_same(fzn_pysolver, flags):
    plain = fzn_pysolver("-s", "-i", *flags, model=golomb(7)).stdout
    profiled = fzn_pysolver("-s", "-i", "--profile", *flags, model=golomb(7)).stdout
    assert HEADING in profiled
    assert HEADING not in plain
    assert repeatable(profiled) == repeatable(plain)


def test_other_listeners_still_hear_everything(fzn_pysolver, tmp_path):
    (tmp_path / "best.dzn").write_text("m0 = 0; m1 = 1; m2 = 4; m3 = 9; m4 = 11;")
    flags = "-s", "--check-reasons", "--known-solution", "best.dzn"
    plain = fzn_pysolver(*flags, model=golomb(5)).stdout
    assert re.search("knownSolutionChecks=[1-9]", plain)
    assert repeatable(fzn_pysolver("--profile", *flags, "model.fzn").stdout) == repeatable(plain)


def test_the_figures_add_up(solve):
    result = solve(golomb(7), intermediate=True)
    profile, costs = result.profile, result.profile.items + result.profile.unattributed
    assert sum(cost.seconds for cost in costs) == pytest.approx(profile.seconds)
    assert sum(cost.propagations for cost in costs) == result.statistics["propagations"]
    assert sum(each.solutions for each in profile.tactics) == len(result.solutions)
    gain = result.solutions[0].objective - result.objective
    assert sum(each.objective for each in profile.tactics) == gain
    assert pickle.loads(pickle.dumps(result)).profile == profile


def test_definitions_go_with_the_item_that_uses_them(solve):
    (item,) = solve(golomb(6)).profile.items
    assert item.label.startswith('"apart": ')
    assert item.memory > 0


def test_clauses_are_charged_their_conflicts_and_memory(solve):
    holes, pigeons = range(5), range(6)
    lines = [f"var bool: x{p}_{h} :: output_var;" for p in pigeons for h in holes]
    lines += ["var bool: a :: output_var; var bool: b :: output_var;"]
    clause = 'constraint bool_clause([{}], [{}]) :: mzn_constraint_name("{}");'.format
    lines += [clause(", ".join(f"x{p}_{h}" for h in holes), "", "placed") for p in pigeons]
    for p, q in combinations(pigeons, 2):
        lines += [clause("", f"x{p}_{h}, x{q}_{h}", "alone") for h in holes]
    result = solve("\n".join([*lines, clause("a, b", "", "idle"), "solve satisfy;"]), no_presolve=1)
    costs = {cost.label.split('"')[1]: cost for cost in result.profile.items}
    assert costs["idle"].conflicts == 0 < costs["placed"].conflicts + costs["alone"].conflicts
    assert 0 < costs["idle"].memory < costs["placed"].memory
    assert costs["idle"].memory < costs["alone"].memory


def test_items_go_by_place(minizinc):
    output = minizinc("--profile", "--keep-paths", model=MATRIX).stdout
    lines = {int(re.search(r"model\.mzn:(\d+):", label)[1]) for label in labels(output)}
    assert lines == {4, 5, 6, 7}
    assert '"distinct" model.mzn:5:' in output
    assert "--keep-paths" not in output


def test_items_without_places_go_by_name_or_by_predicate(minizinc):
    output = minizinc("--profile", model=MATRIX).stdout
    assert "10 x pysolver_int_element2d on p" in labels(output)
    assert '"distinct": fzn_all_different_int on p' in labels(output)
    assert "--keep-paths" in output


def test_names_stay_text(fzn_pysolver):
    name = r"a \"wide\"\n----------\n%%%mzn-stat: <b>x</b>"
    output = fzn_pysolver("--profile", model=golomb(4).replace("apart", name)).stdout
    assert labels(output)[0].startswith(r'"a "wide"\n----------\n%%%mzn-stat: <b>x</b>": ')
    assert all(line.startswith("% ") for line in output.split("==========\n")[1].splitlines())


def test_the_ide_gets_comments(minizinc):
    output = minizinc("--profile", "--json-stream", model=MATRIX).stdout
    messages = [*map(json.loads, output.splitlines())]
    assert HEADING in [each["comment"].rstrip() for each in messages if each["type"] == "comment"]


def test_it_says_which_worker_it_covers(fzn_pysolver):
    output = fzn_pysolver("--profile", "-p", "2", model=golomb(8)).stdout
    assert output.count(HEADING) == 1
    assert "% This covers the first of 2 workers.\n" in output


def test_stages_share_one_profile(solve):
    result = solve(golomb(7, ":: goal_hierarchy([min_goal(m6), max_goal(m1)]) satisfy"))
    costs = result.profile.items + result.profile.unattributed
    assert sum(cost.propagations for cost in costs) >= result.statistics["propagations"] > 0
    assert result.profile.items[0].label.startswith('"apart"')


@pytest.mark.parametrize("number", SIGNALS)
@pytest.mark.parametrize("is_stuck", [False, True])
def test_it_follows_a_signal(fzn_executable, tmp_path, number, is_stuck):
    (tmp_path / "model.fzn").write_text(golomb(14))
    command = [sys.executable, "-c", STUCK] if is_stuck else [fzn_executable]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **INTERRUPTIBLE}
    with subprocess.Popen([*command, "-i", "--profile", tmp_path / "model.fzn"], **pipes) as child:
        (child.stderr if is_stuck else child.stdout).readline()
        send(child, number)
        assert child.stdout.read().count(HEADING) == 1


def test_a_problem_is_profiled_by_line_and_only_when_asked():
    p = Problem()
    xs = [p.int_var(0, 9) for _ in range(6)]
    p.post("all_different", xs, name="distinct")
    p.maximize(sum(weight * x for weight, x in enumerate(xs)))
    assert p.solve().profile is None
    with p.scope():
        line = sys._getframe().f_lineno + 1
        p.add(xs[4] * xs[5] <= 30)
        costs = {x.label.split(": ")[0]: x for x in p.solve(profile=True).profile.items}
    assert costs[f"test_cli_profile.py:{line}"].propagations > 0
    assert costs[f'"distinct" test_cli_profile.py:{line - 5}'].propagations > 0
    assert p.solve().profile is None
