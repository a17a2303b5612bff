"""The real MiniZinc IDE, on a virtual screen."""

import contextlib
import json
import os
import re
import shutil
from pathlib import Path

import pytest
from ide_robot import LAST_LINK, open_ide, virtual_screen

from fzn_solver.options import OPTIONS
from fzn_solver.tools import registration

INSTANCES = Path(__file__).parents[2] / "instances"
# Its first solutions come at once, and its proof is out of reach.
RULER = (INSTANCES / "golomb.mzn").read_text("utf-8") + "marks = 15;\n"
ROWS = [flag.long for flag in OPTIONS if not flag.short]


@pytest.fixture(scope="module")
def display():
    for program in ("minizinc-ide", "Xvfb", "xdotool", "xclip"):
        if shutil.which(program) is None:
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up(f"{program} is not installed; `make test-tools` installs it")
    with virtual_screen() as name:
        yield name


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "my models").mkdir()
    return tmp_path / "my models"


@pytest.fixture
def ide(display, minizinc_executable, tmp_path, folder):
    """`ide(model)` opens the model as a new user would; with `settings`, as a saved project."""
    registration.register(tmp_path / ".minizinc" / "solvers")

    def start(model, settings=None):
        file = folder / "example.mzn"
        file.write_text(model, "utf-8")
        if settings is not None:
            file = write_project(file, settings)
        return stack.enter_context(open_ide(file, display, tmp_path, minizinc_executable))

    with contextlib.ExitStack() as stack:
        yield start


def write_project(model, settings):
    configuration = model.with_suffix(".mpc")
    configuration.write_text(
        json.dumps({"solver": "pysolver", "verbose-solving": True, **settings})
    )
    project = {
        "version": 106,
        "projectFiles": [model.name, configuration.name],
        "openFiles": [model.name],
        "openTab": 0,
        "selectedSolverConfigFile": configuration.name,
    }
    model.with_suffix(".mzp").write_text(json.dumps(project))
    return model.with_suffix(".mzp")


def flags_passed(output):
    """MiniZinc lists them when it is verbose."""
    return re.search(r"fzn-pysolver for solving, parameters:(.*)", output)[1]


def nth_run(output, number):
    return "".join(output.split("Running example.mzn")[number:])


def lengths(output):
    return [int(length) for length in re.findall(r"length = (\d+)", output)]


def logged(output):
    """The best objective in each row of the solver's progress table."""
    return [int(best) for best in re.findall(r"% +[\d.]+ s +\d+ +(\d+) ", output)]


def test_options_are_typed_and_reach_the_solver(ide, folder):
    (folder / "my rules").mkdir()
    shutil.copy(INSTANCES / "plugins" / "primes.py", folder / "my rules")
    robot = ide(
        "predicate prime_sum(var int: a, var int: b);\n"
        "var 90..100: x; constraint prime_sum(x, 10); solve maximize x;\n"
    )
    robot.choose_solver("pysolver")
    robot.tick_verbose_solving()
    robot.add_all_parameters()
    robot.set_parameter(ROWS.index("--absolute-gap"), "0.z25")  # a number's box refuses the z
    robot.set_parameter(ROWS.index("--no-presolve"), "T")  # picks True from a list
    robot.set_parameter(ROWS.index("--plugin"), "my rules/primes.py")
    robot.run()
    output = robot.await_output("Finished")
    assert flags_passed(output).split() == [
        *("--absolute-gap", "0.25", "--known-solution", "--memory-limit", "0", "--no-presolve"),
        *("--plugin", "my", "rules/primes.py", "--pool", "0", "--pool-gap", "0"),
        *("--ray", "--relative-gap", "0", "--stall-time", "0", "--warm-start", "-i", "-v"),
    ]
    assert re.findall(r"x = (\d+)", output)[-1] == "99"


def test_solutions_stream_in_until_stop(ide):
    robot = ide(RULER)
    robot.choose_solver("pysolver")
    robot.run()
    so_far = robot.await_output("----------", count=2)
    assert "Finished" not in so_far
    robot.stop()
    output = robot.await_output("Finished")
    assert "Stopped" in output
    assert "==========" not in output
    assert lengths(output)[: len(lengths(so_far))] == lengths(so_far)
    assert lengths(output) == sorted(set(lengths(output)), reverse=True)


def test_an_explanation_links_to_its_constraints(ide):
    model = 'var 1..3: x;\nconstraint :: "<b>\\"big\\"\\n</b>" x > 2;\n  constraint x < 2;\n'
    robot = ide(model, {"solver": "pysolver-explain"})
    robot.run()
    output = robot.await_output("Finished")
    assert 'example:2.1:\n  <b>"big"\\n</b>\nexample:3.3:\n  x < 2\n' in output
    robot.click(LAST_LINK)
    assert robot.rest_of_line().lstrip() == "constraint x < 2;"


def test_explain_can_name_the_model_s_lines(ide):
    model = "var 1..9: x; var 1..9: y;\nconstraint x + y < 9;\nconstraint x * y > 16;\n"
    robot = ide(model, {"--explain": True, "--keep-paths": True})
    robot.run()
    assert re.findall(r"example.mzn:(\d):", robot.await_output("Finished")) == ["2", "3"]


@pytest.mark.parametrize("workers", [1, 2])
def test_stop_prints_the_best_solution_when_none_was_printed(ide, workers):
    robot = ide(RULER, {"intermediate-solutions": False, "parallel": workers})
    # The IDE kills a run 0.2 s after Stop, in which a busy machine may not get round to it.
    for attempt in range(1, 6):
        robot.run()
        so_far = robot.until(robot.output, lambda output, n=attempt: logged(nth_run(output, n)))
        assert not lengths(so_far)
        robot.stop()
        if lengths(output := nth_run(robot.await_output("Finished", count=attempt), attempt)):
            break
    assert ("-p 2" in flags_passed(output)) == (workers == 2)
    (best,) = lengths(output)
    assert best <= min(logged(output))


@pytest.mark.parametrize(
    ("settings", "flags", "solutions"),
    [
        ({"num-solutions": 3, "free-search": True, "random-seed": 7}, "-f -r 7 -n 3 -s -v", 3),
        ({"all-satisfaction": True, "time-limit": 600_000}, "-a -s -t", 5),
    ],
)
def test_standard_controls(ide, settings, flags, solutions):
    robot = ide("var 1..5: x;\n", {**settings, "solver-statistics": True})
    robot.run()
    output = robot.await_output("Finished")
    assert set(flags.split()) <= set(flags_passed(output).split())
    assert len(set(re.findall(r"x = \d", output))) == solutions
    assert f"nSolutions={solutions}" in output
