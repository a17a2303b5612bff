% The standard file replaces set variables by Booleans, for solvers without sets. This solver holds
% a set as Booleans itself, and its globals on sets would not see the replacements. So sets stay,
% and only the functions that give a model the Booleans are defined.

function array [int] of var bool: set2bools(var set of int: x) :: promise_total =
  if ub(x) = {} then [] else set2bools(x, min(ub(x))..max(ub(x))) endif;

function array [int] of var bool: set2bools(var set of int: x, set of int: ubx) :: promise_total =
  if ubx = {} then
    []
  else
    array1d(min(ubx)..max(ubx), [i in ubx /\ i in x | i in min(ubx)..max(ubx)])
  endif;

function array [int] of bool: set2bools(set of int: x) = set2bools(x, x);

function array [int] of bool: set2bools(set of int: x, set of int: ubx) =
  if ubx = {} then [] else array1d(min(ubx)..max(ubx), [i in x | i in min(ubx)..max(ubx)]) endif;

function array [int] of var bool: setarray2bools(array [int] of var set of int: x) =
  if length(x) = 0 then [] else [b | s in x, b in set2bools(s)] endif;
