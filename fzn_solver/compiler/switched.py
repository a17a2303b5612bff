"""A MiniZinc model, compiled with a switch on each iteration of each constraint item."""

from __future__ import annotations

import glob
import re
from bisect import bisect_left
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from fzn_solver.compiler.compilation import Compilation
from fzn_solver.compiler.switching import MARKER, NAMER, PRELUDE, Switching
from fzn_solver.compiler.syntax import included_by
from fzn_solver.flatzinc import writing
from fzn_solver.model.culprits import Culprit, Instance
from fzn_solver.model.editor import Editor
from fzn_solver.model.items import InputError, Ref
from fzn_solver.model.model import Model

_INTRODUCED = re.compile(r"\bX_INTRODUCED_\d+_")


class Switched:
    """`groups` has the switches of each of the `items`, as indices of the model's Booleans."""

    def __init__(self, compilation: Compilation, warn: Callable[[str], None]) -> None:
        self._compilation = compilation
        compilation.types()  # so that a mistake is reported in the user's own text
        marked = self._compile(warn)
        self.items = self._switching.items
        self.groups: list[list[int]] = [[] for _ in self.items]
        self._instances: dict[int, Instance] = {}
        places, namers = marked.calls_of(MARKER), marked.calls_of(NAMER)
        others = {*range(marked.constraint_count)}.difference(places, namers)
        editor = Editor(marked.keeping(sorted(others)))
        calls: list[Any] = [marked.constraint(at)[1] for at in namers]
        for number, name in calls:
            self.items[number] = self.items[number]._replace(name=name)
        calls = [marked.constraint(at)[1] for at in places]
        for number, values, given in calls:
            site, switch = self._switching.sites[number], editor.add_boolean()
            writing.add_implication(editor, switch, given)  # which may be fixed, or shared
            label = "".join(values[len(site.generators) :])
            bindings = tuple(zip(site.generators, values, strict=False))
            self._instances[switch.variable] = Instance(bindings, label or site.part)
            self.groups[site.item].append(switch.variable)
        self.model = editor.model

    def _compile(self, warn: Callable[[str], None]) -> Model:
        """An item that compiles only as it stands, say for want of a reified form, is spared."""
        compilation = self._compilation
        spared: set[str] = set()
        while (model := self._attempt(spared)) is None:
            if not spared:
                compilation.flatten(compilation.models)  # which raises the user's own mistakes
            places = [item.place for item in self._switching.items]

            def fails(count: int, places: list[str] = places) -> bool:
                return self._attempt({*spared, *places[count + 1 :]}) is None

            if not places:
                raise InputError(f"{compilation.models[0]}: a copy of the model does not compile")
            place = places[bisect_left(range(len(places) - 1), True, key=fails)]
            spared.add(place)
            warn(f"{place}: this constraint cannot be made optional, and is taken as given")
        return model

    def _attempt(self, spared: set[str]) -> Model | None:
        compilation, self._switching = self._compilation, Switching(spared)
        copies = self._write_copies()[: len(compilation.models)]
        try:
            return compilation.flatten([*copies, compilation.write("switches.mzn", PRELUDE)])
        except InputError:
            return None

    def _write_copies(self) -> list[Path]:
        files = self._compilation.files
        names = {file.path.resolve(): f"mzn_copy_{at}.mzn" for at, file in enumerate(files)}
        copies = []
        for file in files:
            edits: list[tuple[int, int, str]] = []
            for item in file.items:
                edits += [(at, at, text) for at, text in self._switching.insertions(file, item)]
                if included := included_by(file, item):
                    edits.append((item[1].start, item[1].end, f'"{names[included.resolve()]}"'))
            ends = [0, *[end for _, end, _ in edits]]
            parts = [
                file.text[done:start] + text
                for done, (start, _, text) in zip(ends, edits, strict=False)
            ]
            text = "".join(parts) + file.text[ends[-1] :]
            copies.append(self._compilation.write(names[file.path.resolve()], text))
        return copies

    def items_called(self, name: str) -> list[int]:
        """By their name, or else by a line of theirs, with or without its file."""
        found = [at for at, item in enumerate(self.items) if item.name == name]
        if not found and (place := re.fullmatch(r"(?:(.*?):)??(\d+)(?::\d+)?", name)):
            file = Path(place[1] or self._compilation.models[0])
            found = [
                at
                for at, item in enumerate(self.items)
                if int(place[2]) in item.lines and item.file.path.match(glob.escape(str(file)))
            ]
        if not found:
            nearest = get_close_matches(name, [item.name for item in self.items if item.name], 1)
            advice = f'; did you mean "{nearest[0]}"?' if nearest else ""
            raise InputError(f'no constraint has the name or the line "{name}"{advice}')
        return found

    def _named(self, instance: Instance) -> Instance:
        """A generator may range over variables, which `show` gives by the compiler's names."""
        bindings = [
            (name, _INTRODUCED.sub(lambda match: self._elements.get(match[0], "?"), value))
            for name, value in instance.bindings
        ]
        return instance._replace(bindings=tuple(bindings))

    @cached_property
    def _elements(self) -> dict[str, str]:
        model, names = self.model, {}
        for output in model.outputs:
            members = model.term(output.term)
            axes = [range(first, last + 1) for first, last in output.index_sets]
            if isinstance(members, list):
                for index, member in zip(product(*axes), members, strict=False):
                    if isinstance(member, Ref):
                        names[model.variable_name(member.variable)] = f"{output.name}{[*index]}"
        return names

    def culprits(self, switches: Iterable[int]) -> list[Culprit]:
        chosen = {*switches}
        found = []
        for item, group in zip(self.items, self.groups, strict=True):
            if members := [self._instances[switch] for switch in group if switch in chosen]:
                instances = [self._named(each) for each in members if each.bindings or each.part]
                found.append(Culprit(item.name, item.place, item.text, instances))
        return found
