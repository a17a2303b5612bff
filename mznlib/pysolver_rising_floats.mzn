include "pysolver_underlying.mzn";

% Each value that occurs is held against the latest one before it.
predicate pysolver_rising_floats(array [int] of var opt float: xs, bool: is_strict) =
  let {
    array [int] of var bool: present = [occurs(x) | x in xs];
    array [int] of var float: values = pysolver_underlying(xs);
    array [int] of var bool: has_begun = pysolver_running_or(present);
    array [int] of var float: latest = pysolver_latest(present, values);
  } in forall (i in 2..length(xs)) (
    has_begun[i - 1] /\ present[i] ->
      if is_strict then latest[i - 1] < values[i] else latest[i - 1] <= values[i] endif
  );

function array [int] of var bool: pysolver_running_or(array [int] of var bool: flags)
  :: promise_total =
  let {
    array [index_set(flags)] of var bool: some;
    constraint forall (i in index_set(flags)) (
      some[i] = if i = 1 then flags[i] else some[i - 1] \/ flags[i] endif
    );
  } in some;

function array [int] of var float: pysolver_latest(
  array [int] of var bool: present, array [int] of var float: values
) :: promise_total =
  let {
    array [index_set(values)] of var float: latest;
    constraint forall (i in index_set(values)) (
      latest[i] = if i = 1 then values[i] else [latest[i - 1], values[i]][1 + present[i]] endif
    );
  } in latest;
