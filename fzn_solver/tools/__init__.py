"""The `pysolver` command: register, doctor, bench and explain."""
