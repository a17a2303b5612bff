"""What the tests of `pysolver bench` share: the command, small folders and scripted solvers."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

HANG_SECONDS = 120
PYSOLVER = [sys.executable, "-c", "from fzn_solver.tools.command import main; exit(main())"]
# The optimum is 2n + 1, at x = n and y = 1.
PAIR = """int: n;
var 1..n: x; var 1..n: y;
constraint x + y <= n + 1 /\\ x != y;
solve maximize 2 * x + y;
"""


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    return folder


def scripted(folder, name, script, version="1"):
    """The configuration of a solver that is a shell script."""
    configuration = {"id": f"test.{name}", "name": name, "version": version}
    configuration |= {"executable": f"./{name}.sh", "stdFlags": ["-a", "-t"]}
    write(
        folder, {f"{name}.sh": f"#!/bin/sh\n{script}\n", f"{name}.msc": json.dumps(configuration)}
    )
    (folder / f"{name}.sh").chmod(0o755)
    return str(folder / f"{name}.msc")


def says(*lines):
    return "cat <<'END'\n" + "\n".join(lines) + "\nEND\n"


class Bench:
    """Runs the command in `folder`, which is also its home: no solver is registered there."""

    def __init__(self, folder, minizinc):
        self.folder = folder
        self.results = folder / "bench-results" / "results.jsonl"
        self.report = folder / "bench-results" / "report.html"
        self.environment = {**os.environ, "HOME": str(folder), "MINIZINC": minizinc}
        self.environment.pop("MZN_SOLVER_PATH", None)

    def start(self, *words):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        command = [*PYSOLVER, "bench", *map(str, words)]
        return subprocess.Popen(command, cwd=self.folder, env=self.environment, **pipes)

    def __call__(self, *words):
        return finish(self.start(*words))

    def runs(self):
        records = map(json.loads, self.results.read_text().splitlines())
        return [record for record in records if record.get("type") == "run"]


def finish(process):
    """The exit status and the output."""
    try:
        output, _ = process.communicate(timeout=HANG_SECONDS)
    finally:
        process.kill()
    return process.returncode, output


def wait_until(condition):
    deadline = time.monotonic() + HANG_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_running(process_id):
    try:
        os.kill(process_id, 0)
        stat = Path(f"/proc/{process_id}/stat")
        return not (stat.exists() and stat.read_text().rpartition(")")[2].split()[0] == "Z")
    except (ProcessLookupError, FileNotFoundError):
        return False
