% With `minizinc -I` on this folder, `include "pysolver.mzn";` works on any solver. MiniZinc
% searches the include path before a file's own folder, so the file below finds the decomposing
% pysolver_backend.mzn of this folder.
include "../pysolver.mzn";
