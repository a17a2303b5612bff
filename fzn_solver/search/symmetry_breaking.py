"""Lex-leader constraints (Crawford et al., KR 1996), under a guard that only proofs assume.

Of the solutions that symmetries take to each other, the first in one lexicographic order meets all
of them. So if none is left under the guard, none is left at all. Heuristics, whose solutions are
seldom the first of their kind, are not held back.
"""

from __future__ import annotations

from itertools import islice

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.ordering.lex import LEX_LESSEQ
from fzn_solver.engine.log import Justification, justified
from fzn_solver.model.normal import NormalModel
from fzn_solver.presolve.normaliser import normalise
from fzn_solver.presolve.symmetry import Symmetry, find_symmetries
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.driver import Driver
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Iterator

_LONGEST_CHAIN = 200  # comparisons for one symmetry
_MOST_SYMMETRIES = 500
# So few are best broken where the conflicts are. More need the model's order, row by row.
_FEW = 4
_LEAST_WORK = 10_000_000
_BYTES_PER_WORK = 5  # that the graph takes, against the work of loading

_Point = tuple[int, int | None]  # a variable, or the truth of its taking a value


def break_symmetries(driver: Driver, annotated: AnnotatedSearch) -> int | None:
    """At the root. Gives the guard, as a variable, if there is any symmetry."""
    space, poster, read = driver.space, driver.space.poster, driver.space.model.read
    if driver.budget.room() < _BYTES_PER_WORK * space.loading_work():
        return None
    decisions = _decisions(space.model, annotated)
    fresh = normalise(read, space.model.read_signatures)
    symmetries, work = find_symmetries(fresh, decisions, _LEAST_WORK + driver.engine.work() // 4)
    driver.search.charge(work)
    if not symmetries:
        return None
    if len(symmetries) <= _FEW:
        failures = space.search.experience.failures_of
        decisions.sort(key=lambda index: -failures(space.variables.var(index)))
    ranks = {index: rank for rank, index in enumerate(decisions)}
    with justified(space.engine.d, Justification.search):
        guard = poster.new_lit()
        for symmetry in paced(symmetries[-_MOST_SYMMETRIES:]):
            chain = islice(_comparisons(space, symmetry, ranks), _LONGEST_CHAIN)
            pairs = [(_key(space, point), _key(space, image)) for point, image in chain]
            poster.under(guard).post(LEX_LESSEQ, [x for x, _ in pairs], [y for _, y in pairs])
        space.remark(f"symmetry generators: {len(symmetries)}")
        return poster.as_var(guard)


def _decisions(model: NormalModel, annotated: AnnotatedSearch) -> list[int]:
    searched = [index for phase in annotated.phases for index in phase]
    free = [at for at in paced(range(model.read.variable_count)) if not model.is_defined(at)]
    return [
        index
        for index in paced(dict.fromkeys(searched + free))
        if model.type_of(index) in ("int", "bool") and model.is_held(index)
    ]


def _comparisons(
    space: Workspace, symmetry: Symmetry, ranks: dict[int, int]
) -> Iterator[tuple[_Point, _Point]]:
    """In the one order of all symmetries. Any beginning of it is sound."""
    seen = set()
    moved = {*symmetry.variables, *symmetry.values} & ranks.keys()
    for index in paced(sorted(moved, key=ranks.__getitem__)):
        image = symmetry.variables.get(index, index)
        if image not in ranks:
            return
        pairs: list[tuple[_Point, _Point]] = [((index, None), (image, None))]
        if renamed := symmetry.values.get(index):
            domain = space.model.read.domain(index)
            pairs = [((index, value), (image, renamed.get(value, value))) for value in domain]
        for one, other in pairs:
            if one != other and (other, one) not in seen:
                seen.add((one, other))
                yield one, other


def _key(space: Workspace, point: _Point) -> int:
    """The smaller comes first. For an integer, its values' truths give the same order."""
    index, value = point
    x = space.variables.var(index)
    if value is not None:
        return space.poster.as_var(space.poster.eq(x, value)) ^ 1
    return x ^ (space.model.type_of(index) == "bool")
