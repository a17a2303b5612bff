"""How cases are entered."""

from differential import vocabulary  # noqa: F401 (it fills OPERATORS)
from differential.expressions import OPERATORS

from every_global.cases import Case, boolean, integer, optional, real, subset

ELEMENTS = {  # a small variable of each type
    "int": integer(-1, 1),
    "bool": boolean(),
    "float": real(-0.5, 0, 1.25),
    "set": subset(0, 2),
    "opt int": optional(integer(-1, 1)),
    "opt bool": optional(boolean()),
    "opt float": optional(real(-0.5, 0, 1.25)),
}


class Family(list):
    def add(self, names, meaning, *arguments, **traits):
        """`names` are synonyms, the usual one first."""
        for at, name in enumerate(names.split()):
            self.append(Case(name, meaning, arguments, is_synonym=at > 0, **traits))


def known(name):
    """The meaning that the random models use."""
    return OPERATORS[name].meaning


def elements(*types):
    return [ELEMENTS[each] for each in types]


def comparable(xs):
    """MiniZinc orders sets as the sorted lists of their members."""
    return [sorted(x) if isinstance(x, frozenset) else x for x in xs if x is not None]
