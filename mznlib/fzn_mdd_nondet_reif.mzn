include "fzn_mdd_reif.mzn";
