from fzn_solver.lp.pool cimport Pool
from fzn_solver.lp.records cimport Row
from fzn_solver.native cimport Index

cdef void scale_columns(Pool pool, Index goal) noexcept
cdef double row_factor(Pool pool, Row* row) noexcept
