predicate fzn_all_different_int_reif(array [int] of var int: xs, var bool: b);

% The standard library includes no `_imp` file, so that form is declared here.
predicate fzn_all_different_int_imp(array [int] of var int: xs, var bool: b);
