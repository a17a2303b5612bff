"""Reads the search that a solve item asks for."""

from __future__ import annotations

from fzn_solver.constraints.poster import WIDEST
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Annotation, Ref
from fzn_solver.search.branching import restarts
from fzn_solver.search.branching.brancher import Brancher, Sequence
from fzn_solver.search.branching.labelling import VALUE_CHOICES, Labelling
from fzn_solver.search.branching.selection import CRITERIA
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Callable, Iterable, Iterator

_SCHEDULES = {
    "restart_constant": restarts.constant,
    "restart_linear": restarts.linear,
    "restart_luby": restarts.luby,
}
_INTEGRAL = ("int", "bool")

Hints = list[tuple[int, int]]  # the engine's variables, with the values to try first


class AnnotatedSearch:
    """Annotations are advice, so one that makes no sense is reported, once, and passed over."""

    def __init__(self, space: Workspace, warn: Callable[[str], None]) -> None:
        self.branchers: list[Brancher] = []
        self.phases: list[list[int]] = []  # the discrete variables of each, by their indices
        self.restarts: Iterator[int] | None = None
        self.hints: Hints = []  # these go before every brancher
        self.later_hints: dict[int, Hints] = {}  # by the number of branchers that go first
        # Variables, and the percentage of them that a restart keeps from the best solution.
        self.neighbourhoods: list[tuple[list[int], int]] = []
        self._model = space.model
        self._engine = space.engine
        self._poster = space.poster
        self._variables = space.variables
        self._experience = space.search.experience
        self._has_float_objective = space.has_float_objective
        self._warn = warn
        self._reported: set[str] = set()
        for annotation in space.model.goal.annotations:
            self._read(annotation)

    @property
    def is_silent(self) -> bool:
        """Whether the model leaves the search to the solver."""
        return not (self.branchers or self.restarts or self.neighbourhoods)

    def _read(self, annotation: object, is_in_sequence: bool = False) -> None:
        match annotation:
            case Annotation("seq_search" | "warm_start_array" as name, (list(parts),)):
                for part in parts:
                    self._read(part, is_in_sequence or name == "seq_search")
            case Annotation("int_search" | "bool_search", (terms, criterion, choice, *_)):
                self._label_integers(terms, *self._choices(criterion, choice))
            case Annotation("priority_search", (list(selectors), list(parts), criterion, *_)) if (
                len(selectors) == len(parts) and all(map(self._is_integral, selectors))
            ):
                self._prioritise(selectors, parts, self._one_of(CRITERIA, criterion, "input_order"))
            case Annotation("set_search", (terms, criterion, choice, *_)):
                self._label_sets(terms, *self._choices(criterion, choice))
            case Annotation(
                "float_search", (terms, float(step) | int(step), criterion, choice, *_)
            ):
                self._label_floats(terms, step, *self._choices(criterion, choice))
            case Annotation(name, (list(terms), list(values))) if name.startswith("warm_start"):
                # Outside a sequence, MiniZinc does not keep the order of annotations.
                place = len(self.branchers) if is_in_sequence else 0
                hints = self.later_hints.setdefault(place, []) if place else self.hints
                hints += self.wishes(terms, values)
            case Annotation("relax_and_reconstruct", (list(terms), int(percent), *start)):
                self.neighbourhoods.append((self._integers(terms), max(0, min(percent, 100))))
                if start and isinstance(start[0], list):
                    self.hints += self.wishes(terms, start[0])
            case Annotation("restart_none", ()):
                self.restarts = restarts.constant(restarts.FOREVER)
            case Annotation("restart_geometric", (float(base) | int(base), int(scale))) if (
                base >= 1 and scale >= 1
            ):
                self.restarts = restarts.geometric(base, scale)
            case Annotation(name, (int(scale),)) if name in _SCHEDULES and scale >= 1:
                self.restarts = _SCHEDULES[name](scale)
            case Annotation("empty_annotation", ()) | Annotation("on_restart", (_,)):
                pass  # MiniZinc has posted the predicate that `on_restart` names
            case _:
                self._report(annotation, "ignoring it")

    def _of_type(self, terms: object, *types: str) -> list[int]:
        members = terms if isinstance(terms, list) else [terms]
        indices = [term.variable for term in members if isinstance(term, Ref)]
        return [index for index in indices if self._model.type_of(index) in types]

    def _integers(self, terms: object) -> list[int]:
        return [self._variables.var(index) for index in self._of_type(terms, *_INTEGRAL)]

    def _label_integers(self, terms: object, criterion: str, choice: str) -> None:
        xs = self._integers(terms)
        self.phases.append(self._of_type(terms, *_INTEGRAL))
        self._add(Labelling(xs, criterion, choice, self._experience), xs, criterion)

    def _is_integral(self, term: object) -> bool:
        return isinstance(term, int) or bool(self._of_type([term], *_INTEGRAL))

    def _prioritise(self, selectors: list[Ref | int], parts: list[object], criterion: str) -> None:
        from fzn_solver.search.branching.priority import PrioritySearch

        branchers, phases = self.branchers, self.phases
        self.phases = []
        searches: list[Brancher] = []
        for part in parts:
            self.branchers, later_hints, self.later_hints = [], self.later_hints, {}
            self._read(part)
            searches.append(Sequence(self.branchers, []))
            # The order of the searches is not known, so their warm starts all go first.
            self.hints += [hint for hints in self.later_hints.values() for hint in hints]
            self.later_hints = later_hints
        self.branchers = branchers
        self.phases = [*phases, [index for phase in self.phases for index in phase]]
        xs = [
            self._variables.var(x.variable)
            if isinstance(x, Ref)
            else self._poster.constant(max(-WIDEST, min(x, WIDEST)))
            for x in selectors
        ]
        self._add(PrioritySearch(xs, searches, criterion, self._experience), xs, criterion)

    def _add(self, brancher: Brancher, xs: list[int], criterion: str) -> None:
        if criterion == "impact":
            from fzn_solver.search.branching.impacts import ImpactMeter

            brancher = ImpactMeter(brancher, xs, self._engine, self._experience)
        self.branchers.append(brancher)

    def _label_sets(self, terms: object, criterion: str, choice: str) -> None:
        from fzn_solver.search.branching.set_labelling import set_brancher

        indices = self._of_type(terms, "set of int")
        self.phases.append(indices)
        sets = [self._variables.sets[index] for index in indices]
        brancher = set_brancher(sets, criterion, choice, self._experience)
        if criterion == "impact":
            from fzn_solver.search.branching.impacts import ImpactMeter, variables_of

            xs = variables_of([lit for s in sets for lit in s.members.values()], self._engine)
            brancher = ImpactMeter(brancher, xs, self._engine, self._experience)
        self.branchers.append(brancher)

    def _label_floats(self, terms: object, precision: float, criterion: str, choice: str) -> None:
        floats = self._variables.floats
        if floats is not None:
            from fzn_solver.search.floats.continuum import float_brancher

            xs = [self._variables.var(index) for index in self._of_type(terms, "float")]
            if self._has_float_objective and not floats.conditions:
                # The linear programme finds the best values at once, except for integers.
                xs = [x for x in xs if x & ~1 in floats.shadows]
            if xs:
                self.branchers.append(
                    float_brancher(floats, xs, precision, criterion, choice, self._experience)
                )

    def wishes(self, terms: list[object], values: list[object]) -> Iterator[tuple[int, int]]:
        """The same in the engine's variables and values."""
        variables = self._variables
        for term, value in zip(terms, values, strict=False):
            if not isinstance(term, Ref):
                continue
            kind = self._model.type_of(term.variable)
            if kind in _INTEGRAL and isinstance(value, int):
                yield variables.var(term.variable), value
            elif kind == "set of int" and isinstance(value, IntSet):
                for member, lit in variables.sets[term.variable].members.items():
                    yield self._poster.as_var(lit), member in value
            elif kind == "float" and isinstance(value, int | float) and variables.floats:
                from fzn_solver.search.floats.continuum import float_hint

                yield float_hint(variables.floats, variables.var(term.variable), value)

    def _choices(self, criterion: object, choice: object) -> tuple[str, str]:
        return (
            self._one_of(CRITERIA, criterion, "input_order"),
            self._one_of(VALUE_CHOICES, choice, "indomain_min"),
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
