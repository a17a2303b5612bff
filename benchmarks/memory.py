"""`memory.py SECONDS COMMAND...` prints the memory of all its processes at each tenth (Linux)."""

import subprocess
import sys
import time
from pathlib import Path


def resident_mib(pid: int) -> float:
    """Of the process and its descendants. A page that several share counts once."""
    process = Path(f"/proc/{pid}")
    try:
        lines = (process / "smaps_rollup").read_text().splitlines()
        children = " ".join(each.read_text() for each in process.glob("task/*/children"))
    except OSError:  # it has just ended
        return 0.0
    own = sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) / 1024
    return own + sum(resident_mib(int(child)) for child in children.split())


def main(seconds: float, command: list[str]) -> None:
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as solver:
        for tenth in range(1, 11):
            time.sleep(seconds / 10)
            if solver.poll() is not None:
                sys.exit("the solver ended first")
            print(f"{seconds * tenth / 10:6.0f} s {resident_mib(solver.pid):7.1f} MiB", flush=True)
        solver.terminate()


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
