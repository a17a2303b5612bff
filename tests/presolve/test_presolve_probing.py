"""Probing removes no solution, and finds what propagation alone does not."""

from harness.solving import read, reporting
from test_presolve_rules import Sketch, mixed

from fzn_solver.options import Options
from fzn_solver.search.probing import Probing
from fzn_solver.search.worker import Worker


def probe(text):
    options = Options(all_solutions=True, check_reasons=True, no_presolve=True)
    worker = Worker(read(text), options, print)
    driver = worker.strategy.driver
    tactic = Probing(driver)
    while tactic.is_ready() and not driver.exhausted:
        assert list(tactic.turn()) == []
        driver.return_to_root()
    return worker, tactic.prober.facts


def test_no_solution_is_lost():
    fruitful = 0
    for seed in range(200):
        s = Sketch(seed)
        mixed(s)
        names = [name for name, _, _ in s.declarations]
        text = s.text(names, "satisfy")
        with reporting(text, seed):
            worker, facts = probe(text)
            found = [[each[at] for at in range(len(names))] for each in worker.solutions()]
            assert sorted(found) == sorted([*row.values()] for row in s.rows)
        fruitful += facts > 0
    assert fruitful >= 10


def test_a_bound_that_both_branches_imply_is_kept():
    worker, _ = probe(
        """var 0..9: x; var 0..9: y; var 0..99: end; var bool: a; var bool: b;
        constraint bool_not(a, b);
        constraint int_lin_le_imp([1, -1], [x, end], -5, a);
        constraint int_lin_le_imp([1, -1], [y, end], -7, b);
        solve satisfy;"""
    )
    assert worker.space.engine.bounds(worker.space.variables.var(2)) == (5, 99)
