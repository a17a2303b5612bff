include "fzn_regular_reif.mzn";
