% Give each game of a round robin a period of its week, so that no team plays more than twice in a
% period. A dummy last week makes that exactly twice.
include "all_different.mzn";
include "cardinality_strength.mzn";

int: n;
set of int: Team = 1..n;
set of int: Week = 1..n - 1;
set of int: Period = 1..n div 2;

% The circle method: team n stays put while the others rotate.
function int: home(Week: w, Period: g) = (w + g - 2) mod (n - 1) + 1;
function int: away(Week: w, Period: g) = if g = 1 then n else (w - g + n - 1) mod (n - 1) + 1 endif;

array [Period, Week] of var Period: game;
array [Period, 1..n, 1..2] of var Team: team;

constraint forall (p in Period, w in Week) (
  team[p, w, 1] = [home(w, g) | g in Period][game[p, w]] /\
  team[p, w, 2] = [away(w, g) | g in Period][game[p, w]]
);
constraint forall (w in Week) (all_different(game[.., w]) :: domain);
constraint all_different(team[.., n, ..]) :: domain;
constraint forall (p in Period) (each_occurs(array1d(team[p, .., ..]), Team, 2, 2));

% Periods are interchangeable, and so are the two sides of a dummy game.
constraint forall (p in Period) (game[p, 1] = p /\ team[p, n, 1] < team[p, n, 2]);

solve
  :: seq_search([
    int_search(array1d(game), first_fail, indomain_min),
    int_search(array1d(team), first_fail, indomain_min),
  ])
  satisfy;
