"""Puts a meter on an engine, and counts the memory that each owner has in it."""

from __future__ import annotations

from collections.abc import Callable

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.ledger import Ledger
from cython.cimports.fzn_solver.engine.meter import Meter, is_metered, meter_of
from cython.cimports.fzn_solver.engine.records import (
    DECLARED,
    HEADER,
    LOWEST_OWNER,
    NONE,
    SIZE,
    ZERO,
    Bound,
    IntInfo,
    Lit,
    Slot,
    State,
    Step,
    Subscription,
    Var,
    Watch,
    number_of,
)
from cython.cimports.fzn_solver.loading.variables import Variables
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.model.terms import BOOL
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.engine.ledger import Account
from fzn_solver.engine.log import Justification

_LIST_BYTES = cython.declare(Value, 24)  # of an empty vector
# Both signs of a variable: state, root bound and subscriptions; and what it stands for.
_VARIABLE_BYTES = cython.declare(
    Value, 2 * (cython.sizeof(State) + 8 + _LIST_BYTES) + cython.sizeof(Bound) + 4
)
_ATOM_BYTES = cython.declare(Value, 2 * (cython.sizeof(Bound) + _LIST_BYTES) + 4)

_JUSTIFIED = {
    Justification.declared: Account.variables,
    Justification.lemma: Account.relaxation,
    Justification.learnt: Account.nogoods,
    Justification.local: Account.nogoods,
    Justification.imported: Account.nogoods,
    Justification.probed: Account.nogoods,
}


def attach(
    ledger: Ledger,
    engine: Engine,
    model: NormalModel,
    by_call: list[int],
    by_later_call: list[int],
    read_resident: Callable[[], int],
) -> Meter:
    """Takes the accounts of the calls as read, and of those whose owners follow the items."""
    meter = Meter(ledger, engine.clauses)
    meter.owners = cython.address(engine.owners)
    meter.read_resident = read_resident
    meter.grown.resize(ledger.memory.size())
    for owner in range(LOWEST_OWNER, 0):
        meter.accounts.push_back(_JUSTIFIED.get(owner, Account.search))
    for place in range(model.items.size()):
        origin: Index = model.items[place].origin
        meter.accounts.push_back(Account.presolve if origin == NONE else by_call[origin])
    for account in by_later_call:
        meter.accounts.push_back(account)
    engine.log.listeners.insert(0, meter)
    engine.log.is_heard = True
    return meter


def detach(engine: Engine) -> None:
    log = engine.log
    if is_metered(log):
        del log.listeners[0]
        log.is_heard = bool(log.listeners)


def stop_posting(variables: Variables) -> None:
    if is_metered(variables.p.engine.log):
        meter_of(variables.p.engine.log).post(DECLARED, False)


def take_stock(meter: Meter, variables: Variables, homes: list[int]) -> None:
    """Once the model is loaded. Of several engines, the ledger keeps each account's most."""
    engine = variables.p.engine
    meter.loaded_arena = engine.clauses.arena.size()
    _settle_variables(meter, variables, homes)
    counted: vector[Value] = vector[Value]()
    counted.resize(meter.grown.size())
    _count_variables(meter, counted.data())
    _count_clauses(meter, engine, counted.data())
    for at in range(engine.owners.size()):
        size: Value = type(engine.propagators[at]).__basicsize__
        counted[meter.account_of(engine.owners[at])] += size + cython.sizeof(Slot)
    memory = meter.ledger.memory.data()
    for account in range(counted.size()):
        # The count lacks the filters' own tables, and the growth lacks memory that was reused.
        most: Value = max(counted[account], meter.grown[account])
        memory[account] = max(memory[account], most)


@cython.cfunc
def _settle_variables(meter: Meter, variables: Variables, homes: list[int]) -> None:
    d = meter.d
    meter.homes.assign(d.definers.size(), NONE)
    for index in range(min(variables.handles.size(), len(homes))):
        x: Var = variables.handles[index]
        if x != NONE and variables.model.variables[index].kind == BOOL:
            x = d.atoms[x].var if d.is_boolean(d.atoms[x].var) else NONE
        if x != NONE and x != ZERO:
            meter.homes[number_of(x)] = homes[index]


@cython.cfunc
def _count_variables(meter: Meter, counted: cython.pointer[Value]) -> None:
    d = meter.d
    for number in range(d.definers.size()):
        spend(5)
        x: Var = 2 * number
        size: Value = _VARIABLE_BYTES
        _count_subscriptions(meter, cython.address(d.on_lb[x]), counted)
        _count_subscriptions(meter, cython.address(d.on_lb[x ^ 1]), counted)
        if d.is_boolean(x):
            size += _ATOM_BYTES + cython.sizeof(Step) * (d.equalities[number].var != ZERO)
        elif d.states[x].link != ~0:  # constants share that one
            info = d.info(x)
            size += cython.sizeof(IntInfo)
            size += info.order_encoding.size() * (_ATOM_BYTES + cython.sizeof(Step))
            _count_subscriptions(meter, cython.address(info.on_fix), counted)
            _count_subscriptions(meter, cython.address(info.on_hole), counted)
        counted[meter.home_of(x)] += size


@cython.cfunc
def _count_subscriptions(
    meter: Meter, woken: cython.pointer[vector[Subscription]], counted: cython.pointer[Value]
) -> cython.void:
    for subscription in woken[0]:
        account = meter.account_of(meter.owners[0][subscription.propagator])
        counted[account] += cython.sizeof(Subscription)


@cython.cfunc
def _count_clauses(meter: Meter, engine: Engine, counted: cython.pointer[Value]) -> None:
    """Each of a clause's two watches counts half of it."""
    clauses = engine.clauses
    for lit in range(clauses.watches.size()):
        spend(1 + clauses.watches[lit].size())
        for watch in clauses.watches[lit]:
            words: Value = 0 if watch.clause < 0 else HEADER + clauses.arena[watch.clause + SIZE]
            size: Value = cython.sizeof(Watch) + words * cython.sizeof(Lit) // 2
            counted[meter.watcher_of(watch)] += size
