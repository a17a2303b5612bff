"""What a `Problem` holds: its model, its names, its open scopes and its objective."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from fzn_solver.flatzinc import writing
from fzn_solver.flatzinc.goals import Goals, Objective, without_objectives
from fzn_solver.flatzinc.values import nested
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model
from fzn_solver.model.question import Assumption
from fzn_solver.modelling.expressions import (
    Condition,
    Expression,
    Numeric,
    SetVariable,
    Variable,
    logical,
)
from fzn_solver.modelling.flattening import Flattener
from fzn_solver.solver.incremental import Incremental, Layer

if TYPE_CHECKING:
    from fzn_solver.api.session import Session

T = TypeVar("T")
V = TypeVar("V", bound=Variable | SetVariable)


class Aim(NamedTuple):
    objectives: Sequence[tuple[int, Numeric]]  # each with its sign: 1 to maximise, -1 to minimise
    is_front: bool = False


class Stock:
    """Its methods take the caller of their caller for the place of what they add."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.base = Incremental(model)
        self.flattener = Flattener(self.base.editor)
        self.named: dict[str, Any] = {}
        self.goal = model.goal
        self.session: Session[Any] | None = None  # while a stream is open
        self._scopes: list[tuple[Layer, Aim | None]] = []  # with the aim from before
        self._place: tuple[str, str, int] | None = None  # the label of the editor's offset
        for output in model.outputs:
            self._adopt(output.name.strip("'"), model.term(output.term), output.index_sets)
        self._aim: Aim | None = None  # None stands for the model's own
        self._aim_layer = Layer()

    # Variables

    def _adopt(self, name: str, term: Any, index_sets: tuple[tuple[int, int], ...]) -> None:
        if not index_sets:
            self.named[name] = self._wrapped(term, name)
            return
        places = product(*[range(lo, hi + 1) for lo, hi in index_sets])
        names = [f"{name}[{','.join(map(str, place))}]" for place in places]
        self.named[name] = nested(
            [*map(self._wrapped, term, names)], [hi - lo + 1 for lo, hi in index_sets]
        )

    def _wrapped(self, term: Any, name: str = "") -> Any:
        """The compiler may have fixed a variable, which is none the less one to the user."""
        editor = self.base.editor
        if isinstance(term, bool):
            term, truth = editor.add_boolean(), term
            writing.add_fact(editor, Assumption(term.variable, "=", truth))
        elif isinstance(term, int):
            term = editor.add_integer(term, term)
        elif isinstance(term, float):
            term = editor.add_float(term, term)
        return self.flattener.adopted(term, name) if isinstance(term, Ref) else term

    def declared(self, name: str, make: Callable[..., V], *domain: Any) -> V:
        self.require_idle()
        if not isinstance(name, str):
            raise TypeError(f"a name must be a string, not {name!r}")
        if name in self.named:
            raise ValueError(f"there is already a variable named `{name}`")
        self._mark_place(name)
        variable = make(*domain, name)
        self.base.shown.append(variable._ref)
        if name:
            self.named[name] = variable
        return variable

    def variable_named(self, name: str) -> Any:
        if name not in self.named:
            from difflib import get_close_matches

            nearest = get_close_matches(str(name), self.named, 1)
            advice = f"did you mean `{nearest[0]}`?" if nearest else "`variables` has the names"
            raise KeyError(f"there is no variable named `{name}`; {advice}")
        return self.named[name]

    # Constraints

    def add(self, conditions: Iterable[Any], name: str) -> None:
        """All or none."""
        self.require_idle()
        members: list[Condition] = []
        for each in conditions:
            if isinstance(each, Condition):
                members.append(each)
            else:
                is_group = isinstance(each, Iterable) and not isinstance(each, str)
                members += map(logical, each) if is_group else [logical(each)]
        self._mark_place(name)
        self._flatten(self._scopes[-1][0] if self._scopes else None, self._require_all, members)

    def _require_all(self, conditions: list[Condition]) -> None:
        for condition in conditions:
            self.flattener.require(condition)

    def _flatten(self, layer: Layer | None, action: Callable[[Any], T], subject: object) -> T:
        first, memo = self.model.constraint_count, self.flattener.memos[-1]
        remembered = len(memo)
        try:
            result = action(subject)
        except BaseException:
            self.base.editor.drop_calls_from(first)
            while len(memo) > remembered:
                memo.popitem()
            raise
        self.base.assign(first, layer)
        return result

    def flatten_apart(self, layer: Layer, action: Callable[[Any], T], subject: object) -> T:
        """In a layer that ends no later than the open scopes."""
        self.flattener.memos.append({})
        try:
            return self._flatten(layer, action, subject)
        finally:
            self.flattener.memos.pop()

    def _mark_place(self, name: str) -> None:
        frame = sys._getframe(3)
        place = name, frame.f_code.co_filename, frame.f_lineno
        if place != self._place:
            self._place = place
            self.base.editor.offset = self.model.source.offset_for(place)

    # The objective and scopes

    def aim(self, aim: Aim) -> None:
        self.require_idle()
        self._mark_place("objective")
        self._take_aim(aim)

    def _take_aim(self, aim: Aim | None) -> None:
        layer, goal = Layer(), self.model.goal
        if aim is not None:
            objectives = self.flatten_apart(layer, self._objectives, aim)
            goal = Goals(objectives, aim.is_front, without_objectives(goal)).written()
        self.base.drop(self._aim_layer)
        self._aim, self._aim_layer, self.goal = aim, layer, goal

    def _objectives(self, aim: Aim) -> list[Objective]:
        return [
            Objective(sign, self.flattener.variable(x)._ref if isinstance(x, Expression) else x)
            for sign, x in aim.objectives
        ]

    def push(self) -> None:
        self.require_idle()
        self._scopes.append((Layer(), self._aim))
        self.flattener.memos.append({})

    def pop(self) -> None:
        if self.session is not None:
            self.session.close()
        layer, aim = self._scopes.pop()
        self.flattener.memos.pop()
        self.base.drop(layer)
        if aim is not self._aim:
            self._take_aim(aim)

    def require_idle(self) -> None:
        if self.session is not None:
            raise RuntimeError(
                "the problem is being solved; let its stream end, or leave its `with` block, first"
            )
