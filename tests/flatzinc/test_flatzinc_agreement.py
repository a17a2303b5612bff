"""The scanner and the grammar give the same model, or the same error, for any text."""

import random

import pytest

from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.model.items import InputError

BLANKS = [" "] * 8 + ["\n", "\t", "\r\n", "\f", ' % ;"]\n', "/* ; */"]
NOISE = [
    *"()[]{},;:=-.\"'%/*\\<e1",
    *["::", "..", "<>", "var", "set", "of", "union", "true", "infinity", "0x", "solve", "array"],
]


class Writer:
    """Writes a random well-formed model as a list of tokens."""

    def __init__(self, rng):
        self.rng = rng
        self.integers = []
        self.arrays = []

    def one_of(self, *choices):
        choice = self.rng.choice(choices)
        return choice() if callable(choice) else choice.split()

    def listed(self, opening, element, closing, count=None):
        tokens = []
        for _ in range(self.rng.randrange(4) if count is None else count):
            tokens += [*element(), ","]
        return [opening, *tokens[:-1], closing]

    def literal(self):
        return self.one_of(*"0 1 2 -3 5 09 4 3 -1 9223372036854775807 0x1f -0o7".split())

    def integer(self):
        return self.one_of(self.literal, *self.integers, *[f"{a} [ 2 ]" for a in self.arrays])

    def set(self):
        return self.one_of(
            lambda: [*self.literal(), "..", *self.literal()],
            lambda: self.listed("{", self.literal, "}"),
            lambda: [*self.set(), "union", *self.set()],
            "-infinity .. 4",
        )

    def argument(self):
        return self.one_of(
            self.integer,
            self.set,
            lambda: self.listed("[", self.integer, "]"),
            *self.arrays,
            *["true", "false", "1.5", "-2e-3", "1.0E+2", "0.5 .. 2.0", "{ 1.5 }", r'"a;\"%\n"'],
        )

    def annotation(self):
        return self.one_of(
            lambda: ["note", *self.listed("(", self.annotation_argument, ")")],
            *["domain", "bounds", "var_is_introduced", "is_defined_var", "truest"],
        )

    def annotation_argument(self):
        nested = self.annotation
        return self.one_of(self.argument, nested, "<>", lambda: self.listed("[", nested, "]"))

    def annotations(self):
        return [t for _ in range(self.rng.randrange(3)) for t in ["::", *self.annotation()]]

    def variable(self, name):
        tokens = ["var", *self.one_of(self.set, "int"), ":", name, *self.annotations()]
        tokens += self.one_of("", ":: output_var")
        tokens += self.one_of("", "", lambda: ["=", *self.integer()])
        self.integers.append(name)
        return tokens

    def array(self, name):
        tokens = ["array", *"[ 1 .. 2 ] of var".split(), *self.one_of(self.set, "int"), ":", name]
        tokens += self.one_of("", ":: output_array ( [ 0 .. 0 , 3 .. 4 ] )")
        tokens += self.one_of("", lambda: ["=", *self.listed("[", self.integer, "]", 2)])
        self.arrays.append(name)
        return tokens

    def item(self, name):
        return self.one_of(
            lambda: self.variable(name),
            lambda: self.array(name),
            lambda: ["constraint", "p", *self.listed("(", self.argument, ")"), *self.annotations()],
            lambda: [*self.one_of("var bool", "var set of 1 .. 3", "var 0.5 .. 1e3"), ":", name],
            lambda: ["set", "of", "int", ":", name, "=", *self.set()],
            "predicate p ( array [ int , 1 .. 2 ] of var { 1 } : a , set of float : b :: c )",
        )

    def model(self):
        tokens = []
        for i in range(self.rng.randrange(1, 7)):
            tokens += [*self.item(self.rng.choice(["x", "var_", "_X_INTRODUCED_"]) + str(i)), ";"]
        method = self.one_of("satisfy", lambda: ["minimize", *self.integer()])
        return [*tokens, "solve", *self.annotations(), *method, ";"]


def spell(tokens, rng):
    text = ""
    for token in tokens:
        needs_blank = text[-1:].isalnum() and (token[0].isalnum() or token[0] == "_")
        text += (rng.choice(BLANKS) if needs_blank or rng.random() < 0.2 else "") + token
    return text


def outcome(text, use_scanner):
    try:
        model = read_bytes(text.encode(), "m.fzn", use_scanner=use_scanner)
    except InputError as error:
        return error.args
    return repr([
        [(model.variable(i), model.domain(i)) for i in range(model.variable_count)],
        [(model.call(i), model.constraint(i)) for i in range(model.constraint_count)],
        [(output, model.term(output.term)) for output in model.outputs],
        model.goal,
    ])  # fmt: skip


@pytest.mark.parametrize("seed", range(5))
def test_well_formed_models(seed):
    rng = random.Random(seed)
    for _ in range(40):
        text = spell(Writer(rng).model(), rng)
        scanned = outcome(text, True)
        assert isinstance(scanned, str), text
        assert scanned == outcome(text, False), text


@pytest.mark.parametrize("seed", range(5))
def test_damaged_models(seed):
    rng = random.Random(seed)
    for _ in range(120):
        text = spell(Writer(rng).model(), rng)
        at = rng.randrange(len(text))
        rest = rng.choice([text[at:], text[at + 1 :], text[at + 3 :], ""])
        text = text[:at] + rng.choice(["", rng.choice(NOISE)]) + rest
        assert outcome(text, True) == outcome(text, False), text
