"""The `pysolver` command: register, doctor and bench."""
