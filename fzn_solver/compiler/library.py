"""Where this installation's MiniZinc library is."""

from __future__ import annotations

import sys
from pathlib import Path


class InstallationError(Exception):
    """The installation lacks something that MiniZinc needs."""


def find_library() -> Path:
    """A wheel has `mznlib/` inside the package, a checkout beside it."""
    package = Path(sys.modules["fzn_solver"].__file__ or "").resolve().parent
    for library in (package / "mznlib", package.parent / "mznlib"):
        if library.is_dir():
            return library
    raise InstallationError(f"mznlib/ is missing from {package}; install pysolver again")
