"""Defines the unknowns that inequalities bound from one side while all else pushes them that way.

A cost `z >= x - y`, a penalty flag in a clause and the guard of a half-reified constraint are such:
nothing is lost if they always rest on their bounds. The push starts at the objective, and passes
down through the definitions that are monotone.
"""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.budget.steps import paced, spend
from fzn_solver.model import structure as kinds
from fzn_solver.model.items import Row
from fzn_solver.model.structure import Operand
from fzn_solver.search.local.definitions import Definition, Definitions, Envelope
from fzn_solver.search.local.facts import ALWAYS, Fact, Guarded, unknowns_of

_MOST_ROUNDS = 6


class Envelopes:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._facts = definitions.facts
        self._signs: dict[int, int] = {}  # 1 if pushed down, -1 if up, and 0 if both ways
        self._passed: set[int] = set()  # the identities of the facts that passed a push on
        self._uses: dict[int, list[Fact]] = {}  # of the free unknowns
        self._floors: list[Row] = []  # the bounds of defined unknowns, in terms of the others

    def choose(self, cost: Operand) -> Iterator[int]:
        """It pauses with the terms that it has handled."""
        facts, defined = self._facts, self._definitions.of
        every: list[Fact] = [*facts.rows, *facts.structures]
        self._push([(cost[1], cost[0])] if cost[0] else [])
        for fact in paced(every):
            if isinstance(fact, Row | Guarded) and not fact.is_reified and fact.guard[0]:
                if fact.guard[1] not in facts.decisions:
                    self._signs.setdefault(fact.guard[1], -fact.guard[0])
        yield len(self._signs) + len(every) // 8
        if not self._candidates():
            return
        for fact in [*every, *self._floors]:
            unknowns = unknowns_of(fact)
            for x in paced(unknowns):
                if x not in defined:
                    self._uses.setdefault(x, []).append(fact)
            yield 1 + len(unknowns) // 8
        for _ in range(_MOST_ROUNDS):
            count, candidates = len(defined), self._candidates()
            self._define(candidates)
            yield sum([2 + len(self._uses.get(x, ())) // 4 for x in candidates])
            if len(defined) == count:
                break

    def _candidates(self) -> list[int]:
        return [
            x for x, sign in paced(self._signs.items()) if sign and x not in self._definitions.of
        ]

    def _define(self, candidates: list[int]) -> None:
        """Of several that one fact bounds, only one that has the fewest uses may rest on it."""
        limits = {x: found for x in paced(candidates) if (found := self._limits(x))}
        claims: dict[int, list[int]] = {}
        for x, found in limits.items():
            for fact in paced(found):
                claims.setdefault(id(fact), []).append(len(self._uses[x]))
        for counts in claims.values():
            counts.sort()
        pushes = []
        for x, found in limits.items():
            uses = len(self._uses[x])
            if all(c[0] == uses and uses not in c[1:2] for c in [claims[id(f)] for f in found]):
                operands = [y for fact in paced(found) for y in unknowns_of(fact) if y != x]
                self._definitions.offer([x], Envelope(self._signs[x], found), operands, [*found])
                self._passed |= set(map(id, found))
                rows = [fact for fact in found if isinstance(fact, Row) and fact.relation == "<="]
                pushes += [(y, a) for row in rows for y, a in row.terms.items() if y != x]
        self._push(pushes)

    def _limits(self, x: int) -> list[Row | Guarded]:
        """The facts that resist its push; none if some fact is not monotone in it."""
        sign, found = self._signs[x], []
        for fact in self._uses.get(x, ()):
            spend(10)
            if id(fact) in self._passed:
                continue
            if not isinstance(fact, Row | Guarded) or fact.is_reified:
                return []
            if fact.guard[0] and fact.guard[1] == x:
                weight = fact.guard[0]
            elif isinstance(fact, Row) and fact.relation == "<=":
                weight = fact.terms[x]
            else:
                return []
            if weight * sign < 0:
                found.append(fact)
        return found

    def _push(self, pushes: list[tuple[int, int]]) -> None:
        """Each is an unknown with a weight in something that is better low."""
        while pushes:
            x, weight = pushes.pop()
            spend(20)
            sign = (weight > 0) - (weight < 0)
            if x in self._signs and self._signs[x] in (sign, 0):
                continue
            sign = self._signs[x] = 0 if x in self._signs else sign
            if definition := self._definitions.of.get(x):
                pushes += [(y, sign * slope) for y, slope in self._slopes(definition, x, sign)]

    def _slopes(self, definition: Definition, x: int, sign: int) -> list[tuple[int, int]]:
        """The unknowns in which the result is monotone, each with its direction."""
        rule = definition.rule
        if isinstance(rule, Row) and rule.relation == "<=":
            slopes = [(y, -a * rule.guard[0]) for y, a in rule.terms.items()]
        elif isinstance(rule, Row) and rule.guard == ALWAYS:
            slopes = [(y, -a * rule.terms[x]) for y, a in rule.terms.items() if y != x]
            self._note_floor(x, sign, slopes, rule.limit * rule.terms[x])
        elif isinstance(rule, kinds.Maximum):
            slopes = [(y, a * rule.result[0]) for a, y, _ in rule.items if a]
        elif (
            isinstance(rule, kinds.Product)
            and min(self._facts.range(rule.left)[0], self._facts.range(rule.right)[0]) >= 0
        ):
            slopes = [(y, a * rule.result[0]) for a, y, _ in (rule.left, rule.right) if a]
        else:
            return []
        self._passed.add(id(rule))
        return slopes

    def _note_floor(self, x: int, sign: int, slopes: list[tuple[int, int]], offset: int) -> None:
        """In `load + under - over = demand`, it is the bound of one slack that limits the other."""
        lo, hi = self._facts.range((sign, x, 0))
        terms = {y: -sign * a for y, a in slopes}
        if lo < hi and self._facts.reach(terms.items())[1] > sign * offset - lo:
            self._floors.append(Row(terms, "<=", sign * offset - lo))
