"""The little that discovery reads from models and data itself, without parsing them."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Iterable
from pathlib import Path

_NOISE = re.compile(r"""%[^\n]*|/\*.*?\*/|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'""", re.DOTALL)
_INCLUDE = re.compile(r'\binclude\s*"([^"\n]*)"')
_NAME = r"'[^'\n]*'|[A-Za-z_]\w*"
_ASSIGNED = re.compile(rf";\s*({_NAME})\s*=(?!=)")


def code(path: Path, with_strings: bool = False) -> str:
    """The text without its comments."""
    kept = ("'", '"') if with_strings else ("'",)
    text = path.read_text("utf-8-sig", "replace")
    return _NOISE.sub(lambda match: match[0] if match[0].startswith(kept) else " ", text)


def includes(path: Path) -> list[Path]:
    """The files that `path` includes, directly or not, other than from MiniZinc's library."""
    found = [path]
    for file in found:
        for name in _INCLUDE.findall(code(file, with_strings=True)):
            places = (Path(os.path.normpath(home.parent / name)) for home in (file, path))
            included = next(filter(os.path.isfile, places), None)
            if included is not None and included not in found:
                found.append(included)
    return found[1:]


def words(paths: Iterable[Path]) -> set[str]:
    return {word.strip("'") for path in paths for word in re.findall(_NAME, code(path))}


def assigned_names(path: Path) -> set[str]:
    """What a data file gives values to. Raises `ValueError` if it is malformed JSON."""
    if path.suffix == ".json":
        content = json.loads(code(path, with_strings=True), strict=False)
        return set(content) if isinstance(content, dict) else set()
    return {name.strip("'") for name in _ASSIGNED.findall(";" + code(path))}


def digest(paths: Iterable[Path]) -> str:
    whole = hashlib.sha256()
    for path in paths:
        with path.open("rb") as file:
            whole.update(hashlib.file_digest(file, "sha256").digest())
    return whole.hexdigest()[:16]
