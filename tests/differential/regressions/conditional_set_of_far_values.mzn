% MiniZinc 2.6.4 gives the result of this conditional a range of 2^61 values.
include "globals.mzn";
include "pysolver.mzn";
var bool: b1;
var 2..3: x3;
constraint ((if b1 then [{-1152921504606846967, 1152921504606846967}][x3] else {-1} endif) superset {-1, 576460752303423483});
solve satisfy;

% As data: Case(seed=1003737, domains={'b1': (False, True), 'x3': (2, 3)}, witness={'b1': False, 'x3': 2}, constraints=(Call(name='superset', args=(Call(name='if_set', args=('b1', Call(name='element_par_set', args=(Array(items=(frozenset({-1152921504606846967, 1152921504606846967}),), first=1, is_keyed=True), 'x3'), strength=''), frozenset({-1})), strength=''), frozenset({576460752303423483, -1})), strength=''),), goal='satisfy', objective=0, searches=(), trials=(Trial(presolve=True, free_search=False, workers=1, learning=True, check_reasons=False, seed=0, first_only=False, restarts=0, capacity=0, is_eager=False),), is_large=False)
