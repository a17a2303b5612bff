% MiniZinc 2.6.4 half-reified the comparison, which admitted x0 = 1.
include "globals.mzn";
include "pysolver.mzn";
var 1..2: x0;
var 0..1: x1;
constraint (not (bool2int((x0 < 2)) > x1));
solve satisfy;

% As data: Case(seed=0, domains={'x0': (1, 2), 'x1': (0, 1)}, witness={'x0': 2, 'x1': 0}, constraints=(Call(name='not', args=(Call(name='gt', args=(Call(name='bool2int', args=(Call(name='lt', args=('x0', 2), strength=''),), strength=''), 'x1'), strength=''),), strength=''),), goal='satisfy', objective=0, searches=(), trials=(Trial(presolve=True, free_search=False, workers=1, learning=True, check_reasons=False, seed=0, first_only=False, restarts=0, capacity=0, is_eager=False),), is_large=False)
