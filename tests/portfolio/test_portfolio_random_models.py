"""Teams of real processes against brute force, slowed so that tiny models keep them all busy."""

import os
import random
import signal
import time
from collections import Counter
from itertools import pairwise

import pytest
from harness import Draw, scaled, solve
from harness.models import queens, random_model
from harness.solving import check_all_solutions, random_search, reporting

from fzn_solver.parallel import cubes, division, follower, roles
from fzn_solver.parallel.team import Team
from fzn_solver.search import driver, repertoire, runs

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="patches reach workers by fork")

SETTINGS = {
    "annotated": {"workers": 2},
    "free": {"workers": 3, "free_search": True, "presolve": True},
    "no learning": {"workers": 2, "learning": False},
    "tiny database": {"workers": 3, "capacity": 1},
}


@pytest.fixture(params=SETTINGS)
def options(request):
    return {"start_method": "fork", **SETTINGS[request.param]}


@pytest.fixture(autouse=True)
def eager_sharing(monkeypatch):
    for name, value in {"HEAD_START": 0, "SHARE_SECONDS": 0, "LONGEST_NOGOOD": 50}.items():
        monkeypatch.setattr(roles, name, value)
    monkeypatch.setattr(roles, "LOOK_SECONDS", 0.0002)
    monkeypatch.setattr(driver, "_SLICE", 50)
    monkeypatch.setattr(runs, "RESTART_SCALE", 1)
    monkeypatch.setattr(repertoire, "_warm_up", lambda model: 1000)
    monkeypatch.setattr(cubes, "_PIECES", 4)
    monkeypatch.setattr(division, "_MEMORY", 2000)
    monkeypatch.setattr(division, "_LEAST_PATIENCE", 0.002)

    look, has_spoken = Team.look, lambda team: team._figures.keys() >= team.links.keys()

    def dawdle(team):
        look(team)
        while not has_spoken(team) and team.fault is None:
            time.sleep(0.001)
            look(team)
        time.sleep(0.0002)

    monkeypatch.setattr(Team, "look", dawdle)


@pytest.fixture(params=["alive", "dying"])
def fate(request, monkeypatch):
    """A dying worker is killed just after one of its first few messages."""
    serve = follower.serve

    def serve_briefly(member, number, link):
        send, left = link.send, random.Random(member.fingerprint + number).randint(1, 8)

        def send_and_die(message):
            nonlocal left
            send(message)
            left -= 1
            if not left:
                os.kill(os.getpid(), signal.SIGKILL)

        link.send = send_and_die
        serve(member, number, link)

    if request.param == "dying":
        monkeypatch.setattr(follower, "serve", serve_briefly)
    return request.param


def draws(*key):
    return [(f"{key}/{turn}", Draw(f"{key}/{turn}")) for turn in range(scaled(6))]


def test_each_visible_assignment_comes_once(options, fate, monkeypatch):
    monkeypatch.setattr(roles, "HEAD_START", 1)  # so that the first cube is split at once
    for seed, draw in draws(options, fate):
        random_model(draw, draw.choice([0, 0.5]))
        text = draw.problem.text(random_search(draw, draw.problem.variables))
        with reporting(text, seed):
            run = check_all_solutions(draw.problem, text, **options)
            assert fate == "dying" or not run.warnings


def test_one_solution_is_found_if_there_is_any(options):
    for seed, draw in draws(options):
        random_model(draw)
        text = draw.problem.text(random_search(draw, draw.problem.variables))
        with reporting(text, seed):
            run, expected = solve(text, **options), draw.problem.solutions()
            assert len(run.rows) == min(1, len(expected))
            assert set(run.rows) <= set(expected)
            assert run.solver.exhausted == (not expected)


def check_optimum(draw, seed, xs, possible, options):
    """Returns the run. The objective is a random sum."""
    problem = draw.problem
    weights = [draw.choice((-3, -2, -1, 1, 2, 5)) for _ in xs]
    values = {sum(a * row[x.index] for a, x in zip(weights, xs, strict=True)) for row in possible}
    objective = problem.int_var(values | {min(values, default=0) - 9, max(values, default=0) + 9})
    problem.post("int_lin_eq", [*weights, -1], [*xs, objective], 0)
    method, sign = draw.choice([("minimize", -1), ("maximize", 1)])
    text = problem.text(random_search(draw, problem.variables), f"{method} {objective}")
    with reporting(text, seed):
        run = solve(text, **options)
        found = [sign * row[objective.index] for row in run.rows]
        assert all(a < b for a, b in pairwise(found))
        assert found[-1:] == sorted(sign * value for value in values)[-1:]
        assert run.solver.exhausted
    return run


def test_solutions_improve_up_to_the_optimum(options, fate):
    for seed, draw in draws(options, fate):
        xs = draw.sample(random_model(draw), 2)
        check_optimum(draw, seed, xs, draw.problem.solutions(), options)


def test_nogoods_from_others_keep_the_optimum(options, fate):
    figures = Counter()
    for seed, draw in draws(options, fate)[::2]:
        xs = queens(draw.problem, 7)
        possible = solve(draw.problem.text(), all_solutions=True).rows
        assert len(possible) == 40
        figures.update(check_optimum(draw, seed, xs, possible, options).solver.statistics())
    assert figures["workers"] > len(draws()[::2])
