"""FlatZinc-JSON, read by translating it to FlatZinc text, so that both forms mean the same.

A model's offsets count bytes of the translation. Only messages turn them into places in the JSON.
"""

from __future__ import annotations

import re
import sys
from array import array
from contextlib import suppress

from fzn_solver.budget.steps import announce, paced
from fzn_solver.flatzinc import json_items as items
from fzn_solver.flatzinc.faults import Fault
from fzn_solver.flatzinc.json_document import TOO_DEEP, Document
from fzn_solver.flatzinc.json_items import Misfit
from fzn_solver.model.source import Source, characters
from fzn_solver.standard import Any, Callable

_REQUIRED = ("variables", "constraints", "solve")
_ATOM = re.compile(rb"'[^']*'|-?\w+(?:\.[0-9]+)?(?:e?[-+]?[0-9]+)?")


class JsonSource(Source):
    """`load` returns the JSON, and `text` its translation."""

    def __init__(self, name: str, load: Callable[[], bytes | None]) -> None:
        super().__init__(name, self._translate)
        self._json = Source(name, load)
        self._origins = array("q")
        self._document: Document | None = None

    def _translate(self) -> bytes | None:
        data = self._json.text()
        if data is None:
            return None
        try:
            text, self._origins = _Translator(data).translate()
        except Fault as fault:
            from fzn_solver.flatzinc.mistakes import json_advice

            message = fault.message + json_advice(data, self.name, fault.offset)
            raise self._json.error(fault.offset, message) from None
        return text

    def place(self, offset: int) -> str:
        """That of the name or number at `offset`, or else of the entry that it came from."""
        text, data = self.text(), self._json.text()
        if text is None or data is None:
            return self.name
        origin = self._origins[self._line_at(text, offset)[0] - 1]
        atom = _ATOM.match(text, offset)
        is_declared_name = text.endswith(b": ", 0, offset)
        if atom and not is_declared_name:
            self._document = self._document or Document(data)
            origin = _find_atom(self._document, origin, characters(atom[0]))
        return self._json.place(origin)


def _find_atom(document: Document, start: int, spelling: str) -> int:
    with suppress(Fault):  # nested too deep to read again from here
        for at, value in document.values_in(start):
            with suppress(Misfit):  # the contents of a string, or a member that means nothing
                if not isinstance(value, list | dict) and items.expression(value) == spelling:
                    return at
    return start


class _Section:
    """Items, a line each, and where in the JSON each came from."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.origins = array("q")


class _Translator:
    def __init__(self, data: bytes) -> None:
        self.document = Document(data)
        self.variables = _Section()
        self.arrays = _Section()
        self.constraints = _Section()
        self.solve = _Section()
        self.variable_types: dict[str, str] = {}
        self.array_lengths: dict[str, int] = {}
        self.outputs: dict[str, int] = {}  # with their places
        self.seen: dict[str, int] = {}  # the members of the model, with the places of their values

    def translate(self) -> tuple[bytes, array[int]]:
        self.read_members()
        self.mark_outputs()
        sections = (self.variables, self.arrays, self.constraints, self.solve)
        del self.document, self.variable_types
        parts, origins = [], array("q")
        for section in sections:
            if section.lines:
                announce(2 * sum(map(len, section.lines)))
                parts.append("\n".join(section.lines).encode(errors="replace"))
                section.lines.clear()
                origins += section.origins
        announce(sum(map(len, parts)))
        return b"\n".join(parts), origins

    def read_members(self) -> None:
        document = self.document
        opening = document.at
        readers = {
            "variables": self.read_variables,
            "arrays": self.read_arrays,
            "constraints": self.read_constraints,
            "output": self.read_outputs,
            "solve": self.read_solve,
        }
        for start, key in document.members("a model"):
            if key in self.seen:
                raise Fault(start, f'a second "{key}"; a model has only one')
            self.seen[key] = document.at
            readers.get(key, document.value)()
        document.finish()
        for key in _REQUIRED:
            if key not in self.seen:
                raise Fault(opening, f'the model has no "{key}"')
        if 0 < self.seen.get("arrays", 0) < self.seen["variables"]:
            # Their types were guessed without those of the variables.
            self.arrays, self.array_lengths = _Section(), {}
            document.seek(self.seen["arrays"])
            self.read_arrays()

    def read_variables(self) -> None:
        for start, name in self.document.members('"variables"'):
            entry = self.read_declaration(start, name, self.variable_types)
            self.add(self.variables, start, items.variable, name, entry)
            self.variable_types[name] = sys.intern(entry["type"])

    def read_arrays(self) -> None:
        for start, name in self.document.members('"arrays"'):
            entry = self.read_declaration(start, name, self.array_lengths)
            self.add(self.arrays, start, items.array, name, entry, self.variable_types)
            self.array_lengths[name] = len(entry["a"])

    def read_declaration(self, start: int, name: str, earlier: dict[str, Any]) -> Any:
        if name in earlier:
            raise Fault(start, f"`{name}` is declared twice")
        return self.document.value()

    def read_constraints(self) -> None:
        for start in self.document.elements('"constraints"'):
            self.add(self.constraints, start, items.constraint, self.document.value())

    def read_solve(self) -> None:
        self.add(self.solve, self.document.at, items.solve, self.document.value())

    def read_outputs(self) -> None:
        for start in self.document.elements('"output"'):
            name = self.document.value()
            if not isinstance(name, str):
                raise Fault(start, "an output must be the name of a variable or an array")
            self.outputs.setdefault(name, start)

    def add(self, section: _Section, start: int, spell: Callable[..., str], *entry: Any) -> None:
        try:
            section.lines.append(spell(*entry))
        except Misfit as misfit:
            at = self.document.find(start, misfit.value, misfit.key)
            raise Fault(at, misfit.message) from None
        except RecursionError:
            raise Fault(start, TOO_DEEP) from None
        section.origins.append(start)

    def mark_outputs(self) -> None:
        for name, start in paced(self.outputs.items()):
            if name not in self.variable_types and name not in self.array_lengths:
                raise Fault(start, f"unknown name `{name}`")
        for number, name in enumerate(paced(self.variable_types)):
            if name in self.outputs:
                _annotate(self.variables, number, name, "output_var")
        for number, (name, length) in enumerate(paced(self.array_lengths.items())):
            if name in self.outputs:
                _annotate(self.arrays, number, name, f"output_array([1..{length}])")


def _annotate(section: _Section, number: int, name: str, annotation: str) -> None:
    """Puts it first, so that index sets that the entry itself gives prevail."""
    declared = f": {items.identifier(name)}"
    section.lines[number] = section.lines[number].replace(declared, f"{declared}::{annotation}", 1)
