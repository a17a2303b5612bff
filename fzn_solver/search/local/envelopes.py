"""Defines the unknowns that inequalities bound from one side while all else pushes them that way.

A cost `z >= x - y`, a penalty flag in a clause and the guard of a half-reified constraint are such:
nothing is lost if they always rest on their bounds. The push starts at the objective, and passes
down through the definitions that are monotone.
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced, spend
from fzn_solver.lp.relaxer import opposite
from fzn_solver.model import structure as kinds
from fzn_solver.model.items import Affine, Row
from fzn_solver.model.structure import Operand
from fzn_solver.search.local.definitions import Definition, Definitions, Envelope
from fzn_solver.search.local.facts import ALWAYS, Fact, Guarded, unknowns_of
from fzn_solver.standard import Iterator

Limit = tuple[Fact, Row | Guarded]  # a fact, and the part of it that bounds an unknown

_MOST_ROUNDS = 6


class Envelopes:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._facts = definitions.facts
        self._signs: dict[int, int] = {}  # 1 if pushed down, -1 if up, and 0 if both ways
        self._passed: set[int] = set()  # the identities of the facts that passed a push on
        self._uses: dict[int, list[Fact]] = {}
        self._floors: list[Row] = []  # the bounds of defined unknowns, in terms of the others

    def choose(self, cost: Operand) -> Iterator[int]:
        """It pauses with the terms that it has handled."""
        facts, defined = self._facts, self._definitions.of
        every: list[Fact] = [*facts.rows, *facts.structures]
        self._push([(cost[1], cost[0])] if cost[0] else [])
        guards = {
            fact.guard[1]: -fact.guard[0]
            for fact in paced(every)
            if isinstance(fact, Row | Guarded) and fact.guard[0] and not fact.is_reified
            if fact.guard[1] not in facts.decisions and fact.guard[1] not in defined
        }
        yield len(self._signs) + len(every) // 8
        if not guards and not self._candidates():
            return
        for fact in [*every, *self._floors]:
            unknowns = unknowns_of(fact)
            for x in paced(unknowns):
                self._uses.setdefault(x, []).append(fact)
            yield 1 + len(unknowns) // 8
        yield from self._define_in_rounds()
        self._signs = guards | self._signs  # a guard that no cost holds down had better be true
        yield from self._define_in_rounds() if guards else ()

    def _define_in_rounds(self) -> Iterator[int]:
        for _ in range(_MOST_ROUNDS):
            candidates = self._candidates()
            has_news = self._define(candidates)
            yield sum([2 + len(self._uses.get(x, ())) // 4 for x in candidates])
            if not has_news:
                break

    def _candidates(self) -> list[int]:
        defined = self._definitions.of
        return [x for x, sign in paced(self._signs.items()) if sign and x not in defined]

    def _define(self, candidates: list[int]) -> bool:
        """Of several that one fact bounds, only one that has the fewest uses may rest on it."""
        limits = {x: found for x in paced(candidates) if (found := self._limits(x))}
        claims: dict[int, list[int]] = {}
        for x, found in limits.items():
            for fact, _ in paced(found):
                claims.setdefault(id(fact), []).append(len(self._uses[x]))
        for counts in claims.values():
            counts.sort()
        count = len(self._passed)
        for x, found in limits.items():
            uses = len(self._uses[x])
            if all(c[0] == uses and uses not in c[1:2] for c in [claims[id(f)] for f, _ in found]):
                self._rest(x, found)
        return len(self._passed) > count

    def _rest(self, x: int, limits: list[Limit]) -> None:
        definitions, pushes = self._definitions, []
        for fact, bound in paced(limits):
            self._passed.add(id(fact))
            if fact is not bound and bound.guard[1] in definitions.of:
                definitions.withdraw(definitions.of[bound.guard[1]])
            pushes.append((bound.guard[1], bound.guard[0]))
            if isinstance(bound, Row) and bound.relation == "<=":
                pushes += bound.terms.items()
        operands = [y for fact, _ in paced(limits) for y in unknowns_of(fact) if y != x]
        envelope = Envelope(self._signs[x], [bound for _, bound in limits])
        definitions.offer([x], envelope, operands, [fact for fact, _ in limits])
        self._push([(y, weight) for y, weight in pushes if weight and y != x])

    def _limits(self, x: int) -> list[Limit]:
        """The facts that resist its push; none if some fact is not monotone in it."""
        sign, found = self._signs[x], list[Limit]()
        for fact in self._uses.get(x, ()):
            spend(10)
            if id(fact) in self._passed:
                continue
            if isinstance(fact, Row) and fact.is_reified:
                if (half := self._half(fact, x)) is None:
                    return []
                found.append((fact, half))
            elif not isinstance(fact, Row | Guarded) or not (weight := _weight(fact, x)):
                return []
            elif weight * sign < 0:
                found.append((fact, fact))
        return found

    def _half(self, row: Row, x: int) -> Row | None:
        """The half of a reified inequality that resists the push, if the other serves no end."""
        terms, relation, limit, guard, _ = row
        if relation != "<=" or x not in terms or not guard[0] or guard[1] in self._signs:
            return None
        if terms[x] * self._signs[x] > 0:
            terms, limit = {y: -a for y, a in terms.items()}, -limit - 1
            guard = Affine(*opposite(guard))
        for fact in paced(self._uses[guard[1]]):
            is_helped = isinstance(fact, Row | Guarded) and _weight(fact, guard[1]) * guard[0] < 0
            if fact is not row and not is_helped:
                return None
        return Row(terms, "<=", limit, guard)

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


def _weight(fact: Row | Guarded, x: int) -> int:
    """Positive if the fact is easier to meet when x is low, and 0 if it is not monotone."""
    if fact.is_reified:
        return 0
    if fact.guard[0] and fact.guard[1] == x:
        return 0 if isinstance(fact, Row) and x in fact.terms else fact.guard[0]
    return fact.terms[x] if isinstance(fact, Row) and fact.relation == "<=" else 0
