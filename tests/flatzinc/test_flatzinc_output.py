import struct

import pytest

from fzn_solver.flatzinc.output import format_solution, format_statistics
from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.model.model import Solution


def read(text):
    return read_bytes(f"{text} solve satisfy;".encode(), "m.fzn")


def test_variables_and_arrays():
    model = read("""
        var 1..9: hidden; var int: x :: output_var; var bool: b :: output_var :: output_var;
        array [1..4] of var int: xs :: output_array([0..1, -1..0]) = [x, 7, hidden, x];
        array [1..2] of var bool: bs :: output_array([1..2]) = [true, b];
        array [1..0] of var int: none :: output_array([1..0]) = [];""")
    assert format_solution(model, Solution([4, -30, 0])) == (
        b"x = -30;\nb = false;\nxs = array2d(0..1, -1..0, [-30, 7, 4, -30]);\n"
        b"bs = array1d(1..2, [true, false]);\nnone = array1d(1..0, []);\n----------\n"
    )
    assert format_solution(model, Solution([4, 5, 1])).startswith(b"x = 5;\nb = true;\n")


@pytest.mark.parametrize("value", [0, 9, 10, -1, -10, 99, 100, 2**63 - 1, -(2**63)])
def test_integers(value):
    found = format_solution(read("var int: x :: output_var;"), Solution([value]))
    assert found == f"x = {value};\n----------\n".encode()


@pytest.mark.parametrize("value", [0.1, -2.2250738585072014e-308, 3.0])
def test_float_variables_hold_bits(value):
    solution = Solution(list(struct.unpack("q", struct.pack("d", value))))
    found = format_solution(read("var float: x :: output_var;"), solution)
    assert found == f"x = {value};\n----------\n".encode()


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("bool", "true"),
        ("float", "1e-07"),
        ("set of int", "{}"),
        ("set of int", "2..5"),
        ("set of int", "{1, 2, 4}"),
        ("set of int", "1..2 union 4..1000000000000"),
    ],
)
def test_constants(kind, text):
    found = format_solution(read(f"var {kind}: x :: output_var = {text};"), Solution([]))
    assert found == f"x = {text};\n----------\n".encode()


def test_no_outputs():
    assert format_solution(read("var bool: b;"), Solution([1])) == b"----------\n"


def test_a_short_solution_is_refused():
    with pytest.raises(ValueError, match="fewer values"):
        format_solution(read("var bool: b :: output_var;"), Solution([]))


def test_statistics():
    assert format_statistics({"nodes": 12, "solveTime": 0.25, "method": 'a "b"'}) == (
        b"%%%mzn-stat: nodes=12\n%%%mzn-stat: solveTime=0.25\n"
        b'%%%mzn-stat: method="a \\"b\\""\n%%%mzn-stat-end\n'
    )
