include "fzn_regular_reif.mzn";
include "fzn_regular_set.mzn";
