from typing import Any, TypeAlias

from cython import pointer

from fzn_solver.model.terms import Range
from fzn_solver.native import vector

Var: TypeAlias = int
Lit: TypeAlias = int
Reason: TypeAlias = int
Owner: TypeAlias = int
ReasonKind: TypeAlias = int
Priority: TypeAlias = int
Status: TypeAlias = int

ZERO: int
FALSE: int
TRUE: int
NONE: int
NOW: int
UNTESTED: int
DECISION: int

DECLARED: int
SEARCH: int
LEARNT: int
LOCAL: int
IMPORTED: int
OBJECTIVE: int
PROBED: int
CORE: int
LEMMA: int
CONFINEMENT: int
LOWEST_OWNER: int

GIVEN: int
LITERAL: int
CLAUSE: int
EAGER: int
FOLLOW: int
LAZY: int
CHANNEL: int
EDGE: int

CHEAP: int
LINEAR: int
COSTLY: int
EXPENSIVE: int

IDLE: int
QUEUED: int
RETIRED: int

FIXPOINT: int
CONFLICT: int
PAUSED: int

UNTAGGED: int
GUARD_TAG: int
WEIGHT_TAG: int

SIZE: int
LBD: int
ACTIVITY: int
RESUME: int
HEADER: int

class Bound:
    var: int
    value: int
    def __init__(self, var: int, value: int) -> None: ...

class State:
    lb: int
    event: int
    link: int
    def __init__(self, lb: int, event: int, link: int) -> None: ...

class Event:
    old: int
    why: int
    var: int
    previous: int
    level: int
    mark: int
    def __init__(
        self, old: int, why: int, var: int, previous: int, level: int, mark: int
    ) -> None: ...

class Level:
    events: int
    cells: int
    premises: int
    def __init__(self, events: int, cells: int, premises: int) -> None: ...

class Cell:
    address: pointer[int]
    old: int
    def __init__(self, address: pointer[int], old: int) -> None: ...

class Step:
    value: int
    lit: int
    def __init__(self, value: int, lit: int) -> None: ...

class Subscription:
    weight: int
    propagator: int
    tag: int
    def __init__(self, weight: int, propagator: int, tag: int) -> None: ...

class IntInfo:
    order_encoding: vector[Step]
    first_open: int
    first_false: int
    ranges: vector[Range]
    values: vector[Step]
    dense: bool
    first_value: int
    encoded: bool
    lags: bool
    on_fix: vector[Subscription]
    on_hole: vector[Subscription]
    on_decision: vector[Subscription]

class Watch:
    blocker: int
    clause: int
    def __init__(self, blocker: int, clause: int) -> None: ...

class Slot:
    propagator: Any
    slack: int
    threshold: int
    guard: int
    cost: int
    priority: int
    activity: int
    def __init__(
        self,
        propagator: Any,
        slack: int,
        threshold: int,
        guard: int,
        cost: int,
        priority: int,
        activity: int,
    ) -> None: ...

class Link:
    source: int
    scale: int
    gain: int
    offset: int
    def __init__(self, source: int, scale: int, gain: int, offset: int) -> None: ...

def number_of(x: Var) -> int: ...
def is_negated(x: Var) -> bool: ...
def without_sign(x: Var) -> Var: ...
def sign_of(x: Var) -> int: ...
def atom_of(lit: Lit) -> int: ...
def kind_of(why: Reason) -> ReasonKind: ...
def payload_of(why: Reason) -> int: ...
def fact(owner: Owner) -> Reason: ...
def reason_at(kind: ReasonKind, place: int) -> Reason: ...
def place_of(why: Reason) -> int: ...
def run_reason(kind: ReasonKind, start: int, length: int) -> Reason: ...
def run_start(why: Reason) -> int: ...
def run_length(why: Reason) -> int: ...
def lazy_reason(propagator: int, is_guarded: bool) -> Reason: ...
def propagator_of(why: Reason) -> int: ...
def needs_guard(why: Reason) -> bool: ...
def lbd_word(lbd: int, justification: Owner) -> int: ...
def lbd_of(header: pointer[Lit]) -> int: ...
def clause_owner(header: pointer[Lit]) -> Owner: ...
def binary_watch(owner: Owner) -> int: ...
