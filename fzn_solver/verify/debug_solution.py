"""Watches a search for the first step that excludes a solution which is known to exist.

An inference is unsound if that solution meets all its premises and not its conclusion. This holds
until the search has found the solution, or one as good: from then on it is right to exclude it.

Variables that the search adds have no value in the solution, unless they stand for a literal or
a constant. Steps that name them cannot be judged, but every fact that reaches the root is.
"""

from __future__ import annotations

from itertools import islice

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.analysis import Analyser
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.log import Listener
from cython.cimports.fzn_solver.engine.records import (
    GIVEN,
    LEARNT,
    LOCAL,
    NOW,
    ZERO,
    Bound,
    Lit,
    Owner,
    Var,
    is_negated,
    kind_of,
    number_of,
)
from cython.cimports.fzn_solver.loading.variables import Variables
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import Callable

_LONGEST_LIST = 12  # of the bounds in a message


@cython.final
@cython.cclass
class DebugSolution(Listener):
    """`values` has the solution's value for each of the engine's loaded variables. `visible`
    has the variables that tell solutions apart, if all are to be listed. `target` tells what
    `objective` must reach by now, and `when` how far the search has come."""

    fault = cython.declare(object, visibility="readonly")
    checks = cython.declare(Value, visibility="readonly")  # of reasons and learnt clauses
    target: Callable[[], int | None]
    when: Callable[[], str]
    analyser: Analyser
    variables: Variables
    p: Poster
    d: Domains
    values: vector[Value]  # these two by unsigned variable
    is_known: vector[cython.char]
    visible: list[Var] | None
    twins_seen: Index
    is_found: cython.bint
    objective: Var

    def __init__(
        self,
        variables: Variables,
        analyser: Analyser,
        values: list[int],
        visible: list[Var] | None,
        objective: Var,
        target: Callable[[], int | None],
        when: Callable[[], str],
    ) -> None:
        self.variables = variables
        self.analyser = analyser
        self.p = variables.p
        self.d = self.p.d
        self.objective = objective
        self.target = target
        self.when = when
        self.visible = visible
        for value in values:
            self.values.push_back(value)
        self.is_known.assign(len(values), True)
        self.p.engine.log.listen(self)
        self._check_root()

    def infer(self, index: Index, first_event: Index, consistent: bool) -> None:
        d = self.d
        # In a neighbourhood, some propagators enforce what is no part of the model.
        if (consistent and first_event == d.events.size()) or self.analyser.floor:
            return
        self._adopt_new_variables()
        for event in range(first_event, d.events.size()):
            x = d.events[event].var
            d.moment = event + 1
            bound = d.past_lb(x)
            d.moment = NOW
            if self._holds(x ^ 1, 1 - bound) and kind_of(d.events[event].why) != GIVEN:
                self.p.engine.explainer.explain_event(event, bound)
                self._judge_premises(index, Bound(x, bound))
        if not consistent:
            self.p.engine.explainer.explain_conflict()
            self._judge_premises(index, Bound(ZERO, 1))

    def learn(self, clause: list[tuple[int, int]], owner: Owner) -> None:
        if owner != LEARNT and owner != LOCAL:  # any other is judged by the root facts it leads to
            return
        self.checks += 1
        self._adopt_new_variables()
        for x, bound in clause:
            if not self._holds(x ^ 1, 1 - bound):
                return
        if self._is_due():
            spelt = self._spell_all([Bound(x, bound) for x, bound in clause], " or ")
            self._blame(f"the clause {spelt}, learnt {self.when()}")

    def commit(self) -> None:
        """Catches what no propagator or conflict is behind: posting, probing, cores, cuts."""
        self._adopt_new_variables()
        for event in range(self.d.events.size()):
            self._check_fact(self.d.events[event].var, self.d.lb(self.d.events[event].var))
        if self.p.engine.failed and self._is_due():
            self.fault = f"a failure at the root, {self.when()}"

    @cython.cfunc
    def _check_root(self) -> None:
        self._adopt_new_variables()
        for x in range(2 * self.values.size()):
            self._check_fact(x, self.d.root_lb(x))
        if self.p.engine.failed:
            self.commit()

    @cython.cfunc
    def _check_fact(self, x: Var, bound: Value) -> None:
        if self._holds(x ^ 1, 1 - bound) and self._is_due():
            self.fault = f"the root fact {self._spell(x, bound)}, {self.when()}"

    def solution(self) -> None:
        if self.visible is None:
            return
        self._adopt_new_variables()
        for x in self.visible:
            if not (self._holds(x, self.d.lb(x)) and self._holds(x ^ 1, self.d.lb(x ^ 1))):
                return
        self.is_found = True

    def conclude(self) -> None:
        self._blame(f"the end of the search, {self.when()}")

    @cython.cfunc
    @cython.exceptval(-1)
    def _is_due(self) -> cython.bint:
        """Whether the search still owes us this solution, and nothing has gone wrong yet."""
        bound = self.target()
        is_beaten = bound is not None and (bound >= 2**63 or not self._holds(self.objective, bound))
        return not (is_beaten or self.is_found or self.fault is not None)

    @cython.cfunc
    def _holds(self, x: Var, bound: Value) -> cython.bint:
        """Whether the solution is known to have x >= bound."""
        if not self.is_known[number_of(x)]:
            return False
        return (-self.values[number_of(x)] if is_negated(x) else self.values[number_of(x)]) >= bound

    @cython.cfunc
    def _adopt_new_variables(self) -> None:
        d = self.d
        for at in range(self.values.size(), d.equalities.size()):
            equality = d.equalities[at]
            number = number_of(equality.var)
            is_literal: cython.bint = equality.var != ZERO and self.is_known[number] != 0
            is_true: cython.bint = is_literal and self.values[number] == equality.value
            value: Value = d.lb(2 * at)
            is_constant: cython.bint = self.p.shared.constants.get(value) == 2 * at
            self.values.push_back(value if is_constant else is_true)
            self.is_known.push_back(is_literal | is_constant)
        twins = self.p.shared.twins
        if len(twins) > self.twins_seen:
            for lit in islice(twins, self.twins_seen, None):
                self._adopt_twin(twins[lit], lit)
            self.twins_seen = len(twins)

    @cython.cfunc
    def _adopt_twin(self, twin: Var, lit: Lit) -> cython.void:
        atom = self.d.atoms[lit]
        self.values[number_of(twin)] = self._holds(atom.var, atom.value)
        self.is_known[number_of(twin)] = self.is_known[number_of(atom.var)]

    @cython.cfunc
    def _judge_premises(self, index: Index, conclusion: Bound) -> None:
        """Takes those that the explainer has left."""
        d = self.d
        self.checks += 1
        for place in range(d.sealed, d.premises.size()):
            if not self._holds(d.premises[place].var, d.premises[place].value):
                d.discard_premises()
                return
        premises = [d.premises[place] for place in range(d.sealed, d.premises.size())]
        d.discard_premises()
        if self._is_due():
            what = self._spell(conclusion.var, conclusion.value) if conclusion.var else "failure"
            why = self._spell_all(premises, ", ") or "nothing"
            self._blame(f"{self.p.describe(index)}, which inferred {what} from {why}")

    @cython.cfunc
    def _blame(self, culprit: str) -> None:
        """Reasons leave out root facts, so a false one of those would be the earlier fault."""
        self._check_root()
        if self._is_due():
            self.fault = culprit

    def _spell_all(self, bounds: list[Bound], joint: str) -> str:
        words = []
        for entry in bounds[:_LONGEST_LIST]:
            bound: Bound = entry
            words.append(self._spell(bound.var, bound.value))
        return joint.join(words + ["..."] * (len(bounds) > _LONGEST_LIST))

    def _spell(self, x: Var, bound: Value) -> str:
        equality = self.d.equalities[number_of(x)]
        if equality.var != ZERO:
            return f"{self._name(equality.var)} {'!=' if is_negated(x) else '='} {equality.value}"
        return (
            f"{self._name(x ^ 1)} <= {-bound}" if is_negated(x) else f"{self._name(x)} >= {bound}"
        )

    def _name(self, x: Var) -> str:
        """The model's name for it if there is one, and otherwise its number in the engine."""
        variables, model = self.variables, self.variables.model
        for index in range(model.variable_count):
            kind = model.type_of(index) if model.is_held(index) else ""
            is_integer: cython.bint = kind == "int" and variables.handles[index] == x
            is_boolean: cython.bint = kind == "bool" and self.d.is_boolean(x)
            if is_integer or (is_boolean and variables.lit(2 * index) == self.d.states[x].link):
                return str(model.variable_name(index))
        return f"v{x}"
