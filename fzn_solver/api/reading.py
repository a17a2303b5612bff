"""Reads the model of a `Problem`: FlatZinc as it is, and MiniZinc through its compiler."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

from fzn_solver.api.keywords import FilePath
from fzn_solver.api.session import warn
from fzn_solver.flatzinc.reader import read_file
from fzn_solver.model.model import Model


def read_model(path: FilePath, data: Sequence[FilePath | Mapping[str, Any]]) -> Model:
    name = os.fsdecode(path)
    if not name.lower().endswith(".mzn"):
        if data:
            raise TypeError(f"{name} is taken for FlatZinc, which has its data in it; pass a .mzn")
        return read_file(name)
    from fzn_solver.compiler.compilation import compiling

    with compiling([name, *data], warn) as compilation:
        return compilation.with_all_variables()
