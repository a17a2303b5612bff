% MiniZinc 2.6.4 declares the result of this conditional as `var set of int`.
include "globals.mzn";
include "pysolver.mzn";
var bool: b3;
var set of -1..-1: s0;
constraint ((1..0) != (if b3 then ((1..0) symdiff s0) else {-2} endif));
solve satisfy;

% As data: Case(seed=1017578, domains={'b3': (False, True), 's0': (-1,)}, witness={'b3': True, 's0': frozenset()}, constraints=(Call(name='set_ne', args=(frozenset(), Call(name='if_set', args=('b3', Call(name='symdiff', args=(frozenset(), 's0'), strength=''), frozenset({-2})), strength='')), strength=''),), goal='satisfy', objective=0, searches=(), trials=(Trial(presolve=True, free_search=False, workers=1, learning=True, check_reasons=False, seed=0, first_only=False, restarts=0, capacity=0, is_eager=False),), is_large=False)
