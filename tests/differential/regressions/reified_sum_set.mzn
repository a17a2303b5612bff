% The standard library took the index 1 for the value 0.
include "globals.mzn";
include "pysolver.mzn";
var bool: b0;
var set of 0..1: s1;
constraint (b0 <-> sum_set([0], [4], s1, 4));
solve satisfy;

% As data: Case(seed=0, domains={'b0': (False, True), 's1': (0, 1)}, witness={'b0': True, 's1': frozenset({0})}, constraints=(Call(name='iff', args=('b0', Call(name='sum_set', args=(Array(items=(0,), first=1, is_keyed=False), Array(items=(4,), first=1, is_keyed=False), 's1', 4), strength='')), strength=''),), goal='satisfy', objective=0, searches=(), trials=(Trial(presolve=True, free_search=False, workers=1, learning=True, check_reasons=False, seed=0, first_only=False, restarts=0, capacity=0, is_eager=False),), is_large=False)
