"""Reads plugins. Their text travels with the options, so workers need no access to the files."""

from __future__ import annotations

import os
from collections.abc import Iterable

from fzn_solver.model.items import InputError


class PluginError(Exception):
    """A plugin raised an exception or broke a rule. The message has its traceback."""


def read_plugins(paths: Iterable[str | os.PathLike[str]]) -> tuple[tuple[str, bytes], ...]:
    """The absolute path and the text of each file, once."""
    texts = {}
    for path in paths:
        try:
            with open(path, "rb") as file:
                texts[os.path.realpath(path)] = file.read()
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"{os.fspath(path)}: cannot read the plugin: {reason}") from None
    return tuple(texts.items())
