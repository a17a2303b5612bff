% Give each game of a fixed round robin a period, so that a week has one game in each period and
% no team plays more than twice in one. With a dummy last week, it plays exactly twice in each.

include "all_different.mzn";
include "global_cardinality_low_up.mzn";
include "table.mzn";

int: teams;  % even

set of int: Team = 1..teams;
set of int: Week = 1..teams - 1;
set of int: Period = 1..teams div 2;
int: dummy = teams;

% The polygon method: the last team stays put, and the others turn by one place each week.
% A game is its number and its two teams.
function int: turned(int: place) = (place + teams - 2) mod (teams - 1) + 1;
function array [int] of int: game_of(Week: w, Period: g) =
  let {
    int: a = turned(w + g - 1);
    int: b = if g = 1 then teams else turned(w - g + 1) endif;
  } in [(min(a, b) - 1) * teams + max(a, b), min(a, b), max(a, b)];

array [Period, Week] of var 1..teams * teams: game;
array [Period, 1..dummy, 1..2] of var Team: team;

constraint forall (w in Week) (
  let {
    array [Period, 1..3] of int: games =
      array2d(Period, 1..3, [game_of(w, g)[k] | g in Period, k in 1..3]);
  } in
  (all_different(game[.., w]) :: domain) /\
  forall (p in Period) (table([game[p, w], team[p, w, 1], team[p, w, 2]], games))
);
constraint all_different([team[p, dummy, side] | p in Period, side in 1..2]) :: domain;
constraint forall (p in Period) (team[p, dummy, 1] < team[p, dummy, 2]);
constraint forall (p in Period) (
  global_cardinality_low_up(
    [team[p, w, side] | w in 1..dummy, side in 1..2],
    [t | t in Team], [2 | t in Team], [2 | t in Team]
  ) :: domain
);

% As in the paper: period 1 and week 1, then period 2 and week 2, and so on.
solve :: seq_search([
  int_search(game[k, ..] ++ game[.., k], input_order, indomain_min) | k in Period
]) satisfy;
