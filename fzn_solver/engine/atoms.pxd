cimport cython

from fzn_solver.engine.records cimport (
    Bound, IntInfo, Lit, Owner, Reason, Step, Subscription, Var, atom_of, is_negated,
)
from fzn_solver.engine.trail cimport Trail
from fzn_solver.model.terms cimport Range
from fzn_solver.native cimport Index, Value, vector

cdef Index first_step(vector[Step]* steps, Value value) noexcept
cdef Index first_range(vector[Range]* ranges, Value value) noexcept

cdef class Atoms(Trail):
    cdef vector[Bound] atoms
    cdef vector[signed char] truth
    cdef vector[signed char] last_truth
    cdef vector[signed char] disposable
    cdef vector[Lit] recycled
    cdef vector[Lit] assigned
    cdef vector[IntInfo] ints
    cdef vector[Bound] equalities
    cdef vector[vector[Subscription]] on_lb
    cdef Bound failed_bound
    cdef Reason failed_reason
    cdef public Owner owner
    cdef vector[Owner] definers

    @cython.final
    cdef inline bint is_true(self, Lit lit) noexcept:
        return self.truth[lit] > 0

    @cython.final
    cdef inline bint is_false(self, Lit lit) noexcept:
        return self.truth[lit] < 0

    @cython.final
    cdef inline bint is_open(self, Lit lit) noexcept:
        return self.truth[lit] == 0

    @cython.final
    cdef inline bint was_true(self, Lit lit) noexcept:
        return self.past_lb(self.atoms[lit].var) >= self.atoms[lit].value

    @cython.final
    cdef inline bint is_boolean(self, Var x) noexcept:
        return self.states[x].link >= 0

    @cython.final
    cdef inline IntInfo* info(self, Var x) noexcept:
        return &self.ints[~self.states[x].link]

    # The first declared value from `bound` up; `bound` must lie within the root bounds.
    @cython.final
    cdef inline Value round_up(self, Var x, Value bound) noexcept:
        if self.is_boolean(x) or self.info(x).ranges.empty():
            return bound
        return self._skip_gap(x, bound)

    @cython.final
    cdef inline void because(self, Lit lit) noexcept:
        self.because_ge(self.atoms[lit].var, self.atoms[lit].value)

    @cython.final
    cdef inline bint set_ub(self, Var x, Value bound, Reason why) noexcept:
        return self.set_lb(x ^ 1, -bound, why)

    @cython.final
    cdef inline bint set_lit(self, Lit lit, Reason why) noexcept:
        return self.set_lb(self.atoms[lit].var, self.atoms[lit].value, why)

    # The same for a literal that is not true, without a call if it is an open Boolean.
    @cython.final
    cdef inline bint imply(self, Lit lit, Reason why) noexcept:
        cdef Bound* atom = &self.atoms[lit]
        if self.is_false(lit) or not self.is_boolean(atom.var):
            return self.set_lb(atom.var, atom.value, why)
        self.record(atom.var, atom.value, why)
        self._assign(lit)
        return True

    @cython.final
    cdef inline bint fail(self, Reason why) noexcept:
        return self.set_lb(0, 1, why)

    @cython.final
    cdef inline Lit le_lit(self, Var x, Value bound) noexcept:
        return self.ge_lit(x ^ 1, -bound)

    @cython.final
    cdef Var new_var(self, Value lo, Value hi) noexcept
    @cython.final
    cdef Lit new_lit(self) noexcept
    @cython.final
    cdef Lit _new_atom(self, Var x, Value bound) noexcept
    @cython.final
    cdef Lit ge_lit(self, Var x, Value bound) noexcept
    @cython.final
    cdef Lit disposable_lit(self, Var x, Value bound) noexcept
    @cython.final
    cdef Lit nearest_lit(self, Var x, Value bound) noexcept
    @cython.final
    cdef void recycle_atoms(self, vector[signed char]* used) noexcept
    @cython.final
    cdef Value _skip_gap(self, Var x, Value bound) noexcept
    @cython.final
    cdef bint set_lb(self, Var x, Value bound, Reason why) noexcept
    @cython.final
    cdef inline void _assign(self, Lit lit) noexcept:
        self.truth[lit] = 1
        self.truth[lit ^ 1] = -1
        self.assigned.push_back(lit)
    @cython.final
    cdef inline void _unassign(self, Lit lit) noexcept:
        self.truth[lit] = self.truth[lit ^ 1] = 0
        self.last_truth[atom_of(lit)] = is_negated(lit)
    @cython.final
    cdef void backtrack(self, Index level) noexcept
