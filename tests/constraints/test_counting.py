"""What the catalogue cannot reach: long arrays, wide domains, and the MiniZinc library."""

from random import Random

import pytest
from harness import Problem, solve

from fzn_solver.model.items import InputError


def all_rows(problem):
    return sorted(solve(problem.text(), all_solutions=True).rows)


@pytest.mark.parametrize("annotation", ["", "bounds"])
@pytest.mark.parametrize(("top", "low", "up", "width"), [(1, 2, 3, 7), (2, 4, 5, 4)])
def test_long_sliding_sums_agree_with_their_windows(annotation, top, low, up, width):
    random = Random(width)
    period = [min(top, max(0, low - top * at)) for at in range(width)]
    domains = [
        range(top + 1) if random.random() < 0.45 else [period[at % width]] for at in range(28)
    ]
    problem = Problem()
    xs = [problem.int_var(values) for values in domains]
    windows = Problem()
    windows.variables = xs
    problem.post("fzn_sliding_sum", low, up, width, xs, annotation=annotation)
    for start in range(len(xs) - width + 1):
        windows.post("int_lin_le", [1] * width, xs[start : start + width], up)
        windows.post("int_lin_le", [-1] * width, xs[start : start + width], -low)
    rows = all_rows(problem)
    assert len(rows) > 1
    assert rows == windows.solutions()


@pytest.mark.parametrize("seed", range(3))
def test_the_first_maximum_of_a_long_array(seed):
    random = Random(seed)
    problem = Problem()
    loose = random.sample(range(40), 5)
    xs = [problem.int_var(range(2, 5)) if at in loose else random.randint(0, 3) for at in range(40)]
    problem.post("pysolver_arg_max_int", xs, -3, problem.int_var(range(-5, 40)))
    assert all_rows(problem) == problem.solutions()


def test_unbounded_variables():
    text = """var int: x; var int: y; var int: z; var int: n; var int: i;
        constraint fzn_all_equal_int([x, y]);
        constraint fzn_member_int([x, y], 7);
        constraint fzn_sliding_sum(3, 3, 2, [x, z, y]);
        constraint fzn_count_eq([x, y, z], x, n);
        constraint pysolver_arg_min_int([x, z, y], 1, i);
        solve satisfy;"""
    assert solve(text).rows == [(7, 7, -4, 2, 2)]


def test_a_negative_width_is_refused():
    with pytest.raises(InputError, match="the width of a window, -1, is negative"):
        solve("constraint fzn_sliding_sum(0, 1, -1, [1]); solve satisfy;")


ENUM = "enum E = {A, B, C}; array[E] of var E: x; var E: y;"
INTEGERS = "array[-1..1] of var 0..2: x; var -2..2: i;"
BOOLEANS = "array[4..6] of var bool: x;"


@pytest.mark.parametrize(
    ("model", "count"),
    [
        (f"{ENUM} constraint member([v | v in x], y) /\\ not all_equal(x);", 54),
        (f"{ENUM} constraint among(2, x, {{A, C}}) /\\ count_gt(x, y, 1);", 6),
        (f"{ENUM} constraint y = A \\/ count(e in E)(x[e] = B) >= 2;", 27 + 2 * 7),
        (f"{INTEGERS} constraint maximum_arg(x, i) /\\ i = 1;", 5),
        (f"{INTEGERS} constraint not minimum_arg(x, i);", 27 * 4),
        (f"{INTEGERS} constraint i = 0 /\\ not sliding_sum(2, 2, 2, x);", 24),
        (f"{BOOLEANS} constraint arg_max(x) = 4 /\\ arg_min(x) = 6;", 1),
        (f"{BOOLEANS} var bool: y; constraint member(x, y) /\\ count_eq(x, y, 2);", 6),
        (f"{BOOLEANS} var bool: b; constraint b -> count_leq(x, false, 2);", 8 + 4),
        ("array[0..1] of var opt -1..0: x; constraint arg_max(x) = 1;", 3),
        ("array[0..1] of var opt bool: x; constraint arg_min(x) = 1;", 3),
    ],
)
def test_through_minizinc(minizinc, model, count):
    done = minizinc("-a", model=f'include "globals.mzn";\n{model}')
    assert "==========" in done.stdout, done.stderr
    assert done.stdout.count("----------") == count
