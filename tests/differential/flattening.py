"""From cases to FlatZinc.

Starting the compiler costs as much as flattening dozens of small models, so many go through it at
once, each with its own prefix, and the FlatZinc is cut up again. One inconsistent model would take
the others with it. Hence a constraint that the witness breaks is hidden from the compiler: it is
reified, and posted afterwards.
"""

import json
import os
import re
import resource
import subprocess
from collections import defaultdict
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from differential.expressions import KINDS, function, spell, value_of
from differential.includes import StandardLibrary, needs_our_library, preamble, reified_arithmetic
from fzn_solver.tools import registration

_SOLVING_SECONDS = 30
_FLATTENING_SECONDS = 12  # a batch that takes longer is halved
INCONSISTENT = "constraint bool_eq(false, true);\nsolve satisfy;\n"  # in the compiler's eyes
_MOST_BYTES = 12 << 20  # of output; only a wide domain that is written out comes near
_MARKERS = """
predicate differential_model(
  int: number, array [int] of var bool: b, array [int] of var set of int: s,
  array [int] of var int: x, array [int] of var int: objective);
predicate differential_holds(int: number, var bool: b);
annotation differential_search(int: number, array [int] of ann: searches);
output [];
"""
_TYPES = {"b": "bool", "s": "set of int", "x": "int"}
_NAME = re.compile(r"\bX_INTRODUCED_\d+_|\bm\d+_\w+")
_GARBAGE = re.compile(r"[^\n -~]")
_OUTPUT = re.compile(r":: ?output_var")
_DECLARED = re.compile(r": (\w+)")
_ARGUMENT = re.compile(r"\[[^\]]*\]|\w+")


class Refusal(NamedTuple):
    """Stands for the FlatZinc of a model that did not compile."""

    message: str


class Compiler:
    """MiniZinc, with `pysolver` being this checkout, whatever the user has registered.

    The solver `plain` has no library of its own, like one that is given `-G std`.
    """

    def __init__(self, executable, folder, library=None):
        self.executable, self.folder = executable, folder
        configuration = registration.configuration()
        configuration["mznlib"] = self.library = str(library or configuration["mznlib"])
        (folder / registration.FILE_NAME).write_text(json.dumps(configuration), "utf-8")
        plain = {"id": "differential.plain", "name": "plain", "version": "1", "executable": "true"}
        (folder / "plain.msc").write_text(json.dumps(plain), "utf-8")
        self._environment = {**os.environ, "HOME": str(folder), "MZN_SOLVER_PATH": str(folder)}
        self.version = re.search(r"version (\S+)", self.run(["--version"], "").stdout)[1]
        self.is_recent = not self.version.startswith("2.6.")

    @cached_property
    def standard(self):
        folders = json.loads(subprocess.check_output([self.executable, "--config-dirs"]))
        return StandardLibrary(f"{folders['mznStdlibDir']}/std")

    def run(self, flags, text, solver="pysolver", seconds=_SOLVING_SECONDS):
        path = self.folder / f"{os.getpid()}.mzn"
        path.write_text(text, "utf-8")
        command = [self.executable, "--solver", solver, *flags, str(path)]
        with open(path.with_suffix(".out"), "w+", encoding="utf-8", errors="replace") as output:
            process = subprocess.Popen(
                command, env=self._environment, stdout=output, stderr=subprocess.PIPE, text=True
            )
            if hasattr(resource, "prlimit"):
                with suppress(ProcessLookupError):
                    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (_MOST_BYTES,) * 2)
                    resource.prlimit(process.pid, resource.RLIMIT_CORE, (0, 0))
            try:
                errors = process.communicate(timeout=seconds)[1]
            except subprocess.TimeoutExpired:
                process.terminate()
                errors = process.communicate()[1] + "\nError: MiniZinc does not end"
            output.seek(0)
            return subprocess.CompletedProcess(command, process.returncode, output.read(), errors)

    def flatten(self, cases, route, for_peer=False):
        """The routes are "together", "alone", and "command", on which MiniZinc runs the solver."""
        if route == "together":
            return self.together(cases, for_peer)
        return [None if route == "command" else self.alone(case, for_peer) for case in cases]

    def _flatten(self, text, for_peer):
        flags = ["-c", "--output-fzn-to-stdout", "--no-output-ozn"]
        if for_peer:
            text += reified_arithmetic(text)
        if for_peer and needs_our_library(text):
            flags += ["-I", f"{self.library}/portable"]
        elif for_peer:
            text = text.replace('include "pysolver.mzn";', "")
        return self.run(flags, text, "plain" if for_peer else "pysolver", _FLATTENING_SECONDS)

    def alone(self, case, for_peer=False):
        """As a user's model is flattened: nothing hidden, and with its own solve item."""
        case = case._replace(searches=()) if for_peer else case
        done = self._flatten(case.text() + _MARKERS + _marker(case, 0, ""), for_peer)
        if done.returncode:
            return _refusal(done)
        *lines, solve = _items(done.stdout)
        if not any("differential_model" in line for line in lines):
            return INCONSISTENT
        return _assemble(lines, lambda objective: solve)

    def together(self, cases, for_peer=False):
        if not cases:
            return []
        lines = [_line(case, number) for number, case in enumerate(cases)]
        searches = [_searches(case, number) for number, case in enumerate(cases) if not for_peer]
        text = "\n".join([*lines, _MARKERS, "solve", *searches, "satisfy;\n"])
        done = self._flatten(text + preamble(text), for_peer)
        # In a long batch, 2.10 can print garbage for an integer beyond 2^62.
        is_garbled = _GARBAGE.search(done.stdout)
        if not (done.returncode or is_garbled) and "constraint differential_model" in done.stdout:
            pieces = _cut(_items(done.stdout), cases)
            return [piece or self.alone(cases[at], for_peer) for at, piece in enumerate(pieces)]
        if len(cases) == 1:
            return [self.alone(cases[0], for_peer)]
        # Each model has a line, and the last complaint usually names one.
        blamed = [int(at) - 1 for at in re.findall(rf"/{os.getpid()}\.mzn:(\d+)", done.stderr)]
        if blamed and (at := blamed[-1]) < len(cases):
            others = self.together(cases[:at] + cases[at + 1 :], for_peer)
            return [*others[:at], self.alone(cases[at], for_peer), *others[at:]]
        half = len(cases) // 2
        return self.together(cases[:half], for_peer) + self.together(cases[half:], for_peer)


def pinned(flatzinc, case, row):
    """With the variables and the objective fixed behind the compiler's back."""
    if "shown_" not in flatzinc:
        return flatzinc
    pins = []
    for letter, kind in KINDS.items():
        values = [value for name, value in zip(case.domains, row, strict=True) if name[0] == letter]
        for at, value in enumerate(values, 1):
            pins.append(f"constraint {kind}_eq(shown_{letter}[{at}], {spell(value).strip('()')});")
    if objective := re.search(r"imize (\w+);", flatzinc):
        value = value_of(case.objective, dict(zip(case.domains, row, strict=True)))
        pins.append(f"constraint int_eq({objective[1]}, {int(value)});")
    return flatzinc.replace("\nsolve ", "\n".join(["", *pins, "solve "]))


def _refusal(done):
    complaints = [line for line in done.stderr.splitlines() if "rror" in line]
    return Refusal(complaints[-1].strip() if complaints else f"exit status {done.returncode}")


def _marker(case, number, prefix):
    """Keeps the variables, and tells what has become of them."""
    groups = [[prefix + name for name in case.domains if name[0] == letter] for letter in KINDS]
    groups.append([spell(case.objective, prefix)] if prefix else [])
    arrays = ", ".join([f"[{', '.join(group)}]" for group in groups])
    return f"constraint differential_model({number}, {arrays});"


def _line(case, number):
    prefix = f"m{number}_"
    items = [*case.declarations(prefix), _marker(case, number, prefix)]
    witness = [case.witness[name] for name in case.domains]
    for constraint in case.constraints:
        text = spell(constraint, prefix)
        is_safe = function(case.domains, constraint)(*witness)
        items.append(f"constraint {text if is_safe else f'differential_holds({number}, {text})'};")
    return " ".join(items)


def _searches(case, number):
    searches = ", ".join([search.spell(f"m{number}_") for search in case.searches])
    return f":: differential_search({number}, [{searches}])"


def _items(flatzinc):
    return [line for line in flatzinc.splitlines() if line and not line.startswith(("pred", "%"))]


def _cut(items, cases):
    """The FlatZinc of each case; None where the compiler has made two share a variable."""
    *lines, solve = items
    searches = dict(
        re.findall(r"differential_search\((\d+),(.*?)\)\s*(?=::\s*diff|satisfy;)", solve)
    )
    mentions = [_NAME.findall(line) for line in lines]
    declared, users, markers = {}, defaultdict(list), defaultdict(set)
    constants = set()  # these are shared, and connect nothing
    for at, line in enumerate(lines):
        if marker := re.match(r"constraint differential_\w+\((\d+)", line):
            markers[int(marker[1])].add(at)
        if line.startswith("constraint") or "=" in line:
            for name in set(mentions[at]) - constants:
                users[name].append(at)
        if not line.startswith("constraint"):
            name = _DECLARED.search(line)[1]
            declared[name] = at
            if "=" in line and constants.issuperset(mentions[at][1:]):
                constants.add(name)

    def piece(number, case):
        search = searches.get(str(number), "[]")
        reached = {*markers[number], *[declared[name] for name in _NAME.findall(search)]}
        frontier, seen = [*reached], set()
        for at in frontier:
            # MiniZinc 2.6.4 can leave a variable that it has removed in a `defines_var`.
            for name in declared.keys() & (set(mentions[at]) - seen):
                seen.add(name)
                fresh = {declared[name], *users[name]} - reached
                reached |= fresh
                frontier += fresh
        if sum(not reached.isdisjoint(own) for own in markers.values()) > 1:
            return None
        head = "solve" + "".join([f" :: {each}" for each in _split(search)])
        goal = "satisfy" if case.goal == "satisfy" else case.goal + " {}"
        own = [lines[at] for at in sorted(reached)]
        return _assemble(own, lambda objective: f"{head} {goal.format(objective)};")

    return [piece(number, case) for number, case in enumerate(cases)]


def _split(array):
    """The items of a FlatZinc array of annotations."""
    depth, start = 0, 1
    for mark in re.finditer(r"[][(){},]", array):
        depth += (mark[0] in "[({") - (mark[0] in "])}")
        if depth == 0 or (depth == 1 and mark[0] == ","):
            if item := array[start : mark.start()].strip():
                yield item
            start = mark.end()


def _assemble(lines, solve_item):
    """Turns the markers into outputs and constraints. `solve_item` gets the objective."""
    declarations = [_OUTPUT.sub("", line) for line in lines if not line.startswith("constraint")]
    constraints = []
    for line in lines[len(declarations) :]:
        if line.startswith("constraint differential_model"):
            arrays = _ARGUMENT.findall(line[line.index(",") : line.index(")")])
        elif held := re.match(r"constraint differential_holds\(\d+,(\w+)\)", line):
            constraints.append(f"constraint bool_eq({held[1]}, true);")
        else:
            constraints.append(line)
    *shown, objective = [_contents(array, declarations) for array in arrays]
    for (letter, kind), items in zip(_TYPES.items(), shown, strict=True):
        if size := len(re.findall(r"\{[^}]*\}|[^,]+", items)):
            declarations.append(
                f"array [1..{size}] of var {kind}: shown_{letter}"
                f" :: output_array([1..{size}]) = [{items}];"
            )
    if re.fullmatch(r"-?\d+", objective):
        declarations.append(f"var {objective}..{objective}: fixed_objective;")
        objective = "fixed_objective"
    return "\n".join([*declarations, *constraints, solve_item(objective), ""])


def _contents(array, declarations):
    if not array.startswith("["):
        line = next(line for line in declarations if f": {array}" in line)
        array = line.partition("=")[2]
    return array.strip(" [];")
