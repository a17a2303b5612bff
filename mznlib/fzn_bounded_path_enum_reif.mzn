include "path.mzn";

% MiniZinc reifies `fzn_bounded_path` through its body.
