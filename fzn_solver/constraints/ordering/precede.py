"""value_precede_chain(chain, xs): a value of the chain occurs only after the one before it has.

value_precede is a chain of two, and seq_precede_chain is the chain 1, 2, 3, ... Any other chain
becomes that one, over variables for the ranks of the values. Absent variables have rank 0.
The filter, in precede_filter.py, is domain consistent in O(n) for a run. The negation says that
some variable leaps over the record.
"""

from __future__ import annotations

from collections import Counter
from itertools import compress, pairwise
from math import isqrt

from fzn_solver.constraints.builtins.extremum import MAXIMUM
from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.constraints.definition import (
    INT,
    INTS,
    LITS,
    TRUE,
    VARS,
    Constraint,
    Type,
    require,
)
from fzn_solver.constraints.ordering.precede_filter import Precede
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import Operand, Precedence, Structure
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from fzn_solver.constraints.poster import Poster

# With more values outside the chain than this, a variable is tied to rank 0 only by its bounds.
_MOST_OTHERS = 256
_MOST_LITERALS = 400_000
_MOST_TERMS = 4000  # in its rows, which only break a symmetry


def follows_chain(chain: list[int], values: list[int]) -> bool:
    firsts = {value: at for at, value in reversed(list(enumerate(values)))}
    return all(
        before in firsts and firsts[before] < firsts[after]
        for before, after in pairwise(chain)
        if after in firsts
    )


def counts_up_from(base: int, values: list[int]) -> bool:
    seen = {base}
    for value in values:
        if value > base and value - 1 not in seen:
            return False
        seen.add(value)
    return True


def post_counting(p: Poster, base: int, xs: list[int]) -> None:
    limit = max(64, min(len(xs) + 1, _MOST_LITERALS // max(len(xs), 1)))
    for x in xs:
        p.encode(x, limit)
    p.add(Precede(base, xs))


def post_leap(p: Poster, base: int, xs: list[int]) -> None:
    leaps = []
    record = p.constant(base)
    for x in xs:
        if p.ub(x) > p.lb(record) and not p.engine.failed:
            leaps.append(p.reify(LINEAR_LE, [1, -1], [record, x], -2))
            higher = p.new_var(max(p.lb(record), p.lb(x)), max(p.ub(record), p.ub(x)))
            p.unguarded().post(MAXIMUM, higher, [record, x])
            record = higher
    p.clause(leaps)


COUNTING = Constraint("counting", (INT, VARS), counts_up_from, post_counting, post_leap)


def _as_counting(
    p: Poster, chain: list[int], present: list[int], xs: list[int]
) -> tuple[int, list[int]]:
    require(len(present) == len(xs), f"{len(xs)} variables have {len(present)} presence flags")
    if len(chain) < 2:
        return 0, []
    is_run = abs(chain[0]) < 2**62 and all(b == a + 1 for a, b in pairwise(chain))
    if is_run and all(map(p.is_true, present)) and all(p.ub(x) <= chain[-1] for x in xs):
        return chain[0] - 1, xs
    ranks = _ranks(chain)
    root = p.unguarded()
    return 0, [_rank_of(root, ranks, lit, x) for lit, x in zip(present, xs, strict=True)]


def _ranks(chain: list[int]) -> dict[int, int]:
    """A value that is repeated would have to precede itself. It and all that follow it get a
    rank that cannot be reached, since no value has the one below."""
    counts = Counter(chain)
    usable = next((at for at, value in enumerate(chain) if counts[value] > 1), len(chain))
    return {value: at + 1 if at < usable else usable + 2 for at, value in enumerate(chain)}


def _rank_of(p: Poster, ranks: dict[int, int], is_present: int, x: int) -> int:
    is_small = p.size(x) <= len(ranks) + _MOST_OTHERS
    values = p.values(x) if is_small else [value for value in ranks if p.contains(x, value)]
    members: dict[int, list[int]] = {}
    for value in values:
        members.setdefault(ranks.get(value, 0), []).append(p.eq(x, value))
    others = members.pop(0, [])
    if not members or p.is_false(is_present):
        return p.constant(0)
    rank = p.new_var(0, max(members))
    p.restrict(rank, IntSet.of([0, *members]))
    p.encode(rank)
    for number, lits in members.items():
        p.same(p.eq(rank, number), p.all_of([is_present, p.any_of(lits)]))
    is_unranked = p.eq(rank, 0)
    for lit in [is_present ^ 1, *others]:
        p.clause([lit ^ 1, is_unranked])
    if is_small:
        p.clause([is_unranked ^ 1, is_present ^ 1, *others])
    else:
        p.under(is_unranked ^ 1).bound(x, min(values), max(values))
    return rank


def relax_chain(rows: Relaxer, chain: Sequence[int], xs: list[Operand]) -> None:
    """A value needs the one before it at an earlier place. The first places say the most."""
    xs = xs[: isqrt(_MOST_TERMS // max(len(chain), 1))]
    for before, after in pairwise(chain if xs else ()):
        earlier = [(-1, rows.equals(x, before)) for x in xs]
        for at, x in enumerate(xs):
            rows.at_most([(1, rows.equals(x, after)), *earlier[:at]], 0)


def relax_counting(rows: Relaxer, xs: list[Operand]) -> None:
    highest = max([rows.range(x)[1] for x in xs], default=0)
    relax_chain(rows, range(1, min(highest, len(xs) + 1) + 1), xs)


def _form(
    name: str,
    signature: tuple[Type, ...],
    meaning: Callable[..., bool],
    as_counting: Callable[..., tuple[int, list[int]]],
    relax: Callable[..., None] | None = None,
    structure: Callable[..., list[Structure]] | None = None,
) -> Constraint:
    def post(p: Poster, *arguments: Any) -> None:
        p.post(COUNTING, *as_counting(p, *arguments))

    def negation(p: Poster, *arguments: Any) -> None:
        p.post_negation(COUNTING, *as_counting(p, *arguments))

    return Constraint(name, signature, meaning, post, negation, relax=relax, structure=structure)


def _all_present(p: Poster, chain: list[int], xs: list[int]) -> tuple[int, list[int]]:
    return _as_counting(p, chain, [TRUE] * len(xs), xs)


CONSTRAINTS = [
    _form(
        "fzn_seq_precede_chain_int",
        (VARS,),
        lambda values: counts_up_from(0, values),
        lambda p, xs: (0, xs),
        relax_counting,
        lambda xs: [Precedence(None, xs)],
    ),
    _form(
        "fzn_value_precede_chain_int",
        (INTS, VARS),
        follows_chain,
        _all_present,
        relax_chain,
        lambda chain, xs: [Precedence(chain, xs)],
    ),
    _form(
        "fzn_value_precede_int",
        (INT, INT, VARS),
        lambda before, after, values: follows_chain([before, after], values),
        lambda p, before, after, xs: _all_present(p, [before, after], xs),
        lambda rows, before, after, xs: relax_chain(rows, [before, after], xs),
        lambda before, after, xs: [Precedence([before, after], xs)],
    ),
    _form(
        "pysolver_value_precede_chain_opt",
        (INTS, LITS, VARS),
        lambda chain, present, values: follows_chain(chain, list(compress(values, present))),
        _as_counting,
    ),
]
