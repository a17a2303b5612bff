"""Without its library, pysolver can still say what is wrong."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence


def is_compiled(source: str | os.PathLike[str]) -> bool:
    if not os.path.isfile(source):
        return False
    with open(source, "rb") as file:
        return bool(re.search(rb"(?m)^(import|from) cython\b", file.read()))


class Refuser:
    """A finder of modules, which stops Python from running the source of a compiled one."""

    def __init__(self, cause: ImportError) -> None:
        self._cause = cause

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> None:
        if path and name.startswith("fzn_solver."):
            if is_compiled(os.path.join(path[0], name.rpartition(".")[2] + ".py")):
                raise ImportError(f"pysolver is not built: {self._cause}; run `pysolver doctor`")
