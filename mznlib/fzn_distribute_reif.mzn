% Left empty, so that MiniZinc reifies the definition in fzn_distribute.mzn.
