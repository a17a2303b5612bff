% Two colleagues are never on the same shift, nor off together, and each can take only some shifts
% on each day. Minimise the substitutions or, with `by_edits`, the edits that would make both their
% schedules follow the automaton.
include "pysolver.mzn";

array [int, int] of int: pattern;
int: states = card(index_set_1of2(pattern));
int: shifts = card(index_set_2of2(pattern));
array [1..2, int] of set of 1..shifts: possible;
set of int: Day = index_set_2of2(possible);
bool: by_edits;
bool: native;

predicate nearly_regular(array [int] of var int: x, var int: z) =
  if by_edits /\ native then soft_regular_edit(x, states, shifts, pattern, 1, 1..states, z)
  elseif by_edits then soft_regular_edit_decomposition(x, states, shifts, pattern, 1, 1..states, z)
  elseif native then soft_regular_var(x, states, shifts, pattern, 1, 1..states, z)
  else soft_regular_var_decomposition(x, states, shifts, pattern, 1, 1..states, z)
  endif;

array [1..2, Day] of var 1..shifts: shift;
array [1..2] of var 0..card(Day): cost;

constraint forall (c in 1..2, d in Day) (shift[c, d] in possible[c, d]);
constraint forall (d in Day) (shift[1, d] != shift[2, d]);
constraint forall (c in 1..2) (nearly_regular(shift[c, ..], cost[c]));

solve minimize sum(cost);
