"""What a race consists of and what it yields, as plain data. `store` writes these as they are."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

Method = Literal["sat", "min", "max"]
Status = Literal["optimal", "satisfied", "unsatisfiable", "unbounded", "unknown", "error"]
Verdict = Literal["none", "checked", "unchecked", "wrong"]
Point = tuple[float, float]  # seconds, and a value of the objective


class BenchError(Exception):
    """The race cannot go on; the message is for the user."""


def mishap(error: Exception) -> str:
    """Describes what nobody foresaw. It costs one model or one run, and the race goes on."""
    return f"pysolver bench failed on it: {type(error).__name__}: {error}"


@dataclass(frozen=True)
class Settings:
    """What must be the same for two runs to be compared."""

    seconds: float
    flatten_seconds: float
    check_seconds: float
    jobs: int  # 0: as many as the cluster has room for
    on_cluster: bool
    minizinc: str  # its version


@dataclass(frozen=True)
class Entrant:
    """A solver with its flags."""

    label: str
    name: str  # as the user gave it: an id, or the path of a configuration
    id: str
    version: str
    build: str  # a digest of its program, which may change while its version does not
    flags: list[str]


@dataclass(frozen=True)
class Instance:
    """A model with its data. Paths are relative to the folder of the race."""

    name: str
    model: str
    data: str | None
    includes: list[str]
    digest: str
    method: Method
    floats: dict[str, int]  # the output's floats, with their dimensions; -1 for other shapes
    as_json: bool = False  # whether solutions are streamed as JSON rather than dzn

    @property
    def arguments(self) -> list[str]:
        return [self.model, self.data] if self.data else [self.model]

    @property
    def files(self) -> list[str]:
        return [*self.arguments, *self.includes]


@dataclass(frozen=True)
class Race:
    """The runs that one command asks for. The first entrant is ours."""

    settings: Settings
    entrants: list[Entrant]
    instances: list[Instance]
    skipped: dict[str, str]  # the reason, by name


@dataclass
class Run:
    """What one entrant claimed of one instance, and what the check made of its last solution."""

    instance: str
    digest: str
    entrant: str
    status: Status = "unknown"
    seconds: float = 0.0
    flatten_seconds: float = 0.0
    objective: float | None = None
    trace: list[Point] = field(default_factory=list)
    solution: str | None = None
    error: str = ""
    verdict: Verdict = "none"
    verdict_reason: str = ""
    host: str = ""
    # Ever tighter dual bounds. None in a run from before they were recorded.
    bounds: list[Point] | None = field(default=None, metadata={"may_be_missing": True})

    @property
    def bound(self) -> float | None:
        """The tightest that it stated."""
        return self.bounds[-1][1] if self.bounds else None
