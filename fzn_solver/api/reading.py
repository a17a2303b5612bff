"""Reads the model of a `Problem`."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

from fzn_solver.api.keywords import FilePath
from fzn_solver.flatzinc.reader import read_file
from fzn_solver.model.model import Model


def read_model(path: FilePath, data: Sequence[FilePath | Mapping[str, Any]]) -> Model:
    return read_file(os.fsdecode(path))
