"""Finds the models in a folder, and the data that belongs to each."""

from __future__ import annotations

import asyncio
import json
import os
import re
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fzn_solver.tools.bench import sources
from fzn_solver.tools.bench.records import BenchError, Instance, mishap

Interface = dict[str, Any]  # MiniZinc's description of a model's input, output and method
Analyse = Callable[[Path], Awaitable[Interface | str]]  # or why there is none
_MODEL_FOLDERS = ("model", "models", "mzn")


@dataclass
class _Model:
    path: Path
    includes: list[Path]
    candidates: list[Path] = field(default_factory=list)  # the data within its reach


class Survey:
    """After `explore`, the `instances` whose names match `only`, and what was `skipped`."""

    def __init__(self, folder: Path, only: re.Pattern[str]) -> None:
        if not folder.is_dir():
            raise BenchError(f"{folder} is not a folder; name one that holds models and data")
        self._root = folder.resolve()
        self._only = only
        self._models: dict[Path, list[_Model]] = {}  # by folder
        self._included: set[Path] = set()
        self._paired: set[Path] = set()
        self._misfits: dict[Path, tuple[str, str]] = {}  # the name to skip it under, and why
        self.instances: list[Instance] = []
        self.skipped: dict[str, str] = {}

    async def explore(self, analyse: Analyse) -> None:
        self._collect()
        turn = asyncio.Semaphore(os.cpu_count() or 1)

        async def examine(model: _Model) -> None:
            try:
                async with turn:
                    interface = await analyse(model.path)
                if isinstance(interface, dict):
                    self._pair(model, interface)
                elif model.path not in self._included:
                    self.skipped[self._name(model)] = interface
            except Exception as error:
                self.skipped[self._name(model)] = mishap(error)

        models = [model for near in self._models.values() for model in near]
        async with asyncio.TaskGroup() as group:  # which, if cancelled, waits for each to end
            for model in filter(self._is_wanted, models):
                group.create_task(examine(model))
        for data, (name, reason) in self._misfits.items():
            if data not in self._paired:
                self._skip(name, reason)
        self.instances.sort(key=lambda instance: instance.name)
        self.skipped = dict(sorted(self.skipped.items()))

    def _collect(self) -> None:
        data = []
        for path in self._files():
            if path.exists() and not path.is_file():
                continue  # reading a pipe might never end
            if path.suffix in (".dzn", ".json"):
                data.append(path)
            elif path.suffix == ".mzn" and not path.name.endswith(".mzc.mzn"):
                try:
                    model = _Model(path, sources.includes(path))
                except OSError as error:
                    self._skip(self._relative(path), str(error))
                    continue
                self._included.update(model.includes)
                self._models.setdefault(path.parent, []).append(model)
        for group in self._models.values():
            group[:] = [model for model in group if not self._is_library(model)]
        for path in data:
            if path not in self._included:
                for model in _namesakes(path, self._models_near(path)):
                    model.candidates.append(path)

    def _files(self) -> list[Path]:
        files: list[Path] = []
        seen = set()
        for folder, subfolders, names in os.walk(self._root, followlinks=True):
            real = os.path.realpath(folder)
            if real in seen:
                subfolders.clear()
                continue
            seen.add(real)
            subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
            files += (Path(folder, name) for name in sorted(names) if not name.startswith("."))
        return files

    def _is_library(self, model: _Model) -> bool:
        return model.path in self._included and "solve" not in _words(model)

    def _models_near(self, data: Path) -> list[_Model]:
        """Those of the nearest folder above that has any, itself or in a `models` folder."""
        for folder in data.parents:
            for place in (folder, *(folder / name for name in _MODEL_FOLDERS)):
                if models := self._models.get(place):
                    return models
        return []

    def _is_wanted(self, model: _Model) -> bool:
        return any(self._only.search(self._name(model, data)) for data in (None, *model.candidates))

    def _pair(self, model: _Model, interface: Interface) -> None:
        words = _words(model)
        if "solve" not in words and not interface["output"]:
            self._skip(self._name(model), "it has neither a solve item nor variables")
            return
        inputs = set(interface["input"])
        required = {name for name in inputs if not interface["input"][name].get("optional")}
        fitting = [
            data for data in model.candidates if self._fits(model, data, inputs, required, words)
        ]
        self._paired.update(fitting)
        for data in fitting:
            self._add(model, data, interface)
        if fitting or model.path in self._included:
            return
        if required:
            self._skip(self._name(model), f"no data file gives {_listed(required)}")
        else:
            self._add(model, None, interface)

    def _fits(
        self, model: _Model, data: Path, inputs: set[str], required: set[str], words: set[str]
    ) -> bool:
        is_json = data.suffix == ".json"
        try:
            given = sources.assigned_names(data)
        except (OSError, ValueError) as error:
            reason = f"the data cannot be read: {error}"
        else:
            if is_json and not given & inputs:
                return False  # metadata
            if required - given:
                reason = f"the data lacks {_listed(required - given)}"
            elif given - words and not is_json:  # MiniZinc ignores JSON's other keys
                reason = f"the model does not declare {_listed(given - words)}"
            elif not given & inputs:
                reason = "the data gives none of the model's parameters"
            else:
                return True
        misfit = self._name(model, data), reason
        self._misfits[data] = min(misfit, self._misfits.get(data, misfit))  # in any order of models
        return False

    def _add(self, model: _Model, data: Path | None, interface: Interface) -> None:
        name = self._name(model, data)
        if not self._only.search(name):
            return
        self.instances.append(
            Instance(
                name=name,
                model=self._relative(model.path),
                data=self._relative(data) if data else None,
                includes=[self._relative(path) for path in model.includes],
                digest=sources.digest(filter(None, [model.path, data, *model.includes])),
                method=interface["method"],
                floats=_floats(interface["output"]),
                as_json=_suits_json(interface["output"]),
            )
        )

    def _skip(self, name: str, reason: str) -> None:
        if self._only.search(name):
            self.skipped[name] = reason

    def _name(self, model: _Model, data: Path | None = None) -> str:
        name = self._relative(model.path)
        return f"{name} {os.path.relpath(data, model.path.parent)}" if data else name

    def _relative(self, path: Path) -> str:
        return os.path.relpath(path, self._root)


def _namesakes(data: Path, models: list[_Model]) -> list[_Model]:
    """`queens_8.dzn` and `queens/8.dzn` are for `queens.mzn` and `queens_dual.mzn`.

    Data that is named after no model is for all.
    """
    stems = [
        model.path.stem
        for model in models
        if _is_named_after(data.stem, model.path.stem)
        or (data.parent.name == model.path.stem and data.parent != model.path.parent)
    ]
    if not stems:
        return models
    return [model for model in models if _is_named_after(model.path.stem, max(stems, key=len))]


def _is_named_after(name: str, stem: str) -> bool:
    rest = name[len(stem) :]
    return name.lower().startswith(stem.lower()) and not rest[:1].isalpha()


def _words(model: _Model) -> set[str]:
    return sources.words([model.path, *model.includes])


def _floats(output: dict[str, Any]) -> dict[str, int]:
    return {
        name: kind.get("dim", 0) if kind["type"] == "float" and not kind.get("optional") else -1
        for name, kind in output.items()
        if '"float"' in json.dumps(kind)
    }


def _suits_json(output: dict[str, Any]) -> bool:
    """MiniZinc writes a table ten times faster as JSON, but only plain values come back intact."""
    is_plain = all(k["type"] in ("int", "bool") and not k.get("set") for k in output.values())
    return is_plain and any(kind.get("dim", 0) > 1 for kind in output.values())


def _listed(names: set[str]) -> str:
    return ", ".join(sorted(names)[:4]) + (", ..." if len(names) > 4 else "")
