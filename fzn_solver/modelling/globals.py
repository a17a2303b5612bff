"""The global constraints by their MiniZinc names."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from fzn_solver.constraints.definition import Type
from fzn_solver.constraints.registry import POSTED, forms_named
from fzn_solver.modelling.expressions import Condition, Global, logical, numeric, set_of


def global_named(name: Any, arguments: Sequence[Any], first: int | None) -> Condition:
    """`first` is the number of an array's first place, where values are places."""
    (form,) = [form for form in forms_named(name).values() if form.context == POSTED]
    pairs = zip(form.signature, arguments, strict=True)
    return Global(name, form.signature, [_converted(kind, given) for kind, given in pairs])


def _converted(kind: Type, given: Any) -> Any:
    if kind.is_array:
        assert isinstance(given, Iterable)
        return [_converted(kind._replace(is_array=False), member) for member in given]
    return {"bool": logical, "set of int": set_of}.get(kind.element, numeric)(given)
