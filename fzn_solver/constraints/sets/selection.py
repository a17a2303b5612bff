"""array[index] = result, over sets. An index out of range makes it false.

Each possible member of the result is an element constraint over literals.
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.builtins.element import ELEMENT, post_booleans, relax_entry
from fzn_solver.constraints.builtins.element_encodings import choices
from fzn_solver.constraints.definition import SETS, SETVAR, SETVARS, VAR, Constraint, Span
from fzn_solver.constraints.sets.algebra import is_subset
from fzn_solver.constraints.sets.card import are_counted, size_of
from fzn_solver.constraints.sets.relations import post_different, post_equal
from fzn_solver.constraints.sets.variable import SetVar, aligned_truths
from fzn_solver.lp.relaxer import MOST_TERMS, Members, Relaxer
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING, partial

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster
    from fzn_solver.model.intset import IntSet

# With more pairs of an entry and a value, only the members of constant entries get clauses.
MOST_PAIRS = 100_000


def is_entry(index: int, array: list[IntSet], result: IntSet) -> bool:
    return 1 <= index <= len(array) and array[index - 1] == result


def index_bounds(index: Span, array: list[IntSet], result: IntSet) -> None:
    index.supply(1, max(len(array), 1))


def post_entry(p: Poster, index: int, array: list[SetVar], result: SetVar) -> None:
    p.bound(index, 1, len(array))
    entries = _entries(p, index, array)
    if result.is_constant or len(entries) <= 1:
        for pick, entry in entries:
            post_equal(p.under(pick), entry, result)
        return
    for pick, entry in entries:
        _post_within(p, pick, entry, result)
    if all(entry.is_constant for _, entry in entries):
        _post_constants(p, [(pick, entry.universe) for pick, entry in entries], result)
    else:
        for value, member in result.members.items():
            post_booleans(p, index, 1, [entry.lit(value) for entry in paced(array)], member)
    p.postpone(partial(_link_sizes, p, index, array, result))


def post_other_entry(p: Poster, index: int, array: list[SetVar], result: SetVar) -> None:
    for pick, entry in _entries(p, index, array):
        post_different(p.under(pick), entry, result)


def relax_set_entry(rows: Relaxer, index: Operand, array: list[Members], result: Members) -> None:
    columns = aligned_truths(result, *array)
    for member, *entries in columns if 8 * len(columns) * len(array) <= MOST_TERMS else []:
        relax_entry(rows, index, 1, entries, member)


def _entries(p: Poster, index: int, array: list[SetVar]) -> list[tuple[int, SetVar]]:
    """Those that can still be picked, each with the literal that picks it."""
    pairs = zip(choices(p, index, 1, len(array)), array, strict=True)
    return [(pick, entry) for pick, entry in pairs if not p.is_false(pick)]


def _post_within(p: Poster, pick: int, entry: SetVar, result: SetVar) -> None:
    """The picked entry has no member that the result cannot have."""
    if entry.is_constant and not is_subset(entry.universe, result.universe):
        p.clause([pick ^ 1])
    for value, member in entry.members.items():
        if value not in result.members:
            p.clause([pick ^ 1, member ^ 1])


def _post_constants(p: Poster, entries: list[tuple[int, IntSet]], result: SetVar) -> None:
    """A value is a member just when an entry with it is picked; likewise for its absence."""
    entries = [(pick, entry) for pick, entry in entries if is_subset(entry, result.universe)]
    holders: dict[int, list[int]] = {value: [] for value in result.members}
    for pick, entry in entries:
        for value in entry:
            holders[value].append(pick)
    is_small = len(entries) * len(holders) <= MOST_PAIRS
    for value, member in result.members.items():
        _post_supports(p, member, holders[value])
        if is_small:
            holding = set(holders[value])
            _post_supports(p, member ^ 1, [pick for pick, _ in entries if pick not in holding])


def _post_supports(p: Poster, outcome: int, picks: list[int]) -> None:
    p.clause([outcome ^ 1, *picks])
    for pick in picks:
        p.clause([pick ^ 1, outcome])


def _link_sizes(p: Poster, index: int, array: list[SetVar], result: SetVar) -> bool:
    if not are_counted(result, *array):
        return False
    p.post(ELEMENT, index, 1, [size_of(p, entry) for entry in array], size_of(p, result))
    return True


def _constants(array: list[IntSet]) -> list[SetVar]:
    return [SetVar.constant(entry) for entry in array]


_VARIABLES = Constraint(
    "array_var_set_element",
    (VAR, SETVARS, SETVAR),
    is_entry,
    post_entry,
    post_other_entry,
    bounds=index_bounds,
    relax=relax_set_entry,
)

CONSTRAINTS = [
    _VARIABLES,
    # In a FlatZinc file every array counts from 1.
    _VARIABLES._replace(name="array_var_set_element_nonshifted"),
    Constraint(
        "array_set_element",
        (VAR, SETS, SETVAR),
        is_entry,
        lambda p, index, array, result: post_entry(p, index, _constants(array), result),
        lambda p, index, array, result: post_other_entry(p, index, _constants(array), result),
        bounds=index_bounds,
        relax=relax_set_entry,
    ),
]
