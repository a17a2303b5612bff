% The values behind optional variables. `deopt` alone is undefined on one known to be absent.
function array [int] of var int: pysolver_underlying(array [int] of var opt int: xs) = [
  if not is_fixed(occurs(x)) then deopt(x) elseif fix(occurs(x)) then deopt(x) else 0 endif
  | x in xs
];
function array [int] of var bool: pysolver_underlying(array [int] of var opt bool: xs) = [
  if not is_fixed(occurs(x)) then deopt(x) elseif fix(occurs(x)) then deopt(x) else false endif
  | x in xs
];
function array [int] of var float: pysolver_underlying(array [int] of var opt float: xs) = [
  if not is_fixed(occurs(x)) then deopt(x) elseif fix(occurs(x)) then deopt(x) else 0.0 endif
  | x in xs
];
