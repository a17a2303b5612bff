"""Subscriptions that the running propagator changes during search (Fages and Soliman §2.3).

They are not trailed. A witness that holds now held at every earlier level, so a test that watches
only its witness sleeps through all other events, and backtracking costs it nothing.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import NONE, Subscription, Var
from cython.cimports.fzn_solver.native import Index, Value, vector


def switch_bounds(d: Domains, x: Var, tag: Index, on: cython.bint) -> cython.void:
    if d.root_lb(x) < d.root_ub(x):
        _switch(d, cython.address(d.on_lb[x]), tag, on)
        _switch(d, cython.address(d.on_lb[x ^ 1]), tag, on)


def switch_domain(d: Domains, x: Var, tag: Index, on: cython.bint) -> cython.void:
    switch_bounds(d, x, tag, on)
    if d.root_lb(x) < d.root_ub(x) and not d.is_boolean(x):
        _switch(d, cython.address(d.info(x).on_hole), tag, on)


def move_watch(d: Domains, watch: Index, x: Var, value: Value, tag: Index) -> Index:
    """Give up `watch`, which may be NONE, for one that fires when `x` loses `value`.

    A watch is the variable whose lower bound then rises or, for a value without a literal, the
    complement of `x`, whose whole domain is watched.
    """
    if watch > NONE:
        _switch(d, cython.address(d.on_lb[watch]), tag, False)
    elif watch < NONE:
        switch_domain(d, ~watch, tag, False)
    if d.root_lb(x) == d.root_ub(x):
        return NONE
    lit = d.find_eq(x, value)
    if lit == NONE:
        switch_domain(d, x, tag, True)
        return ~x
    watch = d.atoms[lit ^ 1].var
    _switch(d, cython.address(d.on_lb[watch]), tag, True)
    return watch


@cython.cfunc
def _switch(
    d: Domains, subscriptions: cython.pointer[vector[Subscription]], tag: Index, on: cython.bint
) -> cython.void:
    if on:
        subscriptions.push_back(Subscription(0, d.running, tag))
        return
    at: Index = subscriptions.size()
    while at > 0:
        at -= 1
        if subscriptions[0][at].propagator == d.running and subscriptions[0][at].tag == tag:
            subscriptions.erase(subscriptions.begin() + at)
            return
