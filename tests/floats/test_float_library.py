"""MiniZinc's operators and globals on floats compile with `mznlib/`, and are solved."""

import json

import pytest

PRELUDE = """include "globals.mzn";
array [1..3] of var -4.0..4.0: x; array [1..3] of var -4.0..4.0: y; var -9..9: i; var -9..9: j;
var bool: b; var opt 1.0..2.0: o; var opt 0.5..3.0: q; var -50.0..50.0: r;
output [show(r)];
"""

# A constraint, and the greatest r that it allows.
CASES = {
    "lex": ("lex_less(x, [1.5, 0.0, -4.0]) /\\ lex_lesseq(y, x) /\\ r = y[1]", 1.5),
    "increasing": ("increasing(x) /\\ decreasing(y) /\\ x[3] + y[1] = 1.0 /\\ r = x[1] + y[3]", 1),
    "arg_sort": ("x = [2.5, -1.0, 0.5] /\\ r = arg_sort(x)[1]", 2),
    "arg_max": ("arg_max(x) = 2 /\\ arg_min(x) = 3 /\\ x[2] = 1.5 /\\ r = x[3]", 1.5),
    "member": ("member(x, r) /\\ x[1] <= 0.5 /\\ x[2] <= 2.5 /\\ x[3] <= 1.0", 2.5),
    "piecewise": ("r = piecewise_linear(x[1], [-1.0, 0.5, 3.0], [0.0, 2.5, 1.0])", 2.5),
    "if_then_else": ("r = if i > 3 then x[1] - 2.0 elseif b then 2.5 else x[2] / 2.0 endif", 2.5),
    "extrema": ("max(x) = 1.5 /\\ min(y) = -1.0 /\\ r = x[1] - y[2] - abs(x[2] - 3.0)", 1),
    "element": ("r = [0.5, 7.25, 1.0][i] + array1d(-1..1, [1.0, 0.5, 0.25])[j]", 8.25),
    "var_element": ("r = x[i] + array1d(4..6, y)[j] /\\ forall (k in 1..3) (x[k] < -y[k])", 8),
    "matrix": ("r = array2d(0..1, 2..3, [0.5, 1.5, 9.0, 2.5])[i, j] /\\ j != i + 1", 2.5),
    "var_matrix": ("r = array2d(0..1, 2..4, x ++ y)[i, j] - i - j", 2),
    "partial_element": ("(b <-> x[i] > 0.0) /\\ not b /\\ r = i", 9),
    "optional": ("absent(o) /\\ occurs(q) /\\ r = sum([o, q]) + (o default 0.25)", 3.25),
    "optional_order": ("o < q /\\ q <= 1.5 /\\ occurs(o) /\\ occurs(q) /\\ r = deopt(o)", 1.5),
    "gaps": ("r in -1.0..1.0 union 2.0..2.5 union 7.0..8.0 /\\ r <= 6.0", 2.5),
    "division": ("(x[1] / x[2] = 2.0 \\/ x[1] = -4.0) /\\ r = x[2] + x[1]", 6),
    "root": ("(sqrt(x[1]) >= 1.5 -> i > 9) /\\ r = x[1]", 2.25),
    "power": ("pow(x[1], 3.0) = -8.0 /\\ pow(2.0, x[2]) <= 8.0 /\\ r = x[1] + x[2]", 1),
    "curves": ("r = sin(x[1]) + ln(x[2]) - ln(4.0) - cosh(x[3])", 0),
    "underflow": ("x[1] = exp(y[1] - 1000.0) /\\ r = x[1]", 0),
    "direct_call": ("(b <-> float_ln(x[1], r)) /\\ not b /\\ x[1] = -1.0", 50),
    "neural_net": (
        "neural_net([x[1]], [1], [r], [2], [0.0, 0.5], [2.0, 0.0], [1, 1], [1, 1], NT_RELU)",
        8.5,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_optimum_is_found(minizinc, name):
    constraint, optimum = CASES[name]
    run = minizinc(model=f"{PRELUDE} constraint {constraint}; solve maximize r;")
    lines = run.stdout.splitlines()
    assert lines[-1:] == ["=========="], run.stdout + run.stderr
    assert json.loads(lines[-3]) == pytest.approx(optimum, abs=1e-3)
