"""The reason-checking mode: after each run of a propagator, prove what it inferred.

The premises must have held at the time. With the propagator's `Claim` and the root domains they
must imply the conclusion, which is for `implication.py` to judge. A Boolean that stands for a
value or for another literal is first translated into a fact about its integer. A linear programme
or a float inequality gives a `Certificate` instead, which is for `summation.py` to judge.
The steps that lead to a cut are for `cuts.py`.

Analysis asks for a lazy reason long after the run, so those on the trail are asked for again:
one after every run, and the latest `_REVISITED` at a conflict.
"""

from __future__ import annotations

from itertools import islice

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.log import Listener
from cython.cimports.fzn_solver.engine.records import (
    EDGE,
    FOLLOW,
    GIVEN,
    LAZY,
    NOW,
    ZERO,
    Lit,
    Var,
    is_negated,
    kind_of,
    number_of,
    place_of,
    propagator_of,
    without_sign,
)
from cython.cimports.fzn_solver.native import Index, Value

from fzn_solver.lp.cuts.derivation import Box, Step
from fzn_solver.model.intset import IntSet
from fzn_solver.standard import Any, partial
from fzn_solver.verify import cuts, summation
from fzn_solver.verify.implication import BEYOND, Fact, Prover, View

_ALWAYS = Fact(ZERO, 0, 0)
_REVISITED = cython.declare(Index, 32)


class _UnsoundError(Exception):
    pass


@cython.final
@cython.cclass
class Auditor(Listener):
    """`fault` describes the first inference that could not be justified."""

    fault = cython.declare(object, visibility="readonly")
    scaffolds = cython.declare(set, visibility="readonly")
    runs: Value
    suspect: Index  # the propagator being checked
    p: Poster
    d: Domains
    provers: dict[int, Prover | None]
    originals: dict[int, int]  # the literal that each twin copies

    def __init__(self, poster: Poster) -> None:
        self.p = poster
        self.d = poster.d
        self.scaffolds = set()
        self.provers = {}
        self.originals = {}
        poster.keep_claims()
        poster.engine.log.listen(self)

    def admit_scaffold(self, propagator: Any) -> None:
        """The next to be added serves the search, and has no claim."""
        self.scaffolds.add(len(self.p.engine.propagators))
        if hasattr(propagator, "keep_certificates"):
            propagator.keep_certificates()

    def check_cut(self, step: Step, box: Box) -> None:
        try:
            self.fault = self.fault or cuts.flaw(step, box)
        except Exception as error:  # the separator would swallow it
            self.fault = f"a step towards a cut cannot be checked: {error!r}"

    def infer(self, index: Index, first_event: Index, consistent: bool) -> None:
        if self.fault is not None:
            return
        self.runs += 1
        try:
            if not consistent or first_event < self.d.events.size():
                self._check_run(index, first_event, consistent)
            reach: Index = min(first_event, _REVISITED)
            for age in range(reach):
                if not consistent or age == self.runs % reach:
                    self._revisit(first_event - 1 - age)
        except Exception as error:  # the engine would swallow it
            name = self.p.describe(self.suspect)
            self.fault = f"{name} {error if isinstance(error, _UnsoundError) else repr(error)}"
        self.d.moment = NOW
        self.d.discard_premises()

    @cython.cfunc
    def _check_run(self, index: Index, first_event: Index, consistent: bool) -> None:
        d = self.d
        prover = self._prover(index)
        guard = d.slots[index].guard
        d.moment = first_event
        is_enforced = d.was_true(guard)
        d.moment = NOW
        if not is_enforced and (d.events.size() != first_event + 1 or not d.is_false(guard)):
            raise _UnsoundError("pruned while its guard was open")
        for event in range(first_event, d.events.size()):
            self._check_event(prover, event)
        if not consistent:
            self.p.engine.explainer.explain_conflict()
            self._check_reason(prover, d.events.size(), None)

    @cython.cfunc
    def _revisit(self, event: Index) -> None:
        why = self.d.events[event].why
        if kind_of(why) == EDGE:
            why = self.d.noted(place_of(why))
        if kind_of(why) == LAZY:
            self._check_event(self._prover(propagator_of(why)), event)

    @cython.cfunc
    def _check_event(self, prover: Prover | None, event: Index) -> None:
        for bound in self._bounds_to_explain(event):
            self.p.engine.explainer.explain_event(event, bound)
            self._check_reason(prover, event, (self.d.events[event].var, bound))

    @cython.cfunc
    def _bounds_to_explain(self, event: Index) -> set[int]:
        """The bound reached and, where the reason adapts to the need, two weaker ones."""
        d = self.d
        d.moment = event + 1
        reached: int = d.past_lb(d.events[event].var)
        d.moment = NOW
        old: int = d.events[event].old
        kind = kind_of(d.events[event].why)
        if kind == GIVEN and d.level:
            raise _UnsoundError("pruned without a reason")
        if kind == LAZY or kind == FOLLOW or kind == EDGE:
            return {reached, old + 1, (old + 1 + reached) >> 1}
        return {reached}

    @cython.cfunc
    def _check_reason(
        self, prover: Prover | None, moment: Index, bound: tuple[int, int] | None
    ) -> None:
        """Takes the premises that the explainer has left. `bound` is the one inferred, if any."""
        d = self.d
        conclusion = None if bound is None else self._fact(bound[0], bound[1])
        facts = []
        bounds = [] if bound is None else [(bound[0] ^ 1, 1 - bound[1])]
        d.moment = moment
        for place in range(d.sealed, d.premises.size()):
            premise = d.premises[place]
            if not 0 <= premise.var < d.states.size():
                raise _UnsoundError("named a premise that is not a bound")
            facts.append(self._fact(premise.var, premise.value))
            bounds.append((premise.var, premise.value))
            if d.past_lb(premise.var) < premise.value:
                raise _UnsoundError(f"named the premise {facts[-1]}, which did not hold")
        d.moment = NOW
        d.discard_premises()
        denial = () if conclusion is None else (conclusion.negated(),)
        found = None if prover is None else prover.counterexample((*facts, *denial))
        found = found or self._flaw(bounds, moment)
        if found is not None:
            premises = ", ".join(map(str, facts)) or "nothing"
            raise _UnsoundError(f"inferred {conclusion or 'failure'} from {premises}, but {found}")

    @cython.cfunc
    def _flaw(self, bounds: list[tuple[int, int]], moment: Index) -> str | None:
        """Why the suspect's certificate does not show that these bounds contradict it."""
        propagator = self.p.engine.propagators[self.suspect]
        certificate = propagator.certificate() if hasattr(propagator, "certificate") else None
        if certificate is None:
            return None
        box: dict[int, int] = {}
        for x, bound in bounds:
            box[x] = max(
                self.d.round_up(x, bound) if bound <= self.d.root_ub(x) else bound,
                self._lb(box, moment, x),
            )
            if box[x] > -self._lb(box, moment, x ^ 1):
                return None
        return summation.flaw(
            certificate, partial(self._lb, box, moment), partial(self._holds, box, moment)
        )

    def _lb(self, box: dict[int, int], moment: Index, x: Var) -> int:
        """Outside the box it is the root's, without what the root has learnt since `moment`."""
        self.d.moment = moment
        lb: int = min(self.d.root_lb(x), self.d.past_lb(x))
        self.d.moment = NOW
        return box.get(x, lb)

    def _holds(self, box: dict[int, int], moment: Index, lit: Lit) -> bool:
        return self._lb(box, moment, self.d.atoms[lit].var) >= self.d.atoms[lit].value

    @cython.cfunc
    def _prover(self, index: Index) -> Prover | None:
        """None for the propagators that serve the search, and not one constraint."""
        self.suspect = index
        twins = self.p.shared.twins
        if len(twins) > len(self.originals):
            for lit in islice(twins, len(self.originals), None):
                self.originals[twins[lit]] = lit
        if index not in self.provers:
            claim = (self.p.shared.claims or {}).get(index)
            has_floats = "Floats" in [kind.__name__ for kind in self.p.shared.families]
            if claim is None and (has_floats or index in self.scaffolds):
                self.provers[index] = None
                return None
            if claim is None:
                raise _UnsoundError("was not posted as part of a constraint")
            guard = self._literal_fact(claim.guard)
            self.provers[index] = Prover(claim, self.view, guard, self.root_domain)
        return self.provers[index]

    # From the engine's variables to integers

    @cython.cfunc
    def _definition(self, x: Var) -> Fact | None:
        """What a Boolean stands for, if anything."""
        equality = self.d.equalities[number_of(x)]
        if equality.var != ZERO:
            return Fact(equality.var, equality.value, equality.value)
        original = self.originals.get(without_sign(x))
        return None if original is None else self._literal_fact(original)

    @cython.cfunc
    def _literal_fact(self, lit: Lit) -> Fact:
        return self._fact(self.d.atoms[lit].var, self.d.atoms[lit].value)

    @cython.cfunc
    def _fact(self, x: Var, bound: int) -> Fact:
        """x >= bound, in a form that is the exact negation of the opposite bound's."""
        if is_negated(x):
            return self._fact(x ^ 1, 1 - bound).negated()
        definition = self._definition(x)
        if definition is None:
            return Fact(x, bound, BEYOND)
        if bound == 1:
            return definition
        return _ALWAYS if bound < 1 else _ALWAYS.negated()

    def view(self, argument: int, is_literal: bool) -> View:
        if is_literal:
            fact = self._literal_fact(argument)
            return View(fact.var, 1, fact)
        definition = self._definition(argument)
        var = without_sign(argument) if definition is None else definition.var
        return View(var, -1 if is_negated(argument) else 1, definition)

    def root_domain(self, x: Var) -> IntSet:
        d = self.d
        lo = d.root_lb(x)
        hi = d.root_ub(x)
        if d.is_boolean(x) or lo == hi:
            return IntSet.between(lo, hi)
        info = d.info(x)
        declared = []
        for part in info.ranges:
            if part.lo <= hi and part.hi >= lo:
                declared.append((max(part.lo, lo), min(part.hi, hi)))
        domain = IntSet(declared or [(lo, hi)])
        for step in info.values:
            absent = d.atoms[step.lit ^ 1]
            if d.root_lb(absent.var) >= absent.value and step.value in domain:
                domain = Fact(x, step.value, step.value, False).narrow(domain)
        return domain
