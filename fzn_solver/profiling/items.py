"""Sorts a model's calls into the items that its author wrote.

An item is known by its place or its name. A call that has neither goes with the item that uses the
variable which it defines, or else with the calls of its predicate on the same outputs. Each item
has an account for each such kind of call, so that its label can name the dearest.
"""

from __future__ import annotations

import os

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import ARRAY, VARIABLE, Term
from cython.cimports.fzn_solver.native import Bits, Index, Keyed, Value, lowest_bit, sort, vector

from fzn_solver.engine.ledger import Account
from fzn_solver.flatzinc.conflicts import culprits_of, item_keys
from fzn_solver.flatzinc.labels import constraint_annotations
from fzn_solver.standard import Any

_NONE = cython.declare(Index, -1)
_FIRST_ACCOUNT = cython.declare(Index, Account.count)
_MOST_OUTPUTS = cython.declare(Index, 63)  # the largest get a bit each, and the rest share one
_DEEPEST = cython.declare(Index, 8)  # definitions through which outputs and items are traced
_NAMED_OUTPUTS = 3


@cython.final
@cython.cclass
class Kind:
    """The calls of one account."""

    first: Index
    count: Index
    outputs: Bits

    def __init__(self, first: Index, outputs: Bits) -> None:
        self.first, self.count, self.outputs = first, 0, outputs


@cython.final
@cython.cclass
class Items:
    """`kinds` are by account, from `Account.count` on, and `members` has each item's accounts."""

    kinds = cython.declare(list, visibility="readonly")
    members = cython.declare(list, visibility="readonly")
    lacks_places = cython.declare(cython.bint, visibility="readonly")
    model: Model
    has_paths: cython.bint
    output_names: list[str]
    titles: dict[int, str]  # by item; empty if it is known only by its calls
    witnesses: dict[int, int]  # by item: a call that has its place or name
    definers: vector[Index]  # by variable: the call that defines an introduced one
    outputs: vector[Bits]  # by variable: those that it is in, or is defined by
    accounts: vector[Index]  # by call
    by_term: vector[Keyed]
    scope: vector[Index]

    def __init__(self, model: Model) -> None:
        self.model = model
        self.kinds, self.members, self.titles, self.witnesses = [], [], {}, {}
        self._find_definers()
        self._trace_outputs()
        self._open_accounts(self._keys())

    def accounts_of(self, copy: Model) -> list[int]:
        """By call of a model that has some of these calls, and perhaps some of the solver's. A copy
        keeps the places of their terms."""
        if copy is self.model and copy.calls.size() == self.accounts.size():
            return [self.accounts[at] for at in range(self.accounts.size())]
        if self.by_term.empty():
            for at in range(self.accounts.size()):
                self.by_term.push_back(Keyed(self.model.calls[at].first, self.accounts[at]))
            sort(self.by_term.begin(), self.by_term.end())
        return [self._account_of(copy.calls[at].first) for at in range(copy.calls.size())]

    @cython.cfunc
    def _account_of(self, first_term: Index) -> Any:
        spend(5)
        lo: Index = 0
        hi: Index = self.by_term.size()
        while lo < hi:
            middle: Index = (lo + hi) // 2
            if self.by_term[middle].key < first_term:
                lo = middle + 1
            else:
                hi = middle
        is_known: cython.bint = lo < self.by_term.size() and self.by_term[lo].key == first_term
        return self.by_term[lo].index if is_known else Account.search

    def homes(self) -> list[int]:
        """By variable: the account of the call that defines it, or -1."""
        return [_NONE if at == _NONE else self.accounts[at] for at in self.definers]

    def label(self, item: int, dearest: int) -> str:
        kind = self._kind(dearest)
        calls = self.model.constraint_name(kind.first)
        calls = f"{kind.count} x {calls}" if kind.count > 1 else calls
        if outputs := self._spelt(kind.outputs):
            calls += f" on {outputs}"
        if len(self.members[item]) > 1:
            calls += ", ..."
        if item not in self.titles:
            self.titles[item] = self._title(item) if item in self.witnesses else ""
        return f"{self.titles[item]}: {calls}" if self.titles[item] else calls

    @cython.cfunc
    def _kind(self, account: Index) -> Kind:
        kind: Kind = self.kinds[account - _FIRST_ACCOUNT]
        return kind

    def _title(self, item: int) -> str:
        witness, name, place = self.witnesses[item], "", ""
        if self.has_paths or self.model.constraint_offset(witness) < 0:
            firsts = [self._kind(account).first for account in self.members[item]]
            # A place is on each call, but a name only on some.
            culprits = culprits_of(self.model, [witness, *firsts[:5], *firsts[5:][-5:]])
            name = next(filter(None, [culprit.name for culprit in culprits]), "")
            place = os.path.basename(culprits[0].place)
        else:  # a place in the FlatZinc would be of no use, and takes counting its lines
            for annotation in constraint_annotations(self.model, witness):
                if annotation.name == "mzn_constraint_name" and annotation.arguments:
                    name = str(annotation.arguments[0])
        return " ".join(filter(None, [name and f'"{name}"', place]))

    @cython.cfunc
    def _spelt(self, outputs: Bits) -> str:
        names = []
        while outputs:
            names.append(self.output_names[lowest_bit(outputs)])
            outputs &= outputs - 1
        if len(names) > _NAMED_OUTPUTS:
            names[_NAMED_OUTPUTS:] = ["others"]
        return ", ".join(names)

    # Definitions

    @cython.cfunc
    def _read_scope(self, at: Index) -> None:
        call = self.model.calls[at]
        self.scope.clear()
        for place in range(call.first, call.first + call.arity):
            self._add_to_scope(self.model.terms[place])
        spend(2 + self.scope.size())

    @cython.cfunc
    def _add_to_scope(self, term: Term) -> cython.void:
        if term.kind == VARIABLE:
            self.scope.push_back(term.value)
        elif term.kind == ARRAY:
            for place in range(term.value, term.value + term.size):
                if self.model.terms[place].kind == VARIABLE:
                    self.scope.push_back(self.model.terms[place].value)

    @cython.cfunc
    def _find_definers(self) -> None:
        """`defines_var` is not kept, and often not given. A result is by custom the last argument,
        or else among the terms of the first call that has it."""
        model = self.model
        self.definers.assign(model.variables.size(), _NONE)
        for at in range(model.calls.size()):
            call = model.calls[at]
            if call.arity and model.terms[call.first + call.arity - 1].kind == VARIABLE:
                self._define(model.terms[call.first + call.arity - 1].value, at)
        for at in range(model.calls.size()):
            self._read_scope(at)
            if not self.scope.empty():
                self._define(self.scope.back(), at)
        for at in range(model.calls.size()):
            self._read_scope(at)
            for index in self.scope:
                self._define(index, at)

    @cython.cfunc
    def _define(self, index: Index, at: Index) -> cython.void:
        variable = cython.address(self.model.variables[index])
        if self.definers[index] == _NONE and (variable.introduced or variable.defined):
            self.definers[index] = at

    @cython.cfunc
    def _trace_outputs(self) -> None:
        model = self.model
        self.outputs.resize(model.variables.size())
        ranked = sorted(model.outputs, key=lambda output: not output.index_sets)
        self.output_names = [*[output.name for output in ranked[:_MOST_OUTPUTS]], "others"]
        one: Bits = 1
        for rank, output in enumerate(ranked):
            self.scope.clear()
            self._add_to_scope(model.terms[output.term])
            bit: Index = min(rank, _MOST_OUTPUTS)
            for index in self.scope:
                self.outputs[index] = self.outputs[index] or one << bit
        for _ in range(_DEEPEST):
            traced: Index = 0
            for at in range(model.calls.size()):
                outputs = self._outputs_of(at)
                for index in self.scope:
                    if outputs and not self.outputs[index] and self.definers[index] == at:
                        self.outputs[index] = outputs
                        traced += 1
            if not traced:
                break

    @cython.cfunc
    @cython.exceptval(check=True)
    def _outputs_of(self, at: Index) -> Bits:
        """It leaves the call's variables in `scope`."""
        self._read_scope(at)
        outputs: Bits = 0
        for index in self.scope:
            outputs |= self.outputs[index]
        return outputs

    # Items

    @cython.cfunc
    def _keys(self) -> list[object]:
        """By call; None for one of no known item."""
        model, source = self.model, self.model.source
        keys: list[object] = [None] * model.calls.size()
        text = source.text() or b""
        self.has_paths = b"mzn_path" in text
        if self.has_paths or b"mzn_constraint_name" in text:
            for at, key in enumerate(item_keys(model, range(model.calls.size()))):
                keys[at] = None if type(key) is int else key
        offset: Value = 0
        for at in range(model.calls.size()):
            if model.calls[at].offset >= 0:
                self.lacks_places = not self.has_paths
                continue
            if model.calls[at].offset != offset:  # a program has added it
                offset = model.calls[at].offset
                key = source.name_at(offset) or source.place(offset)
            keys[at] = key
        return keys

    @cython.cfunc
    def _passed_to_definitions(self, given: list[object]) -> list[object]:
        keys = list(given)
        waiting = [at for at in range(len(keys)) if keys[at] is not None]
        for at in waiting:  # which grows meanwhile
            self._read_scope(at)
            for index in self.scope:
                definer: Index = self.definers[index]
                is_own: cython.bint = not self.model.variables[index].introduced
                if definer != _NONE and not is_own and keys[definer] is None:
                    keys[definer] = keys[at]
                    waiting.append(definer)
        return keys

    @cython.cfunc
    def _open_accounts(self, given: list[object]) -> None:
        keys = self._passed_to_definitions(given)
        items: dict[object, int] = {}
        accounts: dict[object, int] = {}
        # By predicate, its last account: most calls share that, and need no key to be made.
        latest: vector[Index] = vector[Index]()
        latest.assign(len(self.model.predicates), _NONE)
        for at in range(self.model.calls.size()):
            outputs, name = self._outputs_of(at), self.model.calls[at].name
            account: Index = latest[name]
            kind: Kind | None = None if account == _NONE else self._kind(account)
            if kind is None or kind.outputs != outputs or keys[kind.first] != keys[at]:
                key = keys[at], name, outputs
                if key not in accounts:
                    accounts[key] = _FIRST_ACCOUNT + len(self.kinds)
                    item = items.setdefault(key if keys[at] is None else keys[at], len(items))
                    if item == len(self.members):
                        self.members.append([])
                    self.members[item].append(accounts[key])
                    self.kinds.append(Kind(at, outputs))
                account = latest[name] = accounts[key]
            kind = self._kind(account)
            kind.count += 1
            self.accounts.push_back(account)
            if given[at] is not None:
                self.witnesses[items[given[at]]] = at
