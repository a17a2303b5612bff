% Each worker joins a team for which they are trained, and some pairs must be kept apart. Each team
% has a least and a greatest size. Minimise the larger of the empty places and the surplus workers
% or, with `by_value`, their sum.
include "pysolver.mzn";

array [int] of int: least;
set of int: Team = index_set(least);
array [Team] of int: most;
array [int] of set of Team: trained;
set of int: Worker = index_set(trained);
array [int, 1..2] of Worker: apart;
bool: by_value;
bool: native;
array [Team] of int: teams = [t | t in Team];

array [Worker] of var Team: team;
var 0..card(Worker) + sum(least): cost;

constraint forall (w in Worker) (team[w] in trained[w]);
constraint forall (k in index_set_1of2(apart)) (team[apart[k, 1]] != team[apart[k, 2]]);
constraint
  if by_value /\ native then soft_global_cardinality_val(team, teams, least, most, cost)
  elseif by_value then soft_global_cardinality_val_decomposition(team, teams, least, most, cost)
  elseif native then soft_global_cardinality_var(team, teams, least, most, cost)
  else soft_global_cardinality_var_decomposition(team, teams, least, most, cost)
  endif;

solve minimize cost;
