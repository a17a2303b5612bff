"""How long `solve` goes without a look at its limits, and how much memory it takes meanwhile.

Each large model is solved in a child process, which ends after some processor time or memory.
"""

from __future__ import annotations

import argparse
import faulthandler
import os
import re
import resource
import signal
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path
from typing import Any

from large_models import Case, global_cases, phase_cases

import fzn_solver
from fzn_solver.budget.budget import Budget
from fzn_solver.budget.gauge import peak_memory

LONGEST_SECONDS = 0.2
LARGEST_MIB = 50
HOPELESS_SECONDS = 1.0  # without a look; the child then shows its stack and ends
ADDRESS_BYTES = 6 << 30


class Watch:
    """The worst stretches between two looks, with the places where they began and ended."""

    def __init__(self, seconds: float) -> None:
        self.seconds = self.mib = 0.0
        self.slowest = self.largest = self.place = ""
        self.clock = self.next_reading = time.process_time()
        self.peak = peak_memory()
        self.end = self.clock + seconds

    def look(self) -> None:
        frame: Any = sys._getframe(2)
        while frame.f_back and re.search("stop|checkpoint|is_spent", frame.f_code.co_name):
            frame = frame.f_back
        place, now = f"{Path(frame.f_code.co_filename).stem}:{frame.f_lineno}", time.process_time()
        if now - self.clock > self.seconds:
            self.seconds, self.slowest = now - self.clock, f"{self.place} to {place}"
        if now >= self.next_reading:
            self.next_reading, peak = now + 0.002, peak_memory()
            if (peak - self.peak) >> 20 > self.mib:
                self.mib, self.largest = (peak - self.peak) >> 20, f"{self.place} to {place}"
            self.peak = peak
            signal.setitimer(signal.ITIMER_PROF, HOPELESS_SECONDS)
        self.clock, self.place = now, place


def watch_solve(file: Path, keywords: dict[str, Any], options: argparse.Namespace) -> str:
    """Returns what is amiss."""
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_BYTES, ADDRESS_BYTES))
    faulthandler.register(signal.SIGPROF, file=sys.stdout, all_threads=False, chain=True)
    warnings.simplefilter("ignore")
    watch, is_spent = Watch(options.seconds), Budget.is_spent

    def watched(budget: Budget) -> bool:
        watch.look()
        budget.is_cancelled |= watch.clock > watch.end
        return is_spent(budget)

    Budget.is_spent = watched
    try:
        fzn_solver.solve(file, memory_limit=options.mib, **keywords)
    except fzn_solver.InputError as error:
        if options.verbose:
            print(f"  refused: {str(error).partition(' ')[2][:100]}")
    (lambda: watch.look())()
    faults = []
    if watch.seconds > LONGEST_SECONDS or options.verbose:
        faults.append(f"{watch.seconds:.2f} s from {watch.slowest}")
    if watch.mib > LARGEST_MIB or options.verbose:
        faults.append(f"{watch.mib} MiB from {watch.largest}")
    if watch.clock > watch.end + 2 * LONGEST_SECONDS:
        faults.append(f"returns {watch.clock - watch.end:.2f} s late")
    return "; ".join(faults)


def in_child(action: Any) -> int:
    sys.stdout.flush()
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    status = 1
    try:
        status = action()
    except BaseException:
        traceback.print_exc()
    sys.stdout.flush()
    os._exit(status)


def holds(case: Case, file: Path, options: argparse.Namespace) -> bool:
    name, text, keywords = case

    def run() -> int:
        if fault := watch_solve(file, keywords, options):
            print(f"{name}: {fault}")
        return bool(fault)

    status = in_child(lambda: not file.write_text(text())) or in_child(run)
    if status < 0:
        print(f"{name}: no look for {HOPELESS_SECONDS} s ({signal.Signals(-status).name})")
    return not status


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="a pattern for the names of cases")
    parser.add_argument("--seconds", type=float, default=3, help="default: %(default)s")
    parser.add_argument("--mib", type=int, default=600, help="default: %(default)s")
    parser.add_argument("--verbose", action="store_true", help="show the cases that hold too")
    options = parser.parse_args()
    cases = [case for case in (*phase_cases(), *global_cases()) if re.search(options.only, case[0])]
    with tempfile.TemporaryDirectory() as scratch:
        count = sum(holds(case, Path(scratch, "large.fzn"), options) for case in cases)
    print(f"{count} of {len(cases)} stay within {LONGEST_SECONDS} s and {LARGEST_MIB} MiB")


if __name__ == "__main__":
    main()
