include "span.mzn";

% MiniZinc reifies `fzn_alternative` through its body.
