% Fixed tasks and boxes, for the `test` overloads. Arrays count from 1.

% Whenever some task runs. The load changes only where one starts or ends.
test pysolver_fits_while_busy(
  array [int] of int: start, array [int] of int: duration, array [int] of int: resource,
  array [int] of bool: present, int: capacity
) =
  let { set of int: tasks = {i | i in index_set(start) where present[i]} } in
    forall (time in {start[i] + ends * duration[i] | i in tasks, ends in 0..1}) (
      let {
        array [int] of int: running =
          [resource[i] | i in tasks where start[i] <= time /\ time < start[i] + duration[i]];
      } in length(running) = 0 \/ sum(running) <= capacity
    );

test pysolver_tasks_apart(
  array [int] of int: start, array [int] of int: duration, array [int] of bool: present
) =
  forall (d in duration) (d >= 0) /\
  forall (i, j in index_set(start) where i < j /\ present[i] /\ present[j]) (
    start[i] + duration[i] <= start[j] \/ start[j] + duration[j] <= start[i]
  );

function array [int] of int: pysolver_interleaved(array [int] of int: xs, array [int] of int: ys) =
  [[xs[i], ys[i]][k] | i in index_set(xs), k in 1..2];

% The boxes come one after another. Unless `is_strict`, one without volume may lie anywhere.
test pysolver_boxes_apart(
  int: axes, array [int] of int: origins, array [int] of int: sizes, bool: is_strict
) =
  forall (i, j in 0..length(origins) div axes - 1 where i < j) (
    exists (axis in 1..axes) (
      let { int: a = i * axes + axis; int: b = j * axes + axis } in
        origins[a] + sizes[a] <= origins[b] \/ origins[b] + sizes[b] <= origins[a] \/
        (not is_strict /\ 0 in {sizes[a], sizes[b]})
    )
  );
