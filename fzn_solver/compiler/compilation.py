"""Compiles a model and its data for this solver, whether or not that is registered."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fzn_solver.compiler.driver import Driver, DriverError, find
from fzn_solver.compiler.library import find_library
from fzn_solver.compiler.syntax import File, declared_variable, read_files
from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.model.editor import Editor
from fzn_solver.model.files import read_whole
from fzn_solver.model.items import InputError
from fzn_solver.model.model import Model

Data = str | os.PathLike[str] | Mapping[str, Any]

# MiniZinc gives an output only to the variables that it cannot work out itself, and renames some.
# So each is passed to a predicate without a body instead, with its number and its index sets.
_MARKER = "mzn_shown_"
_ENDS = "if card({0}) > 0 then min({0}) else 1 endif, if card({0}) > 0 then max({0}) else 0 endif"
_KINDS = {"int": "int", "bool": "bool", "float": "float", "set": "set of int"}


class Compilation:
    """`folder` is for the files that it writes."""

    def __init__(
        self, driver: Driver, paths: Sequence[Data], folder: Path, warn: Callable[[str], None]
    ) -> None:
        self._driver = driver
        self._warn = warn
        self._remarks = ""  # of the last run
        self.folder = folder
        given = [self._as_file(at, each) for at, each in enumerate(paths)]
        self.models = [given[0], *[path for path in given[1:] if path.suffix == ".mzn"]]
        self._data = [path for path in given[1:] if path.suffix != ".mzn"]
        for path in self._data:
            read_whole(path, "the data")
        self.files: list[File] = read_files(self.models)

    def _as_file(self, at: int, given: Data) -> Path:
        if not isinstance(given, Mapping):
            return Path(os.fsdecode(given))
        text = json.dumps(dict(given), default=_as_json, ensure_ascii=False)
        return self.write(f"data{at}.json", text)

    def add_data(self, text: str) -> None:
        self._data.append(self.write(f"more{len(self._data)}.dzn", text))

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_bytes(text.encode("utf-8", "surrogateescape"))
        return path

    def _run(self, models: list[Path], *flags: str | Path) -> str:
        words = ["--solver", "org.minizinc.mzn-fzn", "-I", find_library(), *flags]
        paths = [os.path.join(".", path) for path in models + self._data]  # none is then a flag
        answer = self._driver.run(*words, *paths, patience=None)
        if answer.returncode:
            raise InputError(answer.stderr.strip() or f"{self.models[0]}: MiniZinc has failed")
        self._remarks = answer.stderr.strip()
        return answer.stdout

    def types(self) -> dict[str, dict[str, Any]]:
        """Of the names that the model declares. This checks it, too."""
        answer = json.loads(self._run(self.models, "--model-types-only"), strict=False)
        types: dict[str, dict[str, Any]] = answer["var_types"]["vars"]
        return types

    def flatten(self, models: list[Path]) -> Model:
        target = self.folder / "model.fzn"
        self._run(models, "--compile", "--fzn", target, "--ozn", self.folder / "model.ozn")
        return read_bytes(target.read_bytes(), f"the FlatZinc of {self.models[0]}")

    def output_of(self, solution: bytes) -> str:
        """What the model that was last flattened shows of it."""
        flags = "--soln-sep", "", "--ozn-file", self.folder / "model.ozn"
        answer = self._driver.run(*flags, given=solution.decode(), patience=None)
        if answer.returncode:  # the output may count on a constraint that has been given up
            self._warn(f"the model's output fails, so this is FlatZinc's: {answer.stderr.strip()}")
            return solution.decode().removesuffix("----------\n")
        return answer.stdout

    def with_all_variables(self) -> Model:
        """Each variable that the model declares is an output, be it defined or fixed. An optional
        `x` is two: its value `x`, and `occurs(x)`."""
        names: list[str] = []
        lines = []
        for kind, element in _KINDS.items():
            parameters = f"int: at, array [int] of int: ends, array [int] of var {element}: xs"
            lines.append(f"predicate {_MARKER}{kind}({parameters});")
        for name, kind, ends, members in self._variables():
            lines.append(f"constraint {_MARKER}{kind}({len(names)}, [{ends}], {members});")
            names.append(name)
        marked = self.flatten([*self.models, self.write("shown.mzn", "\n".join(lines))])
        if self._remarks:
            self._warn(f"MiniZinc says: {self._remarks}")
        places = sorted(at for kind in _KINDS for at in marked.calls_of(_MARKER + kind))
        others = {*range(marked.constraint_count)}.difference(places)
        editor = Editor(marked.keeping(sorted(others)))
        editor.model.outputs.clear()
        calls: list[Any] = [marked.constraint(at)[1] for at in places]
        for number, ends, members in sorted(calls, key=lambda arguments: arguments[0]):
            index_sets = tuple(zip(ends[::2], ends[1::2], strict=True))
            editor.add_output(names[number], members if ends else members[0], index_sets)
        return editor.model

    def _variables(self) -> Iterator[tuple[str, str, str, str]]:
        """Each one's name and kind, and MiniZinc for its index sets' ends and its members."""
        types = self.types()
        plain = "enum2int" if self._driver.version() >= (2, 9) else ""  # or it would warn
        items = [item for file in self.files for item in file.items]
        for spelling in filter(None, map(declared_variable, items)):
            name = spelling.strip("'")
            kind = types.get(name, {})
            element, count = "set" if kind.get("set") else kind.get("type"), kind.get("dim", 0)
            if element not in _KINDS:
                continue
            axes = [f"_{at + 1}of{count}" if count > 1 else "" for at in range(count)]
            sets = [f"{plain}(index_set{axis}({spelling}))" for axis in axes]
            ends = ", ".join(map(_ENDS.format, sets))
            members = f"array1d({spelling})" if count else f"[{spelling}]"
            if kind.get("optional"):
                yield f"occurs({name})", "bool", ends, f"[occurs(mzn_x) | mzn_x in {members}]"
                members = f"[deopt(mzn_x) | mzn_x in {members}]"
            yield name, element, ends, f"{plain}({members})" if "enum_type" in kind else members


@contextmanager
def compiling(
    paths: Sequence[Data], warn: Callable[[str], None], minizinc: str | None = None
) -> Iterator[Compilation]:
    """The first path is the model's. Raises `InputError`, also for want of MiniZinc."""
    try:
        with TemporaryDirectory(prefix="pysolver-") as folder:
            yield Compilation(find(minizinc), paths, Path(folder), warn)
    except DriverError as error:
        raise InputError(f"cannot compile {paths[0]}: {error}") from None


def _as_json(value: Any) -> object:
    if isinstance(value, Set | range):
        return {"set": [*value]}
    if hasattr(value, "tolist"):  # NumPy's
        return value.tolist()
    raise TypeError(f"MiniZinc takes no data of type {type(value).__name__}")
