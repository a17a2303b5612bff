"""What the catalogue says of a constraint."""

from collections.abc import Callable
from typing import NamedTuple

from harness.problem import variables_in

NONE = "none"
BOUNDS = "bounds"  # each bound has a support among the integers within the others' bounds
DOMAIN = "domain"  # each value has a support within the others' domains

# One of those, or a function from the arguments to one of those or to another such function.
Level = str | Callable


class Entry(NamedTuple):
    name: str
    generate: Callable  # from a `Draw` to the arguments
    annotation: str = ""
    consistency: Level = NONE
    negation: Level = NONE
    # The guard is set as soon as no solution, or no violation, is left in the bounds or domains.
    disentailment: Level = NONE
    entailment: Level = NONE
    may_refuse: bool = False  # a round with wide values may end in an `InputError`
    guesses: bool = False  # fixed arguments may still leave a search for a witness
    most_assignments: int = 2000  # larger draws are thrown away
    effort: float = 1  # scales the number of rounds

    def __str__(self):
        return f"{self.name}-{self.annotation}" if self.annotation else self.name


def without_repeats(level):
    """A level that is claimed only when no variable appears twice."""

    def claimed(*arguments):
        xs = variables_in(arguments)
        return level if len(set(xs)) == len(xs) else NONE

    return claimed


def level_for(level, arguments):
    while callable(level):
        level = level(*arguments)
    assert level in (NONE, BOUNDS, DOMAIN), f"{level!r} is not a consistency level"
    return level
