include "pysolver_fixed_words.mzn";

% The counts of nodes and edges are the lengths of their arrays.
predicate pysolver_mdd(
  array [int] of var int: xs, array [int] of int: level, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to
);
test pysolver_mdd(
  array [int] of int: xs, array [int] of int: level, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to
) =
  0 in pysolver_nodes(array1d(xs), 1, length(xs), array1d(from), array1d(label), array1d(to), {1});

predicate fzn_mdd(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E,
  array [int] of int: from, array [int] of set of int: label, array [int] of int: to
) =
  pysolver_mdd(xs, level, from, label, to);
