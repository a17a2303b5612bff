"""A list of all solutions tells them apart by their float outputs, or makes no claim."""

import pytest

import fzn_solver


def listed(tmp_path, text, **keywords):
    path = tmp_path / "model.fzn"
    path.write_text(f"{text} solve satisfy;")
    result = fzn_solver.solve(path, all_solutions=True, **keywords)
    return sorted(solution["x"] for solution in result.solutions), result.status


X = "var float: x :: output_var;"
EITHER = "var bool: a; var bool: b; constraint bool_clause([a, b], []);"


@pytest.mark.parametrize("parallel", [1, 2])
@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("var {1.5, 2.5, 3.5}: x :: output_var;", [1.5, 2.5, 3.5]),
        (
            "var {1e-9, 2e-9}: y; var 1e9..2e9: clock; var 0.0..1.0: x :: output_var;"
            "constraint float_lin_eq([3.0, -1.0], [x, y], 0.0);",
            [1e-9 / 3, 2e-9 / 3],
        ),
        ("var {0.0, 1e-30}: x :: output_var;", [0.0, 1e-30]),
        (
            f"var 1.0..4.0: x :: output_var; {EITHER} constraint float_le_reif(x, 1.0, a);"
            "constraint float_le_reif(4.0, x, b);",
            [1.0, 4.0],
        ),
        (f"{X} var 1..3: i; constraint array_float_element(i, [0.1, 0.7, 0.1], x);", [0.1, 0.7]),
        (f"{X} var 1..3: i; constraint int2float(i, x);", [1.0, 2.0, 3.0]),
        (
            f"{X} var {{1.0, 2.0}}: y; constraint float_lin_eq([3.0, -1.0], [x, y], 0.0);",
            [1 / 3, 2 / 3],
        ),
        (f"{X} constraint float_times(x, x, 9.0);", [-3.0, 3.0]),
        (
            f"{X} var float: y; constraint float_lin_eq([1.0, 1.0], [x, y], 3.0);"
            "constraint float_lin_eq([1.0, -1.0], [x, y], 1.0);",
            [2.0],
        ),
        ("var 2.0..2.0: x :: output_var; var 0.0..1.0: hidden;", [2.0]),
    ],
)
def test_finitely_many_values_are_listed_once_each(tmp_path, text, values, parallel):
    found, status = listed(tmp_path, text, parallel=parallel)
    assert (found, status) == (pytest.approx(values, rel=1e-12, abs=0), "ALL_SOLUTIONS")


@pytest.mark.parametrize("domain", ["0.0..1.0", "0.0..1e-12", "1700000000.0..1700000000.5"])
def test_a_continuum_is_not_called_listed(tmp_path, domain):
    text = f"var {domain}: x :: output_var; var 1..3: n :: output_var;"
    with pytest.warns(fzn_solver.SolverWarning, match="`x` takes too many values"):
        found, status = listed(tmp_path, text)
    assert (len(found), status) == (3, "SATISFIED")
