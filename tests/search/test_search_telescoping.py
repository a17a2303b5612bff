"""Sums of the rows on lookups by a permutation."""

import operator
import random
from itertools import permutations, product

from harness import scaled
from harness.solving import normalised, read, reporting, solve

from fzn_solver.presolve.pipeline import OPTIONAL_RULES
from fzn_solver.search.relaxation.reading import Reading
from fzn_solver.search.telescoping import post_telescoped
from fzn_solver.search.workspace import Workspace

RELATIONS = {"le": operator.le, "eq": operator.eq, "=": operator.eq, "<=": operator.le}


def quantities(seed):
    """Along successors that are not always a permutation, nor all looked up, nor in one array.
    Gives the model and its solutions, as the values of all variables in their order."""
    draw = random.Random(seed)
    first, count = draw.choice([0, 1]), draw.choice([4, 5])
    values = range(first, first + count + (count == 4 and draw.random() < 0.2))
    nexts = ["s0", "s1", "s2", "s3", first + 2][:count]
    items = [f"t{at}" if at < 4 and draw.random() < 0.8 else 1 for at in range(len(values))]
    lines = [f"var {values[0]}..{values[-1]}: s{at};" for at in range(4)]
    lines += [f"var 0..2: {name}{at};" for name in "tu" for at in range(4)]
    lines += [f"constraint fzn_all_different_int({nexts});"]
    arrays = [items[::-1] if draw.random() < 0.03 else items for _ in range(4)]
    relations, rows = draw.choice([["le"], ["eq"], ["le", "eq"]]), []
    for at, array in enumerate(arrays):
        sign, limit = draw.choice([1] * 9 + [-1]), draw.choice([-1, 0, 0, 1])
        rows.append((draw.choice(relations), sign, limit))
        lines += [f"constraint pysolver_var_int_element(s{at}, {first}, {array}, u{at});"]
        lines += [f"constraint int_lin_{rows[-1][0]}({[sign, -sign]}, [t{at}, u{at}], {limit});"]
    solutions = []
    for ss, ts in product(permutations(set(values) - {*nexts[4:]}, 4), product(range(3), repeat=4)):
        entries = [array[s - first] for array, s in zip(arrays, ss, strict=True)]
        us = [entry if entry == 1 else ts[int(entry[1])] for entry in entries]
        pairs = zip(rows, ts, us, strict=True)
        if all(RELATIONS[name](sign * (t - u), limit) for (name, sign, limit), t, u in pairs):
            solutions.append((*ss, *ts, *us))
    return "\n".join([*lines, "solve satisfy;"]).replace("'", ""), solutions


def test_every_solution_satisfies_each_sum():
    tried = 0
    for seed in range(scaled(150)):
        text, solutions = quantities(seed)
        space = Workspace(normalised(read(text), OPTIONAL_RULES if seed % 2 else ()))
        post_telescoped(space)
        with reporting(text, seed):
            for row, solution in product(space.lemmas, solutions):
                total = sum(a * solution[index] for index, a in row.terms.items())
                assert RELATIONS[row.relation](total, row.limit), row
        tried += bool(space.lemmas and solutions)
    assert tried > 20


def test_a_relaxation_reads_each_sum_once_though_it_fills_a_slice():
    lines = [f"var 1..4: {name}{at};" for name in "stud" for at in range(4)]
    lines += ["constraint fzn_all_different_int([s0, s1, s2, s3]);"]
    for at in range(4):
        lines += [f"constraint array_var_int_element(s{at}, [t0, t1, t2, t3], u{at});"]
        lines += [f"constraint int_lin_le([1, 1, -1], [t{at}, d{at}, u{at}], 2);"]
    space = Workspace(normalised(read("\n".join([*lines, "solve satisfy;"]))))
    post_telescoped(space)
    assert space.lemmas
    whole, sliced = Reading(space), Reading(space)
    assert whole.advance(10**9)
    assert any(sliced.advance(1) for _ in range(20))
    assert len(sliced.facts) == len(whole.facts)


def test_times_along_a_tour_add_up_to_its_length():
    """Nothing else bounds the duration, since the tour may start at any time."""
    count, lines = 14, []
    times, last = ", ".join(f"t{at}" for at in range(count)), count - 1
    for at in range(count):
        lines += [f"var 0..900: t{at};", f"var 0..900: u{at};", f"var 0..{last}: s{at};"]
    lines += ["var 0..900: span;", f"constraint int_lin_eq([1, -1, -1], [t{last}, t0, span], 0);"]
    lines += [f"constraint int_eq(s{last}, 0);"]
    lines += [f"constraint pysolver_circuit([{times.replace('t', 's')}], 0);"]
    for at in range(last):
        lines += [f"constraint pysolver_var_int_element(s{at}, 0, [{times}], u{at});"]
        lines += [f"constraint int_lin_le([1, -1], [t{at}, u{at}], {-1 - at});"]
    run = solve("\n".join([*lines, "solve minimize span;"]), presolve=True, check_reasons=False)
    assert (run.solver.objective, run.solver.exhausted) == (sum(range(count)), True)
    assert run.solver.statistics()["failures"] < 2000
