"""What the checker reads in C agrees with the meanings."""

import random

import pytest
from harness.solving import read

from fzn_solver.constraints.arguments import resolve
from fzn_solver.constraints.registry import forms_named
from fzn_solver.model.model import Solution
from fzn_solver.verify.checker import _READINGS, Checker

LARGEST = 2**63 - 1
NUMBERS = [-1, 0, 0, 1, 1, 2, LARGEST, -LARGEST]


class Arguments:
    """Draws the text of arguments together with their values."""

    def __init__(self, draw):
        self.draw = draw
        self.size = draw.randint(0, 4)
        self.declarations = []
        self.values = []

    def scalar(self, kind):
        is_bool = kind.element == "bool"
        value = self.draw.random() < 0.5 if is_bool else self.draw.choice(NUMBERS)
        if not kind.is_variable or self.draw.random() < 0.3:
            return str(value).lower(), value
        name = f"x{len(self.values)}"
        self.declarations.append(f"var {'bool' if is_bool else f'{value}..{value}'}: {name};")
        self.values.append(value)
        return name, value

    def of(self, kind):
        if not kind.is_array:
            return self.scalar(kind)
        members = [self.scalar(kind) for _ in range(self.size)]
        return f"[{', '.join(text for text, _ in members)}]", [value for _, value in members]


@pytest.mark.parametrize("name", _READINGS)
@pytest.mark.parametrize("suffix", ["", "_reif", "_imp"])
def test_a_reading_is_its_meaning(name, suffix):
    draw = random.Random(name + suffix)
    verdicts = set()
    for form in [*forms_named(name + suffix).values()] * 150:
        arguments = Arguments(draw)
        texts, values = zip(*map(arguments.of, form.signature), strict=True)
        holds = bool(form.constraint.meaning(*values[: len(form.constraint.signature)]))
        if len(values) > len(form.constraint.signature):
            holds = holds >= values[-1] if suffix == "_imp" else holds == values[-1]
        call = f"constraint {name}{suffix}({', '.join(texts)});"
        model = read("\n".join([*arguments.declarations, call, "solve satisfy;"]))
        fault = Checker(model, resolve(model)).fault(Solution(arguments.values))
        assert (fault is None) == holds, (call, arguments.values)
        verdicts.add(holds)
    assert verdicts == {True, False}
