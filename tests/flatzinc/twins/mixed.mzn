% The source of mixed.fzn and mixed.fzn.json, which MiniZinc 2.10 wrote:
%   minizinc -c -G std --solver SOLVER --no-output-ozn [--fzn-format json] mixed.mzn --fzn FILE
include "all_different.mzn";

array[0..1, 2..3] of var 1..4: grid;
var {1, 3, 5}: odd;
var int: open;
var 3..3: three;
var bool: flag;
var float: rate;
var 0.0..0.1 union 2.0..1e30: gap;
var set of {1, 2, 5}: chosen;
array[1..2] of var set of 1..2: parts;
array[1..3] of var 0.0..9.0: levels = [gap, 0.3333333333333333, 2];
array[1..0] of var 1..3: none;

constraint :: "all \"différent\"\t" all_different(grid) :: domain;
constraint open >= 3 /\ rate >= 1.5e-7;
constraint flag -> card(chosen) = odd;
constraint (open in {3, 4, 9} \/ rate < gap) :: "either";
constraint chosen = [{1}, {1, 5}, {}, 1..2][grid[0, 2]];
constraint parts[1] subset parts[2];
constraint (grid[1, 3] + 2 * odd <= open + three) :: bounds;

solve
  :: seq_search([
    int_search(array1d(grid), first_fail, indomain_min),
    set_search(parts, input_order, indomain_max),
    float_search([rate], 0.001, input_order, indomain_split),
  ])
  :: warm_start_array([warm_start([open, odd], [3, 1]), warm_start([chosen], [{1, 5}])])
  :: restart_geometric(1.5, 100)
  minimize open;

output [show([grid[0, 2], odd, open, three]), show([flag]), show(levels), show(parts), show(none)];
