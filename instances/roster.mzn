% A ward has too few nurses for its shifts. Leave is granted whatever happens; the staffing of each
% day, each nurse's contract and the pattern of shifts may be broken, at a price. Find the cheapest
% roster.
include "pysolver.mzn";

enum Nurse;
enum Shift = {Early, Late, Night, Off};
int: days;
set of int: Day = 1..days;  % from a Monday

array [Nurse] of set of Day: leave;
array [Nurse] of set of Shift: excused;
array [Day, Early..Night] of int: needed;
array [Nurse] of int: most_shifts;
int: most_nights;

% Work comes in blocks of one shift: two to four earlies or lates and a day off, or two or three
% nights and two days off. A row is a state, a column a shift, and 0 breaks the pattern.
array [1..13, 1..4] of int: pattern = [|
  2, 6, 10,  1 |  % rested
  3, 0,  0,  0 |  % after one early,
  4, 0,  0,  1 |  % two,
  5, 0,  0,  1 |  % three,
  0, 0,  0,  1 |  % four
  0, 7,  0,  0 |  % after one late,
  0, 8,  0,  1 |  % two,
  0, 9,  0,  1 |  % three,
  0, 0,  0,  1 |  % four
  0, 0, 11,  0 |  % after one night,
  0, 0, 12, 13 |  % two,
  0, 0,  0, 13 |  % three
  0, 0,  0,  1    % after the first day off that follows nights
|];

array [Nurse, Day] of var Shift: shift;
array [Day] of var 0..card(Nurse): missing;
array [Nurse] of var 0..days: overtime;
array [Nurse] of var 0..days: irregular;

constraint forall (n in Nurse, d in leave[n]) (shift[n, d] = Off);
constraint forall (n in Nurse, d in Day) (not (shift[n, d] in excused[n]));

constraint forall (d in Day) (
  soft_global_cardinality_val(
    shift[.., d], [Early, Late, Night], needed[d, ..], [card(Nurse) | s in Early..Night], missing[d]
  )
);
constraint forall (n in Nurse) (
  soft_global_cardinality_val(
    shift[n, ..], [Night, Off], [0, days - most_shifts[n]], [most_nights, days], overtime[n]
  )
);
constraint forall (n in Nurse) (
  soft_regular_var(shift[n, ..], 13, 4, pattern, 1, 1..13, irregular[n])
);

% Implied: a shift beyond all the contracts together is either unfilled or overtime.
constraint sum(missing) + sum(overtime) >= sum(needed) - sum(most_shifts);

var int: price = 3 * sum(missing) + 2 * sum(overtime) + sum(irregular);
solve minimize price;

array [Shift] of string: letter = ["E", "L", "N", "."];

function string: line(string: label, array [int] of string: cells, string: note) =
  format_justify_string(-9, label) ++
  concat([cells[d] ++ if d mod 7 = 0 then "   " else " " endif | d in Day]) ++ note ++ "\n";

function string: tally(int: amount) = if amount = 0 then "." else show(amount) endif;

output [line("", [["M", "T", "W", "T", "F", "S", "S"][(d - 1) mod 7 + 1] | d in Day],
             "overtime  irregular")] ++ [
  line(
    show(n),
    [if d in leave[n] then "-" else letter[fix(shift[n, d])] endif | d in Day],
    format_justify_string(8, tally(fix(overtime[n]))) ++
      format_justify_string(11, tally(fix(irregular[n])))
  )
  | n in Nurse
] ++ [line("missing", [tally(fix(missing[d])) | d in Day], "price = \(price)")];
