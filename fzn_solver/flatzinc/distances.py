"""Says in FlatZinc's calls how far a solution is from others: in how many traits it differs."""

from __future__ import annotations

from math import inf

from fzn_solver.budget.steps import paced
from fzn_solver.model.editor import Editor
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model, Solution
from fzn_solver.standard import Iterable, Iterator, NamedTuple, Sequence

_MOST_ELEMENTS = 10_000  # a set with a larger universe is one trait
_NEAR, _FAR = 1e-3, 1e-1  # of a float's scale, and of its width


class Trait(NamedTuple):
    """The value of a variable, a float's to within a radius, or whether a set has an element."""

    variable: int
    radius: float | None = None
    element: int | None = None


def traits_of(model: Model, indices: Iterable[int], sample: Solution) -> Iterator[Trait]:
    """A float has a small radius and a large one, so that it pays to move it far."""
    for index in paced(indices):
        kind = model.type_of(index)
        if kind == "float":
            ranges, value = model.float_domain(index).ranges, sample.value(model, index)
            assert isinstance(value, float)
            size, width = max(1.0, abs(value)), ranges[-1][1] - ranges[0][0]
            if width > 0:
                yield Trait(index, _NEAR * min(size, width))
                yield Trait(index, _FAR * (width if width < inf else size))
        elif kind == "set of int" and model.domain(index).size() <= _MOST_ELEMENTS:
            yield from [Trait(index, element=element) for element in model.domain(index)]
        else:
            yield Trait(index)


class Distances:
    """`least` is at most the distance to each solution that has been added."""

    def __init__(self, editor: Editor, traits: Sequence[Trait]) -> None:
        self.traits = traits
        self.least = editor.add_integer(0, len(traits))
        self._editor = editor
        self._tests: dict[tuple[Trait, object], Ref] = {}

    def add(self, solution: Solution) -> None:
        weights, terms, limit = [1], [self.least], len(self.traits)
        for trait in paced(self.traits):
            value = solution.value(self._editor.model, trait.variable)
            if trait.element is not None:
                value = trait.element in solution.sets[trait.variable]
            is_negated = value is False  # so one test serves both truths
            key = trait, True if is_negated else value
            if key not in self._tests:
                self._tests[key] = self._editor.add_integer(0, 1)
                self._editor.add_call("bool2int", [self._test(*key), self._tests[key]])
            weights.append(-1 if is_negated else 1)
            terms.append(self._tests[key])
            limit -= is_negated
        self._editor.add_call("int_lin_le", [weights, terms, limit])

    def _test(self, trait: Trait, value: object) -> Ref:
        """Whether the trait has that value."""
        x = Ref(trait.variable)
        if trait.element is not None:
            return self._truth("set_in_reif", trait.element, x)
        if value is True:
            return x
        if trait.radius is None:
            return self._truth("int_eq_reif" if isinstance(value, int) else "set_eq_reif", x, value)
        assert isinstance(value, float)
        below = self._truth("float_le_reif", x, value - trait.radius)
        above = self._truth("float_le_reif", value + trait.radius, x)
        return self._truth("bool_eq_reif", below, above)  # they cannot both hold

    def _truth(self, name: str, *arguments: object) -> Ref:
        truth = self._editor.add_boolean()
        self._editor.add_call(name, [*arguments, truth])
        return truth
