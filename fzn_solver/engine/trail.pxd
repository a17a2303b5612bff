cimport cython

from fzn_solver.engine.records cimport (
    Bound, Cell, Event, Level, Reason, State, Var, with_payload,
)
from fzn_solver.native cimport Index, Value, vector

cdef class Trail:
    cdef vector[State] states
    cdef vector[Value] root
    cdef vector[Event] events
    cdef vector[Level] levels
    cdef vector[Cell] cells
    cdef vector[Bound] premises
    cdef readonly Index level
    cdef Index sealed
    cdef Index moment
    cdef Bound guard
    cdef Reason lazy_base

    @cython.final
    cdef inline Value lb(self, Var x) noexcept:
        return self.states[x].lb

    @cython.final
    cdef inline Value ub(self, Var x) noexcept:
        return -self.states[x ^ 1].lb

    @cython.final
    cdef inline bint is_fixed(self, Var x) noexcept:
        return self.states[x].lb == -self.states[x ^ 1].lb

    @cython.final
    cdef inline Value root_lb(self, Var x) noexcept:
        return self.root[x]

    @cython.final
    cdef inline Value root_ub(self, Var x) noexcept:
        return -self.root[x ^ 1]

    # The earliest event after which x >= bound, which must hold now; NONE for a root fact.
    @cython.final
    cdef inline Index event_of(self, Var x, Value bound) noexcept:
        cdef Index at = self.states[x].event
        while at >= 0 and self.events[at].old >= bound:
            at = self.events[at].previous
        return at

    # The bound just before the inference that is being explained; otherwise the present one.
    @cython.final
    cdef inline Value past_lb(self, Var x) noexcept:
        cdef State state = self.states[x]
        while state.event >= self.moment:
            state.lb = self.events[state.event].old
            state.event = self.events[state.event].previous
        return state.lb

    @cython.final
    cdef inline Value past_ub(self, Var x) noexcept:
        return -self.past_lb(x ^ 1)

    # Raises a lower bound, unchecked and without its literals.
    @cython.final
    cdef inline void record(self, Var x, Value bound, Reason why) noexcept:
        cdef State* state = &self.states[x]
        cdef Index at = self.events.size()
        cdef Event* event = &self.events.emplace_back()
        event[0] = Event(state.lb, why, x, state.event, self.level, 0)
        state.lb = bound
        state.event = at

    @cython.final
    cdef inline void push_premise(self, Var x, Value bound) noexcept:
        cdef Bound* premise = &self.premises.emplace_back()
        premise.var = x
        premise.value = bound

    @cython.final
    cdef inline void because_ge(self, Var x, Value bound) noexcept:
        if bound > self.root[x]:
            self.push_premise(x, bound)

    @cython.final
    cdef inline void because_le(self, Var x, Value bound) noexcept:
        self.because_ge(x ^ 1, -bound)

    @cython.final
    cdef inline void because_lb(self, Var x) noexcept:
        self.because_ge(x, self.past_lb(x))

    @cython.final
    cdef inline void because_ub(self, Var x) noexcept:
        self.because_lb(x ^ 1)

    @cython.final
    cdef inline Reason lazy(self, Index payload) noexcept:
        return with_payload(self.lazy_base, payload)

    @cython.final
    cdef inline Value noted(self, Index place) noexcept:
        return self.premises[place].value

    @cython.final
    cdef inline void store(self, Value* address, Value value) noexcept:
        cdef Cell* cell = &self.cells.emplace_back()
        cell.address = address
        cell.old = address[0]
        address[0] = value

    @cython.final
    cdef Reason reason(self) noexcept
    @cython.final
    cdef Reason following(self, Var source, Value offset) noexcept
    @cython.final
    cdef Index note(self, Value value) noexcept
    @cython.final
    cdef void discard_premises(self) noexcept
    @cython.final
    cdef void open_level(self) noexcept
    @cython.final
    cdef void commit_root(self) noexcept
