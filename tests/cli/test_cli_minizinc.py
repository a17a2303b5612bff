"""The bundled instances, and each flag on its way through the MiniZinc driver."""

import pytest

SEPARATOR = "----------\n"
COMPLETE = "==========\n"


@pytest.fixture
def solve(minizinc, pytestconfig):
    def run(data, *flags):
        folder = pytestconfig.rootpath / "instances"
        model = data.partition("_")[0]
        result = minizinc(*flags, folder / f"{model}.mzn", folder / f"{data}.dzn")
        assert result.returncode == 0, result.stderr
        return result.stdout

    return run


@pytest.mark.parametrize("flags", ["", "-f -r 7", "-v -t 600000", "--check-reasons"])
@pytest.mark.parametrize(
    ("data", "optimum"), [("jobshop_6x5", "makespan = 41\n"), ("golomb_7", "length = 25\n")]
)
def test_optimum_is_proved(solve, data, optimum, flags):
    output = solve(data, *flags.split())
    assert output.startswith(optimum)
    assert output.endswith(SEPARATOR + COMPLETE)


def test_all_solutions(solve):
    *boards, status = solve("queens_8", "-a", "--non-unique").split(SEPARATOR)
    assert len(boards) == len(set(boards)) == 92
    assert status == COMPLETE


def test_some_solutions(solve):
    *boards, status = solve("queens_8", "-n", "5").split(SEPARATOR)
    assert (len(set(boards)), status) == (5, "")


def test_intermediate_solutions(solve):
    assert solve("golomb_7", "-i").count(SEPARATOR) > 1


def test_statistics(solve):
    assert "%%%mzn-stat: failures=" in solve("queens_8", "-s")


def test_unsatisfiable(minizinc):
    model = "var 1..9: x; var 1..9: y; constraint x * y = 11 /\\ x + y < 15;"
    assert minizinc(model=model).stdout == "=====UNSATISFIABLE=====\n"
