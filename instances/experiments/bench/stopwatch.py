"""`stopwatch.py LIMIT COMMAND...` runs it for LIMIT CPU seconds, and prints what it used.

A child inherits its parent's peak memory, so the parent is this small process of its own.
"""

import os
import signal
import sys
import time

GRACE_SECONDS = 1  # between asking a solver to stop and making it


def seconds_used(pid: int, start: float) -> float:
    try:
        with open(f"/proc/{pid}/stat") as file:
            fields = file.read().rpartition(")")[2].split()
    except OSError:
        return time.monotonic() - start
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def main(limit: float, command: list[str]) -> None:
    start = time.monotonic()
    pid = os.posix_spawnp(command[0], command, os.environ, setsigdef=[signal.SIGINT])
    stopped = False
    while not (ended := os.wait4(pid, os.WNOHANG))[0]:
        used = seconds_used(pid, start)
        if used > limit + GRACE_SECONDS:
            os.kill(pid, signal.SIGKILL)
        elif used > limit and not stopped:
            os.kill(pid, signal.SIGINT)
            stopped = True
        time.sleep(0.01)
    _, status, usage = ended
    memory = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    failed = status != 0 and not stopped
    print(f"\n{usage.ru_utime + usage.ru_stime} {memory} {stopped:d} {failed:d}")


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
