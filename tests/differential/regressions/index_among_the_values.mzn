% Ruling out a position lowered the bound of the favourite, which is also the index.
include "globals.mzn";
include "pysolver.mzn";
var 3..4: x1;
var {2, 3, 5}: x4;
constraint (not ((x1 + x1) != 8));
constraint maximum_arg([2, x4, x1, 2, 4], x4);
solve satisfy;

% As data: Case(seed=131429, domains={'x1': (3, 4), 'x4': (2, 3, 5)}, witness={'x1': 4, 'x4': 3}, constraints=(Call(name='not', args=(Call(name='ne', args=(Call(name='plus', args=('x1', 'x1'), strength=''), 8), strength=''),), strength=''), Call(name='maximum_arg', args=(Array(items=(2, 'x4', 'x1', 2, 4), first=1, is_keyed=True), 'x4'), strength='')), goal='satisfy', objective=0, searches=(), trials=(Trial(presolve=True, free_search=False, workers=1, learning=True, check_reasons=False, seed=0, first_only=False, restarts=0, capacity=0, is_eager=False),), is_large=False)
