"""Clauses and the other Boolean connectives."""

from harness import DOMAIN, WIDEST, Entry, without_repeats


def two(draw):
    return draw.lits(2)


def array(draw):
    return [draw.lits(draw.length(7))]


def clause(draw):
    return draw.lits(draw.length(3)), draw.lits(draw.length(3))


def conversion(draw):
    return draw.lit(), draw.var(-1, 2, widest=WIDEST)


def with_result(generate):
    return lambda draw: [*generate(draw), draw.lit()]


def _complete(name, generate):
    level = without_repeats(DOMAIN)
    return Entry(name, generate, "", DOMAIN, DOMAIN, disentailment=level, entailment=level)


_BINARY = ("or", "and", "xor", "eq", "ne", "not", "le", "lt", "ge", "gt")
_CONNECTIVES = {"bool_or": two, "bool_and": two, "bool_xor": two}
_CONNECTIVES |= {"array_bool_or": array, "array_bool_and": array}

ENTRIES = [
    _complete("bool_clause", clause),
    _complete("fzn_assume", array)._replace(effort=0.5),
    *[_complete(f"array_bool_{name}", array) for name in ("or", "and", "xor")],
    *[_complete(f"bool_{name}", two)._replace(effort=0.5) for name in _BINARY],
    *[
        Entry(name, with_result(generate), "", without_repeats(DOMAIN), without_repeats(DOMAIN))
        for name, generate in _CONNECTIVES.items()
    ],
    Entry("bool2int", conversion, "", DOMAIN, DOMAIN),
]
