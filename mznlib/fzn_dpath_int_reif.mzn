include "tree.mzn";
include "subgraph.mzn";

% MiniZinc reifies `fzn_dpath` through its body.
