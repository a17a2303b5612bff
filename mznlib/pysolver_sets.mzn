% MiniZinc reifies its own operators through fresh variables; these serve direct calls.
predicate set_card_reif(var set of int: s, var int: x, var bool: b);
predicate set_union_reif(var set of int: s, var set of int: t, var set of int: r, var bool: b);
predicate set_intersect_reif(var set of int: s, var set of int: t, var set of int: r, var bool: b);
predicate set_diff_reif(var set of int: s, var set of int: t, var set of int: r, var bool: b);
predicate set_symdiff_reif(var set of int: s, var set of int: t, var set of int: r, var bool: b);
predicate array_set_element_reif(
  var int: idx, array [int] of set of int: xs, var set of int: y, var bool: b
);
predicate array_var_set_element_reif(
  var int: idx, array [int] of var set of int: xs, var set of int: y, var bool: b
);
