"""Reads the search that a solve item asks for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from fzn_solver.model.items import Annotation, Ref
from fzn_solver.search import restarts
from fzn_solver.search.brancher import Brancher, Experience
from fzn_solver.search.labelling import VALUE_CHOICES, Labelling
from fzn_solver.search.selection import CRITERIA

_SCHEDULES = {
    "restart_constant": restarts.constant,
    "restart_linear": restarts.linear,
    "restart_luby": restarts.luby,
}


class AnnotatedSearch:
    """Annotations are advice, so one that makes no sense is reported, once, and passed over."""

    def __init__(
        self,
        annotations: Iterable[Annotation],
        variable: Callable[[int], int],
        experience: Experience,
        warn: Callable[[str], None],
    ) -> None:
        self.branchers: list[Brancher] = []
        self.restarts: Iterator[int] | None = None
        self._variable = variable
        self._experience = experience
        self._warn = warn
        self._reported: set[str] = set()
        for annotation in annotations:
            self._read(annotation)

    def _read(self, annotation: object) -> None:
        match annotation:
            case Annotation("seq_search", (list(parts),)):
                for part in parts:
                    self._read(part)
            case Annotation("int_search" | "bool_search", (terms, criterion, choice, *_)):
                self._label(terms if isinstance(terms, list) else [terms], criterion, choice)
            case Annotation("restart_none", ()):
                self.restarts = restarts.constant(restarts.FOREVER)
            case Annotation("restart_geometric", (float(base) | int(base), int(scale))) if (
                base >= 1 and scale >= 1
            ):
                self.restarts = restarts.geometric(base, scale)
            case Annotation(name, (int(scale),)) if name in _SCHEDULES and scale >= 1:
                self.restarts = _SCHEDULES[name](scale)
            case Annotation("empty_annotation", ()):
                pass
            case _:
                self._report(annotation, "ignoring it")

    def _label(self, terms: list[object], criterion: object, choice: object) -> None:
        xs = [self._variable(term.variable) for term in terms if isinstance(term, Ref)]
        self.branchers.append(
            Labelling(
                xs,
                self._one_of(CRITERIA, criterion, "input_order"),
                self._one_of(VALUE_CHOICES, choice, "indomain_min"),
                self._experience,
            )
        )

    def _one_of(self, known: Iterable[str], annotation: object, fallback: str) -> str:
        if isinstance(annotation, Annotation) and annotation.name in known:
            return annotation.name
        self._report(annotation, f"using `{fallback}`")
        return fallback

    def _report(self, annotation: object, remedy: str) -> None:
        name = annotation.name if isinstance(annotation, Annotation) else type(annotation).__name__
        if name not in self._reported:
            self._reported.add(name)
            self._warn(f"unknown or malformed search annotation `{name}`; {remedy}")
