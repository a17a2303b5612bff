"""Watches a search for the first step that excludes a solution which is known to exist.

An inference is unsound if that solution meets all its premises and not its conclusion. This holds
until the search has found the solution, or one as good: from then on it is right to exclude it.

Variables that the search adds have no value in the solution, unless they stand for a literal.
Steps that name them cannot be judged, but every fact that reaches the root is.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import DECISION, NOW, ZERO, Bound, Lit, Var
from cython.cimports.fzn_solver.loading.variables import Variables
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.search import Search

from fzn_solver.search.strategy import Strategy

_LONGEST_LIST = 12  # of the bounds in a message


@cython.final
@cython.cclass
class DebugSolution:
    """`values` has the solution's value for each of the engine's loaded variables. `visible`
    has the variables that tell solutions apart, if all are to be listed."""

    fault = cython.declare(object, visibility="readonly")
    checks = cython.declare(Value, visibility="readonly")  # of reasons and learnt clauses
    strategy: Callable[[], Strategy]  # a follower changes it
    search: Search
    p: Poster
    d: Domains
    values: vector[Value]  # these two by unsigned variable
    is_known: vector[cython.char]
    visible: list[Var] | None
    twins_seen: Index
    is_found: cython.bint
    objective: Var
    next_auditor: Callable[[int, int, bool], None] | None

    def __init__(
        self, strategy: Callable[[], Strategy], values: list[int], visible: list[Var] | None
    ) -> None:
        space = strategy().driver.space
        self.strategy = strategy
        self.search = space.search
        self.p = space.poster
        self.d = self.p.d
        self.objective = space.objective
        self.visible = visible
        for value in values:
            self.values.push_back(value)
        self.is_known.assign(len(values), True)
        self.next_auditor = self.p.engine.auditor
        self.p.engine.auditor = self.check_run
        self.search.on_learning = self.check_clause
        self.check_root()

    def check_run(self, index: Index, first_event: Index, consistent: bool) -> None:
        """After each run of a propagator."""
        d = self.d
        if self.next_auditor is not None:
            self.next_auditor(index, first_event, consistent)
        # In a neighbourhood, some propagators enforce what is no part of the model.
        if (consistent and first_event == d.events.size()) or self.search.analyser.floor:
            return
        self._adopt_new_variables()
        for event in range(first_event, d.events.size()):
            x = d.events[event].var
            d.moment = event + 1
            bound = d.past_lb(x)
            d.moment = NOW
            if self._holds(x ^ 1, 1 - bound) and d.events[event].why != DECISION:
                self.p.engine.explainer.explain_event(event, bound)
                self._judge_premises(index, Bound(x, bound))
        if not consistent:
            self.p.engine.explainer.explain_conflict()
            self._judge_premises(index, Bound(ZERO, 1))

    def check_clause(self) -> None:
        """After each conflict that has taught something."""
        self.checks += 1
        self._adopt_new_variables()
        for lit in self.search.analyser.clause:
            if not self._holds(self.d.atoms[lit ^ 1].var, self.d.atoms[lit ^ 1].value):
                return
        if self._is_due():
            atoms = [self.d.atoms[lit] for lit in self.search.analyser.clause]
            clause = self._spell_all(atoms, " or ")
            self._blame(f"the clause learnt at conflict {self.search.conflicts}: {clause}")

    def check_root(self) -> None:
        """Catches what no propagator or conflict is behind: posting, probing, cores, cuts."""
        if not self._is_due():
            return
        self._adopt_new_variables()
        for x in range(2 * self.values.size()):
            if self._holds(x ^ 1, 1 - self.d.root_lb(x)):
                fact = self._spell(x, self.d.root_lb(x))
                self.fault = f"the root fact {fact}, {self._when()}"
                return
        if self.p.engine.failed:
            self.fault = f"a failure at the root, {self._when()}"

    def note_solution(self) -> None:
        """The engine holds one."""
        if self.visible is None:
            return
        self._adopt_new_variables()
        for x in self.visible:
            if not (self._holds(x, self.d.lb(x)) and self._holds(x ^ 1, self.d.lb(x ^ 1))):
                return
        self.is_found = True

    def check_ending(self) -> None:
        self.check_root()
        if self.strategy().exhausted and self._is_due():
            self.fault = f"the end of the search, {self._when()}"

    @cython.cfunc
    @cython.exceptval(-1)
    def _is_due(self) -> cython.bint:
        """Whether the search still owes us this solution, and nothing has gone wrong yet."""
        bound = self.strategy().driver.bound
        is_beaten = bound is not None and (bound >= 2**63 or not self._holds(self.objective, bound))
        return not (is_beaten or self.is_found or self.fault is not None)

    @cython.cfunc
    def _holds(self, x: Var, bound: Value) -> cython.bint:
        """Whether the solution is known to have x >= bound."""
        if not self.is_known[x >> 1]:
            return False
        return (-self.values[x >> 1] if x & 1 else self.values[x >> 1]) >= bound

    @cython.cfunc
    def _adopt_new_variables(self) -> None:
        d = self.d
        for at in range(self.values.size(), d.equalities.size()):
            equality = d.equalities[at]
            is_literal: cython.bint = equality.var != ZERO and self.is_known[equality.var >> 1] != 0
            is_true: cython.bint = is_literal and self.values[equality.var >> 1] == equality.value
            self.values.push_back(is_true)
            self.is_known.push_back(is_literal)
        twins = self.p.shared.twins
        if len(twins) > self.twins_seen:
            for lit in islice(twins, self.twins_seen, None):
                self._adopt_twin(twins[lit], lit)
            self.twins_seen = len(twins)

    @cython.cfunc
    def _adopt_twin(self, twin: Var, lit: Lit) -> cython.void:
        atom = self.d.atoms[lit]
        self.values[twin >> 1] = self._holds(atom.var, atom.value)
        self.is_known[twin >> 1] = self.is_known[atom.var >> 1]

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
        self.check_root()
        self.fault = self.fault or culprit

    def _when(self) -> str:
        tactic = self.strategy().finder
        if not tactic and not self.search.nodes:
            return "before the search"
        return f"after {self.search.conflicts} conflicts" + f", by `{tactic}`" * bool(tactic)

    def _spell_all(self, bounds: list[Bound], joint: str) -> str:
        words = []
        for entry in bounds[:_LONGEST_LIST]:
            bound: Bound = entry
            words.append(self._spell(bound.var, bound.value))
        return joint.join(words + ["..."] * (len(bounds) > _LONGEST_LIST))

    def _spell(self, x: Var, bound: Value) -> str:
        equality = self.d.equalities[x >> 1]
        if equality.var != ZERO:
            return f"{self._name(equality.var)} {'!=' if x & 1 else '='} {equality.value}"
        return f"{self._name(x ^ 1)} <= {-bound}" if x & 1 else f"{self._name(x)} >= {bound}"

    def _name(self, x: Var) -> str:
        """The model's name for it if there is one, and otherwise its number in the engine."""
        space = self.strategy().driver.space
        variables: Variables = space.variables
        for index in range(space.model.variable_count):
            kind = space.model.type_of(index) if space.model.is_held(index) else ""
            is_integer: cython.bint = kind == "int" and variables.handles[index] == x
            is_boolean: cython.bint = kind == "bool" and self.d.is_boolean(x)
            if is_integer or (is_boolean and variables.lit(2 * index) == self.d.states[x].link):
                return str(space.model.variable_name(index))
        return f"v{x}"
