"""A follower as a Ray actor. Its link is a pair of pipes, whose bytes Ray's calls carry.

This module travels to the nodes by value and imports pysolver only within calls, so it can say
what is wrong with a node that has another pysolver, or none.
"""

from __future__ import annotations

import hashlib
import os
import select
import socket
import sys
import threading
from pathlib import Path
from typing import Any

CHUNK = 1 << 20
_POLL_SECONDS = 1
_SWITCH_SECONDS = 0.001  # for which a call waits on the search, each time it needs the GIL


def installed_version() -> str:
    """With a digest of the source, since commits between two releases have the same number."""
    import fzn_solver

    digest = hashlib.sha256()
    for path in sorted(Path(fzn_solver.__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes().replace(b"\r", b""))
    return f"{fzn_solver.__version__}+{digest.hexdigest()[:8]}"


class Follower:
    """`push` and `pull` may overlap, but each must have returned before it is called again."""

    def whereabouts(self) -> tuple[str, str]:
        """The node's id, and a name for it that means something to a user."""
        import ray

        node = ray.get_runtime_context().get_node_id()
        return node, f"{socket.gethostname()} (node {node[:8]})"

    def start(self, version: str, number: int, job: tuple[Any, ...]) -> str | None:
        """Returns why it cannot, if so."""
        try:
            if (installed := installed_version()) != version:
                return f"it has pysolver {installed}, not {version}"
        except ImportError as error:
            return f"pysolver is not installed there ({error})"
        try:
            from fzn_solver.parallel import follower
            from fzn_solver.parallel.pipes import PipeLink

            member = follower.load(*job)
        except Exception as error:
            lines = str(error).strip().splitlines() or [type(error).__name__]
            return f"it cannot load the model: {lines[-1]}"

        (reading, self._pushed), (self._pulled, writing) = os.pipe(), os.pipe()
        link = PipeLink(reading, writing)

        def serve() -> None:
            try:
                follower.serve(member, number, link)
            finally:
                link.close()

        sys.setswitchinterval(_SWITCH_SECONDS)
        threading.Thread(target=serve, daemon=True).start()
        return None

    def push(self, data: bytes) -> None:
        write_all(self._pushed, data)

    def pull(self) -> bytes | None:
        """None once the follower has ended."""
        if not select.select([self._pulled], [], [], _POLL_SECONDS)[0]:
            return b""
        return os.read(self._pulled, CHUNK) or None


def write_all(descriptor: int, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        rest = rest[os.write(descriptor, rest) :]
