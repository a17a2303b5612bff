"""The commands `fzn-pysolver` and `pysolver`."""
