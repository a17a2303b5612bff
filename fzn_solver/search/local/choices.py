"""Numbers the alternatives of choices alike, so that a value means the same in all of them.

Their order does that in a full matrix of 0/1 variables. Where some are missing, an alternative is
known by its column: the longest row that has no other of the same choice.
"""

from __future__ import annotations

from collections import Counter

from fzn_solver.budget.steps import paced
from fzn_solver.search.local.definitions import Choice, Definitions
from fzn_solver.search.local.facts import ALWAYS

_SPARSEST = 4  # columns for each alternative of the widest choice


def align_choices(definitions: Definitions) -> int:
    """Returns about the number of terms that it handled."""
    owners = {x: each for x, each in paced(definitions.of.items()) if isinstance(each.rule, Choice)}
    widths = {len(each.results) for each in owners.values()}
    if len(widths) < 2:
        return len(definitions.of) // 16
    rows = [
        row for row in paced(definitions.facts.rows) if row.guard == ALWAYS and len(row.terms) > 2
    ]
    columns: dict[int, int] = {}
    for at, row in sorted(enumerate(rows), key=lambda each: len(each[1].terms)):
        counts = Counter([owners[x] for x in paced(row.terms) if x in owners])
        if counts and max(counts.values()) == 1:
            columns |= {x: at for x in row.terms if x in owners}
    numbers = {at: number for number, at in enumerate(sorted(set(columns.values())))}
    for each in (
        paced(dict.fromkeys(owners.values())) if len(numbers) <= _SPARSEST * max(widths) else ()
    ):
        assert isinstance(each.rule, Choice)
        truths = {numbers[columns[t[1]]]: t for t in each.rule.truths.values() if t[1] in columns}
        if len(truths) == len(each.rule.truths):
            each.rule = each.rule._replace(truths=truths)
    return sum([1 + len(row.terms) // 4 for row in rows])
