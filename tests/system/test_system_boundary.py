"""What only POSIX has stays in `system/`, so that Linux's tests notice a break of Windows."""

import re
from pathlib import Path

PACKAGE = Path(__file__).parents[2] / "fzn_solver"
# These fork, or belong to clusters and races.
EXEMPT = re.compile(r"system/|tools/bench/|parallel/(processes|actor|gateway)\.py")
POSIX_ONLY = re.compile(
    r"\b(?:import|from) (?:fcntl|grp|pty|pwd|resource|select|termios)\b"
    r"|\bos\.(?:fork|get(?:e?uid|loadavg|pgid)|killpg|mkfifo|nice|p(?:read|write)|register_at_fork"
    r"|sched_\w+|set(?:_blocking|sid)|sysconf|uname|wait\w*|O_CLOEXEC|O_NONBLOCK)\b"
    r"|signal\.(?:alarm|pthread_sigmask|setitimer|SIG(?:ALRM|CHLD|HUP|KILL|PIPE|USR\d))\b"
)


def test_only_the_system_package_needs_posix():
    uses = {
        path.relative_to(PACKAGE).as_posix(): found
        for path in PACKAGE.rglob("*.py")
        if (found := POSIX_ONLY.findall(path.read_text("utf-8")))
    }
    assert "system/posix.py" in uses
    assert {name: found for name, found in uses.items() if not EXEMPT.match(name)} == {}
