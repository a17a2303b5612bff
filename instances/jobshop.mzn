% Each job is a sequence of steps, each on a given machine. A machine does one step at a time.
% Finish all jobs as early as possible.

int: jobs;
int: machines;
set of int: Job = 1..jobs;
set of int: Step = 1..machines;
array [Job, Step] of 1..machines: machine;
array [Job, Step] of int: duration;

int: horizon = sum(duration);
array [Job, Step] of var 0..horizon: start;
var 0..horizon: makespan;

function var int: finish(Job: j, Step: s) = start[j, s] + duration[j, s];

constraint forall (j in Job, s in 2..machines) (finish(j, s - 1) <= start[j, s]);
constraint forall (j in Job) (finish(j, machines) <= makespan);
constraint forall (j, k in Job where j < k, s, t in Step where machine[j, s] = machine[k, t]) (
  finish(j, s) <= start[k, t] \/ finish(k, t) <= start[j, s]
);

solve :: int_search(array1d(start) ++ [makespan], smallest, indomain_min) minimize makespan;

% A chart with a row per machine, and the job that it works on in each unit of time.
function string: busy_with(int: m, int: time) =
  let {
    array [int] of int: running = [
      j | j in Job, s in Step
      where machine[j, s] = m /\ time - fix(start[j, s]) in 0..duration[j, s] - 1
    ];
  } in if length(running) = 0 then "." else show(running[1] mod 10) endif;

output ["makespan = \(makespan)\n"] ++ [
  "machine \(m): " ++ concat([busy_with(m, time) | time in 0..fix(makespan) - 1]) ++ "\n"
  | m in 1..machines
];
