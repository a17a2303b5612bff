"""Runs a command to its end."""

import subprocess

HANG_SECONDS = 120  # no test comes near this; it only keeps a hang from stalling the suite


def run(command, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run([*map(str, command)], encoding="utf-8", timeout=HANG_SECONDS, **options)
