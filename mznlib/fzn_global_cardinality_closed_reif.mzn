include "global_cardinality.mzn";

predicate fzn_global_cardinality_closed_reif(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of var int: count,
  var bool: b
);
