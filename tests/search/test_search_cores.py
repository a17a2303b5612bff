"""OLL's steps on one core, where propagation alone would leave it large and its bound weak."""

from harness.solving import read

from fzn_solver.model.incidence import Incidence
from fzn_solver.options import Options
from fzn_solver.presolve.objective import unfold_objective
from fzn_solver.search.optimisation.oll import OLL
from fzn_solver.search.worker import Worker


def start(terms, constraints, extras=""):
    """OLL on the sum of `terms`, which gives each name's greatest value; and their variables."""
    lines = [f"var 0..{most}: {name};" for name, most in terms.items()]
    lines += [extras, "var int: cost;", *(f"constraint {each};" for each in constraints)]
    lines += [f"constraint int_lin_eq({[1] * len(terms) + [-1]}, [{', '.join(terms)}, cost], 0);"]
    text = "\n".join([*lines, "solve minimize cost;"])
    worker = Worker(read(text), Options(no_presolve=True, check_reasons=True), print)
    space, driver = worker.space, worker.strategy.driver
    assert driver.settle()
    oll = OLL(driver, unfold_objective(space.model, Incidence(space.model)))
    return oll, [space.variables.var(at) for at in range(len(terms))]


def finish(steps):
    """What a generator returns."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def test_a_core_loses_the_members_that_a_short_search_can_spare():
    """With a and b at 0, no values of p and q will do, but only a search shows it."""
    rows = [
        f"int_lin_le([-1, -1, {p}, {q}], [a, b, p, q], {(p > 0) + (q > 0) - 1})"
        for p in (-1, 1)
        for q in (-1, 1)
    ]
    oll, (a, b, c, d) = start(dict.fromkeys("abcd", 1), rows, "var 0..1: p; var 0..1: q;")
    core = finish(oll._minimised([(x ^ 1, 0) for x in (c, a, d, b)]))
    assert sorted(core) == [(a ^ 1, 0), (b ^ 1, 0)]


def test_a_wide_term_rises_by_steps_that_double():
    """Either value of p puts a at 500 or more."""
    rows = ["int_lin_le([-1, -500], [a, p], -500)", "int_lin_le([-1, 600], [a, p], 0)"]
    rows += ["int_lin_le([-1, -1], [a, b], -1)"]
    oll, (a, *_) = start({"a": 9000, "b": 1, "c": 1}, rows, "var 0..1: p;")
    assert oll.driver.engine.root_bounds(a)[0] == 0
    finish(oll._exhaust(a))
    assert 250 <= oll.driver.engine.root_bounds(a)[0] <= 500
    assert oll.driver.search.conflicts < 15
