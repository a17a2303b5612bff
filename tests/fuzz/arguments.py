"""Calls of one constraint that start out valid, and are then spoilt."""

import re
from functools import cache
from random import Random

import catalogue
from floats import entries as floats
from floats import planting
from harness import problem
from harness.drawing import Draw

from fuzz.trial import Case, some_switches
from fzn_solver.constraints.registry import all_forms
from fzn_solver.search.branching.labelling import VALUE_CHOICES
from fzn_solver.search.branching.selection import CRITERIA

_MAGNITUDES = (2**16, 10**9, 2**31, 2**32, 2**53, 10**18, 2**60, 2**61, 2**62, 2**63 - 2)
EXTREMES = [
    *(sign * size + step for size in _MAGNITUDES for sign in (1, -1) for step in (-1, 0, 1)),
    *[-(2**63), 2**63 - 1, 2**63 - 2, 1 - 2**63] * 3,
]
_FLOATS = ("0.0", "-0.0", "-1.0", "5e-324", "1e-300", "1e19", "-1e19", "1e308", "-1e308")
_INFINITIES = ("infinity", "-infinity")
_KINDS = ("int", "bool", "float", "set of int")
_STRENGTHS = ("", "", " :: domain", " :: bounds", " :: value_propagation")


def every_form():
    """Names with their numbers of arguments."""
    names = [name for name in all_forms() if not catalogue.is_scripted(name)]
    return sorted((name, arity) for name in names for arity in all_forms()[name])


def spoilt_call(name, arity, seed):
    draft = _Draft(name, arity, f"{name}/{arity}/{seed}")
    for _ in range(draft.choice((1, 1, 1, 2, 2, 3))):
        draft.spoil()
    return Case(draft.text().encode(), some_switches(draft))


@cache
def _entries(name):
    return [entry for entry in [*catalogue.entries(), *floats.ENTRIES] if entry.name == name]


class _Draft(Random):
    """Arguments are text, or lists of text."""

    def __init__(self, name, arity, seed):
        super().__init__(seed)
        self.name = name
        form = all_forms()[name][arity]
        self.types = form.signature
        self.arguments = self._valid(self.choice(_entries(form.constraint.name)), seed)[:arity]
        while len(self.arguments) < arity:
            self.arguments.append(self._guard())

    def _valid(self, entry, seed):
        if isinstance(entry, floats.Entry):
            source, written = planting.Planting(seed, self.random() < 0.3), planting.written
            arguments, text = entry.generate(source), source.text()
        else:
            source, written = Draw(seed), problem.written
            arguments, text = entry.generate(source), source.problem.text()
        self.lines = text.splitlines()[:-1]
        return [[*map(written, a)] if isinstance(a, list) else written(a) for a in arguments]

    def _guard(self):
        if self.random() < 0.3:
            return self.choice(("true", "false"))
        return self._declare("bool", is_output=self.random() < 0.7)  # else presolve may drop it

    def text(self):
        arguments = [f"[{', '.join(a)}]" if isinstance(a, list) else a for a in self.arguments]
        call = f"constraint {self.name}({', '.join(arguments)}){self.choice(_STRENGTHS)};"
        return "\n".join([*self.lines, call, self._solve_item(), ""])

    def _solve_item(self):
        names = re.findall(r"^var (?!set)[^:]*: (\w+)", "\n".join(self.lines), re.MULTILINE)
        search, goal = "", "satisfy"
        if names and self.random() < 0.4:
            goal = f"{self.choice(('minimize', 'maximize'))} {self.choice(names[-2:])}"
        if names and self.random() < 0.4:
            choices = f"{self.choice([*CRITERIA])}, {self.choice([*VALUE_CHOICES])}"
            search = f":: int_search([{', '.join(names[::-1])}], {choices}) "
        return f"solve {search}{goal};"

    def spoil(self):
        ways = {self._extreme: 12, self._resize: 5, self._shift: 2, self._empty_all: 1}
        ways |= {self._mistype: 1, self._miscount: 0.2, self._fail_first: 0.3}
        if self.arguments:
            at = self.randrange(min(len(self.arguments), len(self.types)))
            self.choices(list(ways), list(ways.values()))[0](at)

    def _extreme(self, at):
        kind, argument = self.types[at], self.arguments[at]
        if not isinstance(argument, list):
            self.arguments[at] = self._value(kind.element, kind.is_variable)
        elif argument:
            count = self.choice((1, 1, len(argument)))
            for place in self.sample(range(len(argument)), count):
                argument[place] = self._value(kind.element, kind.is_variable)

    def _resize(self, at):
        arrays = [place for place, a in enumerate(self.arguments) if isinstance(a, list)]
        if not arrays:
            return self._extreme(at)
        at = self.choice(arrays)
        old = self.arguments[at]
        self.arguments[at] = self.choice(([], old[:1], old[1:], old + old[:1], old * 2))

    def _shift(self, at):
        """Every index, offset or state at once, so that they may still agree with each other."""
        step = self.choice((-1, 1, self.choice(EXTREMES)))

        def shifted(term):
            if isinstance(term, list):
                return [*map(shifted, term)]
            return str(_clipped(int(term) + step)) if term.lstrip("-").isdigit() else term

        for place in range(len(self.arguments)) if self.random() < 0.3 else [at]:
            self.arguments[place] = shifted(self.arguments[place])

    def _empty_all(self, _):
        self.arguments = [[] if isinstance(a, list) else a for a in self.arguments]

    def _mistype(self, at):
        value = self._value(self.choice(_KINDS), self.random() < 0.5)
        value = self.choice((value, value, value, '"text"', "{1.5}"))
        old = self.arguments[at]
        self.arguments[at] = self.choice(
            (value, [value], [*old[1:], value] * isinstance(old, list))
        )

    def _miscount(self, at):
        self.arguments[at : at + 1] = self.choice(([], [self.arguments[at]] * 2))

    def _fail_first(self, _):
        self.lines.append("constraint bool_eq(true, false);")

    def _value(self, kind, may_vary):
        if may_vary and self.random() < 0.65:
            return self._declare(self._domain(kind))
        if kind == "int":
            return str(self._integer())
        if kind == "bool":
            return self.choice(("true", "false"))
        if kind == "float":
            return self.choice(_FLOATS + _INFINITIES)
        return self._floats() if kind == "set of float" else self._integers()

    def _integer(self):
        return self.choice(EXTREMES) if self.random() < 0.6 else self.randint(-2, 7)

    def _integers(self):
        a, b = sorted((self._integer(), self._integer()))
        narrow = (f"{a}..{_clipped(a + 2)}", f"{_clipped(b - 2)}..{b}", f"{{{a}, 1, {b}}}")
        wide = (f"{a}..{b}", f"{a}..{b}", f"{a}..infinity", "-infinity..infinity")
        return self.choice((*narrow, *wide, self.choice(("{}", "1..0", f"{a}..{a}"))))

    def _floats(self):
        lo, hi = sorted(self.choices(_FLOATS + _INFINITIES, k=2), key=float)
        return self.choice((f"{lo}..{hi}", f"{lo}..{hi} union 1.0..2.0", f"{hi}..{lo}"))

    def _domain(self, kind):
        if kind == "bool" or self.random() < 0.2:
            return kind
        if kind == "float":
            return self._floats()
        if kind == "int":
            return self._integers()
        # Universes of middling size are slow and no more: a literal is made for each element.
        a = self._integer()
        sizes = (f"{a}..{_clipped(a + 2)}", f"{{1, {a}}}", "{}", "0..4294967296")
        return f"set of {self.choice(sizes)}"

    def _declare(self, domain, is_output=True):
        name = f"y{len(self.lines)}"
        self.lines.append(f"var {domain}: {name}{' :: output_var' * is_output};")
        return name


def _clipped(number):
    return max(-(2**63), min(number, 2**63 - 1))
