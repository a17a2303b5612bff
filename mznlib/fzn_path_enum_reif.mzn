include "tree.mzn";
include "subgraph.mzn";

% MiniZinc reifies `fzn_path` through its body.
