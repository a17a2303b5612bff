% Under MiniZinc 2.6.4 this did not flatten.
include "globals.mzn";
include "pysolver.mzn";
var bool: b0;
var bool: b1;
var bool: b2;
var bool: b3;
constraint (b0 <-> xorall([b1, b2, b3]));
solve satisfy;

% As data: Case(seed=0, domains={'b0': (False, True), 'b1': (False, True), 'b2': (False, True), 'b3': (False, True)}, witness={'b0': True, 'b1': True, 'b2': True, 'b3': True}, constraints=(Call(name='iff', args=('b0', Call(name='xorall', args=(Array(items=('b1', 'b2', 'b3'), first=1, is_keyed=False),), strength='')), strength=''),), goal='satisfy', objective=0, searches=(), trials=(Trial(presolve=True, free_search=False, workers=1, learning=True, check_reasons=False, seed=0, first_only=False, restarts=0, capacity=0, is_eager=False),), is_large=False)
