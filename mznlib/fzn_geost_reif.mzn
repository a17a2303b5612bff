include "fzn_geost_nonoverlap_k.mzn";
include "fzn_geost_nonoverlap_k_reif.mzn";

% MiniZinc reifies `fzn_geost` through its body.
