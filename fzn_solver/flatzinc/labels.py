"""The annotations of a constraint or a variable, such as the name and path that MiniZinc gave it.

Loading keeps none of them; they are read again from the source, for the few items that need them.
"""

from __future__ import annotations

import re

from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.model.items import Annotation, InputError
from fzn_solver.standard import TYPE_CHECKING, Any, Iterator

if TYPE_CHECKING:
    from fzn_solver.model.model import Model

# Comments, strings and quoted names are matched only to step over the punctuation in them.
_PUNCTUATION = re.compile(
    rb"""%[^\r\n]*|/\*.*?\*/|"(?:[^"\\]|\\.)*+"|'[^']*'|::|[][(){}=;]""", re.DOTALL
)


def constraint_annotations(model: Model, index: int) -> list[Annotation]:
    """A name among the arguments comes as an `Annotation`. Empty if the source is gone."""
    call: Any = model.call(index)
    if call["offset"] < 0:  # a program added it
        name = model.source.name_at(call["offset"])
        return [Annotation("mzn_constraint_name", (name,))] if name else []
    return _annotations_at(model, call["offset"])


def _annotations_at(model: Model, offset: int) -> list[Annotation]:
    annotations: list[Annotation] = []
    for spelling in _spellings(model.source.text() or b"", offset):
        try:
            alone = read_bytes(b"solve :: %b satisfy;" % spelling, model.source.name)
        except InputError:  # it has no meaning outside its model, as `defines_var(x[3])`
            continue
        annotations += alone.goal.annotations
    return annotations


def _spellings(text: bytes, offset: int) -> Iterator[bytes]:
    """The text behind each `::` of the item whose name is at `offset`."""
    depth = 0
    start = None
    for match in _PUNCTUATION.finditer(text, offset):
        token = match[0]
        depth += (token in b"([{") - (token in b")]}")
        if depth == 0 and token in (b"::", b"=", b";"):
            if start is not None:
                yield text[start : match.start()]
            if token != b"::":
                return
            start = match.end()
