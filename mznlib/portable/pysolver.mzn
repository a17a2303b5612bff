% With `minizinc -I` on this folder, `include "pysolver.mzn";` works on any solver: the include path
% comes first, so the file below finds the decomposing pysolver_backend.mzn of this folder.
include "../pysolver.mzn";
