% Talks in sessions of five. Those with the same remainder do not clash, so no clash need be left.
include "globals.mzn";
int: spelling;
set of int: TALK = 1..30;
set of int: SESSION = 1..6;
function int: clash(int: a, int: b) = (a < b /\ (b - a) mod 6 > 0) * (a * b mod 4);

array [TALK] of var SESSION: session;
array [TALK, SESSION] of var bool: is_in;
array [SESSION] of var set of TALK: talks;
var int: cost = if spelling = 1 then
  let {
    constraint forall (s in SESSION) (count(session, s) = 5) /\ seq_precede_chain(session);
  } in sum (a, b in TALK where clash(a, b) > 0) (clash(a, b) * (session[a] = session[b]))
elseif spelling = 2 then
  let {
    constraint forall (a in TALK) (sum(is_in[a, ..]) = 1);
    constraint forall (s in SESSION) (sum(is_in[.., s]) <= 5);
  } in sum (a, b in TALK where clash(a, b) > 0) (
    let {
      var bool: meet;
      constraint forall (s in SESSION) (is_in[a, s] /\ is_in[b, s] -> meet);
    } in clash(a, b) * meet)
else
  let {
    constraint partition_set(talks, TALK) /\ forall (s in SESSION) (card(talks[s]) = 5);
  } in sum (a, b in TALK, s in SESSION where clash(a, b) > 0) (
    clash(a, b) * (a in talks[s] /\ b in talks[s]))
endif;
solve minimize cost;
