"""The results file: JSON lines that are only ever appended. docs/bench.md gives the format.

A key that is added may be missing, and unknown keys are ignored. So older results are brought up
to date as they are read, no file is ever rewritten, and an older pysolver reads newer results.
"""

from __future__ import annotations

import fcntl
import itertools
import json
import os
import types
import typing
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, fields, is_dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO, Literal

from fzn_solver.tools.bench.records import BenchError, Entrant, Instance, Race, Run

FILE_NAME = "results.jsonl"
FORMAT = "pysolver-bench"
VERSION = 1
_HEADER = json.dumps({"format": FORMAT, "version": VERSION}).encode() + b"\n"
_OUR_ID = "org.pysolver.pysolver"
_OTHER_PLACE = "Choose another --output, or start again with --fresh."


@dataclass
class Results:
    races: list[Race] = field(default_factory=list)
    runs: dict[tuple[str, str, str], Run] = field(default_factory=dict)
    _authors: dict[tuple[str, str, str], Entrant | None] = field(default_factory=dict)

    def add(self, record: Race | Run) -> None:
        if isinstance(record, Race):
            self.races.append(record)
        else:
            key = record.instance, record.digest, record.entrant
            self.runs[key], self._authors[key] = record, self._entrants().get(record.entrant)

    def _entrants(self) -> dict[str, Entrant]:
        """Each as it was last entered."""
        return {entrant.label: entrant for race in self.races for entrant in race.entrants}

    def author(self, run: Run) -> Entrant | None:
        """The entrant as it was when it made the run."""
        return self._authors[run.instance, run.digest, run.entrant]

    def find(self, instance: Instance, entrant: Entrant) -> Run | None:
        """The latest run on the instance's files as they are now."""
        return self.runs.get((instance.name, instance.digest, entrant.label))

    def changed(self, race: Race) -> list[str]:
        """The instances that were run, but only on files that have changed since."""
        names = {name for name, _, _ in self.runs}
        current = {(name, digest) for name, digest, _ in self.runs}
        return [
            i.name for i in race.instances if i.name in names and (i.name, i.digest) not in current
        ]

    def conflicts(self, race: Race) -> list[str]:
        """Whatever keeps the runs of `race` from being compared with those that are here."""
        if not self.runs:
            return []
        found = _differences("", self.races[-1].settings, race.settings)
        has_run = {label for _, _, label in self.runs}
        is_recent = {run.entrant for run in self.runs.values() if run.bounds is not None}
        earlier = self._entrants()
        for entrant in race.entrants:
            if entrant.label in has_run and (before := earlier.get(entrant.label)):
                if entrant.id == _OUR_ID and entrant.label not in is_recent:
                    # The upgrade that brought bounds replaced that build. The standings say so.
                    before = replace(before, version=entrant.version, build=entrant.build)
                found += _differences(f"{entrant.label}: ", before, entrant)
        return found


def _differences(prefix: str, old: Any, new: Any) -> list[str]:
    before, now = asdict(old), asdict(new)
    return [
        f"{prefix}{key} was {before[key]} and is now {now[key]}"
        for key in now
        if before[key] != now[key]
    ]


def read(folder: Path) -> Results:
    path = folder / FILE_NAME
    if not path.is_file():
        raise BenchError(f"there are no results in {folder}; --output names their folder")
    with path.open("rb") as file:
        results, _ = _read(path, file)
    if not results.races:
        raise BenchError(f"{path} holds no results yet")
    return results


def _read(path: Path, file: BinaryIO) -> tuple[Results, int]:
    """Also returns how many bytes are whole records: a write may have been cut short."""
    results = Results()
    header = file.readline()
    if header != _HEADER and _HEADER.startswith(header):
        return results, 0
    _check_header(path, header)
    size = len(header)
    for number, line in enumerate(file, 2):
        if not line.endswith(b"\n"):
            break
        try:
            record = json.loads(line)
            results.add(_build({"race": Race, "run": Run}[record["type"]], record))
            if not results.races:
                raise ValueError("a run comes before any race")
        except (ValueError, KeyError, TypeError) as error:
            raise BenchError(
                f"{path}:{number}: damaged record ({error}). Delete that line, or use --fresh."
            ) from None
        size += len(line)
    return results, size


def _check_header(path: Path, line: bytes) -> None:
    try:
        header = json.loads(line)
        version = header["version"] if header["format"] == FORMAT else None
    except (ValueError, KeyError, TypeError):
        version = None
    if not isinstance(version, int) or version < 1 or not line.endswith(b"\n"):
        raise BenchError(f"{path}:1: these are not results of pysolver bench. {_OTHER_PLACE}")
    if version > VERSION:
        raise BenchError(
            f"{path} has format version {version}, and this pysolver reads up to {VERSION}. "
            "Upgrade pysolver, or choose another --output."
        )


_field_types = cache(typing.get_type_hints)


def _build(kind: Any, value: Any) -> Any:
    """Turns JSON into a `kind`, or raises. Keys that it does not know are ignored."""
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if isinstance(kind, type) and is_dataclass(kind):
        hints = _field_types(kind)
        keys = [
            f.name for f in fields(kind) if f.name in value or "may_be_missing" not in f.metadata
        ]
        return kind(**{key: _build(hints[key], value[key]) for key in keys})
    if origin is types.UnionType:
        return None if value is None else _build(parts[0], value)
    if origin is list and isinstance(value, list):
        return [_build(parts[0], item) for item in value]
    if origin is tuple and isinstance(value, list):
        return tuple(_build(part, item) for part, item in zip(parts, value, strict=True))
    if origin is dict and isinstance(value, dict):
        return {key: _build(parts[1], item) for key, item in value.items()}
    if origin is Literal and value in parts:
        return value
    if origin is None and isinstance(value, (int, float) if kind is float else kind):
        return value
    raise ValueError(f"unexpected {value!r:.40}")


class Journal:
    """The results file, open for appending."""

    def __init__(self, path: Path, file: BinaryIO) -> None:
        self._path, self._file = path, file
        file.seek(0)
        self.results, size = _read(path, file)
        file.truncate(size)
        if size == 0:
            self._write(_HEADER)

    def begin(self, race: Race) -> None:
        if conflicts := self.results.conflicts(race):
            lines = "".join(f"\n  {conflict}" for conflict in conflicts)
            raise BenchError(f"{self._path} holds a different race:{lines}\n{_OTHER_PLACE}")
        if self.results.races[-1:] != [race]:
            self.append(race)

    def append(self, record: Race | Run) -> None:
        line = {"type": "race" if isinstance(record, Race) else "run", **asdict(record)}
        self._write(json.dumps(line).encode() + b"\n")
        self.results.add(record)

    def _write(self, line: bytes) -> None:
        self._file.write(line)
        self._file.flush()
        os.fsync(self._file.fileno())


@contextmanager
def open_journal(folder: Path, is_fresh: bool) -> Iterator[Journal]:
    """With `is_fresh`, earlier results are first moved to a numbered file beside the new ones."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / FILE_NAME
    with (folder / ".lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise BenchError(f"another race is writing to {folder}") from None
        if is_fresh and path.exists():
            spares = (path.with_suffix(f".{number}.jsonl") for number in itertools.count(1))
            path.rename(next(spare for spare in spares if not spare.exists()))
        with path.open("a+b") as file:
            yield Journal(path, file)
