"""Reads plugins. Their text travels with the options, so workers need no access to the files."""

from __future__ import annotations

import os
from collections.abc import Iterable

from fzn_solver.model.files import read_whole


def read_plugins(paths: Iterable[str | os.PathLike[str]]) -> tuple[tuple[str, bytes], ...]:
    """The absolute path and the text of each file, once."""
    texts = [(read_whole(path, "the plugin"), os.path.realpath(path)) for path in paths]
    return tuple({path: text for text, path in texts}.items())
