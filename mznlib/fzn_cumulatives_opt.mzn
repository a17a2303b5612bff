include "cumulatives.mzn";
include "fzn_cumulatives.mzn";
include "pysolver_underlying.mzn";

% An absent task is one of no duration.
predicate fzn_cumulatives_opt(
  array [int] of var opt int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  array [int] of var int: machine,
  array [int] of var int: bound,
  bool: is_upper_bound,
  int: min_machine
) =
  fzn_cumulatives(
    pysolver_underlying(start),
    [bool2int(occurs(start[i])) * duration[i] | i in index_set(start)],
    resource, machine, bound, is_upper_bound, min_machine
  );
