"""Which files a model must include."""

import re
from functools import cache
from pathlib import Path

from differential.vocabulary.users import definitions
from fzn_solver.compiler.library import find_library

USUAL = ("globals.mzn", "pysolver.mzn")
_CALLED = re.compile(r"\b([a-z]\w*)\(")
_DEFINED = re.compile(r"^(?:predicate|function [^:(]*:)\s*(\w+)\s*\(", re.MULTILINE)
_INCLUDED = re.compile(r'^include "([^"]+)"', re.MULTILINE)
_ARITHMETIC = re.compile(r"\b(int_(?:plus|times|div|mod|min|max|abs|pow))\(")


def preamble(text, files=USUAL):
    """The includes, and the user's own predicates that the text calls."""
    files = [*files, *["fzn_cumulatives.mzn"] * ("fzn_cumulatives" in text)]
    files += ["chuffed.mzn"] * ("priority_search" in text)
    return "".join([f'include "{file}";\n' for file in files]) + definitions(text)


@cache
def _extras():
    return set(_DEFINED.findall(Path(find_library(), "pysolver.mzn").read_text()))


def needs_our_library(text):
    """Whether it calls something that MiniZinc's standard library lacks."""
    return any(
        name in _extras() or re.match(r"pysolver_|fzn_|(int|bool)_\w+_imp$", name)
        for name in _CALLED.findall(text + definitions(text))
    )


def reified_arithmetic(text):
    """For a peer. The standard library would refuse the whole model for want of these
    declarations, and `exact` knows what they mean."""
    return "".join(
        f"predicate {name}_reif(var int: x, {'var int: y, ' * (name != 'int_abs')}var int: z,"
        " var bool: b);\n"
        for name in sorted({*_ARITHMETIC.findall(text)})
    )


class StandardLibrary:
    def __init__(self, folder):
        self.folder = Path(folder)
        self._globals = _INCLUDED.findall(self._text("globals.mzn"))
        self._homes = {}  # by predicate or function, the files that define it
        for file in self._globals:
            for name in _DEFINED.findall(self._text(file)):
                self._homes.setdefault(name, set()).add(file)
        self._brought = {file: self._closure(file) for file in self._globals}

    def has_global_in(self, text):
        return any(name in self._homes for name in _CALLED.findall(text))

    def _text(self, file):
        path = self.folder / file
        return path.read_text("utf-8") if path.exists() else ""

    def _closure(self, file):
        found = [file]
        for each in found:
            found += [new for new in _INCLUDED.findall(self._text(each)) if new not in found]
        return set(found)

    def single_files(self, text, random):
        """For each global that the text calls, its own file or one that brings that in."""
        if "pysolver_" in text:  # no file is promised to declare it
            return USUAL
        called = set(_CALLED.findall(text))
        files = {"pysolver.mzn"} if called & _extras() else set()
        for home in sorted({home for name in called for home in self._homes.get(name, ())}):
            others = [file for file, brought in self._brought.items() if home in brought]
            files.add(random.choice([home, *others]))
        return tuple(sorted(files))
