"""Reads the small files that flags name."""

from __future__ import annotations

import os

from fzn_solver.model.items import InputError


def read_whole(path: str | os.PathLike[str], role: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{os.fspath(path)}: cannot read {role}: {reason}") from None
