"""Models for the tests of the Python interface, and a way to run a user's script."""

import itertools
import subprocess
import sys

HANG_SECONDS = 120

THREE = "var 1..3: x :: output_var;\nsolve satisfy;\n"
CLIMB = """\
var 1..4: x :: output_var;
solve :: int_search([x], input_order, indomain_min, complete) maximize x;
"""
COUNTING = """\
var 1..1000000000000: z :: output_var;
solve :: int_search([z], input_order, indomain_min, complete) satisfy;
"""


def queens(n):
    lines = [f"var 1..{n}: q{i};" for i in range(n)]
    names = ", ".join(f"q{i}" for i in range(n))
    lines.append(f"array [1..{n}] of var int: q :: output_array([1..{n}]) = [{names}];")
    for i, j in itertools.combinations(range(n), 2):
        lines += [f"constraint int_lin_ne([1, -1], [q{i}, q{j}], {d});" for d in (0, i - j, j - i)]
    return "\n".join([*lines, "solve satisfy;"])


def endless(pigeons=30):
    """z = 0 comes at once. To rule out z = 1 is to refute a pigeonhole formula by resolution."""
    holes = range(pigeons - 1)
    lines = ["var 0..1: z :: output_var;", "var bool: b;"]
    lines += [f"var bool: p{i}_{h};" for i in range(pigeons) for h in holes]
    lines += [f"var bool: s{i}_{h};" for i in range(pigeons) for h in holes]
    lines.append("constraint bool2int(b, z);")
    for i in range(pigeons):
        lines.append(f"constraint bool_clause([{', '.join(f'p{i}_{h}' for h in holes)}], [b]);")
        for h in holes:
            lines.append(f"constraint bool_clause([s{i}_{h}], [p{i}_{h}]);")
            if i:
                lines.append(f"constraint bool_clause([s{i}_{h}], [s{i - 1}_{h}]);")
                lines.append(f"constraint bool_clause([], [s{i - 1}_{h}, p{i}_{h}]);")
    search = "int_search([z], input_order, indomain_min, complete)"
    return "\n".join([*lines, f"solve :: {search} maximize z;"])


def write(folder, text, name="model.fzn"):
    (folder / name).write_text(text, "utf-8")
    return folder / name


def run_script(folder, text):
    """What it prints, in a new interpreter."""
    done = subprocess.run(
        [sys.executable, "-c", text],
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=HANG_SECONDS,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout
