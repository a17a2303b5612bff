% Put a supply of five materials into the fewest red, blue and green bins. The rules for one bin
% are either posted one by one, or gathered into a single domain-consistent constraint.

include "lex_greatereq.mzn";
include "table.mzn";

enum Material = {Glass, Plastic, Steel, Wood, Copper};
enum Colour = {Unused, Red, Blue, Green};

array [Material] of int: supply;
bool: is_gathered;

array [Colour] of int: capacity = [0, 5, 5, 6];
array [Colour, Material] of int: most =
  [| 0, 0, 0, 0, 0
   | 5, 0, 0, 1, 5
   | 5, 0, 5, 0, 5
   | 0, 6, 0, 2, 6 |];

set of int: Bin = 1..sum(supply) div 2;
set of int: Amount = 0..max(capacity);

array [Bin] of var Colour: colour;
array [Bin, Material] of var Amount: amount;
var 0..card(Bin): used;

predicate obeys_rules(var Colour: c, array [Material] of var int: held) =
  sum(held) <= capacity[c] /\ (c != Unused -> sum(held) > 0) /\
  forall (m in Material) (held[m] <= most[c, m]) /\
  (held[Wood] > 0 -> held[Plastic] > 0) /\
  (held[Glass] = 0 \/ held[Copper] = 0) /\
  held[Plastic] != 1;

array [int] of int: fillings = if is_gathered then [
  [c, g, p, s, w, k][column]
  | c in Colour, g, p, s, w, k in Amount
    where g + p + s + w + k <= capacity[c]
      /\ fix(obeys_rules(c, array1d(Material, [g, p, s, w, k]))),
    column in 1..6
] else [] endif;

function array [int] of var int: row(Bin: b) = [colour[b]] ++ [amount[b, m] | m in Material];

constraint forall (b in Bin) (
  if is_gathered then table(row(b), array2d(1..length(fillings) div 6, 1..6, fillings))
  else obeys_rules(colour[b], amount[b, ..])
  endif
);
constraint used = sum (b in Bin) (colour[b] != Unused);
constraint forall (m in Material) (sum(amount[.., m]) = supply[m]);
constraint forall (b in Bin where b > 1) (lex_greatereq(row(b - 1), row(b)));

solve :: int_search([row(b)[k] | b in Bin, k in 1..6], input_order, indomain_max) minimize used;
