% Half reification: `b` implies the constraint.
predicate set_in_imp(var int: x, var set of int: s, var bool: b);
predicate set_subset_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_superset_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_eq_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_ne_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_le_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_lt_imp(var set of int: s, var set of int: t, var bool: b);

% MiniZinc reifies its own operators through fresh variables; these serve direct calls.
predicate set_card_reif(var set of int: s, var int: n, var bool: b);
predicate set_card_imp(var set of int: s, var int: n, var bool: b);
predicate set_union_reif(var set of int: s, var set of int: t, var set of int: r, var bool: b);
predicate set_union_imp(var set of int: s, var set of int: t, var set of int: r, var bool: b);
predicate set_intersect_reif(var set of int: s, var set of int: t, var set of int: r, var bool: b);
predicate set_intersect_imp(var set of int: s, var set of int: t, var set of int: r, var bool: b);
predicate set_diff_reif(var set of int: s, var set of int: t, var set of int: r, var bool: b);
predicate set_diff_imp(var set of int: s, var set of int: t, var set of int: r, var bool: b);
predicate set_symdiff_reif(var set of int: s, var set of int: t, var set of int: r, var bool: b);
predicate set_symdiff_imp(var set of int: s, var set of int: t, var set of int: r, var bool: b);
predicate array_set_element_reif(
  var int: idx, array [int] of set of int: xs, var set of int: y, var bool: b
);
predicate array_set_element_imp(
  var int: idx, array [int] of set of int: xs, var set of int: y, var bool: b
);
predicate array_var_set_element_reif(
  var int: idx, array [int] of var set of int: xs, var set of int: y, var bool: b
);
predicate array_var_set_element_imp(
  var int: idx, array [int] of var set of int: xs, var set of int: y, var bool: b
);
