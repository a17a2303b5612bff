include "windows.mzn";
solve minimize distance;
