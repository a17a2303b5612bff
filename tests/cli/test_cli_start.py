"""The time limit counts from the start of our own program."""

import subprocess
import sys

import pytest

# Uses more processor time than the limit, and then becomes the solver.
WRAPPER = """import os, sys, time
while time.process_time() < 3:
    pass
os.execv(sys.argv[1], sys.argv[1:])"""


@pytest.mark.posix("exec")
def test_time_before_an_exec_is_not_ours(fzn_executable):
    command = [sys.executable, "-c", WRAPPER, fzn_executable, "-t", "3000", "-"]
    model = "var 1..1: x :: output_var; solve satisfy;"
    done = subprocess.run(command, input=model, capture_output=True, text=True, timeout=120)
    assert done.stdout == "x = 1;\n----------\n"


def test_the_start_of_the_interpreter_is_counted():
    code = "from fzn_solver.cli.solve import age; import time; print(age(), time.process_time())"
    age, used = map(float, subprocess.check_output([sys.executable, "-c", code]).split())
    assert 0 < age <= used
