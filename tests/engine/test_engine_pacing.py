"""How many turns a paced piece of work sits out."""

from fzn_solver.engine.pacing import Pace


def rest_after(pace, has_paid, runs=1):
    for _ in range(runs):
        pace.record(has_paid)
    turns = 0
    while not pace.is_due():
        turns += 1
    return turns


def test_the_rest_grows_with_runs_in_vain_up_to_the_longest():
    pace = Pace(64)
    assert pace.is_due()
    assert rest_after(pace, False, runs=40) == 10
    assert rest_after(pace, False, runs=1000) == 64


def test_a_run_that_pays_is_repeated_at_once_and_halves_the_rest():
    pace = Pace(64)
    rest_after(pace, False, runs=1000)
    assert rest_after(pace, True) == 0
    assert rest_after(pace, False) == 32


def test_without_a_longest_rest_every_turn_is_taken():
    assert rest_after(Pace(0), False, runs=1000) == 0
