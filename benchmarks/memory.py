"""`memory.py SECONDS COMMAND...` prints the resident memory at each tenth of a run (Linux)."""

import subprocess
import sys
import time
from pathlib import Path


def resident_mib(pid: int) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmRSS:")) / 1024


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
