include "fzn_regular_nfa_reif.mzn";
