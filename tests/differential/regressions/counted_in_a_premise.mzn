% MiniZinc 2.6.4 half-reified the comparison, which left b0 free.
include "globals.mzn";
include "pysolver.mzn";
var bool: b0;
var 1..3: x1;
var 0..2: x2;
constraint (((bool2int((x1 < x2)) + x2) >= 3) -> b0);
solve satisfy;

% As data: Case(seed=0, domains={'b0': (False, True), 'x1': (1, 2, 3), 'x2': (0, 1, 2)}, witness={'b0': True, 'x1': 1, 'x2': 0}, constraints=(Call(name='implies', args=(Call(name='ge', args=(Call(name='plus', args=(Call(name='bool2int', args=(Call(name='lt', args=('x1', 'x2'), strength=''),), strength=''), 'x2'), strength=''), 3), strength=''), 'b0'), strength=''),), goal='satisfy', objective=0, searches=(), trials=(Trial(presolve=True, free_search=False, workers=1, learning=True, check_reasons=False, seed=0, first_only=False, restarts=0, capacity=0, is_eager=False),), is_large=False)
