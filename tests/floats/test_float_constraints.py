"""Every float constraint against exact arithmetic, in every context."""

from fractions import Fraction
from functools import partial
from itertools import count
from unittest.mock import patch

import pytest
from catalogue import is_scripted
from harness import CONTEXTS, scaled
from harness.solving import load, read, reporting

from floats.entries import BY_NAME, ENTRIES
from floats.exact import is_double, place_of
from floats.planting import Planting, evaluated
from floats.reasons import LINK, has_floats, is_witness, prover_for
from fzn_solver.api import Options, Solver
from fzn_solver.constraints.floats.variables import Floats, ordinal, real
from fzn_solver.constraints.poster import Poster
from fzn_solver.constraints.registry import all_forms
from fzn_solver.engine.engine import Engine
from fzn_solver.verify import auditor

FIXPOINT = 0
MOST_WORK = 10**6  # of one propagation: more than this is creeping
TOLERANCE = 1e-12  # rounding errors, times the condition number of a function
MOST_POLLS = 2000  # of a search
SUFFIXES = {"posted": "", "reified": "_reif", "implied": "_imp", "negated": "_reif"}

every_entry = pytest.mark.parametrize("entry", ENTRIES, ids=str)


def post(draw, entry, context):
    """Adds the constraint, unless the planted point would not be a clear solution."""
    arguments = entry.generate(draw)
    standing = entry.standing(*evaluated(arguments))
    holds = {"posted": True, "negated": False}.get(context, standing.holds)
    if not is_witness(standing, holds):
        return False
    if context != "posted":
        arguments.append(False if context == "negated" else draw.boolean(holds))
    draw.calls.append((entry.name + SUFFIXES[context], arguments))
    return True


def plantings(entry, context, rounds, wild_share=0.0):
    for turn in range(scaled(rounds)):
        for attempt in count():
            seed = f"{entry}/{context}/{turn}/{attempt}"
            draw = Planting(seed, is_wild=turn % 10 < 10 * wild_share)
            if post(draw, entry, context):
                yield seed, draw
                break


class Loaded:
    def __init__(self, draw, text):
        model = read(text)
        self.engine = Engine()
        p = Poster(self.engine)
        self.auditor = auditor.Auditor(p)
        variables = load(model, p)
        for at in range(len(self.engine.propagators)):
            p.shared.claims.setdefault(at, LINK)
        # Each variable with either sign, and its planted value in the engine's terms.
        self.planted = {}
        for x in draw.unknowns:
            place = place_of(x.value) if x.kind == "float" else int(x.value)
            handle = variables.var(x.index)
            self.planted |= {handle: place, handle ^ 1: -place}
        self.floats = Floats.of(p)

    def propagate(self):
        limit = self.engine.work() + MOST_WORK
        with patch.object(auditor, "Prover", partial(prover_for, self.floats)):
            status = self.engine.propagate(limit)
        assert self.auditor.fault is None, f"a reason is unsound: {self.auditor.fault}"
        assert self.engine.work() <= limit, "propagation creeps"
        return status == FIXPOINT

    def has_point(self):
        return all(self.engine.bounds(x)[0] <= place for x, place in self.planted.items())

    def decision(self, draw, keeps_point):
        """A variable and a lower bound that narrows it, if the draw finds one."""
        x = draw.choice(list(self.planted))
        lo, hi = self.engine.bounds(x)
        if keeps_point:
            hi = min(hi, self.planted[x])
        if lo >= hi:
            return None
        bounds = [hi, draw.randint(lo + 1, hi)]
        if self.floats.is_float(x):
            bounds += [ordinal(real(lo) / 2 + real(hi) / 2), ordinal(real(hi) - draw.random()), 0]
        return x, max(lo + 1, min(draw.choice(bounds), hi))


@pytest.mark.parametrize("context", CONTEXTS)
@every_entry
def test_propagation_keeps_a_real_solution_and_has_sound_reasons(entry, context):
    for seed, draw in plantings(entry, context, 10, wild_share=0.4):
        text = draw.text()
        with reporting(text, seed):
            loaded = Loaded(draw, text)
            assert loaded.propagate() and loaded.has_point(), "the point is lost at the root"
            for keeps_point in (True, False) if draw.unknowns else ():
                decisions = []
                for _ in range(8):
                    if decision := loaded.decision(draw, keeps_point):
                        decisions.append(decision)
                        loaded.engine.decide(*decision)
                        is_consistent = loaded.propagate()
                        if keeps_point:
                            assert is_consistent and loaded.has_point(), f"lost after {decisions}"
                        elif not is_consistent:
                            break
                loaded.engine.backtrack(0)


def solve(text):
    model = read(text)
    solver = Solver(model, Options(), lambda warning: None)
    polls = count()
    solutions = list(solver.solutions(lambda: next(polls) > MOST_POLLS))
    assert next(polls) <= MOST_POLLS, "the search does not end"
    return model, solutions


def check_solved(draw, goal="satisfy"):
    """Returns the last solution, once all are found to be within tolerance."""
    model, solutions = solve(draw.text(goal))
    assert solutions, "no solution is found"
    for solution in solutions:

        def value_of(x, solution=solution):
            return type(x.value)(solution.value(model, x.index))

        assert all(x.lo <= value_of(x) <= x.hi for x in draw.unknowns)
        for name, arguments in draw.calls:
            values = evaluated(arguments, value_of)
            holds = True if name in BY_NAME else values.pop()
            if holds or not name.endswith("_imp"):
                entry = BY_NAME[name.removesuffix("_reif").removesuffix("_imp")]
                standing = entry.standing(*values)
                is_near = not standing.is_closed and standing.distance <= TOLERANCE
                point = [solution.value(model, x.index) for x in draw.unknowns]
                assert standing.holds == holds or is_near, f"{point} violates {name}"
    return solutions[-1]


@pytest.mark.parametrize("context", CONTEXTS)
@every_entry
def test_a_satisfiable_constraint_is_solved_within_tolerance(entry, context):
    for seed, draw in plantings(entry, context, 6):
        if context in ("reified", "implied") and draw.chance(0.5):
            name, (*arguments, guard) = draw.calls.pop()
            draw.calls.append((name, [*arguments, guard.value]))
        with reporting(draw.text(), seed):
            check_solved(draw)


@every_entry
def test_a_point_is_refuted_on_the_side_that_it_clearly_is_not_on(entry):
    tried = 0
    for turn in range(scaled(20)):
        draw = Planting(f"{entry}/refuted/{turn}")
        arguments = entry.generate(draw)
        for x in draw.unknowns:
            if not is_double(x.value):
                x.value = Fraction(float(x.value))
            x.lo = x.hi = x.value if x.kind == "int" else float(x.value)
        standing = entry.standing(*evaluated(arguments))
        if standing.distance > 10 * TOLERANCE or (standing.is_closed and not standing.distance):
            tried += 1
            draw.calls.append((f"{entry}_reif", [*arguments, not standing.holds]))
            with reporting(draw.text(), turn):
                assert not solve(draw.text())[1]
    assert tried


@pytest.mark.parametrize("turn", range(scaled(40)))
def test_a_model_of_several_constraints_is_solved(turn):
    for attempt in count():
        draw = Planting(f"model/{turn}/{attempt}", repeats=0.7)
        if all(post(draw, draw.choice(ENTRIES), draw.choice(CONTEXTS[:3])) for _ in range(3)):
            if all(not x.value or 1e-6 < abs(x.value) < 1e6 for x in draw.unknowns):
                break
    with reporting(draw.text(), turn):
        check_solved(draw)


def test_every_float_constraint_has_an_entry():
    constraints = [form.constraint for forms in all_forms().values() for form in forms.values()]
    names = {constraint.name for constraint in filter(has_floats, constraints)}
    assert {name for name in names if not is_scripted(name)} == set(BY_NAME)
