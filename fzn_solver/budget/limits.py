"""The limit that Linux's control groups set on memory."""

from __future__ import annotations

import os

from fzn_solver.standard import NamedTuple

MIB = 1 << 20
UNLIMITED = 1 << 62


class Group(NamedTuple):
    """A Linux control group, such as a container's."""

    limit: int = UNLIMITED
    statistics: str = ""  # the file that says what its processes use
    keys: tuple[str, str] = ("", "")  # of the lines there that count what cannot be reclaimed


_known: dict[tuple[str, str], Group] = {}


def tightest_group(membership: str = "/proc/self/cgroup", root: str = "/sys/fs/cgroup") -> Group:
    """Of this process's groups and their ancestors. A container may show only the last of those."""
    if (membership, root) in _known:
        return _known[membership, root]
    groups = [Group()]
    for line in _text_of(membership).splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers:
            top, file, keys = root, "memory.max", ("anon", "shmem")
        elif "memory" in controllers.split(","):  # version 1
            top, file = f"{root}/memory", "memory.limit_in_bytes"
            keys = ("total_rss", "total_shmem")
        else:
            continue
        steps = path.rstrip("/").split("/")
        for depth in range(len(steps), 0, -1):
            folder = top + "/".join(steps[:depth])
            if (limit := _text_of(f"{folder}/{file}").strip()).isdigit():
                groups.append(Group(int(limit), f"{folder}/memory.stat", keys))
    return _known.setdefault((membership, root), min(groups))


def _text_of(path: str) -> str:
    try:
        with open(path, "rb", buffering=0) as file:
            return os.fsdecode(file.read())
    except OSError:
        return ""
