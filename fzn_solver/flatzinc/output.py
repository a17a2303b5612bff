"""Solutions and statistics, as the FlatZinc specification spells them."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.flatzinc.syntax import append_text, copy_text, text_of
from cython.cimports.fzn_solver.model.model import Model, Solution
from cython.cimports.fzn_solver.model.terms import ARRAY, BOOL, INT, SET, VARIABLE, Term, float_of
from cython.cimports.fzn_solver.native import Bits, Index, Value, vector

from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import FloatSet
from fzn_solver.standard import Mapping

# The longest spelling of a number: a double such as -2.2250738585072014e-308.
_NUMBER_WIDTH = cython.declare(Value, 24)
_MAX_LISTED_MEMBERS = 10_000
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})


def format_solution(model: Model, solution: Solution) -> bytes:
    """A line for each output of the model, then the separator."""
    template: _Template = _template_of(model)
    return template.fill(solution)


def format_statistics(statistics: Mapping[str, int | float | str]) -> bytes:
    lines = [f"%%%mzn-stat: {name}={_spell(value)}\n" for name, value in statistics.items()]
    return ("".join(lines) + "%%%mzn-stat-end\n").encode()


@cython.final
@cython.cclass
class _Template:
    """The text that all solutions share, with gaps for the values of variables."""

    model: Model
    fixed: bytes
    gaps: vector[Value]  # positions in `fixed`
    variables: vector[Index]  # one for each gap
    kinds: vector[cython.char]
    values_needed: Index
    buffer: vector[cython.uchar]

    def __init__(self, model: Model) -> None:
        self.model = model
        self.values_needed = 0
        text = bytearray()
        for output in model.outputs:
            text += f"{output.name} = ".encode()
            term = model.terms[output.term]
            if term.kind == ARRAY:
                ranges = "".join([f"{lo}..{hi}, " for lo, hi in output.index_sets])
                text += f"array{len(output.index_sets)}d({ranges}[".encode()
                for i in range(term.size):
                    if i:
                        text += b", "
                    text += self.place(model.terms[term.value + i], len(text))
                text += b"])"
            else:
                text += self.place(term, len(text))
            text += b";\n"
        self.fixed = bytes(text) + b"----------\n"

    @cython.cfunc
    def place(self, term: Term, position: Value) -> bytes:
        """The text of a constant; a variable gets a gap instead."""
        if term.kind != VARIABLE:
            return _spell(self.model.decode(term)).encode()
        kind = self.model.variables[term.value].kind
        self.gaps.push_back(position)
        self.variables.push_back(term.value)
        self.kinds.push_back(kind)
        self.values_needed = max(self.values_needed, term.value + 1)
        return b""

    @cython.cfunc
    def fill(self, solution: Solution) -> bytes:
        if solution.values.size() < self.values_needed:
            raise ValueError("the solution has fewer values than the model has variables")
        fixed = text_of(self.fixed)
        needed: Value = len(self.fixed) + _NUMBER_WIDTH * self.gaps.size()
        self.buffer.resize(needed)
        out = self.buffer.data()
        end: Value = 0
        copied: Value = 0
        for i in range(self.gaps.size()):
            end += append_text(out + end, fixed + copied, self.gaps[i] - copied)
            copied = self.gaps[i]
            value = solution.values[self.variables[i]]
            if self.kinds[i] == INT:
                end += _write_integer(out + end, value)
            else:
                word: bytes
                if self.kinds[i] == BOOL:
                    word = b"true" if value else b"false"
                elif self.kinds[i] == SET:
                    word = _spell(solution.sets[self.variables[i]]).encode()
                    needed += len(word)
                    self.buffer.resize(needed)
                    out = self.buffer.data()
                else:
                    word = _spell(float_of(value)).encode()
                end += append_text(out + end, text_of(word), len(word))
        end += append_text(out + end, fixed + copied, len(self.fixed) - copied)
        return copy_text(out, end)


_latest: list[_Template] = []


def _template_of(model: Model) -> _Template:
    template: _Template
    for template in _latest:
        if template.model is model:
            return template
    template = _Template(model)
    _latest[:] = [template]
    return template


@cython.cfunc
def _write_integer(out: cython.pointer[cython.uchar], value: Value) -> Value:
    """Returns the number of bytes written."""
    magnitude = cython.cast(Bits, value)
    sign: Value = value < 0
    length = sign + 1
    if sign:
        out[0] = ord("-")
        magnitude = 0 - magnitude
    rest = magnitude
    while rest >= 10:
        rest //= 10
        length += 1
    for at in range(length - 1, sign - 1, -1):
        out[at] = ord("0") + magnitude % 10
        magnitude //= 10
    return length


def _spell(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return repr(value).replace("inf", "infinity")
    if isinstance(value, str):
        return f'"{value.translate(_ESCAPES)}"'
    if isinstance(value, IntSet) and len(value.ranges) > 1 and value.size() <= _MAX_LISTED_MEMBERS:
        return "{" + ", ".join(map(str, value)) + "}"
    if isinstance(value, IntSet | FloatSet):
        return " union ".join([f"{_spell(lo)}..{_spell(hi)}" for lo, hi in value.ranges]) or "{}"
    return str(value)
