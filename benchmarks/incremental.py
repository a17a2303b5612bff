"""Times building, solving and solving again a problem of 200,000 constraints.

python benchmarks/incremental.py [PYTHON_WITH_ORTOOLS]
"""

import random
import subprocess
import sys
import time

VARIABLES, CONSTRAINTS = 50_000, 200_000


def build(new_variable, add):
    """Sums, orders and differences that a hidden solution meets with room to spare."""
    draw = random.Random(0)
    rows = [sorted(draw.sample(range(VARIABLES), 3)) for _ in range(CONSTRAINTS)]
    started = time.perf_counter()
    xs = [new_variable(0, 100, f"x{at}") for at in range(VARIABLES)]
    for at, (i, j, k) in enumerate(rows):
        if at % 4 == 0:
            add(xs[i] != xs[j])
        elif at % 4 == 1:
            add(xs[i] <= xs[j] + 40)
        else:
            add(2 * xs[i] + 3 * xs[j] - xs[k] <= 300)
    return xs, time.perf_counter() - started


def timed(action):
    started = time.perf_counter()
    return action(), time.perf_counter() - started


def ours():
    from fzn_solver import Problem

    problem = Problem()
    xs, building = build(problem.int_var, problem.add)
    result, cold = timed(problem.solve)
    again = []
    for x, y in zip(xs[:9], xs[9:], strict=False):
        solution = result.solutions[-1]
        problem.add(x + y >= solution[x + y] + 5)
        result, seconds = timed(problem.solve)
        assert result.status == "SATISFIED"
        again.append(seconds)
    print(f"pysolver: building {building:.2f} s, loading and solving {cold:.2f} s")
    print(
        f"after one more constraint: {', '.join(f'1/{cold / each:.0f}' for each in again)} of that"
    )


def peer():
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    _, building = build(model.new_int_var, model.add)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.cp_model_presolve = False
    solver.parameters.cp_model_probing_level = solver.parameters.linearization_level = 0
    solver.parameters.stop_after_root_propagation = True
    _, loading = timed(lambda: solver.solve(model))
    print(f"CP-SAT: building {building:.2f} s, loading without presolve {loading:.2f} s")


if __name__ == "__main__":
    if sys.argv[1:] == ["--peer"]:
        peer()
    else:
        ours()
        if sys.argv[1:]:
            subprocess.run([sys.argv[1], __file__, "--peer"], check=True)
