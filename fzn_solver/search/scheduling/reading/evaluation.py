"""Evaluates rules for the modes of their tasks. What the modes leave open is taken leniently."""

from __future__ import annotations

from collections import ChainMap

from fzn_solver.model.normal import NormalModel
from fzn_solver.model.structure import Operand
from fzn_solver.search.scheduling.instance import Mode
from fzn_solver.search.scheduling.reading.allowance import Allowance
from fzn_solver.search.scheduling.reading.definitions import Definitions, holds
from fzn_solver.search.scheduling.reading.rules import Difference, Rule
from fzn_solver.search.scheduling.reading.statements import Statement
from fzn_solver.standard import Mapping

Pair = tuple[Mode, Mode]


class Evaluator:
    def __init__(
        self,
        model: NormalModel,
        definitions: Definitions,
        modes: list[list[Mode]],
        allowance: Allowance,
    ) -> None:
        self._model = model
        self._definitions = definitions
        self._modes = modes
        self.allowance = allowance
        # By task, the variables that each of its modes fixes.
        self.attributes = [
            set(each[0].values).intersection(*(m.values for m in each)) for each in modes
        ]

    def least(self, x: Operand, values: Mapping[int, int]) -> int:
        scale, index, offset = x
        if not scale:
            return offset
        try:
            return scale * self._definitions.value(index, values) + offset
        except LookupError:
            return scale * self._model.bounds(index)[scale < 0] + offset

    def lag(self, difference: Difference, one: Mode, other: Mode) -> int:
        """From its earlier time to its later one."""
        lag = -difference.limit
        for index, weight in difference.extras.items():
            if index in one.values:
                lag += weight * one.values[index]
            else:
                self.allowance.take(3)
                lag += self.least((weight, index, 0), ChainMap(one.values, other.values))
        return lag

    def bound_modes(self, rule: Rule, task: int) -> list[Mode]:
        """Those that have no excuse."""
        modes = self._modes[task]
        for excuse in rule.excuses:
            modes = [mode for mode in modes if not self._may_hold(excuse, mode.values)]
        return modes

    def bound_pairs(self, rule: Rule, one: int, other: int) -> list[Pair]:
        """Likewise. There may be a rule for every two tasks, so the usual forms have short cuts."""
        firsts, seconds = self._modes[one], self._modes[other]
        own, others = self.attributes[one], self.attributes[other]
        joint = []
        for excuse in rule.excuses:
            terms = excuse.terms or {}
            if own.issuperset(terms):
                firsts = _refuting(excuse, firsts)
            elif others.issuperset(terms):
                seconds = _refuting(excuse, seconds)
            else:
                joint.append(excuse)
        if joint and (compared := _comparison(joint[0], own, others)):
            joint, (x, y) = joint[1:], compared
            pairs = [(a, b) for a in firsts for b in seconds if a.values[x] == b.values[y]]
        else:
            self.allowance.take(len(firsts) * len(seconds))
            pairs = [(a, b) for a in firsts for b in seconds]
        for excuse in joint:
            pairs = [
                (a, b) for a, b in pairs if not self._may_hold(excuse, ChainMap(a.values, b.values))
            ]
        return pairs

    def _may_hold(self, excuse: Statement, values: Mapping[int, int]) -> bool:
        value = self._definitions.value
        self.allowance.take(2)
        try:
            total = sum(weight * value(x, values) for x, weight in (excuse.terms or {}).items())
        except LookupError:
            return True
        return holds(total, excuse.relation, excuse.limit)


def _refuting(excuse: Statement, modes: list[Mode]) -> list[Mode]:
    _, _, terms, relation, limit = excuse
    totals = [0] * len(modes)
    for index, weight in (terms or {}).items():
        totals = [
            total + weight * mode.values[index] for total, mode in zip(totals, modes, strict=True)
        ]
    return [
        mode for total, mode in zip(totals, modes, strict=True) if not holds(total, relation, limit)
    ]


def _comparison(excuse: Statement, own: set[int], others: set[int]) -> tuple[int, int] | None:
    """The two attributes, if the excuse is that they differ."""
    terms = excuse.terms or {}
    if excuse.relation == "!=" and len(terms) == 2 and sum(terms.values()) == excuse.limit == 0:
        for x, y in (tuple(terms), tuple(terms)[::-1]):
            if x in own and y in others:
                return x, y
    return None
