% The product tried each divisor of the prime 2^61 - 1, and the sum that fixes it never got a turn.
include "globals.mzn";
include "pysolver.mzn";
var {-1, 2305843009213693952}: x2;
constraint int_mod(2305843009213693952, (x2 + (-1)), 1);
solve satisfy;

% As data: Case(seed=2008055, domains={'x2': (-1, 2305843009213693952)}, witness={'x2': -1}, constraints=(Call(name='int_mod', args=(2305843009213693952, Call(name='plus', args=('x2', -1), strength=''), 1), strength=''),), goal='satisfy', objective=0, searches=(), trials=(Trial(presolve=True, free_search=False, workers=1, learning=True, check_reasons=False, seed=0, first_only=False, restarts=0, capacity=0, is_eager=False),), is_large=False)
