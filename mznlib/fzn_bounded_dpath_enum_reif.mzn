include "path.mzn";

% MiniZinc reifies `fzn_bounded_dpath` through its body.
