% global_cardinality at the strength that the data asks for, under the names of Quimper et al. §6.
include "global_cardinality.mzn";

enum Strength = {CC, DC, BC, BC_PLUS};
Strength: strength;

% Only pysolver knows this one. It is declared here so that other solvers can read the models.
predicate pysolver_global_cardinality_bc_plus(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: lower_bound,
  array [int] of int: upper_bound
);

predicate cardinality(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: least,
  array [int] of int: most
) =
  if strength = CC then global_cardinality(xs, cover, least, most) :: value_propagation
  elseif strength = DC then global_cardinality(xs, cover, least, most) :: domain
  elseif strength = BC then global_cardinality(xs, cover, least, most) :: bounds
  else pysolver_global_cardinality_bc_plus(xs, cover, least, most)
  endif;

% Each of the values occurs from `least` to `most` times.
predicate each_occurs(array [int] of var int: xs, set of int: values, int: least, int: most) =
  cardinality(xs, [v | v in values], [least | _ in values], [most | _ in values]);
