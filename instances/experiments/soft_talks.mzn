% Each talk needs a slot that suits its speaker, and some must come before others. The hall holds
% one talk at a time. Minimise the talks moved to side rooms or, with `by_pairs`, clashing pairs.
include "pysolver.mzn";

int: slots;
array [int] of set of 1..slots: suitable;
set of int: Talk = index_set(suitable);
array [int, 1..2] of Talk: ordered;
bool: by_pairs;
bool: native;

array [Talk] of var 1..slots: slot;
var 0..card(Talk) * card(Talk): cost;

constraint forall (t in Talk) (slot[t] in suitable[t]);
constraint forall (k in index_set_1of2(ordered)) (slot[ordered[k, 1]] < slot[ordered[k, 2]]);
constraint
  if by_pairs /\ native then soft_all_different_dec(slot, cost)
  elseif by_pairs then soft_all_different_dec_decomposition(slot, cost)
  elseif native then soft_all_different_var(slot, cost)
  else soft_all_different_var_decomposition(slot, cost)
  endif;

solve minimize cost;
