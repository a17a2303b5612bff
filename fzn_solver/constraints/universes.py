"""Works out the universes of the set variables, and limits their sizes."""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.sets.algebra import intersection, union
from fzn_solver.constraints.sets.variable import LARGEST_UNIVERSE, MOST_ELEMENTS
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model
from fzn_solver.standard import Any, Iterator

# By constraint: pairs of an argument and the arguments whose union contains it.
_CONTAINED = {
    "set_eq": [(0, [1]), (1, [0])],
    "set_subset": [(0, [1])],
    "set_superset": [(1, [0])],
    "set_union": [(2, [0, 1]), (0, [2]), (1, [2])],
    "set_intersect": [(2, [0]), (2, [1])],
    "set_diff": [(2, [0]), (0, [1, 2])],
    "set_symdiff": [(2, [0, 1]), (0, [1, 2]), (1, [0, 2])],
    "array_set_element": [(2, [1])],
    "array_var_set_element": [(2, [1])],
}


def infer_universes(model: Model) -> dict[int, IntSet]:
    """Of every set variable. MiniZinc gives a set of a few far-flung values their whole range,
    so a universe that is too large is narrowed like one that is missing."""
    universes = {index: model.domain(index) for index in paced(model.set_variables())}
    missing = {index for index, known in universes.items() if known.size() > LARGEST_UNIVERSE}
    rules = list(_containments(model, missing)) if missing else []
    count = 0
    while len(missing) != count:
        count = len(missing)
        for index, parts in paced(rules):
            if index in missing and not any(
                isinstance(part, Ref) and part.variable in missing for part in parts
            ):
                outer = union(*[_universe(universes, part) for part in parts])
                universes[index] = intersection(universes[index], outer)
                if universes[index].size() <= LARGEST_UNIVERSE:
                    missing.remove(index)
    check_universes(model, universes)
    return universes


def check_universes(model: Model, universes: dict[int, IntSet]) -> None:
    """Each element will cost a literal, so this comes before any is made."""
    total = 0
    for index, universe in universes.items():
        count = universe.size()
        total += count
        if count >= 2**64 - 1:
            complaint = f"the set `{model.variable_name(index)}` needs a finite universe"
            raise model.error(model.variable_offset(index), complaint)
        if count > LARGEST_UNIVERSE:
            complaint = f"the universe may have at most {LARGEST_UNIVERSE} elements, not {count}"
        elif total > MOST_ELEMENTS:
            complaint = f"the universes of all sets pass the limit of {MOST_ELEMENTS} elements"
        else:
            continue
        name = model.variable_name(index)
        raise model.error(model.variable_offset(index), f"in `{name}`, {complaint}")


def _containments(model: Model, missing: set[int]) -> Iterator[tuple[int, list[Any]]]:
    for at in range(model.constraint_count):
        name, arguments = model.constraint(at)
        for inner, outers in _CONTAINED.get(name, ()):
            contained = arguments[inner]
            if isinstance(contained, Ref) and contained.variable in missing:
                given = [arguments[place] for place in outers]
                parts = [x for term in given for x in (term if isinstance(term, list) else [term])]
                yield contained.variable, parts


def _universe(universes: dict[int, IntSet], term: object) -> IntSet:
    """Empty for a term of another type, which is reported on posting."""
    if isinstance(term, Ref):
        return universes.get(term.variable, IntSet([]))
    return term if isinstance(term, IntSet) else IntSet([])
