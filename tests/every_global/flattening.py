"""From calls in their contexts to FlatZinc.

Starting the compiler costs as much as flattening a hundred small calls. So each call gets a line
and variables of its own in one model, and the FlatZinc is cut into its connected parts.
"""

import re
from collections import defaultdict
from typing import NamedTuple

from differential.flattening import Refusal

from every_global.cases import CONTEXTS, Case

_PREAMBLE = """include "globals.mzn"; output [];
opt int: absent_int = <>; opt bool: absent_bool = <>; opt float: absent_float = <>;
predicate shown(int: number, array [int] of var int: positions);
"""
_NAME = re.compile(r"\bX_INTRODUCED_\d+_|\bm\d+_\w+")
_MARKER = re.compile(r"constraint shown\((\d+),(\[.*?]|\w+)\)")
_OUTPUT = re.compile(r":: ?output_var")


class Model(NamedTuple):
    case: Case
    context: str

    def line(self, number):
        """It shows the guard, and the position of each variable's value."""
        prefix, variables = f"m{number}_", self.case.variables
        items = [x.declaration(f"{prefix}x{at}") for at, x in enumerate(variables)]
        constraint = CONTEXTS[self.context].format(b=f"{prefix}b", c=self.case.call(prefix))
        guard = f"bool2int({prefix}b)" if "{b}" in CONTEXTS[self.context] else "0"
        shown = ", ".join([*[f"{prefix}x{at}_at" for at in range(len(variables))], guard])
        items.append(f"var bool: {prefix}b; constraint {constraint};")
        return " ".join([*items, f"constraint shown({number}, [{shown}]);"])

    def read(self, solution):
        """The values of the variables, and the guard."""
        *positions, guard = solution["shown"]
        pairs = zip(self.case.variables, positions, strict=True)
        return tuple([variable.values[at] for variable, at in pairs]), bool(guard)


def flatten(compiler, models):
    """The FlatZinc of each, or its `Refusal`. None of them may be unsatisfiable."""
    if not models:
        return []
    text = "".join([f"{model.line(number)}\n" for number, model in enumerate(models)]) + _PREAMBLE
    done = compiler.run(["-c", "--output-fzn-to-stdout", "--no-output-ozn"], text)
    if not done.returncode and (parts := _cut(done.stdout, len(models))):
        return parts
    if len(models) == 1:
        return [Refusal(" ".join(done.stderr.split()) or f"exit status {done.returncode}")]
    # A complaint usually names the line of the call.
    lines = re.findall(rf"{re.escape(str(compiler.folder))}/\d+\.mzn:(\d+)", done.stderr)
    if done.returncode and lines and (at := int(lines[-1]) - 1) < len(models):
        groups = models[:at], [models[at]], models[at + 1 :]
    else:
        groups = models[: len(models) // 2], models[len(models) // 2 :]
    return [part for group in groups for part in flatten(compiler, group)]


def _cut(flatzinc, count):
    """None if the compiler found the whole inconsistent. Calls on equal constants may share."""
    lines = [
        line for line in flatzinc.splitlines() if line.startswith(("var", "arr", "con", "set"))
    ]
    markers = {int(m[1]): at for at, line in enumerate(lines) if (m := _MARKER.match(line))}
    if len(markers) < count:
        return None
    mentions = [_NAME.findall(line) for line in lines]
    users, constants = defaultdict(list), set()  # constants are shared, and connect nothing
    for at, (line, names) in enumerate(zip(lines, mentions, strict=True)):
        for name in set(names) - constants:
            users[name].append(at)
        if not line.startswith("con") and "=" in line and constants.issuperset(names[1:]):
            constants.update(names[:1])

    def connected(start):
        reached, due = {start}, [start]
        for at in due:
            fresh = {user for name in mentions[at] for user in users[name]} - reached
            reached |= fresh
            due += fresh
        return reached

    parts = [connected(markers[number]) for number in range(count)]
    # What is tied to no call could still be unsatisfiable. Then the first part fails in its place.
    for at in set(range(len(lines))).difference(*parts):
        if lines[at].startswith("con") and at not in parts[0]:
            parts[0] |= connected(at)
    return [
        _assemble([lines[at] for at in sorted(part)], lines[markers[number]])
        for number, part in enumerate(parts)
    ]


def _assemble(lines, marker):
    """Turns the marker into the only output."""
    declarations = [_OUTPUT.sub("", line) for line in lines if not line.startswith("con")]
    constraints = [line for line in lines[len(declarations) :] if not _MARKER.match(line)]
    shown = _MARKER.match(marker)[2]
    if not shown.startswith("["):
        line = next(line for line in declarations if f": {shown}" in line)
        shown = line.partition("=")[2].strip(" ;")
    indices = f"[1..{shown.count(',') + 1}]"
    output = f"array {indices} of var int: shown :: output_array({indices}) = {shown};"
    return "\n".join([*declarations, output, *constraints, "solve satisfy;\n"])
