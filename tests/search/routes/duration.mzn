include "windows.mzn";
solve minimize sum(k in 1..K)(t[n + K + k] - t[n + k]);
