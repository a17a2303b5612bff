"""What `fzn-pysolver` prints when nothing interrupts it."""

import os
import re

import pytest

THREE = "var 1..3: x :: output_var;\nsolve :: int_search([x],input_order,indomain_min,complete) "
SATISFY = THREE + "satisfy;\n"
MAXIMIZE = THREE + "maximize x;\n"
IMPOSSIBLE = "var 1..3: x :: output_var;\nconstraint int_lt(x,1);\n"
COMPLETE = "==========\n"


def solutions(*values):
    return "".join(f"x = {value};\n----------\n" for value in values)


def values(result):
    return [int(value) for value in re.findall(r"^x = (\d+);$", result.stdout, re.MULTILINE)]


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("", solutions(1)),
        ("-i", solutions(1)),
        ("-n 1", solutions(1)),
        ("-n 2", solutions(1, 2)),
        ("-a -n 2", solutions(1, 2)),
        ("-n 3", solutions(1, 2, 3)),
        ("-n 4", solutions(1, 2, 3) + COMPLETE),
        ("-n 0", solutions(1, 2, 3) + COMPLETE),
        ("-a", solutions(1, 2, 3) + COMPLETE),
        ("-a -t 0", solutions(1, 2, 3) + COMPLETE),
        ("-a --check-reasons", solutions(1, 2, 3) + COMPLETE),
    ],
)
def test_satisfaction(fzn_pysolver, flags, expected):
    result = fzn_pysolver(*flags.split(), model=SATISFY)
    assert (result.returncode, result.stdout, result.stderr) == (0, expected, "")


@pytest.mark.parametrize("flags", ["", "-f", "-n 1", "-r -1", f"-r {2**70}", f"-t {10**400}"])
def test_optimisation_prints_only_the_best(fzn_pysolver, flags):
    result = fzn_pysolver(*flags.split(), model=MAXIMIZE)
    assert (result.returncode, result.stdout, result.stderr) == (0, solutions(3) + COMPLETE, "")


@pytest.mark.parametrize("flag", ["-a", "-i"])
def test_intermediate_solutions_improve(fzn_pysolver, flag):
    result = fzn_pysolver(flag, model=MAXIMIZE)
    assert values(result) in ([1, 2, 3], [1, 3])
    assert result.stdout == solutions(*values(result)) + COMPLETE


@pytest.mark.parametrize("goal", ["satisfy", "minimize x"])
@pytest.mark.parametrize("flags", ["", "-a"])
def test_unsatisfiable(fzn_pysolver, goal, flags):
    result = fzn_pysolver(*flags.split(), model=f"{IMPOSSIBLE}solve {goal};\n")
    assert (result.returncode, result.stdout) == (0, "=====UNSATISFIABLE=====\n")


def test_many_solutions_are_each_printed_once(fzn_pysolver):
    result = fzn_pysolver("-a", model="var 1..20000: x :: output_var;\nsolve satisfy;\n")
    assert sorted(values(result)) == list(range(1, 20001))
    assert result.stdout == solutions(*values(result)) + COMPLETE


def test_solutions_larger_than_the_buffer(fzn_pysolver):
    size = 20000
    array = f"array [1..{size}] of var int: a :: output_array([1..{size}])"
    model = f"var 1..2: x;\n{array} = [{','.join('x' * size)}];\nsolve satisfy;\n"
    *printed, status = fzn_pysolver("-a", model=model).stdout.split("----------\n")
    arrays = [re.findall(r"\d+", text.partition("[")[2]) for text in printed]
    assert sorted(arrays) == [["1"] * size, ["2"] * size]
    assert status == COMPLETE


def test_statistics_come_last(fzn_pysolver):
    answer, _, block = fzn_pysolver("-s", model=MAXIMIZE).stdout.partition(COMPLETE)
    *lines, end = block.splitlines()
    figures = dict(re.fullmatch(r"%%%mzn-stat: (\w+)=(\S+)", line).groups() for line in lines)
    assert (answer, end) == (solutions(3), "%%%mzn-stat-end")
    assert figures["objective"] == "3"
    assert {"nodes", "failures", "nSolutions", "initTime", "solveTime"} <= figures.keys()
    assert float(figures["peakMem"]) > 1


def test_log_goes_to_standard_error(fzn_pysolver):
    result = fzn_pysolver("-v", model=MAXIMIZE)
    assert result.stdout == solutions(3) + COMPLETE
    assert re.search(
        r"time +solutions +best +bound +gap +failures +worker +found by", result.stderr
    )
    assert re.search(r" s +3 +3 +3 +0.00% +\d+ +0 +model\n", result.stderr)
    assert "search complete" in result.stderr


def test_warning_goes_to_standard_error(fzn_pysolver):
    result = fzn_pysolver(model="var 1..1: x :: output_var;\nsolve :: guesswork satisfy;\n")
    assert (result.returncode, result.stdout) == (0, solutions(1))
    assert re.fullmatch(r"fzn-pysolver: warning: .*guesswork.*\n", result.stderr)


def test_standard_input(fzn_pysolver):
    assert fzn_pysolver("-", input=SATISFY).stdout == solutions(1)


@pytest.mark.parametrize(
    ("model", "place"),
    [
        ("", "1:1"),
        ("var 1..3: x;\nconstraint int_lt(x 2);\nsolve satisfy;\n", r"2:\d+"),
        ("var 1..3: x;\nconstraint no_such_thing(x);\nsolve satisfy;\n", r"2:\d+"),
        ("var 1..3: x;\nconstraint int_lt(x);\nsolve satisfy;\n", r"2:\d+"),
    ],
)
def test_bad_input_is_located(fzn_pysolver, model, place):
    result = fzn_pysolver(model=model)
    assert (result.returncode, result.stdout) == (1, "")
    assert re.match(rf"model\.fzn:{place}: \S", result.stderr)
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize("file", ["missing.fzn", "."])
def test_unreadable_file(fzn_pysolver, file):
    result = fzn_pysolver(file)
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.startswith(f"{file}:")


def test_minizinc_model_gets_the_command_to_use(fzn_pysolver, pytestconfig):
    result = fzn_pysolver(pytestconfig.rootpath / "instances" / "queens.mzn")
    assert result.returncode == 1
    assert "minizinc --solver pysolver" in result.stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_failed_write_is_an_error(fzn_pysolver):
    with open("/dev/full", "wb") as full:
        result = fzn_pysolver(model=SATISFY, stdout=full)
    assert result.returncode == 1
    assert "cannot write to standard output" in result.stderr


def test_solving_imports_nothing_slow(fzn_pysolver):
    result = fzn_pysolver(model=MAXIMIZE, env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.split()[-1] for line in result.stderr.splitlines()}
    assert "fzn_solver.solver.solver" in imported
    slow = {"argparse", "cython", "dataclasses", "inspect", "json", "logging", "pyparsing"}
    assert not imported & slow
