"""A model and the ways to solve it, as data; its MiniZinc text; its solutions by brute force."""

from itertools import combinations
from typing import NamedTuple

from differential.expressions import (
    NAMESPACE,
    OPERATORS,
    Array,
    Call,
    function,
    names_in,
    reach,
    source,
    spell,
    walk,
)
from differential.includes import USUAL, preamble

_RECORD = "% As data: "


class Trial(NamedTuple):
    """The options of one solve."""

    presolve: bool = True
    free_search: bool = False
    workers: int = 1
    learning: bool = True
    check_reasons: bool = False
    seed: int = 0
    first_only: bool = False  # of a satisfaction problem
    restarts: int = 0  # after so many conflicts
    capacity: int = 0  # of the clause database, if not the usual one
    is_eager: bool = False  # the late tactics join at once, in a random order and strength
    unbinding: str = ""  # the way in which domains are moved into constraints
    is_relaxed: bool = False  # the relaxation runs at every node, watched by a debug solution


class Search(NamedTuple):
    """An annotation. The template has a gap for each array."""

    template: str
    arrays: tuple = ()

    def spell(self, prefix):
        return self.template.format(*[spell(Array(each), prefix) for each in self.arrays])


class Case(NamedTuple):
    seed: int
    domains: dict  # by name, in the order of a solution's values; a set's is its universe
    witness: dict  # an assignment that satisfies nearly every constraint
    constraints: tuple
    goal: str = "satisfy"
    objective: object = 0
    searches: tuple = ()
    trials: tuple = (Trial(),)
    is_large: bool = False  # for brute force
    files: tuple = USUAL  # that it includes

    def is_huge(self):
        expressions = [*self.domains, *self.constraints, self.objective]
        return any(reach(each, self.domains) > 2**30 for each in expressions)

    def has_open_integers(self):
        nodes = [node for each in (*self.constraints, self.objective) for node in walk(each)]
        return any("open" in OPERATORS[x.name].traits for x in nodes if isinstance(x, Call))

    def values_of(self, name):
        domain = self.domains[name]
        if name[0] != "s":
            return domain
        sizes = range(len(domain) + 1)
        return [frozenset(members) for size in sizes for members in combinations(domain, size)]

    def evaluator(self):
        """From an assignment to its objective, or to None if it is not a solution."""
        is_allowed = function(self.domains, Call("forall", (Array((True, *self.constraints)),)))
        objective = function(self.domains, self.objective)
        domains = [set(self.values_of(name)) for name in self.domains]

        def evaluate(row):
            is_within = len(row) == len(domains) and all(map(set.__contains__, domains, row))
            return objective(*row) if is_within and is_allowed(*row) else None

        return evaluate

    def solutions(self):
        """Nested loops, with each constraint tested as soon as its variables have values."""
        order, tests = [], []
        for constraint in sorted(self.constraints, key=lambda each: len(names_in(each))):
            fresh = sorted(names_in(constraint).difference(order))
            order += fresh
            tests += [f"for {name} in all_{name}" for name in fresh] + [f"if {source(constraint)}"]
        tests += [f"for {name} in all_{name}" for name in self.domains if name not in order]
        values = {f"all_{name}": self.values_of(name) for name in self.domains}
        row = "".join([f"{name}, " for name in self.domains])
        return eval(f"[({row}) for _ in [0] {' '.join(tests)}]", NAMESPACE | values)

    def declarations(self, prefix=""):
        return [f"var {_type(name, self.domains[name])}: {prefix}{name};" for name in self.domains]

    def solve_item(self, *annotations):
        searches = [search.spell("") for search in self.searches]
        goal = self.goal if self.goal == "satisfy" else f"{self.goal} {spell(self.objective)}"
        return " :: ".join(["solve", *searches, *annotations]) + f" {goal};"

    def text(self, *annotations):
        """The model as a user would write it."""
        constraints = [f"constraint {spell(each)};" for each in self.constraints]
        lines = [*self.declarations(), *constraints, self.solve_item(*annotations)]
        return preamble("\n".join(lines), self.files) + "\n".join(lines) + "\n"

    def record(self, comment):
        """A model that MiniZinc can run and `read_record` can read."""
        remarks = "".join([f"% {line}\n" for line in comment.splitlines()])
        return f"{remarks}{self.text()}\n{_RECORD}{self!r}\n"


def read_record(text):
    types = {each.__name__: each for each in (Array, Call, Case, Search, Trial, frozenset)}
    return eval(text.partition(_RECORD)[2], {"__builtins__": types})


def _type(name, domain):
    if name[0] == "b":
        return "bool"
    is_range = domain[-1] - domain[0] + 1 == len(domain)
    values = f"{domain[0]}..{domain[-1]}" if is_range else spell(frozenset(domain))
    return f"set of {values}" if name[0] == "s" else values
