"""HiGHS as a tactic: its solutions are the engine's, it is repeatable, and it keeps the limits."""

import itertools
import random
import sys
import threading
from math import inf

import pytest
from floats.linear_models import solve
from harness.relaxing import driver_for, rooted

from fzn_solver.lp.highs import MixedProgramme
from fzn_solver.search.relaxation import repertoire
from fzn_solver.search.relaxation.branch_and_cut import BranchAndCut


def knapsacks(count, sides, more=""):
    rng, xs = random.Random(count), ", ".join(f"x{i}" for i in range(count))
    weights = [[rng.randint(10, 99) for _ in range(count)] for _ in range(sides)]
    values = [sum(column) + rng.randint(0, 40) for column in zip(*weights, strict=True)]
    lines = ["var 0..99999: z;", *[f"var 0..1: x{i};" for i in range(count)], more]
    lines += [f"constraint int_lin_le({row}, [{xs}], {sum(row) // 2});" for row in weights]
    lines += [f"constraint int_lin_eq({[*values, -1]}, [{xs}, z], 0); solve maximize z;"]
    return "\n".join(lines)


def turns(driver, count):
    """The objectives that so many turns find, and the tactic."""
    tactic, found = BranchAndCut(driver, rooted(driver)), []
    for _ in range(count):
        for _ in tactic.turn() if tactic.is_ready() else []:
            found.append(driver.space.solution().objective)
            driver.note_solution()
        driver.return_to_root()
    return found, tactic


def test_it_finds_the_optimum_and_then_retires(capfd):
    threads = threading.active_count()
    found, tactic = turns(driver_for(knapsacks(16, 3)), 9)

    assert found == [solve(knapsacks(16, 3)).solver.objective]
    assert not tactic.is_ready()
    assert capfd.readouterr() == ("", "")
    assert threading.active_count() == threads


def test_it_retires_if_highs_cannot_be_loaded(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    found, tactic = turns(driver_for(knapsacks(16, 3)), 2)

    assert found == [] and not tactic.is_ready()


def test_the_engine_mends_what_the_rows_leave_out():
    best = solve(knapsacks(16, 3)).rows[-1]
    ones = [f"x{i}" for i in range(16) if best[1 + i]]
    ban = f"constraint int_lin_ne({[1] * len(ones)}, [{', '.join(ones)}], {len(ones)});"
    found, _ = turns(driver_for(knapsacks(16, 3, ban)), 1)

    assert found
    assert found[-1] < best[0]


def test_its_turns_are_repeatable(monkeypatch):
    monkeypatch.setattr("fzn_solver.search.relaxation.branch_and_cut._LEAST_ALLOWANCE", 3_000_000)
    drivers = [driver_for(knapsacks(40, 5)) for _ in range(2)]
    first, second = [(turns(driver, 3)[0], driver.engine.work()) for driver in drivers]

    assert first[0]
    assert first == second


def test_a_model_that_is_soon_solved_does_without(monkeypatch):
    made = []
    monkeypatch.setattr(repertoire.LinearTactics, "_branch_and_cut", lambda self: made.append(self))

    assert solve(knapsacks(22, 3)).solver.exhausted
    assert not made


def market_split():
    """Branch and cut needs hours for it."""
    rng = random.Random(1)
    rows = [{at: float(rng.randint(0, 99)) for at in range(50)} for _ in range(6)]
    return MixedProgramme([True] * 50, [(row, sum(row.values()) // 2, True) for row in rows], {})


def test_highs_stops_when_asked_and_can_start_again():
    programme = market_split()
    for last in (5, 30):
        looks = itertools.count(1)
        attempt = programme.solve([(0, 1)] * 50, -inf, 0, inf, lambda _: next(looks) >= last)  # noqa: B023

        assert not attempt.is_finished
        assert last < next(looks) < last + 5


def test_highs_stops_when_no_time_is_left():
    assert not market_split().solve([(0, 1)] * 50, -inf, 0, -1.0, lambda _: False).is_finished


def test_an_exception_at_a_look_ends_the_call():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        market_split().solve([(0, 1)] * 50, -inf, 0, inf, interrupt)


def test_a_programme_that_highs_refuses_is_known_as_such():
    assert MixedProgramme([True], [({0: 1e30}, 1.0, False)], {}).is_refused
