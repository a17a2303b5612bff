"""Search that the model scripts with `experimental/on_restart.mzn`."""
