"""Settings under which small models are posted as the largest are."""

from fzn_solver.constraints.builtins import element_tables
from fzn_solver.constraints.distinct import all_different
from fzn_solver.constraints.extensional import table
from fzn_solver.constraints.packing import fixed_loads
from fzn_solver.presolve import differences

AS_IF_VAST = {
    (all_different, "MOST_LITERALS"): 0,
    (element_tables, "WIDE_INDEX"): 1,
    (element_tables, "MANY_LITERALS"): 0,
    (fixed_loads, "MOST_PAIRS"): 0,
    (fixed_loads, "MOST_BINS"): 0,
    (table, "LONG_TABLE"): 0,
    (table, "MANY_CELLS"): 0,
    (differences, "LONG_CHAIN"): 1,
}
