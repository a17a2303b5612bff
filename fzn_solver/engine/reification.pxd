from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.reasons cimport Explainer
from fzn_solver.engine.records cimport Lit

cdef void test_guard(Explainer explainer, Propagator propagator, Lit guard) noexcept
